//! A lemma that is typed a piece at a time: first its goal, then each step.

use rustc_hash::FxHashMap;

use super::lexer::TokenKind;
use super::script::Step;
use super::{Condition, Parser, Scope};
use crate::base::error::Result;
use crate::base::source::Source;
use crate::language::term::{Sort, Store, Term};

/// The term that a derivation starts from, and the one that it is to reach, if that is known.
pub(crate) struct Goal {
    pub name: Option<Term>,
    pub first: Term,
    pub last: Option<Term>,
    /// The stated conditions, and then the implied ones.
    pub conditions: Vec<Condition>,
    variables: FxHashMap<Term, Option<Sort>>,
}

impl Goal {
    /// Reads `NAME: forall x, y. FIRST = LAST when C`, of which only `FIRST` is needed.
    pub fn read(source: &Source, store: &mut Store, scope: &mut Scope) -> Result<Self> {
        let mut parser = Parser::new(source, 0..source.text().len(), store, scope)?;
        parser.in_lemma = true;
        let mut name = None;
        if parser.peek(1) == TokenKind::Colon {
            name = Some(parser.lemma_name()?);
            parser.at += 1;
        }
        let (law, has_last) = parser.quantified(|parser| {
            let first = parser.operand()?;
            let last = if parser.eat(TokenKind::Equal) { Some(parser.operand()?) } else { None };
            Ok((parser.law_of(first, last.unwrap_or(first))?, last.is_some()))
        })?;
        parser.expect_end()?;
        Ok(Self {
            name,
            first: law.left,
            last: Some(law.right).filter(|_| has_last),
            conditions: law.conditions,
            variables: std::mem::take(&mut parser.variables.sorts),
        })
    }

    /// Reads `= TERM by RULES`, in which the goal's variables may occur.
    pub fn step(&mut self, source: &Source, store: &mut Store, scope: &mut Scope) -> Result<Step> {
        let sort = store.sort(self.first);
        let mut parser = Parser::new(source, 0..source.text().len(), store, scope)?;
        (parser.variables.sorts, parser.in_lemma) = (self.variables.clone(), true);
        let step = parser.step(sort)?;
        parser.expect_end()?;
        self.variables = std::mem::take(&mut parser.variables.sorts);
        Ok(step)
    }
}
