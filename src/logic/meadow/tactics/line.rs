//! Refuting constraints on one variable that no real number meets. This never fails.
//!
//! The line is cut until a piece holds at most one root, and every other factor has an expansion
//! there. Each sign of that root's factor is then taken on the piece, so each refutes a constraint.

use std::cmp::Ordering;

use super::signs::halve;
use crate::base::algebra::{Polynomial, Unknown};
use crate::base::limits::{Budget, Limit};
use crate::base::number::Number;
use crate::language::syntax::Relation;
use crate::language::syntax::certificate::CaseMove;
use crate::logic::kernel::Signs;
use crate::logic::meadow::expansion::Interval;
use crate::logic::meadow::real::{
    RealNumber, between, coprime_basis, gaps, real_roots, simplest_between,
};
use crate::logic::meadow::scene::{Constraint, Plan, Scene, is_single};
use crate::logic::meadow::spell::{compared, linear_root};

pub(crate) fn refute(scene: &mut Scene) -> Plan {
    for (unknown, interval) in scene.intervals.clone() {
        let mut own = scene.constraints.clone();
        own.retain(|it| it.unknowns == [unknown] && !scene.is_loose_bound(it));
        if interval.is_point() || is_met_simply(&own, &interval, &mut scene.store.budget)? {
            continue;
        }
        if let Some(core) = core(scene, own, unknown, &interval)? {
            return step(scene, &core, unknown, &interval);
        }
    }
    Ok(None)
}

/// Spares most cases the search for roots.
fn is_met_simply(
    own: &[Constraint],
    interval: &Interval,
    budget: &mut Budget,
) -> Result<bool, Limit> {
    let [low, high] = interval.ends();
    let mut value = simplest_between(low, high);
    'values: for _ in 0..4 {
        for Constraint { polynomial, signs, .. } in own {
            if !Signs::of(&polynomial.value_at(&|_| value.clone(), budget)?).is_within(*signs) {
                value = simplest_between(Some(&value), high);
                continue 'values;
            }
        }
        return Ok(true);
    }
    Ok(false)
}

fn basis(scene: &mut Scene, constraints: &[Constraint]) -> Result<Vec<Polynomial>, Limit> {
    let mut factors = Vec::new();
    for constraint in constraints {
        factors.extend(scene.factors(&constraint.polynomial)?.into_iter().map(|(it, _)| it));
    }
    coprime_basis(factors, &mut scene.store.budget)
}

