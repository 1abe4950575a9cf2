//! The paper's projective limit model, for finite-state threads. It never reads the tables.

use crate::halt::Halt;
use crate::limits::Limit;
use crate::term::{Store, Term};

/// `fair` tells whether the answer rests on fair abstraction from a loop.
pub(crate) enum Comparison {
    Equal {
        fair: bool,
    },
    Different {
        fair: bool,
    },
    /// A limit was reached, and the projections to this depth are equal.
    Agree {
        depth: usize,
        limit: Limit,
    },
}

/// Where two threads or families part.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Witness {}

impl std::fmt::Display for Witness {
    fn fmt(&self, _: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        Ok(())
    }
}

/// Compares two closed threads, or two closed families.
pub(crate) fn compare(_store: &mut Store, sides: [Term; 2]) -> Result<Comparison, Halt> {
    Err(Halt::Stuck(sides[0]))
}

/// A difference that the evaluator has confirmed on both terms, if there is one.
pub(crate) fn witness(_store: &mut Store, sides: [Term; 2]) -> Result<Option<Witness>, Halt> {
    Err(Halt::Stuck(sides[0]))
}

/// The one term that stands for all threads or families equal to this, and whether that rests on
/// fair abstraction.
pub(crate) fn normal_form(_store: &mut Store, term: Term) -> Result<(Term, bool), Halt> {
    Err(Halt::Stuck(term))
}
