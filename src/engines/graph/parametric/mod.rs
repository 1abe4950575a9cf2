//! The probabilities of leaving a chain by each exit, when its weights are rational functions.
//!
//! Columns below the number of rows are states. The next is the trap, which gets the weight that
//! never leaves, and higher ones are exits. A row may repeat a column, and sums to 1. The results
//! hold at the points where every weight is positive.

mod absorb;
mod lump;
mod row;
mod unloop;

use super::components::Components;
use super::weighted::Vertex;
use crate::base::limits::{Budget, Limit};
use lump::Lumped;
pub(crate) use row::ParametricRow;

/// For each state, its weights for the trap and the exits, sorted and without zeros.
pub(crate) fn solve_all(
    rows: Vec<ParametricRow>,
    budget: &mut Budget,
) -> Result<Vec<ParametricRow>, Limit> {
    let states: Vec<Vertex> = (0..rows.len() as Vertex).collect();
    absorb::solve(Lumped::new(rows, &states, budget)?, &states, budget)
}

/// The same for one state, which takes less work.
pub(crate) fn solve_from(
    rows: Vec<ParametricRow>,
    start: Vertex,
    budget: &mut Budget,
) -> Result<ParametricRow, Limit> {
    let mut solved = absorb::solve(Lumped::new(rows, &[start], budget)?, &[start], budget)?;
    Ok(solved.pop().unwrap_or_default())
}

/// Whether some state can return to itself.
pub(crate) fn has_loop(rows: &[ParametricRow]) -> bool {
    let successor = |state, index: usize| rows[state as usize].get(index).map(|entry| entry.0);
    Components::new(rows.len(), successor).iter().any(|members| row::is_loop(rows, members))
}
