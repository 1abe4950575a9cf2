//! Regression tests of axiom tables.
