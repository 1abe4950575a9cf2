//! Terms in the paper's notation, as LaTeX math that needs only `amsmath` and `amssymb`.

mod page;
mod text;

pub(crate) use page::{breakable, document, fragment, page_parts};
pub(crate) use text::escape;

use super::lexer::{Kind, canonical, tokenize};
use super::notation::{Binding, Notation, Piece, Plain, put, separated, shown_turns};
use crate::base::limits::{Budget, Limits};
use crate::base::number::Number;
use crate::base::source::Source;
use crate::language::term::{Op, Sort, Store, Term};

/// The paper's notation. Where that is the language's own, it is left to [`Plain`].
pub(crate) struct Latex;

impl Notation for Latex {
    fn layout(&self, store: &Store, term: Term, out: &mut Vec<Piece>) {
        use Binding::*;
        let [a, b, c, d] = store.parts(term);
        let (left, right) = (r" \trianglelefteq ", r" \trianglerighteq ");
        match store.op(term) {
            Op::Stop => put!(out, r"\mathsf{S}"),
            Op::Dead => put!(out, r"\mathsf{D}"),
            Op::Tau => put!(out, r"\mathsf{tau}"),
            Op::Forking => put!(out, r"\mathsf{nt}"),
            Op::Post if a == c => put!(out, b, r" \circ ", (a, Prefix)),
            Op::Post => put!(out, (a, Prefix), left, b, right, (c, Prefix)),
            Op::Fork if a == c => put!(out, r"\mathsf{nt}(", b, r") \circ ", (a, Prefix)),
            Op::Fork => put!(out, (a, Prefix), left, r"\mathsf{nt}(", b, ")", right, (c, Prefix)),
            Op::Choice => put!(out, (a, Prefix), " +_{", b, "} ", (c, Prefix)),
            Op::Use => put!(out, (a, Atom), r" \mathbin{/} ", (b, Atom)),
            Op::Hide => put!(out, r"\tau_{\mathsf{tau}}(", a, ")"),
            Op::Sd => put!(out, r"\mathsf{S_D}(", a, ")"),
            Op::Proj => put!(out, r"\pi_{", a, "}(", b, ")"),
            Op::Si => {
                put!(out, r"{\parallel}_{");
                history(store, b, c, out);
                put!(out, ", ", a, "}(", c, ")");
            }
            Op::Turn => {
                put!(out, r"{\rfloor\!\rfloor}^{", c, "}_{");
                history(store, b, d, out);
                put!(out, ", ", a, "}(", d, ")");
            }
            Op::Rec => put!(out, r"\langle ", a, r" \mid ", b, r" \rangle"),
            Op::Specification => {
                for (index, &[name, body]) in store.equations(term).iter().enumerate() {
                    put!(out, if index == 0 { r"\{" } else { r",\; " }, name, " = ", body);
                }
                put!(out, r"\}");
            }
            Op::Choose => {
                for (index, &[weight, x]) in store.args(term).as_chunks().0.iter().enumerate() {
                    put!(out, if index == 0 { "([" } else { " + [" }, weight, r"]\, ", (x, Use));
                }
                put!(out, ")");
            }
            Op::Each => put!(out, r"\sum_{", a, "} [", b, r"]\, ", (c, Use)),
            Op::Var(Sort::Threads) => put!(out, r"\overline{", a, "}"),
            Op::Call if b == Term::EMPTY_LIST && store.text(a) == "Empty" => put!(out, r"\delta"),
            Op::NoServices => put!(out, r"\emptyset"),
            Op::Compose => put!(out, (a, Atom), r" \oplus ", (b, Atom)),
            Op::Encap => put!(out, r"\partial_{", a, "}(", b, ")"),
            Op::Foci => {
                put!(out, r"\{");
                out.extend(separated(store.args(term)));
                put!(out, r"\}");
            }
            Op::Name => put!(out, name(store.text(term))),
            Op::Number => out.extend(store.value(term).map(|value| fraction(value).into())),
            Op::Mul if store.op(b) == Op::Inverse => {
                put!(out, r"\frac{", a, "}{", store.args(b)[0], "}");
            }
            Op::Mul => put!(out, (a, Prefix), r" \cdot ", (b, Atom)),
            Op::Inverse if store.op(a) == Op::Inverse => put!(out, "(", a, ")^{-1}"),
            Op::Inverse => put!(out, (a, Atom), "^{-1}"),
            Op::Sign => put!(out, r"\mathsf{s}(", a, ")"),
            Op::Reply => put!(out, r"\varrho_{", a, "}(", b, ")"),
            Op::Derive => put!(out, r"\tfrac{\partial}{\partial ", a, "}(", b, ")"),
            Op::Sched => put!(out, r"\sigma_{", a, "}(", b, ", ", c, ")(", d, ")"),
            Op::Update => {
                put!(out, r"\vartheta_{", store.args(term)[0], "}(");
                out.extend(separated(&store.args(term)[1..]));
                put!(out, ")");
            }
            Op::Extend => put!(out, b, r" \frown (", c, ", ", d, ")"),
            _ => Plain.layout(store, term, out),
        }
    }

