//! Shortens a derivation, in linear time, so that a fact is left only where a result is shared or
//! used below the top of a term.

use super::certify::uses;
use super::{By, Derivation, Fact, FactId};
use crate::language::term::{Has, Store, Term};

type Step = (Term, By);

/// A derivation of the same goal. Nothing relies on this being right: the kernel checks the result.
pub(crate) fn tidy(store: &Store, derivation: Derivation) -> Derivation {
    let uses = uses(&derivation);
    let old = derivation.facts;
    let mut new: Vec<Option<Fact>> = vec![None; old.len()];
    let mut needed = vec![false; old.len()];
    needed.last_mut().into_iter().for_each(|goal| *goal = true);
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
        citations(&mut fact, |cited| {
            needed.get_mut(*cited).into_iter().for_each(|flag| *flag = true)
        });
        new[id] = Some(fact);
    }
    drop(old);

    let mut renumbered = vec![FactId::MAX; new.len()];
    let mut tidied = Derivation::default();
    for (id, fact) in new.into_iter().enumerate() {
        if let Some(mut fact) = fact {
            citations(&mut fact, |cited| *cited = *renumbered.get(*cited).unwrap_or(&FactId::MAX));
            renumbered[id] = tidied.add(fact);
        }
    }
    tidied
}

fn citations(fact: &mut Fact, mut visit: impl FnMut(&mut FactId)) {
    match fact {
        Fact::Chain { steps, .. } => steps.iter_mut().for_each(|step| {
            if let By::Fact(cited) = &mut step.1 {
                visit(cited);
            }
        }),
        Fact::Rsp { premises, .. } => premises.iter_mut().for_each(|premise| visit(&mut premise.1)),
        Fact::Fair { premises } => premises.iter_mut().for_each(|premise| visit(&mut premise.0)),
    }
}

/// The steps that lead from the last term of a chain back to `first`.
pub(super) fn reversed(first: Term, steps: &[Step]) -> Vec<Step> {
    let before = |index: usize| index.checked_sub(1).map_or(first, |index| steps[index].0);
    (0..steps.len()).rev().map(|index| (before(index), steps[index].1)).collect()
}

struct Inliner<'a> {
    store: &'a Store,
    facts: &'a [Fact],
    uses: &'a [u32],
}

impl Inliner<'_> {
    fn chain(&self, mut at: Term, steps: &[Step]) -> Vec<Step> {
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
    fn instead(&self, id: FactId, [from, to]: [Term; 2]) -> Option<Vec<Step>> {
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
        (steps.len() == 1 && (plain_law || once && closed)).then(|| vec![(to, by)])
    }
}
