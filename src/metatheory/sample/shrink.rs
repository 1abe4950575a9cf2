//! Making a counterexample small.

use super::grammar::read_action;
use crate::base::number::Number;
use crate::language::term::{Op, Replacement, Sort, Store, Term, TermView};

/// Bounds the work on a counterexample that is large to begin with.
const MAX_TRIES: usize = 5000;

/// Simplifies closed terms one part at a time, for as long as they still fail.
pub(crate) fn shrink(
    store: &mut Store,
    mut terms: Vec<Term>,
    mut fails: impl FnMut(&mut Store, &[Term]) -> bool,
) -> Vec<Term> {
    let mut tries = 0;
    'smaller: loop {
        for part in store.subterms(&terms, |_| true).into_iter().rev() {
            for simpler in simpler(store, part) {
                // First in all terms at once, since the failure may need the part to be the same in
                // each. Then in each term alone.
                let everywhere = std::iter::once(0..terms.len());
                for range in everywhere.chain((0..terms.len()).map(|index| index..index + 1)) {
                    let change = |(index, &term): (usize, &Term)| match range.contains(&index) {
                        true => substitute(store, term, part, simpler),
                        false => Some(term),
                    };
                    let changed: Option<Vec<_>> = terms.iter().enumerate().map(change).collect();
                    let Some(changed) = changed.filter(|changed| *changed != terms) else {
                        continue;
                    };
                    tries += 1;
                    if tries > MAX_TRIES {
                        return terms;
                    } else if fails(store, &changed) {
                        terms = changed;
                        continue 'smaller;
                    }
                }
            }
        }
        return terms;
    }
}

/// `root` with `new` for `old`, if that is a closed term that could have been read.
fn substitute(store: &mut Store, root: Term, old: Term, new: Term) -> Option<Term> {
    let changed = store.substitute(root, |store, term| match store.op(term) {
        _ if term == old => Replacement::With(new),
        // The numbers in these are not free to change.
        Op::Call => Replacement::With(term),
        _ => Replacement::Descend,
    })?;
    let sound =
        store.subterms(&[changed], |_| true).into_iter().all(|term| match store.view(term) {
            TermView::Specification => {
                store.args(term).iter().all(|&body| store.flaw(body).is_none())
            }
            TermView::Si { strategy, history, threads }
            | TermView::Turn { strategy, history, threads, .. } => {
                let count = store.args(threads).len();
                store.schedule(strategy, history, count).is_some()
            }
            TermView::Apply { name, operands, .. } => {
                let operator = store.signature.operators.get(store.text(name));
                operator
                    .is_some_and(|operator| operator.operands.len() == store.args(operands).len())
            }
            _ => true,
        });
    if sound { Some(changed) } else { None }
}

/// What could stand for a term and is simpler, the simplest first.
fn simpler(store: &mut Store, term: Term) -> Vec<Term> {
    let sort = store.sort(term);
    let mut candidates = match (sort, store.op(term)) {
        (Sort::Thread, _) => vec![Term::STOP, Term::DEAD],
        (Sort::Family, _) => vec![Term::NO_SERVICES],
        (Sort::Action, _) => Vec::from_iter(read_action(store, "a")),
        (Sort::Number, _) => {
            let simple = [(0, 1), (1, 1), (1, 2), (2, 1), (-1, 1), (1, 3)];
            simple.map(|(above, below)| store.number(Number::ratio(above, below))).into()
        }
        (_, Op::List) if store.args(term).iter().any(|&item| store.sort(item) == Sort::Thread) => {
            let items = store.args(term).to_vec();
            let without = |at: usize| [&items[..at], &items[at + 1..]].concat();
            (0..items.len()).map(|at| store.make(Op::List, &without(at))).collect()
        }
        _ => Vec::new(),
    };
    if let Some(own) = candidates.iter().position(|&candidate| candidate == term) {
        candidates.truncate(own);
    }
    candidates.extend(store.operands(term).into_iter().filter(|&part| store.sort(part) == sort));
    candidates
}
