//! What can be told about a set of laws without running it: whether they cover every case, come to
//! an end, and agree where they overlap. `docs/theorems.md` gives the arguments.
//!
//! `system` reads the laws as rules (`rule`), for `coverage`, `order` and `overlap`. Those reason
//! about open terms (`open`, `polynomial`) under assumptions (`fact`, `case`), by `unify`,
//! `matching` and `join`. What they cannot show is a [`Doubt`], which is not yet a failure.

mod canonical;
mod case;
mod coverage;
mod doubt;
mod fact;
mod join;
mod matching;
mod open;
mod order;
mod overlap;
mod polynomial;
mod rule;
mod system;
#[cfg(test)]
pub(crate) mod tests;
mod unify;

pub(crate) use doubt::{Doubt, size};
pub(crate) use order::Termination;
pub(crate) use rule::Symbol;
pub(crate) use system::System;

use crate::limits::{Budget, Limits};
use crate::theory::Theory;

/// What one analysis may spend, in bytes of its budget. That bounds its time too.
pub(crate) const ALLOWANCE: u64 = 48 << 20;

/// Whether closed finite terms with different basic normal forms are sure not to be derivably
/// equal. If not, the reason.
pub(crate) fn separates(theory: &Theory) -> Result<(), String> {
    let mut store = theory.store.clone();
    store.budget = Budget::start(&Limits::default()).capped(ALLOWANCE);
    match System::whole(theory, &mut store).first_doubt(&mut store) {
        Ok(None) => Ok(()),
        Ok(Some(doubt)) => Err(doubt.reason),
        Err(_) => Err("the laws are too many or too large to analyse".into()),
    }
}
