//! The order of the cells in each layer, chosen so that few edges cross.

use super::Cell;
use crate::base::limits::{Budget, Limit};

const SWEEPS: usize = 12;

/// The layers as a depth-first walk downwards fills them, in which a tree has no crossings.
pub(super) fn initial(cells: &[Cell], nodes: &[usize]) -> Vec<Vec<usize>> {
    let depth = cells.iter().map(|cell| cell.layer + 1).max().unwrap_or(0);
    let (mut layers, mut placed) = (vec![Vec::new(); depth], vec![false; cells.len()]);
    let mut stack: Vec<usize> = nodes.iter().rev().copied().collect();
    while let Some(cell) = stack.pop() {
        if !std::mem::replace(&mut placed[cell], true) {
            layers[cells[cell].layer].push(cell);
            stack.extend(cells[cell].neighbours[1].iter().rev());
        }
    }
    layers
}

/// Sorts each layer by where the neighbours in the one before it are, downwards and upwards in
/// turn, and keeps the best order that this meets.
pub(super) fn untangle(
    cells: &[Cell],
    best: &mut Vec<Vec<usize>>,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let (mut layers, mut places) = (best.clone(), vec![0; cells.len()]);
    layers.iter().for_each(|layer| number(layer, &mut places));
    let mut fewest = crossings(cells, &layers, &places);
    for side in [0, 1].into_iter().cycle().take(2 * SWEEPS) {
        let depth = layers.len();
        for step in 0..depth {
            budget.check()?;
            let layer = &mut layers[if side == 0 { step } else { depth - 1 - step }];
            sort(cells, layer, side, &places);
            number(layer, &mut places);
        }
        let count = crossings(cells, &layers, &places);
        if count < fewest {
            fewest = count;
            best.clone_from(&layers);
        }
    }
    Ok(())
}

fn number(layer: &[usize], places: &mut [usize]) {
    layer.iter().enumerate().for_each(|(place, &cell)| places[cell] = place);
}

/// A cell with no neighbour on that side keeps its place.
fn sort(cells: &[Cell], layer: &mut [usize], side: usize, places: &[usize]) {
    let is_free = |cell: &usize| !cells[*cell].neighbours[side].is_empty();
    let mut free: Vec<usize> = layer.iter().copied().filter(is_free).collect();
    free.sort_by_cached_key(|&cell| {
        let neighbours = &cells[cell].neighbours[side];
        neighbours.iter().map(|&other| places[other] as u64 * 1024).sum::<u64>()
            / neighbours.len() as u64
    });
    layer.iter_mut().filter(|cell| is_free(cell)).zip(free).for_each(|(slot, cell)| *slot = cell);
}

fn crossings(cells: &[Cell], layers: &[Vec<usize>], places: &[usize]) -> usize {
    let mut count = 0;
    for layer in layers {
        // The lower ends of the edges from the cells so far, sorted.
        let mut ends: Vec<usize> = Vec::new();
        for &cell in layer {
            let own = || cells[cell].neighbours[1].iter().map(|&below| places[below]);
            let up_to = |ends: &[usize], end| ends.partition_point(|&other| other <= end);
            count += own().map(|end| ends.len() - up_to(&ends, end)).sum::<usize>();
            own().for_each(|end| ends.insert(up_to(&ends, end), end));
        }
    }
    count
}
