//! The rule of signs.

use crate::base::number::Number;

/// The signs that a number may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Signs(u8);

impl Signs {
    pub const NONE: Self = Self(0);
    pub const NEGATIVE: Self = Self(1);
    pub const ZERO: Self = Self(2);
    pub const POSITIVE: Self = Self(4);
    pub const NOT_NEGATIVE: Self = Self::ZERO.or(Self::POSITIVE);
    pub const NOT_ZERO: Self = Self::NEGATIVE.or(Self::POSITIVE);
    pub const ANY: Self = Self::NOT_ZERO.or(Self::ZERO);

    pub fn of(number: &Number) -> Self {
        match number.cmp(&Number::ZERO) {
            std::cmp::Ordering::Less => Self::NEGATIVE,
            std::cmp::Ordering::Equal => Self::ZERO,
            std::cmp::Ordering::Greater => Self::POSITIVE,
        }
    }

    pub const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn is_within(self, other: Self) -> bool {
        self.and(other) == self
    }

    pub fn negated(self) -> Self {
        self.times(Self::NEGATIVE)
    }

    pub fn plus(self, other: Self) -> Self {
        self.combine(other, |a, b| match (a, b) {
            (Self::ZERO, sign) | (sign, Self::ZERO) => sign,
            _ if a == b => a,
            _ => Self::ANY,
        })
    }

    pub fn times(self, other: Self) -> Self {
        self.combine(other, |a, b| match (a, b) {
            (Self::ZERO, _) | (_, Self::ZERO) => Self::ZERO,
            _ if a == b => Self::POSITIVE,
            _ => Self::NEGATIVE,
        })
    }

    pub fn squared(self) -> Self {
        self.times(self).and(Self::NOT_NEGATIVE)
    }

    /// All that `rule` gives for a single sign of each set.
    fn combine(self, other: Self, rule: impl Fn(Self, Self) -> Self) -> Self {
        let mut result = Self::NONE;
        for a in self.singles() {
            for b in other.singles() {
                result = result.or(rule(a, b));
            }
        }
        result
    }

    fn singles(self) -> impl Iterator<Item = Self> {
        [Self::NEGATIVE, Self::ZERO, Self::POSITIVE].into_iter().filter(move |s| s.is_within(self))
    }
}
