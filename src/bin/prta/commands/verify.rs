//! `prta verify`.

use std::path::{Path, PathBuf};

use prta::{Source, Status};

use super::CommandResult;
use super::replay::tell;
use crate::argument::{ForallOptions, TermArgument, standard_input};
use crate::failure::Failure;
use crate::options::GlobalOptions;
use crate::output::Output;

/// Check a proof with the kernel alone
#[derive(clap::Args)]
#[command(after_help = "\
No engine is asked, so `check` and `by auto` fail here.

Examples:
  prta check --proof zero.prta 'S +[0] D' D
  prta verify zero.prta 'S +[0] D' D
  prta verify --forall 'x, p' same.prta 'x +[p] x' x")]
pub struct VerifyArgs {
    /// The proof, or - for standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// The left side of a claim that it must prove
    #[arg(allow_hyphen_values = true, requires = "right")]
    left: Option<TermArgument>,
    /// The right side of that claim
    #[arg(allow_hyphen_values = true)]
    right: Option<TermArgument>,
    #[command(flatten)]
    forall: ForallOptions,
}

impl VerifyArgs {
    pub fn run(self, options: &GlobalOptions, output: &Output) -> CommandResult {
        let forall = self.forall.read();
        if self.left.is_none() && !forall.is_empty() {
            return Err(Failure::new("--forall and --when belong to a claim: give LEFT and RIGHT"));
        }
        let context = options.context()?;
        let piped = self.file == Path::new("-");
        let proof = if piped { standard_input()? } else { Source::from_file(&self.file)? };
        output.progress("verifying");
        let verification = match self.left.zip(self.right) {
            Some((left, right)) => {
                context.verify_law(proof, &forall, left.read("left")?, right.read("right")?)?
            }
            None => context.verify(proof)?,
        };
        let status = verification.status();
        if let Some(finding) = verification.finding() {
            tell(finding, output);
        }
        output.report(&verification, || match status {
            Status::Holds => format!("{}: {verification}", output.paint(status, "verified")),
            _ => output.paint(status, "not verified"),
        });
        Ok(status)
    }
}
