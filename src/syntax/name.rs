//! What names stand for in terms: definitions, variables, declared operators and `rec`.

use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

use super::Parser;
use super::lexer::Kind;
use super::stack::{Form, Operand, Stack};
use crate::error::{Error, Result, abridge, suggest};
use crate::term::{Flaw, Op, Sort, Term};

impl Parser<'_> {
    /// What the name at `start` stands for.
    pub(super) fn named(&mut self, stack: &mut Stack, start: usize) -> Result<Option<Operand>> {
        let name = self.name_at(start);
        let term = if stack.innermost().is_some_and(|names| names.contains(&name)) {
            self.store.make(Op::Bound, &[name])
        } else if let Some(operator) = self.store.signature.operators.get(self.store.text(name)) {
            let operator = operator.clone();
            if !operator.operands.is_empty() {
                self.expect(Kind::Open, "`(`")?;
                return self.open_list(stack, start, Form::Apply(name, operator));
            }
            self.store.make(Op::Apply(operator.result), &[name, Term::EMPTY_LIST])
        } else if stack.binds(name) {
            return Err(self.flawed(start, Flaw::Misplaced(name)));
        } else if self.is_variable(name) && !(self.in_law() && self.peek(0) == Kind::Open) {
            if self.eat(Kind::Ellipsis) {
                self.variable(start, Sort::Threads)?
            } else {
                return Ok(Some(Operand { term: None, start }));
            }
        } else {
            self.scope.terms.get(&name).copied().ok_or_else(|| self.undefined(stack, start))?
        };
        Ok(Some(Operand { term: Some(term), start }))
    }

    fn undefined(&self, stack: &Stack, at: usize) -> Error {
        let text = self.text_at(at);
        let names = self.scope.terms.keys().chain(self.variables.sorts.keys());
        let names =
            names.chain(stack.innermost().into_iter().flatten()).map(|&name| self.store.text(name));
        let operators = self.store.signature.operators.keys().map(String::as_str);
        // Text that is copied from a typeset page has letters such as `𝖲`.
        let plain: String = text.nfkc().collect();
        let help = match (&*text, self.peek(0)) {
            _ if matches!(&*plain, "S" | "D") => Some(format!("write the plain letter `{plain}`")),
            (_, Kind::Equal | Kind::Minus)
                if matches!(self.peek(1), Kind::Greater | Kind::Arrow) =>
            {
                Some("a prefix is written `a -> x`".into())
            }
            (word, _) if word.starts_with('\'') => {
                Some("leave out the quotes; some shells know only double ones".into())
            }
            ("s" | "d", _) => {
                Some(format!("case matters: did you mean `{}`?", text.to_uppercase()))
            }
            ("proj" | "π", _) => Some("a projection is `proj[n](x)`".into()),
            ("si", _) => Some("an interleaving is `si[STRATEGY](x, y)`".into()),
            (word @ ("hide" | "sd" | "nt"), _) => Some(format!("write `{word}(x)`")),
            ("choose", _) => Some("write `choose { p: x, q: y }`".into()),
            ("pglb", _) => Some("a program is `pglb { +a; ! }`".into()),
            ("encap", _) => Some("an encapsulation is `encap[f](u)`".into()),
            (word, _) if self.store.signature.services.contains_key(word) => {
                Some(format!("a service needs a focus, as in `f.{word}`"))
            }
            (word, Kind::Open) => suggest(word, operators.chain(["hide", "sd", "nt"])),
            (word, Kind::OpenSquare) => suggest(word, ["proj", "si", "encap"]),
            (word, Kind::OpenCurly) => suggest(word, ["choose", "pglb"]),
            (word, _) => suggest(word, names.chain(operators)),
        };
        let text = abridge(text);
        let help = help.unwrap_or_else(|| match self.peek(0) {
            Kind::Open => {
                "an action takes names and numbers, and then `->`; an operator is declared in a table".into()
            }
            _ => format!("define it with `let`, or write `{text} -> S` for the action"),
        });
        self.error_at(at, format!("unknown name `{text}`")).with_help(help)
    }

    /// Reads what follows `rec`: `X { ... }`, `{ ... }`, or `X E` for a defined specification.
    pub(super) fn recursion(&mut self, stack: &mut Stack, start: usize) -> Result<Option<Operand>> {
        let root = self.eat(Kind::Name).then_some(start + 1);
        if self.eat(Kind::OpenCurly) {
            let mut names = FxHashSet::default();
            for at in self.equation_names.get(&(self.at - 1)).cloned().unwrap_or_default() {
                if !names.insert(self.fresh_name(at)?) {
                    return Err(
                        self.error_at(at, format!("`{}` has two equations", self.text_at(at)))
                    );
                }
            }
            stack.enter_specification(names);
            return self.open_list(stack, start, Form::Equations(root));
        }
        let name = self.name_at(self.at);
        let found = self.scope.terms.get(&name).copied();
        let found = found.filter(|&term| self.store.op(term) == Op::Specification);
        let specification =
            found.ok_or_else(|| self.expected("`{` or the name of a specification"))?;
        self.at += 1;
        Ok(Some(Operand { term: Some(self.constant(start + 1, specification)?), start }))
    }

    pub(super) fn constant(&mut self, at: usize, specification: Term) -> Result<Term> {
        let name = self.name_at(at);
        if self.store.body(specification, name).is_none() {
            let known =
                self.store.equations(specification).iter().map(|pair| self.store.text(pair[0]));
            let text = self.store.text(name);
            let message = format!("the specification has no equation for `{text}`");
            return Err(self.error_at(at, message).with_help(suggest(text, known)));
        }
        Ok(self.store.make(Op::Rec, &[name, specification]))
    }

    pub(super) fn flawed(&self, at: usize, flaw: Flaw) -> Error {
        let (variable, fault, help) = match flaw {
            Flaw::Unguarded(x) => {
                (x, "is unguarded", "it must stand below an action; a fork is no guard")
            }
            Flaw::Misplaced(x) => (
                x,
                "stands below an operator that is not of prBTA",
                "only choices, postconditionals and forks may enclose a recursion variable",
            ),
            Flaw::Foreign(x) => {
                (x, "is not one of this specification", "a specification is closed")
            }
        };
        let message = format!("the variable `{}` {fault}", self.store.text(variable));
        self.error_at(at, message).with_help(help.to_owned())
    }
}
