//! Certificates: why some conditions imply others, as a tree of cases.

use super::Condition;
use crate::language::term::{Term, Terms};

/// The tree in preorder. Each case ends in [`CaseMove::Done`].
pub(crate) type Certificate = Vec<CaseMove>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum CaseMove {
    /// `split C`: go on with C, while its negation waits on a stack.
    Split(Condition),
    /// `shape a as f, m`: the cases `a = tau`, `a = f.m` and `a = m`, which has no focus.
    /// `shape n as k`: the cases `n = 0` and `n = k + 1`.
    Shape { variable: Term, parts: Terms },
    /// `note e`: record the sign that the rule of signs gives `e`.
    Note(Term),
    /// `put v = e`: replace `v` by `e` everywhere. That they are equal must be evident.
    Put { variable: Term, value: Term },
    /// `done`: this case is absurd, or all conditions of one premise are evident in it.
    Done,
}

impl CaseMove {
    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Self::Split(condition) => condition.args.iter_mut().collect(),
            Self::Shape { variable, parts } => parts.iter_mut().chain([variable]).collect(),
            Self::Note(term) => vec![term],
            Self::Put { variable, value } => vec![variable, value],
            Self::Done => Vec::new(),
        }
    }

    /// The terms that it mentions.
    pub fn terms(&self) -> Terms {
        match self {
            Self::Split(condition) => Terms::from_slice(&condition.args),
            Self::Shape { variable, parts } => {
                [variable].into_iter().chain(parts).copied().collect()
            }
            Self::Note(term) => Terms::from_slice(&[*term]),
            Self::Put { variable, value } => Terms::from_slice(&[*variable, *value]),
            Self::Done => Terms::new(),
        }
    }
}
