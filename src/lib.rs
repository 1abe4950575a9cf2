//! A prover for Bergstra and Middelburg's probabilistic thread algebra.
//!
//! A [`Context`] holds the axioms, limits and definitions in force, and answers every question.
//!
//! ```
//! use prta::{Context, Verdict};
//!
//! let context = Context::new()?;
//! let mut check = context.check("a -> S +[1/3] D", "D +[2/3] a -> S")?;
//! assert_eq!(check.verdict(), Verdict::Equal);
//! assert!(check.proof()?.is_some());
//! # Ok::<(), prta::Error>(())
//! ```
//!
//! A [`Service`] or [`Strategy`] of your own can be added to it. [`audit`] tests axiom tables,
//! [`export`] draws and translates threads, [`saturation`] hands the axioms to `egg`, and a
//! [`Notebook`] derives equations step by step.

mod analysis;
pub mod audit;
mod decide;
mod egraph;
mod error;
pub mod export;
mod graph;
mod growth;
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
pub mod saturation;
mod signature;
mod source;
mod step;
mod syntax;
mod term;
mod theory;

pub use decide::Engine;
pub use error::{Error, Place, Status};
pub use limits::{Limit, Limits, Monitor};
pub use model::{Expectation, Probabilities, Witness};
pub use number::Number;
pub use query::{
    Certify, Check, Context, Counts, Finding, NormalForm, Proof, Replay, Verdict, Verification,
};
pub use signature::{Event, Memory, Reply, Service, Strategy, Turn, Value, View};
pub use source::Source;
pub use step::{Claim, Move, Moves, Notebook};
pub use theory::{Axiom, Table};
