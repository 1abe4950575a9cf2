//! Meadow terms as rational functions, given the signs of some polynomials.
//!
//! Each denominator is a factor of what was inverted once it was evidently not 0. So a term's
//! fraction has the term's value throughout the case.

use rustc_hash::FxHashMap;

use super::signs::Signs;
use crate::base::algebra::{Fraction, Polynomial, Unknown};
use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::language::term::{Op, Sort, Store, Term, TermView, Terms};

/// The value of a meadow term in one case.
#[derive(Clone, Debug)]
pub(crate) struct CaseValue {
    pub fraction: Fraction,
    /// An innermost inverse or sign that stands as an unknown, as its argument's sign is open.
    pub undecided: Option<Term>,
}

/// Asking changes nothing that is known, so a finder that asks more than the kernel sees the same.
#[derive(Clone, Default)]
pub(super) struct Numbers {
    /// Primitive polynomials, in the order in which something was learnt about them.
    pub known: Vec<(Polynomial, Signs)>,
    places: FxHashMap<Polynomial, usize>,
    pub is_absurd: bool,
    values: FxHashMap<Term, CaseValue>,
    signs: FxHashMap<Term, Signs>,
}

impl Numbers {
    /// Records that a term has one of these signs. Tells whether nothing of that was lost.
    pub fn record(&mut self, store: &mut Store, term: Term, signs: Signs) -> Result<bool, Limit> {
        let CaseValue { fraction, undecided } = self.value(store, term)?;
        let below = self.recorded(fraction.denominator()).and(Signs::NOT_ZERO);
        let above = signs.times(below);
        if self.restrict(fraction.numerator(), above) {
            self.values.retain(|_, reading| reading.undecided.is_none());
            self.signs.clear();
        }
        Ok(undecided.is_none() && above.times(below) == signs)
    }

    /// Tells whether this is news.
    fn restrict(&mut self, polynomial: &Polynomial, signs: Signs) -> bool {
        let before = self.recorded(polynomial);
        let after = before.and(signs);
        self.is_absurd |= after == Signs::NONE;
        if after == before || self.is_absurd {
            return false;
        }
        let (scale, primitive) = polynomial.primitive();
        let place = *self.places.entry(primitive.clone()).or_insert(self.known.len());
        if place == self.known.len() {
            self.known.push((primitive, Signs::ANY));
        }
        self.known[place].1 = after.times(Signs::of(&scale));
        true
    }

    pub fn recorded(&self, polynomial: &Polynomial) -> Signs {
        if let Some(constant) = polynomial.as_constant() {
            return Signs::of(&constant);
        }
        let (scale, primitive) = polynomial.primitive();
        let signs = self.places.get(&primitive).map_or(Signs::ANY, |&place| self.known[place].1);
        signs.times(Signs::of(&scale))
    }

    pub fn value(&mut self, store: &mut Store, root: Term) -> Result<CaseValue, Limit> {
        for term in bottom_up(store, root, |term| self.values.contains_key(&term)) {
            store.budget.check()?;
            let parts = parts(store, term);
            let inner = parts.iter().find_map(|part| self.values[part].undecided);
            let reading = match self.evaluate(store, term, &parts)? {
                Some(fraction) => CaseValue { fraction, undecided: inner },
                None => {
                    let undecided = inner.or((!parts.is_empty()).then_some(term));
                    CaseValue { fraction: self.unknown(store, term)?.into(), undecided }
                }
            };
            self.values.insert(term, reading);
        }
        Ok(self.values[&root].clone())
    }

    /// The value of a term from those of its parts, unless it is an unknown.
    fn evaluate(
        &mut self,
        store: &mut Store,
        term: Term,
        parts: &[Term],
    ) -> Result<Option<Fraction>, Limit> {
        let values: Vec<_> = parts.iter().map(|part| self.values[part].fraction.clone()).collect();
        let constant = |value: i64| Fraction::constant(value.into());
        Ok(Some(match (store.op(term), &values[..]) {
            (Op::Add, _) => Fraction::sum(&values, &mut store.budget)?,
            (Op::Mul, [x, y]) => x.times(y, &mut store.budget)?,
            (Op::Neg, [x]) => x.negated(),
            (Op::Power, [x]) => x.power(exponent(store, term).unwrap_or(1), &mut store.budget)?,
            (op @ (Op::Inverse | Op::Sign), [x]) => match (op, self.evident(store, parts[0])?) {
                (_, Signs::ZERO) => constant(0),
                (Op::Inverse, signs) if signs.is_within(Signs::NOT_ZERO) => x.inverse(),
                (_, Signs::POSITIVE) => constant(1),
                (_, Signs::NEGATIVE) => constant(-1),
                _ => return Ok(None),
            },
            _ => return Ok(store.value(term).cloned().map(Fraction::constant)),
        }))
    }

