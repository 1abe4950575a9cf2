//! Tests of the readers and the printer.

use super::Scope;
use super::script::Script;
use crate::source::{Source, files_in};
use crate::theory::Theory;

#[test]
fn the_cases_are_read() {
    let theory = Theory::builtin().unwrap_or_else(|error| panic!("{error}"));
    for path in files_in("tests/cases".as_ref(), "prta", true).unwrap() {
        let (mut script, source) = (Script::default(), Source::from_file(&path).unwrap());
        script
            .read(&source, &mut theory.store.clone(), &mut Scope::default())
            .unwrap_or_else(|error| panic!("{error}"));
        assert!(!script.statements.is_empty());
    }
}
