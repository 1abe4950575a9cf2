//! How the top of each kind of term is written.

use crate::base::number::Number;
use crate::language::term::{Has, Op, Sort, Store, Term};

/// A part of the way that one term is written.
pub(crate) enum Piece {
    Text(&'static str),
    Owned(String),
    /// A subterm, in parentheses if it binds more loosely than this.
    Term(Term, Binding),
}

impl From<&'static str> for Piece {
    fn from(text: &'static str) -> Self {
        Self::Text(text)
    }
}

impl From<String> for Piece {
    fn from(text: String) -> Self {
        Self::Owned(text)
    }
}

impl From<Term> for Piece {
    fn from(term: Term) -> Self {
        Self::Term(term, Binding::Loosest)
    }
}

impl From<(Term, Binding)> for Piece {
    fn from((term, needed): (Term, Binding)) -> Self {
        Self::Term(term, needed)
    }
}

/// Adds pieces to a list.
macro_rules! put {
    ($out:ident, $($piece:expr),*) => { $out.extend([$(Piece::from($piece)),*]) };
}
pub(super) use put;

/// How tightly a term holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Binding {
    Loosest,
    Post,
    Use,
    Prefix,
    Atom,
}

/// A way to write terms.
pub(crate) trait Notation {
    /// Adds the pieces of the top of `term`.
    fn layout(&self, store: &Store, term: Term, pieces: &mut Vec<Piece>);

    /// How the name of a shared term is written.
    fn reference(&self, prefix: &str, number: usize) -> String {
        format!("{prefix}{number}")
    }
}

/// Among numbers, sums bind like choices, products like use, and negation like a prefix.
pub(super) fn binding(store: &Store, term: Term) -> Binding {
    let [x, _, y] = store.parts(term);
    match (store.op(term), store.value(term)) {
        (Op::Choice | Op::Compose | Op::Add, _) => Binding::Loosest,
        (Op::Post | Op::Fork, _) if x != y => Binding::Post,
        (Op::Use | Op::Mul, _) => Binding::Use,
        (_, Some(value)) if !value.is_natural() => Binding::Use,
        (Op::Post | Op::Fork | Op::Neg, _) => Binding::Prefix,
        _ => Binding::Atom,
    }
}

/// The subterms that are written below a term. The operand of a prefix is written once.
pub(super) fn written(store: &Store, term: Term) -> &[Term] {
    match (store.op(term), store.args(term)) {
        (Op::Post | Op::Fork, args @ [x, _, y]) if x == y => &args[..2],
        (_, args) => args,
    }
}

/// The language that the parser reads.
pub(crate) struct Plain;

