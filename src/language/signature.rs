//! What the paper takes as given: services and strategies, and the operators that tables declare.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::scripted;
use super::services::{self, Service};
use super::sort::Sort;
use super::strategies::{self, Strategy};

/// An operator that a table declares.
#[derive(Clone, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Operator {
    pub name: String,
    pub operands: Vec<Sort>,
    pub result: Sort,
    /// The name of the table that declares it.
    #[serde(skip)]
    pub table: String,
}

/// Everything that has a name in terms, besides definitions.
#[derive(Clone, Default)]
pub(crate) struct Signature {
    pub services: BTreeMap<String, Arc<dyn Service>>,
    pub strategies: BTreeMap<String, Arc<dyn Strategy>>,
    pub operators: BTreeMap<String, Operator>,
    /// The definitions that came from scripts, by their heading, for a written proof to repeat.
    pub scripted: BTreeMap<String, scripted::Definition>,
}

impl Signature {
    pub fn builtin() -> Self {
        Self {
            services: services::builtin::all().map(|kind| (kind.name().into(), kind)).into(),
            strategies: strategies::builtin::all().map(|kind| (kind.name().into(), kind)).into(),
            ..Self::default()
        }
    }

    /// A start for the names of recursion variables, which is no operator's name with or without
    /// digits after it.
    pub fn variable_stem(&self) -> String {
        let stems = self.operators.keys();
        let stems = stems.map(|name| name.trim_end_matches(|c: char| c.is_ascii_digit()));
        let mut stem = String::from("X");
        while stems.clone().any(|taken| taken == stem) {
            stem.push('X');
        }
        stem
    }
}