    /// A term as an unknown, with the bounds of its sort.
    fn unknown(&mut self, store: &mut Store, term: Term) -> Result<Polynomial, Limit> {
        let unknown = Polynomial::unknown(term.index() as Unknown);
        let is_probability = matches!(store.op(term), Op::Var(Sort::Probability) | Op::Reply);
        if is_probability
            || matches!(store.op(term), Op::Var(Sort::Natural) | Op::Size | Op::Length)
        {
            self.restrict(&unknown, Signs::NOT_NEGATIVE);
        }
        if is_probability {
            let rest = Polynomial::constant(Number::ONE).minus(&unknown, &mut store.budget)?;
            self.restrict(&rest, Signs::NOT_NEGATIVE);
        }
        Ok(unknown)
    }

    pub fn signs(&mut self, store: &mut Store, term: Term) -> Result<Signs, Limit> {
        self.value(store, term)?;
        self.evident(store, term)
    }

    /// The signs of a term that has been evaluated.
    fn evident(&mut self, store: &mut Store, root: Term) -> Result<Signs, Limit> {
        for term in bottom_up(store, root, |term| self.signs.contains_key(&term)) {
            store.budget.check()?;
            let parts = parts(store, term);
            let signs: Vec<Signs> = parts.iter().map(|part| self.signs[part]).collect();
            let by_rule = match (store.op(term), &signs[..]) {
                (Op::Add, _) => signs.iter().fold(Signs::ZERO, |sum, &next| sum.plus(next)),
                (Op::Mul, [x, _]) if parts[0] == parts[1] => x.squared(),
                (Op::Mul, [x, y]) => x.times(*y),
                (Op::Neg, [x]) => x.negated(),
                (Op::Power, [x]) if exponent(store, term).is_some_and(|k| k % 2 == 0) => {
                    x.squared()
                }
                (Op::Power | Op::Inverse | Op::Sign, [x]) => *x,
                _ => Signs::ANY,
            };
            let fraction = &self.values[&term].fraction;
            let below = self.recorded(fraction.denominator()).and(Signs::NOT_ZERO);
            let by_record = self.recorded(fraction.numerator()).times(below);
            self.signs.insert(term, by_rule.and(by_record));
        }
        Ok(self.signs[&root])
    }
}

/// A term and the parts below it that are not `done`, each after its own parts.
fn bottom_up(store: &Store, root: Term, done: impl Fn(Term) -> bool) -> Vec<Term> {
    let (mut found, mut pending) = (std::collections::BTreeSet::new(), vec![root]);
    while let Some(term) = pending.pop() {
        if !done(term) && found.insert(term) {
            pending.extend(parts(store, term));
        }
    }
    // A term is newer than its parts.
    found.into_iter().collect()
}

/// The numbers that a term is computed from. A left-nested sum is taken as a whole, since the
/// values of all its beginnings would take quadratic space.
fn parts(store: &Store, mut term: Term) -> Terms {
    match store.op(term) {
        Op::Mul | Op::Neg | Op::Inverse | Op::Sign => Terms::from_slice(store.args(term)),
        Op::Power if exponent(store, term).is_some() => Terms::from_slice(&store.args(term)[..1]),
        Op::Add => {
            let mut summands = Terms::new();
            while let TermView::Add { left, right } = store.view(term) {
                summands.push(right);
                term = left;
            }
            summands.push(term);
            summands.reverse();
            summands
        }
        _ => Terms::new(),
    }
}

/// The exponent of a power, if it is positive and not too large to compute with.
fn exponent(store: &Store, power: Term) -> Option<u32> {
    let TermView::Power { exponent, .. } = store.view(power) else { return None };
    u32::try_from(store.count(exponent)?).ok().filter(|&exponent| exponent > 0)
}
