//! Replays a derivation through the kernel.

use super::{By, Derivation, Fact, FactId};
use crate::language::term::Store;
use crate::logic::kernel::{Axioms, Kernel, Refusal, Rule, Solution, Theorem};

/// What the kernel made of a fact or lemma.
pub(crate) enum Proved {
    Theorem(Theorem),
    Solution(Solution),
}

impl Proved {
    pub fn rule(&self) -> Rule<'_> {
        match self {
            Self::Theorem(theorem) => Rule::Theorem(theorem),
            Self::Solution(solution) => Rule::Solution(solution),
        }
    }

    pub fn axioms(&self) -> &Axioms {
        match self {
            Self::Theorem(theorem) => theorem.axioms(),
            Self::Solution(solution) => solution.axioms(),
        }
    }

    pub fn theorem(&self) -> Option<&Theorem> {
        match self {
            Self::Theorem(theorem) => Some(theorem),
            Self::Solution(_) => None,
        }
    }
}

/// The theorem of a derivation's goal. `given` are the rules that [`By::Given`] refers to.
/// Facts that the goal does not use are not looked at.
pub(crate) fn certify(
    kernel: &mut Kernel<'_>,
    store: &mut Store,
    derivation: &Derivation,
    given: &[Rule<'_>],
) -> Result<Theorem, Refusal> {
    let mut proved: Vec<Option<Proved>> = Vec::with_capacity(derivation.facts.len());
    store.budget.charge(derivation.facts.len() * size_of::<Option<Proved>>());
    for (fact, uses) in derivation.facts.iter().zip(uses(derivation)) {
        let outcome = (uses > 0).then(|| replay(kernel, store, fact, &proved, given));
        proved.push(outcome.transpose()?);
    }
    store.budget.refund((proved.len() * size_of::<Option<Proved>>()) as u64);
    match proved.pop() {
        Some(Some(Proved::Theorem(goal))) => Ok(goal),
        _ => Err(Refusal::Unused),
    }
}

fn replay(
    kernel: &mut Kernel<'_>,
    store: &mut Store,
    fact: &Fact,
    earlier: &[Option<Proved>],
    given: &[Rule<'_>],
) -> Result<Proved, Refusal> {
    let cited = |id: FactId| earlier.get(id).and_then(Option::as_ref).ok_or(Refusal::Unused);
    let theorem = |id| cited(id)?.theorem().ok_or(Refusal::Unused);
    match fact {
        Fact::Chain { first, steps } => {
            let mut chain = Theorem::reflexivity(*first);
            for &(next, by) in steps {
                let rule = match by {
                    By::Law(law) => Rule::Axiom(law),
                    By::Fact(id) => cited(id)?.rule(),
                    By::Given(index) => *given.get(index).ok_or(Refusal::Unused)?,
                };
                chain = kernel.step(store, &chain, next, rule)?;
            }
            Ok(Proved::Theorem(chain))
        }
        Fact::Rsp { specification, premises } => {
            let premises = premises.iter().map(|&(name, id)| Ok((name, theorem(id)?)));
            let premises = premises.collect::<Result<Vec<_>, Refusal>>()?;
            kernel.rsp(store, *specification, &premises).map(Proved::Solution)
        }
        Fact::Fair { premises } => {
            let premises = premises.iter().map(|&(id, solution)| Ok((theorem(id)?, solution)));
            let premises = premises.collect::<Result<Vec<_>, Refusal>>()?;
            kernel.fair(store, &premises).map(Proved::Solution)
        }
    }
}

/// How often each fact is cited by the goal and the facts that it uses. The goal counts as once.
pub(super) fn uses(derivation: &Derivation) -> Vec<u32> {
    let mut uses = vec![0u32; derivation.facts.len()];
    uses.last_mut().into_iter().for_each(|goal| *goal = 1);
    for (id, fact) in derivation.facts.iter().enumerate().rev() {
        if uses[id] == 0 {
            continue;
        }
        let mut cite = |cited: FactId| {
            uses[..id].get_mut(cited).into_iter().for_each(|count| *count = count.saturating_add(1))
        };
        match fact {
            Fact::Chain { steps, .. } => steps.iter().for_each(|step| {
                if let By::Fact(cited) = step.1 {
                    cite(cited);
                }
            }),
            Fact::Rsp { premises, .. } => premises.iter().for_each(|premise| cite(premise.1)),
            Fact::Fair { premises } => premises.iter().for_each(|premise| cite(premise.0)),
        }
    }
    uses
}
