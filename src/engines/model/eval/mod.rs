//! What a closed thread does first. Operands are evaluated only when that depends on them, each
//! term once, and with a stack of its own.

mod endless;
mod family;
mod hide;
mod interleave;
mod outcomes;
mod serve;

use std::num::NonZeroU32;

pub(super) use endless::explain_limit;
pub(super) use family::Families;
pub(super) use outcomes::Outcomes;

use crate::base::growth::Grow;
use crate::base::number::Number;
use crate::engines::halt::Halt;
use crate::language::term::{Op, Store, Term, TermMap};

/// The top of a thread, as a symbol of prBTA whose operands have not been evaluated.
#[derive(Clone, Copy)]
enum Top {
    Stop,
    Dead,
    /// On true, the action, on false. By T1, `tau` has the same operand twice.
    Post(Term, Term, Term),
    /// On true, the forked thread, on false.
    Fork(Term, Term, Term),
    /// This choice, whose weight is neither 0 nor 1.
    Choice(Term),
}

impl Top {
    fn tau(next: Term) -> Self {
        Self::Post(next, Term::TAU, next)
    }

    /// The same symbol over other operands, as in the laws by which an operator distributes.
    fn map(self, store: &mut Store, mut operand: impl FnMut(&mut Store, Term) -> Term) -> Self {
        match self {
            Self::Stop | Self::Dead => self,
            Self::Post(x, action, y) => {
                let on_true = operand(store, x);
                Self::Post(on_true, action, if x == y { on_true } else { operand(store, y) })
            }
            Self::Fork(x, z, y) => {
                Self::Fork(operand(store, x), operand(store, z), operand(store, y))
            }
            Self::Choice(choice) => {
                let [x, p, y] = store.parts(choice);
                let parts = [operand(store, x), p, operand(store, y)];
                Self::Choice(store.make(Op::Choice, &parts))
            }
        }
    }

    fn term(self, store: &mut Store) -> Term {
        match self {
            Self::Stop => Term::STOP,
            Self::Dead => Term::DEAD,
            Self::Post(x, action, y) => store.make(Op::Post, &[x, action, y]),
            Self::Fork(x, z, y) => store.make(Op::Fork, &[x, z, y]),
            Self::Choice(choice) => choice,
        }
    }
}

/// How far one attempt at a term got.
enum Progress {
    Done(Top),
    /// Try again when this operand has been evaluated.
    Needs(Term),
    /// The term is equal to this one.
    Same(Term),
}

/// A term under evaluation, and the one that it has been found equal to.
struct Frame {
    term: Term,
    same: Option<Term>,
}

#[derive(Default)]
struct Evaluator {
    /// The results, and each evaluated term's place among them. Most terms are not threads, so a
    /// table of tops by term would be mostly empty.
    tops: Vec<Top>,
    places: TermMap<Option<NonZeroU32>>,
    stack: Vec<Frame>,
    families: Families,
    hidden: hide::Hidden,
    /// How many more states may be visited.
    allowance: usize,
}

impl Evaluator {
    /// When the allowance runs out, the work so far is kept, and the next call goes on with it.
    fn evaluate(&mut self, store: &mut Store, term: Term) -> Result<Top, Halt> {
        loop {
            let Some(&Frame { term: current, same }) = self.stack.last() else {
                match self.known(store, term) {
                    Some(top) => return Ok(top),
                    None => self.stack.push(Frame { term, same: None }),
                }
                continue;
            };
            store.budget.check()?;
            let progress = match same {
                Some(same) => self.known(store, same).map_or(Progress::Needs(same), Progress::Done),
                None => self.attempt(store, current)?,
            };
            let last = self.stack.len() - 1;
            match progress {
                Progress::Done(top) => {
                    self.tops.add(top);
                    self.places.set(current, NonZeroU32::new(self.tops.len() as u32));
                    self.stack.pop();
                }
                Progress::Needs(term) => self.stack.push(Frame { term, same: None }),
                Progress::Same(same) => self.stack[last].same = Some(same),
            }
        }
    }

    /// The top of a term that shows it, or that has been evaluated.
    #[inline]
    fn known(&self, store: &Store, term: Term) -> Option<Top> {
        let [x, middle, y] = store.parts(term);
        match store.op(term) {
            Op::Stop => Some(Top::Stop),
            Op::Dead => Some(Top::Dead),
            Op::Post => Some(Top::Post(x, middle, if middle == Term::TAU { x } else { y })),
            Op::Fork => Some(Top::Fork(x, middle, y)),
            Op::Choice if certain(x, middle, y).is_none() => Some(Top::Choice(term)),
            _ => self.places.get(term).map(|place| self.tops[place.get() as usize - 1]),
        }
    }

    fn attempt(&mut self, store: &mut Store, term: Term) -> Result<Progress, Halt> {
        let [first, second, third] = store.parts(term);
        let same = |other: Option<Term>| other.map(Progress::Same).ok_or(Halt::Stuck(term));
        match store.op(term) {
            Op::Choice => same(certain(first, second, third)),
            Op::Choose => same(nest(store, term)),
            Op::Rec => same(store.unfold(term)),
            Op::Use => self.apply_use(store, term),
            Op::Hide => self.hide(store, term),
            Op::Si => same(interleave::schedule(store, term)),
            Op::Turn => self.take_turn(store, term),
            Op::Sd => Ok(match self.known(store, first) {
                None => Progress::Needs(first),
                Some(Top::Stop) => Progress::Done(Top::Dead),
                Some(top) => Progress::Done(top.map(store, deadlocking)),
            }),
            Op::Proj if first == Term::ZERO => Ok(Progress::Done(Top::Dead)),
            Op::Proj => match self.known(store, second) {
                None => Ok(Progress::Needs(second)),
                Some(top) => {
                    project(store, first, top).map(Progress::Done).ok_or(Halt::Stuck(term))
                }
            },
            _ => Err(Halt::Stuck(term)),
        }
    }
}

/// The operand that `x +[p] y` is equal to, if nothing is left to chance.
#[inline]
fn certain(x: Term, p: Term, y: Term) -> Option<Term> {
    match p {
        Term::ONE => Some(x),
        Term::ZERO => Some(y),
        _ => (x == y).then_some(x),
    }
}

/// The nested choice that a displayed normal form stands for.
fn nest(store: &mut Store, choose: Term) -> Option<Term> {
    let arm = |&[weight, thread]: &[Term; 2]| Some((store.value(weight)?.clone(), thread));
    let arms: Vec<_> = store.args(choose).as_chunks().0.iter().map(arm).collect::<Option<_>>()?;
    Some(store.choose(&arms))
}

/// `sd(thread)`. Each thread that becomes inactive under `si` adds an `sd`, so without
/// `sd(sd(x)) = sd(x)` a loop that forks such threads would have infinitely many states.
fn deadlocking(store: &mut Store, thread: Term) -> Term {
    match store.op(thread) {
        Op::Stop | Op::Dead => Term::DEAD,
        Op::Sd => thread,
        _ => store.make(Op::Sd, &[thread]),
    }
}

/// The projection to a positive depth, which only an action uses up.
fn project(store: &mut Store, mut depth: Term, top: Top) -> Option<Top> {
    if let Top::Post(..) = top {
        depth = store.number(store.value(depth)? - &Number::ONE);
    }
    Some(top.map(store, |store, thread| match thread {
        _ if depth == Term::ZERO => Term::DEAD,
        Term::STOP | Term::DEAD => thread,
        _ => store.make(Op::Proj, &[depth, thread]),
    }))
}
