//! Flattens shared, nested choices to one distribution.
//!
//! Probability is pushed down from the root, so the cost is the number of choices, where keeping a
//! distribution for each would cost its square. A choice that many roots lead to is the exception:
//! it gets a distribution of its own once the visits to it have cost as much as that would.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::gather;
use super::mass::Mass;
use crate::limits::Limit;
use crate::number::Number;
use crate::term::{Store, Term, TermMap};

/// A choice with at most this many nodes, counted as a tree, needs no bookkeeping.
const TINY: usize = 24;
/// A probability of this many bits may be a sign of a deep choice among few outcomes,
const SUSPICIOUS_BITS: usize = 512;
/// which is at most this many.
const FEW: usize = 8;

type Distribution = Rc<[(u32, Number)]>;

/// What a term is to the flattening.
pub(crate) enum Shape {
    /// An outcome, with the key under which outcomes add up.
    Leaf(u32),
    /// This choice, whose weight is neither 0 nor 1.
    Split(Term),
}

/// One node of the current flattening.
enum Visit {
    Leaf(u32),
    /// The choice, and where its operands are among the visits.
    Split(Term, [u32; 2]),
    Known(Distribution),
}

#[derive(Default)]
pub(crate) struct Spreader {
    /// For each choice, its place among the current visits plus one, and its count of visits.
    marks: TermMap<(u32, u32)>,
    known: FxHashMap<Term, Distribution>,
    visits: Vec<Visit>,
    stack: Vec<(Term, u8, [u32; 2])>,
    masses: Vec<Mass>,
}

impl Spreader {
    /// The distribution of `root` over the keys of its leaves, in their order.
    /// `shape` must give the same for a term in every call.
    pub fn spread(
        &mut self,
        store: &mut Store,
        root: Term,
        shape: impl Fn(&Store, Term) -> Shape,
    ) -> Result<Vec<(u32, Number)>, Limit> {
        if let Some(outcomes) = flatten_tiny(store, root, &shape) {
            return Ok(outcomes);
        }
        let outcomes = self.flatten(store, root, &shape)?;
        let mut popular = Vec::new();
        for visit in &self.visits {
            if let Visit::Split(choice, _) = *visit {
                let count = self.marks.get(choice).1 + 1;
                self.marks.set(choice, (0, count));
                popular.extend((count as usize > outcomes.len() + 2).then_some(choice));
            }
        }
        // Visits are listed operands first, so each of these is one step from known ones.
        for choice in popular {
            let own = self.flatten(store, choice, &shape)?;
            own.iter().for_each(|(_, weight)| store.budget.hold(weight));
            self.known.insert(choice, own.into());
        }
        Ok(outcomes)
    }

    fn flatten(
        &mut self,
        store: &mut Store,
        root: Term,
        shape: &impl Fn(&Store, Term) -> Shape,
    ) -> Result<Vec<(u32, Number)>, Limit> {
        self.list_visits(store, root, shape);
        self.masses.clear();
        self.masses.resize_with(self.visits.len(), Mass::default);
        self.masses[self.visits.len() - 1] = Mass::Short(Number::ONE);
        let (mut outcomes, mut long) = (Vec::new(), FxHashMap::<u32, Mass>::default());
        let mut arrive = |store: &mut Store, key: u32, mass: Mass| match mass {
            Mass::Short(weight) => outcomes.push((key, weight)),
            mass => {
                let sum = long.entry(key).or_insert_with(|| {
                    store.budget.charge(mass.bits() / 4);
                    Mass::default()
                });
                *sum = std::mem::take(sum).plus(mass);
                store.budget.work_on(sum.bits());
            }
        };
        let mut simple = Vec::new();
        for (index, visit) in self.visits.iter().enumerate().rev() {
            let mass = std::mem::take(&mut self.masses[index]);
            store.budget.refund((mass.bits() / 4) as u64);
            if matches!(&mass, Mass::Short(weight) if weight.is_zero()) {
                continue;
            } else if simple.is_empty() && mass.bits() > SUSPICIOUS_BITS {
                simple = simple_distributions(store, &self.visits[..=index]);
            }
            let shortcut = simple.get_mut(index).and_then(Option::take).map(Visit::Known);
            store.budget.work_on(mass.bits());
            store.budget.check()?;
            match shortcut.as_ref().unwrap_or(visit) {
                Visit::Leaf(key) => arrive(store, *key, mass),
                Visit::Known(known) => {
                    known
                        .iter()
                        .for_each(|(key, weight)| arrive(store, *key, mass.clone().times(weight)));
                }
                Visit::Split(choice, operands) => {
                    let p = store.as_choice(*choice).map_or(Number::ONE, |(_, p, _)| p.clone());
                    for (&operand, share) in
                        operands.iter().zip([mass.clone().times(&p), mass.times(&p.complement())])
                    {
                        // Left to wait, the shares of a deep choice would take its depth squared.
                        if let Visit::Leaf(key) = self.visits[operand as usize] {
                            arrive(store, key, share);
                            continue;
                        }
                        let sum = &mut self.masses[operand as usize];
                        store.budget.refund((sum.bits() / 4) as u64);
                        *sum = std::mem::take(sum).plus(share);
                        store.budget.charge(sum.bits() / 4);
                    }
                }
            }
        }
        for (key, mass) in long {
            store.budget.work_on(mass.bits());
            store.budget.check()?;
            outcomes.push((key, mass.number()));
        }
        gather(&mut outcomes);
        Ok(outcomes)
    }

