//! Derivations: checked through the kernel, written as scripts, and explained.

mod derivation;

pub(crate) use derivation::{By, Derivation, Fact, FactId};

use crate::kernel::{Kernel, Refusal, Rule, Theorem};
use crate::term::Store;

/// The theorem of a derivation's goal. `given` are the rules that [`By::Given`] refers to.
pub(crate) fn certify(
    _kernel: &mut Kernel<'_>,
    _store: &mut Store,
    _derivation: &Derivation,
    _given: &[Rule<'_>],
) -> Result<Theorem, Refusal> {
    Err(Refusal::Unused)
}
