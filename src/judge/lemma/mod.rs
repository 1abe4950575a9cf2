//! Checks the lemmas of a script, step by step, through the kernel.
//!
//! This module finds premises and intermediate steps, and words failures. It cannot make a theorem,
//! but it is trusted to compare what the kernel proved with what a lemma states.

mod auto;
mod cases;
mod casts;
mod diagnose;
mod fair;
mod fault;
mod list;
mod nested;
mod rsp;
mod scheme;
mod sight;
mod solve;
#[cfg(test)]
mod tests;

pub(crate) use fault::Fault;
use fault::Objection;
use nested::ProofWalk;

use crate::base::error::Status;
use crate::base::limits::Limit;
use crate::language::syntax::certificate::CaseMove;
use crate::language::syntax::script::{Citation, Script, Step};
use crate::language::syntax::{Condition, Equation};
use crate::language::term::{Store, Term};
use crate::logic::kernel::{Axioms, Induction, Kernel, Rule, Theorem};
use crate::logic::proof::{Basis, Derivation, Proved, certify};
use crate::logic::theory::{Form, Scheme, Theory};

/// What may find the steps that a script leaves out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// The rewriter for `by auto`, and a search for `by A, B`.
    Replay,
    /// Nothing: those steps fail.
    Verify,
}

/// The lemmas of one script that have been proved so far. All calls must be given the same store.
pub(crate) struct Lemmas<'a> {
    theory: &'a Theory,
    kernel: Kernel<'a>,
    mode: Mode,
    /// By the index of the statement: what it proved, or how it ended otherwise.
    proved: Vec<Result<Proved, Status>>,
}

impl<'a> Lemmas<'a> {
    pub fn new(theory: &'a Theory, mode: Mode) -> Self {
        Self { theory, kernel: Kernel::new(theory), mode, proved: Vec::new() }
    }

    /// Checks a statement, after those before it. Later lemmas can use it only if it passes.
    /// What was known of it and of later statements is forgotten.
    pub fn check(
        &mut self,
        store: &mut Store,
        script: &Script,
        index: usize,
    ) -> Result<(), Box<Fault>> {
        match self.walk(store, script, index, &[]) {
            Ok(result) => {
                self.proved.push(Ok(result));
                Ok(())
            }
            Err(fault) => {
                self.proved.push(Err(fault.status));
                Err(fault)
            }
        }
    }

    /// Checks a statement that may cite the named hypotheses of these inductions. It proves nothing.
    pub fn try_out(
        &mut self,
        store: &mut Store,
        script: &Script,
        index: usize,
        hypotheses: &[(Term, Induction)],
    ) -> Result<(), Box<Fault>> {
        self.walk(store, script, index, hypotheses).map(|_| ())
    }

    fn walk(
        &mut self,
        store: &mut Store,
        script: &Script,
        index: usize,
        hypotheses: &[(Term, Induction)],
    ) -> Result<Proved, Box<Fault>> {
        let statement = &script.statements[index];
        self.proved.resize_with(index, || Err(Status::Fails));
        let Self { theory, kernel, mode, proved } = self;
        let (source, mode) = (&statement.source, *mode);
        let (locals, trail) = (Vec::new(), Vec::new());
        let mut walk =
            ProofWalk { theory, kernel, store, script, source, mode, proved, locals, trail };
        let assumed =
            hypotheses.iter().try_for_each(|(name, it)| walk.assume(it, *name, &statement.span));
        let outcome = assumed.and_then(|()| walk.statement(&statement.content, &statement.span));
        proved.truncate(index);
        outcome
    }

    /// A lemma as a rule, if it was proved.
    pub fn rule(&self, index: usize) -> Option<Rule<'_>> {
        self.proved.get(index)?.as_ref().ok().map(Proved::rule)
    }

    /// What a lemma rests on. It is empty unless the lemma was proved.
    pub fn basis(&self, index: usize) -> Basis {
        self.basis_of(self.proved.get(index).into_iter().flatten())
    }

    /// What all the proved lemmas rest on.
    pub fn total_basis(&self) -> Basis {
        self.basis_of(self.proved.iter().flatten())
    }

    fn basis_of<'p>(&self, lemmas: impl Iterator<Item = &'p Proved>) -> Basis {
        let mut axioms = Axioms::default();
        for lemma in lemmas {
            axioms.include(lemma.axioms());
        }
        Basis::of(self.theory, axioms.laws())
    }

    /// The conditions under which a proved lemma holds, without those that its sides imply.
    pub fn conditions(&mut self, store: &mut Store, index: usize) -> Vec<Condition> {
        let Some(Ok(lemma)) = self.proved.get(index) else { return Vec::new() };
        let sides = match lemma {
            Proved::Theorem(theorem) => Some(theorem.sides()),
            Proved::Solution(solution) => solution.equations().min(),
        };
        let Some(sides @ [left, right]) = sides else { return Vec::new() };
        let owed = self.kernel.instance(store, sides, lemma.rule(), false);
        let conditions = owed.ok().flatten().unwrap_or_default();
        Equation { left, right, conditions }.stated_conditions(store)
    }

    /// The last proved statement of which the law is an instance, either way round. The kernel must
    /// find that what the instance owes follows from the law's conditions.
    pub fn proves(&mut self, store: &mut Store, law: &Equation) -> Option<usize> {
        let Self { theory, kernel, mode, proved, .. } = self;
        let (script, given) = (&Script::default(), &law.conditions);
        let mut checker = Checker {
            theory,
            kernel,
            store,
            script,
            mode: *mode,
            earlier: proved,
            locals: &[],
            given,
        };
        proved.iter().rposition(|it| it.as_ref().is_ok_and(|it| checker.covers(it.rule(), law)))
    }
}

