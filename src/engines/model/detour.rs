//! The search for a difference around states from which hidden steps seem to go on without end.
//!
//! Such a state is left unexplored, as a hole in the graph. The two threads are then followed along
//! the paths that lead into no hole, and compared as far ahead as the nearest one. As a last resort,
//! they are compared by bounds where a path does lead into one.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::bounds::{WeightedThreads, gap};
use super::label::Label;
use super::mixture::{End, Lead, Mixture, PathStep, differ};
use super::states::{Explorer, StateGraph};
use crate::base::limits::{Budget, Limit};
use crate::base::number::Number;
use crate::engines::graph::{Partition, Vertex, gather};
use crate::engines::halt::Halt;
use crate::language::term::{Store, Term};

/// How many heads the mixtures may have in all, for each state that may be visited.
const HEADS_PER_STATE: usize = 4;
/// How many of the paths that lead into a hole are tried with bounds.
const MOST_BLOCKED: usize = 8;
/// The horizon of a node that reaches no hole.
const CLEAR: u32 = u32::MAX;

/// A path that leads into a hole, with the threads of both sides after it.
struct BlockedPath {
    path: Vec<PathStep>,
    threads: [WeightedThreads; 2],
}

/// A step that has been followed, with the place of the one before it.
struct FollowedStep {
    before: Option<usize>,
    step: PathStep,
}

/// A difference that shows within so many states, and the graph that it lies in.
pub(super) fn search(
    store: &mut Store,
    sides: [Term; 2],
    allowance: usize,
    last_resort: bool,
) -> Result<Option<(Lead, StateGraph)>, Halt> {
    // Both the states that one hole may cost and the number of holes grow with the allowance.
    let patience = 2 * allowance.isqrt();
    let mut explorer = Explorer::new(&sides, 0);
    let explored = explore(store, &mut explorer, allowance, patience);
    let states = explorer.finish(store);
    explored?;
    let mut blocked = Vec::new();
    if states.roots.iter().any(|&root| states.outcomes(root).is_empty()) {
        let threads = sides.map(|side| vec![(side, Number::ONE)]);
        blocked.push(BlockedPath { path: Vec::new(), threads });
    } else {
        let (heads, budget) = (allowance * HEADS_PER_STATE, &mut store.budget.share(1));
        if let Some(lead) = follow(&states, heads, &mut blocked, budget)? {
            return Ok(Some((lead, states)));
        }
    }
    if !last_resort {
        return Ok(None);
    }
    for BlockedPath { path, threads } in blocked {
        if let Some(gap) = gap(store, &threads, patience)? {
            // Bounds are those of the limit of probabilities that fair abstraction takes.
            let states = StateGraph { fair: true, ..states };
            return Ok(Some((Lead { path, end: End::Bounds(gap) }, states)));
        }
    }
    Ok(None)
}

fn explore(
    store: &mut Store,
    explorer: &mut Explorer,
    allowance: usize,
    patience: usize,
) -> Result<(), Halt> {
    for _ in (0..allowance).step_by(patience.max(1)) {
        let before = explorer.states.graph.len();
        explorer.outcomes.allow(patience);
        match explorer.explore(store) {
            Err(Halt::Limit(Limit::States)) if explorer.states.graph.len() > before => {}
            Err(Halt::Limit(Limit::States)) => explorer.skip(store),
            ended => return ended,
        }
    }
    explorer.outcomes.abandon(store);
    Ok(())
}

/// For each node, the number of edges to the nearest one that has not been explored.
fn horizons(states: &StateGraph) -> Vec<u32> {
    let mut sources = vec![Vec::new(); states.len()];
    let (mut horizons, mut queue) = (vec![CLEAR; states.len()], VecDeque::new());
    for node in 0..states.len() as Vertex {
        for to in states.operands(node) {
            sources[to as usize].push(node);
        }
        let skipped = states.label(node) == Label::Thread && states.outcomes(node).is_empty();
        if skipped || node as usize >= states.graph.len() {
            horizons[node as usize] = 0;
            queue.push_back(node);
        }
    }
    while let Some(node) = queue.pop_front() {
        for &source in &sources[node as usize] {
            if horizons[source as usize] == CLEAR {
                horizons[source as usize] = horizons[node as usize] + 1;
                queue.push_back(source);
            }
        }
    }
    horizons
}

/// Breadth first. Weights can vary for ever, so each pair of sets of heads is followed once.
fn follow(
    states: &StateGraph,
    mut heads: usize,
    blocked: &mut Vec<BlockedPath>,
    budget: &mut Budget,
) -> Result<Option<Lead>, Limit> {
    let horizons = horizons(states);
    let roots = [states.roots[0], states.roots[1]];
    let partition = Partition::coarsest(&states.graph, states.classes(), budget)?;
    let mut steps: Vec<FollowedStep> = Vec::new();
    let mut queue = VecDeque::from([(None, roots.map(|root| states.outcomes(root).to_vec()))]);
    let mut seen = FxHashSet::default();
    while let Some((last, sides)) = queue.pop_front() {
        let horizon = sides.iter().flatten().map(|&(head, _)| horizons[head as usize]).min();
        let Some(round) = horizon.and_then(|horizon| horizon.checked_sub(1)) else { continue };
        if differ(&partition, &sides, round) {
            let round = first_round(&partition, &sides, round);
            let end = End::Blocks { sides, partition, round };
            return Ok(Some(Lead { path: path_to(&steps, last), end }));
        }
        if horizon == Some(CLEAR) {
            continue;
        }
        for part in states.by_label(&sides) {
            for operand in 0..states.shared_label(&part).arity() {
                let mut after =
                    part.iter().flatten().map(|&(head, _)| states.operand(head, operand));
                if heads == 0 {
                    continue;
                } else if after.any(|state| horizons[state as usize] == 0) {
                    if blocked.len() < MOST_BLOCKED {
                        let mut path = path_to(&steps, last);
                        path.push(states.step(&part, operand));
                        let threads = part.each_ref().map(|it| threads_after(states, it, operand));
                        blocked.push(BlockedPath { path, threads });
                    }
                    continue;
                }
                let (step, next) = states.follow(&part, operand, budget)?;
                heads = heads.saturating_sub(next[0].len() + next[1].len());
                let support =
                    |side: &Mixture| side.iter().map(|&(head, _)| head).collect::<Vec<_>>();
                if next[0] != next[1] && seen.insert(next.each_ref().map(support)) {
                    for (_, weight) in next.iter().flatten() {
                        budget.hold(weight);
                    }
                    queue.push_back((Some(steps.len()), next));
                    steps.push(FollowedStep { before: last, step });
                }
            }
        }
    }
    Ok(None)
}

/// The path that ends with the step at the place `last`.
fn path_to(steps: &[FollowedStep], last: Option<usize>) -> Vec<PathStep> {
    let places = std::iter::successors(last, |&place| steps[place].before);
    let mut path: Vec<_> = places.map(|place| steps[place].step).collect();
    path.reverse();
    path
}

fn threads_after(states: &StateGraph, heads: &Mixture, operand: usize) -> WeightedThreads {
    let after = states.states_after(heads, operand).into_iter();
    let mut threads = after.map(|(state, p)| (states.term(state), p)).collect();
    gather(&mut threads);
    threads
}

/// The first round on whose blocks two mixtures differ, given one on whose blocks they do.
fn first_round(partition: &Partition, sides: &[Mixture; 2], mut round: u32) -> u32 {
    let mut earliest = 0;
    while earliest < round {
        let middle = earliest.midpoint(round);
        if differ(partition, sides, middle) { round = middle } else { earliest = middle + 1 }
    }
    round
}
