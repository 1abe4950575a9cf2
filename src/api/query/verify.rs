//! Checking a proof with the kernel alone.

use std::fmt;

use serde::Serialize;

use super::{Context, Finding, Forall};
use crate::base::error::{Error, Status, counted};
use crate::base::source::Source;
use crate::judge::lemma::{Lemmas, Mode};
use crate::language::syntax::print::{self, brief};
use crate::language::syntax::script::Script;
use crate::logic::proof::Basis;

/// What the kernel made of a proof.
#[derive(Clone, Debug, Serialize)]
pub struct Verification {
    status: Status,
    lemmas: usize,
    #[serde(flatten)]
    basis: Basis,
    finding: Option<Finding>,
}

impl Context {
    /// Checks each lemma of a script with the kernel alone. No engine is asked, so a `check`, a
    /// step `by auto` and a search all fail, as does a script with no lemma.
    ///
    /// An error means that the script could not be read.
    pub fn verify(&self, proof: impl Into<Source>) -> Result<Verification, Error> {
        self.verify_with(&proof.into(), &Forall::default(), None)
    }

    /// The same as [`Context::verify`], and one of the lemmas must prove `left = right`.
    ///
    /// The claim is read apart from the proof, whose definitions cannot change its meaning.
    pub fn verify_claim(
        &self,
        proof: impl Into<Source>,
        left: impl Into<Source>,
        right: impl Into<Source>,
    ) -> Result<Verification, Error> {
        self.verify_law(proof, &Forall::default(), left, right)
    }

    /// The same as [`Context::verify_claim`], for a law. Its condition must imply the lemma's.
    pub fn verify_law(
        &self,
        proof: impl Into<Source>,
        forall: &Forall,
        left: impl Into<Source>,
        right: impl Into<Source>,
    ) -> Result<Verification, Error> {
        self.verify_with(&proof.into(), forall, Some([&left.into(), &right.into()]))
    }

    fn verify_with(
        &self,
        proof: &Source,
        forall: &Forall,
        claim: Option<[&Source; 2]>,
    ) -> Result<Verification, Error> {
        let (mut session, mut script) = (self.session(), Script::default());
        // First, so that the claim knows none of the proof's names, services and strategies.
        let claim = claim.map(|claim| session.read_law(forall, claim)).transpose()?;
        let store = &mut session.store;
        script.read(proof, store, &mut session.scope)?;
        let mut lemmas = Lemmas::new(&session.theory, Mode::Verify);
        let count = script.statements.len();
        for index in 0..count {
            if let Err(fault) = lemmas.check(store, &script, index) {
                return Ok(Verification::refusal(index, Finding::of_lemma(*fault)));
            }
        }
        let name = proof.name();
        let basis = match claim.map(|(_, law)| law) {
            _ if count == 0 => Err(format!("{name} holds no lemma")),
            None => Ok(lemmas.total_basis()),
            Some(law) => {
                lemmas.proves(store, &law).map(|index| lemmas.basis(index)).ok_or_else(|| {
                    let [left, right] = law.sides().map(|side| brief(store, side));
                    let when = if law.conditions.is_empty() { "" } else { " when " };
                    let conditions = print::conditions(store, &law.conditions);
                    format!("no lemma of {name} proves `{left} = {right}{when}{conditions}`")
                })
            }
        };
        Ok(match basis {
            Ok(basis) => {
                Verification { status: Status::Holds, lemmas: count, basis, finding: None }
            }
            Err(message) => Verification::refusal(count, Finding::failure(message)),
        })
    }
}

impl Verification {
    fn refusal(lemmas: usize, finding: Finding) -> Self {
        Self { status: finding.status(), lemmas, basis: Basis::default(), finding: Some(finding) }
    }

    /// [`Status::Holds`] if the proof is accepted.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Why it is not accepted. Checking stops at the first fault.
    pub fn finding(&self) -> Option<&Finding> {
        self.finding.as_ref()
    }

    /// The number of lemmas that the kernel accepted.
    pub fn lemmas(&self) -> usize {
        self.lemmas
    }

    /// The axioms that an accepted claim rests on, or with no claim, that all the lemmas do.
    pub fn axioms(&self) -> &[String] {
        &self.basis.axioms
    }

    /// Whether FAIR, the one rule that goes beyond the paper, is among them.
    pub fn needs_fair(&self) -> bool {
        self.basis.fair
    }
}

/// The finding, or the number of lemmas with their axioms.
impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.finding {
            Some(finding) => finding.fmt(f),
            None => write!(f, "{}, from {}", counted(self.lemmas, "lemma"), self.basis),
        }
    }
}
