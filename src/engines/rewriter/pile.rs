//! Piles of `sd`, which grow without end where an interleaving loses a thread to `D` in a loop.
//!
//! At the top of a state, RSP itself lets `sd(sd(x))` stand for `sd(x)`. Below another operator,
//! that equation is first proved as a lemma, for each state of `sd(x)`, by two uses of RSP.

use std::mem::{replace, swap};

use super::rules::Rules;
use super::worklist::{Reach, Rewriter};
use crate::engines::halt::Halt;
use crate::engines::log::{ChainLink, Log, OpenChain};
use crate::language::term::{Has, Op, Store, Term, TermView};

/// The least height of a pile for which a lemma is sought.
const TALL: usize = 3;
/// The height at which a pile is taken to grow for ever, if no projection bounds it.
const ENDLESS: usize = 64;
/// The least memory that the search for a lemma may use.
const FIRST_ALLOWANCE: u64 = 4 << 20;
/// Lemmas for nested interleavings need each other, and each search waits on the call stack.
const MAX_NESTING: usize = 16;

/// The `sd`s at the top of a term.
struct Pile {
    height: usize,
    /// The term with only the innermost of them.
    base: Term,
}

impl Pile {
    /// A thread's pile, if it has one that could grow, and that the tables let RSP take down.
    fn of(rules: &Rules<'_>, store: &Store, thread: Term) -> Option<Self> {
        if !rules.lowers_piles || !store.has(thread, Has::RECURSION) {
            return None;
        }
        let (mut pile, mut rest) = (Self { height: 0, base: thread }, thread);
        while let TermView::Sd { thread: below } = store.view(rest) {
            (pile, rest) = (Self { height: pile.height + 1, base: rest }, below);
        }
        if pile.height > 1 { Some(pile) } else { None }
    }
}

/// The state that stands for a thread after an action.
pub(super) fn state_of(rules: &Rules<'_>, store: &Store, thread: Term) -> Term {
    Pile::of(rules, store, thread).map_or(thread, |pile| pile.base)
}

impl Rewriter<'_> {
    /// Makes a growing pile count as a loop in the rewriting of these terms, since no term repeats
    /// to show that it is one.
    pub fn watch_piles(&mut self, roots: [Term; 2]) {
        let store = &*self.store;
        let has = |fact| roots.iter().any(|&root| store.has(root, fact));
        if !has(Has::RECURSION) || has(Has::VARIABLE) {
            return;
        }
        let mut ceiling = ENDLESS;
        for part in store.subterms(&roots, |part| store.has(part, Has::PROJECTION)) {
            if let TermView::Proj { depth, .. } = store.view(part) {
                ceiling = ceiling.saturating_add(store.count(depth).unwrap_or(usize::MAX));
            }
        }
        self.piles.ceiling = Some(ceiling);
    }

    /// What an operand of `op` equals with one `sd` in place of its pile, if a lemma says so.
    pub fn lowered(&mut self, op: Op, operand: Term) -> Result<Option<ChainLink>, Halt> {
        // A lemma rests on the first steps of piles, so `sd` itself cannot wait for one.
        let wants_lemma = self.reach == Reach::Shallow && op != Op::Sd;
        if !wants_lemma && self.piles.ceiling.is_none() {
            return Ok(None);
        }
        let Some(Pile { height, base }) = Pile::of(self.rules, self.store, operand) else {
            return Ok(None);
        };
        if let Some(ceiling) = self.piles.ceiling {
            return if height > ceiling { Err(Halt::Loop(base)) } else { Ok(None) };
        }
        if height >= TALL && !self.piles.lemmas.contains_key(&base) {
            self.seek_lemmas(base);
        }
        let Some(&lemma) = self.piles.lemmas.get(&base) else { return Ok(None) };
        let mut chain = OpenChain::new(operand);
        while chain.last != base
            && let TermView::Sd { thread } = self.store.view(chain.last)
        {
            self.store.budget.check()?;
            chain.then(thread, lemma);
        }
        Ok(Some(self.log.close(chain)))
    }

    /// Tries to prove the lemmas for `base` and its states.
    ///
    /// They may be infinitely many, or stuck, although the operator above visits only a few and
    /// bounds the pile. So the search has a rewriter of its own, and no more memory than has been
    /// used so far. After a failure, the other work gets as much again.
    fn seek_lemmas(&mut self, base: Term) {
        let budget = &self.store.budget;
        if budget.used() < self.piles.next_search || self.piles.nesting == MAX_NESTING {
            return;
        }
        let capped = budget.capped(budget.used().max(FIRST_ALLOWANCE).min(budget.left() / 2));
        let whole = replace(&mut self.store.budget, capped);

        let log = replace(&mut self.log, Log::silent());
        let mut inner = Rewriter::new(self.rules, self.store, Reach::Shallow, log);
        inner.piles.nesting = self.piles.nesting + 1;
        swap(&mut inner.piles.lemmas, &mut self.piles.lemmas);
        let outcome = inner.prove_lemmas(base);
        (self.log, self.piles.lemmas) = (inner.log, inner.piles.lemmas);

        let spent = replace(&mut self.store.budget, whole).used();
        self.store.budget.charge(usize::try_from(spent).unwrap_or(usize::MAX));
        if outcome.is_err() {
            self.piles.next_search = self.store.budget.used().saturating_mul(2);
        }
    }

    /// Each state s of `base` equals a constant c, and `sd(c)` solves the same specification. So
    /// `sd(s) = sd(c) = c = s`.
    fn prove_lemmas(&mut self, base: Term) -> Result<(), Halt> {
        let unfolding = self.unfolding(&[base])?;
        let states = self.states(&unfolding, base);
        let specified = self.specify_all(&states)?;
        let constants = specified.constants(self.store);
        let covered: Vec<_> =
            constants.iter().map(|&constant| self.store.make(Op::Sd, &[constant])).collect();
        let stand_in = |state| Some(covered[states.get(state)? as usize]);
        let solution = self.solve_twice(&states, &specified, stand_in)?;
        for (index, &state) in states.terms.iter().enumerate() {
            let mut chain = OpenChain::new(self.store.make(Op::Sd, &[state]));
            chain.then(covered[index], solution.for_state);
            chain.then(constants[index], solution.for_stand_in);
            chain.then(state, solution.for_state);
            let lemma = self.log.close(chain).by;
            self.piles.lemmas.entry(state).or_insert(lemma);
        }
        Ok(())
    }
}
