//! A short search for a derivation: bounded saturation from both sides, with rules read both ways.
//!
//! Saturation with prA2 and prA3 has no end, so all work is counted, down to each step of matching,
//! and the search gives up at a fixed count. It is spent where the two sides differ, innermost
//! place first, and on rewrites that invent nothing before those that do.

use rustc_hash::{FxHashMap, FxHashSet};

use super::explain::explain;
use super::facts::{Analysis, Decided};
use super::graph::with_egraph;
use super::node::aligned;
use super::rounds::{Invention, Rounds};
use crate::base::limits::Limit;
use crate::language::term::{Store, Term};
use crate::logic::kernel::Rule;
use crate::logic::proof::Derivation;
use crate::logic::theory::Theory;

/// The passes over the differences, with the work that each difference gets. A unit of work is
/// about one term looked up.
const PASSES: [(Invention, usize); 6] = [
    (Invention::Nowhere, 1_000),
    (Invention::Nowhere, 20_000),
    (Invention::InFamilies, 20_000),
    (Invention::Everywhere, 20_000),
    (Invention::Nowhere, 400_000),
    (Invention::Everywhere, 100_000),
];

/// A search on an e-graph of its own.
struct SearchOrder {
    from_the_right: bool,
    last_rule_first: bool,
    passes: usize,
}

/// Once the e-graph has grown large, more work rarely helps, and where it first grows depends on the
/// order of the work. So a long search is followed by short ones in other orders.
const ATTEMPTS: [SearchOrder; 4] = [
    SearchOrder { from_the_right: false, last_rule_first: false, passes: PASSES.len() },
    SearchOrder { from_the_right: true, last_rule_first: false, passes: 4 },
    SearchOrder { from_the_right: false, last_rule_first: true, passes: 4 },
    SearchOrder { from_the_right: true, last_rule_first: true, passes: 4 },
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
    for attempt in ATTEMPTS {
        let [left, right] = sides;
        let goal = if attempt.from_the_right { [right, left] } else { sides };
        // The analysis would use laws that were not asked for.
        let analysis = |store| Analysis::new(store, Decided::default()).recording();
        let found = with_egraph(store, analysis, |egraph| {
            let mut rounds = Rounds::new(theory, egraph, goal, rules)?;
            if attempt.last_rule_first {
                rounds.reverse_rules();
            }
            run(&mut rounds, goal, &PASSES[..attempt.passes])?;
            explain(egraph, sides)
        })?;
        if let Some(explanation) = found {
            return Ok(Some(explanation.derivation));
        }
    }
    Ok(None)
}

/// Makes passes until the sides are in one class.
fn run(
    rounds: &mut Rounds<'_>,
    sides: [Term; 2],
    passes: &[(Invention, usize)],
) -> Result<(), Limit> {
    for &(invention, effort) in passes {
        // For a pair that is still apart, how many such pairs lie on a path below it.
        let mut heights: FxHashMap<[Term; 2], usize> = FxHashMap::default();
        let mut wasted = 0;
        for pair in differences(rounds, sides)? {
            if rounds.are_congruent(pair) {
                continue;
            }
            let below = aligned(&rounds.egraph.analysis.store, pair);
            let highest = below.iter().filter_map(|below| heights.get(below)).max();
            let height = highest.map_or(0, |height| height + 1);
            // An attempt covers the pairs below it, so a long common context needs few.
            let is_promising = wasted < WASTE && (height < 8 || height.is_power_of_two());
            let work = if is_promising || pair == sides {
                rounds.run(pair, invention, effort)?
            } else {
                0
            };
            if rounds.same(pair) {
                wasted = 0;
            } else {
                wasted += work;
                heights.insert(pair, height);
            }
        }
        rounds.rebuild();
        if rounds.same(sides) {
            break;
        }
    }
    Ok(())
}

/// The pairs of subterms that stand at the same place of the two sides and are not known to be
/// equal, innermost first. Two terms that both occur on both sides have only changed places.
fn differences(rounds: &mut Rounds<'_>, sides: [Term; 2]) -> Result<Vec<[Term; 2]>, Limit> {
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    let most = 2 * rounds.egraph.nodes().len();
    let mut stack = vec![(sides, false)];
    while let Some((pair, entered)) = stack.pop() {
        rounds.egraph.analysis.store.budget.check()?;
        if entered {
            order.push(pair);
        } else if !rounds.same(pair) && seen.len() < most && seen.insert(pair) {
            stack.push((pair, true));
            let mut below = aligned(&rounds.egraph.analysis.store, pair);
            below.retain(|pair| !pair.iter().all(|&term| rounds.is_common(term)));
            stack.extend(below.into_iter().map(|pair| (pair, false)));
        }
    }
    Ok(order)
}
