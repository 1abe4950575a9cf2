//! Runs the other checks on mutants of the tables, to see which changes they would miss.

use super::bench::{Bench, Scratch};
use super::cases::{Cases, Effort};
use super::evaluation::{Exercises, Group};
use super::regression::Replay;
use super::{AxiomRow, Check, Fate, Mutant, mutate, soundness};
use crate::error::Status;
use crate::prover::{self, Outcome};
use crate::theory::{Form, Law, LawId, Theory};

/// The checks, with what passes them under the unchanged tables.
pub(super) struct Baseline<'a> {
    pub bench: &'a Bench,
    pub exercises: &'a Exercises,
    pub groups: Vec<&'a Group>,
    pub replays: &'a [Replay<'a>],
}

impl Baseline<'_> {
    /// The fates of the removal and the mutants of each axiom that passed.
    pub fn mutants(&self, rows: &[AxiomRow]) -> Vec<Mutant> {
        let theory = &self.bench.theory;
        let (mut stores, mut changes) = (Vec::new(), Vec::new());
        for (id, (law, row)) in theory.laws.iter().zip(rows).enumerate() {
            if row.status == Status::Holds {
                let mut store = theory.store.clone();
                let forms = law.compiled().map(|compiled| mutate::mutants(&mut store, compiled));
                let forms = [None].into_iter().chain(forms.into_iter().flatten().map(Some));
                changes.extend(forms.map(|form| (id, form, stores.len())));
                stores.push(store);
            }
        }
        self.bench.progress.expect(changes.len());
        self.bench.each(&changes, |(id, form, store)| {
            let (mut laws, axiom) = (theory.laws.clone(), theory.laws[*id].name.clone());
            let changed = form.clone().map(|form| Law { name: axiom.clone(), form });
            laws.splice(id..=id, changed.clone());
            let mutant = theory.with_laws(stores[*store].clone(), laws);
            let law = changed.as_ref().and_then(Law::compiled);
            let law = law.map(|law| mutate::wording(&mutant.store, &law.equation));
            Mutant { axiom, law, fate: self.fate(*id, &mutant, changed.as_ref()) }
        })
    }

    fn fate(&self, id: LawId, mutant: &Theory, changed: Option<&Law>) -> Fate {
        let (bench, original) = (self.bench, &self.bench.theory.laws[id]);
        if bench.is_interrupted() {
            return Fate::Unknown;
        } else if let Some(by) = self.catch(original, mutant, changed) {
            return Fate::Caught { by };
        }
        let tables = mutant.with_laws(mutant.store.clone(), bench.theory.laws.clone());
        let derived = derives(bench, mutant, original).and_then(|count| {
            Some(count + changed.map_or(Some(0), |changed| derives(bench, &tables, changed))?)
        });
        match derived {
            _ if bench.is_interrupted() => Fate::Unknown,
            Some(instances) => Fate::Equivalent { instances },
            None => Fate::Survived,
        }
    }

    /// A check that fails on the mutant. The cheapest are tried first.
    fn catch(&self, original: &Law, mutant: &Theory, changed: Option<&Law>) -> Option<Check> {
        let bench = self.bench;
        let failure = |effort| {
            let row = soundness::test(bench, mutant, changed?, effort);
            let check = if row.instances == 0 { Check::Coverage } else { Check::Soundness };
            (row.status == Status::Fails).then_some(check)
        };
        let breaks = |test: &dyn Fn(&Replay<'_>) -> bool| {
            self.replays.iter().any(test).then_some(Check::Regression)
        };
        let top = original.compiled().map(|law| mutant.store.op(law.equation.left));
        let falters = |own: bool| {
            let groups = self.groups.iter().filter(|group| (Some(group.top) == top) == own);
            let mut problems =
                groups.filter_map(|group| self.exercises.run(bench, mutant, group).1);
            problems.any(|problem| problem.status == Status::Fails).then_some(Check::Evaluation)
        };
        // That a few draws gave no instance says nothing.
        (failure(Effort::Quick).filter(|&check| check == Check::Soundness))
            .or_else(|| breaks(&|replay| replay.loses_lemma(bench, mutant, &original.name)))
            .or_else(|| falters(true))
            .or_else(|| failure(Effort::Full))
            .or_else(|| falters(false))
            .or_else(|| breaks(&|replay| replay.breaks_under(bench, mutant)))
    }
}

/// How many instances of `law` were tried, if the prover derives them all from `theory`. It knows
/// nothing of schemes, and evaluates numbers whatever the tables say.
fn derives(bench: &Bench, theory: &Theory, law: &Law) -> Option<usize> {
    if law.is_numeric(&theory.store) || matches!(law.form, Form::Scheme(_)) {
        return None;
    }
    let mut cases = Cases::new(bench, &theory.store, law);
    let (mut scratch, mut count) = (Scratch::new(&cases.store), 0);
    let missed = cases.visit((Effort::Full, false), |store, case| {
        let (store, sides) = scratch.with(store, case.instance.sides);
        count += 1;
        (!matches!(prover::compare(theory, store, sides), Ok(Outcome::Joined))).then_some(())
    });
    (missed == Ok(None)).then_some(count)
}
