//! How the loaded tables stand to the paper's, and so which answers they support.

use crate::analysis;
use crate::error::{Error, Result};
use crate::term::{Has, Op};
use crate::theory::Theory;

/// Whether closed finite terms with different basic normal forms are not derivably equal.
pub(super) fn separates(theory: &Theory) -> Result<()> {
    let doubt = theory
        .doubt
        .get_or_init(|| if theory.is_shipped() { None } else { analysis::separates(theory).err() });
    doubt.as_ref().map_or(Ok(()), |doubt| {
        Err(Error::unknown(format!(
            "no derivation was found, but these tables may allow one: {doubt}"
        )))
    })
}

/// Whether all that the tables derive about the paper's operators holds in the model: they are
/// some of the shipped laws, or all of them with definitions of new operators.
pub(super) fn is_sound(theory: &Theory) -> bool {
    let store = &theory.store;
    let defines = |law: usize| {
        theory.laws[law].compiled().is_some_and(|compiled| {
            let left = compiled.equation.left;
            matches!(store.op(left), Op::Apply(_))
                && store.operands(left).iter().all(|&case| !store.has(case, Has::OPERATOR))
        })
    };
    theory.additions().next().is_none()
        || theory.includes_shipped() && theory.additions().all(defines) && separates(theory).is_ok()
}

/// Whether the tables equate just those threads of the paper that the model does.
pub(super) fn is_the_papers(theory: &Theory) -> bool {
    theory.includes_shipped() && is_sound(theory)
}

pub(super) fn beyond_the_model() -> Error {
    Error::unknown("the model speaks only for the shipped axioms, and cannot settle this for these")
}
