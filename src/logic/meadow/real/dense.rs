//! Polynomials in one unknown, as lists of whole coefficients.

use std::cmp::Ordering;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;

use crate::base::algebra::{Polynomial, Unknown};
use crate::base::limits::{Budget, Limit};
use crate::base::number::Number;

/// The coefficient of each power, from the constant up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dense(Vec<IBig>);

impl Dense {
    /// A positive multiple of a polynomial, which must have no other unknown.
    pub fn of(polynomial: &Polynomial, budget: &mut Budget) -> Result<Self, Limit> {
        // Finding roots takes the square of the degree in steps, on numbers that long.
        if u64::from(polynomial.total_degree()).saturating_pow(2) > budget.left() / 64 {
            return Err(Limit::Memory);
        }
        let (scale, primitive) = polynomial.primitive();
        let mut coefficients = vec![IBig::ZERO; polynomial.total_degree() as usize + 1];
        for (number, powers) in primitive.scaled(&scale.signum()).monomials() {
            let exponent = powers.first().map_or(0, |&(_, exponent)| exponent as usize);
            coefficients[exponent] = number.parts().0;
        }
        Ok(Self(coefficients))
    }

    pub fn polynomial(&self, unknown: Unknown, budget: &mut Budget) -> Result<Polynomial, Limit> {
        let mut monomials = Vec::new();
        for (exponent, coefficient) in (0..).zip(&self.0).filter(|(_, it)| !it.is_zero()) {
            let power = Polynomial::unknown(unknown).power(exponent, budget)?;
            monomials.push(power.scaled(&whole(coefficient.clone())));
        }
        Polynomial::sum(&monomials, budget)
    }

    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// The size of the leading coefficient, which the denominator of each rational root divides.
    pub fn leading_size(&self) -> Number {
        whole(self.0.last().map_or(IBig::ONE, |leading| leading.unsigned_abs().into()))
    }

    pub fn sign_at(&self, x: &Number, budget: &mut Budget) -> Result<Ordering, Limit> {
        let (above, below) = x.parts();
        let (mut value, mut scale) = (IBig::ZERO, IBig::ONE);
        for coefficient in self.0.iter().rev() {
            value = value * &above + coefficient * &scale;
            scale *= &below;
            spend(&value, &above, budget)?;
        }
        Ok(value.cmp(&IBig::ZERO))
    }

    /// The quotient by the linear factor that has this root.
    pub fn deflated(&self, root: &Number) -> Self {
        let ((above, below), mut carried) = (root.parts(), IBig::ZERO);
        let mut quotient = self.0.get(1..).unwrap_or_default().to_vec();
        for coefficient in quotient.iter_mut().rev() {
            *coefficient = (&*coefficient + carried) / &below;
            carried = &*coefficient * &above;
        }
        Self(quotient)
    }

    /// A power of two beyond the size of each root, by Fujiwara's bound.
    pub fn root_bound(&self) -> Number {
        let bits = |coefficient: &IBig| coefficient.unsigned_abs().bit_len();
        let (leading, mut exponent) = (self.0.last().map_or(0, bits), 0);
        for (below, coefficient) in self.0.iter().rev().enumerate().skip(1) {
            exponent =
                (bits(coefficient) + 1).saturating_sub(leading).div_ceil(below).max(exponent);
        }
        whole(IBig::ONE << (exponent + 1))
    }

    /// The changes of sign among the coefficients in the basis of `x - low` and `high - x`. By
    /// Descartes' rule, the roots strictly between are as many, or fewer by an even number.
    pub fn variations(
        &self,
        low: &Number,
        high: &Number,
        budget: &mut Budget,
    ) -> Result<usize, Limit> {
        // With low = a/b and high - low = c/d, put x = (a + y)/b and then y = tbc/d.
        let ((a, b), (c, d)) = (low.parts(), (high - low).parts());
        let (b, mut list) = (IBig::from(b), self.0.clone());
        stretch(list.iter_mut().rev(), &b, budget)?;
        shift(&mut list, &a, budget)?;
        let (above, below) = (&whole(b * c) / &whole(d.into())).parts();
        stretch(list.iter_mut(), &above, budget)?;
        list.reverse();
        stretch(list.iter_mut(), &below.into(), budget)?;
        shift(&mut list, &IBig::ONE, budget)?;
        list.retain(|coefficient| !coefficient.is_zero());
        Ok(list.windows(2).filter(|pair| pair[0].sign() != pair[1].sign()).count())
    }
}

fn whole(value: IBig) -> Number {
    Number::from_parts(value, 1u8.into())
}

/// Charges a product as if it were kept, so that the limit on memory also ends a long search.
fn spend(result: &IBig, factor: &IBig, budget: &mut Budget) -> Result<(), Limit> {
    budget.charge(result.bit_len() / 64 * (1 + factor.bit_len() / 64));
    budget.check()
}

/// Multiplies coefficients by 1, `by`, its square, and so on.
fn stretch<'a>(
    list: impl Iterator<Item = &'a mut IBig>,
    by: &IBig,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let mut power = IBig::ONE;
    for coefficient in list {
        *coefficient *= &power;
        spend(coefficient, &power, budget)?;
        power *= by;
    }
    Ok(())
}

/// Turns the coefficients of f(x) into those of f(x + by).
fn shift(list: &mut [IBig], by: &IBig, budget: &mut Budget) -> Result<(), Limit> {
    if by.is_zero() {
        return Ok(());
    }
    for start in 1..list.len() {
        for at in (start..list.len()).rev() {
            let product = &list[at] * by;
            spend(&product, by, budget)?;
            list[at - 1] += product;
        }
    }
    Ok(())
}
