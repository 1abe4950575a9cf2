//! The e-graph of normal forms: one e-class for each thread, modulo prA1 to prA4.
//!
//! A choice is one e-node, a distribution over the classes of its heads, so choices that those
//! laws equate are the same e-node. A redex joins the class of what it rewrites to without an
//! e-node of its own; the rewriter keeps that membership.

use std::rc::Rc;

use egg::{EGraph, Id, Language};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::limits::Limit;
use crate::number::Number;
use crate::term::{Op, Store, Term};

/// What egg holds for a class, and for each operand of its e-node.
const BYTES_PER_CLASS: usize = 360;
const BYTES_PER_OPERAND: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Head {
    /// `S`, `D`, a variable, or a term to which no law applies.
    Constant(Term),
    /// A postconditional composition with this action.
    Post(Term),
    Fork,
    /// A distribution, by the index of its list of weights.
    Sum(u32),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Node {
    head: Head,
    operands: SmallVec<[Id; 4]>,
}

impl Language for Node {
    type Discriminant = Head;

    fn discriminant(&self) -> Head {
        self.head
    }

    fn matches(&self, other: &Self) -> bool {
        self.head == other.head && self.operands.len() == other.operands.len()
    }

    fn children(&self) -> &[Id] {
        &self.operands
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.operands
    }
}

#[derive(Default)]
pub(super) struct Classes {
    graph: EGraph<Node, ()>,
    weights: Vec<Rc<[Number]>>,
    weight_index: FxHashMap<Rc<[Number]>, u32>,
    /// The one term that stands for each class, for those that have been asked for one.
    terms: Vec<Option<Term>>,
}

impl Classes {
    pub fn add(&mut self, store: &mut Store, head: Head, operands: SmallVec<[Id; 4]>) -> Id {
        let bytes = BYTES_PER_CLASS + operands.len() * BYTES_PER_OPERAND;
        let class = self.graph.add(Node { head, operands });
        if usize::from(class) == self.terms.len() {
            self.terms.push(None);
            store.budget.charge(bytes);
        }
        class
    }

    /// The class of a distribution over the classes of heads, which are given in order.
    pub fn add_sum(&mut self, store: &mut Store, distribution: Vec<(u32, Number)>) -> Id {
        let (heads, weights): (SmallVec<[Id; 4]>, SmallVec<[Number; 4]>) = distribution
            .into_iter()
            .map(|(head, weight)| (Id::from(head as usize), weight))
            .unzip();
        if let [only] = *heads {
            return only;
        }
        let index = self.weight_index.get(&*weights).copied().unwrap_or_else(|| {
            weights.iter().for_each(|weight| store.budget.hold(weight));
            let (list, index) = (weights.into_iter().collect::<Rc<[_]>>(), self.weights.len());
            self.weights.push(list.clone());
            self.weight_index.insert(list, index as u32);
            index as u32
        });
        self.add(store, Head::Sum(index), heads)
    }

    /// The term that stands for a class. `made` is told of each class that gets its term now.
    pub fn term(
        &mut self,
        store: &mut Store,
        class: Id,
        mut made: impl FnMut(Id, Term),
    ) -> Result<Term, Limit> {
        let mut pending = vec![class];
        while let Some(&next) = pending.last() {
            store.budget.check()?;
            let known = |class: &Id| self.terms[usize::from(*class)];
            if known(&next).is_some() {
                pending.pop();
                continue;
            }
            let Node { head, operands } = self.graph.id_to_node(next);
            let Some(parts) = operands.iter().map(known).collect::<Option<Vec<_>>>() else {
                pending.extend(operands.iter().filter(|operand| known(operand).is_none()));
                continue;
            };
            let term = match *head {
                Head::Constant(term) => term,
                Head::Post(action) => store.make(Op::Post, &[parts[0], action, parts[1]]),
                Head::Fork => store.make(Op::Fork, &parts),
                Head::Sum(index) => balanced(store, &parts, &self.weights[index as usize])?.0,
            };
            self.terms[usize::from(next)] = Some(term);
            made(next, term);
        }
        Ok(self.terms[usize::from(class)].unwrap_or(Term::DEAD))
    }
}

/// A choice among `heads` of logarithmic depth, and their total weight.
fn balanced(
    store: &mut Store,
    heads: &[Term],
    weights: &[Number],
) -> Result<(Term, Number), Limit> {
    store.budget.check()?;
    let middle = heads.len() / 2;
    if middle == 0 {
        return Ok((heads[0], weights[0].clone()));
    }
    let (x, first) = balanced(store, &heads[..middle], &weights[..middle])?;
    let (y, second) = balanced(store, &heads[middle..], &weights[middle..])?;
    let total = &first + &second;
    Ok((store.choice(x, &first / &total, y), total))
}
