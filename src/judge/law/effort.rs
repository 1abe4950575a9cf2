//! Work on a budget of its own, whose failure does not end the query.

use crate::base::limits::{Budget, Limit};
use crate::language::syntax::Equation;
use crate::language::term::Store;

const LEAST_BYTES: u64 = 4 << 20;
const BYTES_PER_SUBTERM: u64 = 4 << 10;

/// The memory for a quick look at a law, or at one of its instances.
pub(super) fn allowance(store: &Store, law: &Equation) -> u64 {
    LEAST_BYTES + BYTES_PER_SUBTERM * store.subterms(&law.sides(), |_| true).len() as u64
}

/// Fails if the time is up or the query is cancelled. No new budget helps with either.
pub(crate) fn may_go_on(budget: &Budget) -> Result<(), Limit> {
    budget.share(1).check()
}
