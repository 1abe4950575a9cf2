//! Steps by a list of rules.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::auto::TRIAL_BYTES;
use super::{Checker, Objection};
use crate::base::error::Status;
use crate::engines::egraph::{Guesses, Reading, search};
use crate::language::syntax::script::Citation;
use crate::language::term::{Has, Op, Replacement, Term};
use crate::logic::kernel::{Rule, Theorem};
use crate::logic::proof::Proved;
use crate::logic::theory::{Bindings, ChoiceLaws, LawId};

/// The most terms that are reached from each end of an open step.
const MOST_REACHED: usize = 48;
/// The most parts of each at which the rules are tried.
const MOST_PARTS: usize = 64;
/// The most chains between the ends whose conditions are looked into.
const MOST_MEETINGS: usize = 200;

impl Checker<'_, '_> {
    pub(super) fn by_search(
        &mut self,
        cited: &[Citation],
        pair: [Term; 2],
    ) -> Result<Theorem, Objection> {
        let (mut rules, mut concluded, mut laws) = (Vec::new(), Vec::new(), BTreeSet::new());
        for citation in cited {
            let rule = self.cited(citation)?;
            if let (Rule::Axiom(law), None) = (rule, &citation.arguments) {
                laws.insert(law);
            } else if let (Rule::Choice, Some(choice)) = (rule, self.theory.choice_laws()) {
                let ChoiceLaws { swap, rotation, idempotence, certainty } = choice;
                laws.extend([swap, rotation, idempotence, certainty]);
            }
            if self.scheme(rule).is_some() {
                // A scheme finds its premises by RDP, in a list as it does alone.
                laws.extend(self.theory.rdp());
                concluded.extend(self.for_search(citation, pair)?);
            } else {
                rules.push(rule);
            }
        }
        let rules: Vec<_> = rules.into_iter().chain(concluded.iter().map(Proved::rule)).collect();
        let found = search(self.theory, self.store, pair, &rules);
        let mut unmet = None;
        if let Some(derivation) = found.map_err(|limit| self.limited(limit))? {
            match self.certified(&derivation, &rules) {
                Err(objection) if objection.status == Status::Fails => unmet = Some(objection),
                outcome => return outcome,
            }
        }
        if let Some(theorem) = self.by_meeting(pair, &rules)?.or_else(|| self.by_only(pair, laws)) {
            return Ok(theorem);
        }
        Err(unmet.unwrap_or_else(|| {
            let names: Vec<_> = cited.iter().map(|rule| self.store.text(rule.name)).collect();
            let message = format!("a short search with {} misses this step", names.join(", "));
            self.hinted(Objection::new(message), pair)
        }))
    }

    /// A theorem for a step, if `auto` soon finds one that rests on nothing but these axioms.
    fn by_only(&mut self, pair: [Term; 2], mut laws: BTreeSet<LawId>) -> Option<Theorem> {
        let found = self.derivation(pair, TRIAL_BYTES).ok().flatten();
        let theorem = found.and_then(|found| self.certified(&found, &[]).ok());
        if let Some(theorem) = theorem.filter(|it| it.axioms().laws().is_subset(&laws)) {
            return Some(theorem);
        } else if !self.has_open_data(pair) {
            return None;
        }
        // Arithmetic needs no citation, with variables as without.
        laws.extend(self.theory.meadow_laws().into_iter().flatten());
        let found = self.law_derivation(pair, TRIAL_BYTES).ok()?.ok()?;
        self.certified(&found, &[]).ok().filter(|it| it.axioms().laws().is_subset(&laws))
    }

    /// The e-graph compares weights by their spelling, and knows no conditions. This takes a few
    /// steps from each end, until one more joins two of the terms that they reach.
    fn by_meeting(
        &mut self,
        pair: [Term; 2],
        rules: &[Rule<'_>],
    ) -> Result<Option<Theorem>, Objection> {
        let is_by_terms = |rule: &Rule<'_>| !matches!(rule, Rule::Meadow | Rule::Choice);
        if !self.has_open_data(pair) && rules.iter().all(is_by_terms) {
            return Ok(None);
        }
        let [ahead, behind] = pair.map(|end| self.reached(end, rules));
        let mut meetings: Vec<_> =
            (0..ahead.len()).flat_map(|i| (0..behind.len()).map(move |j| (i, j))).collect();
        meetings.sort_by_key(|&(i, j)| i + j);
        let mut tried = 0;
        for (i, j) in meetings {
            self.store.budget.check().map_err(|limit| self.limited(limit))?;
            let (chain, back) = (&ahead[i], &behind[j]);
            for &rule in rules.iter().chain([&Rule::Meadow]) {
                let Ok(mut whole) = self.extend(chain, back.sides()[1], rule) else { continue };
                if j > 0 {
                    whole = self.extend(&whole, pair[1], Rule::Theorem(back))?;
                }
                tried += 1;
                match self.discharged(whole) {
                    Err(unmet) if unmet.status == Status::Fails && tried < MOST_MEETINGS => {}
                    Err(unmet) if unmet.status == Status::Fails => return Ok(None),
                    outcome => return outcome.map(Some),
                }
            }
        }
        Ok(None)
    }

    /// Chains from a term by the rules, the shortest first.
    fn reached(&mut self, start: Term, rules: &[Rule<'_>]) -> Vec<Theorem> {
        let (mut chains, mut seen) =
            (vec![Theorem::reflexivity(start)], FxHashSet::from_iter([start]));
        for index in 0..MOST_REACHED {
            let Some(chain) = chains.get(index).cloned() else { break };
            for &rule in rules {
                for next in self.neighbours(chain.sides()[1], rule) {
                    if chains.len() < MOST_REACHED && seen.insert(next) {
                        chains.extend(self.extend(&chain, next, rule).ok());
                    }
                }
            }
            if chains.len() == MOST_REACHED {
                break;
            }
        }
        chains
    }

    /// What one use of a rule may make of a term, if that invents nothing.
    fn neighbours(&mut self, whole: Term, rule: Rule<'_>) -> Vec<Term> {
        let store = &mut *self.store;
        let mut readings = Reading::all(self.theory, store, rule);
        readings.retain(|reading| !reading.inflates(store));
        let template = match rule {
            Rule::Axiom(law) => {
                self.theory.laws[law].compiled().map(|it| (&it.template, self.theory.origin(law)))
            }
            Rule::Theorem(theorem) => theorem.pattern(store),
            _ => None,
        };
        let parts = store.subterms(&[whole], |part| store.op(part) != Op::Specification);
        let mut found = Vec::new();
        for part in parts.into_iter().rev().take(MOST_PARTS) {
            let mut results = Vec::new();
            if let Some((template, origin)) = template
                && store.has(part, Has::VARIABLE)
            {
                results.extend(template.rewrite_open(store, part, origin).map(|(to, _)| to));
            }
            for reading in &readings {
                results.extend(reading.apply(
                    store,
                    part,
                    &Guesses::default(),
                    &mut Bindings::default(),
                ));
            }
            if let Rule::Solution(solution) = rule {
                results
                    .extend(solution.equations().filter(|it| it[0] == part).map(|it| it[1]).min());
            }
            results.retain(|&result| store.sort(result) == store.sort(part));
            for result in results {
                found.extend(store.substitute(whole, |store, term| match store.op(term) {
                    _ if term == part => Replacement::With(result),
                    Op::Rec => Replacement::With(term),
                    _ => Replacement::Descend,
                }));
            }
        }
        found
    }
}
