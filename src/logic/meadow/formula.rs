//! Numeric conditions, evaluated at a rational point or along a line through it.

use std::cmp::Ordering;

use dashu_base::{BitTest, UnsignedAbs};
use rustc_hash::{FxHashMap, FxHashSet};

use super::real::{RealNumber, between, coprime_basis, gaps, real_roots};
use super::spell::unknown_of;
use crate::base::algebra::{Fraction, Polynomial};
use crate::base::limits::{Budget, Limit, MAX_BITS};
use crate::base::number::Number;
use crate::language::syntax::{Condition, Relation};
use crate::language::term::{Op, Sort, Store, Term};

/// Values for some of the variables.
pub(super) type Assignment = [(Term, Number)];

pub(super) fn is_numeric(store: &Store, condition: &Condition) -> bool {
    use Relation::{AtMost, Equal, Less, NotEqual};
    matches!(condition.relation, Equal | NotEqual | Less | AtMost)
        && condition.args.iter().all(|&side| store.sort(side) == Sort::Number)
}

fn is_arithmetic(op: Op) -> bool {
    matches!(op, Op::Add | Op::Mul | Op::Neg | Op::Inverse | Op::Sign | Op::Power)
}

/// Whether a relation holds where its left side compares so with its right side.
fn is_met(relation: Relation, order: Ordering) -> bool {
    match relation {
        Relation::Equal => order.is_eq(),
        Relation::NotEqual => order.is_ne(),
        Relation::Less => order.is_lt(),
        _ => order.is_le(),
    }
}

/// A subterm, with the positions of its operands among the earlier ones.
struct Operation {
    term: Term,
    op: Op,
    operands: [usize; 2],
}

struct Comparison {
    /// `None` for a term that only marks where the others may change.
    relation: Option<Relation>,
    sides: [usize; 2],
}

/// Conditions that must all hold. One that has a variable without a value counts as met.
pub(super) struct Formula {
    operations: Vec<Operation>,
    comparisons: Vec<Comparison>,
}

/// What holds at one point of a line.
pub(super) struct Section {
    pub holds: bool,
    /// The polynomials whose signs at the point this depends on.
    pub critical: Vec<Polynomial>,
}

impl Formula {
    /// Leaves out the conditions that are not numeric. Lines are also cut where a mark is 0.
    pub fn new(store: &Store, conditions: &[Condition], marks: &[Term]) -> Self {
        let numeric = conditions.iter().filter(|condition| is_numeric(store, condition));
        let mut pairs: Vec<_> = numeric.map(|c| (Some(c.relation), c.args)).collect();
        pairs.extend(marks.iter().map(|&mark| (None, [mark, Term::ZERO])));
        let roots: Vec<Term> = pairs.iter().flat_map(|(_, sides)| *sides).collect();
        let (mut positions, mut operations) = (FxHashMap::default(), Vec::new());
        for term in store.subterms(&roots, |term| store.sort(term) == Sort::Number) {
            let operand = |at| store.args(term).get(at).and_then(|arg| positions.get(arg)).copied();
            let operands = [0, 1].map(|at| operand(at).unwrap_or(0));
            positions.insert(term, operations.len());
            operations.push(Operation { term, op: store.op(term), operands });
        }
        let compare = |(relation, sides): (_, [Term; 2])| Comparison {
            relation,
            sides: sides.map(|side| positions[&side]),
        };
        Self { operations, comparisons: pairs.into_iter().map(compare).collect() }
    }

    /// The variables and replies.
    pub fn atoms(&self) -> Vec<Term> {
        let is_atom = |it: &&Operation| it.op != Op::Number && !is_arithmetic(it.op);
        self.operations.iter().filter(is_atom).map(|operation| operation.term).collect()
    }

    pub fn has_marks(&self) -> bool {
        self.comparisons.last().is_some_and(|comparison| comparison.relation.is_none())
    }

    fn values(&self, store: &mut Store, point: &Assignment) -> Result<Vec<Option<Number>>, Limit> {
        let mut values: Vec<Option<Number>> = Vec::with_capacity(self.operations.len());
        for &Operation { term, op, operands } in &self.operations {
            let [x, y] = operands.map(|at| values.get(at).and_then(Option::as_ref));
            let value = match (op, x, y) {
                (Op::Number, ..) => store.value(term).cloned(),
                (Op::Add, Some(x), Some(y)) => Some(x + y),
                (Op::Mul, Some(x), Some(y)) => Some(x * y),
                (Op::Neg, Some(x), _) => Some(-x),
                (Op::Inverse, Some(x), _) => Some(x.inverse()),
                (Op::Sign, Some(x), _) => Some(x.signum()),
                (Op::Power, Some(x), Some(y)) => Some(raised(x, y)?),
                _ => point.iter().find(|(atom, _)| *atom == term).map(|(_, value)| value.clone()),
            };
            store.budget.work_on(value.as_ref().map_or(0, Number::long_bits));
            store.budget.check()?;
            values.push(value);
        }
        Ok(values)
    }

    pub fn holds(&self, store: &mut Store, point: &Assignment) -> Result<bool, Limit> {
        let values = self.values(store, point)?;
        Ok(self.comparisons.iter().all(|Comparison { relation, sides: [left, right] }| {
            match (relation, &values[*left], &values[*right]) {
                (Some(relation), Some(left), Some(right)) => is_met(*relation, left.cmp(right)),
                _ => true,
            }
        }))
    }

