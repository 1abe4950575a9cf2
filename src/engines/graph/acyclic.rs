//! The coarsest stable partition of a graph without cycles, in one pass from the leaves up.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::components::Components;
use super::{Graph, gather};
use crate::base::limits::{Budget, Limit};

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
    let (mut quotient, mut index) = (Graph::default(), HashTable::<(u64, u32, u32)>::new());
    let mut weights = Vec::new();
    for &node in Components::new(classes.len(), successor).iter().flatten() {
        budget.check()?;
        weights.clear();
        weights.extend(graph.edges(node).iter().map(|(to, p)| (blocks[*to as usize], p.clone())));
        if weights.iter().any(|weight| weight.0 == UNKNOWN) {
            return Ok(None);
        }
        gather(&mut weights);
        let class = classes[node as usize];
        let hash = FxBuildHasher.hash_one((class, &weights));
        let same = |&(other, own, block): &_| {
            (other, own) == (hash, class) && quotient.edges(block) == weights
        };
        let entry = index.entry(hash, same, |entry| entry.0).or_insert_with(|| {
            quotient.push(weights.drain(..));
            (hash, class, quotient.len() as u32 - 1)
        });
        blocks[node as usize] = entry.get().2;
    }
    Ok(Some(blocks))
}