    /// Lists the choices and leaves below `root`, operands first.
    fn list_visits(&mut self, store: &Store, root: Term, shape: &impl Fn(&Store, Term) -> Shape) {
        self.visits.clear();
        let mut next = root;
        loop {
            let mut finished = match shape(store, next) {
                Shape::Leaf(key) => self.visit(Visit::Leaf(key)),
                Shape::Split(choice) => match self.marks.get(choice) {
                    // A mark that an earlier flattening left does not point at its own choice.
                    (place, _) if self.is_at(choice, place) => place - 1,
                    (_, count) if count > 2 && self.known.contains_key(&choice) => {
                        self.visit(Visit::Known(self.known[&choice].clone()))
                    }
                    _ => {
                        self.stack.push((choice, 0, [0; 2]));
                        next = store.parts::<1>(choice)[0];
                        continue;
                    }
                },
            };
            loop {
                let Some((choice, done, operands)) = self.stack.last_mut() else { return };
                operands[usize::from(*done)] = finished;
                *done += 1;
                if *done == 1 {
                    next = store.parts::<3>(*choice)[2];
                    break;
                }
                let (choice, operands) = (*choice, *operands);
                self.stack.pop();
                finished = self.visit(Visit::Split(choice, operands));
                self.marks.set(choice, (finished + 1, self.marks.get(choice).1));
            }
        }
    }

    fn is_at(&self, choice: Term, place: u32) -> bool {
        let visit = (place as usize).checked_sub(1).and_then(|index| self.visits.get(index));
        matches!(visit, Some(Visit::Split(found, _)) if *found == choice)
    }

    fn visit(&mut self, visit: Visit) -> u32 {
        self.visits.push(visit);
        self.visits.len() as u32 - 1
    }
}

/// The distribution of a tiny choice with short weights, or `None` for any other.
pub(crate) fn flatten_tiny(
    store: &Store,
    root: Term,
    shape: &impl Fn(&Store, Term) -> Shape,
) -> Option<Vec<(u32, Number)>> {
    let (mut outcomes, mut later) = (Vec::with_capacity(4), SmallVec::<[_; 4]>::new());
    let (mut term, mut weight) = (root, Number::ONE);
    for _ in 0..TINY {
        match shape(store, term) {
            Shape::Split(choice) => {
                let (x, p, y) = store.as_choice(choice)?;
                (p.long_bits() == 0 && weight.long_bits() == 0).then_some(())?;
                later.push((y, &weight * &p.complement()));
                (term, weight) = (x, &weight * p);
            }
            Shape::Leaf(key) => {
                outcomes.push((key, weight));
                let Some(next) = later.pop() else {
                    gather(&mut outcomes);
                    return Some(outcomes);
                };
                (term, weight) = next;
            }
        }
    }
    None
}

/// From the leaves up, the distribution of each visit that has few outcomes and short weights.
/// The probabilities of reaching such visits can be very long although their sums are not.
fn simple_distributions(store: &Store, visits: &[Visit]) -> Vec<Option<Distribution>> {
    let mut found: Vec<Option<Distribution>> = Vec::with_capacity(visits.len());
    for visit in visits {
        let mix = |choice, operands: [u32; 2]| {
            let (x, y) =
                (found[operands[0] as usize].as_ref()?, found[operands[1] as usize].as_ref()?);
            if x == y {
                return Some(Rc::clone(x));
            }
            let (_, p, _) = store.as_choice(choice).filter(|(_, p, _)| p.long_bits() == 0)?;
            let mut mixture = Vec::new();
            for (part, share) in [(x, p), (y, &p.complement())] {
                mixture.extend(part.iter().map(|(key, weight)| (*key, weight * share)));
            }
            gather(&mut mixture);
            Some(mixture.into())
        };
        let own = match visit {
            Visit::Leaf(key) => Some([(*key, Number::ONE)].into()),
            Visit::Known(known) => Some(Rc::clone(known)),
            Visit::Split(choice, operands) => mix(*choice, *operands),
        };
        found.push(own.filter(|own: &Distribution| {
            own.len() <= FEW && own.iter().all(|(_, weight)| weight.long_bits() == 0)
        }));
    }
    found
}
