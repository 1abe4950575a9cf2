//! Factors beyond those that the algebra finds, and the elimination of an unknown.

use dashu_base::{SquareRoot, UnsignedAbs};

use super::roots::real_roots;
use crate::base::algebra::{Polynomial, Unknown};
use crate::base::limits::{Budget, Limit};
use crate::base::number::Number;

/// The most monomials of a polynomial whose discriminant is tried for a square.
const SMALL: usize = 40;

/// Square-free, coprime, primitive factors, with their exponents. One in a single unknown is linear
/// or has no rational root.
pub(crate) fn split_factors(
    polynomial: &Polynomial,
    budget: &mut Budget,
) -> Result<Vec<(Polynomial, u32)>, Limit> {
    let mut factors = Vec::new();
    for (mut factor, exponent) in polynomial.factors(budget)? {
        for divisor in divisors(&factor, budget)? {
            if !divisor.is_constant()
                && let Some(rest) = factor.divided_by(&divisor, budget)?
            {
                factors.push((divisor.primitive().1, exponent));
                factor = rest;
            }
        }
        if !factor.is_constant() {
            factors.push((factor.primitive().1, exponent));
        }
    }
    Ok(factors)
}

/// The divisors that rational roots give, or the formula for the roots of a quadratic.
fn divisors(polynomial: &Polynomial, budget: &mut Budget) -> Result<Vec<Polynomial>, Limit> {
    let (unknowns, mut found) = (polynomial.unknowns(), Vec::new());
    if let [unknown] = unknowns[..] {
        if polynomial.degree(unknown) > 1 {
            for root in real_roots(std::slice::from_ref(polynomial), None, budget)? {
                if root.polynomial.is_none() {
                    let root = Polynomial::constant(root.low);
                    found.push(Polynomial::unknown(unknown).minus(&root, budget)?);
                }
            }
        }
    } else if polynomial.len() <= SMALL
        && let Some(&unknown) = unknowns.iter().find(|&&it| polynomial.degree(it) == 2)
        && let Some(root) = square_root(&discriminant(polynomial, unknown, budget)?, budget)?
    {
        found.push(polynomial.gcd(&polynomial.derivative(unknown).minus(&root, budget)?, budget)?);
    }
    Ok(found)
}

/// b^2 - 4ac, for a polynomial of degree 2 in the unknown.
pub(crate) fn discriminant(
    quadratic: &Polynomial,
    unknown: Unknown,
    budget: &mut Budget,
) -> Result<Polynomial, Limit> {
    let [c, b, a] = &quadratic.coefficients(unknown)[..] else { return Ok(Polynomial::ZERO) };
    b.times(b, budget)?.minus(&a.times(c, budget)?.scaled(&Number::from(4_i64)), budget)
}

fn square_root(square: &Polynomial, budget: &mut Budget) -> Result<Option<Polynomial>, Limit> {
    let content = square.primitive().0;
    let (above, below) = content.parts();
    let scale = Number::from_parts(above.unsigned_abs().sqrt().into(), below.sqrt());
    if &scale * &scale != content {
        return Ok(None);
    }
    let mut root = Polynomial::constant(scale);
    for (factor, exponent) in square.factors(budget)? {
        if exponent % 2 == 1 {
            return Ok(None);
        }
        root = root.times(&factor.power(exponent / 2, budget)?, budget)?;
    }
    Ok(Some(root))
}

/// Coprime, primitive polynomials of which each of these square-free ones is a product.
pub(crate) fn coprime_basis(
    polynomials: Vec<Polynomial>,
    budget: &mut Budget,
) -> Result<Vec<Polynomial>, Limit> {
    let mut basis: Vec<Polynomial> = Vec::new();
    for mut new in polynomials {
        if basis.contains(&new) {
            continue;
        }
        for at in 0..basis.len() {
            let common = basis[at].gcd(&new, budget)?;
            if !common.is_constant()
                && let Some(old_rest) = basis[at].divided_by(&common, budget)?
                && let Some(new_rest) = new.divided_by(&common, budget)?
            {
                basis[at] = common.primitive().1;
                if !old_rest.is_constant() {
                    basis.push(old_rest.primitive().1);
                }
                new = new_rest;
            }
        }
        if !new.is_constant() {
            basis.push(new.primitive().1);
        }
    }
    Ok(basis)
}

/// A polynomial without the unknown that is 0 wherever both are: the last pseudo-remainder. There
/// is none if a remainder has more than `most` monomials.
pub(crate) fn eliminant(
    [mut first, mut second]: [Polynomial; 2],
    unknown: Unknown,
    most: usize,
    budget: &mut Budget,
) -> Result<Option<Polynomial>, Limit> {
    let leading = |polynomial: &Polynomial| {
        polynomial.coefficients(unknown).pop().unwrap_or(Polynomial::ZERO)
    };
    loop {
        if first.degree(unknown) < second.degree(unknown) {
            std::mem::swap(&mut first, &mut second);
        }
        if second.degree(unknown) == 0 {
            return Ok(Some(second));
        }
        let gap = first.degree(unknown) - second.degree(unknown);
        let factor =
            Polynomial::unknown(unknown).power(gap, budget)?.times(&leading(&first), budget)?;
        let scaled = first.times(&leading(&second), budget)?;
        first = scaled.minus(&second.times(&factor, budget)?, budget)?.primitive().1;
        if first.len() > most {
            return Ok(None);
        }
    }
}
