//! Noting what constraints say without one of their variables.

use std::collections::BTreeSet;

use crate::base::algebra::{Polynomial, Unknown};
use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::language::syntax::certificate::CaseMove;
use crate::logic::kernel::Signs;
use crate::logic::meadow::real::discriminant;
use crate::logic::meadow::scene::{Constraint, Plan, Scene, is_single};
use crate::logic::meadow::spell::{power, sum};

const MOST_PAIRS: usize = 30;
const MOST_QUADRATIC_MONOMIALS: usize = 30;

/// Completes a square. Where f = av^2 + bv + c and -af is not negative, nor is the discriminant,
/// which is (2av + b)^2 - 4af.
pub(crate) fn complete_square(scene: &mut Scene, essential: &[Constraint]) -> Plan {
    let is_small = |it: &&Constraint| it.polynomial.len() <= MOST_QUADRATIC_MONOMIALS;
    for constraint in essential.iter().filter(is_small).filter(|it| it.unknowns.len() > 1) {
        let polynomial = &constraint.polynomial;
        for &unknown in constraint.unknowns.iter().filter(|&&it| polynomial.degree(it) == 2) {
            let [_, _, leading] = &polynomial.coefficients(unknown)[..] else { continue };
            let (factor, estimate) =
                (leading.scaled(&Number::from(-4_i64)), scene.estimate(leading)?);
            let signs =
                estimate.signs.and(scene.recorded(leading)).negated().times(constraint.signs);
            if !signs.is_within(Signs::NOT_NEGATIVE) {
                continue;
            }
            let discriminant = discriminant(polynomial, unknown, &mut scene.store.budget)?;
            let shown = signs.plus(Signs::NOT_NEGATIVE);
            // One discriminant of a constraint is enough: the next variable is taken from that.
            if scene.recorded(&discriminant).is_within(shown) {
                break;
            }
            let mut moves = Vec::new();
            if !scene.recorded(leading).is_within(estimate.signs) {
                moves.push(scene.note(&estimate));
            }
            let [slope, factor, own] =
                [&polynomial.derivative(unknown), &factor, polynomial].map(|it| scene.term(it));
            let summands = [power(scene.store, slope, 2), scene.store.product(factor, own)];
            moves.push(CaseMove::Note(sum(scene.store, &summands)));
            return Ok(Some(moves));
        }
    }
    Ok(None)
}

/// A polynomial of degree 1 in some variable, which is positive or not negative.
struct LinearBound {
    polynomial: Polynomial,
    signs: Signs,
    slope: Polynomial,
}

/// Fourier-Motzkin elimination, by cases on the coefficients, of a variable that has degree 1
/// wherever it occurs. Constraints on a variable in `eliminated` have been used up.
pub(crate) fn eliminate_linear(
    scene: &mut Scene,
    essential: &[Constraint],
    eliminated: &mut Vec<Unknown>,
) -> Plan {
    loop {
        let is_left = |it: &&Constraint| !it.unknowns.iter().any(|it| eliminated.contains(it));
        let left: Vec<_> = essential.iter().filter(is_left).collect();
        let Some(unknown) = cheapest(&left) else { return Ok(None) };
        let (mut moves, mut rising, mut falling) = (Vec::new(), Vec::new(), Vec::new());
        for constraint in left.into_iter().filter(|it| it.unknowns.contains(&unknown)) {
            for bound in bounds(constraint, unknown) {
                let (recorded, estimate) =
                    (scene.recorded(&bound.slope), scene.estimate(&bound.slope)?);
                let signs = recorded.and(estimate.signs);
                if signs != recorded && (is_single(signs) || signs == Signs::NONE) {
                    return Ok(Some(vec![scene.note(&estimate)]));
                }
                match signs {
                    Signs::POSITIVE => rising.push(bound),
                    Signs::NEGATIVE => falling.push(bound),
                    Signs::ZERO => {
                        let x = Polynomial::unknown(unknown).negated();
                        let pairs = [[&Polynomial::ONE, &bound.polynomial], [&x, &bound.slope]];
                        moves.extend(combination(scene, pairs, bound.signs)?);
                    }
                    _ => return scene.narrow(&bound.slope, signs),
                }
            }
        }
        if rising.len() * falling.len() > MOST_PAIRS {
            return Ok(None);
        }
        for low in &rising {
            for high in &falling {
                let steepness = high.slope.negated();
                let pairs = [[&steepness, &low.polynomial], [&low.slope, &high.polynomial]];
                moves.extend(combination(scene, pairs, low.signs.plus(high.signs))?);
            }
        }
        eliminated.push(unknown);
        if !moves.is_empty() {
            return Ok(Some(moves));
        }
    }
}

/// The variable of degree 1 with the fewest coefficients that are not numbers, and then constraints.
fn cheapest(constraints: &[&Constraint]) -> Option<Unknown> {
    let shared =
        constraints.iter().filter(|it| it.unknowns.len() > 1 && it.signs != Signs::NOT_ZERO);
    let unknowns: BTreeSet<Unknown> = shared.flat_map(|it| it.unknowns.clone()).collect();
    let is_linear = |&unknown: &Unknown| {
        constraints
            .iter()
            .all(|it| it.signs == Signs::NOT_ZERO || it.polynomial.degree(unknown) <= 1)
    };
    unknowns.into_iter().filter(is_linear).min_by_key(|&unknown| {
        let bounds: Vec<_> = constraints.iter().flat_map(|it| bounds(it, unknown)).collect();
        (bounds.iter().filter(|bound| !bound.slope.is_constant()).count(), bounds.len())
    })
}

/// An equation gives two, and a polynomial that is only known not to be 0 gives none.
fn bounds(constraint: &Constraint, unknown: Unknown) -> Vec<LinearBound> {
    let Constraint { polynomial, signs, .. } = constraint;
    let mut bounds = Vec::new();
    for (polynomial, signs) in
        [(polynomial.clone(), *signs), (polynomial.negated(), signs.negated())]
    {
        if signs.is_within(Signs::NOT_NEGATIVE) && constraint.unknowns.contains(&unknown) {
            bounds.push(LinearBound { slope: polynomial.derivative(unknown), polynomial, signs });
        }
    }
    bounds
}

/// Notes a sum of two products that has these signs, unless that is no news.
fn combination(
    scene: &mut Scene,
    pairs: [[&Polynomial; 2]; 2],
    signs: Signs,
) -> Result<Option<CaseMove>, Limit> {
    let ([[a, b], [c, d]], budget) = (pairs, &mut scene.store.budget);
    let value = a.times(b, budget)?.plus(&c.times(d, budget)?, budget)?;
    if scene.recorded(&value).is_within(signs) {
        return Ok(None);
    }
    let summands = pairs.map(|pair| {
        let [left, right] = pair.map(|factor| scene.term(factor));
        scene.store.product(left, right)
    });
    Ok(Some(CaseMove::Note(sum(scene.store, &summands))))
}
