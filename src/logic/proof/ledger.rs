//! A derivation with variables, checked fact by fact while it is being found.

use rustc_hash::FxHashMap;

use super::certify::{Proved, Uncertified, replay};
use super::derivation::{By, Cases, Derivation, Fact, FactId};
use super::tidy;
use crate::language::syntax::{Condition, Equation, implied_by_tops, implied_conditions};
use crate::language::term::{Has, Op, Store, Term, TermView};
use crate::logic::kernel::{Kernel, Refusal, Rule, Theorem};
use crate::logic::meadow::{self, Search};
use crate::logic::theory::Theory;

/// Facts that the kernel has accepted. Not all of them need lead to the goal.
pub(crate) struct Ledger<'a> {
    kernel: Kernel<'a>,
    /// What [`By::Given`] refers to.
    given: &'a [Rule<'a>],
    derivation: Derivation,
    proved: Vec<Option<Proved>>,
}

/// A derivation of a law, from one of its equation whose steps owe conditions.
pub(crate) fn justify(
    theory: &Theory,
    store: &mut Store,
    derivation: Derivation,
    law: &Equation,
) -> Result<Derivation, Uncertified> {
    let mut ledger = Ledger::new(theory, &[]);
    let goal = ledger.justify(store, derivation, law, &[])?;
    Ok(ledger.finish(goal))
}

impl<'a> Ledger<'a> {
    pub fn new(theory: &'a Theory, given: &'a [Rule<'a>]) -> Self {
        Self {
            kernel: Kernel::new(theory),
            given,
            derivation: Derivation::default(),
            proved: Vec::new(),
        }
    }

    pub fn add(&mut self, store: &mut Store, fact: Fact) -> Result<FactId, Refusal> {
        let outcome = replay(
            &mut self.kernel,
            store,
            &fact,
            &self.derivation.facts,
            &self.proved,
            self.given,
        )?;
        self.proved.push(Some(outcome));
        Ok(self.derivation.add(fact))
    }

    /// Adds the facts of a derivation that is given no theorems, and gives the place of its goal.
    pub fn adopt(&mut self, store: &mut Store, other: Derivation) -> Result<FactId, Refusal> {
        let (offset, mut goal) = (self.proved.len(), Err(Refusal::Unused));
        for mut fact in other.facts {
            fact.citations(|cited| *cited += offset);
            goal = Ok(self.add(store, fact)?);
        }
        goal
    }

    /// A copy of the derivation whose goal is this fact.
    pub fn up_to(&self, goal: FactId) -> Derivation {
        Derivation { facts: self.derivation.facts[..=goal].to_vec() }
    }

    pub fn theorem(&self, fact: FactId) -> Option<&Theorem> {
        self.proved.get(fact)?.as_ref()?.theorem()
    }

    /// Adds a derivation of a law's equation, in which `By::Given(i)` stands for `cited[i]`. Each
    /// chain that owes conditions is followed by a [`Fact::Cases`] that discharges them, as the
    /// goal always is.
    pub fn justify(
        &mut self,
        store: &mut Store,
        derivation: Derivation,
        law: &Equation,
        cited: &[By],
    ) -> Result<FactId, Uncertified> {
        let facts = tidy(store, derivation).facts;
        let mut specifications = FxHashMap::default();
        let (mut places, count) = (Vec::new(), facts.len());
        for mut fact in facts {
            fact.citations(|cited| *cited = places.get(*cited).copied().unwrap_or(usize::MAX));
            if let Fact::Chain { steps, .. } = &mut fact {
                for (_, by) in steps {
                    if let By::Given(index) = *by {
                        *by = *cited.get(index).ok_or(Refusal::Unused)?;
                    }
                }
            }
            let is_chain = matches!(fact, Fact::Chain { .. });
            let mut place = self.add(store, fact)?;
            let stated = match self.theorem(place) {
                _ if places.len() + 1 == count => Some(law.clone()),
                Some(chain) if is_chain => statement(
                    chain,
                    implied(store, chain.sides(), &mut specifications),
                    &law.conditions,
                ),
                _ => None,
            };
            if let Some(law) = stated {
                place = self.cover(store, law, vec![place])?;
            }
            places.push(place);
        }
        places.pop().ok_or(Uncertified::OtherEquation)
    }

    /// Proves a law by CASES, if a certificate is found.
    pub fn cover(
        &mut self,
        store: &mut Store,
        law: Equation,
        premises: Vec<FactId>,
    ) -> Result<FactId, Uncertified> {
        let theorems = premises.iter().filter_map(|&premise| self.theorem(premise));
        let cover: Vec<&[Condition]> = theorems.map(Theorem::conditions).collect();
        let found = meadow::certificate(store, &law.conditions, &cover, &law.sides());
        let Search::Found(certificate) = found.map_err(Uncertified::Limit)? else {
            return Err(Uncertified::Unproved);
        };
        Ok(self.add(store, Fact::Cases(Box::new(Cases { law, premises, certificate })))?)
    }

    /// The derivation whose goal is this fact.
    pub fn finish(mut self, goal: FactId) -> Derivation {
        self.derivation.facts.truncate(goal + 1);
        self.derivation
    }
}

/// A chain's lemma as a script states it, if that has conditions. It has those that its sides
/// imply, and the `given` ones if it needs more.
fn statement(chain: &Theorem, implied: Vec<Condition>, given: &[Condition]) -> Option<Equation> {
    let [left, right] = chain.sides();
    let mut conditions = Vec::new();
    if !chain.conditions().iter().all(|owed| implied.contains(owed)) {
        conditions.extend(given.iter().filter(|condition| !implied.contains(condition)));
    }
    conditions.extend(implied);
    let is_plain = conditions.is_empty() && chain.conditions().is_empty();
    if is_plain { None } else { Some(Equation { left, right, conditions }) }
}

/// The conditions that two terms imply. Each state of a thread holds its whole specification, so
/// those of a specification are `known` after the first time.
fn implied(
    store: &Store,
    sides: [Term; 2],
    known: &mut FxHashMap<Term, Vec<Condition>>,
) -> Vec<Condition> {
    let is_outside = |part| store.has(part, Has::VARIABLE) && store.op(part) != Op::Specification;
    let parts = store.subterms(&sides, is_outside);
    let mut found = implied_by_tops(store, &parts);
    for part in parts {
        if let TermView::Rec { specification, .. } = store.view(part) {
            let inner = known
                .entry(specification)
                .or_insert_with(|| implied_conditions(store, &[specification]));
            let new: Vec<_> = inner.iter().filter(|it| !found.contains(it)).copied().collect();
            found.extend(new);
        }
    }
    found
}
