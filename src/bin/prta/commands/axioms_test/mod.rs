//! `prta axioms test`.

mod layout;
pub mod sampling;

use std::path::PathBuf;

use prta::audit::AxiomTest;

use super::CommandResult;
use crate::options::GlobalOptions;
use crate::output::Output;
use sampling::Sampling;

/// Regression-test the tables: soundness, coverage, evaluation and proofs
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  prta axioms test
  prta axioms test --axioms mine --proofs my-proofs
  prta axioms test --mutate --size 4 --seed 7")]
pub struct AxiomsTestArgs {
    /// Replay this script, or the scripts in this folder, in place of the built-in proof library
    #[arg(long, value_name = "PATH", value_hint = clap::ValueHint::AnyPath)]
    proofs: Option<PathBuf>,

    /// Also change and remove each axiom in turn, and list what no check notices
    #[arg(long)]
    mutate: bool,

    #[command(flatten)]
    sampling: Sampling,
}

impl AxiomsTestArgs {
    pub fn run(self, options: &GlobalOptions, output: &Output) -> CommandResult {
        let (context, mut test) = (options.context()?, AxiomTest::default());
        (test.proofs, test.mutate) = (self.proofs, self.mutate);
        let report =
            self.sampling.run(output, "testing", |options| context.test_axioms(options, &test))?;
        output.report(&report, || layout::text(&report, output));
        Ok(report.status)
    }
}
