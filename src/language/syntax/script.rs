//! Scripts: definitions, claims, lemmas and imports.

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::certificate::Certificate;
use super::lexer::TokenKind;
use super::parser::Variables;
use super::{Equation, Parser, Scope};
use crate::base::error::{Result, suggest};
use crate::base::source::Source;
use crate::language::term::{Op, Sort, Store, Term};

/// The longest chain of scripts that import each other.
pub(crate) const MAX_IMPORT_DEPTH: usize = 100;

/// The claims and lemmas of a script, after the lemmas of all that it imports.
#[derive(Clone, Default)]
pub(crate) struct Script {
    pub statements: Vec<Statement>,
    imported: HashMap<PathBuf, ImportState>,
}

#[derive(Clone)]
enum ImportState {
    BeingRead,
    /// The file has been read, and defines these names.
    Read(Box<Scope>),
}

#[derive(Clone)]
pub(crate) struct Statement {
    pub source: Source,
    pub span: Range<usize>,
    pub imported: bool,
    pub content: Content,
}

#[derive(Clone)]
pub(crate) enum Content {
    Check {
        law: Equation,
        equal: bool,
    },
    Lemma {
        name: Term,
        law: Equation,
        first: Term,
        steps: Vec<Step>,
        /// What follows `because`.
        certificate: Option<Certificate>,
    },
    /// `lemma NAME: LAW by CASES(...)`
    Cases {
        name: Term,
        law: Equation,
        premises: Vec<Citation>,
        certificate: Option<Certificate>,
    },
    /// `lemma NAME by RSP(...)` or `by FAIR(...)`, which stands for all that the rule concludes.
    Solution {
        name: Term,
        rule: Citation,
    },
}

impl Content {
    /// The name of a lemma.
    pub fn name(&self) -> Option<Term> {
        match *self {
            Self::Check { .. } => None,
            Self::Lemma { name, .. } | Self::Cases { name, .. } | Self::Solution { name, .. } => {
                Some(name)
            }
        }
    }

