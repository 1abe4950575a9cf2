//! A template specialised to what the rewriter does most: rewriting a closed term from left to right.
//!
//! With the direction fixed, it is known beforehand which slots are filled at each point, so the
//! law becomes a list of steps over registers. The kernel does not use this.

mod compile;

use super::build::holds;
use super::fit::is_within;
use crate::language::syntax::Relation;
use crate::language::term::{Op, Sort, Store, Term, TermView, Terms};

type Register = u8;

/// The most arguments of a symbol that is taken apart, and of one that is built.
const OPENED: usize = 4;
const BUILT: usize = 5;

/// Scratch space for running programs. Each [`Register`] is in range, with room for arguments.
pub(crate) struct Registers([Term; Register::MAX as usize + OPENED]);

/// A law's steps. The redex's arguments are in the first registers.
#[derive(Clone)]
pub(crate) struct Program {
    /// The steps that match the left-hand side and test the conditions.
    guard: Box<[ProgramStep]>,
    body: Body,
    for_prefix: Option<PrefixBody>,
}

/// A shorter body, for when the two operands of an action on the left are one term.
#[derive(Clone)]
struct PrefixBody {
    on_true: Register,
    on_false: Register,
    body: Body,
}

/// The steps that build the right-hand side.
#[derive(Clone)]
struct Body {
    steps: Box<[ProgramStep]>,
    result: Register,
}

/// A step that fails means that the law does not apply.
#[derive(Clone)]
enum ProgramStep {
    Load {
        term: Term,
        into: Register,
    },
    /// Needs this symbol, and puts its arguments in the registers from `into` on.
    Open {
        from: Register,
        op: Op,
        arity: u8,
        into: Register,
    },
    /// The same for `encap[f](u)` with a known f. If f is no focus, any family is of that form.
    OpenEncap {
        from: Register,
        focus: Register,
        into: Register,
    },
    /// The item of a list at a position, counted from 1.
    Item {
        list: Register,
        position: Register,
        into: Register,
    },
    Length {
        list: Register,
        into: Register,
    },
    Subtract {
        from: Register,
        amount: Term,
        into: Register,
    },
    Same(Register, Register),
    Is(Register, Term),
    Fits(Register, Sort),
    Holds(Relation, Register, Register),
    Build {
        op: Op,
        arity: u8,
        args: [Register; BUILT],
        into: Register,
    },
    /// The same for a function.
    Evaluate {
        op: Op,
        arity: u8,
        args: [Register; BUILT],
        into: Register,
    },
    List {
        pieces: Box<[ListPiece]>,
        into: Register,
    },
    Each(Box<Each>),
}

/// Some items of a list that is built.
#[derive(Clone, Copy, PartialEq)]
enum ListPiece {
    One(Register),
    All { list: Register },
    Before { list: Register, position: Register },
    After { list: Register, position: Register },
}

/// `choose { weight: thread for index }`, where the index runs from 1 to `count`.
#[derive(Clone)]
struct Each {
    count: Register,
    index: Register,
    /// These hold no other `Each`.
    steps: Box<[ProgramStep]>,
    weight: Register,
    thread: Register,
    into: Register,
}

impl Program {
    /// What the law makes of the closed term that has the symbol of its left-hand side and these
    /// arguments. That term need not be in the store. `make` builds each node of the result.
    #[inline]
    pub fn rewrite(
        &self,
        store: &mut Store,
        args: [Term; OPENED],
        registers: &mut Registers,
        make: &impl Fn(&mut Store, Op, &[Term]) -> Option<Term>,
    ) -> Option<Term> {
        registers.fill(0, args);
        registers.run(store, &self.guard, &Store::build)?;
        let body = match &self.for_prefix {
            Some(prefix) if registers.get(prefix.on_true) == registers.get(prefix.on_false) => {
                &prefix.body
            }
            _ => &self.body,
        };
        registers.run(store, &body.steps, make)?;
        Some(registers.get(body.result))
    }
}

impl Default for Registers {
    fn default() -> Self {
        Self([Term::STOP; Register::MAX as usize + OPENED])
    }
}

impl Registers {
    #[inline]
    fn get(&self, register: Register) -> Term {
        self.0[usize::from(register)]
    }

    #[inline]
    fn fill<const N: usize>(&mut self, first: Register, terms: [Term; N]) {
        self.0[first.into()..][..N].copy_from_slice(&terms);
    }

