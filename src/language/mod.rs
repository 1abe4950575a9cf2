//! What can be written: services and strategies, terms, and their readers and printers.

pub(crate) mod signature;
pub(crate) mod syntax;
pub(crate) mod term;
