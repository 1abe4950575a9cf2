//! The one form that each polynomial has, and sums.

use std::sync::{Arc, LazyLock};

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::monomial::{Monomial, Unknown};
use crate::base::limits::{Budget, Limit};
use crate::base::number::Number;

/// A polynomial over the rationals: one rational content times a primitive part. The part has whole
/// coefficients, so that inner loops need no gcd.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Polynomial {
    content: Number,
    /// Sorted, and with coefficients that are not 0 and have no common factor. The first is
    /// positive. A constant has none.
    part: Option<Arc<[WholeSummand]>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct WholeSummand {
    pub monomial: Monomial,
    pub coefficient: IBig,
}

static UNIT: LazyLock<[WholeSummand; 1]> =
    LazyLock::new(|| [WholeSummand { monomial: Monomial::default(), coefficient: IBig::ONE }]);

impl Polynomial {
    pub const ZERO: Self = Self::constant(Number::ZERO);
    pub const ONE: Self = Self::constant(Number::ONE);

    pub const fn constant(value: Number) -> Self {
        Self { content: value, part: None }
    }

    pub fn unknown(unknown: Unknown) -> Self {
        Self::from_monomial(Monomial::new([(unknown, 1)]))
    }

    pub(super) fn from_monomial(monomial: Monomial) -> Self {
        Self::from_primitive(Number::ONE, vec![WholeSummand { monomial, coefficient: IBig::ONE }])
    }

    /// `content` times summands that are already a primitive part.
    pub(super) fn from_primitive(content: Number, summands: Vec<WholeSummand>) -> Self {
        match summands.last() {
            None => Self::ZERO,
            Some(last) if last.monomial.degree() == 0 => Self::constant(content),
            Some(_) => Self { content, part: Some(summands.into()) },
        }
    }

    /// `scale`, which is not 0, times the sum of any summands.
    pub(super) fn collect(scale: &Number, mut summands: Vec<WholeSummand>) -> Self {
        summands.sort_by(|a, b| a.monomial.cmp(&b.monomial));
        summands.dedup_by(|later, kept| {
            let is_alike = later.monomial == kept.monomial;
            if is_alike {
                kept.coefficient += &later.coefficient;
            }
            is_alike
        });
        summands.retain(|summand| !summand.coefficient.is_zero());
        let Some(first) = summands.first() else { return Self::ZERO };
        let mut common = (&first.coefficient).unsigned_abs();
        for summand in &summands[1..] {
            if common.is_one() {
                break;
            }
            common = (&common).gcd(&summand.coefficient);
        }
        let common = IBig::from_parts(first.coefficient.sign(), common);
        if common.is_one() {
            return Self::from_primitive(scale.clone(), summands);
        }
        for summand in &mut summands {
            summand.coefficient /= &common;
        }
        Self::from_primitive(scale * &Number::from_parts(common, UBig::ONE), summands)
    }

    pub(super) fn content(&self) -> &Number {
        &self.content
    }

