//! Four ways to an answer: the rewriter, saturation on egg, state graphs, and cases for laws.

pub(crate) mod egraph;
pub(crate) mod fair;
pub(crate) mod graph;
pub(crate) mod halt;
mod log;
pub(crate) mod model;
pub(crate) mod rewriter;
pub(crate) mod symbolic;
