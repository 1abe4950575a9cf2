//! Rational functions in lowest terms.

use rustc_hash::FxHashMap;

use super::gcd::Cancelled;
use super::polynomial::{Polynomial, briefly};
use crate::base::limits::{Budget, Limit};
use crate::base::number::Number;

/// A quotient of coprime polynomials. The denominator is primitive, and so never 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Fraction {
    numerator: Polynomial,
    denominator: Polynomial,
}

impl From<Polynomial> for Fraction {
    fn from(numerator: Polynomial) -> Self {
        Self { numerator, denominator: Polynomial::ONE }
    }
}

impl Fraction {
    pub const ZERO: Self = Self::constant(Number::ZERO);
    pub const ONE: Self = Self::constant(Number::ONE);

    pub const fn constant(value: Number) -> Self {
        Self { numerator: Polynomial::constant(value), denominator: Polynomial::ONE }
    }

    pub fn numerator(&self) -> &Polynomial {
        &self.numerator
    }

    pub fn denominator(&self) -> &Polynomial {
        &self.denominator
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub fn as_constant(&self) -> Option<Number> {
        if self.denominator.is_constant() { self.numerator.as_constant() } else { None }
    }

    /// Roughly the memory that this takes.
    pub fn bytes(&self) -> usize {
        self.numerator.bytes() + self.denominator.bytes()
    }

    pub fn negated(&self) -> Self {
        Self { numerator: self.numerator.negated(), denominator: self.denominator.clone() }
    }

    /// The inverse, or 0 for 0.
    pub fn inverse(&self) -> Self {
        let (content, denominator) = self.numerator.primitive();
        Self { numerator: self.denominator.scaled(&content.inverse()), denominator }
    }

    pub fn plus(&self, other: &Self, budget: &mut Budget) -> Result<Self, Limit> {
        if self.denominator.is_constant() && other.denominator.is_constant() {
            return Ok(self.numerator.plus(&other.numerator, budget)?.into());
        }
        Self::computed(budget, |budget| {
            let Cancelled { common, first, second } =
                self.denominator.cancel(&other.denominator, budget)?;
            let pairs = [[&self.numerator, &second], [&other.numerator, &first]];
            let sum = Polynomial::sum_of_products(&pairs, budget)?;
            // Only a factor of both denominators can divide the sum.
            let Self { numerator, denominator } = Self::reduced(&sum, &common, budget)?;
            let denominator = denominator.times(&first, budget)?.times(&second, budget)?;
            Ok(Self { numerator, denominator })
        })
    }

    pub fn minus(&self, other: &Self, budget: &mut Budget) -> Result<Self, Limit> {
        self.plus(&other.negated(), budget)
    }

    pub fn times(&self, other: &Self, budget: &mut Budget) -> Result<Self, Limit> {
        if self.denominator.is_constant() && other.denominator.is_constant() {
            return Ok(self.numerator.times(&other.numerator, budget)?.into());
        }
        Self::computed(budget, |budget| {
            let first = Self::reduced(&self.numerator, &other.denominator, budget)?;
            let second = Self::reduced(&other.numerator, &self.denominator, budget)?;
            Ok(Self {
                numerator: first.numerator.times(&second.numerator, budget)?,
                denominator: first.denominator.times(&second.denominator, budget)?,
            })
        })
    }

    /// This to a power, where anything to the power 0 is 1.
    pub fn power(&self, exponent: u32, budget: &mut Budget) -> Result<Self, Limit> {
        Ok(Self {
            numerator: self.numerator.power(exponent, budget)?,
            denominator: self.denominator.power(exponent, budget)?,
        })
    }

    /// The sum of many. Those with one denominator are added at once.
    pub fn sum(fractions: &[Self], budget: &mut Budget) -> Result<Self, Limit> {
        match fractions {
            [only] => return Ok(only.clone()),
            [first, second] => return first.plus(second, budget),
            _ => {}
        }
        let mut places = FxHashMap::default();
        let mut groups: Vec<(&Polynomial, Vec<Polynomial>)> = Vec::new();
        for Self { numerator, denominator } in fractions {
            let place = *places.entry(denominator).or_insert(groups.len());
            if place == groups.len() {
                groups.push((denominator, Vec::new()));
            }
            groups[place].1.push(numerator.clone());
        }
        Self::computed(budget, |budget| {
            let mut total = Self::ZERO;
            for (denominator, numerators) in &groups {
                let numerator = Polynomial::sum(numerators, budget)?;
                total = total.plus(&Self::reduced(&numerator, denominator, budget)?, budget)?;
            }
            Ok(total)
        })
    }

    /// The sum of the products of some pairs.
    pub fn sum_of_products(pairs: &[[&Self; 2]], budget: &mut Budget) -> Result<Self, Limit> {
        if pairs.len() > 1 && pairs.iter().flatten().all(|own| own.denominator.is_constant()) {
            let numerators: Vec<_> = pairs.iter().map(|pair| pair.map(Self::numerator)).collect();
            return Ok(Polynomial::sum_of_products(&numerators, budget)?.into());
        }
        Self::computed(budget, |budget| {
            let products: Result<Vec<Self>, Limit> =
                pairs.iter().map(|[a, b]| a.times(b, budget)).collect();
            Self::sum(&products?, budget)
        })
    }

    /// The quotient in lowest terms, for a primitive denominator.
    fn reduced(above: &Polynomial, below: &Polynomial, budget: &mut Budget) -> Result<Self, Limit> {
        if below.is_constant() {
            return Ok(above.clone().into());
        }
        let Cancelled { first, second, .. } = above.cancel(below, budget)?;
        Ok(Self { numerator: first, denominator: second })
    }

    /// Does some work, and is charged only for its result.
    fn computed(
        budget: &mut Budget,
        work: impl FnOnce(&mut Budget) -> Result<Self, Limit>,
    ) -> Result<Self, Limit> {
        let result = briefly(budget, work)?;
        budget.charge(result.bytes());
        Ok(result)
    }
}
