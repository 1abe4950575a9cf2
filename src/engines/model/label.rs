//! What a node of a state graph is, and how a head's operands are numbered.

use crate::language::term::{Store, Term, TermView};

/// What a node is: a state, or one of the four kinds of head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Label {
    Thread,
    Stop,
    Dead,
    Action(Term),
    Fork,
}

impl Label {
    pub(super) fn of_head(store: &Store, head: Term) -> Self {
        match store.view(head) {
            TermView::Post { action, .. } => Self::Action(action),
            TermView::Fork { .. } => Self::Fork,
            TermView::Stop => Self::Stop,
            _ => Self::Dead,
        }
    }

    pub(super) fn arity(self) -> usize {
        match self {
            Self::Thread | Self::Stop | Self::Dead => 0,
            Self::Action(_) => 2,
            Self::Fork => 3,
        }
    }
}

/// A head's operands in the order of its edges: on true, on false, and the forked thread.
#[inline]
pub(super) fn head_operands(store: &Store, head: Term) -> impl Iterator<Item = Term> + use<> {
    let operands = match store.view(head) {
        TermView::Post { on_true, on_false, .. } => [Some(on_true), Some(on_false), None],
        TermView::Fork { on_true, forked, on_false } => {
            [Some(on_true), Some(on_false), Some(forked)]
        }
        _ => [None; 3],
    };
    operands.into_iter().flatten()
}
