//! Compositions and choices bracketed as binary tries, which is one bracketing for each set.
//!
//! The leaves of a family's trie are named services, keyed by focus; those of a thread's are its
//! heads, each its own key. A trie is at most 32 deep, so the functions on it may recurse.

use super::{Op, Store, Term, TermView};
use crate::base::number::Number;

/// The keys that may occur in a trie: those that agree with `key` above the lowest `bits` bits.
#[derive(Clone, Copy)]
struct Range {
    key: u64,
    bits: u32,
}

/// How the ranges of two tries lie.
pub(crate) enum Overlap {
    /// They are apart, and the first has the smaller keys.
    Before,
    After,
    /// The second lies within this half, 0 or 1, of the first.
    Around(usize),
    /// The first lies within this half of the second.
    Within(usize),
    Same,
}

/// The halves of an inner node.
#[inline]
pub(crate) fn halves(store: &Store, trie: Term) -> Option<[Term; 2]> {
    store.halves(trie)
}

/// The focus of a named service, or else the leaf itself.
#[inline]
fn key_of(store: &Store, leaf: Term) -> Term {
    if let TermView::Named { focus, .. } = store.view(leaf) { focus } else { leaf }
}

fn least_key(store: &Store, mut trie: Term) -> u64 {
    while let Some([low, _]) = halves(store, trie) {
        trie = low;
    }
    key_of(store, trie).index() as u64
}

fn range(store: &Store, trie: Term) -> Range {
    let key = least_key(store, trie);
    let split = halves(store, trie).map_or(0, |[_, high]| key ^ least_key(store, high));
    Range { key, bits: u64::BITS - split.leading_zeros() }
}

pub(crate) fn overlap(store: &Store, first: Term, second: Term) -> Overlap {
    let (a, b) = (range(store, first), range(store, second));
    let bits = a.bits.max(b.bits);
    let half = |inner: Range| (inner.key >> (bits - 1) & 1) as usize;
    if a.key >> bits != b.key >> bits {
        if a.key < b.key { Overlap::Before } else { Overlap::After }
    } else if a.bits > b.bits {
        Overlap::Around(half(b))
    } else if a.bits < b.bits {
        Overlap::Within(half(a))
    } else {
        Overlap::Same
    }
}

fn half_for(store: &Store, [_, high]: [Term; 2], focus: Term) -> usize {
    if focus.index() as u64 >= least_key(store, high) { 1 } else { 0 }
}

/// The service at a focus of a family's trie.
pub(crate) fn service(store: &Store, mut family: Term, focus: Term) -> Option<Term> {
    while let Some(halves) = halves(store, family) {
        family = halves[half_for(store, halves, focus)];
    }
    match store.view(family) {
        TermView::Named { focus: found, service } if found == focus => Some(service),
        _ => None,
    }
}

/// The family's trie with another service, or none, at a focus that it has.
pub(crate) fn replace(store: &mut Store, family: Term, focus: Term, service: Option<Term>) -> Term {
    let Some(mut halves) = halves(store, family) else {
        return service
            .map_or(Term::NO_SERVICES, |service| store.make(Op::Named, &[focus, service]));
    };
    let half = half_for(store, halves, focus);
    halves[half] = replace(store, halves[half], focus, service);
    if halves[half] == Term::NO_SERVICES {
        halves[1 - half]
    } else {
        store.make(Op::Compose, &halves)
    }
}

/// The trie of two families together. For a focus that both have, `clash` gives the named service,
/// or ends the attempt.
pub(crate) fn union(
    store: &mut Store,
    u: Term,
    v: Term,
    clash: &impl Fn(&mut Store, Term) -> Option<Term>,
) -> Option<Term> {
    if u == Term::NO_SERVICES || v == Term::NO_SERVICES {
        return Some(if u == Term::NO_SERVICES { v } else { u });
    }
    let insert = |store: &mut Store, mut halves: [Term; 2], half: usize, trie| {
        halves[half] = union(store, halves[half], trie, clash)?;
        Some(halves)
    };
    let halves = match (overlap(store, u, v), halves(store, u), halves(store, v)) {
        (Overlap::Before, ..) => [u, v],
        (Overlap::After, ..) => [v, u],
        (Overlap::Around(half), Some(halves), _) => insert(store, halves, half, v)?,
        (Overlap::Within(half), _, Some(halves)) => insert(store, halves, half, u)?,
        (_, Some([a, b]), Some([c, d])) => [union(store, a, c, clash)?, union(store, b, d, clash)?],
        _ => return clash(store, key_of(store, u)),
    };
    Some(store.make(Op::Compose, &halves))
}

/// The trie of `u (+) v`, in which a focus that both have holds `Empty`.
pub(crate) fn compose(store: &mut Store, u: Term, v: Term) -> Term {
    let clash = |store: &mut Store, focus| {
        let empty = store.empty_service();
        Some(store.make(Op::Named, &[focus, empty]))
    };
    union(store, u, v, &clash).unwrap_or(Term::NO_SERVICES)
}

/// The trie of `encap[foci](family)`.
pub(crate) fn encapsulate(store: &mut Store, foci: Term, mut family: Term) -> Term {
    for index in 0..store.args(foci).len() {
        let focus = store.args(foci)[index];
        if service(store, family, focus).is_some() {
            family = replace(store, family, focus, None);
        }
    }
    family
}

/// A family's trie as `f.t (+) encap[f](u)` or, if it has no service at f, as `encap[f](u)`.
pub(crate) fn split(store: &mut Store, family: Term, focus: Term) -> Term {
    let foci = store.make(Op::Foci, &[focus]);
    let others = store.make(Op::Encap, &[foci, family]);
    let Some(service) = service(store, family, focus) else { return others };
    let named = store.make(Op::Named, &[focus, service]);
    store.make(Op::Compose, &[named, others])
}

/// The leaves of a trie, in order.
pub(crate) fn leaves(store: &Store, trie: Term) -> Vec<Term> {
    let (mut leaves, mut stack) = (Vec::new(), vec![trie]);
    while let Some(part) = stack.pop() {
        match halves(store, part) {
            Some([low, high]) => stack.extend([high, low]),
            None => leaves.push(part),
        }
    }
    leaves
}

/// The heads of a thread's trie with their probabilities, from the last to the first. A choice
/// that `is_whole` accepts is not taken apart.
pub(crate) fn shares(
    store: &Store,
    trie: Term,
    is_whole: impl Fn(Term) -> bool,
) -> Vec<(Term, Number)> {
    let (mut shares, mut stack) = (Vec::new(), vec![(trie, Number::ONE)]);
    while let Some((part, weight)) = stack.pop() {
        match store.as_choice(part).filter(|_| !is_whole(part)) {
            Some((x, p, y)) => stack.extend([(x, &weight * p), (y, &weight * &p.complement())]),
            None => shares.push((part, weight)),
        }
    }
    shares
}
