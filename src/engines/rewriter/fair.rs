//! Shallow normal forms of recursive threads, with FAIR where hidden steps loop.
//!
//! Before TA1 to TA5 are used on `hide(x)`, the `tau` steps of x are followed. If they never come
//! back, those laws end. Otherwise the linear equations are solved for the kernel to check.

use rustc_hash::FxHashSet;

use super::worklist::{PendingTask, Rewriter, Task};
use crate::engines::fair::FairEquations;
use crate::engines::graph::solve::LinearRow;
use crate::engines::halt::Halt;
use crate::engines::log::{ChainLink, OpenChain};
use crate::language::term::{Numbering, Op, Term, TermView, trie};
use crate::logic::proof::Fact;

/// The threads that one hidden thread reaches by `tau` steps, as far as they have been followed.
#[derive(Default)]
struct TauClosure {
    states: Numbering,
    /// What each state equals without its pile of `sd`. The steps are those of this term.
    lowered: Vec<ChainLink>,
    /// Where the steps go that lead into an earlier closure.
    exits: FxHashSet<Term>,
    followed: usize,
    /// The work that waits for this closure.
    waiting: Vec<PendingTask>,
}

impl Rewriter<'_> {
    /// A thread as a trie of heads whose actions' operands are left as they are.
    pub fn expose(&mut self, thread: Term) -> Result<ChainLink, Halt> {
        let (mut stack, mut closures) = (Vec::new(), Vec::<TauClosure>::new());
        loop {
            if let Some(hidden) = self.run(&mut stack, u64::MAX)? {
                let mut closure =
                    TauClosure { waiting: std::mem::take(&mut stack), ..TauClosure::default() };
                closure.states.number(hidden);
                closures.push(closure);
            }
            let next = match closures.last_mut() {
                Some(closure) => self.follow_hidden_steps(closure)?,
                None if self.is_done(Task::Normal, thread) => return Ok(self.normal_form(thread)?),
                None => Some(thread),
            };
            if let Some(next) = next {
                stack.push(PendingTask::new(Task::Normal, next));
            } else if let Some(closure) = closures.pop() {
                self.conclude(&closure)?;
                stack = closure.waiting;
            }
        }
    }

    /// Extends a closure until it is whole, or until the state that it gives must be exposed.
    fn follow_hidden_steps(&mut self, closure: &mut TauClosure) -> Result<Option<Term>, Halt> {
        while let Some(&state) = closure.states.terms.get(closure.followed) {
            self.store.budget.check_states(closure.states.terms.len())?;
            if closure.lowered.len() == closure.followed {
                closure
                    .lowered
                    .push(self.lowered(Op::Hide, state)?.unwrap_or(ChainLink::bare(state)));
            }
            let lowered = closure.lowered[closure.followed].to;
            if !self.is_done(Task::Normal, lowered) {
                return Ok(Some(lowered));
            }
            let form = self.normal_form(lowered)?.to;
            for head in trie::leaves(self.store, form) {
                let Some(next) = self.after_hidden_step(head) else { continue };
                if self.hidden.contains_key(&next) {
                    closure.exits.insert(next);
                } else {
                    closure.states.number(next);
                }
            }
            closure.followed += 1;
        }
        Ok(None)
    }

    fn after_hidden_step(&self, head: Term) -> Option<Term> {
        match self.store.view(head) {
            TermView::Post { on_true, action: Term::TAU, on_false } if on_true == on_false => {
                Some(on_true)
            }
            _ => None,
        }
    }

    /// Records for each state of a whole closure how it is to be hidden.
    fn conclude(&mut self, closure: &TauClosure) -> Result<(), Halt> {
        let mut equations = FairEquations::new(closure.states.terms.len());
        for lowered in &closure.lowered {
            let row = self.equation(closure, lowered.to, &mut equations)?;
            equations.push(row);
        }
        if !equations.remove_loops(&mut self.store.budget)? {
            self.hidden.extend(closure.states.terms.iter().map(|&state| (state, None)));
            return Ok(());
        }
        let mut solutions = equations.solve(&mut self.store.budget)?;

        let mut premises = Vec::new();
        for (index, &state) in closure.states.terms.iter().enumerate() {
            self.store.budget.check()?;
            let solution = solutions.take(self.store, index);
            let lowered = closure.lowered[index];
            let (mut chain, form) = (OpenChain::new(state), self.normal_form(lowered.to)?);
            chain.then(lowered.to, lowered.by);
            chain.then(form.to, form.by);
            premises.push((self.log.state(chain), solution));
        }
        let by = self.log.solve(Fact::Fair { premises: premises.clone() });
        for (&state, (_, to)) in closure.states.terms.iter().zip(premises) {
            let moves = self.store.make(Op::Hide, &[state]) != to;
            self.hidden.insert(state, if moves { Some(ChainLink { to, by }) } else { None });
        }
        Ok(())
    }

    /// Where a state leads: by a hidden step to a state of the closure, or else to an exit.
    fn equation(
        &mut self,
        closure: &TauClosure,
        state: Term,
        equations: &mut FairEquations,
    ) -> Result<LinearRow, Halt> {
        let (mut row, form) = (LinearRow::new(), self.normal_form(state)?.to);
        // The kernel stops at an exit wherever it meets one, also inside a trie.
        let is_exit = |part| closure.exits.contains(&part);
        for (part, weight) in trie::shares(self.store, form, is_exit) {
            self.store.budget.check()?;
            let next = self.after_hidden_step(part).filter(|_| !is_exit(part));
            let column = next.and_then(|next| closure.states.get(next));
            let column = column.unwrap_or_else(|| equations.exit(self.store, next.unwrap_or(part)));
            row.push((column, weight));
        }
        Ok(row)
    }
}
