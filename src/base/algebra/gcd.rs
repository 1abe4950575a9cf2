//! Greatest common divisors.

use dashu_base::{BitTest, DivRemEuclid, Gcd};
use dashu_int::{IBig, UBig};

use super::monomial::{Monomial, Unknown};
use super::polynomial::{Polynomial, WholeSummand, briefly};
use super::probe::are_coprime_in;
use crate::base::limits::{Budget, Limit, MAX_BITS};
use crate::base::number::Number;

/// Each level of the recursion has fewer unknowns than the last, and there are at most so many.
const MAX_LEVELS: usize = 64;
/// The greatest degree for Euclid's method, whose remainders grow fast.
const FEW_REMAINDERS: u32 = 8;
/// How much longer than a coefficient the first base is.
const SPARE_BITS: usize = 4;

/// Two polynomials as multiples of a common one.
pub(super) struct Cancelled {
    pub common: Polynomial,
    pub first: Polynomial,
    pub second: Polynomial,
}

impl Polynomial {
    /// The greatest common divisor, which is primitive, or 0 if both are 0.
    pub fn gcd(&self, other: &Self, budget: &mut Budget) -> Result<Self, Limit> {
        briefly(budget, |budget| gcd(self, other, 0, budget))?.held(budget)
    }

    /// Divides both by their greatest common divisor. The exact divisions confirm it.
    pub(super) fn cancel(&self, other: &Self, budget: &mut Budget) -> Result<Cancelled, Limit> {
        let common = self.gcd(other, budget)?;
        if !common.is_constant()
            && let Some(first) = self.divided_by(&common, budget)?
            && let Some(second) = other.divided_by(&common, budget)?
        {
            return Ok(Cancelled { common, first, second });
        }
        Ok(Cancelled { common: Self::ONE, first: self.clone(), second: other.clone() })
    }

    /// The greatest monomial that divides this.
    pub(super) fn common_monomial(&self) -> Monomial {
        let mut monomials = self.summands().iter().map(|summand| &summand.monomial);
        let mut common = monomials.next().cloned().unwrap_or_default();
        for monomial in monomials {
            if common.degree() == 0 {
                break;
            }
            common = common.gcd(monomial);
        }
        common
    }

    /// The primitive part, divided by [`Polynomial::common_monomial`].
    pub(super) fn without_monomial(&self) -> Self {
        let common = self.common_monomial();
        if common.degree() == 0 {
            return self.primitive_part();
        }
        let lower = |summand: &WholeSummand| WholeSummand {
            monomial: summand.monomial.map(|unknown, own| own - common.exponent(unknown)),
            coefficient: summand.coefficient.clone(),
        };
        Self::from_primitive(Number::ONE, self.summands().iter().map(lower).collect())
    }
}

fn gcd(
    a: &Polynomial,
    b: &Polynomial,
    level: usize,
    budget: &mut Budget,
) -> Result<Polynomial, Limit> {
    match (a.is_zero(), b.is_zero()) {
        (true, true) => return Ok(Polynomial::ZERO),
        (true, false) => return Ok(b.primitive_part()),
        (false, true) => return Ok(a.primitive_part()),
        _ if a.is_constant() || b.is_constant() => return Ok(Polynomial::ONE),
        _ if level > MAX_LEVELS => return Err(Limit::Degree),
        _ => {}
    }
    let monomial = Polynomial::from_monomial(a.common_monomial().gcd(&b.common_monomial()));
    let (a, b) = (a.without_monomial(), b.without_monomial());
    let (low, high) = if a.total_degree() <= b.total_degree() { (a, b) } else { (b, a) };
    gcd_without_monomials(&low, &high, level, budget)?.times(&monomial, budget)
}

fn gcd_without_monomials(
    low: &Polynomial,
    high: &Polynomial,
    level: usize,
    budget: &mut Budget,
) -> Result<Polynomial, Limit> {
    if low.is_constant() || low == high {
        return Ok(low.clone());
    }
    let theirs = high.unknowns();
    let mut shared = Vec::new();
    for unknown in low.unknowns() {
        if theirs.binary_search(&unknown).is_ok() && !are_coprime_in(low, high, unknown, budget)? {
            shared.push(unknown);
        }
    }
    let degree = |unknown: Unknown| low.degree(unknown).max(high.degree(unknown));
    let Some(unknown) = shared.iter().copied().min_by_key(|&unknown| degree(unknown)) else {
        return Ok(Polynomial::ONE);
    };
    if shared != theirs || shared != low.unknowns() {
        // A divisor without some unknowns divides each coefficient in those.
        let outer = |unknown| shared.binary_search(&unknown).is_err();
        let mut coefficients = [low.coefficients_in(outer), high.coefficients_in(outer)].concat();
        coefficients.sort_by_key(Polynomial::len);
        return gcd_of_all(&coefficients, level + 1, budget);
    }
    if high.divided_by(low, budget)?.is_some() {
        return Ok(low.clone());
    }
    // Each number that is put for an unknown multiplies the length of the coefficients.
    let lengthen =
        |bits: usize, &unknown: &Unknown| bits.saturating_mul(degree(unknown) as usize + 1);
    let bits = shared.iter().fold(low.bits().min(high.bits()) + SPARE_BITS, lengthen);
    if bits > MAX_BITS / 2 && degree(unknown) <= FEW_REMAINDERS {
        return gcd_by_remainders(high, low, unknown, level, budget);
    }
    gcd_by_digits(low, high, unknown, level, budget)
}

