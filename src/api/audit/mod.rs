//! Regression tests of axiom tables, and the paper's Theorems 1 and 2.

mod axioms;
mod theorems;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::base::shell::quoted;

pub use axioms::*;
pub use theorems::*;

/// The greatest [`Options::size`]. A greater one is taken as this.
pub const MAX_SIZE: usize = 32;

/// Which terms an audit tries. The same options give the same report on any number of cores.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The seed of the random terms.
    pub seed: u64,
    /// The size up to which all terms are tried. Each audit has a default of its own.
    pub size: Option<usize>,
    /// Lets another thread watch the audit.
    pub progress: Progress,
}

/// How far an audit has come. Its clones share one state.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<JobCounts>);

#[derive(Debug, Default)]
struct JobCounts {
    done: AtomicU64,
    total: AtomicU64,
}

impl Progress {
    /// How many jobs are finished.
    pub fn done(&self) -> u64 {
        self.0.done.load(Relaxed)
    }

    /// How many jobs are known so far.
    pub fn total(&self) -> u64 {
        self.0.total.load(Relaxed)
    }

    fn expect(&self, jobs: usize) {
        self.0.total.fetch_add(jobs as u64, Relaxed);
    }

    fn advance(&self) {
        self.0.done.fetch_add(1, Relaxed);
    }
}

/// The shell command that runs `prta` with these arguments.
fn command(arguments: &[&str]) -> String {
    arguments.iter().fold("prta".into(), |line, argument| line + " " + &quoted(argument))
}
