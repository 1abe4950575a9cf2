//! Flattens shared, nested choices to one distribution.
//!
//! Probability is pushed down from the root, so the cost is the number of choices, where keeping a
//! distribution for each would cost its square. A choice that many roots lead to is the exception:
//! it gets a distribution of its own once the visits to it have cost as much as that would.

use std::collections::BinaryHeap;
use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::mass::Mass;
use super::weighted::gather;
use crate::base::growth::Grow;
use crate::base::limits::{Budget, Limit};
use crate::base::number::Number;
use crate::language::term::{Store, Term};

/// A probability longer than this may come from a deep choice among few outcomes.
const SUSPICIOUS_BITS: usize = 512;
/// The most outcomes that count as few.
const FEW: usize = 8;

type SharedDistribution<K> = Rc<[(K, Number)]>;

/// The number that a [`Spreader`] has given to a choice. It is above those of its operands.
pub(crate) type ChoiceId = u32;

/// An operand of a choice.
#[derive(Clone, Copy)]
pub(crate) enum Arm<K> {
    /// An outcome. Equal ones add up.
    Leaf(K),
    Split(ChoiceId),
}

struct Choice<K> {
    arms: [Arm<K>; 2],
    /// The probability of the first arm, which is neither 0 nor 1.
    weight: Term,
    visits: u32,
}

/// The choices that have been met, over outcomes of type `K`.
pub(crate) struct Spreader<K> {
    choices: Vec<Choice<K>>,
    /// The distributions of popular choices.
    known: FxHashMap<ChoiceId, SharedDistribution<K>>,
    /// For the earliest choices, their distributions if those have few outcomes and short weights.
    simple: Vec<Option<SharedDistribution<K>>>,
    /// The choices that the last flattening went through, each before its operands.
    visited: Vec<ChoiceId>,
    frontier: Frontier,
}

impl<K> Default for Spreader<K> {
    fn default() -> Self {
        Self {
            choices: Vec::new(),
            known: FxHashMap::default(),
            simple: Vec::new(),
            visited: Vec::new(),
            frontier: Frontier::default(),
        }
    }
}

impl<K: Copy + Ord + Hash> Spreader<K> {
    /// Numbers the choice `x +[weight] y`.
    pub fn add(&mut self, x: Arm<K>, weight: Term, y: Arm<K>) -> ChoiceId {
        self.choices.add(Choice { arms: [x, y], weight, visits: 0 });
        self.choices.len() as ChoiceId - 1
    }

    /// The distribution of a choice, in the order of its outcomes.
    pub fn spread(&mut self, store: &mut Store, root: ChoiceId) -> Result<Vec<(K, Number)>, Limit> {
        let outcomes = self.flatten(store, root)?;
        let is_popular =
            |&split: &ChoiceId| self.choices[split as usize].visits as usize > outcomes.len() + 2;
        // Operands come first, so each of these is one step from known ones.
        for split in self.visited.iter().rev().copied().filter(is_popular).collect::<Vec<_>>() {
            let own = self.flatten(store, split)?;
            for (_, weight) in &own {
                store.budget.hold(weight);
            }
            self.known.insert(split, own.into());
        }
        Ok(outcomes)
    }

    fn flatten(&mut self, store: &mut Store, root: ChoiceId) -> Result<Vec<(K, Number)>, Limit> {
        let mut outcomes = Arrivals { short: Vec::new(), long: FxHashMap::default() };
        self.visited.clear();
        // A flattening that met a limit has left some behind.
        while self.frontier.pop(&mut store.budget).is_some() {}
        self.frontier.push(&mut store.budget, root, Mass::ONE);
        while let Some((split, mass)) = self.frontier.pop(&mut store.budget) {
            store.budget.work_on(mass.bits());
            store.budget.check()?;
            if let Some(known) = self.shortcut(store, split, mass.bits()) {
                for (key, weight) in &*known {
                    outcomes.add(&mut store.budget, *key, mass.clone().times(weight));
                }
                continue;
            }
            let Choice { arms, weight, visits } = &mut self.choices[split as usize];
            *visits = visits.saturating_add(1);
            self.visited.add(split);
            let shares = mass.divide(store.value(*weight).unwrap_or(&Number::ONE));
            for (arm, share) in arms.iter().zip(shares) {
                match *arm {
                    Arm::Leaf(key) => outcomes.add(&mut store.budget, key, share),
                    Arm::Split(inner) => self.frontier.push(&mut store.budget, inner, share),
                }
            }
        }
        outcomes.finish(&mut store.budget)
    }

