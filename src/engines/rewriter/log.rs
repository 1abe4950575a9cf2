//! The record of the prover's steps, which is kept only when a proof is wanted.

use smallvec::SmallVec;

use crate::language::term::Term;
use crate::logic::proof::{By, Derivation, Fact, FactId};

/// A [`By`] in half the space.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    Law(u32),
    Fact(u32),
}

/// What some term equals. There is no rule if it is that term itself, or if nothing is recorded.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub to: Term,
    pub by: Option<Reason>,
}

/// A chain of equalities that is being built.
pub(super) struct Chain {
    first: Term,
    pub last: Term,
    steps: SmallVec<[(Term, Reason); 2]>,
}

pub(super) struct Log(Option<Derivation>);

impl Link {
    #[inline]
    pub fn bare(to: Term) -> Self {
        Self { to, by: None }
    }
}

impl Chain {
    #[inline]
    pub fn new(first: Term) -> Self {
        Self { first, last: first, steps: SmallVec::new() }
    }

    /// The chain between two terms through what each equals, if that is the same.
    pub fn meeting([left, right]: [Term; 2], [from_left, from_right]: [Link; 2]) -> Option<Self> {
        let mut chain = Self::new(left);
        if left != right {
            chain.then(from_left.to, from_left.by);
            chain.then(right, from_right.by);
        }
        (from_left.to == from_right.to).then_some(chain)
    }

    #[inline]
    pub fn then(&mut self, to: Term, by: Option<Reason>) {
        if to != self.last {
            self.last = to;
            self.steps.extend(by.map(|by| (to, by)));
        }
    }
}

impl Log {
    pub fn new(recording: bool) -> Self {
        Self(recording.then(Derivation::default))
    }

    #[inline]
    pub fn is_recording(&self) -> bool {
        self.0.is_some()
    }

    #[inline]
    pub fn law(&self, law: usize) -> Option<Reason> {
        self.is_recording().then_some(Reason::Law(law as u32))
    }

    /// The chain as one step. A chain of one step needs no fact of its own.
    #[inline]
    pub fn close(&mut self, chain: Chain) -> Link {
        let to = chain.last;
        let by = match *chain.steps {
            [] => None,
            _ if chain.first == to => None,
            [(_, by)] => Some(by),
            _ => Some(Reason::Fact(self.state(chain) as u32)),
        };
        Link { to, by }
    }

    /// Makes a fact of a chain, however short.
    pub fn state(&mut self, chain: Chain) -> FactId {
        let steps = chain.steps.into_iter().map(|(to, reason)| match reason {
            Reason::Law(law) => (to, By::Law(law as usize)),
            Reason::Fact(fact) => (to, By::Fact(fact as usize)),
        });
        self.add(Fact::Chain { first: chain.first, steps: steps.collect() })
    }

    /// Records a use of RSP or FAIR, for steps to cite.
    pub fn solve(&mut self, fact: Fact) -> Option<Reason> {
        Some(Reason::Fact(self.add(fact) as u32))
    }

    fn add(&mut self, fact: Fact) -> FactId {
        self.0.as_mut().map_or(0, |derivation| derivation.add(fact))
    }

    /// The derivation whose goal is this chain.
    pub fn conclude(mut self, goal: Chain) -> Derivation {
        self.state(goal);
        self.into_derivation()
    }

    pub fn into_derivation(self) -> Derivation {
        self.0.unwrap_or_default()
    }
}
