//! An order of names and heads that depends on their content alone, never on the store's numbers.

use crate::base::number::Number;
use crate::language::term::{Store, Term};

use super::Label;

/// A name without its last digits, how many those are, and the digits: `a2` precedes `a10`.
type Name<'a> = (&'a str, usize, &'a str);

/// The key of a name, or of a term whose first argument is one.
pub(super) fn name(store: &Store, term: Term) -> Name<'_> {
    let text = store.text(term);
    let (stem, digits) = text.split_at(text.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    (stem, digits.len(), digits)
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Key<'a> {
    Thread,
    Action { focus: Name<'a>, method: Name<'a>, arguments: Vec<(Name<'a>, Option<&'a Number>)> },
    Tau,
    Fork,
    Stop,
    Dead,
}

pub(super) fn key(store: &Store, label: Label) -> Key<'_> {
    match label {
        Label::Thread => Key::Thread,
        Label::Stop => Key::Stop,
        Label::Dead => Key::Dead,
        Label::Fork => Key::Fork,
        Label::Action(Term::TAU) => Key::Tau,
        Label::Action(action) => {
            let [focus, method] = store.parts(action);
            let arguments = store.args(store.parts::<2>(method)[1]).iter();
            Key::Action {
                focus: name(store, focus),
                method: name(store, method),
                arguments: arguments.map(|&term| (name(store, term), store.value(term))).collect(),
            }
        }
    }
}
