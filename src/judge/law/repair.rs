//! A condition under which a refuted law holds, if it fails only on a thin set.

use super::counterexample::{has_instance, refute};
use super::effort::allowance;
use super::guesses::points;
use super::instance::{Assignment, is_numeric, meets};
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
/// The same, with the rounds that only raise the bounds of natural numbers.
const ROUNDS_WITH_BOUNDS: usize = 12;
/// How many other probabilities are tried in the sum that must not be 0.
const MOST_SUMMANDS: usize = 8;
/// How many allowances one attempt at a proof gets.
const ALLOWANCES: u64 = 16;
/// Conditions that leave this many points are taken to leave infinitely many.
const MANY_POINTS: usize = 12;

/// A condition that was added, and the counterexample that it rules out.
#[derive(Clone)]
struct Exclusion {
    condition: Condition,
    values: Assignment,
}

/// A law that is being repaired.
struct Repair<'a> {
    theory: &'a Theory,
    law: &'a Equation,
    /// The memory for one attempt at a proof.
    bytes: u64,
}

/// Conditions that make the law provable, each of which says that two things differ or that a
/// natural number is above some bound. `values` refute the law, and `open` is where the prover failed.
pub(crate) fn holds_when(
    theory: &Theory,
    store: &mut Store,
    law: &Equation,
    values: &[[Term; 2]],
    open: &OpenCase,
) -> Option<Vec<Condition>> {
    let repair = Repair { theory, law, bytes: allowance(store, law) * ALLOWANCES };
    let mut added = repair.sufficient(store, values.to_vec(), open.clone())?;
    for at in (0..added.len()).rev() {
        let others = [&added[..at], &added[at + 1..]].concat();
        if !others.is_empty() && repair.suffice(store, &others) {
            added = others;
        }
    }
    for at in 0..added.len() {
        repair.weaken(store, &mut added, at);
    }
    let mut conditions = Vec::new();
    for Exclusion { condition, .. } in &added {
        if !conditions.contains(condition) {
            conditions.push(*condition);
        }
    }
    let is_worth_telling = has_instance(theory, store, &repair.under(&added))
        && store.within(repair.bytes, |store| is_thin(store, law, &conditions));
    is_worth_telling.then_some(conditions)
}

impl Repair<'_> {
    fn under(&self, added: &[Exclusion]) -> Equation {
        let added = added.iter().map(|exclusion| exclusion.condition);
        Equation { conditions: added.chain(self.law.conditions.clone()).collect(), ..*self.law }
    }

    fn prove(&self, store: &mut Store, added: &[Exclusion]) -> Progress {
        store.within(self.bytes, |store| attempt(self.theory, store, &self.under(added)))
    }

    fn suffice(&self, store: &mut Store, added: &[Exclusion]) -> bool {
        matches!(self.prove(store, added), Progress::Proved { .. })
    }

    /// Rules out one counterexample after another, until the law is proved.
    fn sufficient(
        &self,
        store: &mut Store,
        mut values: Assignment,
        mut open: OpenCase,
    ) -> Option<Vec<Exclusion>> {
        let (mut added, mut rounds) = (Vec::<Exclusion>::new(), 0);
        for _ in 0..ROUNDS_WITH_BOUNDS {
            let mut more = store.within(self.bytes, |store| violated(store, &open, &values));
            if more.is_empty() {
                more = lower_bounds(store, &values);
                added.retain(|old| old.condition.relation != Relation::Less);
            } else {
                rounds += 1;
            }
            if more.is_empty() || rounds > ROUNDS {
                return None;
            }
            added.extend(
                more.iter().map(|&condition| Exclusion { condition, values: values.clone() }),
            );
            open = match self.prove(store, &added) {
                Progress::Open(case) => case,
                Progress::Stopped(_) => return None,
                Progress::Proved { .. } => return Some(added),
            };
            values =
                refute(self.theory, store, &self.under(&added), &open.conditions).ok()??.values;
        }
        None
    }

    /// Makes one condition rule out less, as far as the law is still proved: `n > 3` may become
    /// `n != 3`, and `p != 0` may become `p + q != 0` if q was 0 too.
    fn weaken(&self, store: &mut Store, added: &mut [Exclusion], at: usize) {
        let Exclusion { condition, values } = added[at].clone();
        let mut adopt = |store: &mut Store, weaker| {
            let before = std::mem::replace(&mut added[at].condition, weaker);
            let suffices = self.suffice(store, added);
            if !suffices {
                added[at].condition = before;
            }
            suffices
        };
        if let Condition { relation: Relation::Less, args: [bound, natural] } = condition {
            adopt(store, Condition { relation: Relation::NotEqual, args: [natural, bound] });
            return;
        }
        let Some(mut sum) = distance_from_end(store, condition.args) else { return };
        let others = values.iter().filter(|&&pair| pair != condition.args);
        let others: Vec<_> = others.filter_map(|&pair| distance_from_end(store, pair)).collect();
        for distance in others.into_iter().take(MOST_SUMMANDS) {
            let longer = store.sum(sum, distance);
            let weaker = plainly(store, Condition::nonzero(longer));
            if adopt(store, weaker) {
                sum = longer;
            }
        }
    }
}

/// For a probability p with the value 0 or 1, how far it is from that: `p` or `1 - p`.
fn distance_from_end(store: &mut Store, [variable, value]: [Term; 2]) -> Option<Term> {
    match (store.op(variable), value) {
        (Op::Var(Sort::Probability), Term::ZERO) => Some(variable),
        (Op::Var(Sort::Probability), Term::ONE) => Some(store.complement(variable)),
        _ => None,
    }
}

/// That each natural variable is above its value.
fn lower_bounds(store: &Store, values: &[[Term; 2]]) -> Vec<Condition> {
    let naturals = values.iter().filter(|&&[name, _]| store.op(name) == Op::Var(Sort::Natural));
    naturals
        .map(|&[name, value]| Condition { relation: Relation::Less, args: [value, name] })
        .collect()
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
