//! The coarsest partition in which the nodes of a block give each block the same weight.
//!
//! Refinement runs in rounds, and after round k two nodes share a block exactly when no k steps
//! tell them apart. When a block splits, its largest part keeps its number, and only edges into
//! the other parts are looked at in the next round. So a node moves at most log n times, and there
//! are O(m log n) steps in all, besides sorting. The numbers of the blocks depend on the graph and
//! the initial classes alone, not on the numbers of the nodes.

use std::ops::Range;

use super::{Graph, Node, gather};
use crate::limits::{Budget, Limit};
use crate::number::Number;

struct Block {
    /// Its nodes are `members[start..end]`.
    start: u32,
    end: u32,
    /// The block that it split from, and the round in which it did. Both are 0 for an initial one.
    parent: u32,
    born: u32,
}

pub(crate) struct Partition {
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    members: Vec<Node>,
    places: Vec<u32>,
}

/// A node's weights into the blocks of the last round, as a range of a list of weights.
type Touched = (Node, Range<usize>);

impl Partition {
    /// Refines `classes`, which numbers the initial blocks from 0, for at most `rounds` rounds.
    pub fn refine(
        graph: &Graph,
        classes: Vec<u32>,
        rounds: usize,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let mut left = 0..rounds;
        Self::refine_until(graph, classes, budget, |_| left.next().is_none())
    }

    /// Refines `classes` until they are stable, or `enough` holds before a round.
    pub fn refine_until(
        graph: &Graph,
        classes: Vec<u32>,
        budget: &mut Budget,
        mut enough: impl FnMut(&Self) -> bool,
    ) -> Result<Self, Limit> {
        let incoming = Incoming::new(graph, classes.len());
        let mut partition = Self::initial(classes);
        let mut fresh = 0..partition.blocks.len();
        let (mut weights, mut touched) = (Vec::new(), Vec::<Touched>::new());
        for round in 1.. {
            if fresh.is_empty() || enough(&partition) {
                break;
            }
            weights.clear();
            for block in fresh {
                for &target in partition.nodes(block as u32) {
                    budget.check()?;
                    let edges = incoming
                        .of(target)
                        .iter()
                        .map(|&(source, edge)| (source, &graph.edges(source)[edge as usize].1));
                    weights.extend(
                        edges.map(|(source, weight)| ((source, block as u32), weight.clone())),
                    );
                }
            }
            gather(&mut weights);
            touched.clear();
            for run in weights.chunk_by(|a, b| a.0.0 == b.0.0) {
                let start = touched.last().map_or(0, |last| last.1.end);
                touched.push((run[0].0.0, start..start + run.len()));
            }
            let before = partition.blocks.len();
            partition.split_all(&mut touched, &weights, round);
            fresh = before..partition.blocks.len();
        }
        Ok(partition)
    }

    fn initial(block_of: Vec<u32>) -> Self {
        let mut members: Vec<Node> = (0..block_of.len() as Node).collect();
        members.sort_by_key(|&node| block_of[node as usize]);
        let (mut places, mut blocks) = (vec![0; members.len()], Vec::<Block>::new());
        for (place, &node) in (0..).zip(&members) {
            places[node as usize] = place;
            while blocks.len() <= block_of[node as usize] as usize {
                blocks.push(Block { start: place, end: place, parent: 0, born: 0 });
            }
            blocks[block_of[node as usize] as usize].end = place + 1;
        }
        Self { block_of, blocks, members, places }
    }

    fn nodes(&self, block: u32) -> &[Node] {
        let Block { start, end, .. } = self.blocks[block as usize];
        &self.members[start as usize..end as usize]
    }

