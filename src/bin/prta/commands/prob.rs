//! `prta prob`.

use std::path::{Path, PathBuf};

use prta::{Context, Forall, Status};
use serde_json::json;

use super::CommandResult;
use crate::argument::{ForallOptions, TermArgument};
use crate::options::GlobalOptions;
use crate::output::Output;
use crate::overwrite::OverwriteGuard;

/// Print the exact probabilities that a thread terminates, becomes inactive or runs for ever
#[derive(clap::Args)]
#[command(after_help = "\
It is an error if they depend on the reply to an action. The environment that replies is assumed
to see the outcome of each probabilistic choice.

Examples:
  prta prob 'rec X { X = shoot -> choose { 1/2: X, 1/3: S, 1/6: D } }'
  prta prob duel.pglb
  prta prob --forall p --plot retry.svg 'rec X { X = try -> (S +[p] (X +[p] D)) }'")]
pub struct ProbArgs {
    /// A thread, @FILE, a .pglb file, or - for standard input
    #[arg(allow_hyphen_values = true)]
    term: TermArgument,
    #[command(flatten)]
    forall: ForallOptions,
    /// Draw the probabilities over the one variable, as SVG; - prints that alone
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath, requires = "forall")]
    plot: Option<PathBuf>,
    /// Replace FILE even if it is an input, or prta did not write it
    #[arg(long)]
    force: bool,
}

impl ProbArgs {
    pub fn run(self, options: &GlobalOptions, output: &Output) -> CommandResult {
        output.progress("solving");
        let (context, forall) = (options.context()?, self.forall.read());
        if !forall.is_empty() {
            return self.run_open(&context, &forall, output);
        }
        let probabilities = context.probabilities(self.term.read("term")?)?;
        output.report(&probabilities, || &probabilities);
        if probabilities.fair() && !output.is_json() {
            output.line(super::FAIR_NOTE);
        }
        Ok(Status::Holds)
    }

    fn run_open(&self, context: &Context, forall: &Forall, output: &Output) -> CommandResult {
        let found = context.probabilities_for(forall, self.term.read("term")?)?;
        let (mut fields, mut lines) = (json!(found), vec![found.to_string()]);
        lines.extend(found.fair().then(|| super::FAIR_NOTE.into()));
        if let Some(path) = &self.plot {
            output.progress("drawing");
            let svg = found.to_svg()?;
            if path == Path::new("-") {
                fields["plot"] = json!({ "file": null, "text": svg });
                lines = vec![svg];
            } else {
                OverwriteGuard::new(context, [&self.term], self.force).save(path, &svg, output)?;
                fields["plot"] = json!({ "file": path.display().to_string(), "text": null });
                lines.push(format!("wrote {}", path.display()));
            }
        }
        output.report(&fields, || lines.join("\n"));
        Ok(Status::Holds)
    }
}
