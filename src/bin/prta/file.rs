//! Writing a file so that it is whole or absent.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

/// Replaces the file by way of a temporary one beside it. A link is followed, and a device or a
/// named pipe is written as it is.
pub fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // `/dev/stdout` leads to a plain file when output is redirected, and that is not ours to replace.
    let is_stream = path.starts_with("/dev") && path.is_symlink();
    if is_stream || old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::File::options().append(true).open(path)?.write_all(contents);
    } else if old.is_some() {
        // Renaming would also replace a file that the user may not write.
        fs::File::options().append(true).open(path)?;
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    // Opened by hand for the usual permissions, and for errors that do not name the draft.
    let mut draft = tempfile::Builder::new()
        .prefix(".prta")
        .make_in(folder, |draft| fs::File::create_new(draft))?;
    draft.as_file_mut().write_all(contents)?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.persist(&path).map(drop).map_err(|failure| failure.error)
}
