//! `prta draw`.

use super::Outcome;
use crate::failure::Failure;
use crate::options::Options;
use crate::output::Output;

/// Draw a thread's graph
#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub fn run(self, _options: &Options, _output: &Output) -> Outcome {
        Err(Failure::new("not yet"))
    }
}