    fn reference(&self, prefix: &str, number: usize) -> String {
        format!("{}_{{{number}}}", name(prefix))
    }
}

fn history(store: &Store, history: Term, threads: Term, out: &mut Vec<Piece>) {
    if store.op(history) != Op::List {
        return put!(out, history);
    }
    let turns = shown_turns(store, history, threads);
    let pairs: Vec<_> = turns.iter().map(|(turn, count)| format!("({turn}, {count})")).collect();
    put!(out, r"\langle ", pairs.join(r"\,"), r"\rangle");
}

fn fraction(value: &Number) -> String {
    /// A line cannot break inside `\frac`, so a fraction with more digits is written with a slash.
    const MOST_DIGITS: usize = 24;
    let text = value.to_string();
    let (sign, size) = text.split_at(usize::from(text.starts_with('-')));
    match size.split_once('/') {
        Some((above, below)) if above.len().max(below.len()) <= MOST_DIGITS => {
            format!(r"{sign}\frac{{{above}}}{{{below}}}")
        }
        _ => text,
    }
}

/// A law of numbers that has been read before, token by token. Its terms would not do, since in
/// them `sign(-1)` is already `-1`.
pub(crate) fn meadow_law(law: &str) -> String {
    let source = Source::from(law);
    let tokens = tokenize(&source, 0..source.text().len(), &mut Budget::start(&Limits::default()));
    let tokens = tokens.unwrap_or_default();
    // The kind of token that ends the exponent being written.
    let (mut out, mut exponent_end) = (String::new(), None);
    for [token, next] in tokens.windows(2).map(|pair| [pair[0], pair[1]]) {
        let text = &source.text()[token.span()];
        out += &match token.kind {
            Kind::Name if text == "sign" && next.kind == Kind::Open => r"\mathsf{s}".into(),
            Kind::Name => name(&canonical(text)),
            Kind::Star => r" \cdot ".into(),
            Kind::Slash => "/".into(),
            Kind::Minus => "-".into(),
            Kind::Plus | Kind::Equal => format!(" {text} "),
            Kind::Inverse => "{}^{-1}".into(),
            Kind::Caret => {
                exponent_end =
                    Some(if next.kind == Kind::Open { Kind::Close } else { Kind::Number });
                "{}^{".into()
            }
            _ => text.to_owned(),
        };
        out.extend(exponent_end.take_if(|end| *end == token.kind).map(|_| '}'));
    }
    out
}

/// A name, for math mode. One letter, with or without primes, is a math symbol, and others are text.
pub(crate) fn name(text: &str) -> String {
    match text.trim_end_matches('\'').as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => text.into(),
        _ if looks_shared(text) => format!(r"\textit{{\underline{{{}}}}}", escape(text)),
        _ => format!(r"\textit{{{}}}", escape(text)),
    }
}

/// Whether a name such as `t₁` would look like that of a shared term.
fn looks_shared(text: &str) -> bool {
    let stem = text.trim_end_matches(|c| matches!(c, '₀'..='₉'));
    stem != text && !stem.is_empty() && stem.chars().all(|c| c == 't')
}
