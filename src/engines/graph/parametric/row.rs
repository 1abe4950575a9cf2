//! A state's weights.

use crate::base::algebra::Fraction;
use crate::base::limits::{Budget, Limit};
use crate::engines::graph::weighted::Vertex;

/// The columns that a state leads to, each with its weight.
pub(crate) type ParametricRow = Vec<(Vertex, Fraction)>;

/// Whether a strongly connected component has an edge.
pub(super) fn is_loop(rows: &[ParametricRow], members: &[Vertex]) -> bool {
    match *members {
        [only] => rows[only as usize].iter().any(|entry| entry.0 == only),
        _ => true,
    }
}

/// Sorts a row, adds up the weights of each column, and drops those that are 0.
pub(super) fn gather(row: &mut ParametricRow, budget: &mut Budget) -> Result<(), Limit> {
    row.sort_unstable_by_key(|entry| entry.0);
    if row.windows(2).any(|pair| pair[0].0 == pair[1].0) {
        let mut gathered = ParametricRow::new();
        for alike in row.chunk_by(|a, b| a.0 == b.0) {
            let weights: Vec<Fraction> = alike.iter().map(|entry| entry.1.clone()).collect();
            gathered.push((alike[0].0, Fraction::sum(&weights, budget)?));
        }
        *row = gathered;
    }
    row.retain(|entry| !entry.1.is_zero());
    Ok(())
}

pub(super) fn bytes(row: &ParametricRow) -> usize {
    size_of_val(&row[..]) + row.iter().map(|entry| entry.1.bytes()).sum::<usize>()
}
