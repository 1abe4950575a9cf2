//! All that a command writes: results, errors, files and progress.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use indicatif::ProgressBar;
use prta::Status;
use serde::Serialize;
use serde_json::json;

use crate::failure::Failure;
use crate::file::{self, Destination};

/// What a command does in place of its result when the time runs out.
type LastWords = Box<dyn FnOnce(&Output, Failure) -> Status + Send>;

/// A handle on the standard streams. Its clones share one state.
#[derive(Clone)]
pub struct Output {
    json: bool,
    colour: bool,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    /// Why standard output takes no more.
    broken: Option<io::Error>,
    spinner: Option<ProgressBar>,
    activity: String,
    /// Whether the result has begun to appear, so that running out of time must not add another.
    answered: bool,
    last_words: Option<LastWords>,
}

impl Output {
    pub fn new(json: bool) -> Self {
        let colour = !json && AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        Self { json, colour, state: Arc::default() }
    }

    pub fn is_json(&self) -> bool {
        self.json
    }

    pub fn has_colour(&self) -> bool {
        self.colour
    }

    /// `text` in the colour of `status`, if standard output shows colour.
    pub fn paint(&self, status: Status, text: impl Display) -> String {
        let style = if self.colour { style(status) } else { Style::new() };
        format!("{style}{text}{style:#}")
    }

    /// Prints a result: as JSON under `--json`, and otherwise as the lines that `text` gives.
    pub fn report<T: Display>(&self, json: &impl Serialize, text: impl FnOnce() -> T) {
        if !self.json {
            return self.line(text());
        }
        match serde_json::to_string_pretty(json) {
            Ok(json) => self.line(json),
            Err(cause) => self.state().broken = Some(cause.into()),
        }
    }

    /// Prints text, and a line break unless it ends with one or is empty.
    pub fn line(&self, text: impl Display) {
        let mut text = text.to_string();
        if !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
        self.write(&text);
    }

    /// Prints text as it is. After a closed pipe it is dropped, and the exit status stays.
    pub fn write(&self, text: &str) {
        let mut state = self.quiet();
        state.answered = true;
        state.last_words = None;
        if state.broken.is_none() {
            let choice = if self.colour { ColorChoice::Always } else { ColorChoice::AlwaysAnsi };
            let mut stream = AutoStream::new(io::stdout().lock(), choice);
            state.broken = stream.write_all(text.as_bytes()).and_then(|()| stream.flush()).err();
        }
    }

    /// Whether standard output has failed since the last [`Self::finish`].
    pub fn is_broken(&self) -> bool {
        self.state().broken.is_some()
    }

    /// Prints on standard error, with the label `error:` or `unknown:` in colour.
    pub fn complain(&self, text: impl Display) {
        let _quiet = self.quiet();
        let text = text.to_string();
        let labels = [("error:", Status::Error), ("unknown:", Status::Unknown)];
        let found =
            labels.iter().filter_map(|&(label, status)| Some((text.find(label)?, label, status)));
        let text = match found.min() {
            Some((_, label, status)) => {
                let style = style(status);
                text.replacen(label, &format!("{style}{label}{style:#}"), 1)
            }
            None => text,
        };
        // There is nowhere left to tell of a failure.
        let _ = writeln!(anstream::stderr().lock(), "{text}");
    }

    /// Writes a file, whole or not at all.
    pub fn save(&self, path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Failure> {
        // The lock keeps a timeout from ending the process halfway.
        let _state = self.quiet();
        let Err(cause) = file::replace(path, contents.as_ref()) else { return Ok(()) };
        let is_printed = matches!(Destination::of(path), Ok(Destination::StandardOutput));
        if is_printed && cause.kind() == ErrorKind::BrokenPipe {
            return Ok(());
        }
        Err(Failure::new(format!("cannot write {}: {cause}", path.display())))
    }

    /// Says what is being done. It shows only on a terminal, and only once work has taken a while.
    pub fn progress(&self, activity: impl Display) {
        self.state().activity = activity.to_string();
    }

    /// Whether progress can be shown.
    pub fn is_watched() -> bool {
        io::stderr().is_terminal()
    }

    /// Draws the progress line.
    pub fn tick(&self, detail: &str) {
        let mut state = self.state();
        let activity = if state.activity.is_empty() { "working" } else { &state.activity };
        let message = format!("{activity} ({detail})");
        let spinner = state.spinner.get_or_insert_with(ProgressBar::new_spinner);
        spinner.set_message(message);
        spinner.tick();
        // The line fills the screen's width, so an echoed `^C` at its end would start another.
        let _ = io::stderr().write_all(b"\r");
    }

    /// Sets what is printed, and the exit status, if the time runs out before the next print.
    pub fn if_out_of_time(&self, words: impl FnOnce(&Self, Failure) -> Status + Send + 'static) {
        self.state().last_words = Some(Box::new(words));
    }

    /// Ends the process for lack of time, unless its result is already being printed.
    pub fn give_up(&self, failure: Failure) {
        // The lock is never released, so the work that is still running can print nothing.
        let mut state = self.quiet();
        let last = Self { state: Arc::default(), ..self.clone() };
        let outcome = match state.last_words.take() {
            Some(words) => Ok(words(&last, failure)),
            None if state.answered => return,
            None => Err(failure),
        };
        std::process::exit(last.finish(outcome).code().into());
    }

    /// Reports a failure, if there is one, and gives the status to exit with.
    pub fn finish(&self, outcome: Result<Status, Failure>) -> Status {
        let status = outcome.unwrap_or_else(|failure| {
            self.report(&json!({ "status": failure.status, "error": failure.json }), || "");
            self.complain(&failure.text);
            failure.status
        });
        let broken = self.quiet().broken.take();
        match broken.filter(|cause| cause.kind() != ErrorKind::BrokenPipe) {
            Some(cause) => {
                self.complain(format!("error: cannot write the output: {cause}"));
                Status::Error
            }
            None => status,
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The state, with the progress line taken off the screen.
    fn quiet(&self) -> MutexGuard<'_, State> {
        let mut state = self.state();
        if let Some(spinner) = state.spinner.take() {
            spinner.finish_and_clear();
        }
        state
    }
}

/// Makes a folder for files to be saved in, unless it is there.
pub fn make_folder(folder: &Path) -> Result<(), Failure> {
    std::fs::create_dir_all(folder)
        .map_err(|cause| Failure::new(format!("cannot make {}: {cause}", folder.display())))
}

fn style(status: Status) -> Style {
    let colour = match status {
        Status::Holds => AnsiColor::Green,
        Status::Unknown => AnsiColor::Yellow,
        Status::Fails | Status::Error => AnsiColor::Red,
    };
    colour.on_default().bold()
}
