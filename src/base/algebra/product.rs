//! Products and powers of polynomials. Those of primitive parts are primitive, by Gauss's lemma.

use dashu_base::BitTest;
use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::monomial::Monomial;
use super::polynomial::{Polynomial, Summand, briefly, require};
use crate::base::limits::{Budget, Limit, MAX_BITS, MAX_DEGREE};
use crate::base::number::Number;

impl Polynomial {
    pub fn times(&self, other: &Self, budget: &mut Budget) -> Result<Self, Limit> {
        let (short, long) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        if short.is_constant() {
            return long.rescaled(short.content(), budget);
        }
        if long.is_constant() {
            return short.rescaled(long.content(), budget);
        }
        if short.total_degree() + long.total_degree() > MAX_DEGREE {
            return Err(Limit::Degree);
        }
        // The size before like monomials are joined bounds both the result and the time.
        let pairs = short.len().saturating_mul(long.bytes());
        require(pairs.saturating_add(long.len().saturating_mul(short.bytes())), budget)?;
        let summands = match short.summands() {
            [only] => long.summands().iter().map(|summand| multiply(only, summand)).collect(),
            several => multiply_out(several, long.summands(), budget)?,
        };
        Self::from_primitive(short.content() * long.content(), summands).held(budget)
    }

    /// This to a power, where anything to the power 0 is 1.
    pub fn power(&self, exponent: u32, budget: &mut Budget) -> Result<Self, Limit> {
        if self.total_degree().saturating_mul(exponent) > MAX_DEGREE {
            return Err(Limit::Degree);
        }
        let content = number_power(self.content(), exponent, budget)?;
        if self.is_constant() {
            return Ok(Self::constant(content));
        }
        if let [only] = self.summands() {
            let monomial = only.monomial.map(|_, own| own * exponent);
            return Self::from_monomial(monomial).scaled(&content).held(budget);
        }
        let base = self.primitive_part();
        let power = briefly(budget, |budget| {
            let mut power = Self::ONE;
            for _ in 0..exponent {
                power = power.times(&base, budget)?;
            }
            Ok(power)
        })?;
        power.scaled(&content).held(budget)
    }
}

fn multiply(a: &Summand, b: &Summand) -> Summand {
    Summand {
        monomial: a.monomial.times(&b.monomial),
        coefficient: &a.coefficient * &b.coefficient,
    }
}

fn multiply_out(
    short: &[Summand],
    long: &[Summand],
    budget: &mut Budget,
) -> Result<Vec<Summand>, Limit> {
    let mut sums: FxHashMap<Monomial, IBig> = FxHashMap::default();
    sums.reserve(short.len() + long.len());
    for a in short {
        for b in long {
            let Summand { monomial, coefficient } = multiply(a, b);
            budget.work_on(coefficient.bit_len());
            budget.check()?;
            *sums.entry(monomial).or_default() += coefficient;
        }
    }
    let kept = sums.into_iter().filter(|(_, coefficient)| !coefficient.is_zero());
    let mut summands: Vec<Summand> =
        kept.map(|(monomial, coefficient)| Summand { monomial, coefficient }).collect();
    summands.sort_unstable_by(|a, b| a.monomial.cmp(&b.monomial));
    Ok(summands)
}

/// A power of a number, refused beforehand if it is sure to have too many digits.
pub(super) fn number_power(
    base: &Number,
    exponent: u32,
    budget: &mut Budget,
) -> Result<Number, Limit> {
    if exponent == 1 || base.is_one() {
        return Ok(base.clone());
    }
    let (above, below) = base.parts();
    let bits = above.bit_len().max(below.bit_len());
    if bits.saturating_sub(1).saturating_mul(exponent as usize) > MAX_BITS {
        return Err(Limit::Digits);
    }
    let power = base.pow(exponent as usize);
    budget.work_on(power.long_bits());
    budget.check()?;
    Ok(power)
}
