//! Writes a proof as a script that `verify` accepts.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::derivation::last_term;
use super::nest::{is_nested, nest};
use super::{By, Cases, CheckedProof, Fact, FactId};
use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::language::syntax::Equation;
use crate::language::syntax::certificate::CaseMove;
use crate::language::syntax::print::Printer;
use crate::language::syntax::script::Content;
use crate::language::syntax::write::StatementWriter;
use crate::language::term::{Op, Store, Term, TermView};
use crate::logic::theory::Theory;

/// A shared term with more symbols than this gets a `let`.
const SMALL: usize = 4;

impl CheckedProof {
    /// The text of a script whose last lemma is the goal.
    pub fn script(&self, theory: &Theory, store: &Store) -> Result<String> {
        let mut out = format!("// The last lemma is the claim. It rests on {}.\n", self.basis);
        if is_nested(&self.derivation) {
            let mut store = store.clone();
            let lemmas = nest(theory, &mut store, &self.derivation)?;
            return nested_script(&store, &lemmas, out)
                .map_err(|limit| Error::reached(limit, &store.budget));
        }
        let (facts, roots) = (&self.derivation.facts, self.terms());
        let mut mentioned = roots.clone();
        for fact in facts {
            if let Fact::Cases(cases) = fact {
                mentioned.extend(terms_of_cases(cases));
            }
        }
        repeat_definitions(store, &mentioned, &mut out);
        let (mut printer, prefix) = (Printer::new(store, &roots, SMALL), lemma_prefix(theory));
        printer.rename_apart(&[&mentioned]);
        let mut writer = ScriptWriter { theory, store, printer, prefix, numbers: Vec::new(), out };
        writer.all(facts).map_err(|limit| Error::reached(limit, &store.budget))?;
        Ok(writer.out)
    }

    pub(super) fn terms(&self) -> Vec<Term> {
        self.derivation.facts.iter().flat_map(written_terms).collect()
    }
}

fn nested_script(store: &Store, lemmas: &[Content], mut out: String) -> Result<String, Limit> {
    let statements: Vec<_> = lemmas.iter().map(Content::terms).collect();
    let roots = statements.concat();
    repeat_definitions(store, &roots, &mut out);
    let mut writer = StatementWriter::new(store, &roots, SMALL);
    writer.printer.rename_apart(&statements.iter().map(Vec::as_slice).collect::<Vec<_>>());
    writer.shared()?;
    for lemma in lemmas {
        writer.out.push_str(if writer.out.is_empty() { "\n" } else { "\n\n" });
        writer.claim(lemma, None, 0)?;
    }
    Ok(out + &writer.out + "\n")
}

/// The terms of a fact, each as often as its lemma writes it.
fn written_terms(fact: &Fact) -> Vec<Term> {
    match fact {
        Fact::Chain { first, steps } => {
            let last = last_term(*first, steps);
            [*first, last, *first].into_iter().chain(steps.iter().map(|&(term, _)| term)).collect()
        }
        Fact::Cases(cases) => vec![cases.law.left, cases.law.right],
        Fact::Split(_) | Fact::Turns(_) | Fact::Hypothesis(_) | Fact::Induction { .. } => {
            Vec::new()
        }
        Fact::Rsp { specification, .. } => vec![*specification],
        Fact::Fair { premises } => premises.iter().map(|&(_, solution)| solution).collect(),
    }
}

fn terms_of_cases(cases: &Cases) -> Vec<Term> {
    cases
        .law
        .terms()
        .into_iter()
        .chain(cases.certificate.iter().flat_map(CaseMove::terms))
        .collect()
}

/// The script-defined services and strategies that the terms use, so that the file stands alone.
pub(crate) fn repeat_definitions(store: &Store, roots: &[Term], out: &mut String) {
    if store.signature.scripted.is_empty() {
        return;
    }
    let heading = |term| match store.view(term) {
        TermView::Named { service, .. }
        | TermView::Reply { service, .. }
        | TermView::Derive { service, .. } => Some(format!("service {}", store.text(service))),
        TermView::Si { strategy, .. } | TermView::Turn { strategy, .. } => {
            Some(format!("strategy {}", store.text(strategy)))
        }
        _ => None,
    };
    let mut used: BTreeSet<_> =
        store.subterms(roots, |_| true).into_iter().filter_map(heading).collect();
    // A condition can have a service on its own.
    let alone = roots.iter().filter(|&&root| store.op(root) == Op::Call);
    used.extend(alone.map(|&service| format!("service {}", store.text(service))));
    for definition in used.iter().filter_map(|heading| store.signature.scripted.get(heading)) {
        let _ = writeln!(out, "\n{}", definition.text);
    }
}

/// A start for the names of lemmas, which would otherwise hide axioms of the same name.
fn lemma_prefix(theory: &Theory) -> String {
    let mut prefix = String::from("l");
    let stem = |name: &str| name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    while theory.laws.iter().any(|law| stem(&law.name) == prefix) {
        prefix.push('l');
    }
    prefix
}

struct ScriptWriter<'a> {
    theory: &'a Theory,
    store: &'a Store,
    printer: Printer<'a>,
    prefix: String,
    /// The number of each fact's lemma.
    numbers: Vec<usize>,
    out: String,
}

