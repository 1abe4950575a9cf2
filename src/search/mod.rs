//! A short search for a derivation: bounded saturation from both sides, with rules read both ways.
//!
//! Saturation with prA2 and prA3 has no end, so all work is counted, down to each step of matching,
//! and the search gives up at a fixed count. It is spent where the two sides differ, innermost
//! place first, and on rewrites that invent nothing before those that do.

mod classes;
mod explain;
mod guess;
mod pattern;
mod reading;
mod saturate;
#[cfg(test)]
mod tests;
mod weights;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use guess::Guesses;
pub(crate) use reading::Reading;
use saturate::{Reach, Saturation};

use crate::kernel::{Rule, positions};
use crate::limits::Limit;
use crate::proof::Derivation;
use crate::term::{Has, Store, Term};
use crate::theory::Theory;

/// The passes over the differences, with the work that each difference gets. A unit of work is
/// about one term looked up.
const PASSES: [(Reach, usize); 6] = [
    (Reach::Plain, 1_000),
    (Reach::Plain, 20_000),
    (Reach::Families, 20_000),
    (Reach::Everything, 20_000),
    (Reach::Plain, 400_000),
    (Reach::Everything, 100_000),
];

/// After this much work without a success, a pass tries only the whole equation.
const WASTE: usize = 30_000;

/// A derivation from `rules` alone, if a short search finds one. It cites `rules[i]` as
/// `By::Law` if that is an axiom, and otherwise as `By::Given(i)`.
pub(crate) fn search(
    theory: &Theory,
    store: &mut Store,
    sides: [Term; 2],
    rules: &[Rule<'_>],
) -> Result<Option<Derivation>, Limit> {
    if store.sort(sides[0]) != store.sort(sides[1]) {
        return Ok(None);
    }
    let mut saturation = Saturation::new(theory, store, sides, rules)?;
    let outcome = run(&mut saturation, store, sides);
    store.budget.refund(saturation.classes.bytes());
    outcome
}

fn run(
    saturation: &mut Saturation<'_>,
    store: &mut Store,
    sides: [Term; 2],
) -> Result<Option<Derivation>, Limit> {
    for (reach, effort) in PASSES {
        // For a pair that is still apart, how many such pairs lie on a path below it.
        let mut heights: FxHashMap<[Term; 2], usize> = FxHashMap::default();
        let mut wasted = 0;
        for pair in differences(saturation, store, sides)? {
            if saturation.classes.same(pair) {
                continue;
            }
            let below = aligned(store, pair).filter_map(|below| heights.get(&below));
            let height = below.max().map_or(0, |height| height + 1);
            // An attempt covers the pairs below it, so a long common context needs few.
            let promising = wasted < WASTE && (height < 8 || height.is_power_of_two());
            let work = if promising || pair == sides {
                saturation.run(store, pair, reach, effort)?
            } else {
                0
            };
            if saturation.classes.same(pair) {
                wasted = 0;
            } else {
                wasted += work;
                heights.insert(pair, height);
            }
        }
        if saturation.classes.same(sides) {
            return explain::derivation(&saturation.classes, store, sides).map(Some);
        }
    }
    Ok(None)
}

/// The pairs of subterms that stand at the same place of the two sides and are not known to be
/// equal, innermost first. Two terms that both occur on both sides have only changed places.
fn differences(
    saturation: &Saturation<'_>,
    store: &mut Store,
    sides: [Term; 2],
) -> Result<Vec<[Term; 2]>, Limit> {
    let classes = &saturation.classes;
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    let mut stack = vec![(sides, false)];
    while let Some((pair, entered)) = stack.pop() {
        store.budget.check()?;
        if entered {
            order.push(pair);
        } else if !classes.same(pair) && seen.len() < 2 * classes.len() && seen.insert(pair) {
            stack.push((pair, true));
            let moved = |pair: &[Term; 2]| pair.iter().all(|&term| classes.is_common(term));
            stack
                .extend(aligned(store, pair).filter(|pair| !moved(pair)).map(|pair| (pair, false)));
        }
    }
    Ok(order)
}

/// The parts of two terms, side by side, if the terms have the same operator.
fn aligned(store: &Store, [a, b]: [Term; 2]) -> impl Iterator<Item = [Term; 2]> + use<> {
    let (left, right) = (positions(store, a), positions(store, b));
    let alike = store.op(a) == store.op(b) && left.len() == right.len();
    left.into_iter().zip(right).map(<[Term; 2]>::from).filter(move |_| alike)
}

/// The term with other subterms at its [`positions`]. Arithmetic that would be closed is left as it was: it would
/// turn into its value, to which no step by congruence leads.
pub(crate) fn with_parts(store: &mut Store, term: Term, parts: &[Term]) -> Term {
    if !store.op(term).is_function() {
        store.with_operands(term, parts)
    } else if parts.iter().any(|&part| store.has(part, Has::VARIABLE)) {
        store.make(store.op(term), parts)
    } else {
        term
    }
}
