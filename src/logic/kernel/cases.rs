//! The rule CASES: a law holds if its conditions leave only cases that some premise covers.

use super::case::Case;
use super::{Grounds, Kernel, Refusal, Theorem};
use crate::base::limits::Limit;
use crate::language::syntax::certificate::CaseMove;
use crate::language::syntax::{Condition, Equation};
use crate::language::term::{Sort, Store, Term};

/// A case that a certificate has still to close.
#[derive(Clone, Default)]
struct Branch {
    case: Case,
    /// The terms that the case speaks of, as they were written.
    mentioned: Vec<Term>,
}

impl Branch {
    fn with(mut self, store: &mut Store, condition: Condition) -> Result<Self, Limit> {
        self.mentioned.extend(condition.args);
        self.case.assume(store, condition)?;
        Ok(self)
    }
}

impl Kernel<'_> {
    /// Takes theorems with the sides of `law`, and a certificate that the conditions of `law` imply
    /// those of one of them or another. Concludes `law`.
    pub fn cases(
        &mut self,
        store: &mut Store,
        law: &Equation,
        premises: &[&Theorem],
        certificate: &[CaseMove],
    ) -> Result<Theorem, Refusal> {
        let sides = law.sides();
        if store.sort(law.left) != store.sort(law.right) {
            return Err(Refusal::Unjustified(sides));
        }
        let mut grounds = Grounds { conditions: law.conditions.clone(), ..Grounds::default() };
        for premise in premises {
            if !premise.states(sides) {
                return Err(Refusal::OtherSides(premise.sides));
            }
            grounds.rest_on(&premise.grounds);
        }
        let is_given = |condition| law.conditions.contains(condition);
        if premises.iter().any(|premise| premise.conditions().iter().all(is_given)) {
            return Ok(Theorem::new(sides, grounds));
        }
        let conditions = premises.iter().flat_map(|premise| premise.conditions());
        let is_numeric = |it: &Condition| it.args.iter().any(|&a| store.sort(a) == Sort::Number);
        if conditions.chain(&law.conditions).any(is_numeric) {
            for axiom in self.theory.meadow_laws().ok_or(Refusal::NoMeadow)? {
                grounds.axioms.insert(axiom);
            }
        }

        let mut whole = Branch { mentioned: sides.to_vec(), ..Branch::default() };
        for &condition in &law.conditions {
            whole = whole.with(store, condition)?;
        }
        let mut open = vec![whole];
        for (index, step) in certificate.iter().enumerate() {
            store.budget.check()?;
            let branch = open.pop().ok_or(Refusal::BadMove(index))?;
            let branches = follow(store, branch, step, premises)?.ok_or(Refusal::BadMove(index))?;
            open.extend(branches.into_iter().rev());
        }
        if open.is_empty() { Ok(Theorem::new(sides, grounds)) } else { Err(Refusal::Unfinished) }
    }
}

/// The branches that a move leaves of one, if it is allowed there.
fn follow(
    store: &mut Store,
    mut branch: Branch,
    step: &CaseMove,
    premises: &[&Theorem],
) -> Result<Option<Vec<Branch>>, Limit> {
    let alternatives = match *step {
        CaseMove::Note(term) if store.sort(term) == Sort::Number => {
            branch.case.note(store, term)?;
            return Ok(Some(vec![branch]));
        }
        CaseMove::Put { variable, value } if branch.case.put(store, variable, value)? => {
            branch.mentioned.extend([variable, value]);
            return Ok(Some(vec![branch]));
        }
        CaseMove::Done if is_closed(store, &mut branch.case, premises)? => {
            return Ok(Some(Vec::new()));
        }
        CaseMove::Split(condition) => Some(vec![condition, condition.negated()]),
        CaseMove::Shape { variable, ref parts } => {
            // Some values of the parts give the variable its shape, so nothing may depend on which.
            let taken = store.variables(&branch.mentioned);
            let are_fresh = parts.iter().all(|part| *part != variable && !taken.contains(part));
            Case::shapes(store, variable, parts).filter(|_| are_fresh)
        }
        CaseMove::Note(_) | CaseMove::Put { .. } | CaseMove::Done => None,
    };
    let narrowed = |condition| branch.clone().with(store, condition);
    alternatives.map(|conditions| conditions.into_iter().map(narrowed).collect()).transpose()
}

fn is_closed(store: &mut Store, case: &mut Case, premises: &[&Theorem]) -> Result<bool, Limit> {
    if case.is_absurd() {
        return Ok(true);
    }
    'premises: for premise in premises {
        for &condition in premise.conditions() {
            if case.truth(store, condition)? != Some(true) {
                continue 'premises;
            }
        }
        return Ok(true);
    }
    Ok(false)
}
