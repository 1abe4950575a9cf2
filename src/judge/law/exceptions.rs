//! Cuts answers that were found case by case down to a general answer and its exceptions.

use super::effort::may_go_on;
use super::verdict::{is_vacuous, surely};
use super::wording::plainly;
use crate::language::syntax::{Condition, Relation};
use crate::language::term::Store;

/// With more exceptions than this, their conditions are left as they were found.
const MOST_TO_WIDEN: usize = 24;

/// An answer, and where it is right.
#[derive(Clone)]
pub(crate) struct Piece<T> {
    /// Empty for the general answer, which is right wherever no exception applies.
    pub conditions: Vec<Condition>,
    pub answer: T,
}

/// The general answer, and then its exceptions. These may overlap, and then each is right.
///
/// `cases` cover all that `given` allows, the general one first. `agrees(store, a, b, conditions)`
/// tells whether the answer `a` is surely right under conditions that make `b` right.
pub(super) fn with_exceptions<T: Clone>(
    store: &mut Store,
    given: &[Condition],
    cases: &[Piece<T>],
    agrees: impl Fn(&mut Store, &T, &T, &[Condition]) -> bool,
) -> Vec<Piece<T>> {
    let Some((general, special)) = cases.split_first() else { return Vec::new() };
    let is_right_in = |store: &mut Store, answer: &T, region: &[Condition], case: &Piece<T>| {
        let conditions = [region, &case.conditions, given].concat();
        may_go_on(&store.budget).is_ok()
            && (is_vacuous(store, &conditions) || agrees(store, answer, &case.answer, &conditions))
    };
    let (right, wrong): (Vec<_>, Vec<_>) =
        special.iter().partition(|case| is_right_in(store, &general.answer, &[], case));
    let may_widen = wrong.len() <= MOST_TO_WIDEN;
    let mut pieces = vec![Piece { conditions: Vec::new(), answer: general.answer.clone() }];
    for &case in &wrong {
        if may_widen && pieces[1..].iter().any(|piece| covers(store, piece, case, given)) {
            continue;
        }
        let mut region = strictly(store, &case.conditions, given);
        // A condition goes if that takes in only other exceptions, for which the answer is right.
        for at in (0..region.len()).rev().filter(|_| may_widen) {
            let wider = [&region[..at], &region[at + 1..]].concat();
            let is_apart =
                |other: &&Piece<T>| is_vacuous(store, &[&wider, &other.conditions, given].concat());
            if [general].iter().chain(&right).all(is_apart)
                && wrong.iter().all(|&other| {
                    std::ptr::eq(other, case) || is_right_in(store, &case.answer, &wider, other)
                })
            {
                region = wider;
            }
        }
        let conditions = region.into_iter().map(|condition| plainly(store, condition)).collect();
        let piece = Piece { conditions, answer: case.answer.clone() };
        if may_widen {
            let earlier = pieces.split_off(1);
            pieces.extend(earlier.into_iter().filter(|old| !covers(store, &piece, old, given)));
        }
        pieces.push(piece);
    }
    pieces
}

/// The same region, with `<` for each `<=` whose sides differ in it.
fn strictly(store: &mut Store, region: &[Condition], given: &[Condition]) -> Vec<Condition> {
    let known = [region, given].concat();
    let sharpen = |&condition: &Condition| {
        let strict = Condition { relation: Relation::Less, ..condition };
        let is_strict = condition.relation == Relation::AtMost && surely(store, &known, strict);
        if is_strict { strict } else { condition }
    };
    region.iter().map(sharpen).collect()
}

fn covers<T>(store: &mut Store, wide: &Piece<T>, narrow: &Piece<T>, given: &[Condition]) -> bool {
    let known = [&narrow.conditions, given].concat();
    wide.conditions.iter().all(|&goal| surely(store, &known, goal))
}