fn gcd_of_all(all: &[Polynomial], level: usize, budget: &mut Budget) -> Result<Polynomial, Limit> {
    all.iter().try_fold(Polynomial::ZERO, |common, next| gcd(&common, next, level, budget))
}

/// Euclid's method in one unknown, with the factors that lack it kept apart.
fn gcd_by_remainders(
    a: &Polynomial,
    b: &Polynomial,
    unknown: Unknown,
    level: usize,
    budget: &mut Budget,
) -> Result<Polynomial, Limit> {
    let split = |whole: &Polynomial, budget: &mut Budget| {
        let without = gcd_of_all(&whole.coefficients_in(|own| own == unknown), level + 1, budget)?;
        let with = whole.divided_by(&without, budget)?;
        Ok((without, with.map_or(Polynomial::ZERO, |with| with.primitive_part())))
    };
    let leading = |whole: &Polynomial| whole.coefficients(unknown).pop().unwrap_or_default();
    let ((first, mut a), (second, mut b)) = (split(a, budget)?, split(b, budget)?);
    while !b.is_zero() {
        let (degree, top) = (b.degree(unknown), leading(&b));
        while let Some(excess) = a.degree(unknown).checked_sub(degree)
            && !a.is_zero()
        {
            let shift = Polynomial::from_monomial(Monomial::new([(unknown, excess)]));
            let multiple = leading(&a).times(&shift, budget)?.times(&b, budget)?;
            a = a.times(&top, budget)?.minus(&multiple, budget)?;
            a = a.scaled(&a.content().inverse());
        }
        (a, b) = (b, split(&a, budget)?.1);
    }
    gcd(&first, &second, level + 1, budget)?.times(&a, budget)
}

/// The method of Char, Geddes and Gonnet: put a large base for an unknown, and read the divisor off
/// the digits of the divisor of the values.
///
/// With a base above twice the coefficients of one polynomial, a candidate that divides both is the
/// greatest. Any base that is large enough gives one.
fn gcd_by_digits(
    a: &Polynomial,
    b: &Polynomial,
    unknown: Unknown,
    level: usize,
    budget: &mut Budget,
) -> Result<Polynomial, Limit> {
    let mut bits = a.bits().min(b.bits()) + SPARE_BITS;
    loop {
        if bits.saturating_mul(a.degree(unknown).max(b.degree(unknown)) as usize) > MAX_BITS {
            return Err(Limit::Digits);
        }
        let base = (IBig::ONE << bits) + 1u8;
        let point = Polynomial::constant(Number::from_parts(base.clone(), UBig::ONE));
        let at_a = a.substituted(unknown, &point, budget)?;
        let at_b = b.substituted(unknown, &point, budget)?;
        // The base is beyond the roots of one of the two, so the contents are not both 0.
        let content = IBig::from(at_a.content().parts().0.gcd(at_b.content().parts().0));
        let mut summands = Vec::new();
        for WholeSummand { monomial, coefficient } in
            gcd(&at_a, &at_b, level + 1, budget)?.summands()
        {
            for (exponent, digit) in (0..).zip(digits(coefficient * &content, &base, budget)?) {
                let monomial = monomial.times(&Monomial::new([(unknown, exponent)]));
                summands.push(WholeSummand { monomial, coefficient: digit });
            }
        }
        let candidate = Polynomial::collect(&Number::ONE, summands).primitive_part();
        if a.divided_by(&candidate, budget)?.is_some()
            && b.divided_by(&candidate, budget)?.is_some()
        {
            return Ok(candidate);
        }
        bits += bits / 2;
    }
}

/// The digits, lowest first, each at most half of the base in size.
fn digits(mut value: IBig, base: &IBig, budget: &mut Budget) -> Result<Vec<IBig>, Limit> {
    let half = base >> 1;
    let mut digits = Vec::new();
    while !value.is_zero() {
        budget.work_on(value.bit_len());
        budget.charge(size_of::<WholeSummand>());
        budget.check()?;
        let (higher, digit) = (value + &half).div_rem_euclid(base);
        digits.push(IBig::from(digit) - &half);
        value = higher;
    }
    Ok(digits)
}
