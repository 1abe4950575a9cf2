//! Real roots, each held between two rationals, and the simplest rationals between them.

use std::cmp::Ordering;

use dashu_base::DivEuclid;
use dashu_int::{IBig, UBig};

use super::dense::Dense;
use crate::base::algebra::{Polynomial, Unknown};
use crate::base::limits::{Budget, Limit};
use crate::base::number::Number;

/// A real algebraic number.
#[derive(Clone, Debug)]
pub(crate) struct RealNumber {
    /// Equal for a rational. Otherwise the number lies strictly between them.
    pub low: Number,
    pub high: Number,
    /// For an irrational number, a square-free polynomial that has no other root from `low` to
    /// `high`, both included.
    pub polynomial: Option<Dense>,
}

impl RealNumber {
    pub fn rational(value: Number) -> Self {
        Self { low: value.clone(), high: value, polynomial: None }
    }

    /// Compares this with a rational, which it then leaves outside its interval or on its edge.
    pub fn compare(&mut self, other: &Number, budget: &mut Budget) -> Result<Ordering, Limit> {
        let Some(polynomial) = &self.polynomial else { return Ok(self.low.cmp(other)) };
        if self.low < *other && *other < self.high {
            let sign = polynomial.sign_at(other, budget)?;
            if sign == Ordering::Equal {
                *self = Self::rational(other.clone());
                return Ok(Ordering::Equal);
            } else if sign == polynomial.sign_at(&self.low, budget)? {
                self.low = other.clone();
            } else {
                self.high = other.clone();
            }
        }
        Ok(if *other <= self.low { Ordering::Greater } else { Ordering::Less })
    }

    fn halve(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        budget.check()?;
        self.compare(&middle(&self.low, &self.high), budget)?;
        Ok(())
    }

    /// The first bounds on the way down the Stern-Brocot tree that hold no other root of its
    /// polynomial, or its own bounds if that way is long.
    pub fn simple_bounds(&mut self, budget: &mut Budget) -> Result<[Number; 2], Limit> {
        const STEPS: usize = 64;
        let Some(dense) = self.polynomial.clone() else {
            return Ok([self.low.clone(), self.high.clone()]);
        };
        while &floor(&self.low) + &Number::ONE < self.high {
            self.compare(&floor(&(&middle(&self.low, &self.high) + &Number::ratio(1, 2))), budget)?;
            self.halve(budget)?;
        }
        let mut bounds = [floor(&self.low), &floor(&self.low) + &Number::ONE];
        for _ in 0..STEPS {
            let [low, high] = &bounds;
            if dense.variations(low, high, budget)? == 1
                && dense.sign_at(low, budget)?.is_ne()
                && dense.sign_at(high, budget)?.is_ne()
            {
                return Ok(bounds);
            }
            let cut = simplest_between(Some(low), Some(high));
            let side = usize::from(self.compare(&cut, budget)?.is_lt());
            bounds[side] = cut;
        }
        Ok([self.low.clone(), self.high.clone()])
    }

    /// The sign here of a polynomial that has no other unknown.
    pub fn sign_of(
        &mut self,
        other: &Polynomial,
        unknown: Unknown,
        budget: &mut Budget,
    ) -> Result<Ordering, Limit> {
        let dense = Dense::of(other, budget)?;
        let Some(own) = self.polynomial.as_ref().filter(|_| dense.degree() > 0) else {
            return dense.sign_at(&self.low, budget);
        };
        // A divisor of the number's polynomial has at most this root here, and it is simple.
        let common = Dense::of(&own.polynomial(unknown, budget)?.gcd(other, budget)?, budget)?;
        if common.sign_at(&self.low, budget)? != common.sign_at(&self.high, budget)? {
            return Ok(Ordering::Equal);
        }
        while self.low < self.high && dense.variations(&self.low, &self.high, budget)? > 0 {
            self.halve(budget)?;
        }
        dense.sign_at(&middle(&self.low, &self.high), budget)
    }
}

fn middle(low: &Number, high: &Number) -> Number {
    &(low + high) * &Number::ratio(1, 2)
}

fn floor(number: &Number) -> Number {
    let (numerator, denominator) = number.parts();
    Number::from_parts(numerator.div_euclid(IBig::from(denominator)), UBig::ONE)
}

