//! A prover for Bergstra and Middelburg's probabilistic thread algebra.
#![allow(dead_code, unused_imports)]

mod analysis;
pub mod audit;
mod decide;
mod error;
pub mod export;
mod graph;
mod halt;
mod kernel;
mod lemma;
mod limits;
mod model;
mod number;
mod proof;
mod prover;
mod query;
mod sample;
mod search;
mod signature;
mod source;
mod step;
mod syntax;
mod term;
mod theory;

pub use decide::Engine;
pub use error::{Error, Place, Status};
pub use limits::{Limit, Limits, Monitor};
pub use model::*;
pub use number::Number;
pub use query::*;
pub use signature::{Event, Memory, Reply, Service, Strategy, Turn, Value, View};
pub use source::Source;
pub use step::*;
pub use theory::{Axiom, Table};
