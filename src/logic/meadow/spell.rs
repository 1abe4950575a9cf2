//! Sums, products and signs of polynomials as terms, for moves and for people to read.

use crate::base::algebra::{Polynomial, Unknown};
use crate::base::limits::{Budget, Limit};
use crate::base::number::Number;
use crate::language::syntax::{Condition, Relation};
use crate::language::term::{Op, Store, Term};

pub(super) fn term_of(unknown: Unknown) -> Term {
    Term::at(unknown as usize)
}

pub(super) fn unknown_of(term: Term) -> Unknown {
    term.index() as Unknown
}

pub(super) fn power(store: &mut Store, base: Term, exponent: u32) -> Term {
    match exponent {
        0 => Term::ONE,
        1 => base,
        _ => {
            let exponent = store.natural(exponent as usize);
            store.make(Op::Power, &[base, exponent])
        }
    }
}

pub(super) fn product(store: &mut Store, factors: &[Term]) -> Term {
    factors.iter().fold(Term::ONE, |product, &factor| store.product(product, factor))
}

/// A sum in which the rule of signs sees each summand as a whole.
pub(super) fn sum(store: &mut Store, summands: &[Term]) -> Term {
    let mut total = Term::ZERO;
    for &summand in summands {
        total = if total == Term::ZERO && summands.len() > 1 && store.op(summand) == Op::Add {
            store.make(Op::Mul, &[Term::ONE, summand])
        } else {
            store.sum(total, summand)
        };
    }
    total
}

pub(super) fn monomial(
    coefficient: Number,
    powers: &[(Unknown, u32)],
    budget: &mut Budget,
) -> Result<Polynomial, Limit> {
    let mut product = Polynomial::constant(coefficient);
    for &(unknown, exponent) in powers {
        product = product.times(&Polynomial::unknown(unknown).power(exponent, budget)?, budget)?;
    }
    Ok(product)
}

/// The unknown and the root of a polynomial of degree 1 in one unknown.
pub(super) fn linear_root(polynomial: &Polynomial) -> Option<(Unknown, Number)> {
    if polynomial.len() > 2 || polynomial.total_degree() != 1 {
        return None;
    }
    let [unknown] = polynomial.unknowns()[..] else { return None };
    let [constant, slope] = &polynomial.coefficients(unknown)[..] else { return None };
    Some((unknown, -&(&constant.as_constant()? / &slope.as_constant()?)))
}

pub(super) fn compared(
    store: &mut Store,
    unknown: Unknown,
    relation: Relation,
    value: Number,
) -> Condition {
    Condition { relation, args: [term_of(unknown), store.number(value)] }
}

/// That a polynomial is so related to 0, without minus signs: `1 < p + q`, or `x = 1/2`.
pub(super) fn related(
    store: &mut Store,
    polynomial: &Polynomial,
    relation: Relation,
) -> Result<Condition, Limit> {
    let mut args = [Term::ZERO; 2];
    if let Some((unknown, root)) = linear_root(polynomial) {
        args = compared(store, unknown, relation, root).args;
        if polynomial.derivative(unknown).as_constant() < Some(Number::ZERO) {
            args.reverse();
        }
    } else {
        let mut sides = [Vec::new(), Vec::new()];
        for (coefficient, powers) in polynomial.monomials() {
            let size = &coefficient * &coefficient.signum();
            let side = usize::from(coefficient < Number::ZERO);
            sides[side].push(monomial(size, &powers, &mut store.budget)?);
        }
        for (arg, side) in args.iter_mut().zip(sides) {
            let side = Polynomial::sum(&side, &mut store.budget)?;
            *arg = store.polynomial_term(&side);
        }
    }
    if matches!(relation, Relation::Equal | Relation::NotEqual) && store.value(args[0]).is_some() {
        args.reverse();
    }
    Ok(Condition { relation, args })
}
