//! Writes a notebook as a script that stands alone.
//!
//! What was typed cannot be replayed as it is: it may import by a relative path, and may give a
//! name several meanings. So the script is printed from the terms.

use std::collections::BTreeMap;
use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::Notebook;
use super::draft::no_draft;
use super::machines::terms_of_claim;
use crate::base::error::Error;
use crate::base::limits::Limit;
use crate::language::syntax::print::Printer;
use crate::language::syntax::script::{Arguments, Citation, Content, Step};
use crate::language::term::{Op, Sort, Store, Term};
use crate::logic::proof::repeat_definitions;

/// A shared term with more symbols than this gets a `let`.
const SMALL: usize = 40;

/// A `let`. Sorted, each comes after those that it is made of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct NamedTerm {
    term: Term,
    name: Term,
}

impl Notebook<'_> {
    /// A script that replays: the definitions, the claims that hold, the imported lemmas that they
    /// cite, and the derivation in progress as far as it has come.
    pub fn script(&mut self) -> Result<String, Error> {
        self.restart();
        let name = self.draft_name().ok();
        let draft = self.draft.as_ref().filter(|draft| draft.has_steps()).zip(name);
        let draft = draft.map(|(draft, name)| draft.statement(&self.session.store, name).content);
        let statements = &self.script.statements;
        let own = (0..statements.len()).filter(|&i| self.held[i] && !statements[i].imported);
        let mut claims: BTreeMap<_, _> = own.map(|i| (i, &statements[i].content)).collect();
        claims.extend(draft.iter().map(|draft| (statements.len(), draft)));
        let mut pending: Vec<_> = claims.values().copied().collect();
        while let Some(claim) = pending.pop() {
            for index in citations(claim).into_iter().filter_map(|citation| citation.lemma) {
                let cited = &statements[index].content;
                if claims.insert(index, cited).is_none() {
                    pending.push(cited);
                }
            }
        }
        let claims: BTreeMap<_, _> =
            claims.into_iter().map(|(index, claim)| (index, claim.clone())).collect();

        let mut definitions: Vec<_> = self
            .session
            .scope
            .terms
            .iter()
            .map(|(&name, &term)| NamedTerm { term, name })
            .collect();
        definitions.sort_unstable();
        let mut roots: Vec<_> = claims.values().flat_map(terms).collect();
        for &NamedTerm { term, name } in &definitions {
            // The printer's own names avoid those of variables.
            roots.extend([term, self.session.store.make(Op::Var(Sort::Thread), &[name])]);
        }
        let mut writer =
            NotebookWriter::new(&self.session.store, &roots, self.lemma_names(&claims));
        repeat_definitions(&self.session.store, &roots, &mut writer.out);
        writer.all(&definitions, &claims).map_err(|limit| self.reached(limit))?;
        Ok(writer.out.trim_start().to_owned())
    }

    /// The derivation in progress as a chain of equalities, and the term that it has yet to reach.
    pub fn chain(&mut self) -> Result<String, Error> {
        self.restart();
        let name = self.draft_name()?;
        let draft = self.draft.as_ref().ok_or_else(no_draft)?;
        let claim = draft.statement(&self.session.store, name).content;
        let goal = draft.goal.last.filter(|&last| last != draft.current());
        let roots: Vec<_> = terms(&claim).into_iter().chain(goal).collect();
        let mut writer = NotebookWriter::new(&self.session.store, &roots, BTreeMap::new());
        let mut write = || {
            writer.shared()?;
            if let Content::Lemma { first, steps, .. } = &claim {
                writer.chain(*first, steps)?;
            }
            goal.map_or(Ok(()), |goal| writer.term("\ngoal: ", goal))?;
            let stated = claim.law().map(|law| law.stated_conditions(writer.store));
            let Some(stated) = stated.filter(|stated| !stated.is_empty()) else { return Ok(()) };
            writer.out.push_str("\nwhen ");
            writer.printer.conditions(&stated, &mut writer.out)
        };
        write().map_err(|limit| self.reached(limit))?;
        Ok(writer.out.trim_start_matches('\n').to_owned())
    }

    /// A name for each lemma that no other has, and no axiom. Of namesakes the last keeps its own.
    fn lemma_names(&self, claims: &BTreeMap<usize, Content>) -> BTreeMap<usize, String> {
        let axioms = self.context.theory().laws.iter().map(|law| law.name.clone());
        let mut taken: FxHashSet<_> = axioms.chain(["MEADOW".into(), "CHOICE".into()]).collect();
        let rename = |(&index, claim): (&usize, &Content)| {
            let mut name = self.session.store.text(claim.name()?).to_owned();
            while !taken.insert(name.clone()) {
                name.push('\'');
            }
            Some((index, name))
        };
        claims.iter().rev().filter_map(rename).collect()
    }
}

/// The rules that a claim cites, premises included.
fn citations(claim: &Content) -> Vec<&Citation> {
    let direct: Vec<_> = match claim {
        Content::Check { .. } => Vec::new(),
        Content::Lemma { steps, .. } => steps.iter().flat_map(|step| &step.by).collect(),
        Content::Cases { premises, .. } => premises.iter().collect(),
        Content::Solution { rule, .. } => vec![rule],
    };
    let premises = direct.iter().flat_map(|c| &c.arguments).flat_map(|a| &a.premises);
    direct.iter().copied().chain(premises.map(|premise| &premise.lemma)).collect()
}

/// The terms that a claim mentions.
fn terms(claim: &Content) -> Vec<Term> {
    terms_of_claim(&mut claim.clone()).into_iter().map(|term| *term).collect()
}

