//! The derivation in progress: starting it, taking and undoing steps, and making it a lemma.

use super::plan::ProofPlan;
use super::{Claim, Notebook};
use crate::api::query::Finding;
use crate::base::error::{Error, Result, counted};
use crate::base::source::Source;
use crate::language::syntax::goal::Goal;
use crate::language::syntax::print::{brief, to_text};
use crate::language::syntax::script::{Citation, Content, ProofBody, Statement, Step, Tactic};
use crate::language::syntax::{Equation, implied_conditions};
use crate::language::term::{Store, Term};
use crate::logic::kernel::Induction;

pub(super) struct Draft {
    pub goal: Goal,
    source: Source,
    pub steps: Vec<Step>,
    /// With one, the goal and the steps are those of its first open case.
    pub plan: Option<ProofPlan>,
    /// What it was before each split and each change of case.
    earlier: Vec<DraftStage>,
}

struct DraftStage {
    goal: Goal,
    steps: Vec<Step>,
    plan: Option<ProofPlan>,
}

impl Draft {
    pub fn current(&self) -> Term {
        self.steps.last().map_or(self.goal.first, |step| step.to)
    }

    pub fn has_steps(&self) -> bool {
        !self.steps.is_empty()
    }

    /// Goes on with the first open case of a plan.
    pub fn follow(&mut self, store: &Store, plan: ProofPlan) {
        let (goal, steps) = (self.goal.clone(), std::mem::take(&mut self.steps));
        let gap = &plan.open[0];
        self.goal.narrow(store, &gap.law, gap.hypotheses.iter().map(|&(name, _)| name).collect());
        self.earlier.push(DraftStage { goal, steps, plan: self.plan.replace(plan) });
    }

    pub fn hypotheses(&self) -> &[(Term, Induction)] {
        self.plan.as_ref().map_or(&[], |plan| &plan.open[0].hypotheses)
    }

    pub fn require_arrival(&self, store: &Store) -> Result<()> {
        let Some(last) = self.goal.last.filter(|&last| last != self.current()) else {
            return Ok(());
        };
        let [here, last] = [self.current(), last].map(|term| brief(store, term));
        Err(Error::new(format!("the derivation is at `{here}`, not yet at `{last}`")))
    }

    /// Its terms, also those that `undo` would bring back.
    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        let earlier = self.earlier.iter_mut().map(|it| (&mut it.goal, &mut it.steps, &mut it.plan));
        let mut terms = Vec::new();
        for (goal, steps, plan) in
            earlier.chain([(&mut self.goal, &mut self.steps, &mut self.plan)])
        {
            terms.extend(goal.conditions.iter_mut().flat_map(|condition| &mut condition.args));
            terms.extend([&mut goal.first].into_iter().chain(&mut goal.last));
            terms.extend(steps.iter_mut().flat_map(Step::terms_mut));
            terms.extend(plan.iter_mut().flat_map(ProofPlan::terms_mut));
        }
        terms
    }

    /// The whole derivation as a lemma, once its last case is at its end.
    fn whole(&self, store: &Store, name: Term) -> Result<Statement> {
        self.require_arrival(store)?;
        let mut statement = self.statement(store, name);
        if let Some(mut plan) = self.plan.clone() {
            plan.close(&self.steps);
            if !plan.open.is_empty() {
                return Err(Error::new(format!(
                    "{} still to come",
                    counted(plan.open.len(), "case")
                )));
            }
            statement.content = Content::Lemma { name, law: plan.law, proof: plan.proof };
        }
        Ok(statement)
    }

    fn law(&self, [left, right]: [Term; 2]) -> Equation {
        Equation { left, right, conditions: self.goal.conditions.clone() }
    }

    /// The steps so far as a lemma. They come from many sources, so each gets the goal's place.
    pub fn statement(&self, store: &Store, name: Term) -> Statement {
        let (first, span) = (self.goal.first, 0..self.source.text().len());
        let steps = self.steps.iter().map(|step| Step { span: span.clone(), ..step.clone() });
        let mut law = self.law([first, self.current()]);
        // The lemma must say here what it says when it is saved and read again.
        let mut implied = implied_conditions(store, &law.sides());
        implied.retain(|condition| !law.conditions.contains(condition));
        law.conditions.extend(implied);
        let chain = Tactic::Chain { first, steps: steps.collect(), certificate: None };
        let content = Content::Lemma { name, law, proof: ProofBody::new(span.clone(), chain) };
        Statement { source: self.source.clone(), span, imported: false, content }
    }
}

pub(super) fn no_draft() -> Error {
    Error::new("no derivation is in progress")
}