    /// Evaluates at a real value of one more variable. Each subterm is a fraction in that variable,
    /// whose denominator is not 0 at the value.
    pub fn section(
        &self,
        store: &mut Store,
        point: &Assignment,
        variable: Term,
        value: &mut RealNumber,
    ) -> Result<Section, Limit> {
        let closed = self.values(store, point)?;
        let (unknown, budget) = (unknown_of(variable), &mut store.budget);
        let mut critical = Vec::new();
        let mut sign_of = |fraction: &Fraction, budget: &mut Budget| {
            critical.push(fraction.numerator().clone());
            let above = value.sign_of(fraction.numerator(), unknown, budget)?;
            let below = value.sign_of(fraction.denominator(), unknown, budget)?;
            Ok(if below.is_lt() { above.reverse() } else { above })
        };
        let mut values: Vec<Option<Fraction>> = Vec::with_capacity(closed.len());
        for (&Operation { term, op, operands }, own) in self.operations.iter().zip(&closed) {
            let [x, y] = operands.map(|at| values.get(at).and_then(Option::as_ref));
            values.push(match (op, x, y) {
                _ if own.is_some() => own.clone().map(Fraction::constant),
                _ if term == variable => Some(Polynomial::unknown(unknown).into()),
                (Op::Add, Some(x), Some(y)) => Some(x.plus(y, budget)?),
                (Op::Mul, Some(x), Some(y)) => Some(x.times(y, budget)?),
                (Op::Neg, Some(x), _) => Some(x.negated()),
                (Op::Inverse, Some(x), _) if sign_of(x, budget)?.is_ne() => Some(x.inverse()),
                (Op::Inverse, Some(_), _) => Some(Fraction::constant(Number::ZERO)),
                (Op::Sign, Some(x), _) => {
                    Some(Fraction::constant(Number::from(sign_of(x, budget)? as i64)))
                }
                (Op::Power, Some(x), Some(y)) => {
                    let exponent = y.as_constant().and_then(|y| y.to_usize()?.try_into().ok());
                    Some(x.power(exponent.ok_or(Limit::Digits)?, budget)?)
                }
                _ => None,
            });
        }
        let mut holds = true;
        for Comparison { relation, sides: [left, right] } in &self.comparisons {
            if let (Some(left), Some(right)) = (&values[*left], &values[*right]) {
                let order = sign_of(&left.minus(right, budget)?, budget)?;
                holds &= relation.is_none_or(|relation| is_met(relation, order));
            }
        }
        Ok(Section { holds, critical })
    }

    /// The values of one more variable, within its sort and in order, between which no condition
    /// changes. The ends of the sort are among them.
    pub fn cuts(
        &self,
        store: &mut Store,
        point: &Assignment,
        variable: Term,
    ) -> Result<Vec<RealNumber>, Limit> {
        let x = Polynomial::unknown(unknown_of(variable));
        let (mut basis, mut range) = (Vec::new(), None);
        if matches!(store.op(variable), Op::Var(Sort::Probability) | Op::Reply) {
            basis.push(x.minus(&Polynomial::ONE, &mut store.budget)?);
            range = Some([Number::ZERO, Number::ONE]);
        }
        if store.op(variable) != Op::Var(Sort::Number) {
            basis.push(x);
        }
        let (mut patterns, mut factored) = (FxHashSet::default(), FxHashSet::default());
        // What an inverse or a sign stands for depends on those inside it, so new cuts show more.
        loop {
            let cuts = real_roots(&basis, range.as_ref(), &mut store.budget)?;
            let mut factors = Vec::new();
            for [low, high] in gaps(&cuts) {
                if range.is_some() && (low.is_none() || high.is_none()) {
                    continue;
                }
                let sample = between(low, high, &mut store.budget)?;
                let there = [point, &[(variable, sample.clone())]].concat();
                if !patterns.insert(self.pattern(store, &there)?) {
                    continue;
                }
                let section =
                    self.section(store, point, variable, &mut RealNumber::rational(sample))?;
                for polynomial in section.critical {
                    if !polynomial.is_constant() && factored.insert(polynomial.clone()) {
                        let found = polynomial.factors(&mut store.budget)?;
                        factors.extend(found.into_iter().map(|(factor, _)| factor));
                    }
                }
            }
            if factors.is_empty() {
                return Ok(cuts);
            }
            basis = coprime_basis([basis, factors].concat(), &mut store.budget)?;
        }
    }

    /// Which inverses are 0 at a point, and what each sign is. That settles each fraction.
    fn pattern(&self, store: &mut Store, point: &Assignment) -> Result<Vec<Number>, Limit> {
        let mut pattern = Vec::new();
        for (operation, value) in self.operations.iter().zip(self.values(store, point)?) {
            match (operation.op, value) {
                (Op::Sign, Some(value)) => pattern.push(value),
                (Op::Inverse, Some(value)) => pattern.push(value.signum().pow(2)),
                _ => {}
            }
        }
        Ok(pattern)
    }
}

fn raised(base: &Number, exponent: &Number) -> Result<Number, Limit> {
    let exponent = exponent.to_usize().ok_or(Limit::Digits)?;
    let (numerator, denominator) = base.parts();
    let bits = numerator.unsigned_abs().bit_len().max(denominator.bit_len()) - 1;
    if bits.saturating_mul(exponent) > MAX_BITS {
        return Err(Limit::Digits);
    }
    Ok(base.pow(exponent))
}
