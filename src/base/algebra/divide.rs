//! Exact division of polynomials.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use dashu_base::{BitTest, DivRem};
use dashu_int::IBig;

use super::monomial::Monomial;
use super::polynomial::{Polynomial, WholeSummand, briefly};
use crate::base::limits::{Budget, Limit};

impl Polynomial {
    /// The quotient, if the divisor is not 0 and nothing remains.
    pub fn divided_by(&self, divisor: &Self, budget: &mut Budget) -> Result<Option<Self>, Limit> {
        if divisor.is_zero() {
            return Ok(None);
        }
        if self.is_zero() || divisor.is_constant() {
            return self.rescaled(&divisor.content().inverse(), budget).map(Some);
        }
        match briefly(budget, |budget| divide(self.summands(), divisor.summands(), budget))? {
            Some(summands) => {
                let content = self.content() / divisor.content();
                Self::from_primitive(content, summands).held(budget).map(Some)
            }
            None => Ok(None),
        }
    }
}

fn quotient_of(above: &WholeSummand, below: &WholeSummand) -> Option<WholeSummand> {
    let monomial = above.monomial.divided_by(&below.monomial)?;
    let (coefficient, rest) = (&above.coefficient).div_rem(&below.coefficient);
    rest.is_zero().then_some(WholeSummand { monomial, coefficient })
}

/// Long division from the top. An exact quotient of primitive parts has whole coefficients.
fn divide(
    dividend: &[WholeSummand],
    divisor: &[WholeSummand],
    budget: &mut Budget,
) -> Result<Option<Vec<WholeSummand>>, Limit> {
    let ends = dividend.first().zip(divisor.first());
    let lowest = ends.and_then(|(above, below)| quotient_of(above, below));
    let (Some(lowest), Some((top, lower))) = (lowest, divisor.split_last()) else {
        return Ok(None);
    };
    let mut rest: BTreeMap<Monomial, IBig> =
        dividend.iter().map(|own| (own.monomial.clone(), own.coefficient.clone())).collect();
    let mut quotient = Vec::new();
    while let Some((monomial, coefficient)) = rest.pop_last() {
        let next = quotient_of(&WholeSummand { monomial, coefficient }, top);
        let Some(next) = next.filter(|next| next.monomial >= lowest.monomial) else {
            return Ok(None);
        };
        budget.charge(next.bytes() * divisor.len());
        for summand in lower {
            let product = &next.coefficient * &summand.coefficient;
            budget.work_on(product.bit_len());
            budget.check()?;
            match rest.entry(next.monomial.times(&summand.monomial)) {
                Entry::Occupied(entry) if *entry.get() == product => drop(entry.remove()),
                entry => *entry.or_default() -= product,
            }
        }
        quotient.push(next);
    }
    quotient.reverse();
    Ok(Some(quotient))
}
