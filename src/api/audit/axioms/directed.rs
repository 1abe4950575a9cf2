//! Instances that are made for one law, from what it speaks of. Chance would seldom draw them.

use super::probe::Watchers;
use crate::language::term::{Has, Op, Sort, Store, Term};
use crate::logic::theory::{Compiled, Law, Theory};
use crate::metatheory::sample::{
    Grammar, Instance, Instances, ServiceSample, ThreadSource, all_or_some,
};

/// The most instances of one kind, or for one service.
const MOST: usize = 300;

/// The sides of a law, and the terms of its conditions.
fn own_terms(law: &Compiled) -> Vec<Term> {
    let equation = &law.equation;
    let conditions = equation.conditions.iter().flat_map(|condition| condition.args);
    conditions.chain([equation.left, equation.right]).collect()
}

pub(super) fn has_declared_operator(store: &Store, law: &Compiled) -> bool {
    store.has(law.equation.left, Has::DECLARED) || store.has(law.equation.right, Has::DECLARED)
}

/// The terms that say what a law is about. What a declared operator does is said by other laws,
/// so theirs are among them.
pub(super) fn subject_matter(theory: &Theory, law: &Compiled) -> Vec<Term> {
    let mut terms = own_terms(law);
    if has_declared_operator(&theory.store, law) {
        let laws = theory.laws.iter().filter_map(Law::compiled);
        let laws = laws.filter(|other| has_declared_operator(&theory.store, other));
        terms.extend(laws.flat_map(own_terms));
    }
    terms
}

/// Makes the instances of one law.
pub(super) struct Director<'a> {
    pub instances: &'a Instances<'a>,
    pub store: &'a mut Store,
    pub rng: fastrand::Rng,
}

impl Director<'_> {
    /// Instances whose threads are as `threads` says: all of them, if they are not too many.
    pub fn draw(
        &mut self,
        data: &Grammar,
        threads: ThreadSource<'_>,
        most: usize,
    ) -> Vec<Instance> {
        let Self { instances, store, rng } = self;
        all_or_some(rng, most, |pick| instances.directed(store, pick, data, threads))
    }

    /// For a law about every strategy: each instance under strategies that each watch for one of
    /// its actions.
    pub fn watched(&mut self, data: &Grammar) -> Vec<Instance> {
        let Self { instances, store, rng } = self;
        if !instances.variables().any(|variable| store.op(variable) == Op::Var(Sort::Strategy)) {
            return Vec::new();
        }
        let mut watchers = Watchers::default();
        let first = watchers.of(store, data.actions[0]);
        let data = Grammar { strategies: vec![first], ..data.clone() };
        let mut found = Vec::new();
        for instance in all_or_some(rng, MOST, |pick| instances.generic(store, pick, &data)) {
            for part in store.subterms(&instance.sides, |_| true) {
                if store.op(part) == Op::Action {
                    let watcher = watchers.of(store, part);
                    found.extend(instances.with_strategy(store, &instance, &watcher));
                }
            }
        }
        found
    }

    /// Instances whose threads are small and infinite.
    pub fn endless(&mut self, data: &Grammar, matter: &[Term]) -> Vec<Instance> {
        let threads = data.endless(self.store, matter);
        self.draw(data, ThreadSource::Among(&threads), MOST)
    }

    /// For a law in which threads meet services: each service in many states, with threads that
    /// read and change the state, and then with random threads of its methods.
    pub fn served(&mut self, data: &Grammar, matter: &[Term]) -> Vec<Instance> {
        let parts = self.store.subterms(matter, |_| true);
        let has = |sort| parts.iter().any(|&part| self.store.sort(part) == sort);
        if !has(Sort::Thread) || !has(Sort::Family) && !has(Sort::Service) {
            return Vec::new();
        }
        let mut found = Vec::new();
        for ServiceSample { grammar, tour } in ServiceSample::all(self.store, data, matter) {
            found.extend(self.draw(&grammar, ThreadSource::Performing(&tour), MOST));
            for extra in (2..12).cycle().take(MOST / 3) {
                found.extend(self.instances.draw(
                    self.store,
                    &mut self.rng,
                    &grammar,
                    &grammar,
                    extra,
                ));
            }
        }
        found
    }
}
