//! Probabilities that are multiplied and added many times before they are read.

use dashu_base::{BitTest, DivRem, Gcd};
use dashu_int::{IBig, UBig};

use crate::base::number::Number;

/// A probability on its way down. A long one is reduced only when it has doubled in length,
/// because a gcd costs far more than the multiplications and additions between two of them.
#[derive(Clone)]
pub(super) enum Mass {
    Short(Number),
    Long(Box<LongMass>),
}

#[derive(Clone)]
pub(super) struct LongMass {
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
    pub const ONE: Self = Self::Short(Number::ONE);

    fn new(number: Number) -> Self {
        if number.long_bits() == 0 {
            Self::Short(number)
        } else {
            Self::Long(Self::Short(number).fraction())
        }
    }

    fn fraction(self) -> Box<LongMass> {
        match self {
            Self::Long(fraction) => fraction,
            Self::Short(number) => {
                let (numerator, denominator) = number.parts();
                Box::new(LongMass {
                    numerator,
                    denominator,
                    reduce_at: 2 * number.long_bits() + 256,
                })
            }
        }
    }

    pub fn number(self) -> Number {
        match self {
            Self::Short(number) => number,
            Self::Long(long) => Number::from_parts(long.numerator, long.denominator),
        }
    }

    pub fn bits(&self) -> usize {
        if let Self::Long(long) = self { long.denominator.bit_len() } else { 0 }
    }

    /// The shares p and 1 - p of it.
    #[inline]
    pub fn divide(self, p: &Number) -> [Self; 2] {
        [self.clone().times(p), self.times(&p.complement())]
    }

    pub fn times(self, factor: &Number) -> Self {
        let mut long = match self {
            Self::Short(number) => return Self::new(&number * factor),
            Self::Long(long) => long,
        };
        let (numerator, denominator) = factor.parts();
        long.numerator *= numerator;
        long.denominator *= denominator;
        let reduce = long.denominator.bit_len() > long.reduce_at.min(crate::base::limits::MAX_BITS);
        if reduce { Self::new(Self::Long(long).number()) } else { Self::Long(long) }
    }

    pub fn plus(self, other: Self) -> Self {
        let (mut a, mut b) = match (self, other) {
            (Self::Short(a), other) if a.is_zero() => return other,
            (Self::Short(a), Self::Short(b)) => return Self::new(&a + &b),
            (a, b) => (a.fraction(), b.fraction()),
        };
        if a.denominator < b.denominator {
            std::mem::swap(&mut a, &mut b);
        }
        if a.denominator == b.denominator {
            a.numerator += b.numerator;
        } else {
            // Along one path, each denominator is a multiple of the one before.
            let (quotient, remainder) = (&a.denominator).div_rem(&b.denominator);
            if remainder.is_zero() {
                a.numerator += b.numerator * quotient;
            } else {
                let common = (&b.denominator).gcd(remainder);
                let (for_a, for_b) = (b.denominator / &common, &a.denominator / common);
                a.numerator = a.numerator * &for_a + b.numerator * for_b;
                a.denominator *= for_a;
            }
        }
        a.reduce_at = a.reduce_at.max(b.reduce_at);
        Self::Long(a)
    }
}