    /// The equation that is stated, if one is.
    pub fn law(&self) -> Option<&Equation> {
        match self {
            Self::Check { law, .. } | Self::Lemma { law, .. } | Self::Cases { law, .. } => {
                Some(law)
            }
            Self::Solution { .. } => None,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Step {
    pub to: Term,
    pub span: Range<usize>,
    /// Empty for `by auto`.
    pub by: Vec<Citation>,
}

/// The name of an axiom or lemma, with the arguments that RSP and FAIR take.
#[derive(Clone)]
pub(crate) struct Citation {
    pub name: Term,
    /// The statement of the lemma, if the name is that of an earlier one.
    pub lemma: Option<usize>,
    pub arguments: Option<Box<Arguments>>,
}

#[derive(Clone, Default)]
pub(crate) struct Arguments {
    pub specification: Option<Term>,
    pub premises: Vec<Premise>,
}

/// `X: lemma` for RSP, and `lemma: solution` for FAIR. The lemma may stand alone.
#[derive(Clone)]
pub(crate) struct Premise {
    pub lemma: Citation,
    /// The variable's name, or the solution.
    pub role: Option<Term>,
}

impl Script {
    /// Reads a script, adding its statements to these and its names to `scope`.
    pub fn read(&mut self, source: &Source, store: &mut Store, scope: &mut Scope) -> Result<()> {
        let own = source.path().and_then(|path| path.canonicalize().ok());
        let before =
            own.clone().and_then(|path| self.imported.insert(path, ImportState::BeingRead));
        let outcome = self.read_at_depth(source, store, scope, 0);
        if let Some(path) = own {
            self.imported.remove(&path);
            if let Some(state) = before {
                self.imported.insert(path, state);
            }
        }
        outcome
    }

    /// The files that were imported, directly or not, in the order of their paths.
    pub fn imported_files(&self) -> Vec<PathBuf> {
        let mut files: Vec<_> = self.imported.keys().cloned().collect();
        files.sort();
        files
    }

    fn read_at_depth(
        &mut self,
        source: &Source,
        store: &mut Store,
        scope: &mut Scope,
        depth: usize,
    ) -> Result<()> {
        let mut parser = Parser::new(source, 0..source.text().len(), store, scope)?;
        let (mut defined, mut proved) = (FxHashSet::default(), FxHashSet::default());
        while parser.peek(0) != TokenKind::End {
            let start = parser.at;
            let (content, span) = match parser.word() {
                "check" => parser.check()?,
                "lemma" => parser.lemma(&mut proved)?,
                word => {
                    match word {
                        "let" => parser.definition(&mut defined)?,
                        "service" => parser.service_definition()?,
                        "strategy" => parser.strategy_definition()?,
                        "import" => self.import(&mut parser, depth)?,
                        _ => return Err(parser.not_a_statement(start)),
                    }
                    continue;
                }
            };
            match content.name() {
                Some(name) => parser.scope.lemmas.insert(name, self.statements.len()),
                None if depth > 0 => continue,
                None => {}
            }
            self.statements.push(Statement {
                source: source.clone(),
                span,
                imported: depth > 0,
                content,
            });
        }
        Ok(())
    }

    fn import(&mut self, parser: &mut Parser<'_>, depth: usize) -> Result<()> {
        parser.at += 1;
        let at = parser.at;
        parser.expect(TokenKind::Quoted, "a path in double quotes")?;
        let folder = parser.source.path().and_then(Path::parent).unwrap_or(Path::new(""));
        let path =
            folder.join(parser.spelling(at).trim_matches(['"', '“', '”']).replace('\\', "/"));
        let here = parser.source.place(parser.span(at));
        let unreadable =
            |cause| crate::base::source::unreadable(&path.display().to_string(), cause);
        let key = path.canonicalize().map_err(|cause| unreadable(cause).at(here.clone()))?;
        let scope = match self.imported.get(&key) {
            Some(ImportState::Read(scope)) => Scope::clone(scope),
            Some(ImportState::BeingRead) => {
                let message = format!("import cycle: {} is already being read", path.display());
                return Err(parser.error_at(at, message));
            }
            None if depth == MAX_IMPORT_DEPTH => {
                let message = format!("imports nest deeper than the limit of {MAX_IMPORT_DEPTH}");
                return Err(parser.error_at(at, message));
            }
            None => {
                let source = Source::from_file(&path).map_err(|error| error.at(here))?;
                let mut scope = Scope::default();
                self.imported.insert(key.clone(), ImportState::BeingRead);
                let outcome = self.read_at_depth(&source, parser.store, &mut scope, depth + 1);
                self.imported.remove(&key);
                outcome?;
                self.imported.insert(key, ImportState::Read(Box::new(scope.clone())));
                scope
            }
        };
        let Scope { terms, lemmas } = &mut *parser.scope;
        if let Some(name) =
            terms.contradicted_by(&scope.terms).or_else(|| lemmas.contradicted_by(&scope.lemmas))
        {
            let message =
                format!("this import gives `{}` a second meaning", parser.store.text(name));
            let help = "rename your own, or put the import before it".to_owned();
            return Err(parser.error_at(at, message).with_help(help));
        }
        terms.import(&scope.terms);
        lemmas.import(&scope.lemmas);
        if parser.eat_word("as") {
            parser.qualify(&scope)?;
        }
        Ok(())
    }
}

impl Parser<'_> {
    /// Reads the name after `as`, and lets each imported lemma be cited as `NAME.LEMMA` too.
    fn qualify(&mut self, imported: &Scope) -> Result<()> {
        self.expect(TokenKind::Name, "a name for the import")?;
        let prefix = self.text_at(self.at - 1);
        for (&name, &index) in imported.lemmas.iter() {
            let qualified = format!("{prefix}.{}", self.store.text(name));
            self.scope.lemmas.import_one(self.store.name(&qualified), index);
        }
        Ok(())
    }

    fn not_a_statement(&self, start: usize) -> crate::Error {
        let error = self.expected("`let`, `check`, `lemma`, `import`, `service` or `strategy`");
        let words = ["let", "check", "lemma", "import", "service", "strategy"];
        let help = suggest(self.spelling(start), words).or(error.help().map(String::from));
        error.with_help(help)
    }

    fn check(&mut self) -> Result<(Content, Range<usize>)> {
        let start = self.at;
        self.at += 1;
        let (left, equal, right) = self.sides(|parser| {
            let equal = parser.eat(TokenKind::Equal);
            if equal || parser.eat(TokenKind::NotEqual) {
                Ok(equal)
            } else {
                Err(parser.expected("`=` or `!=`"))
            }
        })?;
        Ok((
            Content::Check { law: Equation::unconditional([left, right]), equal },
            self.span_from(start),
        ))
    }

    fn lemma(&mut self, proved: &mut FxHashSet<Term>) -> Result<(Content, Range<usize>)> {
        let start = self.at;
        self.at += 1;
        let name = self.lemma_name()?;
        if !proved.insert(name) {
            return Err(self.error_at(start + 1, "there is already a lemma of this name"));
        } else if self.eat_word("by") {
            let span = self.span_from(start);
            return Ok((Content::Solution { name, rule: self.citation()? }, span));
        }
        self.expect(TokenKind::Colon, "`:`")?;
        self.forall()?;
        let (left, (), right) = self.sides(|parser| parser.expect(TokenKind::Equal, "`=`"))?;
        let span = self.span_from(start);
        let sort = self.store.sort(left);
        self.expect_word("proof")?;
        let first = self.operand().and_then(|operand| self.coerce(operand, sort))?;
        let mut steps = Vec::new();
        while !self.eat_word("qed") {
            steps.push(self.step(sort)?);
        }
        self.variables = Variables::default();
        let law = Equation::unconditional([left, right]);
        Ok((Content::Lemma { name, law, first, steps, certificate: None }, span))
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
        let to = self.operand().and_then(|operand| self.coerce(operand, sort))?;
        self.expect_word("by")?;
        let by = if self.eat_word("auto") { Vec::new() } else { self.citations()? };
        Ok(Step { to, span: self.span_from(start), by })
    }

    /// Reads `forall x, y: thread, u: family.`, if it is there. The sorts are optional.
    pub(super) fn forall(&mut self) -> Result<()> {
        let quantified = self.word() == "forall" && self.peek(1) == TokenKind::Name;
        if !(self.eat(TokenKind::Forall) || quantified && self.eat_word("forall")) {
            return Ok(());
        }
        let mut unsorted = Vec::new();
        loop {
            self.expect(TokenKind::Name, "the name of a variable")?;
            let name = self.variable_name(self.at - 1)?;
            if self.variables.sorts.insert(name, None).is_some() {
                return Err(self.error_at(self.at - 1, "this variable is listed twice"));
            }
            unsorted.push(name);
            if self.eat(TokenKind::Colon) {
                let sort = match self.word() {
                    "thread" => Sort::Thread,
                    "family" => Sort::Family,
                    "number" => Sort::Number,
                    _ => return Err(self.expected("`thread`, `family` or `number`")),
                };
                self.at += 1;
                self.variables.sorts.extend(unsorted.drain(..).map(|name| (name, Some(sort))));
            }
            if !self.eat(TokenKind::Comma) {
                return self.expect(TokenKind::Dot, "`,` or `.`");
            }
        }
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
        if !self.scope.lemmas.rivals(name).is_empty() {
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
