//! Ways to take one step in a case. Each looks only at what the case knows, and gives moves that
//! tell it something new.

pub(super) mod eliminate;
pub(super) mod equations;
pub(super) mod inverses;
pub(super) mod line;
pub(super) mod names;
pub(super) mod products;
pub(super) mod signs;
mod simplex;
