//! Terms to text that reads back as the same terms. What is shared and large gets a name.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::limits::Limit;
use crate::term::{Has, Op, Sort, Store, Term};

/// A part of the way that one term is written.
pub(crate) enum Piece {
    Text(&'static str),
    Owned(String),
    /// A subterm, in parentheses if it binds more loosely than this.
    Term(Term, Binding),
}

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
fn binding(store: &Store, term: Term) -> Binding {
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
fn written(store: &Store, term: Term) -> &[Term] {
    match (store.op(term), store.args(term)) {
        (Op::Post | Op::Fork, args @ [x, _, y]) if x == y => &args[..2],
        (_, args) => args,
    }
}

/// The language that the parser reads.
pub(crate) struct Plain;

impl Notation for Plain {
    fn layout(&self, store: &Store, term: Term, pieces: &mut Vec<Piece>) {
        use Binding::*;
        use Piece::{Owned, Term as Sub, Text};
        let any = |term| Sub(term, Loosest);
        let [a, b, c, d] = store.parts(term);
        let mut put = |more: &mut dyn Iterator<Item = Piece>| pieces.extend(more);
        macro_rules! put {
            ($($piece:expr),*) => { put(&mut [$($piece),*].into_iter()) };
        }
        match store.op(term) {
            Op::Stop => put![Text("S")],
            Op::Dead => put![Text("D")],
            Op::Post if a == c => put![any(b), Text(" -> "), Sub(a, Prefix)],
            Op::Post => put![Sub(a, Use), Text(" <| "), any(b), Text(" |> "), Sub(c, Use)],
            Op::Fork if a == c => put![Text("nt("), any(b), Text(") -> "), Sub(a, Prefix)],
            Op::Fork => put![Sub(a, Use), Text(" <| nt("), any(b), Text(") |> "), Sub(c, Use)],
            Op::Choice => put![Sub(a, Use), Text(" +["), any(b), Text("] "), Sub(c, Use)],
            Op::Use => put![Sub(a, Atom), Text(" / "), Sub(b, Atom)],
            Op::Hide => put![Text("hide("), any(a), Text(")")],
            Op::Sd => put![Text("sd("), any(a), Text(")")],
            Op::Proj => put![Text("proj["), any(a), Text("]("), any(b), Text(")")],
            Op::Si => {
                put![Text("si["), any(a)];
                put(&mut after(store, b, c).into_iter());
                put![Text("]("), any(c), Text(")")];
            }
            Op::Turn => {
                put![Text("si["), any(a)];
                put(&mut after(store, b, d).into_iter());
                put![Text(", turn "), any(c), Text("]("), any(d), Text(")")];
            }
            Op::Rec => put![Text("rec "), any(a), Text(" "), any(b)],
            Op::Specification => put(&mut pairs(store.args(term), " = ")),
            Op::Choose => {
                put![Text("choose ")];
                put(&mut pairs(store.args(term), ": "));
            }
            Op::Each => put![
                Text("choose { "),
                any(b),
                Text(": "),
                any(c),
                Text(" for "),
                any(a),
                Text(" }")
            ],
            Op::Var(Sort::Threads) => put![any(a), Text("...")],
            Op::Bound | Op::Var(_) => put![any(a)],
            Op::Apply(_) | Op::Call if b == Term::EMPTY_LIST => put![any(a)],
            Op::Apply(_) | Op::Call => put![any(a), Text("("), any(b), Text(")")],
            Op::NoServices => put![Text("{}")],
            Op::Action if a == Term::NO_FOCUS => put![any(b)],
            Op::Named | Op::Action => put![any(a), Text("."), any(b)],
            Op::Compose => put![Sub(a, Atom), Text(" (+) "), Sub(b, Atom)],
            Op::Encap => put![Text("encap["), any(a), Text("]("), any(b), Text(")")],
            Op::Name => put![Owned(store.text(term).into())],
            Op::Number => {
                put(&mut store.value(term).map(|value| Owned(value.to_string())).into_iter())
            }
            Op::List | Op::Foci => put(&mut separated(store.args(term))),
            Op::Tau => put![Text("tau")],
            Op::NoFocus => {}
            Op::Forking => put![Text("nt")],
            Op::Add if store.op(b) == Op::Neg => {
                put![any(a), Text(" - "), Sub(store.args(b)[0], Use)]
            }
            Op::Add => put![Sub(a, Use), Text(" + "), Sub(b, Use)],
            Op::Mul if store.op(b) == Op::Inverse => {
                put![Sub(a, Prefix), Text(" / "), Sub(store.args(b)[0], Atom)];
            }
            Op::Mul => put![Sub(a, Prefix), Text(" * "), Sub(b, Atom)],
            Op::Neg => put![Text("-"), Sub(a, Atom)],
            Op::Inverse => put![Sub(a, Atom), Text("^-1")],
            Op::Extend if b == Term::EMPTY_LIST => {
                put![Text("("), any(c), Text(", "), any(d), Text(")")]
            }
            Op::Extend => put![any(b), Text(" ("), any(c), Text(", "), any(d), Text(")")],
            op @ (Op::Sign | Op::Reply | Op::Derive | Op::Sched | Op::Update) => {
                put![Owned(format!("{op:?}(").to_lowercase())];
                put(&mut separated(store.args(term)));
                put![Text(")")];
            }
        }
    }
}

/// The terms with commas between them.
pub(crate) fn separated(terms: &[Term]) -> impl Iterator<Item = Piece> {
    terms.iter().flat_map(|&term| [Piece::Text(", "), Piece::Term(term, Binding::Loosest)]).skip(1)
}

fn pairs(items: &[Term], between: &'static str) -> impl Iterator<Item = Piece> {
    let pair = move |&[key, value]: &[Term; 2]| {
        let any = |term| Piece::Term(term, Binding::Loosest);
        [Piece::Text(", "), any(key), Piece::Text(between), any(value)]
    };
    let inside = items.as_chunks().0.iter().flat_map(pair).skip(1);
    [Piece::Text("{ ")].into_iter().chain(inside).chain([Piece::Text(" }")])
}

/// The pairs of a closed history. A part that the strategy does not read is shown as position 1
/// or the present number of threads, which reads back the same.
pub(crate) fn shown_turns(store: &Store, history: Term, threads: Term) -> Vec<(usize, usize)> {
    let or = |part, default| if part == 0 { default } else { part };
    let count = store.args(threads).len();
    store
        .turns(history)
        .iter()
        .map(|turn| (or(turn.position, 1), or(turn.threads, count)))
        .collect()
}

fn after(store: &Store, history: Term, threads: Term) -> Vec<Piece> {
    if store.op(history) != Op::List {
        return vec![Piece::Text(", after "), Piece::Term(history, Binding::Loosest)];
    }
    let turns = shown_turns(store, history, threads);
    let pairs =
        turns.iter().map(|(position, count)| Piece::Owned(format!(" ({position}, {count})")));
    (!turns.is_empty()).then_some(Piece::Text(", after")).into_iter().chain(pairs).collect()
}

/// Writes several terms that share their named parts.
pub(crate) struct Printer<'a, N = Plain> {
    store: &'a Store,
    notation: N,
    names: FxHashMap<Term, String>,
    /// The named terms, each after those that it mentions.
    pub named: Vec<Term>,
    /// How many more bytes may be written.
    room: usize,
}

impl<'a> Printer<'a> {
    /// A shared term is named if it would be written with more than `small` symbols.
    pub fn new(store: &'a Store, roots: &[Term], small: usize) -> Self {
        Self::with(Plain, store, roots, small)
    }

