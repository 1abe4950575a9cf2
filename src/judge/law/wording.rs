//! Conditions and numbers in the form that a person would write.

use super::instance::is_numeric;
use crate::base::algebra::{Fraction, Polynomial};
use crate::base::number::Number;
use crate::language::syntax::{Condition, Relation};
use crate::language::term::{Op, Store, Term};
use crate::logic::kernel::Case;

/// A term for a fraction, which is `1 / p` and not `p^-1`.
pub(super) fn formula(store: &mut Store, fraction: &Fraction) -> Term {
    let term = store.fraction_term(fraction);
    if store.op(term) == Op::Inverse { store.make(Op::Mul, &[Term::ONE, term]) } else { term }
}

/// The left side of a numeric condition less its right side, if that is a polynomial.
pub(super) fn polynomial_of(store: &mut Store, condition: Condition) -> Option<Polynomial> {
    let [left, right] = condition.args;
    let negated = store.build(Op::Neg, &[right])?;
    let difference = store.build(Op::Add, &[left, negated])?;
    let fraction = Case::default().value(store, difference).ok()?.fraction;
    let divisor = fraction.denominator().as_constant()?;
    Some(fraction.numerator().scaled(&divisor.inverse()))
}

/// That a polynomial has this relation to 0, without a minus sign: `p = 1/2`, `p + q = p * q`.
pub(super) fn relation_to_zero(
    store: &mut Store,
    polynomial: &Polynomial,
    relation: Relation,
) -> Option<Condition> {
    let (mut left, mut right) =
        (Polynomial::constant(Number::ZERO), Polynomial::constant(Number::ZERO));
    let monomials = polynomial.monomials();
    let mut open = monomials.iter().filter(|(_, powers)| !powers.is_empty());
    let scale = match (open.next(), open.next()) {
        (Some((only, _)), None) => &only.inverse() * &only.signum(),
        _ => Number::ONE,
    };
    for (coefficient, powers) in monomials {
        let size = &(&coefficient * &coefficient.signum()) * &scale;
        let mut monomial = Polynomial::constant(size);
        for (unknown, exponent) in powers {
            let power = Polynomial::unknown(unknown).power(exponent, &mut store.budget).ok()?;
            monomial = monomial.times(&power, &mut store.budget).ok()?;
        }
        let side = if coefficient > Number::ZERO { &mut left } else { &mut right };
        *side = side.plus(&monomial, &mut store.budget).ok()?;
    }
    let is_symmetric = matches!(relation, Relation::Equal | Relation::NotEqual);
    if is_symmetric && left.as_constant().is_some() {
        std::mem::swap(&mut left, &mut right);
    }
    let args = [left, right].map(|side| store.fraction_term(&Fraction::from(side)));
    Some(Condition { relation, args })
}

/// An equivalent condition: in that form if it compares polynomials, and else with a variable first.
pub(super) fn plainly(store: &mut Store, condition: Condition) -> Condition {
    if !is_numeric(store, &condition) {
        let mut args = condition.args;
        if matches!(condition.relation, Relation::Equal | Relation::NotEqual) {
            args.sort_by_key(|&arg| (!matches!(store.op(arg), Op::Var(_)), store.text(arg)));
        }
        return Condition { args, ..condition };
    }
    let mut plain = || {
        let polynomial = polynomial_of(store, condition)?;
        relation_to_zero(store, &polynomial, condition.relation)
    };
    plain().unwrap_or(condition)
}
