//! From the reasons for merges to a derivation.

use rustc_hash::FxHashMap;

use super::classes::{Classes, Reason};
use super::{aligned, with_parts};
use crate::kernel::positions;
use crate::limits::Limit;
use crate::proof::{By, Derivation, Fact};
use crate::term::{Store, Term};

/// What justifies each equation that has been explained: its one rule, or its own fact.
type Explained = FxHashMap<[Term; 2], By>;

/// The derivation of an equation between two terms of one class.
pub(super) fn derivation(
    classes: &Classes,
    store: &mut Store,
    goal: [Term; 2],
) -> Result<Derivation, Limit> {
    let (mut derivation, mut explained) = (Derivation::default(), Explained::default());
    // The parts of a congruence were merged before it, so no equation waits for itself.
    let mut stack = vec![goal];
    while let Some(&pair) = stack.last() {
        store.budget.check()?;
        let waiting = stack.len();
        if explained.contains_key(&pair) {
            stack.pop();
            continue;
        }
        let links = links(classes, pair);
        for &(ends, _) in links.iter().filter(|(_, reason)| *reason == Reason::Congruence) {
            let open = |&[a, b]: &[Term; 2]| a != b && !explained.contains_key(&[a, b]);
            stack.extend(aligned(store, ends).filter(open));
        }
        if stack.len() > waiting {
            continue;
        }
        let mut steps = Vec::new();
        for (ends, reason) in links {
            match reason {
                Reason::Rule(by) => steps.push((ends[1], by)),
                Reason::Congruence => replace_parts(store, ends, &explained, &mut steps),
            }
        }
        let by = match steps[..] {
            [(_, by)] if pair != goal => by,
            _ => By::Fact(derivation.add(Fact::Chain { first: pair[0], steps })),
        };
        explained.insert(pair, by);
    }
    Ok(derivation)
}

/// The path between two terms, with each run of congruences as one.
fn links(classes: &Classes, pair: [Term; 2]) -> Vec<([Term; 2], Reason)> {
    let (mut links, mut from) = (Vec::<([Term; 2], Reason)>::new(), pair[0]);
    for (to, reason) in classes.path(pair) {
        match links.last_mut() {
            Some((ends, Reason::Congruence)) if reason == Reason::Congruence => ends[1] = to,
            _ => links.push(([from, to], reason)),
        }
        from = to;
    }
    links
}

/// Turns the parts of one term into those of the other, in one step for each rule.
fn replace_parts(
    store: &mut Store,
    [from, to]: [Term; 2],
    explained: &Explained,
    steps: &mut Vec<(Term, By)>,
) {
    let (mut current, wanted) = (positions(store, from), positions(store, to));
    for position in 0..current.len() {
        let Some(&by) = explained.get(&[current[position], wanted[position]]) else { continue };
        for (part, &goal) in current.iter_mut().zip(&wanted) {
            if explained.get(&[*part, goal]) == Some(&by) {
                *part = goal;
            }
        }
        steps.push((with_parts(store, from, &current), by));
    }
}
