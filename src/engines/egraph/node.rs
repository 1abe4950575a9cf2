//! E-nodes. As in the kernel, a weight, an action or a strategy is part of the operator.

use std::convert::Infallible;
use std::fmt;

use egg::{FromOp, Id, Language, Symbol};
use smallvec::SmallVec;

use crate::language::term::{Has, Sort, Store, Term};
use crate::logic::kernel::positions;

/// An operator over e-classes: the [`Language`] of terms.
///
/// As text, an operator is written as in a term, with `_` for each thread or family below it:
/// `"_ +[1/2] _"`, `"_ <| r.get(1/3) |> _"`, `"_ / _"`. A last `(_, ..., _)` is left out, as in `sd`
/// and `proj[2]`. A term without operands, such as `S` or `r.Random`, is written whole. A name
/// `_` stands between backquotes. A pattern
/// must spell an operator just as [`Display`](fmt::Display) does.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node {
    pub(super) label: NodeLabel,
    pub(super) operands: Operands,
}

pub(super) type Operands = SmallVec<[Id; 4]>;

/// An operator. One e-graph has labels of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum NodeLabel {
    /// Its [`shell`], in the store of the e-graph.
    Shell(Term),
    /// Its text, which means the same in any e-graph. Only these reach a library user.
    Text(Symbol),
}

impl Language for Node {
    type Discriminant = usize;

    fn discriminant(&self) -> usize {
        self.operands.len()
    }

    fn matches(&self, other: &Self) -> bool {
        self.label == other.label && self.operands.len() == other.operands.len()
    }

    fn children(&self) -> &[Id] {
        &self.operands
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.operands
    }
}

/// Any text is accepted. One that is no operator gives an e-node to which no axiom applies.
impl FromOp for Node {
    type Error = Infallible;

    fn from_op(op: &str, children: Vec<Id>) -> Result<Self, Infallible> {
        Ok(Self { label: NodeLabel::Text(op.into()), operands: children.into() })
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.label {
            NodeLabel::Text(text) => text.fmt(f),
            NodeLabel::Shell(shell) => write!(f, "#{}", shell.index()),
        }
    }
}

/// The least term of the sort of `part`.
pub(super) fn blank(store: &Store, part: Term) -> Term {
    match store.sort(part) {
        Sort::Thread => Term::STOP,
        Sort::Family => Term::NO_SERVICES,
        _ => Term::ZERO,
    }
}

/// A term with a blank in the place of each part. Two terms have one operator if they have one shell.
pub(super) fn shell(store: &mut Store, term: Term) -> Term {
    let mut blanks = positions(store, term);
    for part in &mut blanks {
        *part = blank(store, *part);
    }
    let op = store.op(term);
    if op.is_function() { store.make(op, &blanks) } else { store.with_operands(term, &blanks) }
}

/// The term with other subterms at its [`positions`]. Arithmetic that would be closed is left as it
/// was: it would turn into its value, to which no step by congruence leads.
pub(crate) fn with_parts(store: &mut Store, term: Term, parts: &[Term]) -> Term {
    if !store.op(term).is_function() {
        store.with_operands(term, parts)
    } else if parts.iter().any(|&part| store.has(part, Has::VARIABLE)) {
        store.make(store.op(term), parts)
    } else {
        term
    }
}

/// The parts of two terms, side by side, if the terms have the same symbol on top.
pub(super) fn aligned(store: &Store, [a, b]: [Term; 2]) -> Vec<[Term; 2]> {
    let (left, right) = (positions(store, a), positions(store, b));
    if store.op(a) != store.op(b) || left.len() != right.len() {
        return Vec::new();
    }
    left.into_iter().zip(right).map(<[Term; 2]>::from).collect()
}
