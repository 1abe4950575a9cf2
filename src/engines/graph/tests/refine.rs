//! Refinement against its definition.

use std::collections::BTreeMap;

use crate::base::limits::{Budget, Limits};
use crate::base::number::Number;
use crate::engines::graph::{Graph, Partition, Vertex, acyclic_blocks, gather};

/// One round of the definition: nodes stay together if they give each block the same weight.
fn naive_round(graph: &Graph, blocks: &[u32]) -> Vec<u32> {
    let mut numbers = BTreeMap::new();
    let signature = |node: usize| {
        let mut weights = graph
            .edges(node as Vertex)
            .iter()
            .map(|(to, w)| (blocks[*to as usize], w.clone()))
            .collect();
        gather(&mut weights);
        let next = numbers.len() as u32;
        *numbers.entry((blocks[node], weights)).or_insert(next)
    };
    (0..blocks.len()).map(signature).collect()
}

/// A graph with few different weights, so that many nodes are alike, and its initial classes.
fn random_graph(random: &mut fastrand::Rng) -> (Graph, Vec<u32>) {
    let count = random.u32(1..24);
    let mut graph = Graph::default();
    for _ in 0..count {
        let arity = random.i64(0..4);
        graph.push((0..arity).map(|_| (random.u32(..count), Number::ratio(1, arity))));
    }
    (graph, (0..count).map(|_| u32::from(random.u8(..5) == 0)).collect())
}

#[test]
fn each_round_agrees_with_the_naive_refinement() {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..400 {
        let (graph, mut naive) = random_graph(&mut random);
        let count = graph.len() as Vertex;
        let budget = &mut Budget::start(&Limits::default());
        let fast = Partition::coarsest(&graph, naive.clone(), budget).unwrap();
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

#[test]
fn the_numbers_of_blocks_do_not_depend_on_those_of_nodes() {
    let mut random = fastrand::Rng::with_seed(8);
    for _ in 0..200 {
        let (graph, classes) = random_graph(&mut random);
        let mut old: Vec<Vertex> = (0..graph.len() as Vertex).collect();
        random.shuffle(&mut old);
        let new = |node: Vertex| old.iter().position(|&other| other == node).unwrap() as Vertex;
        let mut shuffled = Graph::default();
        for &node in &old {
            shuffled.push(graph.edges(node).iter().map(|(to, p)| (new(*to), p.clone())));
        }
        let moved = old.iter().map(|&node| classes[node as usize]).collect();
        let budget = &mut Budget::start(&Limits::default());
        let first = Partition::coarsest(&graph, classes, budget).unwrap();
        let second = Partition::coarsest(&shuffled, moved, budget).unwrap();
        assert!(old.iter().all(|&node| first.block(node) == second.block(new(node))));
    }
}

#[test]
fn one_pass_groups_the_nodes_of_an_acyclic_graph_as_refinement_does() {
    let mut random = fastrand::Rng::with_seed(9);
    for _ in 0..200 {
        let (any, classes) = random_graph(&mut random);
        let (count, mut graph) = (any.len() as Vertex, Graph::default());
        for node in 0..count {
            graph.push(any.edges(node).iter().filter(|edge| edge.0 > node).cloned());
        }
        let budget = &mut Budget::start(&Limits::default());
        let blocks = acyclic_blocks(&graph, &classes, budget).unwrap().unwrap();
        let refined = Partition::coarsest(&graph, classes.clone(), budget).unwrap();
        for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
            assert_eq!(blocks[a as usize] == blocks[b as usize], refined.parted(a, b).is_none());
        }
        graph.push([(count, Number::ONE)]);
        assert_eq!(acyclic_blocks(&graph, &[&classes[..], &[0]].concat(), budget), Ok(None));
    }
}
