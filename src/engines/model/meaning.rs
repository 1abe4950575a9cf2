//! Which terms the model gives a meaning to.

use crate::engines::halt::Halt;
use crate::language::term::{Has, Op, Sort, Store, Term};

/// Only closed threads and families without declared operators have a meaning in the model.
pub(super) fn require_meaning(store: &Store, terms: &[Term]) -> Result<(), Halt> {
    let foreign = |term: &&Term| {
        [Has::VARIABLE, Has::DECLARED, Has::BOUND].into_iter().any(|fact| store.has(**term, fact))
    };
    if let Some(mut culprit) = terms.iter().find(foreign) {
        while let Some(part) = store.args(*culprit).iter().find(foreign)
            && !matches!(store.op(*culprit), Op::Apply(_))
        {
            culprit = part;
        }
        return Err(Halt::Stuck(*culprit));
    }
    let other =
        terms.iter().find(|&&term| !matches!(store.sort(term), Sort::Thread | Sort::Family));
    other.map_or(Ok(()), |&term| Err(Halt::Stuck(term)))
}
