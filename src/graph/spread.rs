//! Flattens shared, nested choices to one distribution.
//!
//! Probability is pushed down from the root, so the cost is the number of choices, where keeping a
//! distribution for each would cost its square. A choice that many roots lead to is the exception:
//! it gets a distribution of its own once the visits to it have cost as much as that would.

use std::rc::Rc;

use dashu_base::{BitTest, Gcd};
use dashu_int::{IBig, UBig};
use rustc_hash::FxHashMap;

use super::gather;
use crate::limits::Limit;
use crate::number::Number;
use crate::term::{Store, Term, TermMap};

/// What a term is to the flattening.
pub(crate) enum Shape {
    /// An outcome, with the key under which outcomes add up.
    Leaf(u32),
    /// This choice, whose weight is neither 0 nor 1.
    Split(Term),
}

/// A probability on its way down. A long one is reduced only when it has doubled in length,
/// because a gcd costs far more than the multiplications and additions between two of them.
#[derive(Clone)]
enum Mass {
    Short(Number),
    Long(Box<Fraction>),
}

#[derive(Clone)]
struct Fraction {
    numerator: IBig,
    denominator: UBig,
    reduce_at: usize,
}

impl Default for Mass {
    fn default() -> Self {
        Self::Short(Number::ZERO)
    }
}

impl Mass {
    fn new(number: Number) -> Self {
        if number.long_bits() == 0 {
            Self::Short(number)
        } else {
            Self::Long(Self::Short(number).fraction())
        }
    }

    fn fraction(self) -> Box<Fraction> {
        match self {
            Self::Long(fraction) => fraction,
            Self::Short(number) => {
                let (numerator, denominator) = number.parts();
                Box::new(Fraction {
                    numerator,
                    denominator,
                    reduce_at: 2 * number.long_bits() + 256,
                })
            }
        }
    }

    fn number(self) -> Number {
        match self {
            Self::Short(number) => number,
            Self::Long(long) => Number::from_parts(long.numerator, long.denominator),
        }
    }

    fn bits(&self) -> usize {
        if let Self::Long(long) = self { long.denominator.bit_len() } else { 0 }
    }

    fn times(self, factor: &Number) -> Self {
        let mut long = match self {
            Self::Short(number) => return Self::new(&number * factor),
            Self::Long(long) => long,
        };
        let (numerator, denominator) = factor.parts();
        long.numerator *= numerator;
        long.denominator *= denominator;
        let reduce = long.denominator.bit_len() > long.reduce_at.min(crate::limits::MAX_BITS);
        if reduce { Self::new(Self::Long(long).number()) } else { Self::Long(long) }
    }

    fn plus(self, other: Self) -> Self {
        let (mut a, b) = match (self, other) {
            (Self::Short(a), other) if a.is_zero() => return other,
            (Self::Short(a), Self::Short(b)) => return Self::new(&a + &b),
            (a, b) => (a.fraction(), b.fraction()),
        };
        if a.denominator == b.denominator {
            a.numerator += b.numerator;
        } else {
            let common = (&a.denominator).gcd(&b.denominator);
            let (for_a, for_b) = (b.denominator / &common, &a.denominator / common);
            a.numerator = a.numerator * &for_a + b.numerator * for_b;
            a.denominator *= for_a;
        }
        a.reduce_at = a.reduce_at.max(b.reduce_at);
        Self::Long(a)
    }
}

/// One node of the current flattening.
enum Visit {
    Leaf(u32),
    /// The choice, and where its operands are among the visits.
    Split(Term, [u32; 2]),
    Known(Rc<[(u32, Number)]>),
}

#[derive(Default)]
pub(crate) struct Spreader {
    /// For each choice, its place among the current visits plus one, and its count of visits.
    marks: TermMap<(u32, u32)>,
    known: FxHashMap<Term, Rc<[(u32, Number)]>>,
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
        for (index, visit) in self.visits.iter().enumerate().rev() {
            let mass = std::mem::take(&mut self.masses[index]);
            store.budget.work_on(mass.bits());
            store.budget.check()?;
            match visit {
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
                        let sum = &mut self.masses[operand as usize];
                        *sum = std::mem::take(sum).plus(share);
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
