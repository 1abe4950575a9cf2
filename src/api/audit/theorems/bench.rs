//! Trials on closed terms: spread over the cores, bounded, and the same from run to run.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::report::{TheoremRow, TheoremVerdict};
use super::terms::{Grammars, TermShape, TrialTerms};
use crate::api::audit::Options;
use crate::base::limits::{Budget, Limit};
use crate::engines::halt::Halt;
use crate::engines::rewriter::{self, Irreducible};
use crate::language::syntax::print::{brief, to_text};
use crate::language::term::{Store, Term, TermView};
use crate::logic::proof::{Uncertified, certify_equation, describe};
use crate::logic::theory::Theory;
use crate::metatheory::analysis::ALLOWANCE;
use crate::metatheory::sample::shrink;

/// The bytes of budget that one term may take, and that the terms of a row may take on average.
const MOST_FOR_ONE: u64 = 32 << 20;
const MOST_ON_AVERAGE: u64 = 512 << 10;
/// What a row may take beyond its average, and what shrinking a counterexample may take.
const RESERVE: u64 = 256 << 20;
/// How many terms are tried between looks at what a row has taken.
const BATCH: usize = 128;

/// What ends the trials of a row.
pub(super) enum Obstacle {
    /// The claim is false, as these terms show.
    Against { reason: String, terms: Vec<String> },
    /// The claim could not be decided for some term.
    Undecided(String),
}

pub(super) struct TheoremBench<'a> {
    pub theory: &'a Theory,
    pub options: &'a Options,
    /// Holds the terms that are tried.
    pub store: Store,
    /// Each trial works in a copy of this, so that none depends on another.
    blank: Store,
    /// Whether the last part (a) was proved.
    pub eliminates: bool,
}

impl<'a> TheoremBench<'a> {
    pub fn new(theory: &'a Theory, store: Store, options: &'a Options) -> Self {
        Self { theory, options, blank: store.clone(), store, eliminates: false }
    }

    /// A store for work that is to depend on no other, with at most this much memory.
    pub fn fresh_store(&self, bytes: u64) -> Store {
        let mut store = self.blank.clone();
        store.budget = store.budget.capped(bytes);
        store
    }

    /// The terms to try for the row of this name.
    pub fn terms(&mut self, name: &str, grammars: &Grammars, shape: TermShape<'_>) -> TrialTerms {
        TrialTerms::new(&mut self.store, self.options, name, grammars, shape)
    }

    /// Runs a general argument within its allowance. If that is spent, the reason.
    pub fn argue<T>(
        &mut self,
        argument: impl FnOnce(&mut Store) -> Result<T, Limit>,
    ) -> Result<T, String> {
        self.store.budget = self.blank.budget.capped(ALLOWANCE);
        let result = argument(&mut self.store).map_err(|limit| {
            reached(limit, &self.store.budget, "the laws are too many or too large to analyse")
        });
        self.store.budget = self.blank.budget.share(1);
        result
    }

    /// One trial, with the bytes that it took.
    fn try_one<T>(
        &self,
        source: &Store,
        term: Term,
        trial: impl Fn(&mut Store, Term) -> Result<T, Obstacle>,
    ) -> (Result<T, Obstacle>, u64) {
        let mut store = self.fresh_store(MOST_FOR_ONE);
        let [term] = store.import(source, [term]);
        (trial(&mut store, term), store.budget.used())
    }

    /// Tries the terms in order up to the first finding, and records in `row` what was tried and
    /// found. A trial gives its number of instances, and a result that is passed on.
    pub fn run<T: Send>(
        &self,
        row: &mut TheoremRow,
        terms: &TrialTerms,
        trial: impl Fn(&mut Store, Term) -> Result<(usize, T), Obstacle> + Sync,
    ) -> Vec<T> {
        let (mut results, mut finding, mut spent) = (Vec::new(), None, 0);
        for batch in terms.all.chunks(BATCH) {
            let first_finding = AtomicUsize::new(usize::MAX);
            let outcomes = batch.par_iter().enumerate().map(|(at, &term)| {
                if at >= first_finding.load(Relaxed) {
                    return None;
                }
                let (outcome, used) = self.try_one(&self.store, term, &trial);
                if outcome.is_err() {
                    first_finding.fetch_min(at, Relaxed);
                }
                Some((outcome, used))
            });
            for (outcome, used) in outcomes.collect::<Vec<_>>().into_iter().flatten() {
                match outcome {
                    Ok((instances, result)) if finding.is_none() => {
                        row.instances += instances;
                        spent += used;
                        results.push(result);
                    }
                    outcome => finding = finding.or(outcome.err()),
                }
            }
            if finding.is_none() && spent > RESERVE + MOST_ON_AVERAGE * results.len() as u64 {
                let reason = "the laws make the terms so large that the trials were stopped";
                finding = Some(Obstacle::Undecided(reason.into()));
            }
            if finding.is_some() {
                break;
            }
        }
        row.size = terms.complete_size(results.len());
        row.seeded = terms.seeded_among(results.len());
        self.list_kinds(row, &terms.all[..results.len()]);
        row.verdict = TheoremVerdict::Checked;
        match finding {
            Some(Obstacle::Undecided(reason)) => row.doubts.push(reason),
            Some(against) => {
                row.fail(self.shrunk(terms.all[results.len()], &trial).unwrap_or(against))
            }
            None => row.doubts.extend(terms.cut_short.clone()),
        }
        // When the time is up, every step says so.
        row.doubts.dedup();
        if row.finding.is_none() && !row.doubts.is_empty() {
            row.verdict = TheoremVerdict::Unknown;
        }
        results
    }

