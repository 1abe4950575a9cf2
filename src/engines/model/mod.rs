//! The paper's projective limit model, for finite-state threads. It never reads the tables.
//!
//! `eval` gives a closed thread's distribution over heads, and `states` unfolds those to a graph.
//! Equality, normal forms, witnesses and probabilities are all read from that graph.

mod bounds;
mod compare;
mod detour;
mod eval;
mod minimise;
mod mixture;
mod normal;
mod order;
mod probabilities;
mod states;
#[cfg(test)]
mod tests;
mod witness;

pub(crate) use compare::{Comparison, compare};
pub(crate) use normal::normal_form;
pub use probabilities::{Expectation, Probabilities};
pub(crate) use probabilities::{Forecast, probabilities, the_reply_to};
pub(crate) use states::{Label, StateGraph};
pub use witness::Witness;
pub(crate) use witness::{Trail, witness};

use crate::engines::halt::Halt;
use crate::language::term::{Has, Op, Sort, Store, Term};

/// Only closed threads and families without declared operators have a meaning in the model.
fn require_meaning(store: &Store, terms: &[Term]) -> Result<(), Halt> {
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
