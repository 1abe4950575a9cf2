//! Lemmas: their statements, steps, citations and certificates.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Parser;
use super::certificate::{CaseMove, Certificate};
use super::lexer::TokenKind;
use super::script::{Arguments, Citation, Content, Premise, ProofBody, Step, Tactic};
use crate::base::error::{Result, suggest};
use crate::language::term::{Op, Sort, Term, Terms};

impl Parser<'_> {
    pub(super) fn lemma(
        &mut self,
        proved: &mut FxHashSet<Term>,
        depth: usize,
    ) -> Result<(Content, Range<usize>)> {
        let start = self.at;
        self.in_lemma = true;
        self.at += 1;
        let name = self.lemma_name()?;
        if !proved.insert(name) {
            return Err(self.error_at(start + 1, "there is already a lemma of this name"));
        } else if matches!(self.word(), "by" | "forall") || self.peek(0) == TokenKind::Forall {
            let (span, rule) = self.quantified(|parser| {
                parser.expect_word("by")?;
                Ok((parser.span_from(start), parser.citation()?))
            })?;
            return Ok((Content::Solution { name, rule }, span));
        }
        self.expect(TokenKind::Colon, "`:`")?;
        let law = self.quantified(|parser| {
            let left = parser.operand()?;
            parser.expect(TokenKind::Equal, "`=`")?;
            let right = parser.operand()?;
            parser.law_of(left, right)
        })?;
        let span = self.span_from(start);
        let sort = self.store.sort(law.left);
        let proof = if self.word() == "by" {
            ProofBody::new(span.clone(), self.by_rules()?)
        } else {
            self.expect_word("proof")?;
            let mut proof = self.body(span.clone(), sort, None, depth)?;
            if !self.eat_word("qed") {
                let is_chain = matches!(proof.tactic, Tactic::Chain { .. });
                return Err(self.expected(if is_chain { "`=` or `qed`" } else { "`qed`" }));
            } else if let Tactic::Chain { certificate: certificate @ None, .. } = &mut proof.tactic
            {
                *certificate = self.because()?;
            }
            proof
        };
        Ok((Content::Lemma { name, law, proof }, span))
    }

    /// Reads `by auto`, `by RULES`, `by TURNS(...)` or `by CASES(...)`, as the whole proof of a goal.
    pub(super) fn by_rules(&mut self) -> Result<Tactic> {
        self.expect_word("by")?;
        if self.eat_word("auto") {
            return Ok(Tactic::Rules(Vec::new()));
        } else if self.peek(1) == TokenKind::Open && self.eat_word("TURNS") {
            self.at += 1;
            return self.items(TokenKind::Close, Self::cited).map(Tactic::Turns);
        } else if self.word() != "CASES" || self.peek(1) != TokenKind::Open {
            return self.citations().map(Tactic::Rules);
        }
        self.at += 2;
        let premises = self.items(TokenKind::Close, Self::cited)?;
        Ok(Tactic::Premises { premises, certificate: self.because()? })
    }

    pub(super) fn chain(&mut self, sort: Sort) -> Result<Tactic> {
        let first = self.term_of(sort)?;
        let mut steps = Vec::new();
        while self.peek(0) == TokenKind::Equal {
            steps.push(self.step(sort)?);
        }
        Ok(Tactic::Chain { first, steps, certificate: self.because()? })
    }

    /// Reads a term of a proof. It implies no conditions.
    fn term_of(&mut self, sort: Sort) -> Result<Term> {
        self.variables.prefers_numbers = sort == Sort::Number;
        let operand = self.operand()?;
        self.variables.implied.clear();
        self.coerce(operand, sort)
    }

    /// Reads `because MOVE, MOVE, ...`, if it is there.
    pub(super) fn because(&mut self) -> Result<Option<Certificate>> {
        if !self.eat_word("because") {
            return Ok(None);
        }
        let mut certificate = vec![self.certificate_move()?];
        while self.eat(TokenKind::Comma) {
            certificate.push(self.certificate_move()?);
        }
        Ok(Some(certificate))
    }

    fn certificate_move(&mut self) -> Result<CaseMove> {
        self.tick()?;
        let start = self.at;
        if self.eat_word("done") {
            Ok(CaseMove::Done)
        } else if self.eat_word("note") {
            Ok(CaseMove::Note(self.number(Sort::Number)?))
        } else if self.eat_word("split") {
            match self.condition_chain()?[..] {
                [condition] => Ok(CaseMove::Split(condition)),
                _ => Err(self.error(start, "`split` takes one condition, and this is a chain")),
            }
        } else if self.eat_word("put") {
            let (variable, sort) = self.sorted_variable()?;
            self.expect(TokenKind::Equal, "`=`")?;
            let value = self.parameter(if sort.is_numeric() { Sort::Number } else { sort })?;
            Ok(CaseMove::Put { variable, value })
        } else if self.eat_word("shape") {
            self.shape()
        } else {
            Err(self.expected("`split`, `shape`, `note`, `put` or `done`"))
        }
    }

    /// Reads `a as f, m` or `n as k`. The parts need not be listed after `forall`.
    fn shape(&mut self) -> Result<CaseMove> {
        let (variable, sort) = self.sorted_variable()?;
        let sorts: &[_] = match sort {
            Sort::Action => &[Sort::Focus, Sort::Method],
            Sort::Natural => &[Sort::Natural],
            _ => return Err(self.error_at(self.at - 1, "only actions and naturals have shapes")),
        };
        self.expect_word("as")?;
        let mut parts = Terms::new();
        for &sort in sorts {
            if !parts.is_empty() {
                self.expect(TokenKind::Comma, "`,` and a name for the method")?;
            }
            self.expect(TokenKind::Name, "the name of a new variable")?;
            self.variable_name(self.at - 1)?;
            parts.push(self.variable(self.at - 1, sort)?);
        }
        Ok(CaseMove::Shape { variable, parts })
    }

    /// Reads a variable that stands for neither threads nor families, and has a sort by now.
    fn sorted_variable(&mut self) -> Result<(Term, Sort)> {
        let sort = self.known_sort(self.at).filter(|&it| !it.is_thread() && it != Sort::Family);
        let what = "a variable for a number, an action, a focus, a method or a service";
        let sort = sort.ok_or_else(|| self.expected(what))?;
        self.at += 1;
        Ok((self.variable(self.at - 1, sort)?, sort))
    }

    pub(super) fn lemma_name(&mut self) -> Result<Term> {
        if self.word() == "auto" {
            return Err(self.error_at(self.at, "`auto` cannot be the name of a lemma"));
        }
        self.name("the lemma's name")
    }

    /// Reads `= TERM by RULES`.
    pub(super) fn step(&mut self, sort: Sort) -> Result<Step> {
        let start = self.at;
        self.expect(TokenKind::Equal, "`=` or `qed`")?;
        let to = self.term_of(sort)?;
        self.expect_word("by")?;
        let by = if self.eat_word("auto") { Vec::new() } else { self.citations()? };
        Ok(Step { to, span: self.span_from(start), by })
    }

    fn citations(&mut self) -> Result<Vec<Citation>> {
        let mut by = vec![self.citation()?];
        while self.eat(TokenKind::Comma) {
            by.push(self.citation()?);
        }
        Ok(by)
    }

    fn cited(&mut self) -> Result<Citation> {
        let start = self.at;
        let mut name = self.name("the name of an axiom or lemma")?;
        let is_qualified = self.peek(0) == TokenKind::Dot;
        if is_qualified {
            let mut qualified = self.store.text(name).to_owned();
            while self.eat(TokenKind::Dot) {
                let part = self.name("the name of a lemma")?;
                qualified.extend([".", self.store.text(part)]);
            }
            name = self.store.name(&qualified);
        }
        if self.locals.contains(&name) {
            return Ok(Citation { name, lemma: None, arguments: None });
        } else if !self.scope.lemmas.rivals(name).is_empty() {
            let name = self.store.text(name);
            let message = format!("several imports have a lemma named `{name}`");
            let help = format!("name one with `import \"PATH\" as NAME`, and cite `NAME.{name}`");
            return Err(self.error(start, message).with_help(help));
        }
        let lemma = self.scope.lemmas.get(&name).copied();
        if is_qualified && lemma.is_none() {
            let name = self.store.text(name);
            let known = self.scope.lemmas.keys().map(|&known| self.store.text(known));
            let message = format!("no import has a lemma named `{name}`");
            return Err(self.error(start, message).with_help(suggest(name, known)));
        }
        Ok(Citation { name, lemma, arguments: None })
    }

    fn citation(&mut self) -> Result<Citation> {
        let (start, mut citation) = (self.at, self.cited()?);
        if !self.eat(TokenKind::Open) {
            return Ok(citation);
        }
        let mut arguments = Arguments::default();
        let premise = match self.spelling(start) {
            "FAIR" => Self::solved_premise,
            "RSP" => Self::labelled_premise,
            _ => return Err(self.error_at(start, "only RSP and FAIR take arguments")),
        };
        if self.word() == "rec" || self.peek(1) == TokenKind::Semicolon {
            let (at, term) = (self.at, self.term()?);
            if self.store.op(term) != Op::Specification {
                return Err(self.error(at, "expected a specification, as in `rec { X = a -> X }`"));
            }
            arguments.specification = Some(term);
            self.expect(TokenKind::Semicolon, "`;`")?;
        }
        arguments.premises = self.items(TokenKind::Close, premise)?;
        citation.arguments = Some(Box::new(arguments));
        Ok(citation)
    }

    fn labelled_premise(&mut self) -> Result<Premise> {
        let role =
            if self.peek(1) == TokenKind::Colon { Some(self.name("a variable")?) } else { None };
        self.eat(TokenKind::Colon);
        Ok(Premise { role, lemma: self.cited()? })
    }

    fn solved_premise(&mut self) -> Result<Premise> {
        let lemma = self.cited()?;
        if !self.eat(TokenKind::Colon) {
            return Ok(Premise { lemma, role: None });
        }
        let solution = self.operand()?;
        Ok(Premise { lemma, role: Some(self.coerce(solution, Sort::Thread)?) })
    }
}
