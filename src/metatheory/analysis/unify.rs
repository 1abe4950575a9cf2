//! The common instances of two open terms.
//!
//! The result may be too general, but is never too special: an equation that cannot be solved is
//! kept as a fact or forgotten. What is shown for the result thus holds for every common instance.

use rustc_hash::FxHashSet;

use super::fact::{DataFact, Test, of_sort};
use super::open::{
    FocusView, Substitution, around_turn, is_dependent, is_open, is_operand, is_run, is_variable,
};
use super::polynomial::TermPolynomial;
use crate::base::number::Number;
use crate::language::term::{Op, Sort, Store, Term, Terms};

/// Its methods give `None` as soon as they see that there is no common instance.
#[derive(Default)]
pub(super) struct Unifier {
    pub values: Substitution,
    /// What else is true of the common instances. `values` has not been applied to these.
    pub facts: Vec<DataFact>,
    pending: Vec<[Term; 2]>,
}

/// `None` if the terms have no common instance. Below their tops, a [`FocusView`] stands for every
/// family that it describes.
pub(super) fn unify(store: &mut Store, [a, b]: [Term; 2]) -> Option<Unifier> {
    let (mut unifier, mut seen) = (Unifier::default(), FxHashSet::default());
    if is_operand(store, a) {
        unifier.decompose(store, [a, b])?;
    } else {
        unifier.pending.push([a, b]);
    }
    while let Some(pair) = unifier.pending.pop() {
        if let [Some(a), Some(b)] = pair.map(|term| unifier.values.apply(store, term))
            && a != b
            && seen.insert([a, b])
        {
            unifier.solve(store, [a, b])?;
        }
    }
    Some(unifier)
}

impl Unifier {
    fn solve(&mut self, store: &mut Store, [a, b]: [Term; 2]) -> Option<()> {
        for [variable, value] in [[b, a], [a, b]] {
            if is_variable(store, variable) && !is_dependent(store, variable) {
                self.assign(store, variable, value);
                return Some(());
            }
        }
        for [sum, value] in [[b, a], [a, b]] {
            let shifted = TermPolynomial::of(store, sum).shifted_natural(store);
            let Some(n) = shifted.filter(|&n| !is_dependent(store, n)) else { continue };
            let solution =
                TermPolynomial::difference(store, value, sum).plus(&TermPolynomial::of(store, n));
            if solution.is_whole(store) && solution.least(store) >= Some(Number::ZERO) {
                let solution = solution.term(store);
                self.assign(store, n, solution);
                return Some(());
            }
        }
        let is_computed = |term| {
            let op = store.op(term);
            op.is_function() || matches!(op, Op::Var(_) | Op::Foci) && is_open(store, term)
        };
        let singletons =
            [a, b].iter().all(|&f| store.op(f) == Op::Foci && store.args(f).len() == 1);
        if !singletons && (is_computed(a) || is_computed(b)) {
            self.facts.push(Test::Equal.of(a, b));
            return Some(());
        }
        match [FocusView::of(store, a), FocusView::of(store, b)] {
            [Some(first), Some(second)] if first.focus == second.focus => {
                if first.service.is_some() != second.service.is_some() {
                    return None;
                }
                self.pending.push([first.rest, second.rest]);
                self.pending.extend(first.service.zip(second.service).map(<[Term; 2]>::from));
            }
            [Some(view), None] | [None, Some(view)] if [a, b].contains(&Term::NO_SERVICES) => {
                if view.service.is_some() {
                    return None;
                }
                self.pending.push([view.rest, Term::NO_SERVICES]);
            }
            [None, None] => self.decompose(store, [a, b])?,
            _ => {}
        }
        Some(())
    }

    /// A variable that occurs in its value is left alone: an infinite thread might solve that.
    fn assign(&mut self, store: &mut Store, variable: Term, value: Term) {
        if store.subterms(&[value], |term| is_open(store, term)).contains(&variable) {
            return;
        } else if let Op::Var(sort) = store.op(variable) {
            self.facts.extend(of_sort(sort, value));
        }
        let next = Substitution::single(store, variable, value);
        match self.values.clone().followed_by(store, &next) {
            Some(values) => self.values = values,
            None => self.facts.push(Test::Equal.of(variable, value)),
        }
    }

    fn decompose(&mut self, store: &mut Store, [a, b]: [Term; 2]) -> Option<()> {
        let (op, [first, second]) = (store.op(a), [a, b].map(|t| Terms::from_slice(store.args(t))));
        if op != store.op(b) {
            return None;
        } else if op == Op::List {
            return self.align(store, &first, &second);
        } else if op == Op::Turn
            && let (Some(own), Some(other)) = (around_turn(store, a), around_turn(store, b))
        {
            self.pair_up(
                &[own.before, own.in_turn, own.after],
                &[other.before, other.in_turn, other.after],
            );
            self.pair_up(&[own.strategy, own.history], &[other.strategy, other.history]);
            return Some(());
        }
        self.pair_up(&first, &second);
        let are_different_constants = a != b && first.is_empty();
        if first.len() != second.len() || are_different_constants {
            return None;
        }
        Some(())
    }

    /// The pairs are solved from left to right, so that an action's focus is known at its view.
    fn pair_up(&mut self, first: &[Term], second: &[Term]) {
        self.pending.extend(first.iter().zip(second).map(|(&a, &b)| [a, b]).rev());
    }

    fn align(&mut self, store: &mut Store, first: &[Term], second: &[Term]) -> Option<()> {
        let singles = |items: &[Term]| items.iter().filter(|&&item| !is_run(store, item)).count();
        let (in_first, in_second) = (singles(first), singles(second));
        for (own, fixed, other, least) in
            [(first, in_first, second, in_second), (second, in_second, first, in_first)]
        {
            if let &[run] = other
                && is_run(store, run)
            {
                let list = store.make(Op::List, own);
                self.assign(store, run, list);
                break;
            } else if fixed == own.len() && fixed <= least {
                // `own` has no run, so the runs of `other` must be empty.
                if fixed < least {
                    return None;
                }
                let (runs, singles): (Vec<Term>, Vec<Term>) =
                    other.iter().partition(|&&item| store.sort(item) == Sort::Threads);
                self.pair_up(own, &singles);
                for run in runs {
                    self.assign(store, run, Term::EMPTY_LIST);
                }
                break;
            }
        }
        Some(())
    }
}
