//! Exact polynomials and rational functions in several unknowns.
//!
//! The kernel trusts the sums, products and exact quotients here. A common divisor is only ever
//! used to divide by, so a wrong one could not change a value.

mod divide;
mod factor;
mod fraction;
mod gcd;
mod monomial;
mod polynomial;
mod probe;
mod product;
mod substitute;
#[cfg(test)]
mod tests;

pub(crate) use fraction::Fraction;
pub(crate) use monomial::Unknown;
pub(crate) use polynomial::Polynomial;
