//! Any bytes, as a term.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| prta_fuzz::exercise(&prta_fuzz::source(bytes)));
