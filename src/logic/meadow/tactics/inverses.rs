//! Turning facts with inverses and signs into the signs of polynomials.

use crate::base::algebra::Polynomial;
use crate::language::syntax::{Condition, Relation};
use crate::language::term::{Op, Term};
use crate::logic::kernel::{Signs, as_sign};
use crate::logic::meadow::scene::{Plan, Scene, is_open_function, is_single};
use crate::logic::meadow::spell::term_of;

/// Which inverses and signs of a fact are decided.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Thoroughness {
    /// Those that its value still holds.
    Remaining,
    /// Also those that cancel, since an inverse around them may rest on them.
    All,
}

/// A step for the first of these facts that has an open inverse or sign, or a denominator without a
/// sign.
pub(crate) fn resolve(scene: &mut Scene, facts: &[Condition], depth: Thoroughness) -> Plan {
    for &fact in facts {
        let Some((term, signs)) = as_sign(scene.store, fact) else { continue };
        let reading = scene.case.value(scene.store, term)?;
        let (above, below) = (reading.fraction.numerator(), reading.fraction.denominator());
        let unknowns = above.unknowns().into_iter().chain(below.unknowns());
        let remaining = unknowns.filter(|&unknown| is_open_function(scene.store, unknown)).min();
        let undecided = match remaining {
            Some(unknown) => scene.case.value(scene.store, term_of(unknown))?.undecided,
            None => reading.undecided.filter(|_| depth == Thoroughness::All),
        };
        let plan = match undecided {
            Some(function) => decide(scene, function)?,
            None if signs == signs.negated() => None,
            None => sign_denominator(scene, below)?,
        };
        if plan.is_some() {
            return Ok(plan);
        }
    }
    Ok(None)
}

/// A step towards knowing whether an inverse is 0, or what a sign is.
fn decide(scene: &mut Scene, function: Term) -> Plan {
    let Some(&argument) = scene.store.args(function).first() else { return Ok(None) };
    let needs_sign = scene.store.op(function) == Op::Sign;
    let fraction = scene.case.value(scene.store, argument)?.fraction;
    if needs_sign && let Some(moves) = sign_denominator(scene, fraction.denominator())? {
        return Ok(Some(moves));
    }
    let recorded = scene.recorded(fraction.numerator());
    let estimate = scene.estimate(fraction.numerator())?;
    let is_enough = |signs| is_single(signs) || !needs_sign && signs == Signs::NOT_ZERO;
    let signs = estimate.signs.and(recorded);
    if signs == Signs::NONE || is_enough(signs) {
        return Ok(Some(vec![scene.note(&estimate)]));
    }
    for factor in &estimate.factors {
        let signs = factor.signs.and(scene.recorded(&factor.polynomial));
        if Signs::ZERO.is_within(signs) {
            return scene.split(&factor.polynomial, Relation::NotEqual);
        } else if needs_sign && factor.exponent % 2 == 1 && !is_single(signs) {
            return scene.split(&factor.polynomial, Relation::Less);
        }
    }
    Ok(None)
}

/// A step towards the sign of a denominator. The kernel knows that it is not 0.
fn sign_denominator(scene: &mut Scene, denominator: &Polynomial) -> Plan {
    let has_both = |signs| Signs::NOT_ZERO.is_within(signs);
    if !has_both(scene.recorded(denominator)) {
        return Ok(None);
    }
    let estimate = scene.estimate(denominator)?;
    if !has_both(estimate.signs) {
        return Ok(Some(vec![scene.note(&estimate)]));
    }
    match estimate.factors.iter().find(|it| it.exponent % 2 == 1 && has_both(it.signs)) {
        Some(factor) => scene.split(&factor.polynomial, Relation::Less),
        None => Ok(None),
    }
}
