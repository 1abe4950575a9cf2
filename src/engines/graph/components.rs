//! Strongly connected components, by Tarjan's algorithm with a stack of its own.

use super::weighted::Vertex;
use crate::base::growth::Grow;

/// The components of a graph, each after those that it leads to.
pub(crate) struct Components {
    nodes: Vec<Vertex>,
    ends: Vec<u32>,
}

/// A node whose successors are being searched.
struct SearchCall {
    node: Vertex,
    /// The index of the successor to look at next.
    next: u32,
    /// How many nodes were open once this one was.
    height: u32,
}

impl Components {
    /// `successor(node, k)` is a node's k-th successor. One that is not below `count` is ignored.
    pub fn new(count: usize, successor: impl Fn(Vertex, usize) -> Option<Vertex>) -> Self {
        const DONE: u32 = u32::MAX;
        let mut found = Self { nodes: Vec::with_capacity(count), ends: Vec::new() };
        // A node's height on `open` plus one, lowered to that of the lowest open node it reaches.
        let mut low = vec![0; count];
        let (mut open, mut calls) = (Vec::new(), Vec::<SearchCall>::new());
        for root in 0..count as Vertex {
            let mut entering = Some(root).filter(|&root| low[root as usize] == 0);
            loop {
                if let Some(node) = entering.take() {
                    open.add(node);
                    low[node as usize] = open.len() as u32;
                    calls.add(SearchCall { node, next: 0, height: open.len() as u32 });
                }
                let Some(SearchCall { node, next, height }) = calls.last_mut() else { break };
                let own = *node as usize;
                let other = successor(*node, *next as usize);
                match other.map(|other| (other, low.get(other as usize).copied())) {
                    Some((other, Some(0))) => entering = Some(other),
                    Some((_, reached)) => {
                        low[own] = low[own].min(reached.unwrap_or(DONE));
                        *next += 1;
                    }
                    None => {
                        if low[own] == *height {
                            for member in open.drain(*height as usize - 1..) {
                                low[member as usize] = DONE;
                                found.nodes.push(member);
                            }
                            found.ends.add(found.nodes.len() as u32);
                        }
                        calls.pop();
                    }
                }
            }
        }
        found
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Vertex]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.nodes[start as usize..end as usize])
    }
}
