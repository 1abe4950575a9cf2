//! The distribution of a class over heads: a digest that is cheap to keep, and an exact comparison.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use egg::Id;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::facts::{Analysis, EGraph};
use super::graph::operands;
use super::node::NodeLabel;
use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::engines::graph::Residue;
use crate::language::term::{Op, Term};

/// The digest of a head: a scrambling of its operator and of the digests of its operands.
pub(super) fn of_head(label: NodeLabel, operands: &[Residue]) -> Residue {
    let scramble = |hash: u64| Residue::of_word(hash ^ hash.rotate_left(29) >> 3);
    let mut digest = scramble(FxBuildHasher.hash_one(label));
    for operand in operands {
        digest = scramble(FxBuildHasher.hash_one((digest.times(digest), operand)));
    }
    digest
}

/// The digest of a choice: the mixture of those of its operands, modulo a prime. As that is linear,
/// it depends only on the distribution. The exception is a weight whose denominator the prime
/// divides. It counts as 0, so a union may be missed, but none is made wrongly.
pub(super) fn of_choice(analysis: &mut Analysis, weight: Term, [x, y]: [Residue; 2]) -> Residue {
    let Analysis { store, weights, .. } = analysis;
    let residue = || store.value(weight).and_then(Residue::of_fraction).unwrap_or_default();
    let p = *weights.entry(weight).or_insert_with(residue);
    y.plus(p.times(x.minus(y)))
}

/// Whether an e-node is a choice that stands for a distribution.
pub(super) fn is_mixture(analysis: &Analysis, node: Id) -> bool {
    analysis.decided.choices.is_some() && analysis.op(node) == Op::Choice
}

/// If two classes with values give each class of heads the same probability, the choices that had
/// to be entered to see that. They are listed only if a proof may be wanted.
///
/// The probability 1 is pushed down from the first and -1 from the second, so that a choice which
/// both reach alike is not entered.
pub(super) fn same_distribution(
    egraph: &mut EGraph,
    [a, b]: [Id; 2],
) -> Result<Option<FxHashSet<Id>>, Limit> {
    let mut entered = FxHashSet::default();
    // By the time of a class's value, which is after those of its operands, and then by its form.
    let mut masses = BTreeMap::<(u32, Id), Number>::new();
    let give = |masses: &mut BTreeMap<_, Number>, egraph: &EGraph, class: Id, share: Number| {
        let facts = &egraph[class].data;
        let time = facts.value.map_or(0, |value| value.time);
        let mass = masses.entry((time, facts.form.unwrap_or(class))).or_default();
        *mass = &*mass + &share;
    };
    give(&mut masses, egraph, a, Number::ONE);
    give(&mut masses, egraph, b, -&Number::ONE);
    while let Some(((_, form), mass)) = masses.pop_last() {
        let budget = &mut egraph.analysis.store.budget;
        budget.work_on(mass.long_bits());
        budget.check()?;
        if mass.is_zero() {
            continue;
        }
        let analysis = &egraph.analysis;
        let choice = analysis.store.as_choice(analysis.term(form));
        let (Some((_, weight, _)), &[x, y]) = (choice, operands(egraph, form)) else {
            return Ok(None);
        };
        if analysis.links.is_some() {
            entered.insert(form);
        }
        let share = &mass * weight;
        give(&mut masses, egraph, y, &mass - &share);
        give(&mut masses, egraph, x, share);
    }
    Ok(Some(entered))
}
