//! The axiom tables, and what follows from them: the kernel, and derivations for it to check.

pub(crate) mod kernel;
pub(crate) mod meadow;
pub(crate) mod proof;
pub(crate) mod theory;
