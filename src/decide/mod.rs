//! Which engine answers a question, and what its answer is worth under the loaded tables.

use crate::error::{Error, Result};
use crate::model::Witness;
use crate::proof::Derivation;
use crate::term::{Store, Term};
use crate::theory::Theory;

/// What decides an equation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Engine {
    /// The prover for finite terms, and the model for recursive ones.
    #[default]
    Auto,
    /// The prover, which runs the axiom tables.
    Saturate,
    /// The model, which compares state graphs.
    Model,
}

pub(crate) enum Decision {
    /// `engine` is never `Auto`. `fair` tells whether FAIR, which is beyond the paper, was needed.
    Decided { equal: bool, engine: Engine, fair: bool },
    /// `depth` is how far the projections are known to agree.
    Unknown { reason: Error, depth: Option<usize> },
}

/// Decides an equation between threads, families or numbers. An error is bad input, with no place.
pub(crate) fn decide(
    _theory: &Theory,
    _store: &mut Store,
    _sides: [Term; 2],
    _engine: Engine,
) -> Result<Decision> {
    Err(Error::new("not yet"))
}

/// A derivation of an equation, which may be open or recursive, or `None` if none was found.
/// The kernel has not checked it.
pub(crate) fn derive(
    _theory: &Theory,
    _store: &mut Store,
    _sides: [Term; 2],
) -> Result<Option<Derivation>> {
    Ok(None)
}

/// A confirmed witness for closed terms that were decided to differ. Numbers have none.
pub(crate) fn witness(
    _theory: &Theory,
    _store: &mut Store,
    _sides: [Term; 2],
) -> Result<Option<Witness>> {
    Ok(None)
}

/// The canonical form of a closed term, and whether FAIR was needed.
pub(crate) fn normalize(
    _theory: &Theory,
    _store: &mut Store,
    term: Term,
    _engine: Engine,
) -> Result<(Term, bool)> {
    Ok((term, false))
}

/// A term whose meaning in the model is what the loaded tables give `term`: the term itself under
/// the shipped tables. Everything that asks the model about a user's term asks about this.
pub(crate) fn for_model(_theory: &Theory, _store: &mut Store, term: Term) -> Result<Term> {
    Ok(term)
}
