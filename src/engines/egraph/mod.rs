//! Equality saturation on `egg`: the laws as rewrites, and two ways to schedule them.
//!
//! | Files | Job |
//! | --- | --- |
//! | `node`, `spelling` | The language of e-nodes, and its text form for library users |
//! | `facts`, `graph` | What is kept for each e-node and e-class; terms in and out of the e-graph |
//! | `analysis`, `distribution` | Merges classes with one distribution, or one map of services |
//! | `reading`, `guess`, `weights`, `pattern`, `law` | A law as an `egg::Rewrite` |
//! | `saturate` | Runs the laws from left to right, until closed finite terms have values |
//! | `search`, `rounds` | Runs chosen laws both ways for a bounded time, with no analysis |
//! | `explain` | Turns the unions into a derivation, which the kernel then checks |

mod analysis;
mod distribution;
mod explain;
mod facts;
mod graph;
mod guess;
mod law;
mod node;
mod pattern;
mod reading;
mod rounds;
mod saturate;
mod search;
mod spelling;
#[cfg(test)]
mod tests;
mod weights;

pub(crate) use explain::explain;
pub(crate) use facts::Decided;
pub use facts::{Analysis, EGraph, Facts};
pub(crate) use graph::add;
pub(crate) use guess::Guesses;
pub use law::Rewrite;
pub(crate) use law::forward_rewrites;
pub use node::Node;
pub(crate) use node::with_parts;
pub(crate) use reading::Reading;
pub(crate) use saturate::{Saturated, normal_form, prove, saturate};
pub(crate) use search::search;
pub(crate) use spelling::Spelling;
