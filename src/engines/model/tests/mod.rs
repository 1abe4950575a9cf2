//! Tests of the model, and what they share.

mod cases;
mod endless;
mod normal;
mod probabilities;
mod random;
mod verdicts;

use super::{Comparison, compare, normal_form};
use crate::base::source::Source;
use crate::engines::halt::Halt;
use crate::language::signature::Signature;
use crate::language::syntax::print::to_text;
use crate::language::syntax::{Scope, read_term};
use crate::language::term::{Store, Term};

pub(super) fn store() -> Store {
    Store::new(Signature::builtin())
}

fn read(store: &mut Store, text: &str) -> Term {
    let read = read_term(&Source::new("test", text), store, &mut Scope::default());
    read.unwrap_or_else(|error| panic!("{error}")).0
}

pub(super) fn sides(store: &mut Store, left: &str, right: &str) -> [Term; 2] {
    [read(store, left), read(store, right)]
}

fn compared(left: &str, right: &str) -> Result<Comparison, Halt> {
    let store = &mut store();
    let sides = sides(store, left, right);
    compare(store, sides)
}

fn is_equal(store: &mut Store, sides: [Term; 2]) -> bool {
    match compare(store, sides).unwrap() {
        Comparison::Equal { .. } => true,
        Comparison::Different { .. } => false,
        open => panic!("{open:?}"),
    }
}

fn normal_text(store: &mut Store, term: Term) -> String {
    let form = normal_form(store, term).unwrap().term;
    to_text(store, form).unwrap()
}
