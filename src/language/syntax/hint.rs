//! Guesses at what was meant, where the input cannot be read.

use super::Parser;
use super::lexer::TokenKind;
use crate::base::error::abridge;

impl Parser<'_> {
    /// What a mistake at the next token usually means.
    pub(super) fn likely_fix(&self) -> Option<String> {
        let previous = self.at.checked_sub(1).map(|before| self.token(before).kind);
        match (previous, self.peek(0), self.peek(1)) {
            (None, TokenKind::Plus, TokenKind::OpenSquare) => {}
            (None, TokenKind::Plus | TokenKind::Percent | TokenKind::Bang, _)
            | (None, TokenKind::Hash, TokenKind::Number) => {
                return Some("a program stands in `pglb { ... }`, or in a .pglb file".into());
            }
            (_, TokenKind::Hash, TokenKind::Number) => {}
            (_, TokenKind::Hash, _)
            | (_, TokenKind::Slash, TokenKind::Star)
            | (Some(TokenKind::Slash), TokenKind::Star, _)
            | (_, TokenKind::Minus, TokenKind::Minus) => {
                return Some("a comment starts with `//`".into());
            }
            (Some(TokenKind::OpenSquare), TokenKind::Plus, _) => {
                return Some("leave out the `+`".into());
            }
            _ => {}
        }
        let before = self.at.checked_sub(1)?;
        let (last, next) = (self.spelling(before), self.spelling(self.at + 1));
        let after_number = previous == Some(TokenKind::Number);
        Some(match self.peek(0) {
            TokenKind::Comma if after_number && self.peek(1) == TokenKind::Number => {
                format!("a decimal has a point: write `{}.{}`", abridge(last), abridge(next))
            }
            TokenKind::Percent if after_number => {
                format!("write a percentage as `{}/100`", abridge(last))
            }
            TokenKind::Dot if after_number => "a decimal point needs a digit after it".into(),
            TokenKind::Colon if self.peek(1) == TokenKind::Equal => {
                "a definition is `let A = x`".into()
            }
            TokenKind::Semicolon => "`;` only separates the instructions of `pglb { ... }`".into(),
            TokenKind::Equal if previous == Some(TokenKind::NotEqual) => {
                "inequality is written `!=`".into()
            }
            TokenKind::Slash
                if previous == Some(TokenKind::Equal) && self.peek(1) == TokenKind::Equal =>
            {
                "inequality is written `!=`".into()
            }
            TokenKind::DoubleEqual => "equality is written `=`".into(),
            TokenKind::Less if self.peek(1) == TokenKind::Greater => {
                "inequality is written `!=`".into()
            }
            TokenKind::Plus | TokenKind::OpenSquare => "a choice has a weight: `x +[1/2] y`".into(),
            TokenKind::Less | TokenKind::Greater => {
                "postconditional composition is `x <| a |> y`".into()
            }
            TokenKind::Dot | TokenKind::Minus => "a prefix is written `a -> x`".into(),
            TokenKind::Arrow => "only an action or `nt(x)` can stand before `->`".into(),
            _ => return None,
        })
    }
}
