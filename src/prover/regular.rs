//! Equations between finite-state threads, by RSP.
//!
//! Exposing each state's first actions gives a specification that the threads solve. The
//! constants of its quotient by bisimilarity solve it too, so states of one block are equal.

use rustc_hash::FxHashMap;

use super::log::Chain;
use super::rewriter::Rewriter;
use crate::graph::{Graph, Node, Partition};
use crate::halt::Halt;
use crate::number::Number;
use crate::proof::{Fact, FactId};
use crate::term::{Has, Numbering, Op, Term};

const BYTES_PER_NODE: usize = 200;

/// The states that some threads reach. A thread is the node 2k, and its heads are nodes 2k + 1,
/// where k is the term's number.
#[derive(Default)]
pub(super) struct Unfolding {
    terms: Numbering,
    /// The roots, and the threads that follow an action.
    pub states: Numbering,
    graph: Graph,
}

impl Rewriter<'_> {
    /// Exposes the roots and every thread that follows an action in them.
    pub fn unfolding(&mut self, roots: &[Term]) -> Result<Unfolding, Halt> {
        let mut found = Unfolding::default();
        for &root in roots {
            found.terms.number(root);
            found.states.number(root);
        }
        while let Some(&term) = found.terms.terms.get(found.graph.len() / 2) {
            self.store.budget.charge(BYTES_PER_NODE);
            self.store.budget.check_states(found.states.terms.len())?;
            let form = self.expose(term)?.to;
            let (mut heads, mut parts) = (Vec::new(), vec![(form, Number::ONE)]);
            while let Some((part, weight)) = parts.pop() {
                match self.store.as_choice(part) {
                    Some((x, p, y)) => {
                        parts.extend([(x, &weight * p), (y, &weight * &p.complement())]);
                    }
                    None if self.store.op(part).is_operator() => {
                        return Err(Halt::Stuck(self.stuck_part(&[part])?.unwrap_or(part)));
                    }
                    None if self.store.has(part, Has::VARIABLE) => return Err(Halt::Stuck(part)),
                    None => heads.push((2 * found.terms.number(part) + 1, weight)),
                }
            }
            found.graph.push(heads);
            // No two sets of the weights 1, 2 and 4 have one sum, so they keep operands apart.
            let is_head = form == term && self.store.op(term) != Op::Choice;
            let operands = if is_head { self.store.operands(term) } else { <_>::default() };
            if self.store.op(term) == Op::Post {
                operands.iter().for_each(|&next| _ = found.states.number(next));
            }
            let edges = operands.into_iter().zip([1_usize, 2, 4]);
            let edges = edges.map(|(next, weight)| (2 * found.terms.number(next), weight.into()));
            found.graph.push(edges.collect::<Vec<_>>());
        }
        Ok(found)
    }

    /// The specification with a variable for each state, and those variables' names.
    pub fn specify_all(&mut self, unfolding: &Unfolding) -> Result<(Term, Vec<Term>), Halt> {
        let states = &unfolding.states;
        self.specify(&states.terms, |state| Some(states.get(state)? as usize))
    }

    /// The same for some states. `variable` gives the position of the one that stands for a thread.
    fn specify(
        &mut self,
        states: &[Term],
        variable: impl Fn(Term) -> Option<usize>,
    ) -> Result<(Term, Vec<Term>), Halt> {
        let names: Vec<_> = (0..states.len()).map(|k| self.store.name(&format!("X{k}"))).collect();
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
        let (mut leaders, mut rank) = (Vec::new(), FxHashMap::default());
        for &state in &unfolding.states.terms {
            rank.entry(block(state)).or_insert_with(|| {
                leaders.push(state);
                leaders.len() - 1
            });
        }
        let rank = |state| rank.get(&block(state)).copied();
        let (quotient, names) = self.specify(&leaders, rank)?;
        let constants: Vec<_> =
            names.iter().map(|&name| self.store.make(Op::Rec, &[name, quotient])).collect();
        let constant = |state| Some(constants[rank(state)?]);

        let (specification, names) = self.specify_all(&unfolding)?;
        let (mut own, mut shared) = (Vec::new(), Vec::new());
        for (&state, &name) in unfolding.states.terms.iter().zip(&names) {
            let form = self.normal_form(state)?.to;
            own.push((name, self.premise([state, form])?));
            let body = self.body(state, constant)?;
            shared.push((name, self.premise([constant(state).ok_or(Halt::Stuck(state))?, body])?));
        }
        let [own, shared] =
            [own, shared].map(|premises| self.log.solve(Fact::Rsp { specification, premises }));

        // The roots are the first states, and are in the first block.
        let solutions = [0, usize::from(left != right)].map(|root| [names[root], specification]);
        let [first, second] = solutions.map(|solution| self.store.make(Op::Rec, &solution));
        let mut chain = Chain::new(left);
        for (to, by) in [(first, own), (constants[0], shared), (second, shared), (right, own)] {
            chain.then(to, by);
        }
        Ok(Some(chain))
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
