//! `prta replay`.

use std::path::{Path, PathBuf};

use prta::{Certify, Finding, Limit, Status};

use super::CommandResult;
use crate::argument::{EngineOption, standard_input};
use crate::failure::Failure;
use crate::options::GlobalOptions;
use crate::output::Output;

/// Run scripts: decide each `check`, and take each lemma through the kernel
#[derive(clap::Args)]
#[command(after_help = "\
It goes on after a claim that fails, names each with its place, and ends with a count.

Examples:
  prta replay mine.prta
  prta replay --certify proofs
  echo 'check sd(S) = D' | prta replay -")]
pub struct ReplayArgs {
    /// Scripts and folders of .prta files, or - alone for standard input
    #[arg(required = true, value_name = "PATH", value_hint = clap::ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Also prove each `check x = y`, and have the kernel check the proof
    #[arg(long)]
    certify: bool,
    #[command(flatten)]
    engine: EngineOption,
}

impl ReplayArgs {
    pub fn run(self, options: &GlobalOptions, output: &Output) -> CommandResult {
        let mut context = options.context()?;
        context.set_engine(self.engine.chosen());
        let certify = if self.certify { Certify::Yes } else { Certify::No };
        output.progress("replaying");
        let replay = match &self.paths[..] {
            [path] if path == Path::new("-") => context.replay(standard_input()?, certify),
            paths if paths.iter().any(|path| path == Path::new("-")) => {
                return Err(Failure::new("`-`, the standard input, must be the only script"));
            }
            paths => context.replay_paths(paths, certify),
        };
        let mut timed_out = false;
        for finding in replay.findings() {
            // All claims after the deadline have the same story, which the count sums up.
            let late = finding.limit() == Some(Limit::Time);
            if !(late && timed_out) {
                tell(finding, output);
            }
            timed_out |= late;
        }
        output.report(&replay, || output.paint(replay.status(), replay.counts()));
        Ok(replay.status())
    }
}

/// Bad input goes to standard error, even beside JSON. Other findings are the result.
pub fn tell(finding: &Finding, output: &Output) {
    if finding.status() == Status::Error {
        output.complain(finding);
    } else if !output.is_json() {
        output.line(finding);
    }
}
