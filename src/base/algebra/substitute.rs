//! A polynomial as a function: its coefficients in an unknown, its derivative and its values.

use std::collections::BTreeMap;

use dashu_int::UBig;

use super::monomial::{Monomial, Unknown};
use super::polynomial::{Polynomial, WholeSummand, briefly};
use super::product::number_power;
use crate::base::limits::{Budget, Limit};
use crate::base::number::Number;

impl Polynomial {
    /// The coefficient of each power of an unknown, from exponent 0 to the degree.
    pub fn coefficients(&self, unknown: Unknown) -> Vec<Self> {
        let mut groups = vec![Vec::new(); self.degree(unknown) as usize + 1];
        for WholeSummand { monomial, coefficient } in self.summands() {
            let rest = WholeSummand {
                monomial: monomial.without(unknown),
                coefficient: coefficient.clone(),
            };
            groups[monomial.exponent(unknown) as usize].push(rest);
        }
        groups.into_iter().map(|group| Self::collect(self.content(), group)).collect()
    }

    /// The coefficients other than 0, if this is read as a polynomial in the `outer` unknowns.
    /// The shortest comes first.
    pub(super) fn coefficients_in(&self, outer: impl Fn(Unknown) -> bool) -> Vec<Self> {
        let mut groups: BTreeMap<Monomial, Vec<WholeSummand>> = BTreeMap::new();
        for WholeSummand { monomial, coefficient } in self.summands() {
            let key = monomial.map(|unknown, own| if outer(unknown) { own } else { 0 });
            let monomial = monomial.map(|unknown, own| if outer(unknown) { 0 } else { own });
            let rest = WholeSummand { monomial, coefficient: coefficient.clone() };
            groups.entry(key).or_default().push(rest);
        }
        let mut coefficients: Vec<Self> =
            groups.into_values().map(|group| Self::collect(self.content(), group)).collect();
        coefficients.sort_by_key(Self::len);
        coefficients
    }

    pub fn derivative(&self, unknown: Unknown) -> Self {
        let derive = |WholeSummand { monomial, coefficient }: &WholeSummand| WholeSummand {
            monomial: monomial.map(|other, own| if other == unknown { own - 1 } else { own }),
            coefficient: coefficient * monomial.exponent(unknown),
        };
        Self::collect(self.content(), self.summands().iter().map(derive).collect())
    }

    /// This with a polynomial in place of an unknown.
    pub fn substituted(
        &self,
        unknown: Unknown,
        value: &Self,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        if self.degree(unknown) == 0 {
            return Ok(self.clone());
        }
        let result = briefly(budget, |budget| {
            let mut result = Self::ZERO;
            for coefficient in self.coefficients(unknown).iter().rev() {
                result = result.times(value, budget)?.plus(coefficient, budget)?;
            }
            Ok(result)
        })?;
        result.held(budget)
    }

    pub fn value_at(
        &self,
        point: &dyn Fn(Unknown) -> Number,
        budget: &mut Budget,
    ) -> Result<Number, Limit> {
        let mut sum = Number::ZERO;
        for WholeSummand { monomial, coefficient } in self.summands() {
            let mut product = Number::from_parts(coefficient.clone(), UBig::ONE);
            for &(unknown, exponent) in monomial.powers() {
                product = &product * &number_power(&point(unknown), exponent, budget)?;
                budget.work_on(product.long_bits());
                budget.check()?;
            }
            sum = &sum + &product;
            budget.work_on(sum.long_bits());
            budget.check()?;
        }
        Ok(&sum * self.content())
    }
}
