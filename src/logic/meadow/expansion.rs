//! A polynomial as a sum of products of the distances of its unknowns from their bounds.
//!
//! If no coefficient in that basis is negative, the rule of signs shows that the polynomial is not.

use std::collections::BTreeMap;

use super::spell::{power, product, sum};
use crate::base::algebra::{Polynomial, Unknown};
use crate::base::limits::{Budget, Limit};
use crate::base::number::Number;
use crate::language::term::{Store, Term};

/// The most unknowns, which is how deep an expansion nests.
const MOST_UNKNOWNS: usize = 48;
/// The most sums in one expansion.
const MOST_SUMS: usize = 2000;
/// A basis of a higher degree has coefficients that are nearer to the polynomial's values.
const ELEVATIONS: [u32; 3] = [0, 2, 8];

#[derive(Clone, Debug)]
pub(super) struct End {
    pub value: Number,
    pub is_strict: bool,
}

/// The bounds that are known of one unknown.
#[derive(Clone, Debug, Default)]
pub(super) struct Interval {
    pub low: Option<End>,
    pub high: Option<End>,
    pub excludes_zero: bool,
}

pub(super) type Intervals = BTreeMap<Unknown, Interval>;

impl Interval {
    pub fn ends(&self) -> [Option<&Number>; 2] {
        [&self.low, &self.high].map(|end| end.as_ref().map(|end| &end.value))
    }

    pub fn is_point(&self) -> bool {
        matches!(self.ends(), [Some(low), Some(high)] if low >= high)
    }

    /// A value inside it, at which few polynomials are 0.
    fn inner(&self, unknown: Unknown) -> Number {
        let share = Number::ratio(5 + i64::from(unknown % 7), 17);
        match self.ends() {
            [Some(low), Some(high)] => low + &(&(high - low) * &share),
            [Some(low), None] => low + &share,
            [None, Some(high)] => high - &share,
            [None, None] => share,
        }
    }
}

/// Why a polynomial, or its negation, is not negative.
pub(super) struct Expansion {
    pub is_negated: bool,
    /// The values that unknowns must be kept from, to make it positive.
    pub zeros: Vec<(Unknown, Number)>,
    /// A lower bound.
    least: Number,
    /// Each is multiplied by the powers beside it. There are none if `plain` needs no expansion.
    parts: Vec<(Vec<(Polynomial, u32)>, Expansion)>,
    plain: Polynomial,
}

impl Expansion {
    pub fn find(
        polynomial: &Polynomial,
        intervals: &Intervals,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Limit> {
        let unknowns = polynomial.unknowns();
        if unknowns.len() > MOST_UNKNOWNS {
            return Ok(None);
        }
        let inner = |unknown| intervals.get(&unknown).cloned().unwrap_or_default().inner(unknown);
        let is_negated = polynomial.value_at(&inner, budget)? < Number::ZERO;
        let polynomial = if is_negated { polynomial.negated() } else { polynomial.clone() };
        for elevation in ELEVATIONS {
            let sizes = unknowns.iter().map(|&it| (polynomial.degree(it) + elevation) as usize + 1);
            if elevation > 0 && sizes.fold(1, usize::saturating_mul) > MOST_SUMS {
                break;
            }
            let mut expander = Expander { intervals, elevation, sums: 0, is_refuted: false };
            let Some(mut found) = expander.expand(&polynomial, true, budget)? else {
                if expander.is_refuted {
                    break;
                }
                continue;
            };
            // At a bound that is not strict no product is positive, but a constant is.
            if !found.zeros.is_empty() && found.least > Number::ZERO {
                let least = Polynomial::constant(found.least.clone());
                expander.sums = 0;
                if let Some(rest) =
                    expander.expand(&polynomial.minus(&least, budget)?, true, budget)?
                {
                    let parts =
                        vec![(Vec::new(), Self::plain(least, Vec::new())), (Vec::new(), rest)];
                    found = Self { zeros: Vec::new(), parts, ..found };
                }
            }
            return Ok(Some(Self { is_negated, ..found }));
        }
        Ok(None)
    }

    fn plain(plain: Polynomial, zeros: Vec<(Unknown, Number)>) -> Self {
        let lowest = plain.monomials().into_iter().next().filter(|(_, powers)| powers.is_empty());
        let least = lowest.map_or(Number::ZERO, |(constant, _)| constant);
        Self { is_negated: false, zeros, least, parts: Vec::new(), plain }
    }

    pub fn term(&self, store: &mut Store) -> Term {
        if self.parts.is_empty() {
            return store.polynomial_term(&self.plain);
        }
        let mut summands = Vec::new();
        for (powers, coefficient) in &self.parts {
            let mut factors = vec![coefficient.term(store)];
            for (base, exponent) in powers {
                let base = store.polynomial_term(base);
                factors.push(power(store, base, *exponent));
            }
            summands.push(product(store, &factors));
        }
        sum(store, &summands)
    }
}

struct Expander<'a> {
    intervals: &'a Intervals,
    elevation: u32,
    sums: usize,
    /// The polynomial is negative at a corner, so no elevation helps.
    is_refuted: bool,
}

