//! The paper's projective limit model, for finite-state threads. It never reads the tables.
//!
//! `eval` gives a closed thread's distribution over heads, and `states` unfolds those to a graph.
//! Equality, normal forms, witnesses and probabilities are all read from that graph.

mod bounds;
mod compare;
mod detour;
mod eval;
mod label;
mod meaning;
mod minimise;
mod mixture;
mod normal;
mod order;
mod probabilities;
mod states;
#[cfg(test)]
mod tests;
mod witness;

pub(crate) use compare::{Comparison, compare};
pub(crate) use label::Label;
pub(crate) use normal::{CanonicalForm, normal_form};
pub use probabilities::{Expectation, Probabilities};
pub(crate) use probabilities::{Forecast, probabilities, the_reply_to};
pub(crate) use states::StateGraph;
pub use witness::Witness;
pub(crate) use witness::{Trail, witness};
