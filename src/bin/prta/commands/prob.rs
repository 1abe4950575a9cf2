//! `prta prob`.

use prta::Status;

use super::CommandResult;
use crate::argument::TermArgument;
use crate::options::GlobalOptions;
use crate::output::Output;

/// Print the exact probabilities that a thread terminates, becomes inactive or runs for ever
#[derive(clap::Args)]
#[command(after_help = "\
It is an error if they depend on the reply to an action. The environment that replies is assumed
to see the outcome of each probabilistic choice.

Examples:
  prta prob 'rec X { X = shoot -> choose { 1/2: X, 1/3: S, 1/6: D } }'
  prta prob duel.pglb")]
pub struct ProbArgs {
    /// A thread, @FILE, a .pglb file, or - for standard input
    #[arg(allow_hyphen_values = true)]
    term: TermArgument,
}

impl ProbArgs {
    pub fn run(self, options: &GlobalOptions, output: &Output) -> CommandResult {
        output.progress("solving");
        let probabilities = options.context()?.probabilities(self.term.read("term")?)?;
        output.report(&probabilities, || &probabilities);
        if probabilities.fair() && !output.is_json() {
            output.line(super::FAIR_NOTE);
        }
        Ok(Status::Holds)
    }
}
