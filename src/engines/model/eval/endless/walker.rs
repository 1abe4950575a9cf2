//! Single steps from state to state, for the search for something that grows.

use crate::engines::model::eval::{Evaluator, ThreadTop};
use crate::language::term::{Store, Term, TermView, Terms};

/// The most operators of one state that are looked into. This bounds the depth of recursion.
pub(super) const MOST_OPERATORS: usize = 128;

/// A state, and how the search first came to it.
pub(super) struct FoundState {
    pub state: Term,
    /// The index of the visit before this one. The first has none.
    pub parent: Option<usize>,
    /// Which of the parent's successors it is.
    pub branch: usize,
}

/// Takes single steps in a store of its own.
pub(super) struct Walker {
    pub store: Store,
    pub evaluator: Evaluator,
}

impl Walker {
    /// What a thread does first, unless that is an error or too much work.
    pub fn top(&mut self, thread: Term) -> Option<ThreadTop> {
        let top = self.evaluator.evaluate(&mut self.store, thread);
        if top.is_err() {
            self.evaluator.hidden.abandon(&mut self.store);
            self.evaluator.stack.clear();
        }
        top.ok()
    }

    /// The states that can follow this one after an action or a choice.
    pub fn successors(&mut self, state: Term) -> Terms {
        let next = match self.top(state) {
            Some(ThreadTop::Post { on_true, on_false, .. }) => [on_true, on_false],
            Some(ThreadTop::Choice(choice)) => match self.store.view(choice) {
                TermView::Choice { left, right, .. } => [left, right],
                _ => return Terms::new(),
            },
            _ => return Terms::new(),
        };
        next.into_iter().map(|next| self.unhidden(next, MOST_OPERATORS)).collect()
    }

    /// The state without the abstractions around it, since hidden states are explored like others.
    /// An abstraction inside a projection or interleaving stays: there, steps are counted.
    pub fn unhidden(&mut self, state: Term, depth: usize) -> Term {
        if depth == 0 {
            return state;
        }
        match self.store.view(state) {
            TermView::Hide { thread } => self.unhidden(thread, depth - 1),
            TermView::Use { thread, family } => {
                let thread = self.unhidden(thread, depth - 1);
                self.store.with_operands(state, &[thread, family])
            }
            TermView::Sd { thread } => {
                let thread = self.unhidden(thread, depth - 1);
                self.store.with_operands(state, &[thread])
            }
            _ => state,
        }
    }
}
