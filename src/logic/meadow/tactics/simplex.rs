//! Solutions of linear equations in numbers that are not negative, exactly.

use crate::base::limits::{Budget, Limit};
use crate::base::number::Number;

/// Values for the columns that make the last row 1 and each other row 0. Each change of an entry
/// takes one from `fuel`, and there is no answer when that runs out.
///
/// This is the first phase of the simplex method, with Bland's rule. A row without a column of its
/// own has an artificial one, which is dropped when it leaves.
pub(super) fn solve(
    mut rows: Vec<Vec<Number>>,
    fuel: &mut usize,
    budget: &mut Budget,
) -> Result<Option<Vec<Number>>, Limit> {
    let (height, width) = (rows.len(), rows.first().map_or(0, Vec::len));
    for (at, row) in rows.iter_mut().enumerate() {
        row.push(if at + 1 == height { Number::ONE } else { Number::ZERO });
    }
    // How fast each column lowers the sum of the artificial ones, and last that sum.
    rows.push((0..=width).map(|column| rows.iter().map(|row| &row[column]).sum()).collect());
    let mut owners: Vec<Option<usize>> = vec![None; height];
    while !rows[height][width].is_zero() {
        let Some(column) = (0..width).find(|&column| rows[height][column] > Number::ZERO) else {
            return Ok(None);
        };
        let limiting = (0..height).filter(|&at| rows[at][column] > Number::ZERO);
        let leaving = limiting.min_by_key(|&at| (&rows[at][width] / &rows[at][column], owners[at]));
        let Some(leaving) = leaving.filter(|_| *fuel > 0) else { return Ok(None) };
        let scale = rows[leaving][column].inverse();
        let pivot: Vec<Number> = rows[leaving].iter().map(|entry| entry * &scale).collect();
        for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
            let factor = row[column].clone();
            for (entry, own) in row.iter_mut().zip(&pivot).filter(|(_, own)| !own.is_zero()) {
                *entry = &*entry - &(own * &factor);
                *fuel = fuel.saturating_sub(1 + entry.long_bits() / 8);
                budget.work_on(entry.long_bits());
                budget.check()?;
            }
        }
        (rows[leaving], owners[leaving]) = (pivot, Some(column));
    }
    let mut values = vec![Number::ZERO; width];
    for (owner, row) in owners.into_iter().zip(&rows) {
        if let Some(column) = owner {
            values[column] = row[width].clone();
        }
    }
    Ok(Some(values))
}
