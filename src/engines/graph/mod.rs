//! Algorithms on weighted graphs, which the prover and the model both use.

mod acyclic;
pub(crate) mod components;
mod eliminate;
mod lift;
mod mass;
mod refine;
mod residue;
pub(crate) mod solve;
mod spread;
#[cfg(test)]
mod tests;

pub(crate) use acyclic::acyclic_blocks;
pub(crate) use refine::Partition;
pub(crate) use residue::Residue;
pub(crate) use spread::{Arm, Split, Spreader};

use crate::base::number::Number;

/// The index of a node.
pub(crate) type Node = u32;

/// A directed graph with positive weights, whose nodes get their edges in order.
#[derive(Clone, Default)]
pub(crate) struct Graph {
    ends: Vec<usize>,
    edges: Vec<(Node, Number)>,
}

impl Graph {
    /// Gives the next node its edges.
    pub fn push(&mut self, edges: impl IntoIterator<Item = (Node, Number)>) {
        self.edges.extend(edges);
        self.ends.push(self.edges.len());
    }

    /// How many nodes have been given their edges.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// A node's edges, or none if it has not been given any yet.
    pub fn edges(&self, node: Node) -> &[(Node, Number)] {
        let node = node as usize;
        let Some(&end) = self.ends.get(node) else { return &[] };
        &self.edges[node.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }
}

/// Sorts weighted keys, and adds up the weights of equal ones.
pub(crate) fn gather<K: Ord + Copy>(entries: &mut Vec<(K, Number)>) {
    entries.sort_unstable_by_key(|entry| entry.0);
    entries.dedup_by(|later, kept| {
        let same = later.0 == kept.0;
        if same {
            kept.1 = &kept.1 + &later.1;
        }
        same
    });
}
