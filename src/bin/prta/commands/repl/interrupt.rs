//! While a query runs: Ctrl-C ends it, and a terminal shows its progress.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use prta::Monitor;

use crate::failure::Failure;
use crate::output::Output;

/// A query that is over sooner shows no progress.
const PATIENCE: Duration = Duration::from_secs(1);
/// What a shell reports for a process that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

#[derive(Clone)]
pub struct Interrupts {
    monitor: Monitor,
    output: Output,
    /// When the running query started.
    started: Arc<Mutex<Option<Instant>>>,
}

impl Interrupts {
    /// Between queries, Ctrl-C is the line editor's. Without one, it ends the process as usual.
    pub fn catch(monitor: &Monitor, output: &Output, has_editor: bool) -> Result<Self, Failure> {
        let own =
            Self { monitor: monitor.clone(), output: output.clone(), started: Arc::default() };
        let (catcher, watcher) = (own.clone(), own.clone());
        let handler = move || match *catcher.started() {
            None if !has_editor => std::process::exit(INTERRUPTED),
            _ => catcher.monitor.cancel(),
        };
        ctrlc::set_handler(handler)
            .map_err(|cause| Failure::new(format!("cannot catch Ctrl-C: {cause}")))?;
        if Output::is_watched() {
            // Without a thread there is no progress line, and nothing else is lost.
            let _ = std::thread::Builder::new().spawn(move || watcher.show_progress());
        }
        Ok(own)
    }

    pub fn during<T>(&self, query: impl FnOnce() -> T) -> T {
        self.monitor.reset();
        *self.started() = Some(Instant::now());
        let result = query();
        *self.started() = None;
        // Any write takes the progress line off the screen.
        self.output.write("");
        result
    }

    fn show_progress(&self) {
        loop {
            std::thread::sleep(PATIENCE / 8);
            // The lock is held while drawing, so nothing is drawn over the next prompt.
            let started = self.started();
            if let Some(elapsed) = started.map(|at| at.elapsed()).filter(|&time| time > PATIENCE) {
                self.output.tick(&format!("{} s; Ctrl-C ends it", elapsed.as_secs()));
            }
        }
    }

    fn started(&self) -> MutexGuard<'_, Option<Instant>> {
        self.started.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
