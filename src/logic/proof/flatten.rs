//! Turns a small derivation into single chains, with each fact written out where it is used.

use super::derivation::{ChainStep, last_term};
use super::tidy::reversed;
use super::{By, Fact, splice};
use crate::base::limits::Limit;
use crate::language::term::{Store, Term};

/// The most steps that a chain may have before it is shortened.
pub(super) const MOST_STEPS: usize = 400;

/// Steps from a term that is given apart. A fact that they cite is a use of RSP or FAIR.
pub(super) type Steps = Vec<ChainStep>;

/// For each chain among the facts, its steps with the chains that it cites written out. It is
/// `None` if one is too long to read.
pub(super) fn flatten(store: &mut Store, facts: &[Fact]) -> Result<Option<Vec<Steps>>, Limit> {
    let mut flat: Vec<Steps> = Vec::new();
    for fact in facts {
        let mut whole = Steps::new();
        if let Fact::Chain { first, steps } = fact {
            let mut at = *first;
            for &(to, by) in steps {
                store.budget.check()?;
                if let By::Fact(id) = by
                    && let Fact::Chain { first, .. } = facts[id]
                {
                    inline(store, [at, to], first, &flat[id], &mut whole);
                }
                if last_term(*first, &whole) != to {
                    whole.push((to, by));
                }
                at = to;
                if whole.len() > MOST_STEPS {
                    return Ok(None);
                }
            }
        }
        flat.push(whole);
    }
    Ok(Some(flat))
}

/// Adds the steps of a chain, at all positions at once where a step uses it forwards, and then at
/// those where it uses it backwards.
pub(super) fn inline(
    store: &mut Store,
    [mut at, to]: [Term; 2],
    first: Term,
    steps: &Steps,
    out: &mut Steps,
) {
    let last = last_term(first, steps);
    for (ends, steps) in [([first, last], steps.clone()), ([last, first], reversed(first, steps))] {
        let from = at;
        for (inner, by) in steps {
            let next =
                splice(store, [from, to], |_, pair| if pair == ends { Some(inner) } else { None });
            if next != at {
                out.push((next, by));
                at = next;
            }
        }
    }
}
