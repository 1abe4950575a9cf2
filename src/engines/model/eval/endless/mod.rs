//! Shows that a thread has infinitely many states, so that no limit is high enough for them all.
//!
//! The first few thousand states are searched for a loop that can be repeated for ever and makes
//! something longer each time: a counter or stack (`services`), or an interleaving (`forks`).
//! What is found is a proof. If nothing is found, the states may be finitely many or not.

mod forks;
mod services;
mod walker;

use std::time::Duration;

use rustc_hash::FxHashSet;

use self::walker::{FoundState, MOST_OPERATORS, Walker};
use super::Evaluator;
use crate::base::limits::{Budget, Limit, Limits};
use crate::language::term::{Has, Store, Term};

/// The search has a budget of its own, because it starts when the query's has run out.
const MOST_STATES: usize = 8192;
const MOST_MEGABYTES: u64 = 32;
const AFTER_TIMEOUT: Duration = Duration::from_millis(150);

/// After `limit` has ended the exploring of these threads, tells the budget what grows without
/// bound in them, if that can be shown.
pub(in crate::engines::model) fn explain_limit(store: &mut Store, threads: &[Term], limit: Limit) {
    store.budget.unbounded = None;
    let timeout = match limit {
        Limit::States | Limit::Memory => None,
        Limit::Time => Some(AFTER_TIMEOUT),
        Limit::Digits | Limit::Degree | Limit::Cancelled => return,
    };
    let limits = Limits { timeout, memory_mb: MOST_MEGABYTES, ..store.budget.limits.clone() };
    let budget = Budget::start(&limits);
    for &thread in threads {
        if store.has(thread, Has::RECURSION)
            && let Some(cause) = what_grows(store, thread, budget.share(1))
        {
            store.budget.unbounded = Some(cause.into());
            return;
        }
    }
}

/// A clause that says what grows without bound.
fn what_grows(original: &Store, thread: Term, budget: Budget) -> Option<String> {
    let mut store = Store::new(services::with_probes(&original.signature));
    store.budget = budget;
    let [thread] = store.import(original, [thread]);
    let evaluator = Evaluator { allowance: MOST_STATES, ..Evaluator::default() };
    let mut walker = Walker { store, evaluator };

    let first = walker.unhidden(thread, MOST_OPERATORS);
    let mut visits = vec![FoundState { state: first, parent: None, branch: 0 }];
    let mut seen = FxHashSet::from_iter([first]);
    let (mut services, mut forks) =
        (services::ServiceWatch::default(), forks::ForkWatch::default());
    for index in 0..MOST_STATES {
        walker.store.budget.check().ok()?;
        let state = visits.get(index)?.state;
        if let Some(cause) = services.inspect(&mut walker, &visits[..=index]) {
            return Some(cause);
        }
        if forks.never_stop(&mut walker, state) {
            return Some("ever more threads are forked".into());
        }
        for (branch, next) in walker.successors(state).into_iter().enumerate() {
            if seen.insert(next) {
                visits.push(FoundState { state: next, parent: Some(index), branch });
            }
        }
    }
    None
}