impl Notebook<'_> {
    /// Starts a derivation from `NAME: forall x, y. FIRST = LAST when C`, of which only `FIRST` is
    /// needed. It is an error if the one in progress has steps, which would be lost.
    pub fn derive(&mut self, goal: impl Into<Source>) -> Result<(), Error> {
        if self.draft.as_ref().is_some_and(|draft| draft.has_steps() || draft.plan.is_some()) {
            return Err(Error::new("a derivation is in progress; finish or abandon it first"));
        }
        self.restart();
        let source = goal.into();
        let goal = Goal::read(&source, &mut self.session.store, &mut self.session.scope)?;
        self.draft =
            Some(Draft { goal, source, steps: Vec::new(), plan: None, earlier: Vec::new() });
        Ok(())
    }

    /// Whether a derivation is in progress.
    pub fn is_deriving(&self) -> bool {
        self.draft.is_some()
    }

    /// Whether the derivation has come to the term that it was to reach.
    pub fn has_arrived(&self) -> bool {
        self.draft.as_ref().is_some_and(|draft| draft.goal.last == Some(draft.current()))
    }

    /// The term that the derivation has come to.
    pub fn term(&mut self) -> Result<String, Error> {
        self.restart();
        let current = self.draft.as_ref().ok_or_else(no_draft)?.current();
        to_text(&self.session.store, current).map_err(|limit| self.reached(limit))
    }

    /// Takes a step that is written as in a lemma: `= TERM by RULE`, `by A, B` or `by auto`.
    pub fn step(&mut self, step: impl Into<Source>) -> Result<(), Box<Finding>> {
        self.restart();
        let (source, session) = (step.into(), &mut self.session);
        let draft = self.draft.as_mut().ok_or_else(no_draft);
        let step = draft.and_then(|d| d.goal.step(&source, &mut session.store, &mut session.scope));
        self.take(step.map_err(Finding::from)?, source)
    }

    /// Has the kernel check a step, as a lemma of its own that is then dropped.
    pub(super) fn take(&mut self, step: Step, source: Source) -> Result<(), Box<Finding>> {
        let draft = self.draft.as_mut().ok_or_else(|| Finding::from(no_draft()))?;
        let (first, store) = (draft.current(), &mut self.session.store);
        let (name, steps) = (store.name("step"), vec![step.clone()]);
        let span = step.span.clone();
        let proof = ProofBody::new(span.clone(), Tactic::Chain { first, steps, certificate: None });
        let content = Content::Lemma { name, law: draft.law([first, step.to]), proof };
        self.script.statements.push(Statement { source, span, imported: false, content });
        let outcome = self.lemmas.try_out(store, &self.script, self.held.len(), draft.hypotheses());
        self.script.statements.pop();
        outcome.map_err(|fault| Finding::of_lemma(*fault))?;
        draft.steps.push(step);
        Ok(())
    }

    /// Takes back the last step, split or change of case.
    pub fn undo(&mut self) -> Result<(), Error> {
        let draft = self.draft.as_mut().ok_or_else(no_draft)?;
        if draft.steps.pop().is_none() {
            let stage =
                draft.earlier.pop().ok_or_else(|| Error::new("there is no step to undo"))?;
            (draft.goal, draft.steps, draft.plan) = (stage.goal, stage.steps, stage.plan);
        }
        Ok(())
    }

    /// Drops the derivation in progress.
    pub fn abandon(&mut self) -> Result<(), Error> {
        match self.draft.take() {
            Some(_) => Ok(()),
            None => Err(no_draft()),
        }
    }

    /// Enters the derivation as a lemma, which later steps can cite. If it has a term to reach, it
    /// must have reached it. It stays in progress unless the lemma holds.
    pub fn finish(&mut self) -> Result<Claim, Error> {
        self.restart();
        let name = self.draft_name()?;
        let draft = self.draft.as_ref().ok_or_else(no_draft)?;
        let index = self.held.len();
        self.script.statements.push(draft.whole(&self.session.store, name)?);
        let claim = self.judge(index);
        if self.held[index] {
            self.session.scope.lemmas.insert(name, index);
            self.draft = None;
        }
        Ok(claim)
    }

    /// The name that the derivation was given, or else the first of `d1`, `d2`, ... that is free.
    pub(super) fn draft_name(&mut self) -> Result<Term> {
        let given = self.draft.as_ref().ok_or_else(no_draft)?.goal.name;
        let session = &mut self.session;
        let mut free = (1..).map(|n| format!("d{n}")).filter(|n| session.theory.named(n).is_none());
        let unused = |name: String| {
            Some(session.store.name(&name)).filter(|name| !session.scope.lemmas.contains_key(name))
        };
        given.or_else(|| free.find_map(unused)).ok_or_else(no_draft)
    }

    /// How a step cites the rule of this name. A lemma hides an axiom, and a hypothesis both.
    pub(super) fn citation(&mut self, rule: &str) -> Citation {
        let name = self.session.store.name(rule);
        let is_local = self.draft.as_ref().is_some_and(|it| it.goal.hypotheses.contains(&name));
        let lemma = self.session.scope.lemmas.get(&name).copied().filter(|_| !is_local);
        Citation { name, lemma, arguments: None }
    }
}
