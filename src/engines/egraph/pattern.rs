//! E-matching: the ways in which an e-node and the classes below it have the shape of a law's side.
//!
//! Only operators and repeated variables are compared here. Weights, actions and side conditions
//! are left to the law's template, which is given the term of each match.

use egg::{Id, Subst, Var};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::facts::{EGraph, Key};
use super::graph::{attach, operands, representative};
use super::node::with_parts;
use crate::language::term::{Has, Op, Sort, Store, Term, TermView, Terms};
use crate::logic::kernel::positions;

/// The distinct subterms of a side, each before its parts.
pub(super) struct Pattern(Vec<Cell>);

enum Cell {
    Variable,
    /// A closed term without parts.
    Leaf(Term),
    Operator(OperatorCell),
}

struct OperatorCell {
    op: Op,
    /// The cells of its parts, but for runs of threads.
    parts: SmallVec<[usize; 3]>,
    run_before: bool,
    run_after: bool,
}

/// Which members of a class are tried for a part of a pattern.
#[derive(Clone, Copy)]
pub(super) struct Candidates<'a> {
    /// Whether a constructor is looked for only in the form of the class.
    pub forms_only: bool,
    pub accept: &'a dyn Fn(Id) -> bool,
}

/// A match in the making.
#[derive(Clone)]
struct Partial {
    /// The cell to be looked at next.
    next: usize,
    /// The class of each cell that an earlier one has led to.
    classes: SmallVec<[Option<Id>; 8]>,
    /// The e-node that was chosen for each operator, under the variable with its cell's number.
    chosen: Subst,
}

fn variable(cell: usize) -> Var {
    Var::from_u32(cell as u32)
}

impl Pattern {
    /// A part that `is_open` accepts matches any class.
    pub fn new(store: &Store, side: Term, is_open: impl Fn(Term) -> bool) -> Self {
        let is_run = |term: &Term| store.op(*term) == Op::Var(Sort::Threads);
        let is_variable = |term| matches!(store.op(term), Op::Var(_) | Op::Each) || is_open(term);
        let below = |term| if is_variable(term) { Terms::new() } else { positions(store, term) };
        let (mut order, mut index) = (vec![side], FxHashMap::from_iter([(side, 0)]));
        let mut at = 0;
        while let Some(&term) = order.get(at) {
            let is_new = |part: &Term| !is_run(part) && index.insert(*part, 0).is_none();
            order.extend(below(term).into_iter().filter(is_new));
            at += 1;
        }
        order.sort_by(|a, b| b.cmp(a));
        index.extend(order.iter().copied().zip(0..));
        let cell = |&term: &Term| {
            let all = below(term);
            if is_variable(term) {
                Cell::Variable
            } else if all.is_empty() && !store.has(term, Has::VARIABLE) {
                Cell::Leaf(term)
            } else {
                Cell::Operator(OperatorCell {
                    op: store.op(term),
                    parts: all
                        .iter()
                        .filter(|part| !is_run(part))
                        .map(|part| index[part])
                        .collect(),
                    run_before: all.first().is_some_and(is_run),
                    run_after: all.last().is_some_and(is_run),
                })
            }
        };
        Self(order.iter().map(cell).collect())
    }

    /// The pattern of any term with this symbol on top and no parts.
    pub fn any(op: Op) -> Self {
        let any = OperatorCell { op, parts: SmallVec::new(), run_before: false, run_after: false };
        Self(vec![Cell::Operator(any)])
    }

    /// The symbol that the e-node of a match has, if the pattern asks for one.
    pub fn top(&self) -> Option<Op> {
        match &self.0[0] {
            Cell::Operator(operator) => Some(operator.op),
            Cell::Variable | Cell::Leaf(_) => None,
        }
    }

    /// The first operand of an e-node that the pattern takes apart.
    pub fn inspected(&self, egraph: &EGraph, node: Id) -> Option<Id> {
        let Cell::Operator(top) = &self.0[0] else { return None };
        let below = &operands(egraph, node)[top.offset(egraph, node)?..];
        let position =
            top.parts.iter().position(|&cell| !matches!(self.0[cell], Cell::Variable))?;
        below.get(position).copied()
    }

