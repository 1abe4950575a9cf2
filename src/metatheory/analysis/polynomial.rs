//! Open meadow terms as polynomials. An inverse, a sign or a reply is an unknown like a variable.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::base::number::Number;
use crate::language::term::{Op, Sort, Store, Term, TermView};

/// A product with more monomials or factors than this is left as an unknown.
const MOST: usize = 64;
/// How many probabilities [`TermPolynomial::least`] tries at both ends of their range.
const CORNERS: usize = 6;
/// The most sums and products in a term that is rewritten further.
const OPERATIONS: usize = 200;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct TermPolynomial {
    /// Sorted products of unknowns, with coefficients that are not zero.
    monomials: BTreeMap<Vec<Term>, Number>,
}

pub(super) fn is_arithmetic(op: Op) -> bool {
    matches!(op, Op::Add | Op::Mul | Op::Neg)
}

/// Whether a term holds so much arithmetic that rewriting it should be given up. A law can double
/// that at each step, and one substitution takes cubic time in it.
pub(super) fn is_unwieldy(store: &Store, term: Term) -> bool {
    store.subterms(&[term], |_| true).iter().filter(|&&t| is_arithmetic(store.op(t))).count()
        > OPERATIONS
}

fn is_probability(store: &Store, unknown: Term) -> bool {
    matches!(store.op(unknown), Op::Var(Sort::Probability) | Op::Reply | Op::Sched)
}

fn is_natural(store: &Store, unknown: Term) -> bool {
    store.op(unknown) == Op::Var(Sort::Natural)
}

impl TermPolynomial {
    pub fn constant(value: Number) -> Self {
        let mut constant = Self::default();
        constant.add(Vec::new(), &value);
        constant
    }

    fn unknown(store: &Store, term: Term) -> Self {
        match store.value(term) {
            Some(value) => Self::constant(value.clone()),
            None => Self { monomials: [(vec![term], Number::ONE)].into() },
        }
    }

    pub fn of(store: &Store, root: Term) -> Self {
        let mut done = FxHashMap::<Term, Self>::default();
        for term in store.subterms(&[root], |term| is_arithmetic(store.op(term))) {
            let part =
                |part: Term| done.get(&part).cloned().unwrap_or_else(|| Self::unknown(store, part));
            let value = match store.view(term) {
                TermView::Add { left, right } => Some(part(left).plus(&part(right))),
                TermView::Mul { left, right } => part(left).times(&part(right)),
                TermView::Neg { operand } => Some(Self::default().minus(&part(operand))),
                _ => None,
            };
            done.insert(term, value.unwrap_or_else(|| Self::unknown(store, term)));
        }
        done.remove(&root).unwrap_or_else(|| Self::unknown(store, root))
    }

    /// `minuend - subtrahend`.
    pub fn difference(store: &Store, minuend: Term, subtrahend: Term) -> Self {
        Self::of(store, minuend).minus(&Self::of(store, subtrahend))
    }

    /// The one term that stands for this polynomial.
    pub fn term(&self, store: &mut Store) -> Term {
        let mut sum = None;
        for (unknowns, coefficient) in &self.monomials {
            let scale =
                if coefficient.is_one() { None } else { Some(store.number(coefficient.clone())) };
            let factors = scale.into_iter().chain(unknowns.iter().copied());
            let product = factors.reduce(|a, b| store.make(Op::Mul, &[a, b])).unwrap_or(Term::ONE);
            sum = Some(sum.map_or(product, |sum| store.make(Op::Add, &[sum, product])));
        }
        sum.unwrap_or(Term::ZERO)
    }

    fn add(&mut self, unknowns: Vec<Term>, coefficient: &Number) {
        let total = &self.monomials.remove(&unknowns).unwrap_or_default() + coefficient;
        if !total.is_zero() {
            self.monomials.insert(unknowns, total);
        }
    }

    pub fn plus(mut self, other: &Self) -> Self {
        for (unknowns, coefficient) in &other.monomials {
            self.add(unknowns.clone(), coefficient);
        }
        self
    }

    pub fn minus(mut self, other: &Self) -> Self {
        for (unknowns, coefficient) in &other.monomials {
            self.add(unknowns.clone(), &-coefficient);
        }
        self
    }

    /// The product, unless it is too large.
    pub fn times(&self, other: &Self) -> Option<Self> {
        let mut product = Self::default();
        for (first, a) in &self.monomials {
            for (second, b) in &other.monomials {
                let mut unknowns = [first.as_slice(), second].concat();
                unknowns.sort();
                if unknowns.len() > MOST || product.monomials.len() > MOST {
                    return None;
                }
                product.add(unknowns, &(a * b));
            }
        }
        Some(product)
    }

    pub fn is_zero(&self) -> bool {
        self.monomials.is_empty()
    }

    /// Whether its value is always a whole number.
    pub fn is_whole(&self, store: &Store) -> bool {
        self.monomials.iter().all(|(unknowns, coefficient)| {
            (coefficient.is_natural() || (-coefficient).is_natural())
                && unknowns.iter().all(|&unknown| is_natural(store, unknown))
        })
    }

    /// The variable `n`, if this is `n + k` for a natural `n` and a number `k`.
    pub fn shifted_natural(&self, store: &Store) -> Option<Term> {
        let mut open = self.monomials.iter().filter(|(unknowns, _)| !unknowns.is_empty());
        match (open.next().map(|(unknowns, scale)| (unknowns.as_slice(), scale)), open.next()) {
            (Some((&[n], scale)), None) if scale.is_one() && is_natural(store, n) => Some(n),
            _ => None,
        }
    }

    /// A number that its value is never below.
    pub fn least(&self, store: &Store) -> Option<Number> {
        self.least_by(store, CORNERS)
    }

    fn least_by(&self, store: &Store, corners: usize) -> Option<Number> {
        // What is linear in a probability is least where that is 0 or 1.
        let is_linear = |p: Term| {
            self.monomials
                .keys()
                .all(|unknowns| unknowns.iter().filter(|&&other| other == p).count() < 2)
        };
        let mut unknowns = self.monomials.keys().flatten().copied();
        if corners > 0
            && let Some(p) = unknowns.find(|&p| is_probability(store, p) && is_linear(p))
        {
            let (mut at_zero, mut at_one) = (Self::default(), Self::default());
            for (unknowns, coefficient) in &self.monomials {
                if !unknowns.contains(&p) {
                    at_zero.add(unknowns.clone(), coefficient);
                }
                at_one.add(unknowns.iter().copied().filter(|&q| q != p).collect(), coefficient);
            }
            let [low, high] = [at_zero, at_one].map(|end| end.least_by(store, corners - 1));
            return Some(low?.min(high?));
        }
        let mut least = Number::ZERO;
        for (unknowns, coefficient) in &self.monomials {
            let bounded = unknowns.iter().all(|&unknown| is_probability(store, unknown));
            let signless =
                |&unknown: &Term| is_probability(store, unknown) || is_natural(store, unknown);
            if unknowns.is_empty() || bounded && *coefficient < Number::ZERO {
                least = &least + coefficient;
            } else if *coefficient < Number::ZERO || !unknowns.iter().all(signless) {
                return None;
            }
        }
        Some(least)
    }
}