    fn run(
        &mut self,
        store: &mut Store,
        steps: &[ProgramStep],
        make: &impl Fn(&mut Store, Op, &[Term]) -> Option<Term>,
    ) -> Option<()> {
        for step in steps {
            match *step {
                ProgramStep::Load { term, into } => self.fill(into, [term]),
                ProgramStep::Open { from, op, arity, into } => {
                    let term = self.get(from);
                    if store.op(term) != op {
                        return None;
                    }
                    let args = store.args(term);
                    if args.len() != usize::from(arity) {
                        return None;
                    }
                    // A fixed number of registers is filled without a loop.
                    let padded = |at: usize| args.get(at).copied().unwrap_or(Term::STOP);
                    self.fill::<OPENED>(into, std::array::from_fn(padded));
                }
                ProgramStep::OpenEncap { from, focus, into } => {
                    self.fill(into, encapsulated(store, self.get(from), self.get(focus))?);
                }
                ProgramStep::Item { list, position, into } => {
                    let index = store.count(self.get(position))?.checked_sub(1)?;
                    self.fill(into, [*store.args(self.get(list)).get(index)?]);
                }
                ProgramStep::Length { list, into } => {
                    self.fill(into, [store.natural(store.args(self.get(list)).len())]);
                }
                ProgramStep::Subtract { from, amount, into } => {
                    let difference = store.value(self.get(from))? - store.value(amount)?;
                    self.fill(into, [store.number(difference)]);
                }
                ProgramStep::Same(a, b) => {
                    if self.get(a) != self.get(b) {
                        return None;
                    }
                }
                ProgramStep::Is(a, term) => {
                    if self.get(a) != term {
                        return None;
                    }
                }
                ProgramStep::Fits(a, sort) => {
                    if !is_within(store, self.get(a), sort) {
                        return None;
                    }
                }
                ProgramStep::Holds(relation, a, b) => {
                    if !holds(store, relation, self.get(a), self.get(b)) {
                        return None;
                    }
                }
                ProgramStep::Build { op, arity, args, into } => {
                    let args = args.map(|arg| self.get(arg));
                    self.fill(into, [make(store, op, &args[..arity.into()])?]);
                }
                ProgramStep::Evaluate { op, arity, args, into } => {
                    let args = args.map(|arg| self.get(arg));
                    self.fill(into, [store.evaluate(op, &args[..arity.into()])?]);
                }
                ProgramStep::List { ref pieces, into } => {
                    self.fill(into, [self.list(store, pieces)?])
                }
                ProgramStep::Each(ref each) => {
                    let choice = self.each(store, each, make)?;
                    self.fill(each.into, [choice]);
                }
            }
        }
        Some(())
    }

    fn list(&self, store: &mut Store, pieces: &[ListPiece]) -> Option<Term> {
        let mut items = Terms::new();
        let (all, at) = (|list| store.args(self.get(list)), |place| store.count(self.get(place)));
        for &piece in pieces {
            let run = match piece {
                ListPiece::One(item) => &[self.get(item)],
                ListPiece::All { list } => all(list),
                ListPiece::Before { list, position } => &all(list)[..at(position)? - 1],
                ListPiece::After { list, position } => &all(list)[at(position)?..],
            };
            for &item in run {
                items.push(item);
            }
        }
        Some(store.make(Op::List, &items))
    }

    fn each(
        &mut self,
        store: &mut Store,
        each: &Each,
        make: &impl Fn(&mut Store, Op, &[Term]) -> Option<Term>,
    ) -> Option<Term> {
        let (mut weights, mut threads) = (Terms::new(), Terms::new());
        for position in 1..=store.count(self.get(each.count))? {
            self.fill(each.index, [store.natural(position)]);
            self.run(store, &each.steps, make)?;
            weights.push(self.get(each.weight));
            threads.push(self.get(each.thread));
        }
        super::build::nest(store, &weights, &threads, make)
    }
}

/// `[f]` and u, for a family that is `encap[f](u)`.
#[inline]
fn encapsulated(store: &Store, family: Term, focus: Term) -> Option<[Term; 2]> {
    if focus == Term::NO_FOCUS {
        return Some([focus, family]);
    }
    let TermView::Encap { foci, family: inner } = store.view(family) else { return None };
    if store.op(foci) == Op::Foci && store.args(foci) == [focus] {
        Some([foci, inner])
    } else {
        None
    }
}
