//! Guesses at what was meant, where the input cannot be read.

use super::Parser;
use super::lexer::Kind;
use crate::base::error::abridge;

impl Parser<'_> {
    /// What a slip at the next token usually means.
    pub(super) fn likely_mend(&self) -> Option<String> {
        let previous = self.at.checked_sub(1).map(|before| self.token(before).kind);
        match (previous, self.peek(0), self.peek(1)) {
            (None, Kind::Plus, Kind::OpenSquare) => {}
            (None, Kind::Plus | Kind::Percent | Kind::Bang, _)
            | (None, Kind::Hash, Kind::Number) => {
                return Some("a program stands in `pglb { ... }`, or in a .pglb file".into());
            }
            (_, Kind::Hash, Kind::Number) => {}
            (_, Kind::Hash, _)
            | (_, Kind::Slash, Kind::Star)
            | (Some(Kind::Slash), Kind::Star, _)
            | (_, Kind::Minus, Kind::Minus) => return Some("a comment starts with `//`".into()),
            (Some(Kind::OpenSquare), Kind::Plus, _) => return Some("leave out the `+`".into()),
            _ => {}
        }
        let before = self.at.checked_sub(1)?;
        let (last, next) = (self.spelling(before), self.spelling(self.at + 1));
        let after_number = previous == Some(Kind::Number);
        Some(match self.peek(0) {
            Kind::Comma if after_number && self.peek(1) == Kind::Number => {
                format!("a decimal has a point: write `{}.{}`", abridge(last), abridge(next))
            }
            Kind::Percent if after_number => {
                format!("write a percentage as `{}/100`", abridge(last))
            }
            Kind::Dot if after_number => "a decimal point needs a digit after it".into(),
            Kind::Colon if self.peek(1) == Kind::Equal => "a definition is `let A = x`".into(),
            Kind::Semicolon => "`;` only separates the instructions of `pglb { ... }`".into(),
            Kind::Equal if previous == Some(Kind::NotEqual) => "inequality is written `!=`".into(),
            Kind::Slash if previous == Some(Kind::Equal) && self.peek(1) == Kind::Equal => {
                "inequality is written `!=`".into()
            }
            Kind::DoubleEqual => "equality is written `=`".into(),
            Kind::Less if self.peek(1) == Kind::Greater => "inequality is written `!=`".into(),
            Kind::Plus | Kind::OpenSquare => "a choice has a weight: `x +[1/2] y`".into(),
            Kind::Less | Kind::Greater => "postconditional composition is `x <| a |> y`".into(),
            Kind::Dot | Kind::Minus => "a prefix is written `a -> x`".into(),
            Kind::Arrow => "only an action or `nt(x)` can stand before `->`".into(),
            _ => return None,
        })
    }
}
