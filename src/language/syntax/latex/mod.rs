//! Terms in the paper's notation, as LaTeX math that needs only `amsmath` and `amssymb`.

mod page;
mod text;

pub(crate) use page::{breakable, document, fragment, page_parts};
pub(crate) use text::escape;

use super::lexer::{TokenKind, canonical, tokenize};
use super::notation::{Binding, Notation, Piece, Plain, put, raised, separated, shown_turns};
use crate::base::limits::{Budget, Limits};
use crate::base::number::Number;
use crate::base::source::Source;
use crate::language::term::{Op, Sort, Store, Term, TermView};

/// The paper's notation. Where that is the language's own, it is left to [`Plain`].
#[derive(Clone, Copy)]
pub(crate) struct Latex;

impl Notation for Latex {
    fn layout(&self, store: &Store, term: Term, out: &mut Vec<Piece>) {
        use Binding::*;
        let (open, close) = (r" \trianglelefteq ", r" \trianglerighteq ");
        match store.view(term) {
            TermView::Stop => put!(out, r"\mathsf{S}"),
            TermView::Dead => put!(out, r"\mathsf{D}"),
            TermView::Tau => put!(out, r"\mathsf{tau}"),
            TermView::Forking => put!(out, r"\mathsf{nt}"),
            TermView::Post { on_true, action, on_false } if on_true == on_false => {
                put!(out, action, r" \circ ", (on_true, Prefix))
            }
            TermView::Post { on_true, action, on_false } => {
                put!(out, (on_true, Prefix), open, action, close, (on_false, Prefix))
            }
            TermView::Fork { on_true, forked, on_false } if on_true == on_false => {
                put!(out, r"\mathsf{nt}(", forked, r") \circ ", (on_true, Prefix))
            }
            TermView::Fork { on_true, forked, on_false } => put!(
                out,
                (on_true, Prefix),
                open,
                r"\mathsf{nt}(",
                forked,
                ")",
                close,
                (on_false, Prefix)
            ),
            TermView::Choice { left, weight, right } => {
                put!(out, (left, Prefix), " +_{", weight, "} ", (right, Prefix))
            }
            TermView::Use { thread, family } => {
                put!(out, (thread, Atom), r" \mathbin{/} ", (family, Atom))
            }
            TermView::Hide { thread } => put!(out, r"\tau_{\mathsf{tau}}(", thread, ")"),
            TermView::Sd { thread } => put!(out, r"\mathsf{S_D}(", thread, ")"),
            TermView::Proj { depth, thread } => put!(out, r"\pi_{", depth, "}(", thread, ")"),
            TermView::Si { strategy, history, threads } => {
                put!(out, r"{\parallel}_{");
                subscript(store, history, threads, out);
                put!(out, ", ", strategy, "}(", threads, ")");
            }
            TermView::Turn { strategy, history, position, threads } => {
                put!(out, r"{\rfloor\!\rfloor}^{", position, "}_{");
                subscript(store, history, threads, out);
                put!(out, ", ", strategy, "}(", threads, ")");
            }
            TermView::Rec { name, specification } => {
                put!(out, r"\langle ", name, r" \mid ", specification, r" \rangle")
            }
            TermView::Specification => {
                for (index, &[name, body]) in store.equations(term).iter().enumerate() {
                    put!(out, if index == 0 { r"\{" } else { r",\; " }, name, " = ", body);
                }
                put!(out, r"\}");
            }
            TermView::Choose => {
                for (index, &[weight, x]) in store.args(term).as_chunks().0.iter().enumerate() {
                    put!(out, if index == 0 { "([" } else { " + [" }, weight, r"]\, ", (x, Use));
                }
                put!(out, ")");
            }
            TermView::Each { index, weight, thread } => {
                put!(out, r"\sum_{", index, "} [", weight, r"]\, ", (thread, Use))
            }
            TermView::Var { sort: Sort::Threads, name } => put!(out, r"\overline{", name, "}"),
            TermView::Call { name, values }
                if values == Term::EMPTY_LIST && store.text(name) == "Empty" =>
            {
                put!(out, r"\delta")
            }
            TermView::NoServices => put!(out, r"\emptyset"),
            TermView::Compose { left, right } => {
                put!(out, (left, Atom), r" \oplus ", (right, Atom))
            }
            TermView::Encap { foci, family } => put!(out, r"\partial_{", foci, "}(", family, ")"),
            TermView::Foci => {
                put!(out, r"\{");
                out.extend(separated(store.args(term)));
                put!(out, r"\}");
            }
            TermView::Name => put!(out, name(store.text(term))),
            TermView::Number => out.extend(store.value(term).map(|value| fraction(value).into())),
            TermView::Mul { left, right } => match store.view(right) {
                TermView::Inverse { operand } => put!(out, r"\frac{", left, "}{", operand, "}"),
                _ => put!(out, (left, Use), r" \cdot ", (right, Atom)),
            },
            TermView::Inverse { operand } => {
                raised(store, operand, out);
                put!(out, "^{-1}");
            }
            TermView::Power { base, exponent } => {
                raised(store, base, out);
                put!(out, "^{", exponent, "}");
            }
            TermView::Sign { operand } => put!(out, r"\mathsf{s}(", operand, ")"),
            TermView::Length { run } => put!(out, r"\mathsf{length}(", run, ")"),
            TermView::Size { operand } => put!(out, r"\mathsf{size}(", operand, ")"),
            TermView::Domain { family } => put!(out, r"\mathsf{foci}(", family, ")"),
            TermView::Reply { method, service } => {
                put!(out, r"\varrho_{", method, "}(", service, ")")
            }
            TermView::Derive { method, service } => {
                put!(out, r"\tfrac{\partial}{\partial ", method, "}(", service, ")")
            }
            TermView::Sched { count, history, strategy, position } => {
                put!(out, r"\sigma_{", count, "}(", history, ", ", strategy, ")(", position, ")")
            }
            TermView::Update { count, history, strategy, position, event } => {
                put!(out, r"\vartheta_{", count, "}(");
                out.extend(separated(&[history, strategy, position, event]));
                put!(out, ")");
            }
            TermView::Extend { history, position, count, .. } => {
                put!(out, history, r" \frown (", position, ", ", count, ")")
            }
            _ => Plain.layout(store, term, out),
        }
    }

