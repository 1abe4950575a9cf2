//! Which names in a table's laws are constants, and which are variables.

use std::collections::BTreeMap;

/// What a law means by the bare name of another table's operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NameReading {
    /// The operator, if it has no operands and its sort fits. Anywhere else, a variable.
    Constant,
    Variable,
    /// An error, wherever the constant would fit.
    Ambiguous,
}

/// What a table says about the names in its laws.
#[derive(Clone, Default)]
pub(crate) struct LawVocabulary {
    /// The names that stand for themselves.
    pub constants: Vec<String>,
    /// The operators that it neither declares nor lists among those.
    pub foreign: BTreeMap<String, NameReading>,
}