/// A local lemma, or the hypothesis of an induction.
#[derive(Clone, Copy)]
struct LocalName {
    name: Term,
    /// That of the induction, for a hypothesis.
    ceiling: Option<Term>,
}

/// What the checking of one goal has at hand.
struct Checker<'c, 'a> {
    theory: &'a Theory,
    kernel: &'c mut Kernel<'a>,
    store: &'c mut Store,
    script: &'c Script,
    mode: Mode,
    /// The statements before this one, and then the local lemmas and hypotheses in sight.
    earlier: &'c [Result<Proved, Status>],
    /// The names of those local ones.
    locals: &'c [LocalName],
    /// The conditions of the goal.
    given: &'c [Condition],
}

impl<'c> Checker<'c, '_> {
    /// Accepts a chain that runs from one side of the law to the other. Errors call that `what`.
    fn conclude(
        &mut self,
        chain: &Theorem,
        law: &Equation,
        certificate: Option<&[CaseMove]>,
        what: &str,
    ) -> Result<Theorem, Objection> {
        let ([first, last], sides) = (chain.sides(), law.sides());
        if [first, last] == sides || [last, first] == sides {
            return self.combined(law, &[chain], certificate);
        }
        let (verb, expected, found) = match sides {
            [left, right] | [right, left] if left == first => ("end", right, last),
            [left, _] => ("start", left, first),
        };
        Err(Objection::new(format!("the proof does not {verb} with a side of the {what}"))
            .contrasting(self.store, expected, found))
    }

    /// Extends a chain by a step. What that owes must follow, unless a certificate comes later.
    fn step(&mut self, chain: &Theorem, step: &Step, may_owe: bool) -> Result<Theorem, Objection> {
        let pair = [chain.sides()[1], step.to];
        let link = match &step.by[..] {
            [only] => match self.cited(only) {
                Err(unknown) if only.lemma.is_none() => return Err(self.hinted(unknown, pair)),
                Err(unproved) => return Err(unproved),
                Ok(rule) if self.scheme(rule).is_some() => {
                    let link = self.by_scheme(only, pair)?;
                    if may_owe { link } else { self.discharged(link)? }
                }
                Ok(rule) => return self.by_rule(chain, step.to, (only, rule), may_owe),
            },
            by if self.mode == Mode::Verify => {
                let what = if by.is_empty() { "`by auto`" } else { "a list of rules" };
                return Err(Objection::new(format!("the kernel alone cannot check {what}"))
                    .with("help: give one rule for each step, or run `prta replay`"));
            }
            // In a case of an induction, the hypothesis is a better bet than a counterexample.
            [] if self.has_hypothesis() => {
                match self.by_short_induction(pair, auto::TRIAL_BYTES)? {
                    Some(link) => link,
                    None => self.by_auto(pair)?,
                }
            }
            [] => self.by_auto(pair)?,
            several => self.by_search(several, pair)?,
        };
        self.extend(chain, step.to, Rule::Theorem(&link))
    }

    /// A step by one axiom or lemma: as it stands, or else for each shape of its variables.
    fn by_rule(
        &mut self,
        chain: &Theorem,
        to: Term,
        (citation, rule): (&Citation, Rule<'_>),
        may_owe: bool,
    ) -> Result<Theorem, Objection> {
        let pair = [chain.sides()[1], to];
        let stepped = match self.kernel.step(self.store, chain, to, rule) {
            Ok(longer) if may_owe || self.owes_nothing(&longer) => return Ok(longer),
            Ok(longer) => match self.discharged(longer) {
                Err(unmet) if unmet.status == Status::Fails => Ok(unmet),
                outcome => return outcome,
            },
            Err(refusal) => Err(refusal),
        };
        match (self.by_shapes(rule, pair)?, stepped) {
            (Some(link), _) => self.extend(chain, to, Rule::Theorem(&link)),
            (None, Ok(unmet)) => {
                let objection = self.with_wording(unmet, citation, rule);
                Err(self.hinted(objection, pair))
            }
            (None, Err(refusal)) => match self.by_casts(citation, rule, pair)? {
                Some(link) => {
                    let link = if may_owe { link } else { self.discharged(link)? };
                    self.extend(chain, to, Rule::Theorem(&link))
                }
                None => Err(self.misuse(citation, rule, pair, refusal)),
            },
        }
    }

    /// A step that this module has chosen, so that a refusal needs no diagnosis.
    fn extend(&mut self, chain: &Theorem, to: Term, rule: Rule<'_>) -> Result<Theorem, Objection> {
        let stepped = self.kernel.step(self.store, chain, to, rule);
        stepped.map_err(|refusal| Objection::refused(self.store, &refusal))
    }

    /// RSP or FAIR, if the rule is one of them. They need premises, which RDP does not.
    fn scheme(&self, rule: Rule<'_>) -> Option<Scheme> {
        let Rule::Axiom(law) = rule else { return None };
        match self.theory.laws[law].form {
            Form::Scheme(scheme) if scheme != Scheme::Rdp => Some(scheme),
            _ => None,
        }
    }

    /// The theorem of a derivation, if it holds under the statement's conditions.
    fn certified(&mut self, found: &Derivation, given: &[Rule<'_>]) -> Result<Theorem, Objection> {
        let theorem = certify(self.kernel, self.store, found, given);
        let theorem = theorem.map_err(|refusal| Objection::refused(self.store, &refusal))?;
        self.discharged(theorem)
    }

    fn limited(&self, limit: Limit) -> Objection {
        Objection::refused(self.store, &limit.into())
    }
}
