//! The probabilities of a thread with variables, as rational functions.

use std::fmt;

use serde::Serialize;

use super::evaluate::dependent_on;
use super::exceptions::write_exceptions;
use super::{Context, Forall, Session};
use crate::base::error::Error;
use crate::base::limits::Limit;
use crate::base::source::Source;
use crate::judge::law::{self, ActionCount, Dependence, Figures, Piece};
use crate::language::syntax::Condition;
use crate::language::syntax::print::{self, brief, to_text};
use crate::language::term::{Sort, Store, Term};

/// The probabilities of a thread for all values of its variables.
#[derive(Clone, Serialize)]
pub struct OpenProbabilities {
    #[serde(flatten)]
    general: Formulas,
    fair: bool,
    exceptions: Vec<ExceptionalCase>,
    #[serde(skip)]
    pub(crate) terms: FormulaTerms,
}

/// The same as terms, for a plot.
#[derive(Clone)]
pub(crate) struct FormulaTerms {
    pub store: Store,
    pub variables: Vec<Term>,
    pub given: Vec<Condition>,
    pub pieces: Vec<Piece<Figures>>,
}

/// Rational functions in lowest terms, as text that reads back as numbers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Formulas {
    /// The probability of reaching `S`.
    pub termination: String,
    /// The probability of reaching `D`.
    pub inaction: String,
    /// The probability of performing actions for ever.
    pub divergence: String,
    /// The expected number of actions, `tau` included.
    pub actions: OpenExpectation,
    /// What `actions` depends on, in words.
    #[serde(skip)]
    cause: String,
}

/// An [`Expectation`](crate::Expectation) with variables.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", content = "value", rename_all = "snake_case")]
#[non_exhaustive]
pub enum OpenExpectation {
    /// This rational function.
    Finite(String),
    /// The thread may run for ever.
    Infinite,
    /// For most values, it depends on the reply to this action.
    DependsOn(String),
}

/// Values for which the general formulas, read with 0/0 = 0, are not right.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ExceptionalCase {
    /// The condition that they meet.
    pub when: String,
    /// The formulas that are right, if the thread has probabilities there.
    #[serde(flatten)]
    pub formulas: Option<Formulas>,
    /// If it has none, what they depend on.
    pub depends_on: Option<String>,
}

impl Context {
    /// [`Context::probabilities`] for all values of the variables that meet the condition.
    ///
    /// It is an error if, in general, they depend on a reply, a fork or a thread variable.
    ///
    /// ```
    /// use prta::{Context, Forall};
    ///
    /// let thread = "rec X { X = try -> (S +[p] X) }";
    /// let found = Context::new()?.probabilities_for(&Forall::new("p"), thread)?;
    /// assert_eq!(found.general().termination, "1");
    /// assert_eq!(found.exceptions()[0].when, "p = 0");
    /// # Ok::<(), prta::Error>(())
    /// ```
    pub fn probabilities_for(
        &self,
        forall: &Forall,
        thread: impl Into<Source>,
    ) -> Result<OpenProbabilities, Error> {
        let mut session = self.session();
        let ([stated], given) = session.read_open(forall, [&thread.into()])?;
        session.require_sort(&stated, Sort::Thread)?;
        session.formulas(stated.term, given).map_err(|error| stated.blame(error))
    }
}

impl Session {
    fn formulas(self, thread: Term, given: Vec<Condition>) -> Result<OpenProbabilities, Error> {
        let Self { theory, mut store, .. } = self;
        let found = law::forecast(&theory, &mut store, thread, &given)?;
        let reached = |limit| Error::reached(limit, &store.budget);
        let (mut general, mut exceptions) = (None, Vec::new());
        for Piece { conditions, answer } in &found.pieces {
            let (formulas, depends_on) = match answer {
                Figures::Known { ends, actions } => {
                    (Some(Formulas::new(&store, *ends, actions).map_err(reached)?), None)
                }
                Figures::Dependent(cause) if general.is_none() => {
                    return Err(dependent_on(&cause.wording(&store), cause.advice()));
                }
                Figures::Dependent(cause) => (None, Some(cause.wording(&store))),
            };
            if general.is_none() {
                general = formulas;
            } else {
                let when = print::conditions(&store, conditions);
                exceptions.push(ExceptionalCase { when, formulas, depends_on });
            }
        }
        let general = general.ok_or_else(|| Error::unknown("no case was found"))?;
        let roots: Vec<_> =
            [thread].into_iter().chain(given.iter().flat_map(|it| it.args)).collect();
        let variables = store.variables(&roots);
        let terms = FormulaTerms { store, variables, given, pieces: found.pieces };
        Ok(OpenProbabilities { general, fair: found.fair, exceptions, terms })
    }
}

impl Formulas {
    fn new(store: &Store, ends: [Term; 3], actions: &ActionCount) -> Result<Self, Limit> {
        let [termination, inaction, divergence] = ends.map(|end| to_text(store, end));
        let (actions, cause) = match *actions {
            ActionCount::Finite(count) => (OpenExpectation::Finite(to_text(store, count)?), None),
            ActionCount::Infinite => (OpenExpectation::Infinite, None),
            ActionCount::DependsOn { action, chooses } => (
                OpenExpectation::DependsOn(brief(store, action)),
                Some(Dependence::Reply { action, chooses }.wording(store)),
            ),
        };
        Ok(Self {
            termination: termination?,
            inaction: inaction?,
            divergence: divergence?,
            actions,
            cause: cause.unwrap_or_default(),
        })
    }
}

impl OpenProbabilities {
    /// The formulas that are right wherever no exception applies.
    pub fn general(&self) -> &Formulas {
        &self.general
    }

    /// The exceptions. Where several apply, each is right.
    pub fn exceptions(&self) -> &[ExceptionalCase] {
        &self.exceptions
    }

    /// Whether any of them rests on FAIR, the one rule that goes beyond the paper.
    pub fn fair(&self) -> bool {
        self.fair
    }
}

impl fmt::Display for Formulas {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "termination       {}", self.termination)?;
        writeln!(f, "inaction          {}", self.inaction)?;
        writeln!(f, "running for ever  {}", self.divergence)?;
        write!(f, "expected actions  ")?;
        match &self.actions {
            OpenExpectation::Finite(count) => f.write_str(count),
            OpenExpectation::Infinite => f.write_str("infinite"),
            OpenExpectation::DependsOn(_) => write!(f, "depends on {}", self.cause),
        }
    }
}

impl fmt::Display for OpenProbabilities {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.general.fmt(f)?;
        let cases = self.exceptions.iter().map(|ExceptionalCase { when, formulas, depends_on }| {
            let cause = depends_on.iter().map(|it| format!("the probabilities depend on {it}"));
            (when.as_str(), formulas.iter().map(Formulas::to_string).chain(cause).collect())
        });
        write_exceptions(f, cases)
    }
}

impl fmt::Debug for OpenProbabilities {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("OpenProbabilities");
        fields.field("general", &self.general).field("exceptions", &self.exceptions);
        fields.finish_non_exhaustive()
    }
}
