//! Arithmetic against values at random points, and divisors against known factors.

use fastrand::Rng;

use super::{Fraction, Polynomial, Unknown};
use crate::base::limits::{Budget, Limit, Limits};
use crate::base::number::Number;

const UNKNOWNS: Unknown = 4;

type TestPoint = [Number; UNKNOWNS as usize];

fn budget() -> Budget {
    Budget::start(&Limits::default())
}

fn number(random: &mut Rng) -> Number {
    let size = if random.u8(..12) == 0 { i64::MAX } else { 4 };
    Number::ratio(random.i64(-size..size), random.i64(1..4))
}

fn sample(random: &mut Rng) -> TestPoint {
    std::array::from_fn(|_| Number::ratio(random.i64(-9999..9999), random.i64(1..9999)))
}

fn product<'a>(factors: impl IntoIterator<Item = &'a Polynomial>) -> Polynomial {
    factors.into_iter().fold(Polynomial::ONE, |all, next| all.times(next, &mut budget()).unwrap())
}

fn polynomial(random: &mut Rng) -> Polynomial {
    let unknowns = random.u32(1..=UNKNOWNS);
    let mut sum = Polynomial::ZERO;
    for _ in 0..random.u8(..5) {
        let factors: Vec<_> =
            (0..random.u8(..4)).map(|_| Polynomial::unknown(random.u32(..unknowns))).collect();
        sum = sum.plus(&product(&factors).scaled(&number(random)), &mut budget()).unwrap();
    }
    sum
}

fn quotient(above: &Polynomial, below: &Polynomial) -> Fraction {
    let inverse = Fraction::from(below.clone()).inverse();
    Fraction::from(above.clone()).times(&inverse, &mut budget()).unwrap()
}

fn at(polynomial: &Polynomial, point: &TestPoint) -> Number {
    polynomial.value_at(&|unknown| point[unknown as usize].clone(), &mut budget()).unwrap()
}

/// 1 plus each of so many unknowns.
fn linear(unknowns: Unknown) -> Polynomial {
    let summands: Vec<_> =
        (0..unknowns).map(Polynomial::unknown).chain([Polynomial::ONE]).collect();
    Polynomial::sum(&summands, &mut budget()).unwrap()
}

#[test]
fn polynomials_compute_as_their_values_do() {
    let (random, budget) = (&mut Rng::with_seed(1), &mut budget());
    for _ in 0..1000 {
        let (a, b, point) = (polynomial(random), polynomial(random), sample(random));
        let (x, y) = (at(&a, &point), at(&b, &point));
        assert_eq!(at(&a.plus(&b, budget).unwrap(), &point), &x + &y);
        assert_eq!(at(&a.minus(&b, budget).unwrap(), &point), &x - &y);
        assert_eq!(at(&a.times(&b, budget).unwrap(), &point), &x * &y);
        let exponent = random.u32(..5);
        assert_eq!(at(&a.power(exponent, budget).unwrap(), &point), x.pow(exponent as usize));
        let mut moved = point.clone();
        moved[1] = y;
        assert_eq!(at(&a.substituted(1, &b, budget).unwrap(), &point), at(&a, &moved));
        let horner = |sum: Number, next: &Polynomial| &(&sum * &point[0]) + &at(next, &point);
        assert_eq!(a.coefficients(0).iter().rev().fold(Number::ZERO, horner), x);
        let times = |all: Number, &(unknown, exponent): &(Unknown, u32)| {
            &all * &point[unknown as usize].pow(exponent as usize)
        };
        let monomials = a.monomials().into_iter();
        let values: Vec<_> =
            monomials.map(|(own, powers)| powers.iter().fold(own, times)).collect();
        assert_eq!(values.iter().sum::<Number>(), x);
    }
}

#[test]
fn equal_polynomials_have_one_form() {
    let (random, budget) = (&mut Rng::with_seed(2), &mut budget());
    for _ in 0..1000 {
        let [a, b, c] = [(); 3].map(|()| polynomial(random));
        let spread = product([&a, &b]).plus(&product([&c, &a]), budget);
        assert_eq!(Polynomial::sum_of_products(&[[&a, &b], [&c, &a]], budget), spread);
        assert_eq!(b.plus(&c, budget).unwrap().times(&a, budget), spread);
        assert_eq!(Polynomial::sum(&[a.clone(), b.clone(), a.negated()], budget), Ok(b.clone()));
        assert_eq!(a.scaled(&Number::ratio(-3, 7)).primitive().1, a.primitive().1);
        let slope = product([&a.derivative(0), &b]).plus(&product([&a, &b.derivative(0)]), budget);
        assert_eq!(Ok(product([&a, &b]).derivative(0)), slope);
    }
}

