//! What is true of a set of laws, by argument and by sampling.

pub(crate) mod analysis;
pub(crate) mod sample;
