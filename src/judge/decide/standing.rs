//! How the loaded tables stand to the paper's, and so which answers they support.

use crate::base::error::{Error, Result};
use crate::language::term::Op;
use crate::logic::theory::Theory;
use crate::metatheory::analysis;

/// Why closed terms with different basic normal forms may be derivably equal, if they may.
pub(super) fn doubt(theory: &Theory) -> Option<&str> {
    let analyse = || if theory.is_shipped() { None } else { analysis::separates(theory).err() };
    theory.doubt.get_or_init(analyse).as_deref()
}

/// Whether they are sure not to be.
pub(super) fn separates(theory: &Theory) -> Result<()> {
    match doubt(theory) {
        None => Ok(()),
        Some(doubt) => Err(in_doubt(doubt)),
    }
}

/// Whether different numbers are not derivably equal.
pub(super) fn separates_numbers(theory: &Theory) -> Result<()> {
    match analysis::doubtful_arithmetic(theory) {
        None => Ok(()),
        Some(law) => Err(in_doubt(&format!("{law} was not found to hold of the rationals"))),
    }
}

fn in_doubt(doubt: &str) -> Error {
    Error::unknown(format!("no derivation was found, but these tables may allow one: {doubt}"))
}

/// Whether all that the tables derive about the paper's operators holds in the model: they are
/// some of the shipped laws, or all of them with consistent laws for new operators.
pub(super) fn is_sound(theory: &Theory) -> bool {
    let is_of_a_new_operator = |law: usize| {
        let left = theory.laws[law].compiled().map(|compiled| compiled.equation.left);
        left.is_some_and(|left| matches!(theory.store.op(left), Op::Apply(_)))
    };
    theory.additions().next().is_none()
        || theory.includes_shipped()
            && theory.additions().all(is_of_a_new_operator)
            && separates(theory).is_ok()
}

/// Whether the tables equate just those threads of the paper that the model does.
pub(super) fn is_the_papers(theory: &Theory) -> bool {
    theory.includes_shipped() && is_sound(theory)
}

pub(super) fn beyond_the_model() -> Error {
    Error::unknown("the model speaks only for the shipped axioms, and cannot settle this for these")
}
