//! Undoes a law's arithmetic, as when prA2 is read from right to left.
//!
//! The side that is matched gives equations such as `p + q - p * q = 2/3`. One with a single
//! unknown is solved as if it were linear. That is a guess, which the caller checks.

use smallvec::SmallVec;

use crate::base::number::Number;
use crate::language::term::{Has, Op, Store, Term, TermView};

/// Values of a law's variables and arithmetic subterms.
pub(super) type Known = SmallVec<[(Term, Number); 8]>;

/// Laws with more arithmetic than this are not solved.
const LARGEST: usize = 64;

/// An arithmetic subterm of one side of a law.
pub(crate) struct Formula {
    /// The argument positions that lead to it from the top of the side.
    place: Vec<usize>,
    /// Its open subterms, arguments first. The last is the formula.
    order: Vec<Term>,
}

/// The outermost arithmetic subterms of a side.
pub(super) fn formulas(store: &Store, side: Term) -> Vec<Formula> {
    let open = |term| store.has(term, Has::VARIABLE);
    let (mut formulas, mut stack) = (Vec::new(), vec![(side, Vec::new())]);
    for _ in 0..LARGEST {
        let Some((term, place)) = stack.pop() else { break };
        if store.op(term).is_function() {
            formulas.push(Formula { place, order: store.subterms(&[term], open) });
        } else {
            let args = store.args(term).iter().enumerate().filter(|&(_, &arg)| open(arg));
            stack.extend(args.map(|(position, &arg)| (arg, [&place[..], &[position]].concat())));
        }
    }
    formulas.retain(|formula| formula.order.len() <= LARGEST);
    formulas
}

/// Adds to `known` the variables that give the formulas the values they have in `subject`.
pub(super) fn solve(store: &Store, formulas: &[Formula], subject: Term, known: &mut Known) {
    let mut equations = SmallVec::<[_; 2]>::new();
    for Formula { place, order } in formulas {
        let found = place.iter().try_fold(subject, |term, &at| store.args(term).get(at).copied());
        if let Some((&formula, value)) = order.last().zip(found.and_then(|term| store.value(term)))
        {
            known.push((formula, value.clone()));
            equations.push((order, value));
        }
    }
    while let Some(solution) = equations.iter().find_map(|&(order, value)| {
        let mut unknowns = order.iter().filter(|&&term| {
            matches!(store.op(term), Op::Var(_)) && known.iter().all(|&(other, _)| other != term)
        });
        unknowns.find_map(|&unknown| {
            let at_zero = evaluate(store, order, known, (unknown, Number::ZERO))?;
            let at_one = evaluate(store, order, known, (unknown, Number::ONE))?;
            Some((unknown, &(value - &at_zero) / &(&at_one - &at_zero)))
        })
    }) {
        known.push(solution);
    }
}

/// The value of a formula with one more variable known, unless it depends on yet another.
fn evaluate(store: &Store, order: &[Term], known: &Known, trial: (Term, Number)) -> Option<Number> {
    let formula = *order.last()?;
    let mut values: SmallVec<[_; 16]> =
        known.iter().filter(|(term, _)| *term != formula).cloned().collect();
    values.push(trial);
    for &term in order {
        let value = |term| {
            let found = || values.iter().find(|(own, _)| *own == term).map(|(_, value)| value);
            store.value(term).or_else(found)
        };
        let result = match store.view(term) {
            _ if value(term).is_some() => None,
            TermView::Add { left: x, right: y } => value(x).zip(value(y)).map(|(x, y)| x + y),
            TermView::Mul { left: x, right: y } => value(x).zip(value(y)).map(|(x, y)| x * y),
            TermView::Neg { operand } => value(operand).map(|x| -x),
            TermView::Inverse { operand } => value(operand).map(Number::inverse),
            _ => None,
        };
        values.extend(result.map(|result| (term, result)));
    }
    values.pop().filter(|(last, _)| *last == formula).map(|(_, value)| value)
}
