//! Arithmetic modulo a prime.

use dashu_base::RemEuclid;
use dashu_int::IBig;

use crate::base::number::Number;

/// A Mersenne prime, so that reducing takes a shift and an addition.
pub(super) const PRIME: u64 = (1 << 61) - 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Residue(pub(super) u64);

impl Residue {
    pub const ONE: Self = Self(1);

    pub fn of(integer: &IBig) -> Self {
        Self(integer.rem_euclid(IBig::from(PRIME)).try_into().unwrap_or(0))
    }

    pub fn of_word(word: u64) -> Self {
        Self(word % PRIME)
    }

    /// `None` if the prime divides the denominator.
    pub fn of_fraction(fraction: &Number) -> Option<Self> {
        let (numerator, denominator) = fraction.parts();
        Some(Self::of(&numerator).times(Self::of(&denominator.into()).inverse()?))
    }

    #[inline]
    fn wrap(sum: u64) -> Self {
        Self(if sum >= PRIME { sum - PRIME } else { sum })
    }

    #[inline]
    pub fn plus(self, other: Self) -> Self {
        Self::wrap(self.0 + other.0)
    }

    #[inline]
    pub fn minus(self, other: Self) -> Self {
        Self::wrap(self.0 + PRIME - other.0)
    }

    #[inline]
    pub fn times(self, other: Self) -> Self {
        let product = u128::from(self.0) * u128::from(other.0);
        Self::wrap((product as u64 & PRIME) + (product >> 61) as u64)
    }

    /// By Fermat's little theorem.
    pub fn inverse(self) -> Option<Self> {
        let bits = (0..61).rev().map(|bit| (PRIME - 2) >> bit & 1 == 1);
        let power = bits.fold(Self::ONE, |power, set| {
            power.times(power).times(if set { self } else { Self::ONE })
        });
        if self.0 == 0 { None } else { Some(power) }
    }
}
