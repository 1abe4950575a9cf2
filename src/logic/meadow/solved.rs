//! Cases in which the equations among some hypotheses are solved.

use rustc_hash::FxHashMap;

use super::scene::{Factors, Plan, Scene, first_plan};
use super::search::{Search, search};
use super::tactics::inverses::{Thoroughness, resolve};
use super::tactics::{equations, names, signs};
use super::twig::{Advance, Twig, advance};
use crate::base::algebra::Polynomial;
use crate::base::limits::Limit;
use crate::language::syntax::{Condition, Relation};
use crate::language::term::Store;
use crate::logic::kernel::{Case, Signs};

/// After so many steps, the cases are taken as they are.
const MOST_STEPS: usize = 1000;
/// The most monomials of an inequality that is tried for a hidden equation, such as `p + q <= 0`.
const SHORT: usize = 6;

/// One of the cases that together cover some hypotheses.
#[derive(Clone)]
pub(crate) struct SolvedCase {
    /// What holds in it beyond the hypotheses.
    pub conditions: Vec<Condition>,
    pub case: Case,
}

/// Covers the hypotheses by cases in which their equations are solved as far as can be. Cases that
/// are found to be absurd are left out.
pub(crate) fn solved_cases(
    store: &mut Store,
    hypotheses: &[Condition],
) -> Result<Vec<SolvedCase>, Limit> {
    let root = Twig::root(store, hypotheses, &[])?;
    let (mut open, mut solved) = (vec![root.clone()], Vec::new());
    let (mut factored, mut steps) = (FxHashMap::default(), 0);
    while let Some(mut twig) = open.pop() {
        store.budget.check()?;
        if twig.case.is_absurd() {
            continue;
        }
        let plan = if steps < MOST_STEPS { plan(store, &mut twig, &mut factored)? } else { None };
        if plan.is_some()
            && let Some(Advance { twigs, .. }) = advance(store, twig.clone(), plan)?
        {
            steps += 1;
            open.extend(twigs.into_iter().rev());
            continue;
        }
        let has_equations = steps > 0 || twig.case.known().iter().any(|it| it.1 == Signs::ZERO);
        if !has_equations {
            return Ok(vec![SolvedCase { conditions: Vec::new(), case: twig.case }]);
        }
        if let Search::Open(_) = search(store, twig.clone(), &[])? {
            solved
                .push(SolvedCase { conditions: conditions(store, &root, &twig)?, case: twig.case });
        }
    }
    Ok(solved)
}

fn plan(store: &mut Store, twig: &mut Twig, factored: &mut FxHashMap<Polynomial, Factors>) -> Plan {
    if let Some(put) = equations::put_stated(store, &twig.case) {
        return Ok(Some(vec![put]));
    }
    let with = |relation| twig.case.facts().iter().filter(move |it| it.relation == relation);
    let stated: Vec<_> = with(Relation::Equal).copied().collect();
    let members: Vec<_> = with(Relation::In).copied().collect();
    let mut scene = Scene::new(store, &mut twig.case, &[], factored)?;
    first_plan!(
        equations::put_linear(&mut scene),
        signs::cross_bounds(&mut scene),
        signs::refute_by_factors(&mut scene, |it| it.polynomial.len() <= SHORT),
        equations::split_equation(&mut scene),
        resolve(&mut scene, &stated, Thoroughness::Remaining),
        equations::put_quotient(&mut scene),
    );
    names::split_reason(&mut scene, &members)
}

/// The values that were put, and the splits that these do not make evident. The hypotheses and
/// these conditions imply all that the case knows.
fn conditions(store: &mut Store, root: &Twig, twig: &Twig) -> Result<Vec<Condition>, Limit> {
    let (mut case, mut conditions) = (root.case.clone(), Vec::new());
    let mut values = Vec::new();
    for &[variable, value] in twig.case.replacements() {
        let equal = |args| Condition { relation: Relation::Equal, args };
        let is_stated = |args| case.facts().contains(&equal(args));
        if !is_stated([variable, value]) && !is_stated([value, variable]) {
            values.push(equal([variable, twig.case.current(store, value)]));
            case.assume(store, equal([variable, value]))?;
        }
        case.put(store, variable, value)?;
    }
    for &condition in &twig.path {
        if case.truth(store, condition)? != Some(true) {
            case.assume(store, condition)?;
            conditions.push(condition);
        }
    }
    Ok([conditions, values].concat())
}
