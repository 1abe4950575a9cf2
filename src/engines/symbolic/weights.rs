//! Numbers for weights, such that equal weights get the same one.

use rustc_hash::FxHashMap;

use crate::base::algebra::Fraction;
use crate::base::limits::Limit;
use crate::language::syntax::Condition;
use crate::language::term::Store;
use crate::logic::meadow;

/// The most weights that are compared with each other under a case's conditions.
const MOST_COMPARED: usize = 24;

#[derive(Default)]
pub(super) struct Weights {
    /// There is no number for a weight that is 0.
    numbers: FxHashMap<Fraction, Option<u32>>,
    distinct: Vec<Fraction>,
    /// The conditions of the case, if they may make different rational functions equal.
    conditions: Option<Vec<Condition>>,
}

impl Weights {
    pub fn under(conditions: Vec<Condition>) -> Self {
        Self { conditions: Some(conditions), ..Self::default() }
    }

    /// The number of a weight, unless it is 0.
    pub fn number(&mut self, store: &mut Store, weight: Fraction) -> Result<Option<u32>, Limit> {
        if let Some(&known) = self.numbers.get(&weight) {
            return Ok(known);
        }
        let mut number = None;
        if !self.vanishes(store, &weight)? {
            let place = self.place_of(store, &weight)?;
            if place == self.distinct.len() {
                self.distinct.push(weight.clone());
            }
            number = Some(place as u32);
        }
        self.numbers.insert(weight, number);
        Ok(number)
    }

    fn place_of(&self, store: &mut Store, weight: &Fraction) -> Result<usize, Limit> {
        let compared = if self.conditions.is_some() { MOST_COMPARED } else { 0 };
        for (place, other) in self.distinct.iter().enumerate().take(compared) {
            let difference = weight.minus(other, &mut store.budget)?;
            if self.vanishes(store, &difference)? {
                return Ok(place);
            }
        }
        Ok(self.distinct.len())
    }

    fn vanishes(&self, store: &mut Store, value: &Fraction) -> Result<bool, Limit> {
        match &self.conditions {
            Some(conditions)
                if value.as_constant().is_none() && self.distinct.len() <= MOST_COMPARED =>
            {
                let numerator = store.polynomial_term(value.numerator());
                meadow::follows(store, conditions, Condition::zero(numerator))
            }
            _ => Ok(value.is_zero()),
        }
    }
}
