//! The arguments of methods, and the states of services and strategies.

use std::fmt;
use std::sync::Arc;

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

/// The state of a service or strategy that has only one.
pub(super) fn stateless(name: &str, arguments: &[Value]) -> Result<Vec<Value>, String> {
    if arguments.is_empty() { Ok(Vec::new()) } else { Err(format!("`{name}` takes no arguments")) }
}
