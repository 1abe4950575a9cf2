//! `prta theorems`.

use std::path::{Path, PathBuf};

use prta::Context;
use prta::audit::TheoremReport;

use super::CommandResult;
use super::axioms_test::sampling::Sampling;
use crate::failure::Failure;
use crate::options::GlobalOptions;
use crate::output::{Output, make_folder};
use crate::overwrite::OverwriteGuard;

/// Verify the paper's Theorems 1 and 2
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  prta theorems
  prta theorems --axioms mine
  prta theorems --proofs proved
  prta theorems --size 5 --seed 7 --json")]
pub struct TheoremsArgs {
    #[command(flatten)]
    sampling: Sampling,
    /// Write the proofs by induction to this folder, which is made if need be
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    proofs: Option<PathBuf>,
    /// Replace files there that prta did not write
    #[arg(long, requires = "proofs")]
    force: bool,
}

impl TheoremsArgs {
    pub fn run(self, options: &GlobalOptions, output: &Output) -> CommandResult {
        let context = options.context()?;
        let report =
            self.sampling.run(output, "verifying", |options| context.verify_theorems(options));
        let written =
            self.proofs.as_deref().map(|it| write(&context, &report, it, self.force, output));
        let written = written.transpose()?.unwrap_or_default();
        output.report(&report, || {
            let rows: String = report.rows.iter().map(|row| format!("{row}\n\n")).collect();
            rows + &written + &output.paint(report.status, report.summary())
        });
        Ok(report.status)
    }
}

/// Writes the report's proofs, and gives a line that says so.
fn write(
    context: &Context,
    report: &TheoremReport,
    folder: &Path,
    force: bool,
    output: &Output,
) -> Result<String, Failure> {
    make_folder(folder)?;
    let guard = OverwriteGuard::new(context, [], force);
    let proofs: Vec<_> = report.rows.iter().flat_map(|row| &row.proofs).collect();
    for proof in &proofs {
        guard.save(&folder.join(&proof.file), &proof.script, output)?;
    }
    let noun = if proofs.len() == 1 { "proof" } else { "proofs" };
    Ok(format!("wrote {} {noun} to {}\n", proofs.len(), folder.display()))
}
