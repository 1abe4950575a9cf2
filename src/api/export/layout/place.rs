//! Where the cells lie along their layers: in order, apart, and near their neighbours.

use super::Cell;
use crate::base::limits::{Budget, Limit};

const SWEEPS: usize = 60;
const CELL_GAP: i64 = 20;
/// Positions are worked out in parts of a pixel, so that rounding does not stop them early.
const FINE: i64 = 64;

/// The middle of each cell, and the width of all.
pub(super) fn abscissas(
    cells: &[Cell],
    layers: &[Vec<usize>],
    budget: &mut Budget,
) -> Result<(Vec<i64>, i64), Limit> {
    let mut xs = vec![0; cells.len()];
    for _ in 0..SWEEPS {
        for layer in layers.iter().chain(layers.iter().rev()) {
            budget.check()?;
            settle(cells, layer, &mut xs);
        }
    }
    let sides =
        |(cell, x): (&Cell, &i64)| [-1, 1].map(|sign| x.div_euclid(FINE) + sign * cell.size[0] / 2);
    let extent = || cells.iter().zip(&xs).flat_map(sides);
    let (left, right) = (extent().min().unwrap_or(0), extent().max().unwrap_or(0));
    Ok((xs.iter().map(|x| x.div_euclid(FINE) - left).collect(), right - left))
}

/// Cells that touch, and so move as one.
struct Block {
    cells: usize,
    /// The weighted sum of where its cells would have the layer start.
    pull: i64,
    weight: i64,
}

impl Block {
    fn start(&self) -> i64 {
        self.pull.div_euclid(self.weight.max(1))
    }
}

/// Moves one layer to where the sum of the squared slants of its edges is least. With the room
/// that the cells need taken out, that is an isotonic regression.
fn settle(cells: &[Cell], layer: &[usize], xs: &mut [i64]) {
    let (mut blocks, mut offsets, mut used) = (Vec::<Block>::new(), Vec::new(), 0);
    for cell in layer.iter().map(|&cell| &cells[cell]) {
        let offset = (used + cell.size[0] / 2) * FINE;
        offsets.push(offset);
        used += cell.size[0] + CELL_GAP;
        let mut block = Block { cells: 1, pull: 0, weight: 0 };
        for &other in cell.neighbours.iter().flatten() {
            // A long edge should run straight, and bend only at its ends.
            let weight = if cell.is_node || cells[other].is_node { 1 } else { 16 };
            block.pull += weight * (xs[other] - offset);
            block.weight += weight;
        }
        while let Some(before) = blocks.pop_if(|before| before.start() > block.start()) {
            block.cells += before.cells;
            block.pull += before.pull;
            block.weight += before.weight;
        }
        blocks.push(block);
    }
    let starts = blocks.iter().flat_map(|block| std::iter::repeat_n(block.start(), block.cells));
    for ((&cell, offset), start) in layer.iter().zip(offsets).zip(starts) {
        xs[cell] = start + offset;
    }
}
