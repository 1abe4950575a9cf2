//! The probabilities that a nested choice gives its arms, and the rule CHOICE that compares them.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::language::syntax::{Condition, Relation};
use crate::language::term::{Op, Store, Term, TermView};
use crate::logic::theory::require_probability;

/// A probability. One that holds no variable is not stored as a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Share {
    Closed(Number),
    Open(Term),
}

/// Terms with their probabilities, each marked with whether a `tau` was passed on the way to it.
pub(crate) type Leaves = BTreeMap<(Term, bool), Share>;

impl Share {
    fn of(store: &Store, term: Term) -> Self {
        store.value(term).cloned().map_or(Self::Open(term), Self::Closed)
    }

    pub fn term(&self, store: &mut Store) -> Term {
        match self {
            Self::Closed(number) => store.number(number.clone()),
            Self::Open(term) => *term,
        }
    }

    pub(super) fn plus(&self, store: &mut Store, other: &Self) -> Self {
        if let (Self::Closed(x), Self::Closed(y)) = (self, other) {
            let sum = x + y;
            store.budget.work_on(sum.long_bits());
            return Self::Closed(sum);
        }
        let (x, y) = (self.term(store), other.term(store));
        Self::Open(store.sum(x, y))
    }

    pub(super) fn times(&self, store: &mut Store, other: &Self) -> Self {
        if let (Self::Closed(x), Self::Closed(y)) = (self, other) {
            return Self::Closed(x * y);
        }
        let (x, y) = (self.term(store), other.term(store));
        let product = store.product(x, y);
        Self::of(store, product)
    }

    fn complement(&self, store: &mut Store) -> Self {
        match self {
            Self::Closed(number) => Self::Closed(number.complement()),
            Self::Open(term) => Self::Open(store.complement(*term)),
        }
    }
}

pub(super) const NOTHING: Share = Share::Closed(Number::ZERO);

pub(super) fn add(
    store: &mut Store,
    sum: &mut Leaves,
    key: (Term, bool),
    share: &Share,
) -> Result<(), Limit> {
    if *share != NOTHING {
        let total = sum.entry(key).or_insert(NOTHING);
        *total = total.plus(store, share);
    }
    store.budget.check()
}

/// Where the choices and `tau` prefixes at the top of a term lead, stopping at what `is_leaf` accepts.
/// That each weight on the way is a probability is `owed`.
pub(crate) fn leaves(
    store: &mut Store,
    root: Term,
    is_leaf: impl Fn(&Store, Term, bool) -> bool,
    owed: &mut Vec<Condition>,
) -> Result<Leaves, Limit> {
    let mut open = Leaves::from([((root, false), Share::Closed(Number::ONE))]);
    let mut found = Leaves::new();
    // A term sorts after its parts, so the last one has received all of its probability.
    while let Some(((term, guarded), share)) = open.pop_last() {
        match store.view(term) {
            _ if is_leaf(store, term, guarded) => {}
            TermView::Choice { left, weight, right } => {
                require_probability(store, weight, owed);
                let weight = Share::of(store, weight);
                for (arm, part) in [(right, weight.complement(store)), (left, weight)] {
                    let part = share.times(store, &part);
                    add(store, &mut open, (arm, guarded), &part)?;
                }
                continue;
            }
            TermView::Post { on_true, action: Term::TAU, on_false } if on_true == on_false => {
                add(store, &mut open, (on_true, true), &share)?;
                continue;
            }
            _ => {}
        }
        found.insert((term, guarded), share);
    }
    Ok(found)
}

/// The arms of a nested choice.
pub(crate) fn arms(
    store: &mut Store,
    choice: Term,
    owed: &mut Vec<Condition>,
) -> Result<Leaves, Limit> {
    leaves(store, choice, |store, term, _| store.op(term) != Op::Choice, owed)
}

/// Whether two distributions can be the same. What that takes of their variables is `owed`.
pub(super) fn agree(
    store: &mut Store,
    [first, second]: [&Leaves; 2],
    owed: &mut Vec<Condition>,
) -> bool {
    if first == second {
        return true;
    }
    for key in first.keys().chain(second.keys()).collect::<BTreeSet<_>>() {
        match [first, second].map(|leaves| leaves.get(key).unwrap_or(&NOTHING)) {
            [x, y] if x == y => {}
            [Share::Closed(_), Share::Closed(_)] => return false,
            shares => {
                let args = shares.map(|share| share.term(store));
                owed.push(Condition { relation: Relation::Equal, args });
            }
        }
    }
    true
}

/// The conditions under which two threads, one of them a choice, give each arm the same
/// probability. prA1 to prA4 then turn one into the other.
pub(super) fn rearranges(
    store: &mut Store,
    [a, b]: [Term; 2],
) -> Result<Option<Vec<Condition>>, Limit> {
    if store.op(a) != Op::Choice && store.op(b) != Op::Choice {
        return Ok(None);
    }
    let mut owed = Vec::new();
    let (first, second) = (arms(store, a, &mut owed)?, arms(store, b, &mut owed)?);
    Ok(agree(store, [&first, &second], &mut owed).then_some(owed))
}
