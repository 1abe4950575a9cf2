//! Matching up to the known equalities: the terms of a class that have the shape of a rule's side.
//!
//! Only operators and repeated variables are compared here. Weights, actions and side conditions
//! are left to the rule's template, which is given each such term.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::classes::Classes;
use super::with_parts;
use crate::kernel::positions;
use crate::term::{Has, Op, Sort, Store, Term, Terms};

/// The distinct subterms of a side, each before its parts.
pub(super) struct Pattern(Vec<Cell>);

enum Cell {
    Variable,
    Closed(Term),
    /// `runs` tells whether a run of threads stands before the parts, and whether one stands after.
    Operator {
        op: Op,
        parts: SmallVec<[usize; 3]>,
        runs: [bool; 2],
    },
}

/// A partial match. Cells before `next` hold the node chosen for them, and later ones a
/// representative, once an earlier cell has led to them.
#[derive(Clone)]
struct Partial {
    next: usize,
    terms: SmallVec<[Option<Term>; 10]>,
}

impl Pattern {
    pub fn new(store: &Store, side: Term) -> Self {
        let is_run = |term: &Term| store.op(*term) == Op::Var(Sort::Threads);
        let below = |term| match store.op(term) {
            Op::Var(_) | Op::Each => Terms::new(),
            _ if !store.has(term, Has::VARIABLE) => Terms::new(),
            _ => positions(store, term),
        };
        let (mut order, mut index) = (vec![side], FxHashMap::from_iter([(side, 0)]));
        let mut at = 0;
        while let Some(&term) = order.get(at) {
            let fresh = |part: &Term| !is_run(part) && index.insert(*part, 0).is_none();
            order.extend(below(term).into_iter().filter(fresh));
            at += 1;
        }
        order.sort_by(|a, b| b.cmp(a));
        index.extend(order.iter().copied().zip(0..));
        let cell = |&term: &Term| match store.op(term) {
            Op::Var(_) | Op::Each => Cell::Variable,
            _ if !store.has(term, Has::VARIABLE) => Cell::Closed(term),
            op => {
                let all = below(term);
                let parts =
                    all.iter().filter(|part| !is_run(part)).map(|part| index[part]).collect();
                let runs = [all.first(), all.last()].map(|end| end.is_some_and(is_run));
                Cell::Operator { op, parts, runs }
            }
        };
        Self(order.iter().map(cell).collect())
    }

    /// The closed terms that it mentions, which must be added before it is matched.
    pub fn constants(&self) -> impl Iterator<Item = Term> {
        self.0.iter().filter_map(|cell| match cell {
            Cell::Closed(term) => Some(*term),
            _ => None,
        })
    }

    /// Whether a match can start at this node.
    pub fn starts_at(&self, store: &Store, node: Term) -> bool {
        match self.0[0] {
            Cell::Operator { op, .. } => op == store.op(node),
            _ => true,
        }
    }

    /// The terms equal to `node` that differ from it only below the top, as many as `fuel` pays for.
    pub fn variants(
        &self,
        store: &mut Store,
        (classes, collapsed): (&Classes, bool),
        node: Term,
        fuel: &mut usize,
    ) -> Terms {
        let mut found = Terms::new();
        let mut start = Partial { next: 0, terms: smallvec![None; self.0.len()] };
        start.terms[0] = Some(classes.find(node));
        let mut stack: SmallVec<[_; 8]> = smallvec![start];
        while *fuel > 0
            && let Some(mut partial) = stack.pop()
        {
            *fuel = fuel.saturating_sub(1 + self.0.len() / 16);
            let is_variable = |at: usize| matches!(self.0.get(at), Some(Cell::Variable));
            let at = (partial.next..).find(|&at| !is_variable(at)).unwrap_or_default();
            partial.next = at + 1;
            match (self.0.get(at), partial.terms.get(at).copied().flatten()) {
                (None, _) => found.extend(self.build(store, partial)),
                (Some(&Cell::Closed(term)), Some(class)) => {
                    partial.terms[at] = Some(term);
                    stack.extend(classes.same([term, class]).then_some(partial));
                }
                (Some(Cell::Operator { .. }), Some(_)) if at == 0 => {
                    stack.extend(self.choose(store, classes, &partial, node));
                }
                (Some(&Cell::Operator { op, .. }), Some(class)) => {
                    *fuel = fuel.saturating_sub(classes.size(class) / 8);
                    let nodes = classes.nodes(class, collapsed).filter(|&n| store.op(n) == op);
                    stack.extend(nodes.filter_map(|n| self.choose(store, classes, &partial, n)));
                    // `encap[f](u)` is any family when the action has no focus, and `n + 1` any number.
                    if store.op(class) != op && (op == Op::Encap || op.is_function()) {
                        stack.push(partial);
                    }
                }
                _ => stack.push(partial),
            }
        }
        found
    }

    /// Puts a node in the last cell that was reached, unless its parts contradict earlier choices.
    fn choose(
        &self,
        store: &Store,
        classes: &Classes,
        partial: &Partial,
        node: Term,
    ) -> Option<Partial> {
        let at = partial.next - 1;
        let (cells, own, offset) = self.align(store, at, node)?;
        let mut partial = partial.clone();
        partial.terms[at] = Some(node);
        for (&cell, &part) in cells.iter().zip(&own[offset..]) {
            let class = classes.find(part);
            (*partial.terms[cell].get_or_insert(class) == class).then_some(())?;
        }
        Some(partial)
    }

    /// The cells below an operator's cell, the parts of a node, and the part where the cells start.
    fn align(&self, store: &Store, at: usize, node: Term) -> Option<(&[usize], Terms, usize)> {
        let Cell::Operator { op, parts: cells, runs } = &self.0[at] else { return None };
        let own = (store.op(node) == *op).then(|| positions(store, node))?;
        let spare = own.len().checked_sub(cells.len())?;
        let offset = match runs {
            [true, true] if *op == Op::Turn && !cells.is_empty() => {
                store.count(store.args(node)[2])?.checked_sub(1)?
            }
            [true, _] => spare,
            [false, _] => 0,
        };
        (offset <= spare).then_some((cells, own, offset))
    }

    fn build(&self, store: &mut Store, Partial { mut terms, .. }: Partial) -> Option<Term> {
        for at in (0..terms.len()).rev() {
            let Some(node) = terms[at] else { continue };
            if let Some((cells, mut own, offset)) = self.align(store, at, node) {
                for (&cell, part) in cells.iter().zip(&mut own[offset..]) {
                    *part = terms[cell]?;
                }
                terms[at] = Some(with_parts(store, node, &own));
            }
        }
        terms[0]
    }
}
