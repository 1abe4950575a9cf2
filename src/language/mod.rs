//! What can be written: services and strategies, terms, and their readers and printers.

pub(crate) mod scripted;
pub(crate) mod services;
pub(crate) mod signature;
mod sort;
pub(crate) mod strategies;
pub(crate) mod syntax;
pub(crate) mod term;
pub(crate) mod value;
