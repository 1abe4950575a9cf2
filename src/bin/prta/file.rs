//! Writing a file so that it is whole or absent, and finding out what a path leads to.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// A longer chain of links is taken for a loop.
const MOST_LINKS: usize = 40;

/// What a path leads to, and so how it is written.
pub enum Destination {
    /// What standard output goes to. If that were opened again, it would have two positions to
    /// write at, and each text would overwrite the other.
    StandardOutput,
    /// The same for standard error.
    StandardError,
    /// A device, a named pipe or an open descriptor, which is added to.
    Stream,
    /// A plain file, which need not exist yet. The path is not a link.
    File(PathBuf),
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Self> {
        if is_behind(path, io::stdout()) {
            return Ok(Self::StandardOutput);
        } else if is_behind(path, io::stderr()) {
            return Ok(Self::StandardError);
        } else if fs::metadata(path).is_ok_and(|about| !about.is_file()) {
            return Ok(Self::Stream);
        }
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            if is_descriptor(&path) {
                return Ok(Self::Stream);
            } else if !path.is_symlink() {
                return Ok(Self::File(path));
            }
            path = folder_of(&path).join(fs::read_link(&path)?);
        }
        Err(io::Error::other("its links form a loop"))
    }
}

/// Replaces the file by way of a temporary one beside it. A link is followed, also to a file that
/// does not exist yet, and a stream is written as it is.
pub fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    match Destination::of(path)? {
        Destination::StandardOutput => io::stdout().write_all(contents).and(io::stdout().flush()),
        Destination::StandardError => io::stderr().write_all(contents),
        Destination::Stream => fs::File::options().append(true).open(path)?.write_all(contents),
        Destination::File(path) => replace_plain(&path, contents),
    }
}

fn replace_plain(path: &Path, contents: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.is_some() {
        // Renaming would also replace a file that the user may not write.
        fs::File::options().append(true).open(path)?;
    }
    // Opened by hand for the usual permissions, and for errors that do not name the draft.
    let mut draft = tempfile::Builder::new()
        .prefix(".prta")
        .make_in(folder_of(path), |draft| fs::File::create_new(draft))?;
    draft.as_file_mut().write_all(contents)?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

/// Whether the path is like `/dev/fd/3`. The file behind that is not ours to replace.
fn is_descriptor(path: &Path) -> bool {
    let Ok(folder) = folder_of(path).canonicalize() else { return false };
    folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
}

/// Whether two paths lead to one file, by whatever links.
#[cfg(unix)]
pub fn is_same(one: &Path, other: &Path) -> bool {
    matches!((fs::metadata(one), fs::metadata(other)), (Ok(a), Ok(b)) if is_one_file(&a, &b))
}

/// Whether the path leads to what a standard stream is connected to.
#[cfg(unix)]
pub fn is_behind(path: &Path, stream: impl std::os::fd::AsFd) -> bool {
    let open = stream.as_fd().try_clone_to_owned().and_then(|copy| fs::File::from(copy).metadata());
    matches!((fs::metadata(path), open), (Ok(a), Ok(b)) if is_one_file(&a, &b))
}

#[cfg(unix)]
fn is_one_file(one: &fs::Metadata, other: &fs::Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    one.dev() == other.dev() && one.ino() == other.ino()
}

/// A hard link goes unnoticed here, but replacing one name of a file leaves the others as they are.
#[cfg(not(unix))]
pub fn is_same(one: &Path, other: &Path) -> bool {
    matches!((one.canonicalize(), other.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

#[cfg(not(unix))]
pub fn is_behind<Stream>(_path: &Path, _stream: Stream) -> bool {
    false
}