    /// The matches at an e-node, as many as `fuel` pays for.
    pub fn matches(
        &self,
        egraph: &EGraph,
        node: Id,
        candidates: Candidates<'_>,
        fuel: &mut usize,
    ) -> Vec<Subst> {
        let mut found = Vec::new();
        let classes = smallvec![None; self.0.len()];
        let mut start = Partial { next: 0, classes, chosen: Subst::default() };
        start.classes[0] = Some(egraph.find(node));
        start.chosen.insert(variable(0), node);
        let mut pending: SmallVec<[Partial; 2]> = smallvec![start];
        while *fuel > 0
            && let Some(mut partial) = pending.pop()
        {
            *fuel = fuel.saturating_sub(1 + self.0.len() / 16);
            let is_variable = |at: usize| matches!(self.0.get(at), Some(Cell::Variable));
            let at = (partial.next..).find(|&at| !is_variable(at)).unwrap_or_default();
            partial.next = at + 1;
            match (self.0.get(at), partial.classes.get(at).copied().flatten()) {
                (None, _) => found.push(partial.chosen),
                (Some(Cell::Leaf(term)), Some(class)) => {
                    if egraph.analysis.ids.get(*term).is_some_and(|id| egraph.find(id) == class) {
                        pending.push(partial);
                    }
                }
                (Some(Cell::Operator(operator)), Some(_)) if at == 0 => {
                    pending.extend(operator.choose(egraph, partial, node));
                }
                (Some(Cell::Operator(operator)), Some(class))
                    if candidates.forms_only && !operator.op.is_operator() =>
                {
                    if let Some(form) = taken_apart(egraph, class) {
                        pending.extend(operator.choose(egraph, partial, form));
                    }
                }
                (Some(Cell::Operator(operator)), Some(class)) => {
                    let facts = &egraph[class].data;
                    *fuel = fuel.saturating_sub(facts.members.len() / 8);
                    for &member in &facts.members {
                        if egraph.analysis.op(member) == operator.op && (candidates.accept)(member)
                        {
                            pending.extend(operator.choose(egraph, partial.clone(), member));
                        }
                    }
                    // `encap[f](u)` is any family when the action has no focus, and `n + 1` any number.
                    let may_vanish = operator.op == Op::Encap || operator.op.is_function();
                    if may_vanish && egraph.analysis.op(facts.oldest) != operator.op {
                        pending.push(partial);
                    }
                }
                _ => pending.push(partial),
            }
        }
        found
    }

    /// The e-node at which a match was found.
    pub fn root(chosen: &Subst) -> Option<Id> {
        chosen.get(variable(0)).copied()
    }

    /// The e-nodes that a match has chosen, from the top down.
    pub fn chosen(&self, chosen: &Subst) -> impl Iterator<Item = Id> {
        (0..self.0.len()).filter_map(|cell| chosen.get(variable(cell)).copied())
    }

    /// The term of a match. It equals that of its root by congruence.
    pub fn instance(&self, egraph: &mut EGraph, chosen: &Subst) -> Option<Term> {
        self.terms(egraph, chosen)?[0]
    }

    /// Notes the congruences of the [`terms`](Self::terms) of a match, for a proof to go through.
    pub fn attach(&self, egraph: &mut EGraph, chosen: &Subst, terms: &[Option<Term>]) {
        for (at, &term) in terms.iter().enumerate().rev() {
            if let (Cell::Operator(_), Some(term), Some(&node)) =
                (&self.0[at], term, chosen.get(variable(at)))
            {
                attach(egraph, term, node);
            }
        }
    }

    /// The term of each cell that a match says more of than its class.
    pub fn terms(
        &self,
        egraph: &mut EGraph,
        chosen: &Subst,
    ) -> Option<SmallVec<[Option<Term>; 8]>> {
        let mut terms: SmallVec<[Option<Term>; 8]> = smallvec![None; self.0.len()];
        for (at, cell) in self.0.iter().enumerate().rev() {
            terms[at] = match (cell, chosen.get(variable(at))) {
                (&Cell::Leaf(term), _) => Some(term),
                (Cell::Variable, Some(&node)) => Some(representative(egraph, node)),
                (Cell::Operator(operator), Some(&node)) => {
                    let below = operands(egraph, node);
                    let offset = operator.offset(egraph, node)?;
                    let part = |(position, &class): (usize, &Id)| {
                        let cell =
                            position.checked_sub(offset).and_then(|at| operator.parts.get(at));
                        let built = cell.and_then(|&cell| terms[cell]);
                        built.unwrap_or_else(|| representative(egraph, class))
                    };
                    let parts: Terms = below.iter().enumerate().map(part).collect();
                    let term = egraph.analysis.term(node);
                    Some(with_parts(&mut egraph.analysis.store, term, &parts))
                }
                (_, None) => None,
            };
        }
        Some(terms)
    }
}

/// The member of a class that laws take apart: its form or, for a family, the trie of its services.
pub(super) fn taken_apart(egraph: &EGraph, class: Id) -> Option<Id> {
    let facts = &egraph[class].data;
    match facts.value.map(|value| value.key) {
        Some(Key::Services(trie)) => egraph.analysis.ids.get(trie),
        _ => facts.form,
    }
}

impl OperatorCell {
    /// Puts an e-node in the cell that was last reached, unless it contradicts earlier choices.
    fn choose(&self, egraph: &EGraph, mut partial: Partial, node: Id) -> Option<Partial> {
        let offset = self.offset(egraph, node)?;
        partial.chosen.insert(variable(partial.next - 1), node);
        for (&cell, &operand) in self.parts.iter().zip(&operands(egraph, node)[offset..]) {
            let class = egraph.find(operand);
            if *partial.classes[cell].get_or_insert(class) != class {
                return None;
            }
        }
        Some(partial)
    }

    /// The operand of an e-node at which the parts start, if the e-node has this symbol.
    fn offset(&self, egraph: &EGraph, node: Id) -> Option<usize> {
        let (store, term) = (&egraph.analysis.store, egraph.analysis.term(node));
        if store.op(term) != self.op {
            return None;
        }
        let spare = operands(egraph, node).len().checked_sub(self.parts.len())?;
        let offset = match store.view(term) {
            _ if !self.run_before => 0,
            TermView::Turn { position, .. } if self.run_after && !self.parts.is_empty() => {
                store.count(position)?.checked_sub(1)?
            }
            _ => spare,
        };
        (offset <= spare).then_some(offset)
    }
}