fn contains(interval: &Interval, x: &mut RealNumber, budget: &mut Budget) -> Result<bool, Limit> {
    for (end, outside) in [(&interval.low, Ordering::Less), (&interval.high, Ordering::Greater)] {
        if let Some(end) = end {
            let order = x.compare(&end.value, budget)?;
            if order == outside || order.is_eq() && end.is_strict {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

fn roots_within(
    basis: &[Polynomial],
    interval: &Interval,
    budget: &mut Budget,
) -> Result<Vec<RealNumber>, Limit> {
    let range = match interval.ends() {
        [Some(low), Some(high)] => Some([low.clone(), high.clone()]),
        _ => None,
    };
    real_roots(basis, range.as_ref(), budget)
}

/// A few of the constraints, of which one fails at each point of the interval, if that is so.
fn core(
    scene: &mut Scene,
    own: Vec<Constraint>,
    unknown: Unknown,
    interval: &Interval,
) -> Result<Option<Vec<Constraint>>, Limit> {
    let basis = basis(scene, &own)?;
    let budget = &mut scene.store.budget;
    let mut points = roots_within(&basis, interval, budget)?;
    for [low, high] in gaps(&points) {
        points.push(RealNumber::rational(between(low, high, budget)?));
    }
    // For each point, the constraints that fail there.
    let mut failures: Vec<Vec<usize>> = Vec::new();
    for mut point in points {
        if !contains(interval, &mut point, budget)? {
            continue;
        }
        let mut failing = Vec::new();
        for (at, Constraint { polynomial, signs, .. }) in own.iter().enumerate() {
            let sign = Number::from(point.sign_of(polynomial, unknown, budget)? as i64);
            if !Signs::of(&sign).is_within(*signs) {
                failing.push(at);
            }
        }
        if failing.is_empty() {
            return Ok(None);
        }
        failures.push(failing);
    }
    let mut core = Vec::new();
    while !failures.is_empty() {
        let count = |at: &usize| failures.iter().filter(|failing| failing.contains(at)).count();
        let Some(best) = (0..own.len()).rev().max_by_key(count) else { break };
        failures.retain(|failing| !failing.contains(&best));
        core.push(own[best].clone());
    }
    Ok(Some(core))
}

fn step(scene: &mut Scene, core: &[Constraint], unknown: Unknown, interval: &Interval) -> Plan {
    let basis = basis(scene, core)?;
    // An estimate relies on what is recorded of a factor, which may itself be what fails here.
    let mut tried = scene.constraints.clone();
    tried.retain(|it| basis.contains(&it.polynomial) && linear_root(&it.polynomial).is_none());
    let mut open = Vec::new();
    for constraint in core.iter().chain(&tried) {
        let factors = powers(&constraint.polynomial, &basis, &mut scene.store.budget)?;
        let estimate = scene.estimate_product(&constraint.polynomial, factors)?;
        if estimate.signs.and(constraint.signs) == Signs::NONE {
            return Ok(Some(vec![scene.note(&estimate)]));
        }
        for factor in estimate.factors {
            let signs = factor.signs.and(scene.recorded(&factor.polynomial));
            open.push((factor.polynomial, signs));
        }
    }
    let mut roots = Vec::new();
    for mut root in roots_within(&basis, interval, &mut scene.store.budget)? {
        if contains(interval, &mut root, &mut scene.store.budget)? {
            roots.push(root);
        }
    }
    let split = |scene: &mut Scene, relation, value| {
        Ok(Some(vec![CaseMove::Split(compared(scene.store, unknown, relation, value))]))
    };
    if let Some(root) = roots.iter().find(|root| root.polynomial.is_none()) {
        let is_end = interval.ends().contains(&Some(&root.low));
        return split(
            scene,
            if is_end { Relation::Equal } else { Relation::Less },
            root.low.clone(),
        );
    } else if let [.., low, high] = &roots[..roots.len().min(roots.len() / 2 + 1)] {
        let cut = between(Some(low.clone()), Some(high.clone()), &mut scene.store.budget)?;
        return split(scene, Relation::Less, cut);
    }
    let mut vanishing = None;
    for (factor, signs) in open {
        let is_zero = match roots.first_mut().filter(|_| linear_root(&factor).is_none()) {
            Some(root) => root.sign_of(&factor, unknown, &mut scene.store.budget)?.is_eq(),
            None => false,
        };
        if is_zero && !is_single(signs) {
            vanishing = Some((factor, signs));
        }
    }
    match vanishing {
        Some((factor, signs)) if are_others_settled(scene, &basis, &factor)? => {
            scene.narrow(&factor, signs)
        }
        _ => Ok(halve(scene, unknown)),
    }
}

/// Cutting before a split on a sign spares cutting in each of its cases.
fn are_others_settled(
    scene: &mut Scene,
    basis: &[Polynomial],
    own: &Polynomial,
) -> Result<bool, Limit> {
    for other in basis.iter().filter(|&other| other != own) {
        if !is_single(scene.estimate_product(other, vec![(other.clone(), 1)])?.signs) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// How often each member of a basis divides a polynomial.
fn powers(
    polynomial: &Polynomial,
    basis: &[Polynomial],
    budget: &mut Budget,
) -> Result<Vec<(Polynomial, u32)>, Limit> {
    let (mut rest, mut powers) = (polynomial.clone(), Vec::new());
    for factor in basis {
        let mut exponent = 0;
        while let Some(quotient) = rest.divided_by(factor, budget)? {
            (rest, exponent) = (quotient, exponent + 1);
        }
        if exponent > 0 {
            powers.push((factor.clone(), exponent));
        }
    }
    Ok(powers)
}
