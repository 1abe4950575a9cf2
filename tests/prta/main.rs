//! End-to-end tests, in one binary so that they are linked once.
#![allow(clippy::unwrap_used, clippy::panic, dead_code)]

mod axioms;
mod common;
mod export;
mod inputs;
mod manual;
mod proofs;
mod repl;
mod theorems;
