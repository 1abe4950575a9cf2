//! End-to-end tests, in one binary so that they are linked once.
#![allow(clippy::unwrap_used, clippy::panic)]

mod api;
mod axioms;
mod cases;
mod check;
mod collapse;
mod common;
mod errors;
mod export;
mod files;
mod inputs;
mod instances;
mod layout;
mod library;
mod limits;
mod manual;
mod names;
mod proofs;
mod released;
mod repl;
mod replay;
mod saturation;
mod scale;
mod shell;
mod tables;
mod theorems;
