//! The order of the cells in each layer, chosen so that few edges cross.

use super::LayerCell;
use crate::base::limits::{Budget, Limit};

const SWEEPS: usize = 12;

/// The way in which a sweep goes through the layers.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sweep {
    Down,
    Up,
}

impl Sweep {
    /// The neighbours of a cell in the layer that the sweep comes from.
    fn passed(self, cell: &LayerCell) -> &[usize] {
        match self {
            Self::Down => &cell.above,
            Self::Up => &cell.below,
        }
    }
}

/// The layers as a depth-first walk downwards fills them, in which a tree has no crossings.
pub(super) fn initial(cells: &[LayerCell], nodes: &[usize]) -> Vec<Vec<usize>> {
    let depth = cells.iter().map(|cell| cell.layer + 1).max().unwrap_or(0);
    let (mut layers, mut placed) = (vec![Vec::new(); depth], vec![false; cells.len()]);
    let mut stack: Vec<usize> = nodes.iter().rev().copied().collect();
    while let Some(cell) = stack.pop() {
        if !std::mem::replace(&mut placed[cell], true) {
            layers[cells[cell].layer].push(cell);
            stack.extend(cells[cell].below.iter().rev());
        }
    }
    layers
}

/// Sorts each layer by where the neighbours in the one before it are, downwards and upwards in
/// turn, and keeps the best order that this meets.
pub(super) fn untangle(
    cells: &[LayerCell],
    best: &mut Vec<Vec<usize>>,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let (mut layers, mut places) = (best.clone(), vec![0; cells.len()]);
    for layer in &layers {
        number(layer, &mut places);
    }
    let mut fewest = crossings(cells, &layers, &places);
    for sweep in [Sweep::Down, Sweep::Up].into_iter().cycle().take(2 * SWEEPS) {
        let depth = layers.len();
        for step in 0..depth {
            budget.check()?;
            let layer = &mut layers[if sweep == Sweep::Down { step } else { depth - 1 - step }];
            sort(cells, layer, sweep, &places);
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
    for (place, &cell) in layer.iter().enumerate() {
        places[cell] = place;
    }
}

/// A cell with no neighbour in the layer before keeps its place.
fn sort(cells: &[LayerCell], layer: &mut [usize], sweep: Sweep, places: &[usize]) {
    let is_free = |cell: &usize| !sweep.passed(&cells[*cell]).is_empty();
    let mut free: Vec<usize> = layer.iter().copied().filter(is_free).collect();
    free.sort_by_cached_key(|&cell| {
        let neighbours = sweep.passed(&cells[cell]);
        neighbours.iter().map(|&other| places[other] as u64 * 1024).sum::<u64>()
            / neighbours.len() as u64
    });
    for (slot, cell) in layer.iter_mut().filter(|cell| is_free(cell)).zip(free) {
        *slot = cell;
    }
}

fn crossings(cells: &[LayerCell], layers: &[Vec<usize>], places: &[usize]) -> usize {
    let mut count = 0;
    for layer in layers {
        // The lower ends of the edges from the cells so far, sorted.
        let mut ends: Vec<usize> = Vec::new();
        for &cell in layer {
            let own = || cells[cell].below.iter().map(|&below| places[below]);
            let up_to = |ends: &[usize], end| ends.partition_point(|&other| other <= end);
            count += own().map(|end| ends.len() - up_to(&ends, end)).sum::<usize>();
            for end in own() {
                ends.insert(up_to(&ends, end), end);
            }
        }
    }
    count
}
