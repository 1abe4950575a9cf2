//! Equations between open terms, and the conditions under which they hold.

use rustc_hash::FxHashSet;

use crate::language::term::{Has, Op, Sort, Store, Term, TermView};

/// The kinds of side condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Equal,
    NotEqual,
    Less,
    AtMost,
    /// focus, set of foci
    In,
    NotIn,
    /// method, service
    Refuses,
    Accepts,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Condition {
    pub relation: Relation,
    pub args: [Term; 2],
}

impl Condition {
    pub fn zero(term: Term) -> Self {
        Self { relation: Relation::Equal, args: [term, Term::ZERO] }
    }

    pub fn nonzero(term: Term) -> Self {
        Self { relation: Relation::NotEqual, args: [term, Term::ZERO] }
    }

    pub fn positive(term: Term) -> Self {
        Self { relation: Relation::Less, args: [Term::ZERO, term] }
    }

    pub fn negative(term: Term) -> Self {
        Self { relation: Relation::Less, args: [term, Term::ZERO] }
    }

    /// That a number lies within the bounds of a sort.
    pub fn bounds(number: Term, sort: Sort) -> impl Iterator<Item = Self> {
        let bounds = [[Term::ZERO, number], [number, Term::ONE]];
        let count = match sort {
            Sort::Probability => 2,
            Sort::Natural => 1,
            _ => 0,
        };
        bounds.into_iter().take(count).map(|args| Self { relation: Relation::AtMost, args })
    }

    /// What makes a number fit where this sort is needed. A closed number needs nothing, and nor
    /// does a variable that has the sort.
    pub fn of_sort(store: &Store, number: Term, sort: Sort) -> impl Iterator<Item = Self> + use<> {
        let is_open = store.has(number, Has::VARIABLE) && store.op(number) != Op::Var(sort);
        Self::bounds(number, sort).filter(move |_| is_open)
    }

    /// The condition that holds just where this one does not.
    pub fn negated(self) -> Self {
        let [a, b] = self.args;
        let (relation, args) = match self.relation {
            Relation::Equal => (Relation::NotEqual, [a, b]),
            Relation::NotEqual => (Relation::Equal, [a, b]),
            Relation::Less => (Relation::AtMost, [b, a]),
            Relation::AtMost => (Relation::Less, [b, a]),
            Relation::In => (Relation::NotIn, [a, b]),
            Relation::NotIn => (Relation::In, [a, b]),
            Relation::Refuses => (Relation::Accepts, [a, b]),
            Relation::Accepts => (Relation::Refuses, [a, b]),
        };
        Self { relation, args }
    }
}

/// An equation between open terms, with the conditions under which it holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Equation {
    pub left: Term,
    pub right: Term,
    pub conditions: Vec<Condition>,
}

impl Equation {
    pub fn unconditional([left, right]: [Term; 2]) -> Self {
        Self { left, right, conditions: Vec::new() }
    }

    pub fn sides(&self) -> [Term; 2] {
        [self.left, self.right]
    }

    /// The sides, and then the arguments of the conditions.
    pub fn terms(&self) -> Vec<Term> {
        self.sides().into_iter().chain(self.conditions.iter().flat_map(|it| it.args)).collect()
    }

    /// The conditions that the sides do not imply.
    pub fn stated_conditions(&self, store: &Store) -> Vec<Condition> {
        let implied: FxHashSet<_> = implied_conditions(store, &self.sides()).into_iter().collect();
        self.conditions.iter().copied().filter(|it| !implied.contains(it)).collect()
    }

    /// Whether a variable is the `n` of an interleaving law: the number of threads on its left-hand
    /// side. That is a natural number even where it is first seen in a weight, such as `1/n`.
    pub fn counts_threads(&self, store: &Store, variable: Term) -> bool {
        matches!(store.op(self.left), Op::Si | Op::Turn)
            && store.text(variable) == "n"
            && store.sort(variable) == Sort::Number
            && !store.subterms(&[self.left], |_| true).contains(&variable)
    }
}

/// The conditions under which these are terms, inner parts first and each once.
pub(crate) fn implied_conditions(store: &Store, terms: &[Term]) -> Vec<Condition> {
    implied_by_tops(store, &store.subterms(terms, |term| store.has(term, Has::VARIABLE)))
}

/// The same, if what is below the top of each term is known to be one.
pub(crate) fn implied_by_tops(store: &Store, terms: &[Term]) -> Vec<Condition> {
    let mut found = Vec::new();
    for &term in terms {
        match store.view(term) {
            TermView::Choice { weight, .. } => {
                found.extend(Condition::of_sort(store, weight, Sort::Probability))
            }
            TermView::Proj { depth, .. } => {
                found.extend(Condition::of_sort(store, depth, Sort::Natural))
            }
            TermView::Apply { name, operands, .. } => {
                for (sort, operand) in store.declared_operands(name, operands) {
                    found.extend(Condition::of_sort(store, operand, sort));
                }
            }
            TermView::Reply { method, service } => {
                found.push(Condition { relation: Relation::Accepts, args: [method, service] })
            }
            _ => {}
        }
    }
    without_repeats(found)
}

pub(super) fn without_repeats(mut conditions: Vec<Condition>) -> Vec<Condition> {
    let mut seen = FxHashSet::default();
    conditions.retain(|&condition| seen.insert(condition));
    conditions
}