    /// The finding against the simplest term that is like this one.
    fn shrunk<T>(
        &self,
        term: Term,
        trial: impl Fn(&mut Store, Term) -> Result<T, Obstacle>,
    ) -> Option<Obstacle> {
        let (mut store, mut found, mut spent) = (self.blank.clone(), None, 0);
        let terms = store.import(&self.store, [term]).to_vec();
        shrink(&mut store, terms, |store, terms| {
            if spent > RESERVE || store.op(terms[0]) != self.store.op(term) {
                return false;
            }
            let (outcome, used) = self.try_one(store, terms[0], &trial);
            spent += used;
            let Err(against @ Obstacle::Against { .. }) = outcome else { return false };
            found = Some(against);
            true
        });
        found
    }

    fn list_kinds(&self, row: &mut TheoremRow, tried: &[Term]) {
        let mut arities = BTreeSet::new();
        let mut services = BTreeSet::new();
        let mut strategies = BTreeSet::new();
        let store = &self.store;
        for term in store.subterms(tried, |_| true) {
            match store.view(term) {
                TermView::Named { service, .. } => {
                    services.insert(store.text(service));
                }
                TermView::Si { strategy, .. } | TermView::Turn { strategy, .. } => {
                    strategies.insert(store.text(strategy));
                    arities.insert(store.operands(term).len());
                }
                _ => {}
            }
        }
        row.arities = arities.into_iter().collect();
        row.services = services.into_iter().map(String::from).collect();
        row.strategies = strategies.into_iter().map(String::from).collect();
    }
}

impl TheoremRow {
    pub(super) fn new(name: &str, claim: String) -> Self {
        Self { name: name.into(), claim, ..Self::default() }
    }

    pub(super) fn fail(&mut self, finding: Obstacle) {
        if let Obstacle::Against { reason, terms } = finding {
            (self.finding, self.counterexample) = (Some(reason), terms);
            self.verdict = TheoremVerdict::Fails;
        }
    }

    /// For a part with a general argument, which stands unless it left a doubt or a trial failed.
    pub(super) fn concluded(mut self) -> Self {
        const MOST_DOUBTS: usize = 3;
        match self.verdict {
            TheoremVerdict::Checked => self.verdict = TheoremVerdict::Proved,
            // One counterexample is enough to act on, and most doubts share its cause.
            TheoremVerdict::Fails => self.doubts.clear(),
            _ if self.doubts.len() > MOST_DOUBTS + 2 => {
                let more = self.doubts.drain(MOST_DOUBTS..self.doubts.len() - 1).count();
                self.doubts.insert(MOST_DOUBTS, format!("{more} more steps"));
            }
            _ => {}
        }
        self
    }
}

/// Why work stopped. The allowances here are not the user's to raise, so `spent` explains those.
pub(super) fn reached(limit: Limit, budget: &Budget, spent: &str) -> String {
    let own =
        limit == Limit::Memory && budget.used() < budget.limits.memory_mb.saturating_mul(1 << 20);
    if own { spent.into() } else { budget.describe(limit) }
}

/// A term on one line, in full if it can be.
pub(super) fn text(store: &Store, term: Term) -> String {
    to_text(store, term).map_or_else(|_| brief(store, term), |text| text.replace('\n', " "))
}

/// Why nothing is known about `term`.
pub(super) fn undecided(store: &Store, term: Term, halt: Halt) -> Obstacle {
    Obstacle::Undecided(match halt {
        Halt::Limit(limit) => {
            let spent = format!("the laws make `{}` grow too large to finish", brief(store, term));
            reached(limit, &store.budget, &spent)
        }
        halt => halt.into_error(store).message().into(),
    })
}

/// Whether the rewriter joins the sides. If it does, the kernel has accepted its proof.
pub(super) fn derives(
    theory: &Theory,
    store: &mut Store,
    sides: [Term; 2],
) -> Result<bool, Obstacle> {
    let found = rewriter::prove(theory, store, sides);
    let Some(derivation) = found.map_err(|halt| undecided(store, sides[0], halt))? else {
        return Ok(false);
    };
    let cause = match certify_equation(theory, store, &derivation, sides) {
        Ok(_) => return Ok(true),
        Err(Uncertified::OtherEquation | Uncertified::Unproved) => {
            "it is of another equation".into()
        }
        Err(Uncertified::Limit(limit)) => return Err(undecided(store, sides[0], limit.into())),
        Err(Uncertified::Refused(refusal)) => describe(store, &refusal),
    };
    let [left, right] = sides.map(|side| brief(store, side));
    Err(Obstacle::Undecided(format!("the kernel refused a proof of `{left} = {right}`: {cause}")))
}

/// The basic term that the kernel accepts `term` to equal, or the part on which the laws halt.
pub(super) fn basic_form(
    theory: &Theory,
    store: &mut Store,
    term: Term,
) -> Result<Result<Term, Halt>, Obstacle> {
    match rewriter::normal_form(theory, store, term).and_then(Irreducible::basic) {
        Ok(form) if derives(theory, store, [term, form])? => Ok(Ok(form)),
        Ok(_) => Err(Obstacle::Undecided(format!(
            "no proof was found that `{}` equals its normal form",
            brief(store, term)
        ))),
        Err(halt @ Halt::Limit(_)) => Err(undecided(store, term, halt)),
        Err(halt) => Ok(Err(halt)),
    }
}
