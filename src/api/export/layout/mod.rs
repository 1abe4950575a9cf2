//! A layered layout of a rooted graph, after Sugiyama, Tagawa and Toda, in whole pixels.
//!
//! Nodes lie in the even layers. An edge has a cell in each layer that it crosses, so nothing
//! overlaps it there, and the cell next to its source holds its label.

mod order;
mod place;
mod rank;
mod spline;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub(super) use spline::spline;

use crate::base::limits::{Budget, Limit};

/// The most nodes, and crossings of a layer by an edge, that a layout has.
pub(super) const MAX_CELLS: usize = 100_000;

const LAYER_GAP: i64 = 14;

/// A position or a size.
pub(super) type Point = [i64; 2];

/// An edge between two different nodes, with the size of its label.
pub(super) struct Link {
    pub ends: [usize; 2],
    pub label: Point,
}

pub(super) struct Layout {
    pub size: Point,
    /// The centre of each node.
    pub nodes: Vec<Point>,
    /// For each link, from its source to its target, where it enters and leaves each layer between.
    pub routes: Vec<Vec<[Point; 2]>>,
}

/// A node, or a part of an edge.
#[derive(Default)]
struct Cell {
    size: Point,
    layer: usize,
    /// The neighbours in the layer above, and those in the layer below.
    neighbours: [Vec<usize>; 2],
    is_node: bool,
}

/// Lays out nodes of these sizes, all reachable from the first, unless that takes too many cells.
pub(super) fn lay_out(
    sizes: &[Point],
    links: &[Link],
    budget: &mut Budget,
) -> Result<Option<Layout>, Limit> {
    let (ranks, visits) = rank::ranks(sizes.len(), links);
    let crossed = |link: &Link| 2 * ranks[link.ends[0]].abs_diff(ranks[link.ends[1]]) - 1;
    if sizes.len() + links.iter().map(crossed).sum::<usize>() > MAX_CELLS {
        return Ok(None);
    }
    let node = |(&size, rank)| Cell { size, layer: 2 * rank, is_node: true, ..Cell::default() };
    let mut cells: Vec<Cell> = sizes.iter().zip(&ranks).map(node).collect();
    let chains: Vec<_> = links.iter().map(|link| chain(&mut cells, link)).collect();

    let mut layers = order::initial(&cells, &visits);
    order::untangle(&cells, &mut layers, budget)?;
    let (xs, width) = place::abscissas(&cells, &layers, budget)?;
    let (mut bands, mut bottom) = (Vec::new(), -LAYER_GAP);
    for layer in &layers {
        // Edges that run far sideways need more height to be told apart.
        let slants = |&cell: &usize| {
            let xs = &xs;
            cells[cell].neighbours[0].iter().map(move |&above| (xs[cell] - xs[above]).abs())
        };
        let top =
            bottom + LAYER_GAP + layer.iter().flat_map(slants).max().unwrap_or(0).min(600) / 7;
        bottom = top + layer.iter().map(|&cell| cells[cell].size[1]).max().unwrap_or(0);
        bands.push([top, bottom]);
    }
    let passage = |cell: usize| bands[cells[cell].layer].map(|y| [xs[cell], y]);
    let route = |(link, chain): (&Link, Range<usize>)| {
        let upwards = ranks[link.ends[0]] > ranks[link.ends[1]];
        chain.map(passage).map(|[a, b]| if upwards { [b, a] } else { [a, b] }).collect()
    };
    Ok(Some(Layout {
        size: [width, bottom],
        nodes: (0..sizes.len()).map(passage).map(middle).collect(),
        routes: links.iter().zip(chains).map(route).collect(),
    }))
}

pub(super) fn middle([a, b]: [Point; 2]) -> Point {
    [0, 1].map(|axis| (a[axis] + b[axis]) / 2)
}

/// Adds the cells of a link, from its source on.
fn chain(cells: &mut Vec<Cell>, link: &Link) -> Range<usize> {
    let [source, target] = link.ends;
    let (first, down) = (cells.len(), cells[source].layer < cells[target].layer);
    let mut last = source;
    while last != target {
        let layer = if down { cells[last].layer + 1 } else { cells[last].layer - 1 };
        let next = if layer == cells[target].layer { target } else { cells.len() };
        if next != target {
            let size = if last == source { link.label } else { [0, 0] };
            cells.push(Cell { size, layer, ..Cell::default() });
        }
        cells[last].neighbours[usize::from(down)].push(next);
        cells[next].neighbours[usize::from(!down)].push(last);
        last = next;
    }
    first..cells.len()
}
