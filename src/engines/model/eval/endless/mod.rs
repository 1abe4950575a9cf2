//! Shows that a thread has infinitely many states, so that no limit is high enough for them all.
//!
//! The first few thousand states are searched for a loop that can be repeated for ever and makes
//! something longer each time: a counter or stack (`services`), or an interleaving (`forks`).
//! What is found is a proof. If nothing is found, the states may be finitely many or not.

mod forks;
mod services;

use std::time::Duration;

use rustc_hash::FxHashSet;

use super::{Evaluator, Top};
use crate::base::limits::{Budget, Limit, Limits};
use crate::language::term::{Has, Op, Store, Term, Terms};

/// The search has a budget of its own, because it starts when the query's has run out.
const MOST_STATES: usize = 8192;
const MOST_MEGABYTES: u64 = 32;
const AFTER_TIMEOUT: Duration = Duration::from_millis(150);
/// The most operators of one state that are looked into. This bounds the depth of recursion.
const MOST_OPERATORS: usize = 128;

/// After `limit` has ended the exploring of these threads, tells the budget what grows without
/// bound in them, if that can be shown.
pub(in crate::engines::model) fn explain_limit(store: &mut Store, threads: &[Term], limit: Limit) {
    store.budget.unbounded = None;
    let timeout = match limit {
        Limit::States | Limit::Memory => None,
        Limit::Time => Some(AFTER_TIMEOUT),
        Limit::Digits | Limit::Cancelled => return,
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

/// A state, and how the search first came to it.
struct Visit {
    state: Term,
    /// The index of the visit before this one. The first has none.
    parent: Option<usize>,
    /// Which of the parent's successors it is.
    branch: usize,
}

/// A clause that says what grows without bound.
fn what_grows(original: &Store, thread: Term, budget: Budget) -> Option<String> {
    let mut store = Store::new(services::with_probes(&original.signature));
    store.budget = budget;
    let [thread] = store.import(original, [thread]);
    let evaluator = Evaluator { allowance: MOST_STATES, ..Evaluator::default() };
    let mut walker = Walker { store, evaluator };

    let first = walker.unhidden(thread, MOST_OPERATORS);
    let mut visits = vec![Visit { state: first, parent: None, branch: 0 }];
    let mut seen = FxHashSet::from_iter([first]);
    let (mut services, mut forks) = (services::Watch::default(), forks::Watch::default());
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
                visits.push(Visit { state: next, parent: Some(index), branch });
            }
        }
    }
    None
}

/// Takes single steps in a store of its own.
struct Walker {
    store: Store,
    evaluator: Evaluator,
}

impl Walker {
    /// What a thread does first, unless that is an error or too much work.
    fn top(&mut self, thread: Term) -> Option<Top> {
        let top = self.evaluator.evaluate(&mut self.store, thread);
        if top.is_err() {
            self.evaluator.hidden.abandon(&mut self.store);
            self.evaluator.stack.clear();
        }
        top.ok()
    }

    /// The states that can follow this one after an action or a choice.
    fn successors(&mut self, state: Term) -> Terms {
        let next = match self.top(state) {
            Some(Top::Post(x, _, y)) => [x, y],
            Some(Top::Choice(choice)) => {
                let [x, _, y] = self.store.parts(choice);
                [x, y]
            }
            _ => return Terms::new(),
        };
        next.into_iter().map(|next| self.unhidden(next, MOST_OPERATORS)).collect()
    }

    /// The state without the abstractions around it, since hidden states are explored like others.
    /// An abstraction inside a projection or interleaving stays: there, steps are counted.
    fn unhidden(&mut self, state: Term, depth: usize) -> Term {
        let op = self.store.op(state);
        if depth == 0 || !matches!(op, Op::Hide | Op::Use | Op::Sd) {
            return state;
        }
        let mut operands = self.store.operands(state);
        operands[0] = self.unhidden(operands[0], depth - 1);
        if op == Op::Hide { operands[0] } else { self.store.with_operands(state, &operands) }
    }
}
