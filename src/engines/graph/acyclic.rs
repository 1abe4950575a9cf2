//! The coarsest stable partition of a graph without cycles, in one pass from the leaves up.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::components::Components;
use super::weighted::{Graph, gather};
use crate::base::limits::{Budget, Limit};

/// A block in the index, with the hash of its class and of the weights that it gives.
struct IndexedBlock {
    hash: u64,
    class: u32,
    block: u32,
}

/// Each node's block, as [`super::Partition`] would group them, unless there is a cycle.
pub(crate) fn acyclic_blocks(
    graph: &Graph,
    classes: &[u32],
    budget: &mut Budget,
) -> Result<Option<Vec<u32>>, Limit> {
    const UNKNOWN: u32 = u32::MAX;
    let successor = |node, index: usize| graph.edges(node).get(index).map(|edge| edge.0);
    let mut blocks = vec![UNKNOWN; classes.len()];
    // What each block gives the others, and the blocks by hash, with their classes.
    let (mut quotient, mut index) = (Graph::default(), HashTable::<IndexedBlock>::new());
    let mut weights = Vec::new();
    for &node in Components::new(classes.len(), successor).iter().flatten() {
        budget.check()?;
        weights.clear();
        weights.extend(graph.edges(node).iter().map(|(to, p)| (blocks[*to as usize], p.clone())));
        if weights.iter().any(|&(block, _)| block == UNKNOWN) {
            return Ok(None);
        }
        gather(&mut weights);
        let class = classes[node as usize];
        let hash = FxBuildHasher.hash_one((class, &weights));
        let same = |known: &IndexedBlock| {
            known.hash == hash && known.class == class && quotient.edges(known.block) == weights
        };
        let entry = index.entry(hash, same, |known| known.hash).or_insert_with(|| {
            quotient.push(weights.drain(..));
            IndexedBlock { hash, class, block: quotient.len() as u32 - 1 }
        });
        blocks[node as usize] = entry.get().block;
    }
    Ok(Some(blocks))
}
