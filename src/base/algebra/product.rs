//! Products and powers of polynomials.

use std::hash::BuildHasher;

use dashu_base::BitTest;
use dashu_int::IBig;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::polynomial::{Polynomial, WholeSummand, briefly, common_denominator, require};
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
        let [only] = short.summands() else {
            return Self::sum_of_products(&[[short, long]], budget);
        };
        require(product_bytes(short, long)?, budget)?;
        let shift = |WholeSummand { monomial, coefficient }: &WholeSummand| WholeSummand {
            monomial: monomial.times(&only.monomial),
            coefficient: coefficient.clone(),
        };
        let summands = long.summands().iter().map(shift).collect();
        Self::from_primitive(short.content() * long.content(), summands).held(budget)
    }

    /// The sum of the products of some pairs. The products themselves are never made.
    pub fn sum_of_products(pairs: &[[&Self; 2]], budget: &mut Budget) -> Result<Self, Limit> {
        let contents: Vec<Number> = pairs.iter().map(|[a, b]| a.content() * b.content()).collect();
        let below = common_denominator(&contents, budget)?;
        let room = pairs.iter().map(|[a, b]| a.len() + b.len()).max().unwrap_or(0);
        let mut sum = RunningSum {
            summands: Vec::with_capacity(room),
            index: HashTable::with_capacity(room),
        };
        for ([a, b], content) in pairs.iter().zip(&contents) {
            let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
            let (above, own) = content.parts();
            let factor = above * (&below / own);
            let so_far = size_of_val(&sum.summands[..]);
            require(product_bytes(short, long)?.saturating_add(so_far), budget)?;
            require(
                short.len().saturating_mul(long.len()).saturating_mul(factor.bit_len() / 8),
                budget,
            )?;
            sum.add_product(&factor, short.summands(), long.summands(), budget)?;
        }
        Self::collect(&Number::from_parts(IBig::ONE, below), sum.summands).held(budget)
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
                budget.charge(product_bytes(&power, &base)?.min(budget.left() as usize));
                power = power.times(&base, budget)?;
            }
            Ok(power)
        })?;
        power.scaled(&content).held(budget)
    }
}

/// The size of a product before like monomials are joined, which bounds both it and the time.
fn product_bytes(a: &Polynomial, b: &Polynomial) -> Result<usize, Limit> {
    if a.total_degree() + b.total_degree() > MAX_DEGREE {
        return Err(Limit::Degree);
    }
    Ok(a.len().saturating_mul(b.bytes()).saturating_add(b.len().saturating_mul(a.bytes())))
}

/// Summands with distinct monomials, in the order in which those came.
struct RunningSum {
    summands: Vec<WholeSummand>,
    /// The hash of each monomial, and its place.
    index: HashTable<(u64, usize)>,
}

impl RunningSum {
    fn add_product(
        &mut self,
        factor: &IBig,
        short: &[WholeSummand],
        long: &[WholeSummand],
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        for a in short {
            let (scaled, own_hash) = (&a.coefficient * factor, a.monomial.additive_hash());
            for b in long {
                let coefficient = &scaled * &b.coefficient;
                budget.work_on(coefficient.bit_len());
                budget.check()?;
                let hash =
                    FxBuildHasher.hash_one(own_hash.wrapping_add(b.monomial.additive_hash()));
                let is_alike = |&(_, place): &(u64, usize)| {
                    self.summands[place].monomial.is_product(&a.monomial, &b.monomial)
                };
                if let Some(&(_, place)) = self.index.find(hash, is_alike) {
                    self.summands[place].coefficient += coefficient;
                } else {
                    self.index.insert_unique(hash, (hash, self.summands.len()), |known| known.0);
                    let monomial = a.monomial.times(&b.monomial);
                    self.summands.push(WholeSummand { monomial, coefficient });
                }
            }
        }
        Ok(())
    }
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
