//! The factors that greatest common divisors reveal.

use super::gcd::Cancelled;
use super::monomial::Unknown;
use super::polynomial::{Polynomial, briefly};
use crate::base::limits::{Budget, Limit};

impl Polynomial {
    /// Factors with their exponents, whose product is the primitive part. They are primitive,
    /// square-free and coprime, but not always irreducible. A constant has none.
    pub fn factors(&self, budget: &mut Budget) -> Result<Vec<(Self, u32)>, Limit> {
        let monomial = self.common_monomial();
        let single = |&(unknown, exponent): &(Unknown, u32)| (Self::unknown(unknown), exponent);
        let mut factors: Vec<(Self, u32)> = monomial.powers().iter().map(single).collect();
        let mut pending = vec![self.without_monomial()];
        briefly(budget, |budget| {
            while let Some(next) = pending.pop() {
                if next.total_degree() == 1 {
                    factors.push((next, 1));
                } else if let Some(parts) = next.split_by_content(budget)? {
                    pending.extend(parts);
                } else if let Some(&unknown) = next.unknowns().first() {
                    next.split_by_exponent(unknown, &mut factors, budget)?;
                }
            }
            Ok(())
        })?;
        budget.charge(factors.iter().map(|(factor, _)| factor.bytes()).sum());
        Ok(factors)
    }

    /// The factors with some unknown and those without it, if there are both.
    fn split_by_content(&self, budget: &mut Budget) -> Result<Option<[Self; 2]>, Limit> {
        for unknown in self.unknowns() {
            let mut content = Self::ZERO;
            for coefficient in self.coefficients_in(|other| other == unknown) {
                content = content.gcd(&coefficient, budget)?;
            }
            if !content.is_constant()
                && let Some(rest) = self.divided_by(&content, budget)?
            {
                return Ok(Some([content, rest]));
            }
        }
        Ok(None)
    }

    /// Yun's method, for a polynomial that has `unknown` in each of its factors.
    fn split_by_exponent(
        &self,
        unknown: Unknown,
        factors: &mut Vec<(Self, u32)>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let Cancelled { first: mut rest, second: mut slope, .. } =
            self.cancel(&self.derivative(unknown), budget)?;
        for exponent in 1..=self.degree(unknown) {
            if rest.is_constant() {
                break;
            }
            let excess = slope.minus(&rest.derivative(unknown), budget)?;
            let Cancelled { common, first, second } = rest.cancel(&excess, budget)?;
            if !common.is_constant() {
                factors.push((common, exponent));
            }
            (rest, slope) = (first, second);
        }
        Ok(())
    }
}
