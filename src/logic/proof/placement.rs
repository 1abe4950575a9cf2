//! Where each fact of a derivation with inductions can be written.
//!
//! A premise that one case alone uses stands in that case. Any other fact is a lemma, as far out as
//! the hypotheses and ceilings that it needs allow.

use std::collections::BTreeSet;

use super::certify::uses;
use super::derivation::last_term;
use super::straighten::Straightened;
use super::{Cases, Fact, FactId};
use crate::language::syntax::{Condition, Equation};
use crate::language::term::{Op, Sort, Store, Term};
use crate::logic::kernel::Induction;

/// What a fact needs of the inductions around it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reliance {
    Hypothesis(FactId),
    Ceiling(Term),
}

pub(super) struct Placement {
    pub facts: Vec<Fact>,
    conditions: Vec<Vec<Condition>>,
    /// Whether a fact stands in the only fact that cites it.
    pub is_inner: Vec<bool>,
    pub needs: Vec<BTreeSet<Reliance>>,
}

impl Placement {
    pub fn new(store: &mut Store, Straightened { derivation, conditions }: Straightened) -> Self {
        let (uses, facts) = (uses(&derivation), derivation.facts);
        let is_inner = vec![false; facts.len()];
        let mut placement = Self { facts, conditions, is_inner, needs: Vec::new() };
        for id in 0..uses.len() {
            let needs = placement.needs_of(store, id);
            placement.needs.push(needs);
            if uses[id] > 0 {
                for premise in placement.fitting_premises(store, id) {
                    placement.is_inner[premise] = uses[premise] == 1;
                }
            }
        }
        placement
    }

    pub fn induction(&self, hypothesis: FactId) -> Option<&Induction> {
        if let Fact::Hypothesis(induction) = &self.facts[hypothesis] {
            Some(induction)
        } else {
            None
        }
    }

    /// The law that a fact states. A chain has the conditions that it owes.
    pub fn law(&self, id: FactId) -> Option<Equation> {
        match &self.facts[id] {
            Fact::Chain { first, steps } => Some(Equation {
                left: *first,
                right: last_term(*first, steps),
                conditions: self.conditions[id].clone(),
            }),
            Fact::Cases(cases) => Some(cases.law.clone()),
            Fact::Split(split) => Some(split.split.law.clone()),
            Fact::Turns(turns) => Some(turns.law.clone()),
            &Fact::Induction { hypothesis, .. } => Some(self.induction(hypothesis)?.law.clone()),
            Fact::Rsp { .. } | Fact::Fair { .. } | Fact::Hypothesis(_) => None,
        }
    }

    pub fn cited(&mut self, id: FactId) -> Vec<FactId> {
        let mut cited = Vec::new();
        self.facts[id].citations(|other| cited.push(*other));
        cited
    }

    fn needs_of(&mut self, store: &Store, id: FactId) -> BTreeSet<Reliance> {
        let mut own = store.variables(&self.law(id).map(|law| law.terms()).unwrap_or_default());
        own.retain(|&variable| store.op(variable) == Op::Var(Sort::Ceiling));
        let mut needs: BTreeSet<_> = own.into_iter().map(Reliance::Ceiling).collect();
        for other in self.cited(id) {
            needs.extend(&self.needs[other]);
        }
        match self.facts[id] {
            Fact::Hypothesis(_) => needs.extend(self.provided_by(id)),
            Fact::Induction { hypothesis, .. } => {
                let provided = self.provided_by(hypothesis);
                needs.retain(|need| !provided.contains(need));
            }
            _ => {}
        }
        needs
    }

    pub fn provided_by(&self, hypothesis: FactId) -> Vec<Reliance> {
        let ceiling = self.induction(hypothesis).map(|it| Reliance::Ceiling(it.ceiling));
        ceiling.into_iter().chain([Reliance::Hypothesis(hypothesis)]).collect()
    }

    /// The premises of a fact whose proofs would also be proofs of its cases.
    fn fitting_premises(&self, store: &mut Store, id: FactId) -> Vec<FactId> {
        let goals: Vec<(FactId, Option<Equation>)> = match self.facts[id].clone() {
            Fact::Cases(cases) => {
                let with_own = |premise| {
                    let own = self.further_conditions(&cases, premise);
                    Equation { conditions: [&cases.law.conditions[..], &own].concat(), ..cases.law }
                };
                cases.premises.iter().map(|&premise| (premise, Some(with_own(premise)))).collect()
            }
            Fact::Split(it) => {
                let mut goal = |form| it.split.goal(store, form).ok().flatten();
                it.cases.iter().map(|&(form, premise)| (premise, goal(form))).collect()
            }
            Fact::Induction { hypothesis, premise } => {
                let induction = self.induction(hypothesis).cloned();
                vec![(premise, induction.and_then(|it| it.goal(store).ok()))]
            }
            _ => Vec::new(),
        };
        let fits = |(premise, goal): &(FactId, Option<Equation>)| {
            let (Some(own), Some(goal)) = (self.law(*premise), goal) else { return false };
            // More conditions would weaken a hypothesis, and take names from patterns.
            matches!(self.facts[*premise], Fact::Chain { .. })
                || goal.conditions.iter().all(|it| own.conditions.contains(it))
        };
        goals.into_iter().filter(fits).map(|(premise, _)| premise).collect()
    }

    pub fn further_conditions(&self, cases: &Cases, premise: FactId) -> Vec<Condition> {
        let own = self.conditions[premise].iter().copied();
        own.filter(|condition| !cases.law.conditions.contains(condition)).collect()
    }
}
