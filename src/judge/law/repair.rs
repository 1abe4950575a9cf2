//! A condition under which a refuted law holds, if it fails only on a thin set.

use super::counterexample::{has_instance, refute};
use super::effort::{allowance, within};
use super::guesses::points;
use super::instance::{is_numeric, meets};
use super::verdict::{Progress, attempt};
use super::wording::{plainly, polynomial_of, relation_to_zero};
use crate::base::algebra::{Polynomial, Unknown};
use crate::base::number::Number;
use crate::engines::symbolic::OpenCase;
use crate::language::syntax::{Condition, Equation, Relation};
use crate::language::term::{Op, Sort, Store, Term};
use crate::logic::theory::Theory;

/// How many times conditions are added.
const ROUNDS: usize = 5;
/// How many allowances one attempt at a proof gets.
const ALLOWANCES: u64 = 16;
/// Conditions that leave this many points are taken to leave infinitely many.
const MANY_POINTS: usize = 12;

/// Conditions that make the law provable, each of which says that two things differ. `values`
/// refute the law, and `open` is where the prover failed.
pub(crate) fn holds_when(
    theory: &Theory,
    store: &mut Store,
    law: &Equation,
    values: &[[Term; 2]],
    open: &OpenCase,
) -> Option<Vec<Condition>> {
    let bytes = allowance(store, law) * ALLOWANCES;
    let under =
        |added: &[Condition]| Equation { conditions: [added, &law.conditions].concat(), ..*law };
    let prove = |store: &mut Store, added: &[Condition]| {
        within(store, bytes, |store| attempt(theory, store, &under(added)))
    };
    let (mut added, mut values, mut open) = (Vec::new(), values.to_vec(), open.clone());
    for _ in 0..ROUNDS {
        let more = within(store, bytes, |store| violated(store, &open, &values));
        if more.is_empty() {
            return None;
        }
        added.extend(more);
        open = match prove(store, &added) {
            Progress::Open(case) => case,
            Progress::Stopped(_) => return None,
            Progress::Proved { .. } => {
                for at in (0..added.len()).rev() {
                    let others = [&added[..at], &added[at + 1..]].concat();
                    if !others.is_empty()
                        && matches!(prove(store, &others), Progress::Proved { .. })
                    {
                        added = others;
                    }
                }
                let is_worth_telling = has_instance(theory, store, &under(&added))
                    && within(store, bytes, |store| is_thin(store, law, &added));
                return if is_worth_telling { Some(added) } else { None };
            }
        };
        values = refute(theory, store, &under(&added), &open.conditions).ok()??.values;
    }
    None
}

/// What the general case assumed and these values deny, with a product cut down to its factors
/// that vanish.
fn violated(store: &mut Store, open: &OpenCase, values: &[[Term; 2]]) -> Vec<Condition> {
    let mut found = Vec::new();
    for &condition in &open.generic {
        let denied = if is_numeric(store, &condition) {
            vanishing_factors(store, condition, values).unwrap_or_default()
        } else if matches!(condition.relation, Relation::NotEqual | Relation::NotIn)
            && meets(store, &[condition.negated()], values)
        {
            vec![plainly(store, condition)]
        } else {
            continue;
        };
        for condition in denied {
            if !found.contains(&condition) {
                found.push(condition);
            }
        }
    }
    found
}

fn vanishing_factors(
    store: &mut Store,
    condition: Condition,
    values: &[[Term; 2]],
) -> Option<Vec<Condition>> {
    let variable_of = |unknown: Unknown| Term::at(unknown as usize);
    let mut found = Vec::new();
    for (factor, _) in polynomial_of(store, condition)?.factors(&mut store.budget).ok()? {
        let vanishes = relation_to_zero(store, &factor, Relation::Equal)?;
        if !meets(store, &[vanishes], values) {
            continue;
        }
        // A factor need not be irreducible, but with one variable its root is at hand.
        let root = match factor.unknowns()[..] {
            [only] => values.iter().find(|&&[variable, _]| variable == variable_of(only)),
            _ => None,
        };
        found.push(root.map_or(vanishes, |&args| Condition { args, ..vanishes }).negated());
    }
    Some(found)
}

/// Whether the added conditions leave nearly all that the law's own allow. A polynomial has few
/// roots, but they may be much of a set that is finite, or that an equation gives in pieces.
fn is_thin(store: &mut Store, law: &Equation, added: &[Condition]) -> bool {
    if !added.iter().any(|condition| is_numeric(store, condition)) {
        return true;
    }
    let mut numeric = [added, &law.conditions].concat();
    numeric.retain(|condition| is_numeric(store, condition));
    for &equation in numeric.iter().filter(|it| it.relation == Relation::Equal) {
        let is_linear = |polynomial: Polynomial| {
            let degree = |(_, powers): &(Number, Vec<(Unknown, u32)>)| -> u32 {
                powers.iter().map(|&(_, exponent)| exponent).sum()
            };
            polynomial.monomials().iter().all(|monomial| degree(monomial) <= 1)
        };
        if !polynomial_of(store, equation).is_some_and(is_linear) {
            return false;
        }
    }
    let args: Vec<_> = numeric.iter().flat_map(|condition| condition.args).collect();
    let variables = store.variables(&args);
    let is_number = |&it: &Term| matches!(store.op(it), Op::Var(sort) if Sort::is_numeric(sort));
    !variables.iter().all(is_number)
        || points(store, &variables, &numeric, MANY_POINTS).len() == MANY_POINTS
}