/// The roots of square-free, coprime polynomials in one unknown, in order. If a range is given,
/// they are those in it, with its ends.
pub(crate) fn real_roots(
    polynomials: &[Polynomial],
    range: Option<&[Number; 2]>,
    budget: &mut Budget,
) -> Result<Vec<RealNumber>, Limit> {
    let mut roots = Vec::new();
    for polynomial in polynomials {
        let dense = Dense::of(polynomial, budget)?;
        let range = match range {
            Some(range) => range.clone(),
            None => [-&dense.root_bound(), dense.root_bound()],
        };
        let before = budget.used();
        roots.extend(isolate(dense, range, budget)?);
        budget.refund(budget.used().saturating_sub(before));
    }
    loop {
        roots.sort_by(|a, b| (&a.low, &a.high).cmp(&(&b.low, &b.high)));
        let overlaps = |at: &usize| roots[at - 1].high > roots[*at].low;
        let Some(at) = (1..roots.len()).find(overlaps) else { return Ok(roots) };
        roots[at - 1].halve(budget)?;
        roots[at].halve(budget)?;
    }
}

/// The roots of one polynomial in a range, with its ends.
fn isolate(
    mut dense: Dense,
    range: [Number; 2],
    budget: &mut Budget,
) -> Result<Vec<RealNumber>, Limit> {
    let (mut roots, mut intervals) = (Vec::new(), Vec::new());
    let (mut ends, mut pending) = (range.to_vec(), vec![range]);
    while let Some([low, high]) = pending.pop() {
        // Taking out the roots that are met leaves none on the edge of an interval.
        for end in ends.drain(..) {
            if dense.degree() > 0 && dense.sign_at(&end, budget)? == Ordering::Equal {
                dense = dense.deflated(&end);
                roots.push(RealNumber::rational(end));
            }
        }
        match dense.variations(&low, &high, budget)? {
            0 => {}
            1 => intervals.push([low, high]),
            _ => {
                let cut = middle(&low, &high);
                ends.push(cut.clone());
                pending.extend([[low, cut.clone()], [cut, high]]);
            }
        }
    }
    // In an interval this narrow, only one rational can be a root.
    let denominator = &dense.leading_size();
    for [low, high] in intervals {
        let mut root = RealNumber { low, high, polynomial: Some(dense.clone()) };
        while &(&root.high - &root.low) * denominator >= Number::ONE {
            root.halve(budget)?;
        }
        root.compare(&(&floor(&(&root.high * denominator)) / denominator), budget)?;
        roots.push(root);
    }
    Ok(roots)
}

/// The rational with the least denominator, and then the least size, strictly between two that
/// differ. `None` is no bound.
pub(crate) fn simplest_between(low: Option<&Number>, high: Option<&Number>) -> Number {
    let Some(low) = low.filter(|low| **low >= Number::ZERO) else {
        return match high.filter(|high| **high <= Number::ZERO) {
            Some(high) => -&simplest_between(Some(&-high), low.map(|low| -low).as_ref()),
            None => Number::ZERO,
        };
    };
    // The continued fraction that the bounds share, and then the least whole number that fits.
    let (mut low, mut high, mut shared) = (low.clone(), high.cloned(), Vec::new());
    while let Some(above) = high.filter(|high| *high <= &floor(&low) + &Number::ONE && *high > low)
    {
        let whole = floor(&low);
        let rest = &low - &whole;
        low = (&above - &whole).inverse();
        high = if rest.is_zero() { None } else { Some(rest.inverse()) };
        shared.push(whole);
    }
    let last = &floor(&low) + &Number::ONE;
    shared.iter().rev().fold(last, |tail, whole| whole + &tail.inverse())
}

/// The ends of the open intervals that cuts leave of the line.
pub(crate) fn gaps(cuts: &[RealNumber]) -> Vec<[Option<RealNumber>; 2]> {
    let ends = |at: usize| [at.checked_sub(1).map(|at| cuts[at].clone()), cuts.get(at).cloned()];
    (0..=cuts.len()).map(ends).collect()
}

/// The simplest rational strictly between two real numbers, of which the first is less.
pub(crate) fn between(
    mut low: Option<RealNumber>,
    mut high: Option<RealNumber>,
    budget: &mut Budget,
) -> Result<Number, Limit> {
    loop {
        let guess = simplest_between(low.as_ref().map(|x| &x.low), high.as_ref().map(|x| &x.high));
        let mut fits = true;
        for (end, side) in [(&mut low, Ordering::Less), (&mut high, Ordering::Greater)] {
            if let Some(end) = end {
                fits &= end.compare(&guess, budget)? == side;
                end.halve(budget)?;
            }
        }
        if fits {
            return Ok(guess);
        }
    }
}
