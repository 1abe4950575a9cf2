//! The instances on which one axiom is tried, the smallest first.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::bench::AxiomBench;
use super::claim::Claimed;
use super::directed::{Director, subject_matter};
use super::{probe, scheme};
use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::language::term::{Op, Sort, Store, Term};
use crate::logic::theory::{Form, Law, Scheme, Theory};
use crate::metatheory::sample::{Grammar, Instance, Instances, Odometer, Pick, rng};

/// How many instances to try.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Thoroughness {
    /// A few of each kind, which is enough to refute most mutants.
    Quick,
    Full,
}

/// What the instances are instances of.
pub(super) enum Subject<'a> {
    Equation(Instances<'a>),
    Scheme(Scheme),
}

pub(super) struct Cases<'a> {
    bench: &'a AxiomBench,
    name: &'a str,
    pub subject: Subject<'a>,
    /// Holds the instances. No engine runs in it.
    pub store: Store,
    /// The bench's grammar, with the constants of the law.
    wide: Grammar,
    small: Grammar,
    /// The terms that say what the law is about.
    matter: Vec<Term>,
    probes: Vec<String>,
    seen: FxHashSet<Instance>,
    /// The size up to which all instances have been visited.
    pub exhaustive_size: usize,
}

/// A visit ends early with what the visitor found, or with the limit that was reached.
type Flow<T> = ControlFlow<Result<T, Limit>>;

impl<'a> Cases<'a> {
    /// The store of `theory` holds the law and the bench's grammar.
    pub fn new(bench: &'a AxiomBench, theory: &Theory, law: &'a Law) -> Self {
        let mut store = theory.store.clone();
        let (mut wide, mut small) = (bench.grammar.clone(), bench.grammar.small());
        let (mut matter, mut probes) = (Vec::new(), Vec::new());
        let subject = match &law.form {
            Form::Scheme(scheme) => Subject::Scheme(*scheme),
            Form::Equation(compiled) => {
                let equation = &compiled.equation;
                let conditions = equation.conditions.iter().flat_map(|condition| condition.args);
                small.learn(&mut store, &conditions.collect::<Vec<_>>());
                matter = subject_matter(theory, compiled);
                wide.learn(&mut store, &matter);
                let instances = Instances::new(&store, compiled);
                if instances.variables().any(|name| store.op(name) == Op::Var(Sort::Strategy)) {
                    probes.extend(probe::install(&mut store));
                }
                Subject::Equation(instances)
            }
        };
        let (name, seen) = (&law.name, FxHashSet::default());
        Self { bench, name, subject, store, wide, small, matter, probes, seen, exhaustive_size: 0 }
    }

    /// Shows each instance once to `visit`, until that finds something. With `recursive`, random
    /// threads may be recursive.
    pub fn visit<T>(
        &mut self,
        effort: Thoroughness,
        recursive: bool,
        mut visit: impl FnMut(&Store, Claimed) -> Option<T>,
    ) -> Result<Option<T>, Limit> {
        self.passes(effort, recursive, &mut visit).break_value().transpose()
    }

    /// The same for the instances that are made for the law: see [`Director`].
    pub fn visit_directed<T>(
        &mut self,
        recursive: bool,
        mut visit: impl FnMut(&Store, Claimed) -> Option<T>,
    ) -> Result<Option<T>, Limit> {
        let Subject::Equation(instances) = &self.subject else { return Ok(None) };
        let rng = rng(self.bench.seed, self.name);
        let mut director = Director { instances, store: &mut self.store, rng };
        let mut few = self.bench.grammar.small();
        few.learn(director.store, &self.matter);
        let mut found = director.watched(&self.wide);
        if recursive {
            found.extend(director.endless(&few, &self.matter));
        }
        found.extend(director.served(&few, &self.matter));
        for instance in found {
            if let ControlFlow::Break(end) = self.offer(Some(instance.into()), &mut visit) {
                return end.map(Some);
            }
        }
        Ok(None)
    }

