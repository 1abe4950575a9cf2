//! A proof as its finder records it. Nothing trusts one until the kernel has checked it.

use crate::language::syntax::Equation;
use crate::language::syntax::certificate::{CaseMove, Certificate};
use crate::language::term::{Op, Store, Term};
use crate::logic::kernel::{Induction, Split};
use crate::logic::theory::LawId;

/// The index of a fact in [`Derivation::facts`].
pub(crate) type FactId = usize;

/// The rule of a step, used in either direction at one or more positions that do not overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum By {
    Law(LawId),
    /// An earlier fact.
    Fact(FactId),
    /// One of the theorems that the finder was given.
    Given(usize),
    Meadow,
    Choice,
    Basic,
}

#[derive(Clone, Debug)]
pub(crate) enum Fact {
    /// `first` equals the last term of the steps.
    Chain {
        first: Term,
        steps: Vec<(Term, By)>,
    },
    /// All that RSP concludes from a chain for each variable's name.
    Rsp {
        specification: Term,
        premises: Vec<(Term, FactId)>,
    },
    /// All that FAIR concludes from chains, each with its solution.
    Fair {
        premises: Vec<(FactId, Term)>,
    },
    Cases(Box<Cases>),
    Split(Box<SplitCases>),
    Turns(Box<TurnCases>),
    /// What an induction may assume. The facts that cite it hold only within that induction.
    Hypothesis(Box<Induction>),
    /// The law of a [`Fact::Hypothesis`], from the goal of its induction.
    Induction {
        hypothesis: FactId,
        premise: FactId,
    },
}

/// A law, from a fact for each form of one of its variables.
#[derive(Clone, Debug)]
pub(crate) struct SplitCases {
    pub split: Split,
    pub cases: Vec<(Term, FactId)>,
}

/// A law of interleaving, from a fact for each thread or run that may have the turn.
#[derive(Clone, Debug)]
pub(crate) struct TurnCases {
    pub law: Equation,
    pub premises: Vec<FactId>,
}

/// A law, from facts with its sides whose conditions cover its own.
#[derive(Clone, Debug)]
pub(crate) struct Cases {
    pub law: Equation,
    pub premises: Vec<FactId>,
    pub certificate: Certificate,
}

/// Facts that each cite only earlier ones. The last states an equation, and is the goal;
/// it need not use all the others.
#[derive(Clone, Debug, Default)]
pub(crate) struct Derivation {
    pub facts: Vec<Fact>,
}

/// A step of a chain: the term that it leads to, and its rule.
pub(super) type ChainStep = (Term, By);

/// The term in which a chain ends.
pub(super) fn last_term(first: Term, steps: &[ChainStep]) -> Term {
    steps.last().map_or(first, |&(term, _)| term)
}

impl Fact {
    /// Visits each citation of another fact.
    pub(super) fn citations(&mut self, mut visit: impl FnMut(&mut FactId)) {
        match self {
            Self::Chain { steps, .. } => {
                for (_, by) in steps {
                    if let By::Fact(cited) = by {
                        visit(cited);
                    }
                }
            }
            Self::Rsp { premises, .. } => {
                for (_, cited) in premises {
                    visit(cited);
                }
            }
            Self::Fair { premises } => {
                for (cited, _) in premises {
                    visit(cited);
                }
            }
            Self::Cases(cases) => cases.premises.iter_mut().for_each(visit),
            Self::Split(split) => split.cases.iter_mut().for_each(|(_, cited)| visit(cited)),
            Self::Turns(turns) => turns.premises.iter_mut().for_each(visit),
            Self::Hypothesis(_) => {}
            Self::Induction { hypothesis, premise } => {
                [hypothesis, premise].into_iter().for_each(visit)
            }
        }
    }
}

impl Derivation {
    pub fn add(&mut self, fact: Fact) -> FactId {
        self.facts.push(fact);
        self.facts.len() - 1
    }

    /// The same derivation, with its terms copied from one store to another.
    pub fn imported(mut self, from: &mut Store, into: &mut Store) -> Self {
        let terms: Vec<Term> = terms_of(&mut self).map(|term| *term).collect();
        let list = from.make(Op::List, &terms);
        let [list] = into.import(from, [list]);
        for (term, copy) in terms_of(&mut self).zip(into.args(list)) {
            *term = *copy;
        }
        self
    }

    /// Adds the facts of another derivation, and gives the place of its goal.
    pub fn append(&mut self, other: Self) -> FactId {
        let offset = self.facts.len();
        for mut fact in other.facts {
            fact.citations(|cited| *cited += offset);
            self.facts.push(fact);
        }
        self.facts.len().saturating_sub(1)
    }
}

fn terms_of(derivation: &mut Derivation) -> impl Iterator<Item = &mut Term> {
    derivation.facts.iter_mut().flat_map(|fact| -> Vec<_> {
        match fact {
            Fact::Chain { first, steps } => {
                steps.iter_mut().map(|(term, _)| term).chain([first]).collect()
            }
            Fact::Rsp { specification, premises } => {
                premises.iter_mut().map(|(name, _)| name).chain([specification]).collect()
            }
            Fact::Fair { premises } => premises.iter_mut().map(|(_, solution)| solution).collect(),
            Fact::Cases(cases) => {
                let moved = cases.certificate.iter_mut().flat_map(CaseMove::terms_mut);
                terms_of_law(&mut cases.law).chain(moved).collect()
            }
            Fact::Split(split) => {
                let SplitCases { split: Split { law, variable, focus }, cases } = &mut **split;
                let forms = cases.iter_mut().map(|(form, _)| form);
                terms_of_law(law).chain([variable]).chain(focus).chain(forms).collect()
            }
            Fact::Turns(turns) => terms_of_law(&mut turns.law).collect(),
            Fact::Hypothesis(induction) => {
                let Induction { law, variables, ceiling } = &mut **induction;
                terms_of_law(law).chain(variables).chain([ceiling]).collect()
            }
            Fact::Induction { .. } => Vec::new(),
        }
    })
}

fn terms_of_law(
    Equation { left, right, conditions }: &mut Equation,
) -> impl Iterator<Item = &mut Term> {
    conditions.iter_mut().flat_map(|condition| &mut condition.args).chain([left, right])
}
