//! Claims with `forall` and `when`.

use std::ops::Range;

use super::{Condition, Scope, read_term};
use crate::base::error::Result;
use crate::base::source::Source;
use crate::language::term::{Store, Term};

/// One or two terms that share their variables.
pub(crate) struct OpenTerms {
    /// Each term, and where it stands in its source.
    pub terms: Vec<(Term, Range<usize>)>,
    /// The stated conditions, and then the implied ones.
    pub conditions: Vec<Condition>,
}

/// Reads a claim whose parts are given apart, as `x, p`, one or two sides, and `p > 0`. Each side
/// is read as by [`read_term`].
pub(crate) fn read_claim(
    forall: Option<&Source>,
    sides: &[&Source],
    when: Option<&Source>,
    store: &mut Store,
    scope: &mut Scope,
) -> Result<OpenTerms> {
    if let Some(part) = forall.or(when) {
        return Err(part.error(0..0, "this cannot be read"));
    }
    let terms = sides.iter().map(|side| read_term(side, store, scope)).collect::<Result<_>>()?;
    Ok(OpenTerms { terms, conditions: Vec::new() })
}
