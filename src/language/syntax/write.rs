//! Statements to text that reads back as the same statements.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::certificate::{CaseMove, Certificate};
use super::content::{Arguments, Citation, Content, FormCase, ProofBody, Step, Tactic, WhenCase};
use super::print::Printer;
use crate::base::limits::Limit;
use crate::language::term::{Op, Store, Term};

pub(crate) struct StatementWriter<'a> {
    store: &'a Store,
    pub printer: Printer<'a>,
    /// New names for lemmas, by the index of the statement. Others go by the name that cites them.
    pub lemmas: BTreeMap<usize, String>,
    pub out: String,
}

impl<'a> StatementWriter<'a> {
    /// A term that the roots share gets a name if it has more than `small` symbols.
    pub fn new(store: &'a Store, roots: &[Term], small: usize) -> Self {
        let printer = Printer::new(store, roots, small);
        Self { store, printer, lemmas: BTreeMap::new(), out: String::new() }
    }

    /// Writes the `let` of each shared term.
    pub fn shared(&mut self) -> Result<(), Limit> {
        for named in self.printer.named.clone() {
            self.out.push_str("\nlet ");
            self.printer.define(named, &mut self.out)?;
        }
        Ok(())
    }

    /// Writes a claim. If it is a lemma, `name` is used in place of its own.
    pub fn claim(
        &mut self,
        claim: &Content,
        name: Option<&str>,
        level: usize,
    ) -> Result<(), Limit> {
        let name = name.or(claim.name().map(|name| self.store.text(name))).unwrap_or_default();
        let (head, free) = match claim {
            Content::Check { .. } => ("check".into(), claim.terms()),
            Content::Solution { .. } => (format!("lemma {name}"), claim.terms()),
            Content::Lemma { law, proof, .. } => (
                format!("lemma {name}:"),
                [law.terms(), free_variables(self.store, proof)].concat(),
            ),
        };
        self.out.push_str(&head);
        self.printer.quantify(&free, &mut self.out)?;
        if let Some(law) = claim.law() {
            let differs = matches!(claim, Content::Check { equal: false, .. });
            self.term(" ", law.left)?;
            self.term(if differs { " != " } else { " = " }, law.right)?;
            self.printer.when(law, &mut self.out)?;
        }
        match claim {
            Content::Check { .. } => Ok(()),
            Content::Solution { rule, .. } => self.citation(" by ", rule),
            Content::Lemma { proof, .. } => self.proof(proof, level),
        }
    }

    fn proof(&mut self, proof: &ProofBody, level: usize) -> Result<(), Limit> {
        if is_one_line(proof) {
            self.line(level, "");
            return self.tactic(&proof.tactic, level);
        }
        self.line(level, "proof");
        if let (Tactic::Chain { first, steps, certificate }, []) = (&proof.tactic, &*proof.lemmas) {
            self.line(level + 1, "");
            self.chain(*first, steps, level + 1)?;
            self.line(level, "qed");
            return self.because(certificate, level);
        }
        self.body(proof, None, level + 1)?;
        self.line(level, "qed");
        Ok(())
    }

    /// The cases of the `inducted` variable need no `cases on`.
    fn body(
        &mut self,
        body: &ProofBody,
        inducted: Option<Term>,
        level: usize,
    ) -> Result<(), Limit> {
        for local in &body.lemmas {
            self.line(level, "");
            self.claim(&local.content, None, level)?;
        }
        match &body.tactic {
            Tactic::Forms { variable, focus: None, cases, otherwise }
                if inducted == Some(*variable) && !body.tactic.branches().is_empty() =>
            {
                self.forms(cases, otherwise.as_deref(), level)
            }
            tactic => {
                self.line(level, "");
                self.tactic(tactic, level)
            }
        }
    }

    fn tactic(&mut self, tactic: &Tactic, level: usize) -> Result<(), Limit> {
        match tactic {
            Tactic::Chain { first, steps, certificate } => {
                self.chain(*first, steps, level)?;
                self.because(certificate, level)
            }
            Tactic::Rules(rules) => self.rules(rules),
            Tactic::Turns(premises) => {
                self.premises("TURNS", premises);
                Ok(())
            }
            Tactic::Premises { premises, certificate } => {
                self.premises("CASES", premises);
                self.because(certificate, level)
            }
            Tactic::Induction { variables, ceiling, hypothesis, body } => {
                for (index, &variable) in variables.iter().enumerate() {
                    self.term(if index == 0 { "induction on " } else { ", " }, variable)?;
                }
                if let Some(ceiling) = *ceiling {
                    self.term(" below ", ceiling)?;
                }
                let hypothesis = self.store.text(*hypothesis);
                if hypothesis != "IH" {
                    self.out.extend([" as ", hypothesis]);
                }
                self.body(body, if let [only] = variables[..] { Some(only) } else { None }, level)
            }
            Tactic::Forms { variable, focus, cases, otherwise } => {
                self.term("cases on ", *variable)?;
                if let Some(focus) = *focus {
                    self.term(" at ", focus)?;
                }
                self.forms(cases, otherwise.as_deref(), level)
            }
            Tactic::Conditions { cases, otherwise, certificate } => {
                self.out.push_str("cases");
                for WhenCase { conditions, body } in cases {
                    self.line(level, "case when ");
                    self.printer.conditions(conditions, &mut self.out)?;
                    self.case_body(body, level)?;
                }
                self.last_case(otherwise.as_deref(), level)?;
                self.because(certificate, level)
            }
        }
    }