    fn name(&self, text: &str) -> String {
        name(text)
    }

    fn symbol(&self, plain: &'static str) -> &'static str {
        match plain {
            " != " => r" \neq ",
            " <= " => r" \leq ",
            " >= " => r" \geq ",
            " in " => r" \in ",
            " not in " => r" \notin ",
            " and " => r" \text{ and } ",
            "refuses(" => r"\mathrm{refuses}(",
            "not refuses(" => r"\neg\,\mathrm{refuses}(",
            "[" | "]" => "",
            _ => plain,
        }
    }

    fn reference(&self, prefix: &str, number: usize) -> String {
        format!("{}_{{{number}}}", name(prefix))
    }
}

/// A history, as it stands below an interleaving.
fn subscript(store: &Store, history: Term, threads: Term, out: &mut Vec<Piece>) {
    if store.op(history) != Op::List {
        return put!(out, history);
    }
    let turns = shown_turns(store, history, threads);
    let pairs: Vec<_> =
        turns.iter().map(|turn| format!("({}, {})", turn.position, turn.threads)).collect();
    put!(out, r"\langle ", pairs.join(r"\,"), r"\rangle");
}

fn fraction(value: &Number) -> String {
    /// A line cannot break inside `\frac`, so a fraction with more digits is written with a slash.
    const MOST_DIGITS: usize = 24;
    let text = value.to_string();
    let (sign, size) = match text.strip_prefix('-') {
        Some(size) => ("-", size),
        None => ("", &*text),
    };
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
            TokenKind::Name if text == "sign" && next.kind == TokenKind::Open => {
                r"\mathsf{s}".into()
            }
            TokenKind::Name => name(&canonical(text)),
            TokenKind::Star => r" \cdot ".into(),
            TokenKind::Slash => "/".into(),
            TokenKind::Minus => "-".into(),
            TokenKind::Plus | TokenKind::Equal => format!(" {text} "),
            TokenKind::Inverse => "{}^{-1}".into(),
            TokenKind::Caret => {
                exponent_end = Some(if next.kind == TokenKind::Open {
                    TokenKind::Close
                } else {
                    TokenKind::Number
                });
                "{}^{".into()
            }
            _ => text.to_owned(),
        };
        if exponent_end == Some(token.kind) {
            exponent_end = None;
            out.push('}');
        }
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
