//! Derivations: checked through the kernel, written as scripts, and explained.

mod certify;
mod derivation;

pub(crate) use certify::certify;
pub(crate) use derivation::{By, Derivation, Fact, FactId};
