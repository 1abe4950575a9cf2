//! Constructors of number terms, open or closed.

use std::cmp::Reverse;

use super::{Op, Store, Term};
use crate::base::algebra::{Fraction, Polynomial, Unknown};
use crate::base::number::Number;

/// A coefficient, and the places of its unknowns in alphabetical order, each with its exponent.
struct NamedMonomial {
    coefficient: Number,
    powers: Vec<(usize, u32)>,
}

impl Store {
    /// The value of a function if its arguments are closed, and else its term.
    fn calculate(&mut self, op: Op, args: &[Term]) -> Term {
        self.evaluate(op, args).unwrap_or_else(|| self.make(op, args))
    }

    pub fn sum(&mut self, x: Term, y: Term) -> Term {
        match (x, y) {
            (Term::ZERO, other) | (other, Term::ZERO) => other,
            _ => self.calculate(Op::Add, &[x, y]),
        }
    }

    pub fn difference(&mut self, x: Term, y: Term) -> Term {
        let negated = self.calculate(Op::Neg, &[y]);
        self.sum(x, negated)
    }

    pub fn product(&mut self, x: Term, y: Term) -> Term {
        match (x, y) {
            (Term::ONE, other) | (other, Term::ONE) => other,
            _ => self.calculate(Op::Mul, &[x, y]),
        }
    }

    pub fn quotient(&mut self, x: Term, y: Term) -> Term {
        let inverse = self.calculate(Op::Inverse, &[y]);
        self.product(x, inverse)
    }

    /// `1 - p`.
    pub fn complement(&mut self, p: Term) -> Term {
        self.difference(Term::ONE, p)
    }

    /// A left-nested sum, low degrees first. Each unknown is the index of a term.
    pub fn polynomial_term(&mut self, polynomial: &Polynomial) -> Term {
        let (unknowns, monomials) = self.in_alphabetical_order(polynomial);
        let mut sum = Term::ZERO;
        for NamedMonomial { coefficient, powers } in monomials {
            let is_negative = coefficient < Number::ZERO;
            // A sign in front belongs to the first factor, as it does when the text is read.
            let mut needs_sign = is_negative && sum == Term::ZERO;
            let is_subtracted = is_negative && !needs_sign;
            let mut product = self.number(if is_negative { -&coefficient } else { coefficient });
            if needs_sign && (product != Term::ONE || powers.is_empty()) {
                (product, needs_sign) = (self.calculate(Op::Neg, &[product]), false);
            }
            for (place, exponent) in powers {
                let mut factor = unknowns[place];
                if exponent > 1 {
                    let exponent = self.natural(exponent as usize);
                    factor = self.make(Op::Power, &[factor, exponent]);
                }
                if needs_sign {
                    (factor, needs_sign) = (self.make(Op::Neg, &[factor]), false);
                }
                product = self.product(product, factor);
            }
            sum =
                if is_subtracted { self.difference(sum, product) } else { self.sum(sum, product) };
        }
        sum
    }

    /// A polynomial, or a quotient of two with whole coefficients. The denominator starts with a
    /// positive one.
    pub fn fraction_term(&mut self, fraction: &Fraction) -> Term {
        let (above, below) = (fraction.numerator(), fraction.denominator());
        if below.is_constant() {
            return self.polynomial_term(above);
        }
        let (_, whole) = above.primitive().0.parts();
        let mut scale = Number::from_parts(whole.into(), 1u8.into());
        let (_, monomials) = self.in_alphabetical_order(below);
        if monomials.first().is_some_and(|first| first.coefficient < Number::ZERO) {
            scale = -&scale;
        }
        let above = self.polynomial_term(&above.scaled(&scale));
        let below = self.polynomial_term(&below.scaled(&scale));
        self.quotient(above, below)
    }

    /// The unknowns, with variables first and by name, and the monomials in the order that follows.
    fn in_alphabetical_order(&self, polynomial: &Polynomial) -> (Vec<Term>, Vec<NamedMonomial>) {
        let term_of = |unknown: Unknown| Term::at(unknown as usize);
        let key = |&term: &Term| (self.op(term).is_function(), self.text(term), term);
        let mut unknowns: Vec<Term> = polynomial.unknowns().into_iter().map(term_of).collect();
        unknowns.sort_by_key(key);
        let place = |unknown| unknowns.partition_point(|other| key(other) < key(&term_of(unknown)));
        let mut monomials = Vec::new();
        for (coefficient, powers) in polynomial.monomials() {
            let mut powers: Vec<_> =
                powers.into_iter().map(|(unknown, exponent)| (place(unknown), exponent)).collect();
            powers.sort_unstable();
            monomials.push(NamedMonomial { coefficient, powers });
        }
        monomials.sort_by_cached_key(|NamedMonomial { powers, .. }| {
            let degree: u32 = powers.iter().map(|&(_, exponent)| exponent).sum();
            let order = powers.iter().map(|&(place, exponent)| (place, Reverse(exponent)));
            (degree, order.collect::<Vec<_>>())
        });
        (unknowns, monomials)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::limits::{Budget, Limits};
    use crate::language::signature::Signature;
    use crate::language::syntax::print::to_text;
    use crate::language::term::Sort;

    /// A store, and its variables p and q. The second is the older.
    fn variables() -> (Store, [Term; 2]) {
        let mut store = Store::new(Signature::default());
        let [q, p] = ["q", "p"].map(|name| store.fresh_variable(name, Sort::Probability, &[]));
        (store, [p, q])
    }

    /// The sum of each coefficient times the product of its variables.
    fn polynomial(monomials: &[(i64, &[Term])]) -> Polynomial {
        let budget = &mut Budget::start(&Limits::default());
        let mut sum = Polynomial::ZERO;
        for &(coefficient, variables) in monomials {
            let mut product = Polynomial::constant(coefficient.into());
            for variable in variables {
                let factor = Polynomial::unknown(variable.index() as Unknown);
                product = product.times(&factor, budget).unwrap();
            }
            sum = sum.plus(&product, budget).unwrap();
        }
        sum
    }

    #[test]
    fn closed_operands_are_evaluated_and_units_left_out() {
        let (mut store, [p, _]) = variables();
        let third = store.number(Number::ratio(1, 3));
        let rest = store.complement(third);
        assert_eq!(store.quotient(rest, third), store.natural(2));
        assert_eq!(store.difference(p, Term::ZERO), p);
        assert_eq!(store.quotient(p, Term::ONE), p);
    }

    #[test]
    fn fractions_read_from_low_degrees_up_and_in_alphabetical_order() {
        let (mut store, [p, q]) = variables();
        let mut text = |above: &[(i64, &[Term])], below: &[(i64, &[Term])]| {
            let inverse = Fraction::from(polynomial(below)).inverse();
            let fraction = inverse.times(&polynomial(above).into(), &mut store.budget).unwrap();
            let term = store.fraction_term(&fraction);
            to_text(&store, term).unwrap()
        };
        assert_eq!(text(&[], &[(1, &[])]), "0");
        assert_eq!(text(&[(1, &[p, p]), (-1, &[p]), (1, &[])], &[(1, &[])]), "1 - p + p^2");
        assert_eq!(text(&[(-1, &[q, p]), (-2, &[q, q])], &[(1, &[])]), "-p * q - 2 * q^2");
        assert_eq!(text(&[(-1, &[p])], &[(1, &[p]), (-2, &[])]), "p / (2 - p)");
        assert_eq!(text(&[(3, &[])], &[(2, &[q]), (-2, &[p])]), "-3 / (2 * p - 2 * q)");
    }
}
