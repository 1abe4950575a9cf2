//! Writes a proof as a script that `verify` accepts.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::derivation::last_term;
use super::{By, CheckedProof, Fact, FactId};
use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::language::syntax::print::Printer;
use crate::language::term::{Has, Op, Sort, Store, Term, TermView};
use crate::logic::theory::Theory;

/// A shared term with more symbols than this gets a `let`.
const SMALL: usize = 4;

impl CheckedProof {
    /// The text of a script whose last lemma is the goal.
    pub fn script(&self, theory: &Theory, store: &Store) -> Result<String> {
        let facts = &self.derivation.facts;
        let roots = self.terms();
        let mut out = format!("// The last lemma is the claim. It rests on {}.\n", self.basis);
        repeat_definitions(store, &roots, &mut out);
        let printer = Printer::new(store, &roots, SMALL);
        let mut writer = ScriptWriter { theory, store, printer, prefix: lemma_prefix(theory), out };
        writer.all(facts).map_err(|limit| Error::reached(limit, &store.budget))?;
        Ok(writer.out)
    }

    pub(super) fn terms(&self) -> Vec<Term> {
        self.derivation.facts.iter().flat_map(written_terms).collect()
    }
}

/// The terms of a fact, each as often as its lemma writes it.
fn written_terms(fact: &Fact) -> Vec<Term> {
    match fact {
        Fact::Chain { first, steps } => {
            let last = last_term(*first, steps);
            [*first, last, *first].into_iter().chain(steps.iter().map(|&(term, _)| term)).collect()
        }
        Fact::Cases(cases) => vec![cases.law.left, cases.law.right],
        Fact::Rsp { specification, .. } => vec![*specification],
        Fact::Fair { premises } => premises.iter().map(|&(_, solution)| solution).collect(),
    }
}

/// The script-defined services and strategies that the terms use, so that the file stands alone.
pub(crate) fn repeat_definitions(store: &Store, roots: &[Term], out: &mut String) {
    if store.signature.scripted.is_empty() {
        return;
    }
    let heading = |term| match store.view(term) {
        TermView::Named { service, .. } => Some(format!("service {}", store.text(service))),
        TermView::Si { strategy, .. } | TermView::Turn { strategy, .. } => {
            Some(format!("strategy {}", store.text(strategy)))
        }
        _ => None,
    };
    let used: BTreeSet<_> =
        store.subterms(roots, |_| true).into_iter().filter_map(heading).collect();
    for definition in used.iter().filter_map(|heading| store.signature.scripted.get(heading)) {
        let _ = writeln!(out, "\n{}", definition.text);
    }
}

/// Writes ` forall x: thread.` for the variables of these terms, if they have any.
pub(crate) fn quantify(store: &Store, terms: impl Iterator<Item = Term>, out: &mut String) {
    let is_open = |term| store.has(term, Has::VARIABLE);
    let open: Vec<Term> = terms.filter(|&term| is_open(term)).collect();
    let declaration = |term| {
        let sort = match store.op(term) {
            Op::Var(Sort::Thread) => "thread",
            Op::Var(Sort::Family) => "family",
            Op::Var(_) => "number",
            _ => return None,
        };
        Some(format!("{}: {sort}", store.text(term)))
    };
    let variables: Vec<_> =
        store.subterms(&open, is_open).into_iter().filter_map(declaration).collect();
    if !variables.is_empty() {
        let _ = write!(out, " forall {}.", variables.join(", "));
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
        for (id, fact) in facts.iter().enumerate() {
            budget.check()?;
            self.out.push_str("\nlemma ");
            self.name(id);
            match fact {
                Fact::Chain { first, steps } => self.chain(*first, steps)?,
                Fact::Rsp { specification, premises } => self.rsp(*specification, premises)?,
                Fact::Fair { premises } => self.fair(premises)?,
                Fact::Cases(_) => self.out.push_str(" by CASES\n"),
            }
        }
        Ok(())
    }

    fn name(&mut self, id: FactId) {
        let _ = write!(self.out, "{}{}", self.prefix, id + 1);
    }

    fn term(&mut self, before: &str, term: Term) -> Result<(), Limit> {
        self.out.push_str(before);
        self.printer.write(term, &mut self.out)
    }

    fn chain(&mut self, first: Term, steps: &[(Term, By)]) -> Result<(), Limit> {
        self.out.push(':');
        quantify(self.store, steps.iter().map(|&(term, _)| term).chain([first]), &mut self.out);
        self.term(" ", first)?;
        self.term(" = ", last_term(first, steps))?;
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
            }
        }
        self.out.push_str("\nqed\n");
        Ok(())
    }

    fn rsp(&mut self, specification: Term, premises: &[(Term, FactId)]) -> Result<(), Limit> {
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
