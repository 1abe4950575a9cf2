//! The state graphs of a thread with variables, one for each case, if the tables support them.

use super::graph_term::{Spelling, graph_term};
use super::verdict::{Progress, attempt};
use crate::base::error::{Error, Result};
use crate::engines::symbolic::{self, Unfolded};
use crate::judge::decide::for_model;
use crate::language::syntax::{Condition, Equation};
use crate::language::term::{Store, Term};
use crate::logic::theory::Theory;

/// The general case comes first. Under changed tables the kernel has the last word on each.
pub(super) fn unfolded(
    theory: &Theory,
    store: &mut Store,
    thread: Term,
    given: &[Condition],
) -> Result<Vec<Unfolded>> {
    let cases = symbolic::unfold_by_cases(theory, store, thread, given);
    let mut cases = cases.map_err(|halt| halt.into_error(store))?;
    if cases.is_empty() {
        return Err(no_values());
    } else if theory.is_shipped() {
        return Ok(cases);
    }
    for case in &mut cases {
        let right = graph_term(store, &case.states, Spelling::Nested)?.term;
        let conditions = [&case.conditions, given].concat();
        match attempt(theory, store, &Equation { left: thread, right, conditions }) {
            Progress::Proved { fair } => case.fair |= fair,
            Progress::Stopped(reason) => return Err(reason),
            Progress::Open(_) => return Err(Error::unknown("no derivation was found")),
        }
    }
    Ok(cases)
}

/// Fails if the tables may equate threads with different probabilities.
pub(super) fn require_model(theory: &Theory, store: &mut Store) -> Result<()> {
    for_model(theory, store, Term::STOP).map(drop)
}

pub(super) fn no_values() -> Error {
    Error::new("no values of the variables meet the conditions")
}
