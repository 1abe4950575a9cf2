//! Products of powers of unknowns.

use std::cmp::{Ordering, Reverse};

use smallvec::SmallVec;

/// What a polynomial is in. Its meaning is the caller's.
pub(crate) type Unknown = u32;

/// A product of powers. The order is by degree first, and multiplication keeps it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Monomial {
    degree: u32,
    /// Sorted by unknown, and with no exponent 0.
    powers: SmallVec<[(Unknown, u32); 3]>,
}

impl Monomial {
    /// The product of powers that are sorted by their distinct unknowns.
    pub fn new(powers: impl IntoIterator<Item = (Unknown, u32)>) -> Self {
        let mut monomial = Self::default();
        for (unknown, exponent) in powers {
            if exponent > 0 {
                monomial.degree += exponent;
                monomial.powers.push((unknown, exponent));
            }
        }
        monomial
    }

    pub fn degree(&self) -> u32 {
        self.degree
    }

    pub fn powers(&self) -> &[(Unknown, u32)] {
        &self.powers
    }

    pub fn exponent(&self, unknown: Unknown) -> u32 {
        self.powers.iter().find(|power| power.0 == unknown).map_or(0, |power| power.1)
    }

    /// The same unknowns, with the exponents that a function gives for the present ones.
    pub fn map(&self, change: impl Fn(Unknown, u32) -> u32) -> Self {
        Self::new(self.powers.iter().map(|&(unknown, old)| (unknown, change(unknown, old))))
    }

    pub fn without(&self, unknown: Unknown) -> Self {
        self.map(|other, exponent| if other == unknown { 0 } else { exponent })
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut powers = SmallVec::new();
        let mut theirs = other.powers().iter().copied().peekable();
        for &(unknown, exponent) in self.powers() {
            while let Some(earlier) = theirs.next_if(|power| power.0 < unknown) {
                powers.push(earlier);
            }
            let more = theirs.next_if(|power| power.0 == unknown).map_or(0, |power| power.1);
            powers.push((unknown, exponent + more));
        }
        theirs.for_each(|later| powers.push(later));
        Self { degree: self.degree + other.degree, powers }
    }

    /// Whether this is `a` times `b`, without making that.
    pub fn is_product(&self, a: &Self, b: &Self) -> bool {
        let adds_up =
            |&(unknown, own): &(Unknown, u32)| own == a.exponent(unknown) + b.exponent(unknown);
        self.degree == a.degree + b.degree && self.powers.iter().all(adds_up)
    }

    /// A hash for which that of a product is the wrapping sum of those of its factors.
    pub fn additive_hash(&self) -> u64 {
        let of_power = |&(unknown, exponent): &(Unknown, u32)| {
            fastrand::Rng::with_seed(unknown.into()).u64(..).wrapping_mul(exponent.into())
        };
        self.powers.iter().map(of_power).fold(0, u64::wrapping_add)
    }

    pub fn divided_by(&self, other: &Self) -> Option<Self> {
        if other.powers.iter().any(|&(unknown, exponent)| self.exponent(unknown) < exponent) {
            return None;
        }
        Some(self.map(|unknown, exponent| exponent - other.exponent(unknown)))
    }

    pub fn gcd(&self, other: &Self) -> Self {
        self.map(|unknown, exponent| exponent.min(other.exponent(unknown)))
    }
}

impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |&(unknown, exponent): &(Unknown, u32)| (unknown, Reverse(exponent));
        let by_powers = || self.powers.iter().map(key).cmp(other.powers.iter().map(key));
        self.degree.cmp(&other.degree).then_with(by_powers)
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