    /// Writes the definition of a named term, without `let`.
    pub fn define(&mut self, term: Term, out: &mut String) -> Result<(), Limit> {
        self.write(term, out)?;
        out.push_str(if self.store.op(term) == Op::Specification { " = rec " } else { " = " });
        self.write_body(term, out)
    }
}

impl<'a, N: Notation> Printer<'a, N> {
    /// Like [`Printer::new`], in another notation.
    pub fn with(notation: N, store: &'a Store, roots: &[Term], small: usize) -> Self {
        let order = store.subterms(roots, |_| true);
        let mut uses: FxHashMap<Term, u32> = FxHashMap::default();
        for &term in roots.iter().chain(order.iter().flat_map(|&term| written(store, term))) {
            *uses.entry(term).or_default() += 1;
        }
        // A list cannot be named, so the uses of a shared one count for its items.
        for &list in order.iter().filter(|&&term| store.op(term) == Op::List) {
            if uses[&list] > 1 {
                store.args(list).iter().for_each(|&item| *uses.entry(item).or_default() += 1);
            }
        }
        let prefix = free_prefix(store, &order);
        let mut sizes: FxHashMap<Term, u32> = FxHashMap::default();
        let (mut names, mut named) = (FxHashMap::default(), Vec::new());
        for term in order {
            let below =
                written(store, term).iter().fold(0u32, |sum, part| sum.saturating_add(sizes[part]));
            let sort = store.sort(term);
            let mut size = match sort {
                Sort::Thread | Sort::Family | Sort::Specification => below.saturating_add(1),
                Sort::Number => {
                    store.value(term).map_or(below, |value| value.long_bits() as u32 / 32)
                }
                _ => below,
            };
            let nameable = matches!(sort, Sort::Thread | Sort::Family | Sort::Specification)
                && !store.has(term, Has::BOUND)
                && !store.has(term, Has::VARIABLE);
            if nameable && uses[&term] > 1 && size as usize > small {
                named.push(term);
                names.insert(term, notation.reference(&prefix, named.len()));
                size = 1;
            }
            sizes.insert(term, size);
        }
        let room = usize::try_from(store.budget.left()).unwrap_or(usize::MAX);
        Self { store, notation, names, named, room }
    }

