//! What a session makes of a claim, closed or not, and the evidence for that.

use super::{Counterexample, Session};
use crate::base::error::{Error, Result};
use crate::engines::model::Witness;
use crate::judge::decide::{self, Decision, Engine};
use crate::judge::law::{self, Ruling};
use crate::language::syntax::Equation;
use crate::language::syntax::print::{self, brief};
use crate::logic::proof::CheckedProof;

/// A decision, with what lies behind it if the claim is a law that does not hold.
pub(super) struct Judgement {
    pub decision: Decision,
    failure: Option<Ruling>,
}

impl From<Decision> for Judgement {
    fn from(decision: Decision) -> Self {
        Self { decision, failure: None }
    }
}

impl Session {
    /// Decides a claim. An error is bad input, and has no place yet.
    pub(super) fn judge(&mut self, claim: &Equation) -> Result<Judgement> {
        if let Some(sides) = law::closed_sides(&mut self.store, claim) {
            return self.decide(sides).map(Judgement::from);
        }
        let ruling = law::rule_on(&self.theory, &mut self.store, claim, self.engine)?;
        // The prover may have spent everything before an instance settled the matter.
        self.store.budget = self.store.budget.share(1);
        let decided = |equal, engine, fair| Decision::Decided { equal, engine, fair };
        let decision = match ruling {
            Ruling::Holds { fair } => return Ok(decided(true, Engine::Saturate, fair).into()),
            Ruling::Unknown { reason } => {
                return Ok(Decision::Unknown { reason, depth: None }.into());
            }
            Ruling::Refuted { ref refutation, .. } => {
                decided(false, refutation.engine, refutation.fair)
            }
            Ruling::Irrational { .. } => decided(false, Engine::Saturate, false),
        };
        Ok(Judgement { decision, failure: Some(ruling) })
    }

    /// A proof that the kernel has checked, of a claim that was decided to hold.
    pub(super) fn prove_claim(&mut self, claim: &Equation) -> Result<CheckedProof> {
        match law::closed_sides(&mut self.store, claim) {
            Some(sides) => self.prove(sides),
            None => law::proof_of(&self.theory, &mut self.store, claim),
        }
    }
}

impl Judgement {
    /// Whether a law was refuted.
    pub fn refutes_a_law(&self) -> bool {
        self.failure.is_some()
    }

    pub fn counterexample(&self, session: &Session) -> Result<Option<Counterexample>> {
        let Some(Ruling::Refuted { refutation, .. }) = &self.failure else { return Ok(None) };
        let Session { theory, store, origin, .. } = session;
        let found = Counterexample::new(theory, store, origin, refutation);
        found.map(Some).map_err(|limit| Error::reached(limit, &store.budget))
    }

    /// Where the sides of the counterexample part.
    pub fn witness(&self, session: &Session) -> Result<Option<Witness>> {
        let Some(Ruling::Refuted { refutation, .. }) = &self.failure else { return Ok(None) };
        let (mut apart, sides) = session.detach(refutation.sides, session.store.budget.share(1));
        decide::witness(&apart.theory, &mut apart.store, sides)
    }

    /// A further condition under which the law is proved, if it fails only on a thin set.
    pub fn holds_when(&self, session: &mut Session, claim: &Equation) -> Option<String> {
        let Some(Ruling::Refuted { refutation, open: Some(open) }) = &self.failure else {
            return None;
        };
        let Session { theory, store, .. } = session;
        let added = law::holds_when(theory, store, claim, &refutation.values, open)?;
        Some(print::conditions(store, &added))
    }

    /// What a verdict on a law leaves unsaid: that it has no counterexample, or no instance at all.
    pub fn remark(&self, session: &mut Session, claim: &Equation) -> Option<String> {
        if let Some(Ruling::Irrational { variable, root }) = &self.failure {
            let [name, polynomial] =
                [*variable, root.polynomial].map(|it| brief(&session.store, it));
            let [low, high] = &root.between;
            return Some(format!(
                "it fails where {polynomial} = 0 and {low} < {name} < {high}; that value is \
                 irrational, so no closed instance shows it"
            ));
        }
        let holds = matches!(self.decision, Decision::Decided { equal: true, .. });
        if holds && law::is_vacuous(&mut session.store, &claim.conditions) {
            return Some("no values meet the condition and make both sides terms".into());
        }
        None
    }
}
