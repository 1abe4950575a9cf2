//! Solving equations, and using those that cannot be solved.

use crate::base::algebra::{Fraction, Polynomial, Unknown};
use crate::base::limits::{Budget, Limit};
use crate::base::number::Number;
use crate::language::syntax::certificate::CaseMove;
use crate::language::syntax::{Condition, Relation};
use crate::language::term::{Op, Sort, Store, Term};
use crate::logic::kernel::{Case, Signs};
use crate::logic::meadow::scene::{Constraint, MOST_MONOMIALS, Plan, Scene};
use crate::logic::meadow::spell::{compared, monomial, sum, term_of};

fn equations(scene: &Scene) -> Vec<Constraint> {
    scene.constraints.iter().filter(|it| it.signs == Signs::ZERO).cloned().collect()
}

/// Whether a value can replace a variable, with nothing forgotten: a natural must stay whole.
fn may_replace(store: &Store, variable: Term, value: Term) -> bool {
    let Op::Var(sort) = store.op(variable) else { return false };
    (sort != Sort::Natural || store.is_whole(value))
        && !store.variables(&[value]).contains(&variable)
}

/// Puts a variable that some fact gives a value, in so many words.
pub(crate) fn put_stated(store: &Store, case: &Case) -> Option<CaseMove> {
    for &Condition { relation, args: [a, b] } in case.facts() {
        for [variable, value] in [[a, b], [b, a]] {
            if relation == Relation::Equal && may_replace(store, variable, value) {
                return Some(CaseMove::Put { variable, value });
            }
        }
    }
    None
}

/// The variables in which an equation has degree 1, numbers first and naturals last.
fn linear_variables(store: &Store, equation: &Constraint) -> Vec<Unknown> {
    let mut found = equation.unknowns.clone();
    found.retain(|&unknown| {
        matches!(store.op(term_of(unknown)), Op::Var(_)) && equation.polynomial.degree(unknown) == 1
    });
    found.reverse();
    found.sort_by_key(|&unknown| store.op(term_of(unknown)));
    found
}

/// Solves an equation for a variable whose coefficient is a number.
pub(crate) fn put_linear(scene: &mut Scene) -> Plan {
    for equation in equations(scene) {
        for unknown in linear_variables(scene.store, &equation) {
            if let [rest, slope] = &equation.polynomial.coefficients(unknown)[..]
                && let Some(slope) = slope.as_constant()
            {
                let variable = term_of(unknown);
                let value = scene.term(&rest.scaled(&-&slope.inverse()));
                if may_replace(scene.store, variable, value) {
                    return Ok(Some(vec![CaseMove::Put { variable, value }]));
                }
            }
        }
    }
    Ok(None)
}

/// Splits on a factor of an equation, or on a bound outside which the factor cannot be 0.
pub(crate) fn split_equation(scene: &mut Scene) -> Plan {
    for equation in equations(scene) {
        // This one is solved as far as it can be. Splitting at its own bound would go round.
        if equation.unknowns.len() == 1 && equation.polynomial.total_degree() == 1 {
            continue;
        }
        let estimate = scene.estimate(&equation.polynomial)?;
        if estimate.signs == Signs::ZERO {
            continue;
        }
        let Some(factor) = estimate.factors.iter().find(|it| Signs::ZERO.is_within(it.signs))
        else {
            return Ok(Some(vec![scene.note(&estimate)]));
        };
        if factor.polynomial != equation.polynomial {
            return scene.split(&factor.polynomial, Relation::Equal);
        }
        for (unknown, value) in factor.expansion.iter().flat_map(|expansion| &expansion.zeros) {
            if !scene.intervals[unknown].is_point() {
                let is_there = compared(scene.store, *unknown, Relation::Equal, value.clone());
                return Ok(Some(vec![CaseMove::Split(is_there)]));
            }
        }
    }
    Ok(None)
}

/// Solves an equation for a variable of degree 1, by cases on its coefficient.
pub(crate) fn put_quotient(scene: &mut Scene) -> Plan {
    for equation in equations(scene) {
        if scene.estimate(&equation.polynomial)?.signs == Signs::ZERO {
            continue;
        }
        for unknown in linear_variables(scene.store, &equation) {
            let variable = term_of(unknown);
            let [rest, slope] = &equation.polynomial.coefficients(unknown)[..] else { continue };
            let (recorded, estimate) = (scene.recorded(slope), scene.estimate(slope)?);
            if scene.store.op(variable) == Op::Var(Sort::Natural) {
                continue;
            } else if recorded.is_within(Signs::NOT_ZERO) {
                let inverse = Fraction::from(slope.clone()).inverse();
                let value = inverse.times(&rest.negated().into(), &mut scene.store.budget)?;
                let value = scene.store.fraction_term(&value);
                return Ok(Some(vec![CaseMove::Put { variable, value }]));
            } else if estimate.signs.is_within(Signs::NOT_ZERO) {
                return Ok(Some(vec![scene.note(&estimate)]));
            } else if recorded != Signs::ZERO {
                return scene.split(slope, Relation::NotEqual);
            }
        }
    }
    Ok(None)
}

/// Notes what is left of a constraint when multiples of the equations are taken from it.
pub(crate) fn reduce(scene: &mut Scene, essential: &[Constraint]) -> Plan {
    let equations = equations(scene);
    for constraint in essential {
        let (mut rest, mut multiples) = (constraint.polynomial.clone(), Vec::new());
        for equation in equations.iter().filter(|it| it.polynomial != constraint.polynomial) {
            let (budget, divisor) = (&mut scene.store.budget, &equation.polynomial);
            let quotient = quotient(&rest, divisor, budget)?;
            if !quotient.is_zero() {
                rest = rest.minus(&quotient.times(divisor, budget)?, budget)?;
                multiples.push([quotient.negated(), divisor.clone()]);
            }
        }
        if !multiples.is_empty() && !scene.recorded(&rest).is_within(constraint.signs) {
            let mut summands = vec![scene.term(&constraint.polynomial)];
            for factors in multiples {
                let [quotient, divisor] = factors.map(|factor| scene.term(&factor));
                summands.push(scene.store.product(quotient, divisor));
            }
            return Ok(Some(vec![CaseMove::Note(sum(scene.store, &summands))]));
        }
    }
    Ok(None)
}

/// What takes out the monomials that the highest monomial of the divisor divides.
fn quotient(
    dividend: &Polynomial,
    divisor: &Polynomial,
    budget: &mut Budget,
) -> Result<Polynomial, Limit> {
    let (mut quotient, mut rest) = (Polynomial::ZERO, dividend.clone());
    let Some((leading, highest)) = divisor.monomials().pop() else { return Ok(quotient) };
    while rest.len() <= MOST_MONOMIALS.max(dividend.len()) {
        let mut parts = Vec::new();
        for (coefficient, mut powers) in rest.monomials() {
            let has = |(unknown, least): &_| powers.iter().any(|(u, e)| u == unknown && e >= least);
            if highest.iter().all(has) {
                for (unknown, exponent) in &mut powers {
                    *exponent -= highest.iter().find(|(u, _)| u == unknown).map_or(0, |it| it.1);
                }
                let coefficient: Number = &coefficient / &leading;
                parts.push(monomial(coefficient, &powers, budget)?);
            }
        }
        if parts.is_empty() {
            return Ok(quotient);
        }
        let part = Polynomial::sum(&parts, budget)?;
        rest = rest.minus(&part.times(divisor, budget)?, budget)?;
        quotient = quotient.plus(&part, budget)?;
    }
    Ok(Polynomial::ZERO)
}