impl ScriptWriter<'_> {
    fn all(&mut self, facts: &[Fact]) -> Result<(), Limit> {
        let mut budget = self.store.budget.clone();
        for (index, named) in self.printer.named.clone().into_iter().enumerate() {
            budget.check()?;
            self.out.push_str(if index == 0 { "\nlet " } else { "let " });
            self.printer.define(named, &mut self.out)?;
            self.out.push('\n');
        }
        let mut number = 0;
        while let Some(fact) = facts.get(self.numbers.len()) {
            budget.check()?;
            let id = self.numbers.len();
            number += 1;
            self.numbers.push(number);
            self.out.push_str("\nlemma ");
            self.name(id);
            match (fact, facts.get(id + 1)) {
                (Fact::Chain { first, steps }, Some(Fact::Cases(cases)))
                    if cases.premises == [id] =>
                {
                    self.numbers.push(number);
                    self.chain(*first, steps, Some(cases))?
                }
                (Fact::Chain { first, steps }, _) => self.chain(*first, steps, None)?,
                (Fact::Cases(cases), _) => self.cases(cases)?,
                (Fact::Rsp { specification, premises }, _) => self.rsp(*specification, premises)?,
                (
                    Fact::Split(_) | Fact::Turns(_) | Fact::Hypothesis(_) | Fact::Induction { .. },
                    _,
                ) => {}
                (Fact::Fair { premises }, _) => self.fair(premises)?,
            }
        }
        Ok(())
    }

    fn name(&mut self, id: FactId) {
        let _ = write!(self.out, "{}{}", self.prefix, self.numbers[id]);
    }

    fn term(&mut self, before: &str, term: Term) -> Result<(), Limit> {
        self.out.push_str(before);
        self.printer.write(term, &mut self.out)
    }

    /// Writes from the colon to the last condition. `terms` are all that the lemma mentions.
    fn statement(&mut self, law: &Equation, terms: &[Term]) -> Result<(), Limit> {
        self.out.push(':');
        self.printer.quantify(terms, &mut self.out)?;
        self.term(" ", law.left)?;
        self.term(" = ", law.right)?;
        self.printer.when(law, &mut self.out)
    }

    fn because(&mut self, certificate: &[CaseMove]) -> Result<(), Limit> {
        if !matches!(certificate, [] | [CaseMove::Done]) {
            self.out.push_str("because ");
            self.printer.certificate(certificate, &mut self.out)?;
            self.out.push('\n');
        }
        Ok(())
    }

    fn cases(&mut self, cases: &Cases) -> Result<(), Limit> {
        self.statement(&cases.law, &terms_of_cases(cases))?;
        self.out.push_str("\nby CASES(");
        for (index, &id) in cases.premises.iter().enumerate() {
            self.out.push_str(if index == 0 { "" } else { ", " });
            self.name(id);
        }
        self.out.push_str(")\n");
        self.because(&cases.certificate)
    }

    /// A chain, as one lemma with the use of CASES that discharges what it owes.
    fn chain(
        &mut self,
        first: Term,
        steps: &[(Term, By)],
        cases: Option<&Cases>,
    ) -> Result<(), Limit> {
        let mut terms: Vec<_> = steps.iter().map(|&(term, _)| term).chain([first]).collect();
        terms.extend(cases.into_iter().flat_map(terms_of_cases));
        let plain = Equation::unconditional([first, last_term(first, steps)]);
        self.statement(cases.map_or(&plain, |cases| &cases.law), &terms)?;
        self.term("\nproof\n  ", first)?;
        for &(to, by) in steps {
            self.term("\n  = ", to)?;
            self.out.push_str("  by ");
            match by {
                By::Law(law) => self.out.push_str(&self.theory.laws[law].name),
                // A proof is certified with no given rules, so it cites none.
                By::Fact(id) | By::Given(id) => self.name(id),
                By::Meadow => self.out.push_str("MEADOW"),
                By::Choice => self.out.push_str("CHOICE"),
                By::Basic => self.out.push_str("BASIC"),
            }
        }
        self.out.push_str("\nqed\n");
        cases.map_or(Ok(()), |cases| self.because(&cases.certificate))
    }

    fn rsp(&mut self, specification: Term, premises: &[(Term, FactId)]) -> Result<(), Limit> {
        self.printer.quantify(&[specification], &mut self.out)?;
        let mut text = String::new();
        self.printer.write(specification, &mut text)?;
        let keyword = if text.starts_with('{') { "rec " } else { "" };
        let _ = write!(self.out, " by RSP({keyword}{text};");
        for &(variable, id) in premises {
            let _ = write!(self.out, "\n  {}: ", self.store.text(variable));
            self.name(id);
            self.out.push(',');
        }
        self.out.push_str("\n)\n");
        Ok(())
    }

    fn fair(&mut self, premises: &[(FactId, Term)]) -> Result<(), Limit> {
        let solutions: Vec<_> = premises.iter().map(|&(_, solution)| solution).collect();
        self.printer.quantify(&solutions, &mut self.out)?;
        self.out.push_str(" by FAIR(");
        for &(id, solution) in premises {
            self.out.push_str("\n  ");
            self.name(id);
            self.term(": ", solution)?;
            self.out.push(',');
        }
        self.out.push_str("\n)\n");
        Ok(())
    }
}
