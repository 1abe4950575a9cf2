//! Distributions with variables, and FAIR where hidden steps loop.

use std::collections::BTreeMap;

use super::evaluate::{Evaluator, Extent, Partial};
use crate::base::algebra::Fraction;
use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::engines::graph::Vertex;
use crate::engines::graph::parametric::{self, ParametricRow};
use crate::engines::log::{ChainLink, OpenChain};
use crate::language::term::{Has, Numbering, Op, Term, TermView};
use crate::logic::proof::Fact;

/// A proof needs the solution for each hidden state, and a verdict for only one. With more states
/// than this, a verdict does without the proof.
const MOST_PROVED: usize = 100;

impl Evaluator<'_> {
    /// The arms of a nested choice with their probabilities. With `are_positive`, no weight on
    /// the way is 0 or 1 from now on.
    pub fn distribution(
        &mut self,
        choice: Term,
        are_positive: bool,
    ) -> Result<Vec<(Term, Fraction)>, Limit> {
        let one = Fraction::constant(Number::ONE);
        let (mut open, mut arms) = (BTreeMap::from([(choice, one.clone())]), Vec::new());
        // A term sorts after its parts, so the last one has received all of its probability.
        while let Some((term, share)) = open.pop_last() {
            let TermView::Choice { left, weight, right } = self.store.view(term) else {
                arms.push((term, share));
                continue;
            };
            let value = self.assumptions.value(self.store, weight)?;
            if are_positive && value.as_constant().is_none() {
                self.assumptions.exclude_extremes(self.store, weight)?;
            }
            let budget = &mut self.store.budget;
            budget.check()?;
            for (arm, part) in [(right, one.minus(&value, budget)?), (left, value)] {
                let mut part = share.times(&part, budget)?;
                if let Some(earlier) = open.get(&arm) {
                    part = part.plus(earlier, budget)?;
                }
                open.insert(arm, part);
            }
        }
        arms.reverse();
        Ok(arms)
    }

    /// What FAIR makes of `hide(thread)`, if the `tau` steps of the thread loop.
    pub fn abstract_fairly(&mut self, thread: Term) -> Partial<Option<ChainLink>> {
        if !self.unfolds || !self.store.has(thread, Has::RECURSION) || !self.theory.grounds_fair() {
            return Ok(None);
        } else if let Some(&known) = self.hidden.get(&thread) {
            return Ok(known);
        }
        let mut closure = self.closures.remove(&thread).unwrap_or_default();
        closure.states.number(thread);
        while let Some(&state) = closure.states.terms.get(closure.followed) {
            self.store.budget.check_states(closure.followed)?;
            let form = match self.result(Extent::Arms, state) {
                Ok(form) => form.to,
                Err(pause) => {
                    self.closures.insert(thread, closure);
                    return Err(pause);
                }
            };
            let mut pending = vec![form];
            let mut seen = rustc_hash::FxHashSet::default();
            while let Some(part) = pending.pop() {
                if let TermView::Choice { left, right, .. } = self.store.view(part) {
                    pending.extend([right, left].into_iter().filter(|&arm| seen.insert(arm)));
                } else if let Some(next) = self.after_hidden_step(part) {
                    closure.states.number(next);
                }
            }
            closure.followed += 1;
        }
        self.conclude(&closure.states)?;
        Ok(self.hidden.get(&thread).copied().flatten())
    }

    fn after_hidden_step(&self, head: Term) -> Option<Term> {
        match self.store.view(head) {
            TermView::Post { on_true, action: Term::TAU, on_false } if on_true == on_false => {
                Some(on_true)
            }
            _ => None,
        }
    }

    /// Records how the states of a whole closure are to be hidden.
    fn conclude(&mut self, states: &Numbering) -> Partial<()> {
        let skips_proof = self.may_skip_proof && states.terms.len() > MOST_PROVED;
        // The threads of the columns after the states: first that of the weight that never leaves.
        let mut ends = Numbering::default();
        ends.number(Term::DEAD);
        let mut rows = self.equations(states, &mut ends, skips_proof)?;
        let loops = parametric::has_loop(&rows);
        self.used_fair |= loops;
        if skips_proof {
            self.skipped_proof = true;
            let row = parametric::solve_from(rows, 0, &mut self.store.budget)?;
            let to = self.solution(row, states, &ends)?;
            self.hidden.insert(states.terms[0], Some(ChainLink::bare(to)));
            return Ok(());
        } else if !loops {
            for &state in &states.terms {
                self.hidden.entry(state).or_default();
            }
            return Ok(());
        }
        rows = self.equations(states, &mut ends, true)?;
        let mut premises = Vec::new();
        for (&state, row) in
            states.terms.iter().zip(parametric::solve_all(rows, &mut self.store.budget)?)
        {
            let (mut chain, form) = (OpenChain::new(state), self.result(Extent::Arms, state)?);
            chain.then(form.to, form.by);
            premises.push((self.log.state(chain), self.solution(row, states, &ends)?));
        }
        let by = self.log.solve(Fact::Fair { premises: premises.clone() });
        for (&state, (_, to)) in states.terms.iter().zip(premises) {
            let moves = self.store.make(Op::Hide, &[state]) != to;
            self.hidden.entry(state).or_insert(if moves {
                Some(ChainLink { to, by })
            } else {
                None
            });
        }
        Ok(())
    }

    /// Where each state leads: by a hidden step to a state, or else to `hide` of an arm.
    fn equations(
        &mut self,
        states: &Numbering,
        ends: &mut Numbering,
        are_positive: bool,
    ) -> Partial<Vec<ParametricRow>> {
        let (mut rows, count) = (Vec::new(), states.terms.len() as Vertex);
        for &state in &states.terms {
            let (mut row, form) = (ParametricRow::new(), self.result(Extent::Arms, state)?.to);
            for (arm, weight) in self.distribution(form, are_positive)? {
                let column = match self.after_hidden_step(arm).and_then(|next| states.get(next)) {
                    Some(next) => next,
                    None => count + ends.number(self.store.make(Op::Hide, &[arm])),
                };
                row.push((column, weight));
            }
            rows.push(row);
        }
        Ok(rows)
    }

    /// A solved row as a right-nested choice.
    fn solution(
        &mut self,
        row: ParametricRow,
        states: &Numbering,
        ends: &Numbering,
    ) -> Result<Term, Limit> {
        let (mut rest, mut arms) = (Fraction::constant(Number::ONE), Vec::new());
        let end = |column: Vertex| ends.terms[column as usize - states.terms.len()];
        let Some(((last, _), others)) = row.split_last() else { return Ok(Term::DEAD) };
        for (column, weight) in others {
            let nested = weight.times(&rest.inverse(), &mut self.store.budget)?;
            rest = rest.minus(weight, &mut self.store.budget)?;
            arms.push((end(*column), self.assumptions.term(self.store, nested)));
        }
        let nest = |rest, (arm, weight)| self.store.make(Op::Choice, &[arm, weight, rest]);
        Ok(arms.into_iter().rev().fold(end(*last), nest))
    }
}
