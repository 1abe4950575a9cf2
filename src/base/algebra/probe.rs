//! A quick test that two polynomials have no common factor in an unknown, which is the usual case.

use dashu_base::RemEuclid;
use dashu_int::IBig;

use super::monomial::Unknown;
use super::polynomial::{Polynomial, WholeSummand};
use crate::base::limits::{Budget, Limit};

const PRIME: u64 = (1 << 31) - 1;

/// True only if `unknown` occurs in no common factor.
///
/// The other unknowns get values modulo a prime. If that keeps the degree of one polynomial, it
/// keeps that of each of its factors, so a common one would still show.
pub(super) fn are_coprime_in(
    a: &Polynomial,
    b: &Polynomial,
    unknown: Unknown,
    budget: &mut Budget,
) -> Result<bool, Limit> {
    let (mut a, mut b) = (image(a, unknown, budget)?, image(b, unknown, budget)?);
    if a.last() == Some(&0) && b.last() == Some(&0) {
        return Ok(false);
    }
    trim(&mut a);
    trim(&mut b);
    while let Some(&top) = b.last() {
        if b.len() == 1 {
            return Ok(true);
        }
        let inverse = power(top, PRIME - 2);
        while let Some(shift) = a.len().checked_sub(b.len()) {
            budget.check()?;
            let factor = PRIME - a[a.len() - 1] * inverse % PRIME;
            for (own, other) in a[shift..].iter_mut().zip(&b) {
                *own = (*own + factor * other) % PRIME;
            }
            trim(&mut a);
        }
        std::mem::swap(&mut a, &mut b);
    }
    Ok(a.len() == 1)
}

fn image(polynomial: &Polynomial, kept: Unknown, budget: &mut Budget) -> Result<Vec<u64>, Limit> {
    let mut image = vec![0; polynomial.degree(kept) as usize + 1];
    for WholeSummand { monomial, coefficient } in polynomial.summands() {
        budget.check()?;
        let mut value = u64::try_from(coefficient.rem_euclid(IBig::from(PRIME))).unwrap_or(0);
        for &(unknown, exponent) in monomial.powers() {
            if unknown != kept {
                let point = fastrand::Rng::with_seed(unknown.into()).u64(2..PRIME);
                value = value * power(point, exponent.into()) % PRIME;
            }
        }
        let sum = &mut image[monomial.exponent(kept) as usize];
        *sum = (*sum + value) % PRIME;
    }
    Ok(image)
}

fn trim(coefficients: &mut Vec<u64>) {
    while coefficients.last() == Some(&0) {
        coefficients.pop();
    }
}

fn power(mut base: u64, mut exponent: u64) -> u64 {
    let mut result = 1;
    while exponent > 0 {
        if exponent % 2 == 1 {
            result = result * base % PRIME;
        }
        base = base * base % PRIME;
        exponent /= 2;
    }
    result
}
