//! Fair abstraction from a loop of `tau`. The kernel checks a solution; it finds none.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Kernel, Refusal, Solution, Theorem};
use crate::language::syntax::Condition;
use crate::language::term::{Op, Sort, Store, Term, TermView};
use crate::logic::kernel::choice::{Leaves, Share, add, agree, arms, leaves};
use crate::logic::theory::Scheme;

/// A way on from a state of the loop.
#[derive(Clone)]
struct Route {
    /// The next state, or none for an exit.
    to: Option<usize>,
    /// Its probability, if that has a variable. Otherwise it is above 0.
    open_share: Option<Term>,
}

impl Kernel<'_> {
    /// Takes premises `s = t`, each with a solution `r`, and concludes `hide(s) = r` for each.
    ///
    /// Through its choices and `tau`s, each t leads with some probabilities to the threads s and
    /// to exits e. Then hide(s) is the same mixture of the hide(s) and the hide(e), by TA3 and TA5.
    /// The r must satisfy these linear equations, and be `D` where no exit can be reached. From
    /// every other s some probability leaves the loop, so the equations have no second solution.
    pub fn fair(
        &mut self,
        store: &mut Store,
        premises: &[(&Theorem, Term)],
    ) -> Result<Solution, Refusal> {
        let mut grounds =
            self.invoke(Scheme::Fair, premises.iter().map(|&(premise, _)| premise))?;
        // Each loop-free case of FAIR is a use of these, so it would bring back one that was changed.
        if !self.theory.grounds_fair() {
            return Err(Refusal::Groundless);
        }
        let (mut index, mut solutions, mut owed) = (FxHashMap::default(), Vec::new(), Vec::new());
        for &(premise, solution) in premises {
            let thread = premise.sides[0];
            let sorted = store.sort(thread) == Sort::Thread && store.sort(solution) == Sort::Thread;
            if !sorted || index.insert(thread, solutions.len()).is_some() {
                return Err(Refusal::Repeated(thread));
            }
            solutions.push(arms(store, solution, &mut owed)?);
        }
        let mut exits = FxHashSet::default();
        for &(leaf, _) in solutions.iter().flat_map(Leaves::keys) {
            if let TermView::Hide { thread } = store.view(leaf) {
                exits.insert(thread);
            }
        }

        let mut routes = vec![Vec::new(); premises.len()];
        for (own, &(premise, _)) in premises.iter().enumerate() {
            let state = |term, guarded: bool| index.get(&term).copied().filter(|_| guarded);
            let is_leaf =
                |_: &Store, term, guarded| state(term, guarded).is_some() || exits.contains(&term);
            let mut mixture = Leaves::new();
            for ((leaf, guarded), weight) in leaves(store, premise.sides[1], is_leaf, &mut owed)? {
                let to = state(leaf, guarded);
                if let Some(other) = to {
                    for (&key, share) in &solutions[other] {
                        let share = weight.times(store, share);
                        add(store, &mut mixture, key, &share)?;
                    }
                } else {
                    let exit = store.make(Op::Hide, &[leaf]);
                    add(store, &mut mixture, (exit, false), &weight)?;
                }
                let open_share = if let Share::Open(share) = weight { Some(share) } else { None };
                routes[own].push(Route { to, open_share });
            }
            if !agree(store, [&mixture, &solutions[own]], &mut owed) {
                return Err(Refusal::NotSolved(premise.sides[0]));
            }
        }

        let escapes = escaping(store, &routes, &mut owed);
        grounds.owe(owed);
        let mut equations = FxHashSet::default();
        for (&(premise, solution), escapes) in premises.iter().zip(escapes) {
            if !escapes && solution != Term::DEAD {
                return Err(Refusal::Trapped(premise.sides[0]));
            }
            equations.insert([store.make(Op::Hide, &[premise.sides[0]]), solution]);
        }
        Ok(Solution { equations: Rc::new(equations), grounds })
    }
}

/// Which states can reach an exit. With variables, it is `owed` that each of them leaves, or goes
/// to one that was found before it, with a probability above 0.
fn escaping(store: &mut Store, routes: &[Vec<Route>], owed: &mut Vec<Condition>) -> Vec<bool> {
    let (mut sources, mut pending) = (vec![Vec::new(); routes.len()], VecDeque::new());
    for (own, routes) in routes.iter().enumerate() {
        for route in routes {
            match route.to {
                Some(other) => sources[other].push(own),
                None => pending.push_back(own),
            }
        }
    }
    let mut escapes = vec![false; routes.len()];
    while let Some(state) = pending.pop_front() {
        if escapes[state] {
            continue;
        }
        let onward = routes[state].iter().filter(|route| route.to.is_none_or(|to| escapes[to]));
        let open: Option<Vec<Term>> = onward.map(|route| route.open_share).collect();
        if let Some(shares) = open {
            let total = shares.into_iter().fold(Term::ZERO, |sum, share| store.sum(sum, share));
            owed.push(Condition::positive(total));
        }
        escapes[state] = true;
        pending.extend(&sources[state]);
    }
    escapes
}
