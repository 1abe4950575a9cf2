//! Polynomials in one unknown, as lists of coefficients.

use std::cmp::Ordering;

use crate::base::algebra::{Polynomial, Unknown};
use crate::base::limits::{Budget, Limit};
use crate::base::number::Number;

/// The coefficient of each power, from the constant up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dense(Vec<Number>);

impl Dense {
    /// The polynomial must have no other unknown.
    pub fn of(polynomial: &Polynomial, budget: &mut Budget) -> Result<Self, Limit> {
        let mut coefficients = Vec::new();
        for (number, powers) in polynomial.monomials() {
            let exponent = powers.first().map_or(0, |&(_, exponent)| exponent as usize);
            // Finding roots takes the square of the degree in steps, on numbers that long.
            if (exponent as u64).saturating_pow(2).saturating_mul(24) > budget.left() {
                return Err(Limit::Memory);
            }
            coefficients.resize(coefficients.len().max(exponent + 1), Number::ZERO);
            coefficients[exponent] = number;
        }
        Ok(Self(coefficients))
    }

    pub fn polynomial(&self, unknown: Unknown, budget: &mut Budget) -> Result<Polynomial, Limit> {
        let (x, mut sum) = (Polynomial::unknown(unknown), Polynomial::constant(Number::ZERO));
        for coefficient in self.0.iter().rev() {
            sum =
                sum.times(&x, budget)?.plus(&Polynomial::constant(coefficient.clone()), budget)?;
        }
        Ok(sum)
    }

    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn leading(&self) -> Number {
        self.0.last().cloned().unwrap_or_default()
    }

    pub fn sign_at(&self, x: &Number, budget: &mut Budget) -> Result<Ordering, Limit> {
        let mut value = Number::ZERO;
        for coefficient in self.0.iter().rev() {
            value = &(&value * x) + coefficient;
            budget.work_on(value.long_bits());
            budget.check()?;
        }
        Ok(value.cmp(&Number::ZERO))
    }

    /// The quotient by `x - root`.
    pub fn deflated(&self, root: &Number) -> Self {
        let mut quotient = self.0.get(1..).unwrap_or_default().to_vec();
        for at in (1..quotient.len()).rev() {
            quotient[at - 1] = &quotient[at - 1] + &(&quotient[at] * root);
        }
        Self(quotient)
    }

    /// A power of two beyond the size of each root, by Fujiwara's bound.
    pub fn root_bound(&self, budget: &mut Budget) -> Result<Number, Limit> {
        let (two, leading) = (Number::from(2_i64), self.leading());
        let mut bound = Number::ONE;
        for (below, coefficient) in self.0.iter().rev().enumerate().skip(1) {
            let ratio = coefficient / &leading;
            let size = &ratio * &ratio.signum();
            while bound.pow(below) <= size {
                bound = &bound * &two;
                budget.work_on(size.long_bits());
                budget.check()?;
            }
        }
        Ok(&bound * &two)
    }

    /// The changes of sign among the coefficients in the basis of `x - low` and `high - x`. By
    /// Descartes' rule, the roots strictly between are as many, or fewer by an even number.
    pub fn variations(
        &self,
        low: &Number,
        high: &Number,
        budget: &mut Budget,
    ) -> Result<usize, Limit> {
        let mut list = self.0.clone();
        shift(&mut list, low, budget)?;
        let (width, mut power) = (high - low, Number::ONE);
        for coefficient in &mut list {
            *coefficient = &*coefficient * &power;
            power = &power * &width;
        }
        list.reverse();
        shift(&mut list, &Number::ONE, budget)?;
        let signs: Vec<Number> = list.iter().filter(|c| !c.is_zero()).map(Number::signum).collect();
        Ok(signs.windows(2).filter(|pair| pair[0] != pair[1]).count())
    }
}

/// Turns the coefficients of f(x) into those of f(x + by).
fn shift(list: &mut [Number], by: &Number, budget: &mut Budget) -> Result<(), Limit> {
    if by.is_zero() {
        return Ok(());
    }
    for start in 1..list.len() {
        for at in (start..list.len()).rev() {
            list[at - 1] = &list[at - 1] + &(&list[at] * by);
            budget.work_on(list[at - 1].long_bits());
            budget.check()?;
        }
    }
    Ok(())
}
