//! The sorts of terms.

/// The kinds of things that terms and variables stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Deserialize)]
pub(crate) enum Sort {
    Thread,
    Family,
    Number,
    Probability,
    Natural,
    Action,
    #[serde(skip)]
    Focus,
    #[serde(skip)]
    Foci,
    #[serde(skip)]
    Method,
    #[serde(skip)]
    Service,
    #[serde(skip)]
    Strategy,
    #[serde(skip)]
    History,
    /// A run of operands of `si`.
    #[serde(skip)]
    Threads,
    #[serde(skip)]
    Specification,
    /// The parts of terms that no variable stands for.
    #[serde(skip)]
    Data,
}

impl Sort {
    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Number | Self::Probability | Self::Natural)
    }

    /// The sort's name with its article.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Thread => "a thread",
            Self::Family => "a family",
            Self::Number => "a number",
            Self::Probability => "a probability",
            Self::Natural => "a natural number",
            Self::Action => "an action",
            Self::Focus => "a focus",
            Self::Foci => "a set of foci",
            Self::Method => "a method",
            Self::Service => "a service",
            Self::Strategy => "a strategy",
            Self::History => "a history",
            Self::Threads => "a run of threads",
            Self::Specification => "a specification",
            Self::Data => "a value",
        }
    }
}
