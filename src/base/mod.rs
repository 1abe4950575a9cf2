//! What every other part needs: exact numbers, polynomials, budgets, diagnostics and source text.

pub(crate) mod algebra;
pub(crate) mod error;
pub(crate) mod growth;
pub(crate) mod limits;
pub(crate) mod number;
pub(crate) mod shell;
pub(crate) mod source;
