//! The terms between the two ends of a step.

use rustc_hash::FxHashMap;

use crate::language::term::{Store, Term, Terms};
use crate::logic::kernel::congruence;

/// Walks down two terms as far as they are alike but not the same, and gives the first with what
/// `instead` returns in place of each outermost pair for which it returns something.
pub(crate) fn splice(
    store: &mut Store,
    root: [Term; 2],
    mut instead: impl FnMut(&mut Store, [Term; 2]) -> Option<Term>,
) -> Term {
    let mut done: FxHashMap<[Term; 2], Term> = FxHashMap::default();
    let mut stack = vec![(root, None)];
    while let Some((pair @ [a, b], entered)) = stack.pop() {
        let result = if let Some(below) = entered {
            let operands: Terms = Vec::into_iter(below).map(|pair| done[&pair]).collect();
            store.with_operands(a, &operands)
        } else if done.contains_key(&pair) {
            continue;
        } else if let Some(result) = if a == b { Some(a) } else { instead(store, pair) } {
            result
        } else if let Some(below) = congruence(store, pair) {
            stack.push((pair, Some(below.to_vec())));
            stack.extend(below.into_iter().rev().map(|pair| (pair, None)));
            continue;
        } else {
            a
        };
        done.insert(pair, result);
    }
    done[&root]
}
