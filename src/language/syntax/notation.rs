//! How the top of each kind of term is written.

use super::{Condition, Relation};
use crate::base::number::Number;
use crate::language::strategies::Turn;
use crate::language::term::{Has, Op, Sort, Store, Term, TermView};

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

    /// How a name is written.
    fn name(&self, text: &str) -> String {
        text.to_owned()
    }

    /// How a symbol of conditions is written.
    fn symbol(&self, plain: &'static str) -> &'static str {
        plain
    }

    /// How the name of a shared term is written.
    fn reference(&self, prefix: &str, number: usize) -> String {
        format!("{prefix}{number}")
    }
}

/// Among numbers, sums bind like choices, products like use, and negation like a prefix.
pub(super) fn binding(store: &Store, term: Term) -> Binding {
    match store.view(term) {
        TermView::Choice { .. } | TermView::Compose { .. } | TermView::Add { .. } => {
            Binding::Loosest
        }
        TermView::Post { on_true, on_false, .. } | TermView::Fork { on_true, on_false, .. } => {
            if on_true == on_false {
                Binding::Prefix
            } else {
                Binding::Post
            }
        }
        TermView::Use { .. } | TermView::Mul { .. } => Binding::Use,
        TermView::Number if store.value(term).is_some_and(|value| !value.is_natural()) => {
            Binding::Use
        }
        TermView::Neg { .. } => Binding::Prefix,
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
#[derive(Clone, Copy)]
pub(crate) struct Plain;

impl Notation for Plain {
    fn layout(&self, store: &Store, term: Term, out: &mut Vec<Piece>) {
        use Binding::*;
        let numeral = |part| store.text(part).starts_with(|c: char| c.is_ascii_digit());
        match store.view(term) {
            TermView::Stop => put!(out, "S"),
            TermView::Dead => put!(out, "D"),
            TermView::Post { on_true, action, on_false } if on_true == on_false => {
                put!(out, action, " -> ", (on_true, Prefix))
            }
            TermView::Post { on_true, action, on_false } => {
                put!(out, (on_true, Use), " <| ", action, " |> ", (on_false, Use))
            }
            TermView::Fork { on_true, forked, on_false } if on_true == on_false => {
                put!(out, "nt(", forked, ") -> ", (on_true, Prefix))
            }
            TermView::Fork { on_true, forked, on_false } => {
                put!(out, (on_true, Use), " <| nt(", forked, ") |> ", (on_false, Use))
            }
            TermView::Choice { left, weight, right } => {
                put!(out, (left, Use), " +[", weight, "] ", (right, Use))
            }
            TermView::Use { thread, family } => put!(out, (thread, Atom), " / ", (family, Atom)),
            TermView::Hide { thread } => put!(out, "hide(", thread, ")"),
            TermView::Sd { thread } => put!(out, "sd(", thread, ")"),
            TermView::Proj { depth, thread } => put!(out, "proj[", depth, "](", thread, ")"),
            TermView::Si { strategy, history, threads } => {
                put!(out, "si[", strategy);
                after(store, history, threads, out);
                put!(out, "](", threads, ")");
            }
            TermView::Turn { strategy, history, position, threads } => {
                put!(out, "si[", strategy);
                after(store, history, threads, out);
                put!(out, ", turn ", position, "](", threads, ")");
            }
            TermView::Rec { name, specification } => put!(out, "rec ", name, " ", specification),
            TermView::Specification => pairs(store.args(term), " = ", out),
            TermView::Choose => {
                put!(out, "choose ");
                pairs(store.args(term), ": ", out);
            }
            TermView::Each { index, weight, thread } => {
                put!(out, "choose { ", weight, ": ", thread, " for ", index, " }")
            }
            TermView::Var { sort: Sort::Threads, name } => put!(out, name, "..."),
            TermView::Bound { name } | TermView::Var { name, .. } => put!(out, name),
            TermView::Apply { name, operands: list, .. }
            | TermView::Call { name, values: list } => {
                if list == Term::EMPTY_LIST {
                    put!(out, name);
                } else {
                    put!(out, name, "(", list, ")");
                }
            }
            TermView::NoServices => put!(out, "{}"),
            TermView::Action { focus, method } if focus == Term::NO_FOCUS => put!(out, method),
            TermView::Named { focus, service: call } | TermView::Action { focus, method: call } => {
                // Without the spaces, the focus `1` and the method `5` would read as a number.
                let dot = if numeral(focus) && numeral(call) { " . " } else { "." };
                put!(out, focus, dot, call);
            }
            // With variables, as in SFC3, the grouping is what matters.
            TermView::Compose { left, right } if !store.has(term, Has::VARIABLE) => {
                put!(out, left, " (+) ", (right, Atom))
            }
            TermView::Compose { left, right } => put!(out, (left, Atom), " (+) ", (right, Atom)),
            TermView::Encap { foci, family } => put!(out, "encap[", foci, "](", family, ")"),
            TermView::Name => put!(out, store.text(term).to_owned()),
            TermView::Number => out.extend(store.value(term).map(|value| value.to_string().into())),
            TermView::List | TermView::Foci => out.extend(separated(store.args(term))),
            TermView::Tau => put!(out, "tau"),
            TermView::NoFocus => {}
            TermView::Forking => put!(out, "nt"),
            TermView::Add { left, right } => {
                if let Some(negative) = store.value(right).filter(|&value| *value < Number::ZERO) {
                    put!(out, left, " - ", (-negative).to_string());
                } else if let TermView::Neg { operand } = store.view(right) {
                    put!(out, left, " - ", (operand, Use));
                } else {
                    put!(out, left, " + ", (right, Use));
                }
            }
            TermView::Mul { left, right } => match store.view(right) {
                TermView::Inverse { operand } => put!(out, (left, Use), " / ", (operand, Atom)),
                _ => put!(out, (left, Use), " * ", (right, Atom)),
            },
            TermView::Neg { operand } => put!(out, "-", (operand, Atom)),
            TermView::Inverse { operand } => match store.view(operand) {
                TermView::Power { base, exponent } => {
                    raised(store, base, out);
                    put!(out, "^-", exponent);
                }
                _ => {
                    raised(store, operand, out);
                    put!(out, "^-1");
                }
            },
            TermView::Power { base, exponent } => {
                raised(store, base, out);
                put!(out, "^", exponent);
            }
            TermView::Extend { history, position, count, .. } if history == Term::EMPTY_LIST => {
                put!(out, "(", position, ", ", count, ")")
            }
            TermView::Extend { history, position, count, .. } => {
                put!(out, history, " (", position, ", ", count, ")")
            }
            TermView::Domain { family } => put!(out, "foci(", family, ")"),
            TermView::Sign { .. }
            | TermView::Size { .. }
            | TermView::Length { .. }
            | TermView::Reply { .. }
            | TermView::Derive { .. }
            | TermView::Sched { .. }
            | TermView::Update { .. } => {
                put!(out, format!("{:?}(", store.op(term)).to_lowercase());
                out.extend(separated(store.args(term)));
                put!(out, ")");
            }
        }
    }
}

/// The base of a power.
pub(super) fn raised(store: &Store, base: Term, out: &mut Vec<Piece>) {
    if matches!(store.op(base), Op::Power | Op::Inverse) {
        put!(out, "(", base, ")");
    } else {
        put!(out, (base, Binding::Atom));
    }
}

/// Conditions with `and` between them, or as a chain where one goes on from the last.
pub(super) fn conjunction(
    notation: &impl Notation,
    store: &Store,
    conditions: &[Condition],
) -> Vec<Piece> {
    let is_open = |term| store.has(term, Has::VARIABLE);
    let is_order = |it: &Condition| matches!(it.relation, Relation::Less | Relation::AtMost);
    let links = |first: &Condition, next: &Condition| {
        is_order(first) && is_order(next) && first.args[1] == next.args[0] && is_open(next.args[0])
    };
    let (symbol, mut out) = (|plain| notation.symbol(plain), Vec::new());
    let is_set = |term| matches!(store.op(term), Op::Foci | Op::Domain);
    let set = |term| match store.op(term) {
        Op::Var(Sort::Foci) | Op::Domain => vec![Piece::from(term)],
        _ => vec![symbol("[").into(), term.into(), symbol("]").into()],
    };
    for chain in conditions.chunk_by(links) {
        if !out.is_empty() {
            put!(out, symbol(" and "));
        }
        for (index, &Condition { relation, args: [a, b] }) in chain.iter().enumerate() {
            let is_turned = chain.len() == 1 && !is_open(a) && is_open(b);
            match relation {
                Relation::Less if is_turned => put!(out, b, symbol(" > "), a),
                Relation::AtMost if is_turned => put!(out, b, symbol(" >= "), a),
                Relation::Less if index > 0 => put!(out, symbol(" < "), b),
                Relation::AtMost if index > 0 => put!(out, symbol(" <= "), b),
                Relation::Less => put!(out, a, symbol(" < "), b),
                Relation::AtMost => put!(out, a, symbol(" <= "), b),
                Relation::Equal | Relation::NotEqual if is_set(a) => {
                    out.extend(set(a));
                    put!(out, symbol(if relation == Relation::Equal { " = " } else { " != " }));
                    out.extend(set(b));
                }
                Relation::Equal => put!(out, a, symbol(" = "), b),
                Relation::NotEqual => put!(out, a, symbol(" != "), b),
                Relation::In | Relation::NotIn => {
                    put!(
                        out,
                        a,
                        symbol(if relation == Relation::In { " in " } else { " not in " })
                    );
                    out.extend(set(b));
                }
                Relation::Refuses => put!(out, symbol("refuses("), a, ", ", b, ")"),
                Relation::Accepts => put!(out, symbol("not refuses("), a, ", ", b, ")"),
            }
        }
    }
    out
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
pub(super) fn shown_turns(store: &Store, history: Term, threads: Term) -> Vec<Turn> {
    let or = |part, default| if part == 0 { default } else { part };
    let count = store.args(threads).len();
    store
        .turns(history)
        .iter()
        .map(|turn| Turn { position: or(turn.position, 1), threads: or(turn.threads, count) })
        .collect()
}

fn after(store: &Store, history: Term, threads: Term, out: &mut Vec<Piece>) {
    if store.op(history) != Op::List {
        put!(out, ", after ", history);
    } else if history != Term::EMPTY_LIST {
        put!(out, ", after");
        for Turn { position, threads: count } in shown_turns(store, history, threads) {
            put!(out, format!(" ({position}, {count})"));
        }
    }
}
