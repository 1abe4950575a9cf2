//! Fair abstraction from a loop of `tau`. The kernel checks a solution; it finds none.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Kernel, Refusal, Solution, Theorem};
use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::language::term::{Op, Sort, Store, Term, TermView};
use crate::logic::theory::Scheme;

/// Terms with their probabilities, each marked with whether a `tau` was passed on the way to it.
type Leaves = BTreeMap<(Term, bool), Number>;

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
        let axioms = self.invoke(Scheme::Fair, premises.iter().map(|&(premise, _)| premise))?;
        // Each loop-free case of FAIR is a use of these, so it would bring back one that was changed.
        if !self.theory.grounds_fair() {
            return Err(Refusal::Groundless);
        }
        let (mut index, mut solutions) = (FxHashMap::default(), Vec::new());
        for &(premise, solution) in premises {
            let thread = premise.sides[0];
            let sorted = store.sort(thread) == Sort::Thread && store.sort(solution) == Sort::Thread;
            if !sorted || index.insert(thread, solutions.len()).is_some() {
                return Err(Refusal::Repeated(thread));
            }
            solutions.push(leaves(store, solution, |store, term, _| store.op(term) != Op::Choice)?);
        }
        let mut exits = FxHashSet::default();
        for &(leaf, _) in solutions.iter().flat_map(Leaves::keys) {
            if let TermView::Hide { thread } = store.view(leaf) {
                exits.insert(thread);
            }
        }

        let (mut sources, mut leaving) = (vec![Vec::new(); premises.len()], Vec::new());
        for (own, &(premise, _)) in premises.iter().enumerate() {
            let state = |term, guarded: bool| index.get(&term).copied().filter(|_| guarded);
            let is_leaf =
                |_: &Store, term, guarded| state(term, guarded).is_some() || exits.contains(&term);
            let mut mixture = Leaves::new();
            for ((leaf, guarded), weight) in leaves(store, premise.sides[1], is_leaf)? {
                if let Some(other) = state(leaf, guarded) {
                    sources[other].push(own);
                    for (&key, share) in &solutions[other] {
                        add(store, &mut mixture, key, &weight * share)?;
                    }
                } else {
                    leaving.push(own);
                    let exit = store.make(Op::Hide, &[leaf]);
                    add(store, &mut mixture, (exit, false), weight)?;
                }
            }
            if mixture != solutions[own] {
                return Err(Refusal::NotSolved(premise.sides[0]));
            }
        }

        let mut trapped = vec![true; premises.len()];
        while let Some(state) = leaving.pop() {
            if std::mem::take(&mut trapped[state]) {
                leaving.extend(&sources[state]);
            }
        }
        let mut equations = FxHashSet::default();
        for (&(premise, solution), trapped) in premises.iter().zip(trapped) {
            if trapped && solution != Term::DEAD {
                return Err(Refusal::Trapped(premise.sides[0]));
            }
            equations.insert([store.make(Op::Hide, &[premise.sides[0]]), solution]);
        }
        Ok(Solution { equations: Rc::new(equations), axioms })
    }
}

fn add(
    store: &mut Store,
    sum: &mut Leaves,
    key: (Term, bool),
    weight: Number,
) -> Result<(), Limit> {
    if !weight.is_zero() {
        let total = sum.entry(key).or_default();
        *total = &*total + &weight;
        store.budget.work_on(total.long_bits());
    }
    store.budget.check()
}

/// Where the choices and `tau` prefixes at the top of a term lead, stopping at what `is_leaf` accepts.
pub(crate) fn leaves(
    store: &mut Store,
    root: Term,
    is_leaf: impl Fn(&Store, Term, bool) -> bool,
) -> Result<Leaves, Limit> {
    let (mut open, mut found) = (Leaves::from([((root, false), Number::ONE)]), Leaves::new());
    // A term sorts after its parts, so the last one has received all of its probability.
    while let Some(((term, guarded), weight)) = open.pop_last() {
        if is_leaf(store, term, guarded) {
            found.insert((term, guarded), weight);
        } else if let Some((x, p, y)) = store.as_choice(term) {
            let shares = [(x, &weight * p), (y, &weight * &p.complement())];
            for (part, share) in shares {
                add(store, &mut open, (part, guarded), share)?;
            }
        } else if let TermView::Post { on_true, action: Term::TAU, on_false } = store.view(term)
            && on_true == on_false
        {
            add(store, &mut open, (on_true, true), weight)?;
        } else {
            found.insert((term, guarded), weight);
        }
    }
    Ok(found)
}