    /// A choice's distribution, if that spares going through it with a mass of this length.
    fn shortcut(
        &mut self,
        store: &Store,
        split: ChoiceId,
        bits: usize,
    ) -> Option<SharedDistribution<K>> {
        if bits > SUSPICIOUS_BITS {
            while self.simple.len() <= split as usize {
                self.simple.push(self.mix(store, &self.choices[self.simple.len()]));
            }
        }
        if let Some(simple) = self.simple.get(split as usize).and_then(Option::as_ref) {
            return Some(Rc::clone(simple));
        }
        // A choice is not popular before its third visit.
        if self.choices[split as usize].visits > 2 { self.known.get(&split).cloned() } else { None }
    }

    /// A choice's distribution from those of its operands, if all three are simple. The
    /// probabilities of reaching such choices can be very long although their sums are not.
    fn mix(&self, store: &Store, choice: &Choice<K>) -> Option<SharedDistribution<K>> {
        let simple = |arm| match arm {
            Arm::Leaf(key) => Some([(key, Number::ONE)].into()),
            Arm::Split(split) => self.simple[split as usize].clone(),
        };
        let [left, right] = choice.arms;
        let (x, y) = (simple(left)?, simple(right)?);
        if x == y {
            return Some(x);
        }
        let p = store.value(choice.weight).filter(|p| p.long_bits() == 0)?;
        let mut mixture = Vec::new();
        for (part, share) in [(x, p), (y, &p.complement())] {
            mixture.extend(part.iter().map(|(key, weight)| (*key, weight * share)));
        }
        gather(&mut mixture);
        let is_short = mixture.iter().all(|(_, weight)| weight.long_bits() == 0);
        if is_short && mixture.len() <= FEW { Some(mixture.into()) } else { None }
    }
}

/// The probability that is on its way to choices.
#[derive(Default)]
struct Frontier {
    /// The newest choice comes out first, which is after all that lead to it.
    order: BinaryHeap<ChoiceId>,
    masses: FxHashMap<ChoiceId, Mass>,
}

impl Frontier {
    #[inline]
    fn push(&mut self, budget: &mut Budget, split: ChoiceId, mass: Mass) {
        let sum = self.masses.entry(split).or_insert_with(|| {
            self.order.push(split);
            Mass::default()
        });
        budget.refund((sum.bits() / 4) as u64);
        *sum = std::mem::take(sum).plus(mass);
        budget.charge(sum.bits() / 4);
    }

    #[inline]
    fn pop(&mut self, budget: &mut Budget) -> Option<(ChoiceId, Mass)> {
        let (split, mass) = self.masses.remove_entry(&self.order.pop()?)?;
        budget.refund((mass.bits() / 4) as u64);
        Some((split, mass))
    }
}

/// The probability that has reached outcomes. Long shares are added at once, because those of a deep
/// choice would take its depth squared to keep.
struct Arrivals<K> {
    short: Vec<(K, Number)>,
    long: FxHashMap<K, Mass>,
}

impl<K: Copy + Ord + Hash> Arrivals<K> {
    #[inline]
    fn add(&mut self, budget: &mut Budget, key: K, mass: Mass) {
        if mass.bits() == 0 {
            return self.short.add((key, mass.number()));
        }
        let sum = self.long.entry(key).or_insert_with(|| {
            budget.charge(mass.bits() / 4);
            Mass::default()
        });
        *sum = std::mem::take(sum).plus(mass);
        budget.work_on(sum.bits());
    }

    fn finish(mut self, budget: &mut Budget) -> Result<Vec<(K, Number)>, Limit> {
        for (key, mass) in self.long {
            budget.work_on(mass.bits());
            budget.check()?;
            self.short.add((key, mass.number()));
        }
        gather(&mut self.short);
        Ok(self.short)
    }
}
