//! What the paper takes as given: services and strategies, and the operators that tables declare.

pub(crate) mod scripted;
mod service;
mod strategy;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

pub use service::{Reply, Service};
pub use strategy::{Event, Memory, Strategy, Turn, View};

use crate::base::number::Number;

/// An argument of a method, or a part of the state of a service or strategy.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// A name, such as `true`.
    Name(Arc<str>),
    /// A number.
    Number(Number),
}

impl Value {
    /// The name, if this is one.
    pub fn as_name(&self) -> Option<&str> {
        match self {
            Self::Name(name) => Some(name),
            Self::Number(_) => None,
        }
    }

    /// The number, if this is one.
    pub fn as_number(&self) -> Option<&Number> {
        match self {
            Self::Name(_) => None,
            Self::Number(number) => Some(number),
        }
    }
}

impl From<&str> for Value {
    fn from(name: &str) -> Self {
        Self::Name(name.into())
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        Self::Number(number)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => f.write_str(name),
            Self::Number(number) => number.fmt(f),
        }
    }
}

/// The kinds of things that terms and variables stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Deserialize)]
pub(crate) enum Sort {
    Thread,
    Family,
    Number,
    Probability,
    Natural,
    Action,
    #[serde(skip)]
    Focus,
    #[serde(skip)]
    Foci,
    #[serde(skip)]
    Method,
    #[serde(skip)]
    Service,
    #[serde(skip)]
    Strategy,
    #[serde(skip)]
    History,
    /// A run of operands of `si`.
    #[serde(skip)]
    Threads,
    #[serde(skip)]
    Specification,
    /// The parts of terms that no variable stands for.
    #[serde(skip)]
    Data,
}

impl Sort {
    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Number | Self::Probability | Self::Natural)
    }

    /// The sort's name with its article.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Thread => "a thread",
            Self::Family => "a family",
            Self::Number => "a number",
            Self::Probability => "a probability",
            Self::Natural => "a natural number",
            Self::Action => "an action",
            Self::Focus => "a focus",
            Self::Foci => "a set of foci",
            Self::Method => "a method",
            Self::Service => "a service",
            Self::Strategy => "a strategy",
            Self::History => "a history",
            Self::Threads => "a run of threads",
            Self::Specification => "a specification",
            Self::Data => "a value",
        }
    }
}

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
            services: service::builtin().map(|kind| (kind.name().into(), kind)).into(),
            strategies: strategy::builtin().map(|kind| (kind.name().into(), kind)).into(),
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
