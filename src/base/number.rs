//! Exact numbers: the signed cancellation meadow of the rationals, where 1/0 is 0.

use std::cmp::Ordering;
use std::fmt;
use std::num::NonZeroU64;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;

/// An exact rational number. Division is total: dividing by zero gives zero.
///
/// It converts to and from [`BigRational`], and is shown and serialised as `"n"` or `"n/d"`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Number(Repr);

/// Always in lowest terms, and `Long` only when a part's magnitude is beyond `i64::MAX`.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Short(i64, NonZeroU64),
    Long(Arc<RBig>),
}

impl Number {
    /// Zero.
    pub const ZERO: Self = Self(Repr::Short(0, NonZeroU64::MIN));
    /// One.
    pub const ONE: Self = Self(Repr::Short(1, NonZeroU64::MIN));

    /// `numerator / denominator`.
    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        if denominator == 0 {
            return Self::ZERO;
        }
        let (above, below) = cancel(numerator.unsigned_abs(), denominator.unsigned_abs());
        Self::coprime(
            i128::from(above) * i128::from(numerator.signum() * denominator.signum()),
            below.into(),
        )
    }

    /// A fraction that is in lowest terms, and whose denominator is not 0.
    #[inline]
    fn coprime(numerator: i128, denominator: u128) -> Self {
        Self::short(numerator, denominator)
            .unwrap_or_else(|| Self::from_parts(numerator.into(), denominator.into()))
    }

    #[inline]
    fn short(numerator: i128, denominator: u128) -> Option<Self> {
        let numerator = i64::try_from(numerator).ok().filter(|&n| n != i64::MIN)?;
        let denominator = i64::try_from(denominator).ok()?.unsigned_abs();
        Some(Self(Repr::Short(numerator, NonZeroU64::new(denominator)?)))
    }

    fn from_long(long: RBig) -> Self {
        let parts = i128::try_from(long.numerator()).ok().zip(long.denominator().try_into().ok());
        parts.and_then(|(n, d)| Self::short(n, d)).unwrap_or_else(|| Self(Repr::Long(long.into())))
    }

    pub(crate) fn from_parts(numerator: IBig, denominator: UBig) -> Self {
        if denominator.is_zero() {
            return Self::ZERO;
        }
        Self::from_long(RBig::from_parts(numerator, denominator))
    }

    pub(crate) fn parts(&self) -> (IBig, UBig) {
        match &self.0 {
            Repr::Short(n, d) => ((*n).into(), d.get().into()),
            Repr::Long(long) => (long.numerator().clone(), long.denominator().clone()),
        }
    }

    fn long(&self) -> Arc<RBig> {
        match &self.0 {
            Repr::Short(n, d) => RBig::from_parts((*n).into(), d.get().into()).into(),
            Repr::Long(long) => long.clone(),
        }
    }

    /// The parts of a short number.
    #[inline]
    fn words(&self) -> Option<(i64, u64)> {
        match self.0 {
            Repr::Short(n, d) => Some((n, d.get())),
            Repr::Long(_) => None,
        }
    }

    /// The bits in the longer part, or 0 for a number that fits in machine words.
    pub(crate) fn long_bits(&self) -> usize {
        match &self.0 {
            Repr::Short(..) => 0,
            Repr::Long(long) => long.numerator().bit_len().max(long.denominator().bit_len()),
        }
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Short(0, _))
    }

    /// Whether this is 1.
    pub fn is_one(&self) -> bool {
        matches!(self.0, Repr::Short(1, NonZeroU64::MIN))
    }

    /// Whether this lies in [0, 1].
    pub fn is_probability(&self) -> bool {
        match &self.0 {
            Repr::Short(n, d) => *n >= 0 && n.unsigned_abs() <= d.get(),
            Repr::Long(long) => RBig::ZERO < **long && **long < RBig::ONE,
        }
    }

    /// Whether this is one of 0, 1, 2, ...
    pub fn is_natural(&self) -> bool {
        match &self.0 {
            Repr::Short(n, d) => *n >= 0 && d.get() == 1,
            Repr::Long(long) => long.denominator().is_one() && **long > RBig::ZERO,
        }
    }

    /// The value, if it is a natural number that fits.
    pub fn to_usize(&self) -> Option<usize> {
        match self.0 {
            Repr::Short(n, NonZeroU64::MIN) => n.try_into().ok(),
            _ => None,
        }
    }

    /// The meadow's inverse.
    pub(crate) fn inverse(&self) -> Self {
        match &self.0 {
            Repr::Short(n, d) => NonZeroU64::new(n.unsigned_abs())
                .map_or(Self::ZERO, |size| Self(Repr::Short(d.get() as i64 * n.signum(), size))),
            Repr::Long(long) => Self::from_long(RBig::ONE / &**long),
        }
    }

    pub(crate) fn signum(&self) -> Self {
        Self::from(self.cmp(&Self::ZERO) as i64)
    }

    /// One minus this.
    pub(crate) fn complement(&self) -> Self {
        match self.0 {
            Repr::Short(n, d) if n >= 0 && n.unsigned_abs() != d.get() => {
                Self(Repr::Short(d.get() as i64 - n, d))
            }
            _ => &Self::ONE - self,
        }
    }

    pub(crate) fn pow(&self, exponent: usize) -> Self {
        let (numerator, denominator) = self.parts();
        Self::from_parts(numerator.pow(exponent), denominator.pow(exponent))
    }

    /// Decimal notation, rounded to `digits` significant digits, with an exponent if it is tiny.
    pub fn to_decimal(&self, digits: usize) -> String {
        self.decimal(digits).text
    }

    /// The same for a reader, who is told if it was rounded: `0.25`, but `about 0.333333`.
    pub(crate) fn to_marked_decimal(&self, digits: usize) -> String {
        let Decimal { text, is_exact } = self.decimal(digits);
        if is_exact { text } else { format!("about {text}") }
    }

    fn decimal(&self, digits: usize) -> Decimal {
        let (numerator, denominator) = self.parts();
        let sign = if numerator < IBig::ZERO { "-" } else { "" };
        let size = numerator.unsigned_abs();
        if size.is_zero() {
            return Decimal { text: "0".into(), is_exact: true };
        }
        let ten = UBig::from(10u8);
        let whole = if size >= denominator { (&size / &denominator).ilog(&ten) + 1 } else { 0 };
        let zeros = if whole == 0 { ((&denominator - 1u8) / &size).ilog(&ten) } else { 0 };
        let places = (digits.max(1) + zeros).saturating_sub(whole);
        let scaled = size * ten.pow(places);
        let is_exact = (&scaled % &denominator).is_zero();
        let rounded = (scaled * 2u8 + &denominator) / (denominator * 2u8);
        let text = rounded.to_string();
        let (text, point, exponent) = if zeros > 5 {
            let exponent = format!("e-{}", places + 1 - text.len());
            (text, 1, exponent)
        } else {
            let text = format!("{text:0>width$}", width = places + 1);
            let point = text.len() - places;
            (text, point, String::new())
        };
        let fraction = text[point..].trim_end_matches('0');
        let dot = if fraction.is_empty() { "" } else { "." };
        Decimal { text: format!("{sign}{}{dot}{fraction}{exponent}", &text[..point]), is_exact }
    }
}