impl Expander<'_> {
    fn interval(&self, unknown: Unknown) -> Interval {
        self.intervals.get(&unknown).cloned().unwrap_or_default()
    }

    /// The polynomial as it stands, if each monomial is evidently not negative.
    fn as_it_stands(&self, polynomial: &Polynomial) -> Option<Expansion> {
        let mut fewest: Option<Vec<(Unknown, Number)>> = None;
        for (coefficient, powers) in polynomial.monomials() {
            let mut zeros = Vec::new();
            for (unknown, exponent) in powers {
                let interval = self.interval(unknown);
                match interval.ends() {
                    [Some(low), _] if low.is_zero() => {}
                    [None, None] if exponent % 2 == 0 => {}
                    _ => return None,
                }
                if !interval.excludes_zero {
                    zeros.push((unknown, Number::ZERO));
                }
            }
            if coefficient < Number::ZERO {
                return None;
            } else if fewest.as_ref().is_none_or(|fewest| zeros.len() < fewest.len()) {
                fewest = Some(zeros);
            }
        }
        Some(Expansion::plain(polynomial.clone(), fewest?))
    }

    fn expand(
        &mut self,
        polynomial: &Polynomial,
        is_at_corner: bool,
        budget: &mut Budget,
    ) -> Result<Option<Expansion>, Limit> {
        if let Some(plain) = self.as_it_stands(polynomial) {
            return Ok(Some(plain));
        }
        self.sums += 1;
        let is_bounded = |it: &Unknown| self.interval(*it).ends() != [None, None];
        let unknown = polynomial.unknowns().into_iter().find(is_bounded);
        let Some(unknown) = unknown.filter(|_| self.sums <= MOST_SUMS) else {
            self.is_refuted = is_at_corner;
            return Ok(None);
        };
        let (x, interval) = (Polynomial::unknown(unknown), self.interval(unknown));
        let high = interval.high.clone().filter(|_| !interval.is_point());
        let mut sides = Vec::new();
        for (end, sign) in [(interval.low, Number::ONE), (high, -&Number::ONE)] {
            if let Some(end) = end {
                let distance = x.minus(&Polynomial::constant(end.value.clone()), budget)?;
                sides.push(Side { distance: distance.scaled(&sign), sign, end });
            }
        }
        let summands = self.in_basis(polynomial, unknown, &sides, budget)?;
        let (mut parts, mut least) = (Vec::new(), None::<Number>);
        let mut fewest: Option<Vec<(Unknown, Number)>> = None;
        for BasisSummand { coefficient, exponents, in_one } in summands {
            let mut own_least = Number::ZERO;
            if !coefficient.is_zero() {
                let is_at_corner = is_at_corner && exponents.contains(&0);
                let Some(part) = self.expand(&coefficient, is_at_corner, budget)? else {
                    return Ok(None);
                };
                let (mut zeros, mut powers) = (part.zeros.clone(), Vec::new());
                for (side, &exponent) in sides.iter().zip(&exponents).filter(|(_, e)| **e > 0) {
                    powers.push((side.distance.clone(), exponent));
                    if !side.end.is_strict {
                        zeros.push((unknown, side.end.value.clone()));
                    }
                }
                if fewest.as_ref().is_none_or(|fewest| zeros.len() < fewest.len()) {
                    fewest = Some(zeros);
                }
                own_least = &part.least / &in_one;
                parts.push((powers, part));
            }
            if !in_one.is_zero() && least.as_ref().is_none_or(|least| own_least < *least) {
                least = Some(own_least);
            }
        }
        let (zeros, least) = (fewest.unwrap_or_default(), least.unwrap_or_default());
        Ok(Some(Expansion { is_negated: false, zeros, least, parts, plain: Polynomial::ZERO }))
    }

    /// The polynomial in powers of the distance from one side, or in products of those from two.
    fn in_basis(
        &self,
        polynomial: &Polynomial,
        unknown: Unknown,
        sides: &[Side],
        budget: &mut Budget,
    ) -> Result<Vec<BasisSummand>, Limit> {
        let Some(Side { sign, end, .. }) = sides.first() else { return Ok(Vec::new()) };
        let start = Polynomial::constant(end.value.clone());
        let moved = Polynomial::unknown(unknown).scaled(sign).plus(&start, budget)?;
        let mut powers = polynomial.substituted(unknown, &moved, budget)?.coefficients(unknown);
        let [low, high] = sides else {
            let summand = |(exponent, coefficient)| {
                let in_one = if exponent == 0 { Number::ONE } else { Number::ZERO };
                BasisSummand { coefficient, exponents: vec![exponent], in_one }
            };
            return Ok((0..).zip(powers).map(summand).collect());
        };
        // The two distances, over the width, add up to 1. Multiply by that until all have one degree.
        powers.resize(powers.len() + self.elevation as usize, Polynomial::ZERO);
        let scale = (&high.end.value - &low.end.value).inverse();
        let mut row: Vec<(Polynomial, Number)> = Vec::new();
        for next in powers {
            let in_one = if row.is_empty() { Number::ONE } else { Number::ZERO };
            row.push((Polynomial::ZERO, Number::ZERO));
            for at in (0..row.len()).rev() {
                let (mut coefficient, mut share) = row[at].clone();
                if at > 0 {
                    coefficient = coefficient.plus(&row[at - 1].0, budget)?;
                    share = &share + &row[at - 1].1;
                }
                budget.hold(&share);
                budget.check()?;
                row[at] = (coefficient.scaled(&scale), &share * &scale);
            }
            if let Some((coefficient, share)) = row.last_mut() {
                (*coefficient, *share) = (coefficient.plus(&next, budget)?, &*share + &in_one);
            }
        }
        let degree = row.len() as u32 - 1;
        let summand = |(exponent, (coefficient, in_one))| BasisSummand {
            coefficient,
            exponents: vec![exponent, degree - exponent],
            in_one,
        };
        Ok((0..).zip(row).map(summand).collect())
    }
}

struct Side {
    /// `sign * (x - end)`, which is not negative.
    distance: Polynomial,
    sign: Number,
    end: End,
}

struct BasisSummand {
    coefficient: Polynomial,
    /// Of the distance from each side.
    exponents: Vec<u32>,
    /// The coefficient that the constant 1 has here.
    in_one: Number,
}
