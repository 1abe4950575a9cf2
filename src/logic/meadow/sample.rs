//! The search for rational points, one variable after another.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dashu_base::UnsignedAbs;
use dashu_int::UBig;

use super::formula::{Assignment, Formula};
use super::real::{RealNumber, between, gaps};
use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::language::syntax::Condition;
use crate::language::term::{Op, Sort, Store, Term};

/// The partial points that one search extends, beyond those that its results need.
const DETOURS: usize = 60;
const HASTY_DETOURS: usize = 4;
const FEWEST_VALUES: usize = 7;
const MOST_VALUES: usize = 200;
/// Numerators and denominators of values that satisfy no simple equation together.
const GENERIC: [(i64, i64); 8] =
    [(3, 7), (8, 11), (2, 13), (10, 17), (17, 19), (7, 23), (19, 29), (3, 31)];

/// Which values are tried first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Taste {
    Simple,
    /// A generic value and the simplest ones, with no search for roots and few detours.
    Hasty,
    /// Those from this position on in a list of generic ones.
    Generic(usize),
}

/// A key that orders numbers as 0, 1, 1/2, 1/3, -1, 2, 2/3, 1/4, ...
pub(super) fn complexity(number: &Number) -> (UBig, bool, Reverse<UBig>, Number) {
    let (numerator, denominator) = number.parts();
    let mut size = numerator.unsigned_abs() + &denominator;
    if !number.is_probability() {
        size += if *number < Number::ZERO { 2u8 } else { 1u8 };
    }
    (size, !number.is_probability(), Reverse(denominator), number.clone())
}

/// Whether a value is of the sort of a variable or a reply.
pub(super) fn fits(store: &Store, atom: Term, value: &Number) -> bool {
    match store.op(atom) {
        Op::Var(Sort::Probability) | Op::Reply => value.is_probability(),
        Op::Var(Sort::Natural | Sort::Ceiling) | Op::Size | Op::Length => value.is_natural(),
        _ => true,
    }
}

fn simple_values(store: &Store, atom: Term, count: usize) -> Vec<Number> {
    if matches!(store.op(atom), Op::Var(Sort::Natural | Sort::Ceiling) | Op::Size | Op::Length) {
        return (0..count).map(Number::from).collect();
    }
    let mut values = vec![Number::ZERO];
    for size in 2_i64.. {
        for denominator in 1..size {
            let value = Number::ratio(size - denominator, denominator);
            for value in [-&value, value] {
                if fits(store, atom, &value) && !values.contains(&value) {
                    values.push(value);
                }
            }
        }
        if values.len() > count {
            break;
        }
    }
    values.sort_by_cached_key(complexity);
    values.truncate(count);
    values
}

/// Rational roots, and a few values in each interval between roots, the simplest one first.
fn values_by_roots(
    store: &mut Store,
    formula: &Formula,
    point: &Assignment,
    atom: Term,
) -> Result<Vec<Number>, Limit> {
    let cuts = formula.cuts(store, point, atom)?;
    let rational = cuts.iter().filter(|cut| cut.polynomial.is_none());
    let mut values: Vec<Number> = rational.map(|cut| cut.low.clone()).collect();
    for [low, high] in gaps(&cuts) {
        let simplest = between(low.clone(), high.clone(), &mut store.budget)?;
        let middle = Some(RealNumber::rational(simplest.clone()));
        values.push(between(low, middle.clone(), &mut store.budget)?);
        values.push(between(middle, high, &mut store.budget)?);
        values.push(simplest);
    }
    values.retain(|value| fits(store, atom, value));
    Ok(values)
}

pub(super) struct Sampler<'a> {
    pub formula: &'a Formula,
    /// The variables, in the order in which they get values.
    pub order: &'a [Term],
    pub taste: Taste,
    pub most: usize,
}

