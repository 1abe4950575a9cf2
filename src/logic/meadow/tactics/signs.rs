//! Contradictions by the signs of factors, and the splits that give factors a sign.

use crate::base::algebra::{Polynomial, Unknown};
use crate::base::number::Number;
use crate::language::syntax::certificate::CaseMove;
use crate::language::syntax::{Condition, Relation};
use crate::language::term::{Op, Sort};
use crate::logic::kernel::{Signs, as_sign};
use crate::logic::meadow::expansion::Interval;
use crate::logic::meadow::real::simplest_between;
use crate::logic::meadow::scene::{Constraint, Plan, Scene, is_single};
use crate::logic::meadow::spell::{compared, linear_root, sum, term_of};

/// Shows a goal by the signs of its factors, which needs no split.
pub(crate) fn note_goal(scene: &mut Scene, goal: Condition) -> Plan {
    let Some((term, wanted)) = as_sign(scene.store, goal) else { return Ok(None) };
    let reading = scene.case.value(scene.store, term)?;
    if reading.undecided.is_some() || reading.fraction.as_constant().is_some() {
        return Ok(None);
    }
    let (mut signs, mut needed) = (Signs::POSITIVE, Vec::new());
    let (above, below) = (reading.fraction.numerator(), reading.fraction.denominator());
    for (polynomial, possible) in [(above, Signs::ANY), (below, Signs::NOT_ZERO)] {
        let recorded = scene.recorded(polynomial).and(possible);
        let estimate = scene.estimate(polynomial)?;
        signs = signs.times(recorded.and(estimate.signs));
        if !recorded.is_within(estimate.signs) {
            needed.push(estimate);
        }
    }
    if needed.is_empty() || !signs.is_within(wanted) {
        return Ok(None);
    }
    Ok(Some(needed.iter().map(|estimate| scene.note(estimate)).collect()))
}

/// Notes a fact that the rule of signs refutes as it is written.
pub(crate) fn refute_as_written(scene: &mut Scene, facts: &[Condition]) -> Plan {
    for &fact in facts {
        if let Some((term, allowed)) = as_sign(scene.store, fact)
            && scene.case.signs(scene.store, term)?.and(allowed) == Signs::NONE
        {
            let mut trial = scene.case.clone();
            trial.note(scene.store, term)?;
            if trial.is_absurd() {
                return Ok(Some(vec![CaseMove::Note(term)]));
            }
        }
    }
    Ok(None)
}

/// Notes that the lower bound of a variable is above its upper bound.
pub(crate) fn cross_bounds(scene: &mut Scene) -> Plan {
    for (&unknown, interval) in &scene.intervals {
        if let [Some(low), Some(high)] = interval.ends()
            && low > high
        {
            let (x, budget) = (Polynomial::unknown(unknown), &mut scene.store.budget);
            let above = x.minus(&Polynomial::constant(low.clone()), budget)?;
            let below = Polynomial::constant(high.clone()).minus(&x, budget)?;
            let distances = [above, below].map(|it| scene.store.polynomial_term(&it));
            return Ok(Some(vec![CaseMove::Note(sum(scene.store, &distances))]));
        }
    }
    Ok(None)
}

/// Notes the factors of a constraint, if that refutes it or leaves it an equation.
pub(crate) fn refute_by_factors(scene: &mut Scene, is_tried: impl Fn(&Constraint) -> bool) -> Plan {
    let tried: Vec<_> = scene.constraints.iter().filter(|it| is_tried(it)).cloned().collect();
    for Constraint { polynomial, signs, .. } in tried {
        // A bound can only be at odds with another bound.
        if linear_root(&polynomial).is_some() {
            continue;
        }
        let estimate = scene.estimate(&polynomial)?;
        let left = signs.and(estimate.signs);
        if left != signs && left.is_within(Signs::ZERO) {
            return Ok(Some(vec![scene.note(&estimate)]));
        }
    }
    Ok(None)
}

/// Splits on a factor of a product, or on the sign of a goal that is only known not to be 0.
pub(crate) fn split_factor(scene: &mut Scene, essential: &[Constraint]) -> Plan {
    for constraint in essential.iter().filter(|it| it.unknowns.len() > 1) {
        let estimate = scene.estimate(&constraint.polynomial)?;
        if estimate.factors.iter().all(|factor| factor.polynomial == constraint.polynomial) {
            if constraint.is_goal && constraint.signs == Signs::NOT_ZERO {
                return scene.split(&constraint.polynomial, Relation::Less);
            }
            continue;
        }
        for factor in estimate.factors.iter().filter(|factor| !is_single(factor.signs)) {
            if factor.exponent % 2 == 1 && constraint.signs != Signs::NOT_ZERO {
                return scene.narrow(&factor.polynomial, factor.signs);
            } else if Signs::ZERO.is_within(factor.signs) {
                return scene.split(&factor.polynomial, Relation::NotEqual);
            }
        }
    }
    Ok(None)
}

/// Cuts the widest interval among the variables of the first constraint that has several.
pub(crate) fn subdivide(scene: &mut Scene, essential: &[Constraint]) -> Plan {
    let first = essential.iter().find(|it| it.unknowns.len() > 1);
    let width = |unknown: &&Unknown| match scene.intervals[unknown].ends() {
        [None, None] => (1, Number::ZERO),
        [Some(low), Some(high)] => (0, high - low),
        [Some(end), None] | [None, Some(end)] => (0, (&(end * end) + &Number::ONE).inverse()),
    };
    // Bounds on naturals would only have them taken apart, value by value.
    let is_real = |it: &&Unknown| scene.store.op(term_of(**it)) != Op::Var(Sort::Natural);
    let widest = first.and_then(|it| it.unknowns.iter().rev().filter(is_real).max_by_key(width));
    let Some(&unknown) = widest else {
        return Ok(None);
    };
    Ok(halve(scene, unknown))
}

/// Splits a variable's interval at a simple number near its middle, or twice as far out as its end.
pub(crate) fn halve(scene: &mut Scene, unknown: Unknown) -> Option<Vec<CaseMove>> {
    let interval: &Interval = &scene.intervals[&unknown];
    let cut = match interval.ends() {
        _ if interval.is_point() => return None,
        [Some(low), Some(high)] => {
            let third = &(high - low) * &Number::ratio(1, 3);
            simplest_between(Some(&(low + &third)), Some(&(high - &third)))
        }
        [Some(low), None] if *low >= Number::ZERO => simplest_between(Some(&(low + low)), None),
        [None, Some(high)] if *high <= Number::ZERO => simplest_between(None, Some(&(high + high))),
        _ => Number::ZERO,
    };
    Some(vec![CaseMove::Split(compared(scene.store, unknown, Relation::Less, cut))])
}
