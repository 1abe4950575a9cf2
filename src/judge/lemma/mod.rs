//! Checks the lemmas of a script, step by step, through the kernel.
//!
//! This module finds premises and intermediate steps, and words failures. It cannot make a theorem,
//! but it is trusted to compare what the kernel proved with what a lemma states.

mod auto;
mod diagnose;
mod fair;
mod fault;
mod rsp;
mod scheme;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

pub(crate) use fault::Fault;
use fault::Objection;

use crate::base::error::{Status, suggest};
use crate::base::limits::Limit;
use crate::engines::egraph::search;
use crate::language::syntax::script::{Citation, Content, Script, Step};
use crate::language::term::{Store, Term};
use crate::logic::kernel::{Axioms, Kernel, Rule, Theorem};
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
        let statement = &script.statements[index];
        self.proved.resize_with(index, || Err(Status::Fails));
        let Self { theory, kernel, mode, proved } = self;
        let mut checker = Checker { theory, kernel, store, script, mode: *mode, earlier: proved };
        let (mut span, mut cited): (_, &[Citation]) = (&statement.span, &[]);
        let outcome = match &statement.content {
            Content::Check { .. } | Content::Cases { .. } => {
                Err(Objection::new("the kernel alone cannot decide a `check`")
                    .with("help: state it as a lemma, or run `prta replay`"))
            }
            Content::Solution { rule, .. } => {
                cited = std::slice::from_ref(rule);
                checker.solution(rule).map(Proved::Solution)
            }
            Content::Lemma { law, first, steps, .. } => {
                let sides = &law.sides();
                let chain = steps.iter().try_fold(Theorem::reflexivity(*first), |chain, step| {
                    let extended = checker.step(&chain, step);
                    if extended.is_err() {
                        (span, cited) = (&step.span, &step.by);
                    }
                    extended
                });
                chain.and_then(|chain| checker.conclude(chain, *sides))
            }
        };
        match outcome {
            Ok(result) => {
                proved.push(Ok(result));
                Ok(())
            }
            Err(objection) => {
                proved.push(Err(objection.status));
                let axioms = cited.iter().filter(|citation| citation.lemma.is_none());
                let axioms = axioms.map(|citation| store.text(citation.name).to_owned()).collect();
                Err(Box::new(objection.at(statement.source.place(span.clone()), axioms)))
            }
        }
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

    /// The last proved statement of which the equation is an instance, either way round.
    pub fn proves(&mut self, store: &mut Store, sides: [Term; 2]) -> Option<usize> {
        let covers = |lemma: &Result<Proved, Status>| {
            lemma.as_ref().is_ok_and(|lemma| self.kernel.is_instance(store, sides, lemma.rule()))
        };
        self.proved.iter().rposition(covers)
    }
}

/// What the checking of one statement has at hand.
struct Checker<'c, 'a> {
    theory: &'a Theory,
    kernel: &'c mut Kernel<'a>,
    store: &'c mut Store,
    script: &'c Script,
    mode: Mode,
    earlier: &'c [Result<Proved, Status>],
}

