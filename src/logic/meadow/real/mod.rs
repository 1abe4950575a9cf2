//! Polynomials on the real line: their factors, and their roots, exactly.

mod dense;
mod factor;
mod roots;

pub(super) use factor::{coprime_basis, discriminant, eliminant, split_factors};
pub(super) use roots::{RealNumber, between, gaps, real_roots, simplest_between};
