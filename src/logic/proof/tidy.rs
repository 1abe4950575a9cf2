//! Shortens a derivation, in linear time, so that a fact is left only where a result is shared or
//! used below the top of a term.

use super::certify::uses;
use super::derivation::ChainStep;
use super::{By, Derivation, Fact, FactId};
use crate::language::term::{Has, Store, Term};

/// A derivation of the same goal. Nothing relies on this being right: the kernel checks the result.
pub(crate) fn tidy(store: &Store, derivation: Derivation) -> Derivation {
    let uses = uses(&derivation);
    let old = derivation.facts;
    let mut new: Vec<Option<Fact>> = vec![None; old.len()];
    let mut needed = vec![false; old.len()];
    if let Some(goal) = needed.last_mut() {
        *goal = true;
    }
    for id in (0..old.len()).rev() {
        if !needed[id] {
            continue;
        }
        let mut fact = match &old[id] {
            Fact::Chain { first, steps } => {
                let inliner = Inliner { store, facts: &old[..id], uses: &uses };
                Fact::Chain { first: *first, steps: inliner.chain(*first, steps) }
            }
            scheme => scheme.clone(),
        };
        fact.citations(|cited| {
            if let Some(flag) = needed.get_mut(*cited) {
                *flag = true;
            }
        });
        new[id] = Some(fact);
    }
    drop(old);

    let mut renumbered = vec![FactId::MAX; new.len()];
    let mut tidied = Derivation::default();
    for (id, fact) in new.into_iter().enumerate() {
        if let Some(mut fact) = fact {
            fact.citations(|cited| *cited = *renumbered.get(*cited).unwrap_or(&FactId::MAX));
            renumbered[id] = tidied.add(fact);
        }
    }
    tidied
}

/// The steps that lead from the last term of a chain back to `first`.
pub(super) fn reversed(first: Term, steps: &[ChainStep]) -> Vec<ChainStep> {
    let mut before = first;
    let mut back = Vec::with_capacity(steps.len());
    for &(to, by) in steps {
        back.push((before, by));
        before = to;
    }
    back.reverse();
    back
}

struct Inliner<'a> {
    store: &'a Store,
    facts: &'a [Fact],
    uses: &'a [u32],
}

impl Inliner<'_> {
    fn chain(&self, mut at: Term, steps: &[ChainStep]) -> Vec<ChainStep> {
        // Each step comes with the fact it stands in, below which its citation must lie.
        let within = |id| move |step| (step, id);
        let mut pending: Vec<_> = steps.iter().copied().rev().map(within(FactId::MAX)).collect();
        let mut done = Vec::with_capacity(steps.len());
        while let Some(((to, by), owner)) = pending.pop() {
            if to == at {
                continue;
            }
            if let By::Fact(id) = by
                && id < owner
                && let Some(steps) = self.instead(id, [at, to])
            {
                pending.extend(steps.into_iter().rev().map(within(id)));
            } else {
                done.push((to, by));
                at = to;
            }
        }
        done
    }

    /// Steps that can stand for a use of a fact without making the derivation longer.
    fn instead(&self, id: FactId, [from, to]: [Term; 2]) -> Option<Vec<ChainStep>> {
        let Fact::Chain { first, steps } = self.facts.get(id)? else { return None };
        let (first, &(last, by)) = (*first, steps.last()?);
        let once = self.uses[id] == 1;
        if once && [from, to] == [first, last] {
            return Some(steps.clone());
        } else if once && [to, from] == [first, last] {
            return Some(reversed(first, steps));
        }
        let plain_law = matches!(by, By::Law(_)) && self.store.op(first) != self.store.op(last);
        let closed = !self.store.has(first, Has::VARIABLE) && !self.store.has(last, Has::VARIABLE);
        // CHOICE is used at the outermost choice, so it must stay at the top of its own fact.
        let is_movable = plain_law || once && closed && by != By::Choice;
        if steps.len() == 1 && is_movable { Some(vec![(to, by)]) } else { None }
    }
}
