//! Making a counterexample small.

use super::grammar::read;
use crate::base::number::Number;
use crate::language::term::{Op, Sort, Store, Term, Terms};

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
                // A change everywhere keeps up a likeness between the terms; one in a single
                // term can break it.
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
    let changed = store.replace(root, |store, term| match store.op(term) {
        _ if term == old => Some(Some(new)),
        // The numbers in these are not free to change.
        Op::Call => Some(Some(term)),
        _ => None,
    })?;
    let sound = store.subterms(&[changed], |_| true).into_iter().all(|term| {
        let args = Terms::from_slice(store.args(term));
        match store.op(term) {
            Op::Specification => args.iter().all(|&body| store.flaw(body).is_none()),
            Op::Si | Op::Turn => {
                let threads = store.args(args[args.len() - 1]).len();
                store.schedule(args[0], args[1], threads).is_some()
            }
            Op::Apply(_) => {
                let operator = store.signature.operators.get(store.text(term));
                operator
                    .is_some_and(|operator| operator.operands.len() == store.args(args[1]).len())
            }
            _ => true,
        }
    });
    sound.then_some(changed)
}

/// What could stand for a term and is simpler, the simplest first.
fn simpler(store: &mut Store, term: Term) -> Vec<Term> {
    let sort = store.sort(term);
    let mut candidates = match (sort, store.op(term)) {
        (Sort::Thread, _) => vec![Term::STOP, Term::DEAD],
        (Sort::Family, _) => vec![Term::NO_SERVICES],
        (Sort::Action, _) => {
            read(store, "a -> S").map(|prefix| store.args(prefix)[1]).into_iter().collect()
        }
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