    fn forms(
        &mut self,
        cases: &[FormCase],
        otherwise: Option<&ProofBody>,
        level: usize,
    ) -> Result<(), Limit> {
        for FormCase { form, body } in cases {
            self.line(level, "");
            let is_run = self.store.op(*form) == Op::List;
            self.term(if is_run { "case (" } else { "case " }, *form)?;
            self.out.push_str(if is_run { ")" } else { "" });
            self.case_body(body, level)?;
        }
        self.last_case(otherwise, level)
    }

    fn case_body(&mut self, body: &ProofBody, level: usize) -> Result<(), Limit> {
        if is_one_line(body) {
            self.out.push_str(": ");
            return self.tactic(&body.tactic, level + 1);
        }
        self.out.push(':');
        self.body(body, None, level + 1)
    }

    fn last_case(&mut self, otherwise: Option<&ProofBody>, level: usize) -> Result<(), Limit> {
        if let Some(body) = otherwise {
            self.line(level, "otherwise");
            self.case_body(body, level)?;
        }
        self.line(level, "end");
        Ok(())
    }

    /// Starts a line that is indented by `level`.
    pub fn line(&mut self, level: usize, text: &str) {
        let _ = write!(self.out, "\n{:width$}{text}", "", width = 2 * level);
    }

    pub fn term(&mut self, before: &str, term: Term) -> Result<(), Limit> {
        self.out.push_str(before);
        self.printer.write(term, &mut self.out)
    }

    /// Writes a term, with `rec` before a specification that has no name.
    pub fn keyworded(&mut self, term: Term) -> Result<(), Limit> {
        let bare = self.store.op(term) == Op::Specification && !self.printer.named.contains(&term);
        self.term(if bare { "rec " } else { "" }, term)
    }

    pub fn chain(&mut self, first: Term, steps: &[Step], level: usize) -> Result<(), Limit> {
        self.term("", first)?;
        for step in steps {
            self.line(level, "");
            self.term("= ", step.to)?;
            self.out.push_str("  ");
            self.rules(&step.by)?;
        }
        Ok(())
    }

    fn because(&mut self, certificate: &Option<Certificate>, level: usize) -> Result<(), Limit> {
        let Some(certificate) = certificate else { return Ok(()) };
        let mut text = String::from("because ");
        self.printer.certificate(certificate, &mut text)?;
        for line in text.lines() {
            self.line(level, line);
        }
        Ok(())
    }

    fn premises(&mut self, rule: &str, premises: &[Citation]) {
        self.out.extend(["by ", rule, "("]);
        for (index, premise) in premises.iter().enumerate() {
            self.name(if index == 0 { "" } else { ", " }, premise);
        }
        self.out.push(')');
    }

    fn rules(&mut self, rules: &[Citation]) -> Result<(), Limit> {
        self.out.push_str(if rules.is_empty() { "by auto" } else { "by " });
        for (index, citation) in rules.iter().enumerate() {
            self.citation(if index == 0 { "" } else { ", " }, citation)?;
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

fn is_one_line(body: &ProofBody) -> bool {
    body.lemmas.is_empty()
        && matches!(body.tactic, Tactic::Rules(_) | Tactic::Turns(_) | Tactic::Premises { .. })
}

/// The variables of a body that no pattern in it introduces. Its local lemmas list their own.
fn free_variables(store: &Store, body: &ProofBody) -> Vec<Term> {
    let below = |body| free_variables(store, body);
    let mut terms = Vec::new();
    match &body.tactic {
        Tactic::Induction { variables, body, .. } => {
            terms.extend(variables.iter().copied().chain(below(body)));
        }
        Tactic::Forms { variable, focus, cases, otherwise } => {
            terms.extend([variable].into_iter().chain(focus));
            for FormCase { form, body } in cases {
                let own = store.variables(&[*form]);
                terms.extend(below(body).into_iter().filter(|it| !own.contains(it)));
            }
            terms.extend(otherwise.as_deref().into_iter().flat_map(below));
        }
        Tactic::Conditions { cases, certificate, .. } => {
            terms.extend(cases.iter().flat_map(|case| &case.conditions).flat_map(|it| it.args));
            terms.extend(body.tactic.branches().into_iter().flat_map(below));
            terms.extend(certificate.iter().flatten().flat_map(CaseMove::terms));
        }
        tactic => terms = ProofBody::new(0..0, tactic.clone()).terms(),
    }
    store.variables(&terms)
}
