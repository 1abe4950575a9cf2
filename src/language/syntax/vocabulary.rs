//! Which names in a law are constants, and which are variables.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Condition;
use crate::base::source::Source;
use crate::language::term::{Sort, Term};

/// What a law means by the bare name of another table's operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NameReading {
    /// The operator, if it has no operands and its sort fits. Anywhere else, a variable.
    Constant,
    Variable,
    /// An error, wherever the constant would fit.
    Ambiguous,
}

/// What a table says about the names in its laws.
#[derive(Clone, Default)]
pub(crate) struct LawVocabulary {
    /// The names that stand for themselves.
    pub constants: Vec<String>,
    /// The operators that it neither declares nor lists among those.
    pub foreign: BTreeMap<String, NameReading>,
}

/// A quantified name that has its sort from the colon after a later name.
#[derive(Clone)]
pub(super) struct CoveredName {
    pub name: Term,
    pub sort: Sort,
    pub source: Source,
    pub name_span: Range<usize>,
    /// Where that sort is written.
    pub span: Range<usize>,
}

/// The variables of the law being read. One has a sort once `forall` or a use has shown it.
#[derive(Clone, Default)]
pub(super) struct Variables {
    pub sorts: FxHashMap<Term, Option<Sort>>,
    /// In a table, every name is a variable, except for these.
    pub constants: Option<FxHashSet<Term>>,
    /// In a table, the operators of other tables, whose names may be variables here.
    pub foreign: FxHashMap<Term, NameReading>,
    /// The quantified names whose sort a later use may still narrow.
    pub unsorted: FxHashSet<Term>,
    /// Whether that has happened, so that what was read before has the wrong sort in it.
    pub has_narrowed: bool,
    pub covered: Vec<CoveredName>,
    /// Whether a term that starts with a variable without a sort is a number.
    pub prefers_numbers: bool,
    /// What the tosses and `choose`s that were read need, which their terms no longer show.
    pub implied: Vec<Condition>,
}

impl Variables {
    /// The sort of a variable, now that it also stands where `sort` is needed.
    pub fn place(&mut self, name: Term, sort: Sort) -> Sort {
        use Sort::*;
        let known = self.sorts.entry(name).or_default().get_or_insert(sort);
        let narrows = matches!(
            (*known, sort),
            (Number, Probability | Natural) | (Probability, Natural) | (Action, Method)
        );
        if narrows && self.unsorted.contains(&name) {
            *known = sort;
            self.has_narrowed = true;
        }
        *known
    }
}
