//! The working state of one call, and the reading of its terms.

use std::ops::Range;
use std::sync::Arc;

use crate::base::error::{Error, Result, Status};
use crate::base::limits::Budget;
use crate::base::source::Source;
use crate::judge::decide::{Decision, Engine, decide, derive_by};
use crate::language::syntax::{Scope, read_term};
use crate::language::term::{Sort, Store, Term};
use crate::logic::proof::CheckedProof;
use crate::logic::theory::Theory;

/// A store that extends the theory's, with names for some of its terms.
#[derive(Clone)]
pub(crate) struct Session {
    pub theory: Arc<Theory>,
    pub store: Store,
    pub scope: Scope,
    pub engine: Engine,
}

/// A term, with where the user wrote it.
#[derive(Clone)]
pub(crate) struct Stated {
    pub term: Term,
    source: Source,
    span: Range<usize>,
}

impl Stated {
    /// Points an engine's complaint about bad input at this term. A limit has no place.
    pub fn blame(&self, error: Error) -> Error {
        match error.status() {
            Status::Error => error.at(self.source.place(self.span.clone())),
            _ => error,
        }
    }
}

impl Session {
    pub fn new(theory: Arc<Theory>) -> Self {
        let store = theory.store.clone();
        Self { theory, store, scope: Scope::default(), engine: Engine::default() }
    }

    /// Reads a thread, a family or a number. The definitions that it starts with are its own.
    pub fn read(&mut self, source: &Source) -> Result<Stated> {
        let (term, span) = read_term(source, &mut self.store, &mut self.scope.clone())?;
        Ok(Stated { term, source: source.clone(), span })
    }

    /// Reads a term that must be a thread.
    pub fn read_thread(&mut self, source: &Source) -> Result<Stated> {
        self.read_sorted(source, Sort::Thread)
    }

    /// Reads two terms of one sort.
    pub fn read_pair(&mut self, [left, right]: [&Source; 2]) -> Result<[Stated; 2]> {
        let left = self.read(left)?;
        let right = self.read_sorted(right, self.store.sort(left.term))?;
        Ok([left, right])
    }

    /// Decides an equation. An error is bad input, and has no place yet.
    pub fn decide(&mut self, sides: [Term; 2]) -> Result<Decision> {
        decide(&self.theory, &mut self.store, sides, self.engine)
    }

    /// A proof that the kernel has checked, of an equation that was decided to hold.
    pub fn prove(&mut self, sides: [Term; 2]) -> Result<CheckedProof> {
        let derivation = derive_by(&self.theory, &mut self.store, sides, self.engine)?;
        let derivation = derivation.ok_or_else(|| Error::unknown("no derivation was found"))?;
        CheckedProof::new(&self.theory, &mut self.store, derivation, sides)
    }

    /// A session that holds `sides` and nothing else of this one, so that work on them does not
    /// depend on what came before.
    pub fn detach(&self, sides: [Term; 2], budget: Budget) -> (Self, [Term; 2]) {
        let mut apart = Self { engine: self.engine, ..Self::new(self.theory.clone()) };
        apart.store.signature = self.store.signature.clone();
        apart.store.budget = budget;
        let sides = apart.store.import(&self.store, sides);
        (apart, sides)
    }

    fn read_sorted(&mut self, source: &Source, sort: Sort) -> Result<Stated> {
        let stated = self.read(source)?;
        let found = self.store.sort(stated.term);
        if found == sort {
            return Ok(stated);
        }
        Err(stated.blame(Error::new(format!("expected {}, found {}", sort.noun(), found.noun()))))
    }
}
