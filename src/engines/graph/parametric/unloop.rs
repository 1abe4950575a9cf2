//! Gaussian elimination in one strongly connected component.

use std::cell::RefCell;

use super::row::ParametricRow;
use crate::base::algebra::Fraction;
use crate::base::limits::{Budget, Limit};
use crate::engines::graph::eliminate::{Elimination, Field};
use crate::engines::graph::weighted::Vertex;

/// The budget, or the limit that it has reached.
type Meter<'a> = RefCell<Result<&'a mut Budget, Limit>>;

/// A fraction whose arithmetic is charged. Past a limit, every result is 0.
#[derive(Clone)]
struct Metered<'m, 'a> {
    value: Fraction,
    meter: &'m Meter<'a>,
}

impl Metered<'_, '_> {
    fn compute(&self, work: impl FnOnce(&mut Budget) -> Result<Fraction, Limit>) -> Self {
        let mut meter = self.meter.borrow_mut();
        let result = meter.as_mut().map_err(|limit| *limit).and_then(|budget| work(budget));
        let value = result.unwrap_or_else(|limit| {
            *meter = Err(limit);
            Fraction::ZERO
        });
        Self { value, meter: self.meter }
    }
}

impl Field for Metered<'_, '_> {
    fn plus(&self, other: &Self) -> Self {
        self.compute(|budget| self.value.plus(&other.value, budget))
    }

    fn times(&self, other: &Self) -> Self {
        self.compute(|budget| self.value.times(&other.value, budget))
    }

    fn geometric_sum(&self) -> Option<Self> {
        // Where the weights are positive, some leaves the component, so this is not 1.
        Some(self.compute(|budget| Ok(Fraction::ONE.minus(&self.value, budget)?.inverse())))
    }
}

/// Rows with the same solution, each with its state, that mention only the states before them.
/// The given rows are gathered, and some weight leaves them. `entry` comes first, so its solution
/// needs none of the others.
pub(super) fn unloop(
    rows: &[ParametricRow],
    entry: Vertex,
    budget: &mut Budget,
) -> Result<Vec<(Vertex, ParametricRow)>, Limit> {
    let meter = &RefCell::new(Ok(budget));
    let metered = |row: &ParametricRow| {
        row.iter().map(|(to, weight)| (*to, Metered { value: weight.clone(), meter })).collect()
    };
    let mut elimination = Elimination::new(rows.iter().map(metered).collect());
    let mut solved = Vec::new();
    while elimination.left > 0 {
        let state = std::iter::from_fn(|| elimination.cheapest()).find(|&state| state != entry);
        let state = state.unwrap_or(entry);
        // No pivot is refused.
        let _ = elimination.eliminate(state, |_, _| {});
        let growth = std::mem::take(&mut elimination.growth);
        match &mut *meter.borrow_mut() {
            Ok(budget) => budget.charge(growth.unsigned_abs()),
            Err(limit) => return Err(*limit),
        }
        let row = std::mem::take(&mut elimination.rows[state as usize]);
        solved.push((state, row.into_iter().map(|(to, weight)| (to, weight.value)).collect()));
    }
    solved.reverse();
    Ok(solved)
}
