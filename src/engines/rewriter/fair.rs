//! Shallow normal forms of recursive threads, with FAIR where hidden steps loop.
//!
//! Before TA1 to TA5 are used on `hide(x)`, the `tau` steps of x are followed. If they never come
//! back, those laws end. Otherwise the linear equations are solved for the kernel to check.

use rustc_hash::FxHashSet;

use super::log::{Chain, Link};
use super::worklist::{Frame, Rewriter, Task};
use crate::engines::graph::solve::{Row, solve, unloop};
use crate::engines::graph::{Node, gather};
use crate::engines::halt::Halt;
use crate::language::term::{Numbering, Op, Term, trie};
use crate::logic::proof::Fact;

/// The threads that one hidden thread reaches by `tau` steps, as far as they have been followed.
#[derive(Default)]
struct Closure {
    states: Numbering,
    /// Where the steps go that lead into an earlier closure.
    exits: FxHashSet<Term>,
    followed: usize,
    /// The work that waits for this closure.
    waiting: Vec<Frame>,
}

impl Rewriter<'_> {
    /// A thread as a trie of heads whose actions' operands are left as they are.
    pub fn expose(&mut self, thread: Term) -> Result<Link, Halt> {
        let (mut stack, mut closures) = (Vec::new(), Vec::<Closure>::new());
        loop {
            if let Some(hidden) = self.run(&mut stack, u64::MAX)? {
                let mut closure = Closure { waiting: std::mem::take(&mut stack), ..<_>::default() };
                closure.states.number(hidden);
                closures.push(closure);
            }
            let next = match closures.last_mut() {
                Some(closure) => self.follow_hidden_steps(closure)?,
                None if self.is_done(Task::Normal, thread) => return Ok(self.normal_form(thread)?),
                None => Some(thread),
            };
            if let Some(next) = next {
                stack.push(Frame::new(Task::Normal, next));
            } else if let Some(closure) = closures.pop() {
                self.conclude(&closure)?;
                stack = closure.waiting;
            }
        }
    }

    /// Extends a closure until it is whole, or until the state that it gives must be exposed.
    fn follow_hidden_steps(&mut self, closure: &mut Closure) -> Result<Option<Term>, Halt> {
        while let Some(&state) = closure.states.terms.get(closure.followed) {
            self.store.budget.check_states(closure.states.terms.len())?;
            if !self.is_done(Task::Normal, state) {
                return Ok(Some(state));
            }
            let form = self.normal_form(state)?.to;
            for head in trie::leaves(self.store, form) {
                match self.after_hidden_step(head) {
                    Some(next) if self.hidden.contains_key(&next) => _ = closure.exits.insert(next),
                    Some(next) => _ = closure.states.number(next),
                    None => {}
                }
            }
            closure.followed += 1;
        }
        Ok(None)
    }

    fn after_hidden_step(&self, head: Term) -> Option<Term> {
        self.store.after_tau(head).filter(|&next| next == self.store.args(head)[2])
    }

    /// Records for each state of a whole closure how it is to be hidden.
    fn conclude(&mut self, closure: &Closure) -> Result<(), Halt> {
        let trap = closure.states.terms.len() as Node;
        let mut constants = Numbering::default();
        constants.number(Term::DEAD);
        let mut rows = Vec::new();
        for &state in &closure.states.terms {
            rows.push(self.equation(closure, state, &mut constants)?);
        }
        if !unloop(&mut rows, trap, &mut self.store.budget)? {
            self.hidden.extend(closure.states.terms.iter().map(|&state| (state, None)));
            return Ok(());
        }
        solve(&mut rows, trap, &mut self.store.budget)?;

        let mut premises = Vec::new();
        for (&state, row) in closure.states.terms.iter().zip(rows) {
            self.store.budget.check()?;
            let arm = |(column, weight)| (weight, constants.terms[(column - trap) as usize]);
            let solution = self.store.choose(&row.into_iter().map(arm).collect::<Vec<_>>());
            let (mut chain, form) = (Chain::new(state), self.normal_form(state)?);
            chain.then(form.to, form.by);
            premises.push((self.log.state(chain), solution));
        }
        let by = self.log.solve(Fact::Fair { premises: premises.clone() });
        for (&state, (_, to)) in closure.states.terms.iter().zip(premises) {
            let moves = self.store.make(Op::Hide, &[state]) != to;
            self.hidden.insert(state, moves.then_some(Link { to, by }));
        }
        Ok(())
    }

    /// A state's row. Its columns are the states, and then the `constants`: `D` and hidden exits.
    fn equation(
        &mut self,
        closure: &Closure,
        state: Term,
        constants: &mut Numbering,
    ) -> Result<Row, Halt> {
        let (mut row, form) = (Row::new(), self.normal_form(state)?.to);
        // The kernel stops at an exit wherever it meets one, also inside a trie.
        let is_exit = |part| closure.exits.contains(&part);
        for (part, weight) in trie::shares(self.store, form, is_exit) {
            self.store.budget.check()?;
            let next = self.after_hidden_step(part).filter(|_| !is_exit(part));
            let column = next.and_then(|next| closure.states.get(next));
            let column = column.unwrap_or_else(|| {
                let constant = self.store.make(Op::Hide, &[next.unwrap_or(part)]);
                closure.states.terms.len() as Node + constants.number(constant)
            });
            row.push((column, weight));
        }
        gather(&mut row);
        Ok(row)
    }
}
