//! The record of an engine's steps, which is kept only when a proof is wanted.

use smallvec::SmallVec;

use crate::language::term::Term;
use crate::logic::proof::{By, Derivation, Fact, FactId};

/// A [`By`] in half the space.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Justification {
    Law(u32),
    Fact(u32),
    Meadow,
    Choice,
    Basic,
    /// One of the theorems that the engine was given.
    Given(u32),
}

/// What some term equals. There is no rule if it is that term itself, or if nothing is recorded.
#[derive(Clone, Copy)]
pub(crate) struct ChainLink {
    pub to: Term,
    pub by: Option<Justification>,
}

/// A chain of equalities that is being built.
pub(crate) struct OpenChain {
    first: Term,
    pub last: Term,
    steps: SmallVec<[(Term, Justification); 2]>,
}

pub(crate) struct Log {
    /// There is none if nothing is recorded.
    derivation: Option<Derivation>,
}

impl ChainLink {
    #[inline]
    pub fn bare(to: Term) -> Self {
        Self { to, by: None }
    }
}

impl OpenChain {
    #[inline]
    pub fn new(first: Term) -> Self {
        Self { first, last: first, steps: SmallVec::new() }
    }

    /// The chain between two terms through what each equals, if that is the same.
    pub fn meeting(
        [left, right]: [Term; 2],
        [from_left, from_right]: [ChainLink; 2],
    ) -> Option<Self> {
        if from_left.to != from_right.to {
            return None;
        }
        let mut chain = Self::new(left);
        if left != right {
            chain.then(from_left.to, from_left.by);
            chain.then(right, from_right.by);
        }
        Some(chain)
    }

    #[inline]
    pub fn then(&mut self, to: Term, by: Option<Justification>) {
        if to != self.last {
            self.last = to;
            if let Some(by) = by {
                self.steps.push((to, by));
            }
        }
    }
}

impl Log {
    pub fn recording() -> Self {
        Self { derivation: Some(Derivation::default()) }
    }

    pub fn silent() -> Self {
        Self { derivation: None }
    }

    #[inline]
    pub fn is_recording(&self) -> bool {
        self.derivation.is_some()
    }

    #[inline]
    pub fn law(&self, law: usize) -> Option<Justification> {
        if self.is_recording() { Some(Justification::Law(law as u32)) } else { None }
    }

    /// The chain as one step. A chain of one step needs no fact of its own.
    #[inline]
    pub fn close(&mut self, chain: OpenChain) -> ChainLink {
        let to = chain.last;
        let by = match *chain.steps {
            [] => None,
            _ if chain.first == to => None,
            // CHOICE is used at the outermost choice, so it must stay at the top of a fact.
            [(_, by)] if by != Justification::Choice => Some(by),
            _ => Some(Justification::Fact(self.state(chain) as u32)),
        };
        ChainLink { to, by }
    }

    /// Makes a fact of a chain, however short.
    pub fn state(&mut self, chain: OpenChain) -> FactId {
        let steps = chain.steps.into_iter().map(|(to, reason)| match reason {
            Justification::Law(law) => (to, By::Law(law as usize)),
            Justification::Fact(fact) => (to, By::Fact(fact as usize)),
            Justification::Meadow => (to, By::Meadow),
            Justification::Choice => (to, By::Choice),
            Justification::Basic => (to, By::Basic),
            Justification::Given(index) => (to, By::Given(index as usize)),
        });
        self.add(Fact::Chain { first: chain.first, steps: steps.collect() })
    }

    /// Records a use of RSP or FAIR, for steps to cite.
    pub fn solve(&mut self, fact: Fact) -> Option<Justification> {
        Some(Justification::Fact(self.add(fact) as u32))
    }

    fn add(&mut self, fact: Fact) -> FactId {
        self.derivation.as_mut().map_or(0, |derivation| derivation.add(fact))
    }

    /// The derivation whose goal is this chain.
    pub fn conclude(mut self, goal: OpenChain) -> Derivation {
        self.state(goal);
        self.into_derivation()
    }

    pub fn into_derivation(self) -> Derivation {
        self.derivation.unwrap_or_default()
    }
}