    fn passes<T>(
        &mut self,
        effort: Thoroughness,
        recursive: bool,
        visit: &mut impl FnMut(&Store, Claimed) -> Option<T>,
    ) -> Flow<T> {
        let size = self.bench.size;
        // Each further size has several times as many instances.
        let (size, draws, generic, random) = match effort {
            Thoroughness::Quick => (1, 100, 100, 20),
            Thoroughness::Full => {
                (size, 300 << (2 * size.min(5)), 20_000, self.bench.random_count())
            }
        };
        self.exhaustive(size, draws, visit)?;
        let mut grammar = self.wide.clone();
        if recursive {
            grammar.operators.push(Op::Rec);
        }
        self.generic(&grammar, generic, visit)?;
        self.random(&grammar, random, visit)?;
        // These come last, because a counterexample with a built-in strategy is easier to read.
        for probe in self.probes.clone() {
            let grammar = Grammar { strategies: vec![probe], ..grammar.tiny() };
            self.generic(&grammar, generic, visit)?;
            self.random(&grammar, random / 4, visit)?;
        }
        ControlFlow::Continue(())
    }

    /// All instances of each size in turn, as long as a whole size takes no more than `draws`.
    fn exhaustive<T>(
        &mut self,
        size: usize,
        draws: usize,
        visit: &mut impl FnMut(&Store, Claimed) -> Option<T>,
    ) -> Flow<T> {
        let (terms, data) = (self.small.tiny(), self.small.clone());
        let terms = if matches!(self.subject, Subject::Scheme(_)) { &data } else { &terms };
        for extra in 0..size {
            let (mut cases, mut odometer) = (Vec::new(), Odometer::default());
            for drawn in 0.. {
                if drawn == draws {
                    return ControlFlow::Continue(());
                }
                self.check()?;
                cases.extend(self.draw(&mut odometer, terms, &data, extra));
                if !odometer.advance() {
                    break;
                }
            }
            for case in cases {
                self.offer(Some(case), visit)?;
            }
            self.exhaustive_size = extra + 1;
        }
        ControlFlow::Continue(())
    }

    /// Every action, weight, service and strategy, on threads that are all different.
    fn generic<T>(
        &mut self,
        data: &Grammar,
        draws: usize,
        visit: &mut impl FnMut(&Store, Claimed) -> Option<T>,
    ) -> Flow<T> {
        let mut odometer = Odometer::default();
        for _ in 0..draws {
            let Subject::Equation(instances) = &self.subject else { break };
            let instance = instances.generic(&mut self.store, &mut odometer, data);
            self.offer(instance.map(Claimed::from), visit)?;
            if !odometer.advance() {
                break;
            }
        }
        ControlFlow::Continue(())
    }

    fn random<T>(
        &mut self,
        grammar: &Grammar,
        count: usize,
        visit: &mut impl FnMut(&Store, Claimed) -> Option<T>,
    ) -> Flow<T> {
        let (mut rng, mut grammar) = (rng(self.bench.seed, self.name), grammar.clone());
        for _ in 0..count / 10 {
            let below = rng.i64(2..100);
            grammar.weights.push(self.store.number(Number::ratio(rng.i64(1..below), below)));
            grammar.numbers.push(self.store.number(Number::ratio(rng.i64(-300..300), below)));
        }
        // Side conditions turn many draws down.
        let wanted = self.seen.len() + count;
        for _ in 0..5 * count {
            let extra = 1 + rng.below(self.bench.random_size());
            let case = self.draw(&mut rng, &grammar, &grammar, extra);
            self.offer(case, visit)?;
            if self.seen.len() == wanted {
                break;
            }
        }
        ControlFlow::Continue(())
    }

    fn draw(
        &mut self,
        pick: &mut impl Pick,
        terms: &Grammar,
        data: &Grammar,
        extra: usize,
    ) -> Option<Claimed> {
        let store = &mut self.store;
        match self.subject {
            Subject::Equation(ref instances) => {
                instances.draw(store, pick, terms, data, extra).map(Claimed::from)
            }
            Subject::Scheme(scheme) => {
                scheme::draw(&self.bench.builtin, scheme, store, pick, terms, extra)
            }
        }
    }

    fn offer<T>(
        &mut self,
        case: Option<Claimed>,
        visit: &mut impl FnMut(&Store, Claimed) -> Option<T>,
    ) -> Flow<T> {
        self.check()?;
        if let Some(case) = case
            && self.seen.insert(case.instance.clone())
            && let Some(found) = visit(&self.store, case)
        {
            return ControlFlow::Break(Ok(found));
        }
        ControlFlow::Continue(())
    }

    fn check<T>(&mut self) -> Flow<T> {
        self.store.budget.check().map_or_else(|limit| Flow::Break(Err(limit)), Flow::Continue)
    }
}
