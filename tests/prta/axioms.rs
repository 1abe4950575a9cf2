//! `prta axioms test`.