impl Notation for Plain {
    fn layout(&self, store: &Store, term: Term, out: &mut Vec<Piece>) {
        use Binding::*;
        let [a, b, c, d] = store.parts(term);
        let numeral = |part| store.text(part).starts_with(|c: char| c.is_ascii_digit());
        match store.op(term) {
            Op::Stop => put!(out, "S"),
            Op::Dead => put!(out, "D"),
            Op::Post if a == c => put!(out, b, " -> ", (a, Prefix)),
            Op::Post => put!(out, (a, Use), " <| ", b, " |> ", (c, Use)),
            Op::Fork if a == c => put!(out, "nt(", b, ") -> ", (a, Prefix)),
            Op::Fork => put!(out, (a, Use), " <| nt(", b, ") |> ", (c, Use)),
            Op::Choice => put!(out, (a, Use), " +[", b, "] ", (c, Use)),
            Op::Use => put!(out, (a, Atom), " / ", (b, Atom)),
            Op::Hide => put!(out, "hide(", a, ")"),
            Op::Sd => put!(out, "sd(", a, ")"),
            Op::Proj => put!(out, "proj[", a, "](", b, ")"),
            Op::Si => {
                put!(out, "si[", a);
                after(store, b, c, out);
                put!(out, "](", c, ")");
            }
            Op::Turn => {
                put!(out, "si[", a);
                after(store, b, d, out);
                put!(out, ", turn ", c, "](", d, ")");
            }
            Op::Rec => put!(out, "rec ", a, " ", b),
            Op::Specification => pairs(store.args(term), " = ", out),
            Op::Choose => {
                put!(out, "choose ");
                pairs(store.args(term), ": ", out);
            }
            Op::Each => put!(out, "choose { ", b, ": ", c, " for ", a, " }"),
            Op::Var(Sort::Threads) => put!(out, a, "..."),
            Op::Bound | Op::Var(_) => put!(out, a),
            Op::Apply(_) | Op::Call if b == Term::EMPTY_LIST => put!(out, a),
            Op::Apply(_) | Op::Call => put!(out, a, "(", b, ")"),
            Op::NoServices => put!(out, "{}"),
            Op::Action if a == Term::NO_FOCUS => put!(out, b),
            // Without the spaces, the focus `1` and the method `5` would read as a number.
            Op::Named | Op::Action if numeral(a) && numeral(b) => put!(out, a, " . ", b),
            Op::Named | Op::Action => put!(out, a, ".", b),
            // With variables, as in SFC3, the grouping is what matters.
            Op::Compose if !store.has(term, Has::VARIABLE) => put!(out, a, " (+) ", (b, Atom)),
            Op::Compose => put!(out, (a, Atom), " (+) ", (b, Atom)),
            Op::Encap => put!(out, "encap[", a, "](", b, ")"),
            Op::Name => put!(out, store.text(term).to_owned()),
            Op::Number => out.extend(store.value(term).map(|value| value.to_string().into())),
            Op::List | Op::Foci => out.extend(separated(store.args(term))),
            Op::Tau => put!(out, "tau"),
            Op::NoFocus => {}
            Op::Forking => put!(out, "nt"),
            Op::Add => match store.value(b).filter(|&value| *value < Number::ZERO) {
                Some(negative) => put!(out, a, " - ", (-negative).to_string()),
                None if store.op(b) == Op::Neg => put!(out, a, " - ", (store.args(b)[0], Use)),
                None => put!(out, (a, Use), " + ", (b, Use)),
            },
            Op::Mul if store.op(b) == Op::Inverse => {
                put!(out, (a, Prefix), " / ", (store.args(b)[0], Atom));
            }
            Op::Mul => put!(out, (a, Prefix), " * ", (b, Atom)),
            Op::Neg => put!(out, "-", (a, Atom)),
            Op::Inverse => put!(out, (a, Atom), "^-1"),
            Op::Extend if b == Term::EMPTY_LIST => put!(out, "(", c, ", ", d, ")"),
            Op::Extend => put!(out, b, " (", c, ", ", d, ")"),
            op @ (Op::Sign | Op::Reply | Op::Derive | Op::Sched | Op::Update) => {
                put!(out, format!("{op:?}(").to_lowercase());
                out.extend(separated(store.args(term)));
                put!(out, ")");
            }
        }
    }
}

/// The terms with commas between them.
pub(super) fn separated(terms: &[Term]) -> impl Iterator<Item = Piece> {
    terms.iter().flat_map(|&term| [Piece::Text(", "), Piece::Term(term, Binding::Loosest)]).skip(1)
}

fn pairs(items: &[Term], between: &'static str, out: &mut Vec<Piece>) {
    for (index, &[key, value]) in items.as_chunks().0.iter().enumerate() {
        put!(out, if index == 0 { "{ " } else { ", " }, key, between, value);
    }
    put!(out, " }");
}

/// The pairs of a closed history. A part that the strategy does not read is shown as position 1
/// or the present number of threads, which reads back the same.
pub(super) fn shown_turns(store: &Store, history: Term, threads: Term) -> Vec<(usize, usize)> {
    let or = |part, default| if part == 0 { default } else { part };
    let count = store.args(threads).len();
    store
        .turns(history)
        .iter()
        .map(|turn| (or(turn.position, 1), or(turn.threads, count)))
        .collect()
}

fn after(store: &Store, history: Term, threads: Term, out: &mut Vec<Piece>) {
    if store.op(history) != Op::List {
        put!(out, ", after ", history);
    } else if history != Term::EMPTY_LIST {
        put!(out, ", after");
        for (position, count) in shown_turns(store, history, threads) {
            put!(out, format!(" ({position}, {count})"));
        }
    }
}
