//! Why a lemma was not accepted.

use crate::base::error::{Error, Place, Status};
use crate::base::limits::Limit;
use crate::language::syntax::print::brief;
use crate::language::term::{Store, Term};
use crate::logic::kernel::Refusal;
use crate::logic::proof::describe;

/// A lemma that was not accepted.
#[derive(Debug)]
pub(crate) struct Fault {
    /// `Fails`, or `Unknown` at a limit, or `Error` if the rewriter found the step to be bad input.
    pub status: Status,
    pub message: String,
    pub place: Place,
    pub limit: Option<Limit>,
    /// What was expected, and what would have worked.
    pub notes: Vec<String>,
    /// The axioms that the failed step cites.
    pub axioms: Vec<String>,
}

/// A fault that has no place yet.
pub(super) struct Objection {
    pub status: Status,
    message: String,
    limit: Option<Limit>,
    notes: Vec<String>,
}

impl Objection {
    pub fn new(message: impl Into<String>) -> Self {
        Self { status: Status::Fails, message: message.into(), limit: None, notes: Vec::new() }
    }

    pub fn refused(store: &Store, refusal: &Refusal) -> Self {
        let limit = if let Refusal::Limit(limit) = *refusal { Some(limit) } else { None };
        let status = if limit.is_some() { Status::Unknown } else { Status::Fails };
        Self { status, limit, ..Self::new(describe(store, refusal)) }
    }

    /// A lemma that was cut short by a limit is not refuted, and neither is one that cites it.
    pub fn inherited(name: &str, status: Status) -> Self {
        let message = format!("the lemma `{name}` was not proved, so it cannot be used");
        Self { status, ..Self::new(message) }
    }

    pub fn with(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn contrasting(self, store: &Store, expected: Term, found: Term) -> Self {
        self.with(format!("expected: {}", brief(store, expected)))
            .with(format!("found:    {}", brief(store, found)))
    }

    pub fn at(self, place: Place, axioms: Vec<String>) -> Fault {
        let Self { status, message, limit, notes } = self;
        Fault { status, message, place, limit, notes, axioms }
    }
}

impl From<Error> for Objection {
    fn from(error: Error) -> Self {
        let notes = error.help().map(|help| format!("help: {help}")).into_iter().collect();
        Self { status: error.status(), limit: error.limit(), notes, ..Self::new(error.message()) }
    }
}
