//! The derivation in progress: starting it, taking and undoing steps, and making it a lemma.

use super::{Claim, Notebook};
use crate::api::query::Finding;
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::language::syntax::goal::Goal;
use crate::language::syntax::print::{brief, to_text};
use crate::language::syntax::script::{Citation, Content, ProofBody, Statement, Step, Tactic};
use crate::language::syntax::{Equation, implied_conditions};
use crate::language::term::{Store, Term};

pub(super) struct Draft {
    pub goal: Goal,
    source: Source,
    pub steps: Vec<Step>,
}

impl Draft {
    pub fn current(&self) -> Term {
        self.steps.last().map_or(self.goal.first, |step| step.to)
    }

    pub fn has_steps(&self) -> bool {
        !self.steps.is_empty()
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
        if self.draft.as_ref().is_some_and(Draft::has_steps) {
            return Err(Error::new("a derivation is in progress; finish or abandon it first"));
        }
        self.restart();
        let source = goal.into();
        let goal = Goal::read(&source, &mut self.session.store, &mut self.session.scope)?;
        self.draft = Some(Draft { goal, source, steps: Vec::new() });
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
        let outcome = self.lemmas.check(store, &self.script, self.held.len());
        self.script.statements.pop();
        outcome.map_err(|fault| Finding::of_lemma(*fault))?;
        draft.steps.push(step);
        Ok(())
    }

    /// Takes back the last step.
    pub fn undo(&mut self) -> Result<(), Error> {
        match self.draft.as_mut().ok_or_else(no_draft)?.steps.pop() {
            Some(_) => Ok(()),
            None => Err(Error::new("there is no step to undo")),
        }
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
        if let Some(last) = draft.goal.last.filter(|&last| last != draft.current()) {
            let [here, last] = [draft.current(), last].map(|term| brief(&self.session.store, term));
            return Err(Error::new(format!("the derivation is at `{here}`, not yet at `{last}`")));
        }
        let index = self.held.len();
        self.script.statements.push(draft.statement(&self.session.store, name));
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

    /// How a step cites the rule of this name. A lemma hides an axiom.
    pub(super) fn citation(&mut self, rule: &str) -> Citation {
        let name = self.session.store.name(rule);
        Citation { name, lemma: self.session.scope.lemmas.get(&name).copied(), arguments: None }
    }
}
