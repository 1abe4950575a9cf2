//! Equations between finite-state threads, by RSP.
//!
//! Exposing the first actions of each state of a thread gives a specification that it solves. If
//! bisimilar states are given one common thread, those threads solve it too, and so equal them.
//! The common threads are the states of a side that has no two alike, or else the constants of the
//! quotient by bisimilarity.

use std::collections::VecDeque;
use std::mem::replace;

use rustc_hash::{FxHashMap, FxHashSet};

use super::log::{Chain, Reason};
use super::worklist::Rewriter;
use crate::engines::graph::{Graph, Node, Partition};
use crate::engines::halt::Halt;
use crate::language::term::{Has, Numbering, Op, Term, trie};
use crate::logic::proof::{Fact, FactId};

const BYTES_PER_NODE: usize = 200;

/// The states that some threads reach. A thread is the node 2k, and its heads are nodes 2k + 1,
/// where k is the term's number.
#[derive(Default)]
pub(super) struct Unfolding {
    terms: Numbering,
    graph: Graph,
}

impl Rewriter<'_> {
    /// Exposes the roots and every thread that follows an action in them.
    pub fn unfolding(&mut self, roots: &[Term]) -> Result<Unfolding, Halt> {
        let mut found = Unfolding::default();
        roots.iter().for_each(|&root| _ = found.terms.number(root));
        while let Some(&term) = found.terms.terms.get(found.graph.len() / 2) {
            self.store.budget.charge(BYTES_PER_NODE);
            self.store.budget.check_states(found.graph.len() / 2)?;
            let form = self.expose(term)?.to;
            let mut heads = Vec::new();
            for (head, weight) in trie::shares(self.store, form, |_| false) {
                if self.store.op(head).is_operator() {
                    return Err(Halt::Stuck(self.stuck_part(&[head])?.unwrap_or(head)));
                } else if self.store.has(head, Has::VARIABLE) {
                    return Err(Halt::Stuck(head));
                }
                heads.push((2 * found.terms.number(head) + 1, weight));
            }
            found.graph.push(heads);
            // No two sets of the weights 1, 2 and 4 have one sum, so they keep operands apart.
            let is_head = form == term && self.store.op(term) != Op::Choice;
            let operands = if is_head { self.store.operands(term) } else { <_>::default() };
            let edges = operands.into_iter().zip([1_usize, 2, 4]);
            let edges = edges.map(|(next, weight)| (2 * found.terms.number(next), weight.into()));
            found.graph.push(edges.collect::<Vec<_>>());
        }
        Ok(found)
    }

    /// A root, and each thread that follows an action in it.
    pub fn states(&self, unfolding: &Unfolding, root: Term) -> Numbering {
        let (mut states, mut seen) = (Numbering::default(), vec![false; unfolding.graph.len()]);
        states.number(root);
        let mut pending = VecDeque::from_iter(unfolding.terms.get(root).map(|number| 2 * number));
        while let Some(node) = pending.pop_front() {
            let term = unfolding.terms.terms[node as usize / 2];
            if node % 2 == 1 && self.store.op(term) == Op::Post {
                self.store.operands(term).into_iter().for_each(|next| _ = states.number(next));
            }
            let targets = unfolding.graph.edges(node).iter().map(|&(target, _)| target);
            pending.extend(targets.filter(|&target| !replace(&mut seen[target as usize], true)));
        }
        states
    }

    /// The specification with a variable for each state, and those variables' names.
    pub fn specify_all(&mut self, states: &Numbering) -> Result<(Term, Vec<Term>), Halt> {
        self.specify(&states.terms, |state| Some(states.get(state)? as usize))
    }

    /// The same for some states. `variable` gives the position of the one that stands for a thread.
    fn specify(
        &mut self,
        states: &[Term],
        variable: impl Fn(Term) -> Option<usize>,
    ) -> Result<(Term, Vec<Term>), Halt> {
        let stem = self.store.signature.variable_stem();
        let names: Vec<_> =
            (0..states.len()).map(|k| self.store.name(&format!("{stem}{k}"))).collect();
        let bound: Vec<_> = names.iter().map(|&name| self.store.make(Op::Bound, &[name])).collect();
        let mut equations = Vec::new();
        for (&state, &name) in states.iter().zip(&names) {
            equations.push([name, self.body(state, |next| Some(bound[variable(next)?]))?]);
        }
        Ok((self.store.specification(equations).ok_or(Halt::Stuck(states[0]))?, names))
    }

    /// An exposed state with other threads after its actions.
    fn body(&mut self, state: Term, after: impl Fn(Term) -> Option<Term>) -> Result<Term, Halt> {
        self.store.budget.check()?;
        let form = self.normal_form(state)?.to;
        let body = self.store.replace(form, |store, part| {
            let [x, action, y] = store.parts(part);
            (store.op(part) == Op::Post)
                .then(|| Some(store.make(Op::Post, &[after(x)?, action, after(y)?])))
        });
        body.ok_or(Halt::Stuck(state))
    }

    /// A chain from one thread to the other, if they are bisimilar.
    pub fn bisimulate(&mut self, [left, right]: [Term; 2]) -> Result<Option<Chain>, Halt> {
        let unfolding = self.unfolding(&[left, right])?;
        let partition = self.partition(&unfolding)?;
        let block = |term| unfolding.terms.get(term).map(|number| partition.block(2 * number));
        if block(left) != block(right) {
            return Ok(None);
        }
        let states = [left, right].map(|root| self.states(&unfolding, root));
        let [first, second] = states.each_ref().map(|states| {
            let mut blocks = FxHashSet::default();
            states
                .terms
                .iter()
                .copied()
                .filter(|&state| blocks.insert(block(state)))
                .collect::<Vec<_>>()
        });
        let is_least = second.len() == states[1].terms.len();
        let mut common = if is_least { second } else { first };
        let ranks: FxHashMap<_, _> = common.iter().map(|&state| block(state)).zip(0..).collect();
        let rank = |state| ranks.get(&block(state)).copied();
        if !is_least && common != states[0].terms {
            let (quotient, names) = self.specify(&common, rank)?;
            common =
                names.iter().map(|&name| self.store.make(Op::Rec, &[name, quotient])).collect();
        }

        let (mut chain, stand_in) = (Chain::new(left), |state| Some(common[rank(state)?]));
        if left != common[0] {
            let (solution, [own, shared]) = self.solve_twice(&states[0], stand_in)?;
            chain.then(solution, own);
            chain.then(common[0], shared);
        }
        if right != common[0] {
            let (solution, [own, shared]) = self.solve_twice(&states[1], stand_in)?;
            chain.then(solution, shared);
            chain.then(right, own);
        }
        Ok(Some(chain))
    }

    /// The constant that the first state equals, with a use of RSP for the states themselves and
    /// one for their stand-ins.
    fn solve_twice(
        &mut self,
        states: &Numbering,
        stand_in: impl Fn(Term) -> Option<Term> + Copy,
    ) -> Result<(Term, [Option<Reason>; 2]), Halt> {
        let (specification, names) = self.specify_all(states)?;
        let (mut own, mut shared) = (Vec::new(), Vec::new());
        for (&state, &name) in states.terms.iter().zip(&names) {
            let form = self.normal_form(state)?.to;
            own.push((name, self.premise([state, form])?));
            let body = self.body(state, stand_in)?;
            shared.push((name, self.premise([stand_in(state).ok_or(Halt::Stuck(state))?, body])?));
        }
        let uses =
            [own, shared].map(|premises| self.log.solve(Fact::Rsp { specification, premises }));
        Ok((self.store.make(Op::Rec, &[names[0], specification]), uses))
    }

    fn partition(&mut self, unfolding: &Unfolding) -> Result<Partition, Halt> {
        let (mut kinds, mut classes) = (FxHashMap::default(), Vec::<Node>::new());
        for &term in &unfolding.terms.terms {
            let op = self.store.op(term);
            let head = (op, (op == Op::Post).then(|| self.store.args(term)[1]));
            for kind in [None, Some(head)] {
                let next = kinds.len() as Node;
                classes.push(*kinds.entry(kind).or_insert(next));
            }
        }
        Ok(Partition::coarsest(&unfolding.graph, classes, &mut self.store.budget)?)
    }

    /// The fact that two threads are equal, which they are by their first actions alone.
    fn premise(&mut self, sides: [Term; 2]) -> Result<FactId, Halt> {
        let forms = [self.expose(sides[0])?, self.expose(sides[1])?];
        Ok(self.log.state(Chain::meeting(sides, forms).ok_or(Halt::Stuck(sides[0]))?))
    }
}