    /// The primitive part.
    pub(super) fn summands(&self) -> &[WholeSummand] {
        match &self.part {
            Some(part) => part,
            None if self.is_zero() => &[],
            None => &*UNIT,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.content.is_zero()
    }

    pub fn is_constant(&self) -> bool {
        self.part.is_none()
    }

    pub fn as_constant(&self) -> Option<Number> {
        self.is_constant().then(|| self.content.clone())
    }

    /// The unknowns that occur, sorted.
    pub fn unknowns(&self) -> Vec<Unknown> {
        let powers = self.summands().iter().flat_map(|summand| summand.monomial.powers());
        let mut unknowns: Vec<Unknown> = powers.map(|&(unknown, _)| unknown).collect();
        unknowns.sort_unstable();
        unknowns.dedup();
        unknowns
    }

    pub fn degree(&self, unknown: Unknown) -> u32 {
        self.summands().iter().map(|summand| summand.monomial.exponent(unknown)).max().unwrap_or(0)
    }

    pub fn total_degree(&self) -> u32 {
        self.summands().last().map_or(0, |summand| summand.monomial.degree())
    }

    /// The number of monomials.
    pub fn len(&self) -> usize {
        self.summands().len()
    }

    /// Each coefficient with its powers, low degrees first.
    pub fn monomials(&self) -> Vec<(Number, Vec<(Unknown, u32)>)> {
        let spell = |WholeSummand { monomial, coefficient }: &WholeSummand| {
            let whole = Number::from_parts(coefficient.clone(), UBig::ONE);
            (&self.content * &whole, monomial.powers().to_vec())
        };
        self.summands().iter().map(spell).collect()
    }

    pub fn negated(&self) -> Self {
        Self { content: -&self.content, part: self.part.clone() }
    }

    pub fn scaled(&self, factor: &Number) -> Self {
        if factor.is_zero() {
            return Self::ZERO;
        }
        Self { content: &self.content * factor, part: self.part.clone() }
    }

    /// A number and a polynomial whose product this is. The polynomial has coprime whole
    /// coefficients, of which the lowest is positive. For a constant, even 0, it is 1.
    pub fn primitive(&self) -> (Number, Self) {
        (self.content.clone(), self.primitive_part())
    }

    pub(super) fn primitive_part(&self) -> Self {
        Self { content: Number::ONE, part: self.part.clone() }
    }

    pub fn plus(&self, other: &Self, budget: &mut Budget) -> Result<Self, Limit> {
        if self.is_zero() {
            return Ok(other.clone());
        }
        if other.is_zero() {
            return Ok(self.clone());
        }
        if self.part == other.part {
            return self.primitive_part().rescaled(&(&self.content + &other.content), budget);
        }
        Self::sum(&[self.clone(), other.clone()], budget)
    }

    pub fn minus(&self, other: &Self, budget: &mut Budget) -> Result<Self, Limit> {
        self.plus(&other.negated(), budget)
    }

    /// The sum of many, at the cost of one sort.
    pub fn sum(polynomials: &[Self], budget: &mut Budget) -> Result<Self, Limit> {
        let below = common_denominator(polynomials.iter().map(Self::content), budget)?;
        let count: usize = polynomials.iter().map(Self::len).sum();
        require(count.saturating_mul(size_of::<WholeSummand>() + below.bit_len() / 8), budget)?;
        let mut summands = Vec::with_capacity(count);
        for polynomial in polynomials {
            let (above, own) = polynomial.content.parts();
            let factor = above * (&below / own);
            require(polynomial.len().saturating_mul(factor.bit_len() / 8), budget)?;
            summands.extend(polynomial.summands().iter().map(|summand| WholeSummand {
                monomial: summand.monomial.clone(),
                coefficient: &summand.coefficient * &factor,
            }));
        }
        Self::collect(&Number::from_parts(IBig::ONE, below), summands).held(budget)
    }

    /// [`Polynomial::scaled`], within the limit on digits.
    pub(super) fn rescaled(&self, factor: &Number, budget: &mut Budget) -> Result<Self, Limit> {
        let scaled = self.scaled(factor);
        budget.work_on(scaled.content.long_bits());
        budget.check()?;
        Ok(scaled)
    }

    /// The bits in the longest coefficient of the primitive part.
    pub(super) fn bits(&self) -> usize {
        self.summands().iter().map(|summand| summand.coefficient.bit_len()).max().unwrap_or(0)
    }

    /// Roughly the memory that this takes.
    pub fn bytes(&self) -> usize {
        let summands = self.part.as_deref().unwrap_or_default();
        summands.iter().map(WholeSummand::bytes).sum::<usize>() + self.content.long_bits() / 4
    }

    /// Charges for this as a result.
    pub(super) fn held(self, budget: &mut Budget) -> Result<Self, Limit> {
        budget.charge(self.bytes());
        budget.work_on(self.bits().max(self.content.long_bits()));
        budget.check()?;
        Ok(self)
    }
}

impl WholeSummand {
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(self.monomial.powers()) + self.coefficient.bit_len() / 8
    }
}

/// The least number that makes each of these whole.
pub(super) fn common_denominator<'a>(
    numbers: impl IntoIterator<Item = &'a Number>,
    budget: &mut Budget,
) -> Result<UBig, Limit> {
    let mut common = UBig::ONE;
    for number in numbers {
        let (_, own) = number.parts();
        if !own.is_one() {
            common *= &own / (&own).gcd(&common);
            budget.work_on(common.bit_len());
            budget.check()?;
        }
    }
    Ok(common)
}

/// Fails unless so much memory is left for a moment.
pub(super) fn require(bytes: usize, budget: &mut Budget) -> Result<(), Limit> {
    if bytes as u64 > budget.left() { Err(Limit::Memory) } else { budget.check() }
}

/// Does work whose intermediate results are dropped, and takes back what it charged. While it runs
/// its charges add up, which bounds its time too.
pub(super) fn briefly<T>(
    budget: &mut Budget,
    work: impl FnOnce(&mut Budget) -> Result<T, Limit>,
) -> Result<T, Limit> {
    let before = budget.used();
    let result = work(budget)?;
    budget.refund(budget.used().saturating_sub(before));
    Ok(result)
}
