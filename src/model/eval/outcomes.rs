//! A thread as a distribution over heads: `S`, `D`, postconditional compositions and forks.

use smallvec::{SmallVec, smallvec};

use super::{Evaluator, Top};
use crate::graph::{Shape, Spreader};
use crate::halt::Halt;
use crate::limits::Limit;
use crate::number::Number;
use crate::term::{Store, Term, TermMap};

/// Heads, by their places in [`Outcomes::heads`], with positive weights that sum to 1.
pub(in crate::model) type Distribution = SmallVec<[(u32, Number); 1]>;

/// What a term has been found to be, once all the choices below it have been evaluated.
#[derive(Clone, Copy, Default)]
enum Found {
    #[default]
    Nothing,
    Head(u32),
    Choice(Term),
}

pub(in crate::model) struct Outcomes {
    evaluator: Evaluator,
    found: TermMap<Found>,
    unvisited: Vec<Term>,
    /// The choices that have been found since `unvisited` was last empty.
    opened: Vec<Term>,
    spreader: Spreader,
    /// The heads in the order in which they were met, which does not depend on the store's.
    pub heads: Vec<Term>,
    /// The bytes that have been charged for distributions that are kept.
    pub held: u64,
}

impl Outcomes {
    /// It may visit this many states, hidden ones included, before it gives [`Limit::States`].
    pub fn new(states: usize) -> Self {
        Self {
            evaluator: Evaluator { allowance: states, ..Evaluator::default() },
            found: TermMap::default(),
            unvisited: Vec::new(),
            opened: Vec::new(),
            spreader: Spreader::default(),
            heads: Vec::new(),
            held: 0,
        }
    }

    /// Allows more states. A call that ran out of them can then be made again, and loses no work.
    pub fn allow(&mut self, states: usize) {
        self.evaluator.allowance += states;
    }

    /// How many hidden states a call that ran out has visited, and not yet solved.
    pub fn unsolved(&self) -> usize {
        self.evaluator.hidden.listed()
    }

    /// Gives up a call that ran out of states, so that other threads can be evaluated.
    pub fn abandon(&mut self, store: &mut Store) {
        self.evaluator.hidden.abandon(store);
        self.evaluator.stack.clear();
        self.unvisited.clear();
        self.opened.drain(..).for_each(|term| self.found.set(term, Found::Nothing));
    }

    /// Whether a loop of hidden steps has been met.
    pub fn fair(&self) -> bool {
        self.evaluator.hidden.looped
    }

    pub fn of(&mut self, store: &mut Store, thread: Term) -> Result<Distribution, Halt> {
        self.unvisited.push(thread);
        while let Some(&term) = self.unvisited.last() {
            store.budget.check()?;
            if !matches!(self.found.get(term), Found::Nothing) {
                self.unvisited.pop();
                continue;
            }
            let top = self.evaluator.evaluate(store, term)?;
            self.unvisited.pop();
            let found = if let Top::Choice(choice) = top {
                let [x, _, y] = store.parts(choice);
                self.unvisited.extend([y, x]);
                self.opened.push(term);
                Found::Choice(choice)
            } else {
                let head = top.term(store);
                if let Found::Nothing = self.found.get(head) {
                    self.found.set(head, Found::Head(self.heads.len() as u32));
                    self.heads.push(head);
                }
                self.found.get(head)
            };
            self.found.set(term, found);
        }
        self.opened.clear();
        self.evaluator.allowance = self.evaluator.allowance.checked_sub(1).ok_or(Limit::States)?;
        if let Found::Head(head) = self.found.get(thread) {
            return Ok(smallvec![(head, Number::ONE)]);
        }
        let before = store.budget.used();
        let spread = self.spreader.spread(store, thread, |_, term| match self.found.get(term) {
            Found::Head(head) => Shape::Leaf(head),
            Found::Choice(choice) => Shape::Split(choice),
            Found::Nothing => Shape::Split(term),
        })?;
        spread.iter().for_each(|(_, weight)| store.budget.hold(weight));
        self.held += store.budget.used().saturating_sub(before);
        Ok(spread.into())
    }
}
