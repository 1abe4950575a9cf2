//! Which files `save` may replace without being told to.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::file::Destination;

#[derive(Default)]
pub struct Saved {
    /// What this session last wrote to each file, by its canonical path.
    scripts: HashMap<PathBuf, String>,
}

impl Saved {
    pub fn record(&mut self, path: &Path, script: String) {
        if let Ok(file) = path.canonicalize() {
            self.scripts.insert(file, script);
        }
    }

    /// What writing to this path would destroy, if anything.
    pub fn objection(&self, path: &Path) -> Option<&'static str> {
        let is_stream =
            Destination::of(path).is_ok_and(|target| !matches!(target, Destination::File(_)));
        let has_text = fs::metadata(path).is_ok_and(|about| about.is_file() && about.len() > 0);
        if is_stream || !has_text {
            return None;
        }
        match path.canonicalize().ok().and_then(|file| self.scripts.get(&file)) {
            None => Some("exists, and was not saved in this session"),
            Some(script) if fs::read(path).is_ok_and(|now| now == script.as_bytes()) => None,
            Some(_) => Some("has changed since it was saved"),
        }
    }
}
