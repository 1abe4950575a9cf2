//! The claims of one script: its checks and its lemmas.

use super::{Certify, ScriptPart};
use crate::api::query::judgement::Judgement;
use crate::api::query::{Finding, Session};
use crate::base::error::{Error, Status};
use crate::base::limits::{Budget, Limit};
use crate::judge::decide::{self, Decision};
use crate::judge::lemma::{Lemmas, Mode};
use crate::language::syntax::Equation;
use crate::language::syntax::script::{Content, Script};

/// A false claim's witness is a courtesy, which must not take the time of the claims after it.
const WITNESS_BYTES: u64 = 32 << 20;

/// What came of some statements of a script.
#[derive(Default)]
pub(super) struct ClaimTally {
    pub held: usize,
    /// How many of those rest on FAIR.
    pub fair: usize,
    pub misses: Vec<Miss>,
}

pub(super) struct Miss {
    statement: usize,
    /// Whether more memory may settle it.
    starved: bool,
    pub imported: bool,
    pub finding: Finding,
}

impl ClaimTally {
    pub fn is_starved(&self) -> bool {
        self.misses.iter().any(|miss| miss.starved)
    }

    /// The tally of one check, from whether it rests on FAIR or why it does not hold.
    fn of_check(script: &Script, index: usize, outcome: Result<bool, Box<Finding>>) -> Self {
        match outcome {
            Ok(fair) => Self { held: 1, fair: if fair { 1 } else { 0 }, misses: Vec::new() },
            Err(finding) => {
                let statement = &script.statements[index];
                let finding = finding.at(statement.source.place(statement.span.clone()));
                let starved = finding.limit() == Some(Limit::Memory);
                let miss = Miss { statement: index, starved, imported: false, finding };
                Self { misses: vec![miss], ..Self::default() }
            }
        }
    }
}

impl std::iter::Sum for ClaimTally {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut whole = Self::default();
        for part in parts {
            whole.held += part.held;
            whole.fair += part.fair;
            whole.misses.extend(part.misses);
        }
        whole.misses.sort_by_key(|miss| miss.statement);
        whole
    }
}

/// How claims are judged.
pub(super) struct Judge {
    pub certify: Certify,
    /// The budget of the whole run.
    pub budget: Budget,
}

impl Judge {
    /// Runs a part in the session that holds the script's terms.
    pub fn part(&self, session: &mut Session, script: &Script, part: ScriptPart) -> ClaimTally {
        let ScriptPart::Check(index) = part else { return lemmas(session, script) };
        let Content::Check { ref law, equal } = script.statements[index].content else {
            return ClaimTally::default();
        };
        ClaimTally::of_check(script, index, self.check(session, law, equal))
    }

    /// Runs a check on a copy of its sides, so that what other claims cost does not count.
    pub fn detached_check(
        &self,
        session: &Session,
        script: &Script,
        index: usize,
        mut budget: Budget,
    ) -> ClaimTally {
        let Content::Check { ref law, equal } = script.statements[index].content else {
            return ClaimTally::default();
        };
        let outcome = match budget.check() {
            Ok(()) => {
                let (mut session, law) = session.detach_law(law, budget);
                self.check(&mut session, &law, equal)
            }
            Err(limit) => Err(found(Error::reached(limit, &budget))),
        };
        ClaimTally::of_check(script, index, outcome)
    }

    /// Whether the claim rests on FAIR, if it holds.
    fn check(
        &self,
        session: &mut Session,
        law: &Equation,
        claimed: bool,
    ) -> Result<bool, Box<Finding>> {
        let judgement = session.judge(law).map_err(found)?;
        let (equal, fair) = match judgement.decision {
            Decision::Decided { equal, fair, .. } => (equal, fair),
            Decision::Unknown { reason, depth } => {
                let note = depth.map(|depth| format!("the sides agree up to depth {depth}"));
                return Err(found(reason).noting(note).into());
            }
        };
        if equal != claimed {
            let note = fair.then(|| "this rests on FAIR, which goes beyond the paper".into());
            return Err(self.refutation(session, law, &judgement).noting(note).into());
        } else if !equal || self.certify == Certify::No {
            return Ok(fair);
        }
        let (fresh, law) = session.detach_law(law, session.store.budget.share(1));
        *session = fresh;
        let uncertified = |error: Error| found(error.within("equal, but not certified"));
        Ok(session.prove_claim(&law).map_err(uncertified)?.basis().fair)
    }

    fn refutation(&self, session: &mut Session, law: &Equation, judgement: &Judgement) -> Finding {
        let remark = judgement.remark(session, law);
        if let Decision::Decided { equal: true, .. } = judgement.decision {
            return Finding::failure("the sides are equal").noting(remark);
        }
        let finding = Finding::failure("the sides are not equal").noting(remark);
        if !judgement.refutes_a_law() {
            session.store.budget = self.budget.capped(WITNESS_BYTES);
            let witness = decide::witness(&session.theory, &mut session.store, law.sides());
            return finding.shown_by(witness.ok().flatten());
        }
        let condition = judgement.holds_when(session, law);
        let finding = finding.refuted_by(judgement.counterexample(session).ok().flatten());
        session.store.budget = self.budget.capped(WITNESS_BYTES);
        (finding.shown_by(judgement.witness(session).ok().flatten()))
            .noting(condition.map(|condition| format!("the law holds when {condition}")))
    }
}

impl Session {
    /// Runs one `check` of a script: whether it rests on FAIR, or why it does not hold.
    pub fn run_check(&self, script: &Script, index: usize) -> Result<bool, Box<Finding>> {
        let judge = Judge { certify: Certify::No, budget: self.store.budget.share(1) };
        let mut tally = judge.detached_check(self, script, index, judge.budget.clone());
        tally.misses.pop().map_or(Ok(tally.fair > 0), |miss| Err(miss.finding.into()))
    }
}

fn found(error: Error) -> Box<Finding> {
    Box::new(error.into())
}

/// An imported lemma is checked too, but counts only if it does not hold.
fn lemmas(session: &mut Session, script: &Script) -> ClaimTally {
    let mut lemmas = Lemmas::new(&session.theory, Mode::Replay);
    let (mut held, mut misses) = (Vec::new(), Vec::new());
    for (index, statement) in script.statements.iter().enumerate() {
        if matches!(statement.content, Content::Check { .. }) {
            continue;
        }
        let imported = statement.imported;
        match lemmas.check(&mut session.store, script, index) {
            Ok(()) if imported => {}
            Ok(()) => held.push(index),
            Err(fault) => {
                misses.push(Miss {
                    statement: index,
                    starved: fault.status == Status::Unknown,
                    imported,
                    finding: Finding::of_lemma(*fault),
                });
            }
        }
    }
    let any_fair = lemmas.total_basis().fair;
    let fair = held.iter().filter(|&&index| any_fair && lemmas.basis(index).fair).count();
    ClaimTally { held: held.len(), fair, misses }
}