impl<'c> Checker<'c, '_> {
    /// Accepts a chain that runs from one side of the lemma to the other.
    fn conclude(&self, chain: Theorem, sides: [Term; 2]) -> Result<Proved, Objection> {
        let [first, last] = chain.sides();
        if [first, last] == sides {
            return Ok(Proved::Theorem(chain));
        } else if [last, first] == sides {
            return Ok(Proved::Theorem(chain.symmetry()));
        }
        let (verb, expected, found) = match sides {
            [left, right] | [right, left] if left == first => ("end", right, last),
            [left, _] => ("start", left, first),
        };
        Err(Objection::new(format!("the proof does not {verb} with a side of the lemma"))
            .contrasting(self.store, expected, found))
    }

    fn step(&mut self, chain: &Theorem, step: &Step) -> Result<Theorem, Objection> {
        let pair = [chain.sides()[1], step.to];
        let link = match &step.by[..] {
            [only] => match self.cited(only) {
                Err(unknown) if only.lemma.is_none() => return Err(self.hinted(unknown, pair)),
                Err(unproved) => return Err(unproved),
                Ok(rule) if self.scheme(rule).is_some() => self.by_scheme(only, pair)?,
                Ok(rule) => {
                    let stepped = self.kernel.step(self.store, chain, step.to, rule);
                    return stepped.map_err(|refusal| self.misuse(only, rule, pair, refusal));
                }
            },
            by if self.mode == Mode::Verify => {
                let what = if by.is_empty() { "`by auto`" } else { "a list of rules" };
                return Err(Objection::new(format!("the kernel alone cannot check {what}"))
                    .with("help: give one rule for each step, or run `prta replay`"));
            }
            [] => self.by_auto(pair)?,
            several => self.by_search(several, pair)?,
        };
        self.extend(chain, step.to, Rule::Theorem(&link))
    }

    /// A step that this module has chosen, so that a refusal needs no diagnosis.
    fn extend(&mut self, chain: &Theorem, to: Term, rule: Rule<'_>) -> Result<Theorem, Objection> {
        let stepped = self.kernel.step(self.store, chain, to, rule);
        stepped.map_err(|refusal| Objection::refused(self.store, &refusal))
    }

    /// The rule that a name stands for. An earlier lemma hides an axiom of its name.
    fn cited(&self, citation: &Citation) -> Result<Rule<'c>, Objection> {
        let name = self.store.text(citation.name);
        if let Some(index) = citation.lemma {
            return match &self.earlier[index] {
                Ok(_) if citation.arguments.is_some() => {
                    Err(Objection::new(format!("the lemma `{name}` takes no arguments")))
                }
                Ok(lemma) => Ok(lemma.rule()),
                Err(status) => Err(Objection::inherited(name, *status)),
            };
        }
        self.theory.named(name).map(Rule::Axiom).ok_or_else(|| {
            let axioms = self.theory.laws.iter().map(|law| law.name.as_str());
            let lemmas = self.recent().map(|(name, _)| self.store.text(name));
            let nearest = suggest(name, axioms.chain(lemmas).chain(["auto"]));
            let objection = Objection::new(format!("no axiom or earlier lemma is named `{name}`"));
            match nearest {
                Some(help) => objection.with(format!("help: {help}")),
                None => objection,
            }
        })
    }

    /// The names of the latest proved lemmas, as many as a hint is worth trying.
    fn recent(&self) -> impl Iterator<Item = (Term, &'c Proved)> + use<'c> {
        let statements = self.script.statements.iter().zip(self.earlier).rev().take(200);
        statements.filter_map(|(statement, proved)| match statement.content {
            Content::Lemma { name, .. }
            | Content::Cases { name, .. }
            | Content::Solution { name, .. } => Some((name, proved.as_ref().ok()?)),
            Content::Check { .. } => None,
        })
    }

    /// RSP or FAIR, if the rule is one of them. They need premises, which RDP does not.
    fn scheme(&self, rule: Rule<'_>) -> Option<Scheme> {
        let Rule::Axiom(law) = rule else { return None };
        match self.theory.laws[law].form {
            Form::Scheme(scheme) if scheme != Scheme::Rdp => Some(scheme),
            _ => None,
        }
    }

    fn by_search(&mut self, cited: &[Citation], pair: [Term; 2]) -> Result<Theorem, Objection> {
        let (mut rules, mut concluded, mut laws) = (Vec::new(), Vec::new(), BTreeSet::new());
        for citation in cited {
            let rule = self.cited(citation)?;
            if let (Rule::Axiom(law), None) = (rule, &citation.arguments) {
                laws.insert(law);
            }
            if self.scheme(rule).is_some() {
                // A scheme finds its premises by RDP, in a list as it does alone.
                laws.extend(self.theory.rdp());
                concluded.extend(self.for_search(citation, pair)?);
            } else {
                rules.push(rule);
            }
        }
        let rules: Vec<_> = rules.into_iter().chain(concluded.iter().map(Proved::rule)).collect();
        let found = search(self.theory, self.store, pair, &rules);
        match found.map_err(|limit| self.limited(limit))? {
            Some(derivation) => self.certified(&derivation, &rules),
            None => self.by_only(pair, &laws).ok_or_else(|| {
                let names: Vec<_> = cited.iter().map(|rule| self.store.text(rule.name)).collect();
                let message = format!("a short search with {} misses this step", names.join(", "));
                self.hinted(Objection::new(message), pair)
            }),
        }
    }

    fn certified(&mut self, found: &Derivation, given: &[Rule<'_>]) -> Result<Theorem, Objection> {
        let theorem = certify(self.kernel, self.store, found, given);
        theorem.map_err(|refusal| Objection::refused(self.store, &refusal))
    }

    fn limited(&self, limit: Limit) -> Objection {
        Objection::refused(self.store, &limit.into())
    }
}
