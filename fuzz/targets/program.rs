//! Any bytes, as the instructions of a program.
#![no_main]

use prta::Source;
use prta_fuzz::{exercise, source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    exercise(&Source::new("input", format!("pglb {{ {}\n}}", source(bytes).text())));
});
