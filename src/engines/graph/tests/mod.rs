//! Each algorithm against a naive one, on seeded random graphs.

mod refine;
mod solve;
