//! The use operator: a thread's actions are processed by the services of a family.

use super::{Evaluator, Progress, Top, certain};
use crate::engines::halt::Halt;
use crate::language::term::{Op, Store, Term, trie};

/// The most steps that [`Evaluator::leap`] takes. Leaps that start at different states of one run
/// repeat each other's steps, so this also bounds the factor by which work can be repeated.
const LONGEST_LEAP: usize = 8;

/// What a family does with an action.
enum Served {
    /// It has no service at the action's focus.
    Not,
    Refused,
    /// The probability of the reply true, and the family afterwards.
    Replied(Term, Term),
}

impl Evaluator {
    pub(super) fn apply_use(&mut self, store: &mut Store, term: Term) -> Result<Progress, Halt> {
        let [thread, family] = store.parts(term);
        let Some(top) = self.known(store, thread) else { return Ok(Progress::Needs(thread)) };
        let family = self.families.evaluate(store, family)?;
        if let Top::Post(x, action, y) = top {
            match self.serve(store, action, family) {
                Served::Not => {}
                Served::Refused => return Ok(Progress::Done(Top::tau(Term::DEAD))),
                Served::Replied(p, family) => {
                    let next =
                        certain(x, p, y).unwrap_or_else(|| store.make(Op::Choice, &[x, p, y]));
                    return Ok(Progress::Done(Top::tau(using(store, next, family))));
                }
            }
        } else if let Top::Fork(..) = top {
            return Err(Halt::Fork(term));
        }
        Ok(Progress::Done(top.map(store, |store, next| using(store, next, family))))
    }

    /// Where a few steps of `tau` lead from `term`, if it is a use that starts with a certain
    /// reply. Abstraction has no need of terms for the states in between.
    pub(super) fn leap(&mut self, store: &mut Store, term: Term) -> Result<Option<Term>, Halt> {
        if store.op(term) != Op::Use {
            return Ok(None);
        }
        let [mut thread, family] = store.parts(term);
        let (mut family, mut steps) = (self.families.evaluate(store, family)?, 0);
        while steps < LONGEST_LEAP
            && let Some(Top::Post(x, action, y)) = self.known(store, thread)
            && let Served::Replied(p, after) = self.serve(store, action, family)
            && let Some(next) = certain(x, p, y)
        {
            (thread, family, steps) = (next, after, steps + 1);
        }
        Ok((steps > 0).then(|| using(store, thread, family)))
    }

    fn serve(&mut self, store: &mut Store, action: Term, family: Term) -> Served {
        if action == Term::TAU {
            return Served::Not;
        }
        let [focus, method] = store.parts(action);
        let Some(service) = trie::service(store, family, focus) else { return Served::Not };
        match store.serve(method, service) {
            None => Served::Refused,
            Some((p, next)) if next == service => Served::Replied(p, family),
            Some((p, next)) => Served::Replied(p, self.families.update(store, family, focus, next)),
        }
    }
}

fn using(store: &mut Store, thread: Term, family: Term) -> Term {
    match thread {
        Term::STOP | Term::DEAD => thread,
        _ => store.make(Op::Use, &[thread, family]),
    }
}
