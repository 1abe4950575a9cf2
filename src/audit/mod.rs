//! Regression tests of axiom tables, and the paper's Theorems 1 and 2.

mod axioms;
mod theorems;

pub use axioms::*;
pub use theorems::*;
