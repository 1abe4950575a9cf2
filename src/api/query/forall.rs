//! The variables and the condition of a question, which are given apart from its terms.

use crate::base::source::Source;

/// What follows `forall` and `when` in a script. The default has neither.
///
/// ```
/// use prta::{Context, Forall, Verdict};
///
/// let forall = Forall::new("x, y, p").when("p > 0");
/// let check = Context::new()?.check_law(&forall, "x +[p / p] y", "x")?;
/// assert_eq!(check.verdict(), Verdict::Equal);
/// # Ok::<(), prta::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Forall {
    pub(super) variables: Option<Source>,
    pub(super) condition: Option<Source>,
}

impl Forall {
    /// Variables, as in `x: prBTA, u, p`.
    pub fn new(variables: impl Into<Source>) -> Self {
        Self { variables: Some(variables.into()), condition: None }
    }

    /// The same variables, with this condition, as in `0 < p < 1 and a != tau`.
    pub fn when(self, condition: impl Into<Source>) -> Self {
        Self { condition: Some(condition.into()), ..self }
    }

    /// Whether there are neither variables nor a condition.
    pub fn is_empty(&self) -> bool {
        self.variables.is_none() && self.condition.is_none()
    }
}