    fn split_all(
        &mut self,
        touched: &mut [Touched],
        weights: &[((Node, u32), Number)],
        round: u32,
    ) {
        let signature = |(_, range): &Touched| {
            weights[range.clone()].iter().map(|((_, block), weight)| (block, weight))
        };
        touched.sort_unstable_by(|a, b| {
            self.block(a.0).cmp(&self.block(b.0)).then_with(|| signature(a).cmp(signature(b)))
        });
        let (mut rest, mut parts) = (&*touched, Vec::new());
        while let Some(&(first, _)) = rest.first() {
            let block = self.block(first);
            let own;
            (own, rest) = rest
                .split_at(rest.iter().take_while(|(node, _)| self.block(*node) == block).count());
            let Block { start, end, .. } = self.blocks[block as usize];
            let mut place = start;
            parts.clear();
            for alike in own.chunk_by(|a, b| signature(a).eq(signature(b))) {
                parts.push(place..place + alike.len() as u32);
                for &(node, _) in alike {
                    self.put(node, place);
                    place += 1;
                }
            }
            parts.extend((place < end).then_some(place..end));
            self.split(block, &parts, round);
        }
    }

    fn put(&mut self, node: Node, place: u32) {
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
                self.blocks.push(Block { start, end, parent: block, born });
            }
        }
    }

    pub fn block(&self, node: Node) -> u32 {
        self.block_of[node as usize]
    }

    pub fn block_count(&self) -> usize {
        self.blocks.len()
    }

    /// The block that a node was in after a round.
    pub fn block_after(&self, node: Node, round: u32) -> u32 {
        let mut block = self.block(node);
        while self.blocks[block as usize].born > round {
            block = self.blocks[block as usize].parent;
        }
        block
    }

    /// The round that parted two nodes, if one did. It is 0 if they began apart.
    pub fn parted(&self, a: Node, b: Node) -> Option<u32> {
        let (mut a, mut b, mut round) = (self.block(a), self.block(b), None);
        while a != b && round != Some(0) {
            let Block { parent, born, .. } = self.blocks[a.max(b) as usize];
            (a, b, round) = (a.min(b), parent, Some(born));
        }
        round
    }
}

/// For each node, the edges into it, as a source and an index among the source's edges.
struct Incoming {
    starts: Vec<usize>,
    edges: Vec<(Node, u32)>,
}

impl Incoming {
    fn new(graph: &Graph, count: usize) -> Self {
        let mut starts = vec![0; count + 1];
        graph.edges.iter().for_each(|&(target, _)| starts[target as usize] += 1);
        (1..=count).for_each(|node| starts[node] += starts[node - 1]);
        let mut edges = vec![(0, 0); graph.edges.len()];
        for source in 0..graph.len() as Node {
            for (index, &(target, _)) in (0..).zip(graph.edges(source)) {
                starts[target as usize] -= 1;
                edges[starts[target as usize]] = (source, index);
            }
        }
        Self { starts, edges }
    }

    fn of(&self, node: Node) -> &[(Node, u32)] {
        &self.edges[self.starts[node as usize]..self.starts[node as usize + 1]]
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::limits::Limits;

    /// One round of the definition: nodes stay together if they give each block the same weight.
    fn naive_round(graph: &Graph, blocks: &[u32]) -> Vec<u32> {
        let mut numbers = BTreeMap::new();
        let signature = |node: usize| {
            let mut weights = graph
                .edges(node as Node)
                .iter()
                .map(|(to, w)| (blocks[*to as usize], w.clone()))
                .collect();
            gather(&mut weights);
            let next = numbers.len() as u32;
            *numbers.entry((blocks[node], weights)).or_insert(next)
        };
        (0..blocks.len()).map(signature).collect()
    }

    #[test]
    fn each_round_agrees_with_the_naive_refinement() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..400 {
            let count = random.u32(1..24);
            let mut graph = Graph::default();
            for _ in 0..count {
                let arity = random.i64(1..3);
                graph.push((0..arity).map(|_| (random.u32(..count), Number::ratio(1, arity))));
            }
            let mut naive: Vec<u32> = (0..count).map(|_| u32::from(random.u8(..5) == 0)).collect();
            let budget = &mut Budget::start(&Limits::default());
            let fast = Partition::refine(&graph, naive.clone(), usize::MAX, budget).unwrap();
            for round in 0..=count {
                for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
                    let together = naive[a as usize] == naive[b as usize];
                    assert_eq!(fast.block_after(a, round) == fast.block_after(b, round), together);
                    assert_eq!(fast.parted(a, b).is_none_or(|parted| parted > round), together);
                }
                naive = naive_round(&graph, &naive);
            }
        }
    }
}
