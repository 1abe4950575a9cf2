//! The sorts of terms.

/// The kinds of things that terms and variables stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Deserialize)]
pub(crate) enum Sort {
    Thread,
    /// A variable for the threads that equal a closed prBTA term.
    #[serde(skip)]
    PrBta,
    /// The same, with forks.
    #[serde(skip)]
    PrBtaNt,
    Family,
    Number,
    Probability,
    Natural,
    /// The bound on the measure of an induction. No instance changes it.
    #[serde(skip)]
    Ceiling,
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
        self.general() == Self::Number
    }

    pub fn is_thread(self) -> bool {
        matches!(self, Self::Thread | Self::PrBta | Self::PrBtaNt)
    }

    /// The sort of the terms that a variable of this sort stands for.
    #[inline]
    pub fn general(self) -> Self {
        match self {
            Self::Probability | Self::Natural | Self::Ceiling => Self::Number,
            Self::PrBta | Self::PrBtaNt => Self::Thread,
            _ => self,
        }
    }

    /// The sorts that `forall` can give, with their spellings.
    pub const QUANTIFIED: [(&str, Self); 11] = [
        ("thread", Self::Thread),
        ("prBTA", Self::PrBta),
        ("prBTAnt", Self::PrBtaNt),
        ("family", Self::Family),
        ("service", Self::Service),
        ("action", Self::Action),
        ("focus", Self::Focus),
        ("method", Self::Method),
        ("number", Self::Number),
        ("probability", Self::Probability),
        ("natural", Self::Natural),
    ];

    /// Those that it can give only in a lemma.
    pub const SCHEDULING: [(&str, Self); 3] =
        [("strategy", Self::Strategy), ("history", Self::History), ("threads", Self::Threads)];

    /// How `forall` spells the sort, if it can.
    pub fn keyword(self) -> Option<&'static str> {
        let mut spellings = Self::QUANTIFIED.iter().chain(&Self::SCHEDULING);
        spellings.find(|(_, sort)| *sort == self).map(|&(word, _)| word)
    }

    /// The sort's name with its article.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Thread => "a thread",
            Self::PrBta => "a prBTA thread",
            Self::PrBtaNt => "a prBTA thread with forks",
            Self::Family => "a family",
            Self::Number => "a number",
            Self::Probability => "a probability",
            Self::Natural => "a natural number",
            Self::Ceiling => "the ceiling of an induction",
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
