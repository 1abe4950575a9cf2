//! The proof of a law without induction.

use super::cases::{CaseSearch, LeftOver, Searched};
use super::oriented::OrientedLemma;
use crate::engines::halt::Halt;
use crate::language::syntax::{Condition, Equation};
use crate::language::term::{Has, Op, Store};
use crate::logic::proof::{By, Derivation, Ledger};
use crate::logic::theory::Theory;

/// How many recursion constants of each side are compared beforehand, and the memory for a pair.
const MOST_CONSTANTS: usize = 3;
const CONSTANTS_BYTES: u64 = 8 << 20;

/// What is wanted for a law that holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evidence {
    Proof,
    Verdict,
}

pub(crate) enum Attempt {
    /// There is a derivation unless only a verdict was wanted, the tables are the shipped ones,
    /// and a large system of hidden steps was solved. The kernel has not checked it as a whole.
    Proved {
        derivation: Option<Derivation>,
        fair: bool,
    },
    Open(OpenCase),
}

/// Where no proof was found.
#[derive(Clone, Debug, Default)]
pub(crate) struct OpenCase {
    /// The case that is left, beyond the law's own conditions.
    pub conditions: Vec<Condition>,
    /// What the first, general case assumed.
    pub generic: Vec<Condition>,
}

/// Proves a law for all values of its variables, or gives a case in which that failed.
pub(crate) fn prove(
    theory: &Theory,
    store: &mut Store,
    law: &Equation,
    evidence: Evidence,
) -> Result<Attempt, Halt> {
    let may_skip_proof = evidence == Evidence::Verdict && theory.is_shipped_with_meadow();
    let mut ledger = Ledger::new(theory, &[]);
    let lemmas = &equal_constants(theory, store, &mut ledger, law)?;
    let search = CaseSearch { theory, law, lemmas, splits_shapes: true, may_skip_proof };
    Ok(match search.run(store, &mut ledger)? {
        Searched::Proved { fact, fair } => {
            Attempt::Proved { derivation: fact.map(|goal| ledger.finish(goal)), fair }
        }
        Searched::Open(LeftOver { conditions, generic, .. }) => Attempt::Open(OpenCase {
            conditions: conditions[law.conditions.len()..].to_vec(),
            generic,
        }),
    })
}

/// Lemmas that make recursion constants of the two sides the same, where they are equal. An
/// operator around them may be stuck on a variable, or give them infinitely many states.
fn equal_constants(
    theory: &Theory,
    store: &mut Store,
    ledger: &mut Ledger<'_>,
    law: &Equation,
) -> Result<Vec<OrientedLemma>, Halt> {
    let [own, others] = law.sides().map(|side| {
        let is_outside =
            |part| store.has(part, Has::RECURSION) && store.op(part) != Op::Specification;
        let mut parts = store.subterms(&[side], is_outside);
        parts.retain(|&part| store.op(part) == Op::Rec && part != side);
        parts.truncate(MOST_CONSTANTS);
        parts
    });
    let mut lemmas = Vec::new();
    for &left in own.iter().filter(|it| !others.contains(it)) {
        for &right in &others {
            let pair = &Equation { left, right, conditions: law.conditions.clone() };
            let search = CaseSearch {
                theory,
                law: pair,
                lemmas: &[],
                splits_shapes: true,
                may_skip_proof: false,
            };
            let outcome = store.within(CONSTANTS_BYTES, |store| search.run(store, ledger));
            store.budget.check()?;
            if let Ok(Searched::Proved { fact: Some(fact), .. }) = outcome
                && let Some(theorem) = ledger.theorem(fact)
                && let Some(mut lemma) = OrientedLemma::new(store, theorem, By::Fact(fact))
            {
                lemma.is_eager = true;
                lemmas.push(lemma);
                break;
            }
        }
    }
    Ok(lemmas)
}
