//! Threads beside the work: one shows progress, and one enforces the timeout.

use std::thread::{Builder, sleep};
use std::time::Duration;

use indicatif::HumanCount;

use crate::failure::Failure;
use crate::options::GlobalOptions;
use crate::output::Output;

/// The engines notice a timeout themselves, and then say more than this can. They get this long.
/// What cannot notice, such as a read that waits for input, is ended afterwards.
const GRACE: Duration = Duration::from_millis(500);
/// Work that is over sooner shows no progress.
const PATIENCE: Duration = Duration::from_secs(1);
const FRAME: Duration = Duration::from_millis(120);

/// Starts the threads that are needed. Where none can be had, the work goes on unwatched.
pub fn start(options: &GlobalOptions, output: &Output) {
    if let Some(timeout) = options.timeout {
        let output = output.clone();
        let _ = Builder::new().spawn(move || {
            sleep(timeout.saturating_add(GRACE));
            loop {
                output.give_up(Failure::out_of_time(timeout));
                sleep(FRAME);
            }
        });
    }
    if Output::is_watched() {
        let (output, monitor, started) = (output.clone(), options.monitor.clone(), options.started);
        let _ = Builder::new().spawn(move || {
            sleep(PATIENCE);
            let mut shown = 0;
            loop {
                // Waiting for the user to type a term is not work.
                let steps = monitor.steps();
                if std::mem::replace(&mut shown, steps) != steps {
                    let seconds = started.elapsed().as_secs();
                    output.tick(&format!("{seconds} s, {} steps", HumanCount(steps)));
                }
                sleep(FRAME);
            }
        });
    }
}
