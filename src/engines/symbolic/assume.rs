//! The case that a run works in. What it leaves open is assumed to be as it mostly is: a
//! denominator is not 0, two foci differ, and a service accepts a method.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::algebra::{Fraction, Polynomial};
use crate::base::limits::Limit;
use crate::language::syntax::{Condition, Relation};
use crate::language::term::{Op, Store, Term, TermView};
use crate::logic::kernel::{Case, Signs};
use crate::logic::meadow;

/// A polynomial with more monomials than this is not factored.
const MOST_FACTORED: usize = 64;

pub(super) struct Assumptions {
    pub case: Case,
    /// What was assumed beyond the case that the run was given, in order.
    pub assumed: Vec<Condition>,
    values: FxHashMap<Term, Fraction>,
    /// The weights that are known to be neither 0 nor 1.
    proper: FxHashSet<Term>,
}

impl Assumptions {
    pub fn new(case: Case) -> Self {
        Self {
            case,
            assumed: Vec::new(),
            values: FxHashMap::default(),
            proper: FxHashSet::default(),
        }
    }

    /// Whether a condition holds from now on.
    pub fn ask(&mut self, store: &mut Store, condition: Condition) -> Result<bool, Limit> {
        let Condition { relation, args: [focus, foci] } = condition;
        if matches!(relation, Relation::In | Relation::NotIn) && store.op(foci) == Op::Foci {
            for other in store.args(foci).to_vec() {
                if self
                    .decide(store, Condition { relation: Relation::Equal, args: [focus, other] })?
                {
                    return Ok(relation == Relation::In);
                }
            }
            return Ok(relation == Relation::NotIn);
        }
        self.decide(store, condition)
    }

    fn decide(&mut self, store: &mut Store, condition: Condition) -> Result<bool, Limit> {
        if let Some(truth) = self.case.truth(store, condition)? {
            return Ok(truth);
        }
        let is_usual =
            !matches!(condition.relation, Relation::Equal | Relation::In | Relation::Refuses);
        let assumption = if is_usual { condition } else { condition.negated() };
        self.case.assume(store, assumption)?;
        self.assumed.push(assumption);
        Ok(is_usual)
    }

    /// A number as a rational function, with each inverse and sign in it decided.
    pub fn value(&mut self, store: &mut Store, number: Term) -> Result<Fraction, Limit> {
        if let Some(known) = self.values.get(&number) {
            return Ok(known.clone());
        }
        let mut last = None;
        loop {
            let reading = self.case.value(store, number)?;
            // Assumptions that contradict each other may decide nothing more.
            match reading.undecided.filter(|&term| last.replace(term) != Some(term)) {
                Some(term) => self.settle(store, term)?,
                None => return Ok(self.remember(number, reading.fraction)),
            }
        }
    }

    fn settle(&mut self, store: &mut Store, undecided: Term) -> Result<(), Limit> {
        match store.view(undecided) {
            TermView::Inverse { operand } => self.exclude_zero(store, operand),
            TermView::Sign { operand } => {
                self.exclude_zero(store, operand)?;
                if !self.decide(store, Condition::positive(operand))? {
                    self.case.assume(store, Condition::negative(operand))?;
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Assumes that a weight is neither 0 nor 1.
    pub fn exclude_extremes(&mut self, store: &mut Store, weight: Term) -> Result<(), Limit> {
        if self.proper.insert(weight) {
            self.exclude_zero(store, weight)?;
            let rest = store.complement(weight);
            self.exclude_zero(store, rest)?;
        }
        Ok(())
    }

    /// Assumes that a number is not 0, factor by factor, so that each exception is a simple case.
    fn exclude_zero(&mut self, store: &mut Store, number: Term) -> Result<(), Limit> {
        if self.case.signs(store, number)?.is_within(Signs::NOT_ZERO) {
            return Ok(());
        }
        let numerator = self.case.value(store, number)?.fraction.numerator().clone();
        let mut is_zero = numerator.is_zero();
        if numerator.len() > MOST_FACTORED {
            return self.decide(store, Condition::nonzero(number)).map(|_| ());
        } else if !is_zero {
            for (factor, _) in numerator.factors(&mut store.budget)? {
                let vanishes = vanishing(store, &factor);
                is_zero = is_zero || self.decide(store, vanishes)?;
            }
        }
        self.case.assume(
            store,
            if is_zero { Condition::zero(number) } else { Condition::nonzero(number) },
        )
    }

    /// Whether an equation of the case makes a weight 0, and whether one makes it 1.
    pub fn extremes(&self, store: &mut Store, weight: &Fraction) -> Result<[bool; 2], Limit> {
        let mut found = [false; 2];
        for (zero, _) in self.case.known().iter().filter(|(_, signs)| *signs == Signs::ZERO) {
            let budget = &mut store.budget;
            let rest = weight.denominator().minus(weight.numerator(), budget)?;
            found[0] |= weight.numerator().divided_by(zero, budget)?.is_some();
            found[1] |= rest.divided_by(zero, budget)?.is_some();
        }
        Ok(found)
    }

    /// A term for a weight that is neither 0 nor 1 in this case, and whose denominator is not 0.
    pub fn term(&mut self, store: &mut Store, value: Fraction) -> Term {
        let term = store.fraction_term(&value);
        self.remember(term, value);
        self.proper.insert(term);
        term
    }

    fn remember(&mut self, number: Term, value: Fraction) -> Fraction {
        self.values.insert(number, value.clone());
        value
    }
}

/// That a polynomial is 0, written as `p = 1/2` if it is linear in its one unknown.
fn vanishing(store: &mut Store, polynomial: &Polynomial) -> Condition {
    if let [unknown] = polynomial.unknowns()[..]
        && let [constant, slope] = &polynomial.coefficients(unknown)[..]
        && let Some((constant, slope)) = constant.as_constant().zip(slope.as_constant())
    {
        let root = store.number(&-&constant / &slope);
        return Condition { relation: Relation::Equal, args: [Term::at(unknown as usize), root] };
    }
    Condition::zero(store.polynomial_term(polynomial))
}

/// Those assumptions that do not follow from the given conditions and the assumptions before them.
pub(super) fn needed(
    store: &mut Store,
    given: &[Condition],
    assumed: &[Condition],
) -> Result<Vec<Condition>, Limit> {
    let mut known = given.to_vec();
    for &assumption in assumed {
        if !meadow::follows(store, &known, assumption)? {
            known.push(assumption);
        }
    }
    Ok(known.split_off(given.len()))
}

/// The cases that assumptions leave out: for each, where it is the first that fails.
pub(super) fn exceptions(assumed: &[Condition]) -> Vec<Vec<Condition>> {
    let case = |first: usize| [&assumed[..first], &[assumed[first].negated()]].concat();
    (0..assumed.len()).map(case).collect()
}