    /// Writes a term, or its name if it has one.
    pub fn write(&mut self, term: Term, out: &mut String) -> Result<(), Limit> {
        self.run(vec![Piece::Term(term, Binding::Loosest)], out)
    }

    /// Writes a term out, even if it has a name.
    pub fn write_body(&mut self, term: Term, out: &mut String) -> Result<(), Limit> {
        let mut pieces = Vec::new();
        self.notation.layout(self.store, term, &mut pieces);
        pieces.reverse();
        self.run(pieces, out)
    }

    fn run(&mut self, mut stack: Vec<Piece>, out: &mut String) -> Result<(), Limit> {
        let start = out.len();
        while let Some(piece) = stack.pop() {
            match piece {
                Piece::Text(text) => out.push_str(text),
                Piece::Owned(text) => out.push_str(&text),
                Piece::Term(term, _) if self.names.contains_key(&term) => {
                    out.push_str(&self.names[&term])
                }
                Piece::Term(term, needed) => {
                    if binding(self.store, term) < needed {
                        out.push('(');
                        stack.push(Piece::Text(")"));
                    }
                    let base = stack.len();
                    self.notation.layout(self.store, term, &mut stack);
                    stack[base..].reverse();
                }
            }
            if out.len() - start > self.room {
                return Err(Limit::Memory);
            }
        }
        self.room -= out.len() - start;
        Ok(())
    }
}

/// A start for the names of shared terms that no variable or operator in them has.
fn free_prefix(store: &Store, terms: &[Term]) -> String {
    let visible = terms.iter().filter(|&&term| matches!(store.op(term), Op::Bound | Op::Var(_)));
    let equations = terms.iter().filter(|&&term| store.op(term) == Op::Specification);
    let equations = equations.flat_map(|&term| store.equations(term)).map(|pair| &pair[0]);
    let taken = visible.chain(equations).map(|&term| store.text(term));
    let stems = taken.chain(store.signature.operators.keys().map(String::as_str));
    let stems: rustc_hash::FxHashSet<_> =
        stems.map(|name| name.trim_end_matches(|c: char| c.is_ascii_digit())).collect();
    let mut prefix = String::from("t");
    while stems.contains(prefix.as_str()) {
        prefix.push('t');
    }
    prefix
}

/// A term as `let t1 = ... in ...`, which [`super::read_term`] reads back.
pub(crate) fn to_text(store: &Store, term: Term) -> Result<String, Limit> {
    let mut printer = Printer::new(store, &[term], 8);
    let mut out = String::new();
    for named in printer.named.clone() {
        out.push_str("let ");
        printer.define(named, &mut out)?;
        out.push('\n');
    }
    if !out.is_empty() {
        out.push_str("in ");
    }
    printer.write(term, &mut out)?;
    Ok(out)
}

/// A term for a message: on one line, and cut short if it is long.
pub(crate) fn brief(store: &Store, term: Term) -> String {
    const MOST: usize = 200;
    let mut printer = Printer {
        store,
        notation: Plain,
        names: FxHashMap::default(),
        named: Vec::new(),
        room: MOST,
    };
    let mut out = String::new();
    if printer.write(term, &mut out).is_err() {
        out = out.chars().take(MOST).collect();
        let _ = write!(out, " ...");
    }
    out
}