impl Sampler<'_> {
    /// Points at which the formula holds. Those come first that least often pass over a value.
    pub fn run(&self, store: &mut Store) -> Result<Vec<Vec<(Term, Number)>>, Limit> {
        let (mut found, mut partial) = (Vec::new(), vec![Vec::new()]);
        if !self.formula.holds(store, &[])? {
            return Ok(found);
        }
        // The values passed over, then the length, and the position in `partial`.
        let mut queue = BinaryHeap::from([(Reverse(0), 0, Reverse(0))]);
        let detours = if self.taste == Taste::Hasty { HASTY_DETOURS } else { DETOURS };
        let mut allowed = self.most.saturating_mul(self.order.len()).saturating_add(detours);
        while found.len() < self.most
            && let Some((Reverse(passed), length, Reverse(at))) = queue.pop()
        {
            let point = std::mem::take(&mut partial[at]);
            let Some(&atom) = self.order.get(length) else {
                found.push(point);
                continue;
            };
            if allowed == 0 {
                continue;
            }
            allowed -= 1;
            for (rank, value) in self.values(store, &point, atom)?.into_iter().enumerate() {
                queue.push((Reverse(passed + rank), length + 1, Reverse(partial.len())));
                partial.push([&point[..], &[(atom, value)]].concat());
            }
        }
        Ok(found)
    }

    /// The values for one more variable at which no condition fails yet.
    fn values(
        &self,
        store: &mut Store,
        point: &Assignment,
        atom: Term,
    ) -> Result<Vec<Number>, Limit> {
        let tried = match self.taste {
            Taste::Simple => simple_values(store, atom, self.width()),
            Taste::Hasty => {
                let (numerator, denominator) = GENERIC[point.len() % GENERIC.len()];
                let mut tried = simple_values(store, atom, 3);
                tried.insert(0, Number::ratio(numerator, denominator));
                tried.retain(|value| fits(store, atom, value));
                return self.passing(store, point, atom, &tried);
            }
            Taste::Generic(start) => {
                let generic = GENERIC.iter().cycle().skip(start + point.len()).take(3);
                let is_whole = store.op(atom) == Op::Var(Sort::Natural);
                generic.map(|&(n, d)| Number::ratio(n, if is_whole { 1 } else { d })).collect()
            }
        };
        let mut values = self.passing(store, point, atom, &tried)?;
        if 2 * values.len() < tried.len() || self.formula.has_marks() {
            let mut more = values_by_roots(store, self.formula, point, atom)?;
            more.retain(|value| !tried.contains(value));
            values.extend(self.passing(store, point, atom, &more)?);
            values.sort_by_cached_key(complexity);
            if self.taste != Taste::Simple {
                values.reverse();
            }
        }
        Ok(values)
    }

    /// Enough values for each variable to make up the points that are wanted.
    fn width(&self) -> usize {
        let exponent = u32::try_from(self.order.len()).unwrap_or(u32::MAX);
        let is_enough = |width: &usize| width.saturating_pow(exponent) / 2 >= self.most;
        (FEWEST_VALUES..MOST_VALUES).find(is_enough).unwrap_or(MOST_VALUES)
    }

    fn passing(
        &self,
        store: &mut Store,
        point: &Assignment,
        atom: Term,
        values: &[Number],
    ) -> Result<Vec<Number>, Limit> {
        let mut passing = Vec::new();
        for value in values {
            if self.formula.holds(store, &[point, &[(atom, value.clone())]].concat())? {
                passing.push(value.clone());
            }
        }
        Ok(passing)
    }
}

/// Whether a point is found at which the numeric conditions hold.
pub(super) fn has_point(
    store: &mut Store,
    conditions: &[Condition],
    taste: Taste,
) -> Result<bool, Limit> {
    let formula = Formula::new(store, conditions, &[]);
    let order = formula.atoms();
    Ok(!Sampler { formula: &formula, order: &order, taste, most: 1 }.run(store)?.is_empty())
}
