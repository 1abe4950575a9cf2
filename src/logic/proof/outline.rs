//! Chooses the lines in which a small proof is shown.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::derivation::{ChainStep, last_term};
use super::flatten::{MOST_STEPS, Steps, flatten};
use super::shorten::shorten;
use super::{Basis, By, CheckedProof, Fact, FactId};
use crate::base::limits::Limit;
use crate::language::syntax::Condition;
use crate::language::term::{Store, Term};
use crate::logic::meadow;
use crate::logic::theory::{LawId, Theory};

/// A proof with more steps or distinct subterms than this is not even tried.
const MOST_PARTS: usize = 4000;
const MOST_LINES: usize = 120;
/// In a chain of more steps than this, a run that only rearranges choices is one line.
/// So is a run that rearranges a family, unless that is all that the chain does.
const IN_FULL: usize = 10;

/// For each case, the premises of RSP and FAIR, and last the goal.
pub(super) struct ProofOutline {
    /// The conditions of the goal that its sides do not imply.
    pub given: Vec<Condition>,
    pub cases: Vec<ProofCase>,
    /// What these rest on, now that detours are gone.
    pub basis: Basis,
}

pub(super) struct ProofCase {
    /// Those beyond the goal's own. The only case of a proof has none.
    pub conditions: Vec<Condition>,
    pub blocks: Vec<ProofBlock>,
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
        if self.steps() > MOST_PARTS || store.subterms(&self.terms(), |_| true).len() > MOST_PARTS {
            return Ok(None);
        }
        let law = match self.derivation.facts.last() {
            Some(Fact::Cases(cases)) => Some(&cases.law),
            _ => None,
        };
        let goals = goals(&self.derivation.facts);
        let facts = without_discharges(&self.derivation.facts);
        let Some(flat) = flatten(store, &facts)? else { return Ok(None) };
        let mut outliner =
            Outliner { theory, facts: &facts, flat, labelled: 0, laws: BTreeSet::new() };
        let (mut cases, mut lines) = (Vec::new(), 0);
        for &(goal, given) in &goals {
            let Some(blocks) = outliner.blocks(store, goal, given)? else { return Ok(None) };
            lines += blocks.iter().map(|block| block.lines.len() + 1).sum::<usize>();
            if lines > MOST_LINES {
                return Ok(None);
            }
            let is_own = |it: &Condition| law.is_some_and(|law| !law.conditions.contains(it));
            let conditions = given.iter().copied().filter(|it| goals.len() > 1 && is_own(it));
            let assumed = law.map_or(&[][..], |law| &law.conditions);
            let conditions = independent(store, conditions.collect(), assumed);
            cases.push(ProofCase { conditions, blocks });
        }
        // The lines do not show all that conditions rest on.
        let basis =
            if law.is_some() { self.basis.clone() } else { Basis::of(theory, outliner.laws) };
        let given = law.map(|law| law.stated_conditions(store)).unwrap_or_default();
        Ok(Some(ProofOutline { given, cases, basis }))
    }
}

/// The conditions of a case, less those that follow from the others and what is assumed.
fn independent(
    store: &mut Store,
    mut own: Vec<Condition>,
    assumed: &[Condition],
) -> Vec<Condition> {
    for at in (0..own.len()).rev() {
        let others = [&own[..at], &own[at + 1..], assumed].concat();
        if own.len() > 1 && meadow::follows(store, &others, own[at]) == Ok(true) {
            own.remove(at);
        }
    }
    own
}

/// The chain that proves the goal in each case, with all the conditions of that case.
fn goals(facts: &[Fact]) -> Vec<(FactId, &[Condition])> {
    let (mut goals, mut seen) = (Vec::new(), BTreeSet::new());
    let mut pending = Vec::from_iter(facts.len().checked_sub(1).map(|goal| (goal, &[][..])));
    while let Some((id, given)) = pending.pop() {
        match &facts[id] {
            _ if !seen.insert(id) => {}
            Fact::Cases(cases) => pending
                .extend(cases.premises.iter().rev().map(|&id| (id, &cases.law.conditions[..]))),
            _ => goals.push((id, given)),
        }
    }
    goals
}

/// The facts, which cite a chain in place of a use of CASES that only discharges what it owes.
fn without_discharges(facts: &[Fact]) -> Vec<Fact> {
    let (mut plain, mut places) = (facts.to_vec(), Vec::new());
    for (id, fact) in plain.iter_mut().enumerate() {
        fact.citations(|cited| *cited = places[*cited]);
        places.push(match fact {
            Fact::Cases(cases) if cases.premises.len() == 1 => cases.premises[0],
            _ => id,
        });
    }
    plain
}

