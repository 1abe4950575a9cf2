//! Strategic interleaving: who gets the turn, and what a turn does.

use super::{Evaluator, Progress, Top, deadlocking};
use crate::engines::halt::Halt;
use crate::language::term::{Op, Store, Term, Terms};

/// The choice between the positions that may get the next turn, if the strategy gives one.
pub(super) fn schedule(store: &mut Store, interleaving: Term) -> Option<Term> {
    let [strategy, history, threads] = store.parts(interleaving);
    let chances = store.schedule(strategy, history, store.args(threads).len())?;
    let mut arms = Vec::new();
    for (position, chance) in (1..).zip(Terms::from_slice(store.args(chances))) {
        if chance != Term::ZERO {
            let position = store.natural(position);
            let turn = store.make(Op::Turn, &[strategy, history, position, threads]);
            arms.push((store.value(chance)?.clone(), turn));
        }
    }
    Some(store.choose(&arms))
}

impl Evaluator {
    pub(super) fn take_turn(&mut self, store: &mut Store, term: Term) -> Result<Progress, Halt> {
        self.try_turn(store, term).ok_or(Halt::Stuck(term))
    }

    fn try_turn(&mut self, store: &mut Store, term: Term) -> Option<Progress> {
        let [strategy, history, turn, list] = store.parts(term);
        let position = store.count(turn)?;
        let (index, count) = (position.checked_sub(1)?, store.args(list).len());
        let own = *store.args(list).get(index)?;
        let Some(top) = self.known(store, own) else { return Some(Progress::Needs(own)) };
        let mut threads = Terms::from_slice(store.args(list));
        let event = match top {
            Top::Stop | Top::Dead if count == 1 => return Some(Progress::Done(top)),
            Top::Choice(_) => {
                return Some(Progress::Done(top.map(store, |store, next| {
                    threads[index] = next;
                    let list = store.make(Op::List, &threads);
                    store.make(Op::Turn, &[strategy, history, turn, list])
                })));
            }
            Top::Stop | Top::Dead => {
                threads.remove(index);
                top.term(store)
            }
            Top::Fork(next, forked, _) => {
                threads[index] = next;
                threads.push(forked);
                Term::FORKING
            }
            Top::Post(_, action, _) => action,
        };
        let updated = store.update(strategy, history, count, position, event)?;
        let extended = store.extend(strategy, history, position, threads.len())?;
        let resume = |store: &mut Store, threads: &[Term]| {
            let list = store.make(Op::List, threads);
            store.make(Op::Si, &[updated, extended, list])
        };
        Some(match top {
            Top::Stop => Progress::Same(resume(store, &threads)),
            Top::Dead => {
                let others = resume(store, &threads);
                Progress::Same(deadlocking(store, others))
            }
            Top::Fork(..) => Progress::Done(Top::tau(resume(store, &threads))),
            _ => Progress::Done(top.map(store, |store, next| {
                threads[index] = next;
                resume(store, &threads)
            })),
        })
    }
}
