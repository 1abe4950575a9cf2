//! The library's front door: a [`Context`], and the questions that it answers.

mod context;
mod session;

pub use context::Context;
pub(crate) use session::{Session, Stated};
