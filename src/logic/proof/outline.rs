//! Chooses the lines in which a small proof is shown.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::derivation::{ChainStep, last_term};
use super::flatten::{MOST_STEPS, Steps, flatten};
use super::shorten::shorten;
use super::{Basis, By, CheckedProof, Fact, FactId};
use crate::base::limits::Limit;
use crate::language::term::{Store, Term};
use crate::logic::theory::{LawId, Theory};

/// A proof with more steps or distinct subterms than this is not even tried.
const MOST_PARTS: usize = 4000;
const MOST_LINES: usize = 120;
/// In a chain of more steps than this, a run that only rearranges choices is one line.
/// So is a run that rearranges a family, unless that is all that the chain does.
const IN_FULL: usize = 10;

/// The premises of RSP and FAIR, and last the goal.
pub(super) struct ProofOutline {
    pub blocks: Vec<ProofBlock>,
    /// What these rest on, now that detours are gone.
    pub basis: Basis,
}

/// A chain. That of a premise has a number, by which later ones cite it.
pub(super) struct ProofBlock {
    pub label: Option<usize>,
    pub first: Term,
    /// Each later term, with its reason.
    pub lines: Vec<(Term, String)>,
}

impl CheckedProof {
    /// What is to be shown, unless it is too much.
    pub(super) fn outline(
        &self,
        theory: &Theory,
        store: &mut Store,
    ) -> Result<Option<ProofOutline>, Limit> {
        let facts = &self.derivation.facts;
        if self.steps() > MOST_PARTS || store.subterms(&self.terms(), |_| true).len() > MOST_PARTS {
            return Ok(None);
        }
        let Some(flat) = flatten(store, facts)? else { return Ok(None) };
        let shown = shown(facts, &flat);
        let terms: Vec<Term> =
            shown.iter().flat_map(|&id| &flat[id]).map(|&(term, _)| term).collect();
        if terms.len() > MOST_STEPS || store.subterms(&terms, |_| true).len() > MOST_PARTS {
            return Ok(None);
        }
        let (mut blocks, mut laws) = (Vec::new(), BTreeSet::new());
        // Premises that state the same share a number, and one that states `t = t` needs none.
        let (mut numbers, mut labels) = (FxHashMap::default(), vec![None; facts.len()]);
        let mut reasons = vec![String::new(); facts.len()];
        for id in shown {
            let Fact::Chain { first, .. } = facts[id] else {
                let rule = if matches!(facts[id], Fact::Rsp { .. }) { "RSP" } else { "FAIR" };
                laws.extend(theory.counterpart(rule));
                let cited: BTreeSet<usize> =
                    premises(&facts[id]).iter().filter_map(|&id| labels[id]).collect();
                let cited: Vec<_> = cited.iter().map(|number| format!("({number})")).collect();
                reasons[id] = if cited.is_empty() {
                    rule.to_string()
                } else {
                    format!("{rule} from {}", cited.join(", "))
                };
                continue;
            };
            let last = last_term(first, &flat[id]);
            let ends = [first, last];
            let goal = id + 1 == facts.len();
            if goal || first != last && !numbers.contains_key(&ends) {
                let label = if goal { None } else { Some(blocks.len() + 1) };
                numbers.insert(ends, label);
                let steps = shorten(theory, store, first, &flat[id])?;
                laws.extend(steps.iter().filter_map(|&(_, by)| law(by)));
                blocks.push(ProofBlock { label, first, lines: lines(theory, &steps, &reasons) });
            }
            labels[id] = numbers.get(&ends).copied().flatten();
        }
        let lines: usize = blocks.iter().map(|block| block.lines.len() + 1).sum();
        if lines > MOST_LINES {
            return Ok(None);
        }
        Ok(Some(ProofOutline { blocks, basis: Basis::of(theory, laws) }))
    }
}

/// The premises of a use of RSP or FAIR. A chain has none.
fn premises(fact: &Fact) -> Vec<FactId> {
    match fact {
        Fact::Chain { .. } => Vec::new(),
        Fact::Cases(cases) => cases.premises.clone(),
        Fact::Rsp { premises, .. } => premises.iter().map(|&(_, id)| id).collect(),
        Fact::Fair { premises } => premises.iter().map(|&(id, _)| id).collect(),
    }
}

/// The goal, the uses of RSP and FAIR that it needs once it is flattened, and their premises.
fn shown(facts: &[Fact], flat: &[Steps]) -> BTreeSet<FactId> {
    let (mut shown, mut pending) = (BTreeSet::new(), Vec::from_iter(facts.len().checked_sub(1)));
    while let Some(id) = pending.pop() {
        if shown.insert(id) {
            let cited = |&(_, by): &ChainStep| if let By::Fact(id) = by { Some(id) } else { None };
            pending.extend(flat[id].iter().filter_map(cited).chain(premises(&facts[id])));
        }
    }
    shown
}

fn law(by: By) -> Option<LawId> {
    if let By::Law(law) = by { Some(law) } else { None }
}

/// Each line of a chain with its reason. `reasons` has those for the uses of RSP and FAIR.
fn lines(theory: &Theory, steps: &Steps, reasons: &[String]) -> Vec<(Term, String)> {
    // Whether a step is by a shipped law whose name starts in one of these ways.
    let is_by = |&(_, by): &ChainStep, stems: &[&str]| {
        let name = law(by).and_then(|law| theory.shipped_name(law));
        name.is_some_and(|name| stems.iter().any(|stem| name.starts_with(stem)))
    };
    let about_threads = !steps.iter().all(|step| is_by(step, &["SF"]));
    let one_line = |a: &ChainStep, b: &ChainStep| {
        // prSI1 and prU5 write a choice even where one arm is certain.
        let choices = is_by(a, &["prA"]) && is_by(b, &["prA"])
            || is_by(a, &["prSI1", "prU5"]) && is_by(b, &["prA1", "prA3", "prA4"]);
        steps.len() > IN_FULL && choices || about_threads && is_by(a, &["SF"]) && is_by(b, &["SF"])
    };
    let line = |run: &[ChainStep]| {
        let mut names: Vec<&str> = Vec::new();
        for &(_, by) in run {
            let name: &str = match by {
                By::Law(law) => &theory.laws[law].name,
                By::Fact(id) | By::Given(id) => &reasons[id],
                By::Meadow => "MEADOW",
                By::Choice => "CHOICE",
            };
            if !names.contains(&name) {
                names.push(name);
            }
        }
        let times = if names.len() == 1 && run.len() > 1 { ", repeatedly" } else { "" };
        let (last, _) = run[run.len() - 1];
        (last, format!("{}{times}", names.join(", ")))
    };
    steps.chunk_by(one_line).map(line).collect()
}
