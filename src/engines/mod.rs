//! Three ways to an answer: the rewriter, saturation on egg, and state graphs.

pub(crate) mod egraph;
pub(crate) mod fair;
pub(crate) mod graph;
pub(crate) mod halt;
mod log;
pub(crate) mod model;
pub(crate) mod rewriter;
