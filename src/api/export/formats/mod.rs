//! The output formats, a file each.
//!
//! `latex` writes terms and tables. `prism` and `aldebaran` write a state graph, from a `Listing`.
//! `dot` and `svg` write a `Picture`.
//!
//! A new format gets a file here, and a case of [`Format`](super::Format) that
//! [`Context::export`](crate::Context::export) passes to it. A format for pictures gets a method of
//! [`Drawing`](super::Drawing) instead.

pub(super) mod aldebaran;
pub(super) mod dot;
pub(super) mod latex;
pub(super) mod prism;
pub(super) mod svg;
