//! `prta export`.

use super::Outcome;
use crate::failure::Failure;
use crate::options::Options;
use crate::output::Output;

/// Write a term or the tables for another tool
#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub fn run(self, _options: &Options, _output: &Output) -> Outcome {
        Err(Failure::new("not yet"))
    }
}
