//! The coarsest partition in which the nodes of a block give each block the same weight.
//!
//! Refinement runs in rounds, and after round k two nodes share a block exactly when no k steps
//! tell them apart. When a block splits, its largest part keeps its number, and only edges into
//! the other parts are looked at in the next round. So a node moves at most log n times, and there
//! are O(m log n) steps in all, besides sorting. The numbers of the blocks depend on the graph and
//! the initial classes alone, not on the numbers of the nodes.

use std::cmp::Ordering;
use std::ops::Range;

use super::weighted::{Graph, Vertex};
use crate::base::limits::{Budget, Limit};
use crate::base::number::Number;

struct PartitionBlock {
    /// Its nodes are `members[start..end]`.
    start: u32,
    end: u32,
    /// The block that it split from, and the round in which it did. Both are 0 for an initial one.
    parent: u32,
    born: u32,
}

pub(crate) struct Partition {
    block_of: Vec<u32>,
    blocks: Vec<PartitionBlock>,
    members: Vec<Vertex>,
    places: Vec<u32>,
}

/// A node with an edge into the splitter, its block, and the weight that it gives the splitter.
struct Touched {
    node: Vertex,
    block: u32,
    weight: Number,
}

impl Partition {
    /// Refines `classes`, which numbers the initial blocks from 0, until they are stable.
    pub fn coarsest(graph: &Graph, classes: Vec<u32>, budget: &mut Budget) -> Result<Self, Limit> {
        Self::refine_until(graph, classes, budget, |_| false)
    }