/// What the cases of an outline share.
struct Outliner<'a> {
    theory: &'a Theory,
    facts: &'a [Fact],
    flat: Vec<Steps>,
    /// How many premises have a number so far.
    labelled: usize,
    laws: BTreeSet<LawId>,
}

impl Outliner<'_> {
    /// The premises that a goal needs and then its own chain, unless they are too much.
    fn blocks(
        &mut self,
        store: &mut Store,
        goal: FactId,
        given: &[Condition],
    ) -> Result<Option<Vec<ProofBlock>>, Limit> {
        let Self { theory, facts, flat, labelled, laws } = self;
        let shown = shown(facts, flat, goal);
        let terms: Vec<Term> =
            shown.iter().flat_map(|&id| &flat[id]).map(|&(term, _)| term).collect();
        if terms.len() > MOST_STEPS || store.subterms(&terms, |_| true).len() > MOST_PARTS {
            return Ok(None);
        }
        let mut blocks = Vec::new();
        // Premises that state the same share a number, and one that states `t = t` needs none.
        let (mut numbers, mut labels) = (FxHashMap::default(), vec![None; facts.len()]);
        let mut reasons = vec![String::new(); facts.len()];
        for id in shown {
            let Fact::Chain { first, .. } = facts[id] else {
                let rule = match facts[id] {
                    Fact::Rsp { .. } => "RSP",
                    Fact::Fair { .. } => "FAIR",
                    _ => "CASES",
                };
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
            if id == goal || first != last && !numbers.contains_key(&ends) {
                *labelled += usize::from(id != goal);
                let label = if id == goal { None } else { Some(*labelled) };
                numbers.insert(ends, label);
                let steps = shorten(theory, store, given, first, &flat[id])?;
                laws.extend(steps.iter().filter_map(|&(_, by)| law(by)));
                blocks.push(ProofBlock { label, first, lines: lines(theory, &steps, &reasons) });
            }
            labels[id] = numbers.get(&ends).copied().flatten();
            reasons[id] = labels[id].map(|number| format!("({number})")).unwrap_or_default();
        }
        Ok(Some(blocks))
    }
}

/// The premises of a use of RSP or FAIR. A chain has none.
fn premises(fact: &Fact) -> Vec<FactId> {
    match fact {
        Fact::Chain { .. } | Fact::Hypothesis(_) => Vec::new(),
        Fact::Turns(turns) => turns.premises.clone(),
        Fact::Split(split) => split.cases.iter().map(|&(_, id)| id).collect(),
        &Fact::Induction { premise, .. } => vec![premise],
        Fact::Cases(cases) => cases.premises.clone(),
        Fact::Rsp { premises, .. } => premises.iter().map(|&(_, id)| id).collect(),
        Fact::Fair { premises } => premises.iter().map(|&(id, _)| id).collect(),
    }
}

/// The goal, the uses of RSP and FAIR that it needs once it is flattened, and their premises.
fn shown(facts: &[Fact], flat: &[Steps], goal: FactId) -> BTreeSet<FactId> {
    let (mut shown, mut pending) = (BTreeSet::new(), vec![goal]);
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
        let is_arithmetic =
            matches!([a.1, b.1], [By::Meadow, By::Meadow] | [By::Choice, By::Choice]);
        is_arithmetic
            || steps.len() > IN_FULL && choices
            || about_threads && is_by(a, &["SF"]) && is_by(b, &["SF"])
    };
    let line = |run: &[ChainStep]| {
        let mut names: Vec<&str> = Vec::new();
        for &(_, by) in run {
            let name: &str = match by {
                By::Law(law) => &theory.laws[law].name,
                By::Fact(id) | By::Given(id) => &reasons[id],
                By::Meadow => "MEADOW",
                By::Choice => "CHOICE",
                By::Basic => "BASIC",
            };
            if !names.contains(&name) {
                names.push(name);
            }
        }
        let times = if names.len() == 1 && run.len() > 1 && law(run[0].1).is_some() {
            ", repeatedly"
        } else {
            ""
        };
        let (last, _) = run[run.len() - 1];
        (last, format!("{}{times}", names.join(", ")))
    };
    steps.chunk_by(one_line).map(line).collect()
}
