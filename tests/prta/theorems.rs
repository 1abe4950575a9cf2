//! `prta theorems`.
