//! Replays a derivation through the kernel.

use super::derivation::{By, Derivation, Fact, FactId};
use crate::base::limits::Limit;
use crate::language::syntax::Equation;
use crate::language::term::{Store, Term};
use crate::logic::kernel::{Axioms, Kernel, Refusal, Rule, Solution, Theorem};
use crate::logic::theory::Theory;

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

/// Why a derivation is no proof of the equation that it was found for.
#[derive(Debug)]
pub(crate) enum Uncertified {
    /// The kernel reached this limit before it could tell.
    Limit(Limit),
    /// The kernel refuses one of its facts.
    Refused(Refusal),
    /// The kernel accepts it, but its goal has other sides or more conditions.
    OtherEquation,
    /// No certificate was found for the conditions that a step owes.
    Unproved,
}

impl From<Refusal> for Uncertified {
    fn from(refusal: Refusal) -> Self {
        if let Refusal::Limit(limit) = refusal {
            Self::Limit(limit)
        } else {
            Self::Refused(refusal)
        }
    }
}

/// Has the kernel check that a derivation proves exactly `sides`, from the tables alone.
pub(crate) fn certify_equation(
    theory: &Theory,
    store: &mut Store,
    derivation: &Derivation,
    sides: [Term; 2],
) -> Result<Theorem, Uncertified> {
    certify_law(theory, store, derivation, &Equation::unconditional(sides))
}

/// The same for a law, under no conditions but its own.
pub(crate) fn certify_law(
    theory: &Theory,
    store: &mut Store,
    derivation: &Derivation,
    law: &Equation,
) -> Result<Theorem, Uncertified> {
    let theorem = certify(&mut Kernel::new(theory), store, derivation, &[])?;
    let is_covered = theorem.conditions().iter().all(|it| law.conditions.contains(it));
    if is_covered && !theorem.is_hypothetical() && theorem.sides() == law.sides() {
        Ok(theorem)
    } else {
        Err(Uncertified::OtherEquation)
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
        let outcome = if uses > 0 {
            Some(replay(kernel, store, fact, &derivation.facts, &proved, given)?)
        } else {
            None
        };
        proved.push(outcome);
    }
    store.budget.refund((proved.len() * size_of::<Option<Proved>>()) as u64);
    match proved.pop().flatten() {
        Some(Proved::Theorem(goal)) => Ok(goal),
        _ => Err(Refusal::Unused),
    }
}

pub(super) fn replay(
    kernel: &mut Kernel<'_>,
    store: &mut Store,
    fact: &Fact,
    facts: &[Fact],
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
                    By::Meadow => Rule::Meadow,
                    By::Choice => Rule::Choice,
                    By::Basic => Rule::Basic,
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
        Fact::Cases(cases) => {
            let premises = cases.premises.iter().map(|&id| theorem(id));
            let premises = premises.collect::<Result<Vec<_>, Refusal>>()?;
            kernel.cases(store, &cases.law, &premises, &cases.certificate).map(Proved::Theorem)
        }
        Fact::Split(split) => {
            let cases = split.cases.iter().map(|&(form, id)| Ok((form, theorem(id)?)));
            let cases = cases.collect::<Result<Vec<_>, Refusal>>()?;
            kernel.split(store, &split.split, &cases).map(Proved::Theorem)
        }
        Fact::Turns(turns) => {
            let premises = turns.premises.iter().map(|&id| theorem(id));
            let premises = premises.collect::<Result<Vec<_>, Refusal>>()?;
            kernel.turns(store, &turns.law, &premises).map(Proved::Theorem)
        }
        Fact::Hypothesis(induction) => kernel.hypothesis(store, induction).map(Proved::Theorem),
        &Fact::Induction { hypothesis, premise } => {
            let Some(Fact::Hypothesis(induction)) = facts.get(hypothesis) else {
                return Err(Refusal::Unused);
            };
            kernel.induction(store, induction, theorem(premise)?).map(Proved::Theorem)
        }
    }
}

/// How often each fact is cited by the goal and the facts that it uses. The goal counts as once.
pub(super) fn uses(derivation: &Derivation) -> Vec<u32> {
    let mut uses = vec![0u32; derivation.facts.len()];
    if let Some(goal) = uses.last_mut() {
        *goal = 1;
    }
    for (id, fact) in derivation.facts.iter().enumerate().rev() {
        if uses[id] == 0 {
            continue;
        }
        let mut cite = |cited: FactId| {
            if cited < id {
                uses[cited] = uses[cited].saturating_add(1);
            }
        };
        match fact {
            Fact::Chain { steps, .. } => {
                for &(_, by) in steps {
                    if let By::Fact(cited) = by {
                        cite(cited);
                    }
                }
            }
            Fact::Rsp { premises, .. } => {
                for &(_name, premise) in premises {
                    cite(premise);
                }
            }
            Fact::Fair { premises } => {
                for &(premise, _solution) in premises {
                    cite(premise);
                }
            }
            Fact::Cases(cases) => cases.premises.iter().copied().for_each(cite),
            Fact::Split(split) => split.cases.iter().for_each(|&(_, case)| cite(case)),
            Fact::Turns(turns) => turns.premises.iter().copied().for_each(cite),
            Fact::Hypothesis(_) => {}
            &Fact::Induction { hypothesis, premise } => {
                [hypothesis, premise].into_iter().for_each(cite)
            }
        }
    }
    uses
}
