//! Proofs whose inductions and splits are laid down in advance. Only their leaves are searched for.

use super::cases::{CaseSearch, Searched};
use super::induct::{Inducted, induct};
use super::oriented::OrientedLemma;
use crate::base::limits::Limit;
use crate::engines::halt::Halt;
use crate::language::syntax::Equation;
use crate::language::term::{Sort, Store, Term};
use crate::logic::kernel::{Induction, Refusal, Split, contenders, turn_goal};
use crate::logic::proof::{By, Fact, FactId, Ledger, SplitCases, TurnCases, Uncertified};
use crate::logic::theory::Theory;

/// Why a skeleton gave no proof.
pub(super) enum Setback {
    /// It does not fit the tables.
    Unfit,
    Limit(Limit),
}

impl From<Halt> for Setback {
    fn from(halt: Halt) -> Self {
        if let Halt::Limit(limit) = halt { Self::Limit(limit) } else { Self::Unfit }
    }
}

impl From<Refusal> for Setback {
    fn from(refusal: Refusal) -> Self {
        Uncertified::from(refusal).into()
    }
}

impl From<Uncertified> for Setback {
    fn from(why: Uncertified) -> Self {
        if let Uncertified::Limit(limit) = why { Self::Limit(limit) } else { Self::Unfit }
    }
}

pub(super) type Fleshed = Result<FactId, Setback>;

pub(super) struct Skeleton<'a> {
    theory: &'a Theory,
    pub store: &'a mut Store,
    pub ledger: Ledger<'a>,
    /// What the leaves may rewrite with.
    lemmas: Vec<OrientedLemma>,
    /// Those of the inductions under way.
    ceilings: Vec<Term>,
}

impl<'a> Skeleton<'a> {
    pub fn new(theory: &'a Theory, store: &'a mut Store) -> Self {
        let ledger = Ledger::new(theory, &[]);
        Self { theory, store, ledger, lemmas: Vec::new(), ceilings: Vec::new() }
    }

    /// Lets the leaves use a fact, until the induction that is under way ends.
    pub fn learn(&mut self, fact: FactId) {
        if let Some(theorem) = self.ledger.theorem(fact) {
            self.lemmas.extend(OrientedLemma::new(self.store, theorem, By::Fact(fact)));
        }
    }

    /// Proves a law that needs no skeleton.
    pub fn search(&mut self, sides: [Term; 2]) -> Fleshed {
        match induct(self.theory, self.store, &Equation::unconditional(sides), &[])? {
            Inducted::Proved(derivation) => Ok(self.ledger.adopt(self.store, derivation)?),
            Inducted::Stuck(_) => Err(Setback::Unfit),
        }
    }

    /// Proves a chain of earlier facts, under the conditions of the fact `like`.
    pub fn chain(&mut self, first: Term, steps: &[(Term, FactId)], like: FactId) -> Fleshed {
        let conditions = self.ledger.theorem(like).ok_or(Setback::Unfit)?.conditions().to_vec();
        let right = steps.last().map_or(first, |&(term, _)| term);
        let steps = steps.iter().map(|&(term, fact)| (term, By::Fact(fact))).collect();
        let chain = self.ledger.add(self.store, Fact::Chain { first, steps })?;
        let law = Equation { left: first, right, conditions };
        Ok(self.ledger.cover(self.store, law, vec![chain])?)
    }

    /// `prove` is given the goal and the hypothesis, which the leaves may use.
    pub fn induction(
        &mut self,
        law: &Equation,
        variables: &[Term],
        prove: impl FnOnce(&mut Self, &Equation, FactId) -> Fleshed,
    ) -> Fleshed {
        let avoid = [law.terms(), self.ceilings.clone()].concat();
        let ceiling = self.store.fresh_variable("N", Sort::Ceiling, &avoid);
        let induction = Induction { law: law.clone(), variables: variables.to_vec(), ceiling };
        let goal = induction.goal(self.store)?;
        let hypothesis = self.ledger.add(self.store, Fact::Hypothesis(Box::new(induction)))?;
        let outer = self.lemmas.len();
        self.learn(hypothesis);
        self.ceilings.push(ceiling);
        let premise = prove(self, &goal, hypothesis);
        self.ceilings.pop();
        self.lemmas.truncate(outer);
        Ok(self.ledger.add(self.store, Fact::Induction { hypothesis, premise: premise? })?)
    }

    /// The goals of TURNS for a law, each with the thread that has the turn.
    pub fn turn_goals(&mut self, law: &Equation) -> Result<Vec<(Equation, Term)>, Setback> {
        let parts = [("us", Sort::Threads), ("y", Sort::PrBtaNt), ("vs", Sort::Threads)]
            .map(|(stem, sort)| self.store.fresh_variable(stem, sort, &law.terms()));
        let items = contenders(self.store, law).ok_or(Setback::Unfit)?;
        let mut goals = Vec::new();
        for (index, item) in items.into_iter().enumerate() {
            let goal = turn_goal(self.store, law, index, &parts).ok_or(Setback::Unfit)?;
            goals.push((goal, if self.store.is_run(item) { parts[1] } else { item }));
        }
        Ok(goals)
    }

    pub fn turns(
        &mut self,
        law: &Equation,
        prove: impl Fn(&mut Self, &Equation, Term) -> Fleshed,
    ) -> Fleshed {
        let mut premises = Vec::new();
        for (goal, thread) in self.turn_goals(law)? {
            premises.push(prove(self, &goal, thread)?);
        }
        let cases = TurnCases { law: law.clone(), premises };
        Ok(self.ledger.add(self.store, Fact::Turns(Box::new(cases)))?)
    }

    /// Proves a law by rewriting, after splits on as many of these variables as that needs.
    pub fn cases(&mut self, law: &Equation, variables: &[Term]) -> Fleshed {
        let search = CaseSearch::of_goal(self.theory, law, &self.lemmas);
        if let Searched::Proved { fact: Some(fact), .. } =
            search.run(self.store, &mut self.ledger)?
        {
            return Ok(fact);
        }
        let (&variable, later) = variables.split_first().ok_or(Setback::Unfit)?;
        let split = Split { law: law.clone(), variable, focus: None };
        let mut cases = Vec::new();
        for form in split.forms(self.store)? {
            if let Some(goal) = split.goal(self.store, form)? {
                cases.push((form, self.cases(&goal, later)?));
            }
        }
        Ok(self.ledger.add(self.store, Fact::Split(Box::new(SplitCases { split, cases })))?)
    }
}
