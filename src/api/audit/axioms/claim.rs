//! What an axiom claims in one instance.

use crate::language::term::Term;
use crate::metatheory::sample::Instance;

/// An equation that the axiom claims, provided that the premises are true.
pub(super) struct Claimed {
    pub instance: Instance,
    pub premises: Vec<[Term; 2]>,
}

impl From<Instance> for Claimed {
    fn from(instance: Instance) -> Self {
        Self { instance, premises: Vec::new() }
    }
}
