//! One rewrite at the top of a term, after as much of its operands as the rules need.

use super::log::{Chain, Link};
use super::rewriter::{Attempt, Found, Reach, Rewriter, Wait};
use super::rules::{Rule, Shapes, shape};
use crate::term::{Has, Op, Sort, Store, Term, trie};
use crate::theory::LEFT;

impl Rewriter<'_> {
    /// Whether it is plain at a glance that no rule applies at a term's top.
    #[inline]
    pub fn is_inert(&self, term: Term) -> bool {
        match self.store.op(term) {
            Op::Choice => self.store.as_choice(term).is_none_or(|(x, p, y)| {
                self.rules.choice.is_none() || x != y && !p.is_zero() && !p.is_one()
            }),
            Op::Compose => true,
            op => {
                let unmatched =
                    |group: &super::rules::Group<'_>| group.shapes & shape(self.store, term) == 0;
                !op.is_operator() && self.rules.group(op).is_none_or(unmatched)
            }
        }
    }

    pub fn reduce(&mut self, term: Term) -> Attempt<Found> {
        let op = self.store.op(term);
        let step = match op {
            Op::Choice => self.drop_branch(term),
            Op::Rec => self.unfold(term),
            _ => self.rewrite(term)?,
        };
        if let Some(step) = step {
            return Ok(Found::Via(step));
        }
        if op.is_operator() || self.rules.group(op).is_some_and(|group| group.extended) {
            // A user's law may look deeper than one symbol, or ask for equal operands.
            let settled = self.with_results(term, |this, _, operand| {
                let ends = this.reach == Reach::Folded || !this.store.has(operand, Has::RECURSION);
                ends.then(|| this.normal(operand)).transpose()
            })?;
            if settled.to != term {
                return Ok(Found::Via(settled));
            }
        }
        if op.is_operator() {
            self.entries.entry(term).stuck = true;
            self.any_stuck = true;
        }
        Ok(Found::Term(Link::bare(term)))
    }

    /// Removes a choice that is none, so that a branch of probability 0 is never evaluated.
    fn drop_branch(&mut self, choice: Term) -> Option<Link> {
        let [swap, _, idempotence, certainty] = self.rules.choice?;
        let [x, p, y] = self.store.parts(choice);
        let mut chain = Chain::new(choice);
        if x == y {
            chain.then(x, self.log.law(idempotence));
        } else if p == Term::ONE {
            chain.then(x, self.log.law(certainty));
        } else if p == Term::ZERO {
            if self.log.is_recording() {
                chain.then(self.store.make(Op::Choice, &[y, Term::ONE, x]), self.log.law(swap));
            }
            chain.then(y, self.log.law(certainty));
        }
        (chain.last != choice).then(|| self.log.close(chain))
    }

    fn unfold(&mut self, constant: Term) -> Option<Link> {
        let rdp = self.rules.rdp.filter(|_| self.reach != Reach::Folded)?;
        Some(Link { to: self.store.unfold(constant)?, by: self.log.law(rdp) })
    }

    fn rewrite(&mut self, term: Term) -> Attempt<Option<Link>> {
        let op = self.store.op(term);
        let Some(group) = self.rules.group(op) else { return Ok(None) };
        if !op.is_operator() {
            return Ok(self.apply(&group.by_case, shape(self.store, term), term));
        }
        if let Some(step) = self.apply(&group.outright, Shapes::MAX, term) {
            return Ok(Some(step));
        }
        if op == Op::Hide
            && let Some(step) = self.abstract_fairly(term)?
        {
            return Ok(Some(step));
        }
        let mut subject = term;
        let prepared = self.with_results(term, |this, position, operand| {
            let inspected = this.rules.inspects(this.store, term, position);
            subject = if inspected { operand } else { subject };
            this.prepare(op, operand, inspected)
        })?;
        if prepared.to != term {
            return Ok(Some(prepared));
        }
        let step = match op {
            Op::Use => self.serve(term, &group.by_case)?,
            Op::Encap => self.encapsulate(term),
            _ => None,
        };
        Ok(step.or_else(|| self.apply(&group.by_case, shape(self.store, subject), term)))
    }

    /// The first of these rules that changes the term.
    #[inline]
    pub fn apply(&mut self, rules: &[Rule<'_>], shape: Shapes, term: Term) -> Option<Link> {
        rules.iter().filter(|rule| rule.suits(shape)).find_map(|rule| {
            let (store, bindings) = (&mut *self.store, &mut self.bindings);
            let to = rule.template.rewrite(store, (LEFT, term), bindings, &mut Store::build)?;
            (to != term).then(|| Link { to, by: self.log.law(rule.law) })
        })
    }

    /// As much of an operand as is wanted before the rules for `op` are tried.
    #[inline]
    fn prepare(&mut self, op: Op, operand: Term, inspected: bool) -> Attempt<Option<Link>> {
        if self.entries.get(operand).normal == Some(operand) {
            return Ok(None);
        }
        let store = &*self.store;
        let whole = if store.sort(operand) == Sort::Family {
            // An open family may already be in the form that prU4 to prU6 match.
            !store.has(operand, Has::VARIABLE)
        } else if self.reach == Reach::Shallow || store.has(operand, Has::RECURSION) {
            false
        } else if !store.has(operand, Has::OPERATOR) {
            // The states of several threads multiply, so each is first made as small as it gets.
            matches!(op, Op::Turn | Op::Apply(_))
        } else {
            // These two keep no state, so they only multiply states when they pile up.
            let is_stateless = |op| matches!(op, Op::Hide | Op::Sd);
            let pays = !is_stateless(op) || is_stateless(store.op(operand));
            self.eagerness_matters |= pays;
            pays && self.eager
        };
        if whole {
            self.normal(operand).map(Some)
        } else {
            inspected.then(|| self.head(operand)).transpose()
        }
    }

    /// What FAIR makes of `hide(x)`, where the `tau` steps of x loop.
    fn abstract_fairly(&self, term: Term) -> Attempt<Option<Link>> {
        let [thread] = self.store.parts(term);
        let acts = self.store.op(thread) == Op::Post && self.store.after_tau(thread).is_none();
        if self.reach != Reach::Shallow || acts || !self.store.has(thread, Has::RECURSION) {
            return Ok(None);
        }
        self.hidden.get(&thread).copied().ok_or(Wait::Closure(thread))
    }

    /// Whether a normal family is a closed trie of named services.
    fn is_map(&self, family: Term) -> bool {
        self.rules.family.is_some()
            && !self.store.has(family, Has::VARIABLE)
            && !self.store.has(family, Has::OPERATOR)
            && !self.ragged.contains(&family)
    }

    /// Whether foci can be taken out of a map at once, and not by SFE4 at each of its nodes.
    fn removes_directly(&self) -> bool {
        self.rules.encapsulation && !self.log.is_recording()
    }

    fn encapsulate(&mut self, term: Term) -> Option<Link> {
        let [foci, mut family] = self.store.parts(term);
        if !self.removes_directly() || !self.is_map(family) || self.store.has(foci, Has::VARIABLE) {
            return None;
        }
        for index in 0..self.store.args(foci).len() {
            let focus = self.store.args(foci)[index];
            if trie::service(self.store, family, focus).is_some() {
                family = trie::replace(self.store, family, focus, None);
            }
        }
        Some(Link::bare(family))
    }

    /// Matches prU4 to prU6 modulo the family laws: splits the family at the focus of the thread's
    /// action, into `f.t (+) encap[f](u)` or `encap[f](u)`, and tries the rules on that.
    fn serve(&mut self, term: Term, rules: &[Rule<'_>]) -> Attempt<Option<Link>> {
        let [thread, family] = self.store.parts(term);
        let [_, action] = self.store.parts(thread);
        let [focus] = self.store.parts(action);
        let has_focus = self.store.op(thread) == Op::Post
            && self.store.op(action) == Op::Action
            && self.store.op(focus) == Op::Name;
        if !has_focus || !self.is_map(family) {
            return Ok(None);
        }
        let foci = self.store.make(Op::Foci, &[focus]);
        let mut split = self.store.make(Op::Encap, &[foci, family]);
        if let Some(service) = trie::service(self.store, family, focus) {
            let named = self.store.make(Op::Named, &[focus, service]);
            split = self.store.make(Op::Compose, &[named, split]);
        }
        let joined = if self.removes_directly() { Link::bare(family) } else { self.normal(split)? };
        if joined.to != family {
            return Ok(None);
        }
        let mut chain = Chain::new(term);
        chain.then(self.store.make(Op::Use, &[thread, split]), joined.by);
        Ok(self.apply(rules, shape(self.store, thread), chain.last).map(|step| {
            chain.then(step.to, step.by);
            self.log.close(chain)
        }))
    }
}