#[test]
fn a_quotient_is_given_exactly_if_nothing_remains() {
    let (random, budget) = (&mut Rng::with_seed(3), &mut budget());
    for _ in 0..2000 {
        let [a, b, rest] = [(); 3].map(|()| polynomial(random));
        let multiple = product([&a, &b]);
        assert_eq!(multiple.divided_by(&b, budget), Ok(Some(a).filter(|_| !b.is_zero())));
        let other = multiple.plus(&rest, budget).unwrap();
        if let Some(quotient) = other.divided_by(&b, budget).unwrap() {
            assert_eq!(product([&quotient, &b]), other);
        }
    }
}

#[test]
fn a_common_factor_is_found_whole() {
    let (random, budget) = (&mut Rng::with_seed(4), &mut budget());
    for _ in 0..2000 {
        let [common, a, b] = [(); 3].map(|()| polynomial(random));
        if common.is_zero() {
            continue;
        }
        let coprime = product([&a, &b]).plus(&Polynomial::ONE, budget).unwrap();
        let found = product([&common, &a]).gcd(&product([&common, &coprime]), budget);
        assert_eq!(found, Ok(common.primitive().1));
    }
}

#[test]
fn a_common_factor_in_many_unknowns_is_found() {
    for unknowns in [8, 16, 30] {
        let common = linear(unknowns);
        let [a, b] = [2, 3].map(|n| {
            common.plus(&Polynomial::constant(Number::ratio(n, 1)), &mut budget()).unwrap()
        });
        let found = product([&common, &a]).gcd(&product([&common, &b]), &mut budget());
        assert_eq!(found, Ok(common), "{unknowns}");
    }
}

#[test]
fn a_common_factor_with_very_long_coefficients_is_found() {
    let (random, budget) = (&mut Rng::with_seed(7), &mut budget());
    let long = Polynomial::constant(Number::ratio(3, 1).pow(6000));
    for _ in 0..20 {
        let [common, a] = [(); 2].map(|()| polynomial(random).plus(&linear(3), budget).unwrap());
        let common = common.plus(&long, budget).unwrap();
        let coprime = a.plus(&Polynomial::ONE, budget).unwrap();
        let found = product([&common, &a]).gcd(&product([&common, &coprime]), budget);
        assert_eq!(found, Ok(common.primitive().1));
    }
}

#[test]
fn factors_are_square_free_and_coprime_and_multiply_back() {
    let (random, budget) = (&mut Rng::with_seed(5), &mut budget());
    for _ in 0..500 {
        let [a, b, c] = [(); 3].map(|()| polynomial(random));
        let whole = product([&a, &b, &b, &c]);
        let factors = whole.factors(budget).unwrap();
        let repeated = factors.iter().flat_map(|(factor, times)| (0..*times).map(move |_| factor));
        assert_eq!(product(repeated), whole.primitive().1);
        for (place, (factor, _)) in factors.iter().enumerate() {
            let slope = factor.derivative(factor.unknowns()[0]);
            for other in factors[..place].iter().map(|other| &other.0).chain([&slope]) {
                assert_eq!(factor.gcd(other, budget), Ok(Polynomial::ONE));
            }
        }
    }
}

#[test]
fn fractions_compute_as_their_values_do_and_have_one_form() {
    let (random, budget) = (&mut Rng::with_seed(6), &mut budget());
    for _ in 0..500 {
        let [a, b, c, d, shared] = [(); 5].map(|()| polynomial(random));
        let [f, g] = [(a, b), (c, d)].map(|(a, b)| quotient(&a, &product([&b, &shared])));
        let point = sample(random);
        let value = |f: &Fraction| &at(f.numerator(), &point) / &at(f.denominator(), &point);
        let (sum, both) = (f.plus(&g, budget).unwrap(), f.times(&g, budget).unwrap());
        assert_eq!(value(&sum), &value(&f) + &value(&g));
        assert_eq!(value(&both), &value(&f) * &value(&g));
        assert_eq!(value(&f.inverse()), value(&f).inverse());
        assert_eq!(f.power(2, budget), f.times(&f, budget));
        assert_eq!(sum.minus(&g, budget), Ok(f.clone()));
        assert_eq!(Fraction::sum(&[f.clone(), g.clone(), f.negated()], budget), Ok(g.clone()));
        if !g.is_zero() {
            assert_eq!(both.times(&g.inverse(), budget), Ok(f));
        }
    }
}

#[test]
fn exploding_sizes_end_in_a_limit() {
    let two = Polynomial::constant(Number::ratio(2, 1));
    assert_eq!(two.power(u32::MAX, &mut budget()), Err(Limit::Digits));
    assert_eq!(linear(1).power(u32::MAX, &mut budget()), Err(Limit::Degree));
    assert_eq!(linear(9).power(99, &mut budget().capped(1 << 22)), Err(Limit::Memory));
    let squared = |base: Polynomial, _| base.times(&base, &mut budget());
    assert_eq!((0..40).try_fold(Polynomial::unknown(0), squared), Err(Limit::Degree));
    assert_eq!((0..40).try_fold(two, squared), Err(Limit::Digits));
}

#[test]
fn only_the_result_stays_charged() {
    let budget = &mut budget();
    let power = linear(2).power(20, budget).unwrap();
    assert_eq!(budget.used(), power.bytes() as u64);
}
