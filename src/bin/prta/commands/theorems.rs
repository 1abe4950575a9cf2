//! `prta theorems`.

use super::CommandResult;
use super::axioms_test::sampling::Sampling;
use crate::options::GlobalOptions;
use crate::output::Output;

/// Verify the paper's Theorems 1 and 2
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  prta theorems
  prta theorems --axioms mine
  prta theorems --size 5 --seed 7 --json")]
pub struct TheoremsArgs {
    #[command(flatten)]
    sampling: Sampling,
}

impl TheoremsArgs {
    pub fn run(self, options: &GlobalOptions, output: &Output) -> CommandResult {
        let context = options.context()?;
        let report =
            self.sampling.run(output, "verifying", |options| context.verify_theorems(options));
        output.report(&report, || {
            let rows: String = report.rows.iter().map(|row| format!("{row}\n\n")).collect();
            rows + &output.paint(report.status, report.summary())
        });
        Ok(report.status)
    }
}