struct Decimal {
    text: String,
    is_exact: bool,
}

/// The greatest common divisor. Along a choice, one number is often small or divides the other,
/// which a first division settles. The binary loop after it has no branch to mispredict, unlike that
/// of `num-integer`.
#[inline]
fn gcd(a: u64, b: u64) -> u64 {
    let (mut b, larger) = (a.min(b), a.max(b));
    let mut a = match b {
        0 => return larger,
        1 => return 1,
        _ => larger % b,
    };
    if a <= 1 {
        return if a == 0 { b } else { 1 };
    }
    let twos = (a | b).trailing_zeros();
    let mut spare = a.trailing_zeros();
    b >>= b.trailing_zeros();
    while a != 0 {
        a >>= spare;
        spare = a.wrapping_sub(b).trailing_zeros();
        (a, b) = (a.abs_diff(b), a.min(b));
    }
    b << twos
}

/// Two numbers without their common factors.
#[inline]
fn cancel(a: u64, b: u64) -> (u64, u64) {
    match gcd(a, b) {
        0 | 1 => (a, b),
        common => (a / common, b / common),
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Number {
    fn from(value: i64) -> Self {
        Self::coprime(value.into(), 1)
    }
}

impl From<usize> for Number {
    fn from(value: usize) -> Self {
        Self::coprime(value as i128, 1)
    }
}

impl From<&BigRational> for Number {
    fn from(value: &BigRational) -> Self {
        let size = |part: &BigInt| UBig::from_le_bytes(&part.magnitude().to_bytes_le());
        let positive = Self::from_parts(size(value.numer()).into(), size(value.denom()));
        if value.numer().sign() == value.denom().sign() { positive } else { -&positive }
    }
}

impl From<&Number> for BigRational {
    fn from(value: &Number) -> Self {
        let (numerator, denominator) = value.parts();
        let sign = if numerator < IBig::ZERO { Sign::Minus } else { Sign::Plus };
        Self::new_raw(
            BigInt::from_bytes_le(sign, &numerator.unsigned_abs().to_le_bytes()),
            BigInt::from_bytes_le(Sign::Plus, &denominator.to_le_bytes()),
        )
    }
}

impl Add for &Number {
    type Output = Number;
    fn add(self, other: Self) -> Number {
        let Some(((a, b), (c, d))) = self.words().zip(other.words()) else {
            return Number::from_long(&*self.long() + &*other.long());
        };
        let common = gcd(b, d);
        let (for_c, for_a) = if common == 1 { (b, d) } else { (b / common, d / common) };
        let sum = i128::from(a) * i128::from(for_a) + i128::from(c) * i128::from(for_c);
        // Only a factor of both denominators can divide the sum.
        let left = match common {
            1 => 1,
            _ => gcd((sum.unsigned_abs() % u128::from(common)) as u64, common),
        };
        let (sum, b) = if left == 1 { (sum, b) } else { (sum / i128::from(left), b / left) };
        Number::coprime(sum, u128::from(b) * u128::from(for_a))
    }
}

impl Mul for &Number {
    type Output = Number;
    fn mul(self, other: Self) -> Number {
        match self.words().zip(other.words()) {
            _ if self.is_one() => other.clone(),
            _ if other.is_one() => self.clone(),
            Some(((a, b), (c, d))) => {
                let ((first, d), (second, b)) =
                    (cancel(a.unsigned_abs(), d), cancel(c.unsigned_abs(), b));
                let size = i128::from(first) * i128::from(second);
                Number::coprime(
                    if (a < 0) == (c < 0) { size } else { -size },
                    u128::from(b) * u128::from(d),
                )
            }
            None => Number::from_long(&*self.long() * &*other.long()),
        }
    }
}

impl Neg for &Number {
    type Output = Number;
    fn neg(self) -> Number {
        Number(match &self.0 {
            Repr::Short(n, d) => Repr::Short(-n, *d),
            Repr::Long(long) => Repr::Long((-&**long).into()),
        })
    }
}

impl Sub for &Number {
    type Output = Number;
    fn sub(self, other: Self) -> Number {
        self.add(&-other)
    }
}

impl Div for &Number {
    type Output = Number;
    fn div(self, other: Self) -> Number {
        self.mul(&other.inverse())
    }
}

impl<'a> std::iter::Sum<&'a Number> for Number {
    fn sum<I: Iterator<Item = &'a Number>>(terms: I) -> Self {
        terms.fold(Self::ZERO, |sum, term| &sum + term)
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        match self.words().zip(other.words()) {
            Some(((a, b), (c, d))) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            None => self.long().cmp(&other.long()),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Short(n, NonZeroU64::MIN) => write!(f, "{n}"),
            Repr::Short(n, d) => write!(f, "{n}/{d}"),
            Repr::Long(long) => write!(f, "{long}"),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl serde::Serialize for Number {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Parts near the edges of the machine words, where the representation changes.
    fn sample(random: &mut fastrand::Rng) -> BigRational {
        let mut part = || {
            let bits = [0, 1, 31, 62, 63, 64, 127, 128, 200][random.usize(..9)];
            ((BigInt::from(1) << bits) + random.i32(-2..3)) * [1, -1][random.usize(..2)]
        };
        let (numerator, denominator): (BigInt, BigInt) = (part(), part());
        if denominator.sign() == Sign::NoSign {
            return numerator.into();
        }
        BigRational::new(numerator, denominator)
    }

    #[test]
    fn arithmetic_agrees_with_num_rational() {
        let mut random = fastrand::Rng::with_seed(1);
        let one = BigRational::from(BigInt::from(1));
        for _ in 0..5000 {
            let (a, b) = (sample(&mut random), sample(&mut random));
            let (x, y) = (Number::from(&a), Number::from(&b));
            assert_eq!(BigRational::from(&x), a);
            assert_eq!(&x + &y, Number::from(&(&a + &b)));
            assert_eq!(&x - &y, Number::from(&(&a - &b)));
            assert_eq!(&x * &y, Number::from(&(&a * &b)));
            assert_eq!(x.complement(), Number::from(&(&one - &a)));
            assert_eq!(&x / &y, if y.is_zero() { Number::ZERO } else { Number::from(&(&a / &b)) });
            assert_eq!(x.cmp(&y), a.cmp(&b));
            assert_eq!(x.is_probability(), a >= BigRational::default() && a <= one);
            assert_eq!(x.to_string(), a.to_string());
        }
    }

    #[test]
    fn small_fractions_cancel_as_in_num_rational() {
        let parts = || (-12..=12).flat_map(|n| (1..=12).map(move |d| (n, d)));
        let oracle = |(n, d): (i64, i64)| BigRational::new(n.into(), d.into());
        for (first, second) in parts().flat_map(|first| parts().map(move |second| (first, second)))
        {
            let (x, y) = (Number::ratio(first.0, first.1), Number::ratio(-second.0, -second.1));
            assert_eq!(&x + &y, Number::from(&(oracle(first) + oracle(second))));
            assert_eq!(&x * &y, Number::from(&(oracle(first) * oracle(second))));
        }
        assert_eq!(Number::ratio(i64::MIN, i64::MIN), Number::ONE);
        assert_eq!(Number::ratio(i64::MIN, -1).to_string(), "9223372036854775808");
        assert_eq!(Number::ratio(3, 0), Number::ZERO);
    }

    #[test]
    fn decimals_are_rounded_to_significant_digits() {
        let decimal = |n, d| Number::ratio(n, d).to_decimal(6);
        assert_eq!(decimal(2, 3), "0.666667");
        assert_eq!(decimal(1, 10), "0.1");
        assert_eq!(decimal(-1, 800), "-0.00125");
        assert_eq!(decimal(11, 3), "3.66667");
        assert_eq!(decimal(12_345_678, 1), "12345678");
        assert_eq!(decimal(9_999_999, 10_000_000), "1");
        assert_eq!(Number::ratio(1, 2).pow(300).to_decimal(3), "4.91e-91");
    }

    #[test]
    fn a_decimal_is_marked_exactly_if_it_was_rounded() {
        let marked = |n, d| Number::ratio(n, d).to_marked_decimal(6);
        assert_eq!(marked(1, 64), "0.015625");
        assert_eq!(marked(1, 1_000_000_000), "1e-9");
        assert_eq!(marked(1, 1024), "about 0.000976563");
        assert_eq!(marked(5_000_001, 10_000_000), "about 0.5");
        assert_eq!(marked(2_469_135, 2), "about 1234568");
        assert_eq!(Number::ratio(1, 2).pow(70).complement().to_marked_decimal(6), "about 1");
    }
}