struct NotebookWriter<'a> {
    store: &'a Store,
    printer: Printer<'a>,
    /// By the index of the statement. A lemma that is not here goes by the name that cites it.
    lemmas: BTreeMap<usize, String>,
    out: String,
}

impl<'a> NotebookWriter<'a> {
    fn new(store: &'a Store, roots: &[Term], lemmas: BTreeMap<usize, String>) -> Self {
        Self { store, printer: Printer::new(store, roots, SMALL), lemmas, out: String::new() }
    }

    fn all(
        &mut self,
        definitions: &[NamedTerm],
        claims: &BTreeMap<usize, Content>,
    ) -> Result<(), Limit> {
        // A number's name would capture the arguments of that name that are written after it.
        let (numbers, others): (Vec<_>, Vec<_>) = definitions
            .iter()
            .partition(|NamedTerm { term, .. }| self.store.sort(*term).is_numeric());
        let statements: Vec<_> = claims.values().map(terms).collect();
        self.printer.rename_apart(&statements.iter().map(Vec::as_slice).collect::<Vec<_>>());
        self.shared()?;
        self.definitions(&others)?;
        for (index, claim) in claims {
            self.out.push_str("\n\n");
            if let Some(name) = self.lemmas.get(index) {
                let _ = write!(self.out, "lemma {name}");
            }
            self.claim(claim)?;
        }
        if !numbers.is_empty() {
            self.out.push('\n');
            self.definitions(&numbers)?;
        }
        self.out.push('\n');
        Ok(())
    }

    /// Writes a claim from after its name.
    fn claim(&mut self, claim: &Content) -> Result<(), Limit> {
        self.out.push_str(match claim {
            Content::Check { .. } => "check",
            Content::Lemma { .. } | Content::Cases { .. } => ":",
            Content::Solution { .. } => "",
        });
        self.printer.quantify(&terms(claim), &mut self.out)?;
        if let Some(law) = claim.law() {
            let differs = matches!(claim, Content::Check { equal: false, .. });
            self.term(" ", law.left)?;
            self.term(if differs { " != " } else { " = " }, law.right)?;
            self.printer.when(law, &mut self.out)?;
        }
        let certificate = match claim {
            Content::Check { .. } => &None,
            Content::Solution { rule, .. } => return self.citation(" by ", rule),
            Content::Lemma { first, steps, certificate, .. } => {
                self.out.push_str("\nproof");
                self.chain(*first, steps)?;
                self.out.push_str("\nqed");
                certificate
            }
            Content::Cases { premises, certificate, .. } => {
                self.out.push_str("\nby CASES(");
                for (index, premise) in premises.iter().enumerate() {
                    self.name(if index == 0 { "" } else { ", " }, premise);
                }
                self.out.push(')');
                certificate
            }
        };
        let Some(certificate) = certificate else { return Ok(()) };
        self.out.push_str("\nbecause ");
        self.printer.certificate(certificate, &mut self.out)
    }

    fn definitions(&mut self, definitions: &[NamedTerm]) -> Result<(), Limit> {
        for &NamedTerm { term, name } in definitions {
            let _ = write!(self.out, "\nlet {} = ", self.store.text(name));
            self.keyworded(term)?;
        }
        Ok(())
    }

    fn shared(&mut self) -> Result<(), Limit> {
        for named in self.printer.named.clone() {
            self.out.push_str("\nlet ");
            self.printer.define(named, &mut self.out)?;
        }
        Ok(())
    }

    fn term(&mut self, before: &str, term: Term) -> Result<(), Limit> {
        self.out.push_str(before);
        self.printer.write(term, &mut self.out)
    }

    /// Writes a term, with `rec` before a specification that has no name.
    fn keyworded(&mut self, term: Term) -> Result<(), Limit> {
        let bare = self.store.op(term) == Op::Specification && !self.printer.named.contains(&term);
        self.term(if bare { "rec " } else { "" }, term)
    }

    fn chain(&mut self, first: Term, steps: &[Step]) -> Result<(), Limit> {
        self.term("\n  ", first)?;
        for step in steps {
            self.term("\n  = ", step.to)?;
            self.out.push_str(if step.by.is_empty() { "  by auto" } else { "  by " });
            for (index, citation) in step.by.iter().enumerate() {
                self.citation(if index == 0 { "" } else { ", " }, citation)?;
            }
        }
        Ok(())
    }

    fn name(&mut self, before: &str, citation: &Citation) {
        let renamed = citation.lemma.and_then(|index| self.lemmas.get(&index));
        let name = renamed.map_or(self.store.text(citation.name), String::as_str);
        self.out.extend([before, name]);
    }

    fn citation(&mut self, before: &str, citation: &Citation) -> Result<(), Limit> {
        self.name(before, citation);
        let Some(Arguments { specification, premises }) = citation.arguments.as_deref() else {
            return Ok(());
        };
        self.out.push('(');
        if let Some(specification) = *specification {
            self.keyworded(specification)?;
            self.out.push_str("; ");
        }
        for (index, premise) in premises.iter().enumerate() {
            let comma = if index == 0 { "" } else { ", " };
            match premise.role {
                Some(variable) if self.store.op(variable) == Op::Name => {
                    self.name(&format!("{comma}{}: ", self.store.text(variable)), &premise.lemma);
                }
                Some(solution) => {
                    self.name(comma, &premise.lemma);
                    self.term(": ", solution)?;
                }
                None => self.name(comma, &premise.lemma),
            }
        }
        self.out.push(')');
        Ok(())
    }
}
