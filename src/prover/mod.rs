//! The prover: runs the tables from left to right, modulo the choice and family laws.

use crate::halt::Halt;
use crate::proof::Derivation;
use crate::term::{Store, Term};
use crate::theory::Theory;

pub(crate) enum Outcome {
    /// The tables derive the equation.
    Joined,
    /// The normal forms differ. `stuck` is a part of them that still has an operator on top.
    Apart { stuck: Option<Term> },
}

/// Compares the normal forms of two threads or families. A variable is an opaque constant.
pub(crate) fn compare(
    _theory: &Theory,
    _store: &mut Store,
    sides: [Term; 2],
) -> Result<Outcome, Halt> {
    Err(Halt::Stuck(sides[0]))
}

/// A term that the tables make equal to `term` and to which no law applies, with an outermost part
/// of it that still has an operator on top.
pub(crate) fn normal_form(
    _theory: &Theory,
    _store: &mut Store,
    term: Term,
) -> Result<(Term, Option<Term>), Halt> {
    Err(Halt::Stuck(term))
}

/// A derivation of the equation, if the normal forms are the same.
pub(crate) fn prove(
    _theory: &Theory,
    _store: &mut Store,
    sides: [Term; 2],
) -> Result<Option<Derivation>, Halt> {
    Err(Halt::Stuck(sides[0]))
}
