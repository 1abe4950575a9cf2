//! The parts of the model against each other, on seeded random threads.

use super::{is_equal, normal_text, read, store};
use crate::base::limits::{Budget, Limits};
use crate::engines::graph::Vertex;
use crate::engines::model::{Comparison, StateGraph, compare, witness};
use crate::language::term::{Op, Store, Term};

/// A specification over so few symbols that its variables are often equal, or nearly so.
fn specification(random: &mut fastrand::Rng, forks: bool) -> String {
    fn body(random: &mut fastrand::Rng, forks: bool, depth: usize, guarded: bool) -> String {
        let kinds = if forks { 7 } else { 6 };
        let kind = if depth == 0 { 0 } else { random.usize(1..kinds) };
        let (leaf, variable) = (random.usize(..24), random.u8(..4));
        let mut part = |guarded| body(random, forks, depth.saturating_sub(1), guarded);
        match kind {
            0 if guarded && leaf >= 3 => format!("X{variable}"),
            0 => ["S", "a -> X0", "a -> X1"][leaf % 3].into(),
            1 | 2 => format!("a -> {}", part(true)),
            3 => format!("({} <| a |> {})", part(true), part(true)),
            4 | 5 => format!("({} +[1/2] {})", part(guarded), part(guarded)),
            _ => format!("({} <| nt({}) |> {})", part(guarded), part(guarded), part(guarded)),
        }
    }
    let equations: Vec<_> =
        (0..4).map(|i| format!("X{i} = {}", body(random, forks, 2, false))).collect();
    format!("{{ {} }}", equations.join(", "))
}

fn pairs(seed: u64) -> impl Iterator<Item = [String; 2]> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..300).map(move |round| {
        let specification = specification(&mut random, round % 3 == 0);
        ["X0", "X1"].map(|name| format!("rec {name} {specification}"))
    })
}

fn projections(store: &mut Store, sides: [Term; 2], depth: usize) -> [Term; 2] {
    let depth = store.natural(depth);
    sides.map(|side| store.make(Op::Proj, &[depth, side]))
}

#[test]
fn verdicts_normal_forms_witnesses_and_projections_agree() {
    let mut equal_pairs = 0;
    for texts in pairs(1) {
        let store = &mut store();
        let sides = texts.each_ref().map(|text| read(store, text));
        let equal = is_equal(store, sides);
        if equal {
            equal_pairs += 1;
        }
        let forms = sides.map(|side| normal_text(store, side));
        assert_eq!(forms[0] == forms[1], equal, "{texts:?}");
        let again = read(store, &forms[0]);
        assert!(is_equal(store, [sides[0], again]), "{texts:?}");
        assert_eq!(normal_text(store, again), forms[0]);
        let cut = projections(store, sides, 24);
        assert_eq!(is_equal(store, cut), equal, "{texts:?}");
        assert_eq!(witness(store, sides).unwrap().is_none(), equal, "{texts:?}");
    }
    assert!((30..270).contains(&equal_pairs), "{equal_pairs}");
}

#[test]
fn a_part_of_the_graph_never_says_more_than_the_whole() {
    let mut open = 0;
    for texts in pairs(2) {
        let store = &mut store();
        let sides = texts.each_ref().map(|text| read(store, text));
        let equal = is_equal(store, sides);
        for states in 0..10 {
            store.budget = Budget::start(&Limits { states, ..Limits::default() });
            let found = compare(store, sides).unwrap();
            if let Comparison::Different { .. } = found {
                assert!(witness(store, sides).unwrap().is_some(), "{texts:?}");
            }
            store.budget = Budget::start(&Limits::default());
            if let Comparison::Agree { depth, .. } = found {
                let cut = projections(store, sides, depth);
                assert!(is_equal(store, cut), "{texts:?}");
                if depth > 0 {
                    open += 1;
                }
            } else {
                assert_eq!(matches!(found, Comparison::Equal { .. }), equal, "{texts:?}");
            }
        }
    }
    assert!(open > 100, "{open}");
}

#[test]
fn a_witness_has_a_trail_in_whole_and_in_minimised_graphs() {
    for texts in pairs(3) {
        let store = &mut store();
        let sides = texts.each_ref().map(|text| read(store, text));
        let Some(witness) = witness(store, sides).unwrap() else { continue };
        let whole = StateGraph::of(store, &sides).unwrap();
        for graph in [whole.minimised(store).unwrap(), whole] {
            let trails =
                [0, 1].map(|side| witness.trail(store, &graph, graph.roots[side]).unwrap());
            let is_edge = |&(from, to): &(Vertex, Vertex)| graph.operands(from).any(|it| it == to);
            assert!(trails.iter().all(|it| !it.states.is_empty() && it.edges.iter().all(is_edge)));
            assert!(trails.iter().any(|trail| !trail.heads.is_empty()), "{texts:?}");
        }
    }
}
