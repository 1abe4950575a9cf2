//! What the two audits of the tables share: their options, and their progress.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use clap::builder::RangedU64ValueParser;
use prta::audit::{MAX_SIZE, Options};

use crate::output::Output;

const POLL: Duration = Duration::from_millis(100);

#[derive(clap::Args)]
pub struct Sampling {
    /// The seed of the random terms
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Try all terms up to this size, as far as their number allows, and larger random ones
    #[arg(long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_SIZE as u64))]
    size: Option<usize>,
}

impl Sampling {
    /// Runs an audit with these options, and keeps the progress line up to date meanwhile.
    pub fn run<T>(&self, output: &Output, activity: &str, audit: impl FnOnce(&Options) -> T) -> T {
        let mut options = Options::default();
        (options.seed, options.size) = (self.seed, self.size);
        let (progress, (running, ended)) = (&options.progress, channel::<()>());
        std::thread::scope(|scope| {
            if Output::is_watched() {
                let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                    while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                        let (done, total) = (progress.done(), progress.total());
                        output.progress(format!("{activity}: {done} of {total} jobs"));
                    }
                });
            }
            let _running = running;
            audit(&options)
        })
    }
}
