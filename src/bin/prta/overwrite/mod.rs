//! Which files a command may write over.

mod results;

use std::path::{Path, PathBuf};
use std::{fs, io};

use prta::Context;

use crate::argument::TermArgument;
use crate::failure::Failure;
use crate::file::{self, Destination};
use crate::output::Output;

/// Keeps a command from destroying its inputs, and files that `prta` did not write.
pub struct OverwriteGuard {
    inputs: Vec<PathBuf>,
    reads_standard_input: bool,
    /// Whether the user has allowed it all the same.
    force: bool,
}

impl OverwriteGuard {
    /// The guard of a command that has read this context and these terms.
    pub fn new<'a>(
        context: &Context,
        terms: impl IntoIterator<Item = &'a TermArgument>,
        force: bool,
    ) -> Self {
        let inputs = context.input_files().map(Path::to_owned).collect();
        let mut guard = Self { inputs, reads_standard_input: false, force };
        for term in terms {
            match term {
                TermArgument::File(path) => guard.inputs.push(path.clone()),
                TermArgument::Input => guard.reads_standard_input = true,
                TermArgument::Text(_) => {}
            }
        }
        guard
    }

    /// Writes a proof, a drawing or an export. It may take the place of an earlier one.
    pub fn save(&self, path: &Path, text: &str, output: &Output) -> Result<(), Failure> {
        let is_spare = |old: &str| old == text || results::is_result(old);
        self.check(path, is_spare, "holds something that prta did not write")?;
        output.save(path, text)
    }

    /// Fails if writing to `path` would change an input, or lose text that is not spare.
    /// `complaint` describes a file with such text.
    pub fn check(
        &self,
        path: &Path,
        is_spare: impl Fn(&str) -> bool,
        complaint: &str,
    ) -> Result<(), Failure> {
        if self.force || !path.is_file() {
            return Ok(());
        }
        let complaint = match Destination::of(path) {
            Ok(Destination::File(_) | Destination::Stream) if self.is_input(path) => {
                "is an input of this command"
            }
            Ok(Destination::File(_)) if !holds_only(path, is_spare) => complaint,
            _ => return Ok(()),
        };
        Err(Failure::new(format!("{} {complaint}; --force replaces it", path.display())))
    }

    fn is_input(&self, path: &Path) -> bool {
        self.inputs.iter().any(|input| file::is_same(input, path))
            || self.reads_standard_input && file::is_behind(path, io::stdin())
    }
}

/// Whether a file is empty or spare. One that cannot be read as text is neither.
fn holds_only(path: &Path, is_spare: impl Fn(&str) -> bool) -> bool {
    fs::read_to_string(path).is_ok_and(|old| old.is_empty() || is_spare(&old))
}