    /// Refines `classes` until they are stable, or `enough` holds before a round.
    pub fn refine_until(
        graph: &Graph,
        classes: Vec<u32>,
        budget: &mut Budget,
        mut enough: impl FnMut(&Self) -> bool,
    ) -> Result<Self, Limit> {
        let mut incoming = Incoming::new(graph, classes.len());
        let mut partition = Self::initial(classes);
        let (mut splitters, mut touched, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        let (mut round, mut fresh) = (0, 0);
        while fresh < partition.blocks.len() && !enough(&partition) {
            // A block that splits during the round keeps its nodes within this range.
            splitters.extend(partition.blocks[fresh..].iter().map(|block| block.start..block.end));
            (round, fresh) = (round + 1, partition.blocks.len());
            for Range { start, end } in splitters.drain(..) {
                let splitter = &partition.members[start as usize..end as usize];
                incoming.weigh(splitter, &partition.block_of, &mut touched, budget)?;
                touched.sort_unstable_by(Touched::order);
                for own in touched.chunk_by(|a, b| a.block == b.block) {
                    partition.arrange(own, &mut parts);
                    partition.split(own[0].block, &parts, round);
                }
            }
        }
        Ok(partition)
    }

    fn initial(block_of: Vec<u32>) -> Self {
        let mut members: Vec<Vertex> = (0..block_of.len() as Vertex).collect();
        members.sort_by_key(|&node| block_of[node as usize]);
        let (mut places, mut blocks) = (vec![0; members.len()], Vec::<PartitionBlock>::new());
        for (place, &node) in (0..).zip(&members) {
            places[node as usize] = place;
            while blocks.len() <= block_of[node as usize] as usize {
                blocks.push(PartitionBlock { start: place, end: place, parent: 0, born: 0 });
            }
            blocks[block_of[node as usize] as usize].end = place + 1;
        }
        Self { block_of, blocks, members, places }
    }

    /// Moves the touched nodes of one block to its front, and lists the ranges of equal weight.
    fn arrange(&mut self, touched: &[Touched], parts: &mut Vec<Range<u32>>) {
        let PartitionBlock { start: mut place, end, .. } = self.blocks[touched[0].block as usize];
        parts.clear();
        for alike in touched.chunk_by(|a, b| a.weight == b.weight) {
            parts.push(place..place + alike.len() as u32);
            for Touched { node, .. } in alike {
                self.put(*node, place);
                place += 1;
            }
        }
        if place < end {
            parts.push(place..end);
        }
    }

    fn put(&mut self, node: Vertex, place: u32) {
        let (from, displaced) = (self.places[node as usize], self.members[place as usize]);
        self.members.swap(from as usize, place as usize);
        self.places[displaced as usize] = from;
        self.places[node as usize] = place;
    }

    fn split(&mut self, block: u32, parts: &[Range<u32>], born: u32) {
        let largest = parts.iter().max_by_key(|part| part.len());
        for part @ &Range { start, end } in parts {
            if Some(part) == largest {
                let kept = &mut self.blocks[block as usize];
                (kept.start, kept.end) = (start, end);
            } else {
                for &node in &self.members[start as usize..end as usize] {
                    self.block_of[node as usize] = self.blocks.len() as u32;
                }
                self.blocks.push(PartitionBlock { start, end, parent: block, born });
            }
        }
    }

    pub fn block(&self, node: Vertex) -> u32 {
        self.block_of[node as usize]
    }

    /// Each node's block.
    pub fn into_blocks(self) -> Vec<u32> {
        self.block_of
    }

    /// The block that a node was in after a round.
    pub fn block_after(&self, node: Vertex, round: u32) -> u32 {
        let mut block = self.block(node);
        while self.blocks[block as usize].born > round {
            block = self.blocks[block as usize].parent;
        }
        block
    }

    /// The round that parted two nodes, if one did. It is 0 if they began apart.
    pub fn parted(&self, a: Vertex, b: Vertex) -> Option<u32> {
        let (mut a, mut b, mut round) = (self.block(a), self.block(b), None);
        while a != b && round != Some(0) {
            let PartitionBlock { parent, born, .. } = self.blocks[a.max(b) as usize];
            (a, b, round) = (a.min(b), parent, Some(born));
        }
        round
    }
}

impl Touched {
    fn order(&self, other: &Self) -> Ordering {
        // Most weights are equal, which is far quicker to see than which is greater.
        let weights = || match self.weight == other.weight {
            true => Ordering::Equal,
            false => self.weight.cmp(&other.weight),
        };
        self.block.cmp(&other.block).then_with(weights)
    }
}

/// For each node, the sources and weights of the edges into it.
struct Incoming {
    starts: Vec<usize>,
    edges: Vec<(Vertex, Number)>,
    /// Where each node was last put among the touched ones.
    places: Vec<u32>,
}

impl Incoming {
    fn new(graph: &Graph, count: usize) -> Self {
        let mut starts = vec![0; count + 1];
        for &(target, _) in &graph.edges {
            starts[target as usize] += 1;
        }
        for node in 1..=count {
            starts[node] += starts[node - 1];
        }
        let mut edges = vec![(0, Number::ZERO); graph.edges.len()];
        for source in 0..graph.len() as Vertex {
            for (target, weight) in graph.edges(source) {
                starts[*target as usize] -= 1;
                edges[starts[*target as usize]] = (source, weight.clone());
            }
        }
        Self { starts, edges, places: vec![0; count] }
    }

    /// Lists the nodes with an edge into `splitter`.
    fn weigh(
        &mut self,
        splitter: &[Vertex],
        block_of: &[u32],
        touched: &mut Vec<Touched>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        touched.clear();
        for target in splitter.iter().map(|&target| target as usize) {
            for &(node, ref weight) in &self.edges[self.starts[target]..self.starts[target + 1]] {
                budget.check()?;
                let place = &mut self.places[node as usize];
                if let Some(known) = touched.get_mut(*place as usize).filter(|it| it.node == node) {
                    known.weight = &known.weight + weight;
                    budget.work_on(known.weight.long_bits());
                } else {
                    *place = touched.len() as u32;
                    let (block, weight) = (block_of[node as usize], weight.clone());
                    touched.push(Touched { node, block, weight });
                }
            }
        }
        Ok(())
    }
}
