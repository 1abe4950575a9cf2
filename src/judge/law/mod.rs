//! Verdicts on laws, and what can be said of a term with variables.

mod candidates;
mod counterexample;
mod effort;
mod guesses;
mod instance;

pub(crate) use counterexample::{Refutation, refute};
