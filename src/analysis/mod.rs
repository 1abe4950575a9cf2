//! What can be told about a set of laws without running it: whether they cover every case, come to
//! an end, and agree where they overlap. `docs/theorems.md` gives the arguments.
//!
//! `system` reads the laws as rules (`rule`), for `coverage`, `order` and `overlap`. Those reason
//! about open terms (`open`, `polynomial`) under assumptions (`fact`, `case`), by `unify`,
//! `matching` and `join`. What they cannot show is a [`Doubt`], which is not yet a failure.

mod canonical;
mod case;
mod coverage;
mod doubt;
mod fact;
mod join;
mod matching;
mod open;
mod order;
mod overlap;
mod polynomial;
mod rule;
mod system;
#[cfg(test)]
pub(crate) mod tests;
mod unify;

pub(crate) use coverage::has_fork;
pub(crate) use doubt::{Doubt, examples, size};
pub(crate) use order::Termination;
pub(crate) use rule::Symbol;
pub(crate) use system::System;

use crate::limits::{Budget, Limits};
use crate::sample::{Grammar, fork_reaches};
use crate::term::{Has, Store, Term};
use crate::theory::Theory;

/// What one analysis may spend, in bytes of its budget. That bounds its time too.
pub(crate) const ALLOWANCE: u64 = 48 << 20;

/// Whether closed finite terms with different basic normal forms are sure not to be derivably
/// equal. If not, the reason.
pub(crate) fn separates(theory: &Theory) -> Result<(), String> {
    let mut store = theory.store.clone();
    store.budget = Budget::start(&Limits::default()).capped(ALLOWANCE);
    match System::whole(theory, &mut store).first_doubt(&mut store) {
        Ok(None) => Ok(()),
        Ok(Some(doubt)) => Err(doubt.reason),
        Err(_) => Err("the laws are too many or too large to analyse".into()),
    }
}

/// Closed terms that may be stuck or endless, from the cases that the arguments leave in doubt.
/// `store` holds the laws and the grammar.
pub(crate) fn suspects(theory: &Theory, store: &mut Store, grammar: &Grammar) -> Vec<Term> {
    let allowance = store.budget.capped(ALLOWANCE);
    let budget = std::mem::replace(&mut store.budget, allowance);
    let system = System::whole(theory, store);
    let sides = system.sides();
    let operators = Symbol::operators(store, &sides);
    let mut doubts = system.coverage(store, &operators, true).unwrap_or_default().gaps;
    match system.termination(store) {
        Ok(Termination::Loops(doubt)) => doubts.push(doubt),
        Ok(Termination::Unordered(more)) => doubts.extend(more),
        _ => {}
    }
    store.budget = budget;
    let mut grammar = grammar.clone();
    grammar.learn(store, &sides);
    let mut terms: Vec<Term> =
        examples(store, &doubts, &grammar).iter().map(|example| example[0]).collect();
    terms.retain(|&term| !store.has(term, Has::VARIABLE) && !fork_reaches(store, term));
    terms
}

/// Why the laws certainly go on for ever on some closed term, if they are seen to. The theory's
/// store holds the grammar.
pub(crate) fn certain_loop(theory: &Theory, grammar: &Grammar) -> Option<String> {
    let mut store = theory.store.clone();
    store.budget = store.budget.capped(ALLOWANCE);
    let Ok(Termination::Loops(doubt)) = System::whole(theory, &mut store).termination(&mut store)
    else {
        return None;
    };
    (!doubt.examples(&mut store, grammar).is_empty()).then_some(doubt.reason)
}
