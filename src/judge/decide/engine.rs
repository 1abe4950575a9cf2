//! The engines that a user can choose.

/// What decides an equation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Engine {
    /// The rewriter for finite terms, and the model for recursive ones.
    #[default]
    Auto,
    /// The rewriter, which runs the axiom tables.
    Saturate,
    /// The model, which compares state graphs.
    Model,
    /// Equality saturation on `egg`, with the axiom tables as rewrites. It decides finite terms.
    Egraph,
}
