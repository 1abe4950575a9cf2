//! A case as the tactics see it: signs of polynomials in its variables, and bounds on each.

use rustc_hash::FxHashMap;

use super::expansion::{End, Expansion, Intervals};
use super::real::split_factors;
use super::spell::{linear_root, power, product, related, term_of};
use crate::base::algebra::{Polynomial, Unknown};
use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::language::syntax::certificate::CaseMove;
use crate::language::syntax::{Condition, Relation};
use crate::language::term::{Op, Store, Term};
use crate::logic::kernel::{Case, Signs, as_sign};

/// The most monomials of a constraint that is not the goal and still is worked on.
pub(super) const MOST_MONOMIALS: usize = 200;

pub(super) type Factors = Vec<(Polynomial, u32)>;
/// The moves that a tactic asks for, if it applies. Only the last may split the case.
pub(super) type Plan = Result<Option<Vec<CaseMove>>, Limit>;

/// Returns the first plan that some tactic has.
macro_rules! first_plan {
    ($($plan:expr),+ $(,)?) => {
        $(if let Some(moves) = $plan? {
            return Ok(Some(moves));
        })+
    };
}
pub(super) use first_plan;

/// That a primitive polynomial has one of these signs.
#[derive(Clone)]
pub(super) struct Constraint {
    pub polynomial: Polynomial,
    pub signs: Signs,
    pub unknowns: Vec<Unknown>,
    /// It comes from the negation of a goal.
    pub is_goal: bool,
}

pub(super) struct Scene<'a> {
    pub store: &'a mut Store,
    pub case: &'a mut Case,
    /// Those without an open inverse or sign, or a replaced variable. Goals come first, then the
    /// short ones.
    pub constraints: Vec<Constraint>,
    pub intervals: Intervals,
    recorded: FxHashMap<Polynomial, Signs>,
    factored: &'a mut FxHashMap<Polynomial, Factors>,
}

/// What the signs of its factors say of a polynomial.
pub(super) struct Estimate {
    pub signs: Signs,
    pub factors: Vec<EstimatedFactor>,
}

pub(super) struct EstimatedFactor {
    pub polynomial: Polynomial,
    pub exponent: u32,
    pub signs: Signs,
    pub expansion: Option<Expansion>,
}

pub(super) fn is_single(signs: Signs) -> bool {
    [Signs::NEGATIVE, Signs::ZERO, Signs::POSITIVE].contains(&signs)
}

pub(super) fn is_open_function(store: &Store, unknown: Unknown) -> bool {
    matches!(store.op(term_of(unknown)), Op::Inverse | Op::Sign)
}

impl<'a> Scene<'a> {
    pub fn new(
        store: &'a mut Store,
        case: &'a mut Case,
        goals: &[Condition],
        factored: &'a mut FxHashMap<Polynomial, Factors>,
    ) -> Result<Self, Limit> {
        let mut denied = Vec::new();
        for &goal in goals {
            if let Some((term, _)) = as_sign(store, goal) {
                denied.push(case.value(store, term)?.fraction.numerator().primitive().1);
            }
        }
        let (mut constraints, mut is_live) = (Vec::new(), FxHashMap::default());
        for (polynomial, signs) in case.known() {
            let unknowns = polynomial.unknowns();
            let mut lives = |&unknown: &Unknown| {
                let term = term_of(unknown);
                *is_live.entry(unknown).or_insert_with(|| {
                    !is_open_function(store, unknown) && case.current(store, term) == term
                })
            };
            if unknowns.iter().all(&mut lives) {
                let (polynomial, is_goal) = (polynomial.clone(), denied.contains(polynomial));
                constraints.push(Constraint { polynomial, signs: *signs, unknowns, is_goal });
            }
        }
        constraints.sort_by_key(|it| (!it.is_goal, it.polynomial.len()));
        let (intervals, recorded) =
            (intervals(&constraints), case.known().iter().cloned().collect());
        Ok(Self { store, case, constraints, intervals, recorded, factored })
    }

    pub fn recorded(&self, polynomial: &Polynomial) -> Signs {
        let (scale, primitive) = polynomial.primitive();
        let signs = match self.recorded.get(&primitive) {
            Some(&signs) => signs,
            None if primitive.is_constant() => Signs::POSITIVE,
            None => Signs::ANY,
        };
        signs.times(Signs::of(&scale))
    }

    /// Those that can be found, and those that some constraint is about.
    pub fn factors(&mut self, polynomial: &Polynomial) -> Result<Factors, Limit> {
        let (primitive, budget) = (polynomial.primitive().1, &mut self.store.budget);
        if !self.factored.contains_key(&primitive) {
            self.factored.insert(primitive.clone(), split_factors(&primitive, budget)?);
        }
        let mut factors = Vec::new();
        for (mut factor, exponent) in self.factored[&primitive].clone() {
            for Constraint { polynomial: divisor, unknowns, .. } in &self.constraints {
                if (unknowns.len() > 1 || divisor.total_degree() > 1)
                    && divisor.total_degree() < factor.total_degree()
                    && let Some(rest) = factor.divided_by(divisor, budget)?
                {
                    factors.push((divisor.clone(), exponent));
                    factor = rest.primitive().1;
                }
            }
            factors.push((factor, exponent));
        }
        Ok(factors)
    }

    pub fn estimate(&mut self, polynomial: &Polynomial) -> Result<Estimate, Limit> {
        let factors = self.factors(polynomial)?;
        self.estimate_product(polynomial, factors)
    }

    /// The polynomial's own record is left out, so that the two can be compared.
    pub fn estimate_product(
        &mut self,
        whole: &Polynomial,
        factors: Factors,
    ) -> Result<Estimate, Limit> {
        let (scale, primitive) = whole.primitive();
        let mut estimate = Estimate { signs: Signs::of(&scale), factors: Vec::new() };
        for (polynomial, exponent) in factors {
            let mut signs = self.recorded(&polynomial);
            if polynomial == primitive {
                signs = Signs::ANY;
            }
            let mut expansion = None;
            if !is_single(signs) {
                expansion = Expansion::find(&polynomial, &self.intervals, &mut self.store.budget)?;
            }
            if let Some(Expansion { is_negated, zeros, .. }) = &expansion {
                let shown = if zeros.is_empty() { Signs::POSITIVE } else { Signs::NOT_NEGATIVE };
                signs = signs.and(if *is_negated { shown.negated() } else { shown });
            }
            let raised = if exponent % 2 == 0 { signs.squared() } else { signs };
            estimate.signs = estimate.signs.times(raised);
            estimate.factors.push(EstimatedFactor { polynomial, exponent, signs, expansion });
        }
        Ok(estimate)
    }

    /// The move that records an estimate.
    pub fn note(&mut self, estimate: &Estimate) -> CaseMove {
        let mut terms = Vec::new();
        for EstimatedFactor { polynomial, exponent, signs, expansion } in &estimate.factors {
            let needed = expansion.as_ref().filter(|_| {
                let is_beside_zero = estimate.signs == Signs::ZERO;
                !is_beside_zero
                    && (*signs != self.recorded(polynomial) || estimate.factors.len() == 1)
            });
            let base = match needed {
                Some(expansion) => expansion.term(self.store),
                None => self.store.polynomial_term(polynomial),
            };
            terms.push(power(self.store, base, *exponent));
        }
        CaseMove::Note(product(self.store, &terms))
    }

    /// Goes on with the case in which a polynomial is so related to 0.
    pub fn split(&mut self, polynomial: &Polynomial, relation: Relation) -> Plan {
        Ok(Some(vec![CaseMove::Split(related(self.store, polynomial, relation)?)]))
    }

    /// Splits so that fewer of these signs are left to a polynomial.
    pub fn narrow(&mut self, polynomial: &Polynomial, signs: Signs) -> Plan {
        let has_both = Signs::NOT_ZERO.is_within(signs);
        self.split(polynomial, if has_both { Relation::Less } else { Relation::NotEqual })
    }

    pub fn term(&mut self, polynomial: &Polynomial) -> Term {
        self.store.polynomial_term(polynomial)
    }

    /// Whether a constraint bounds a variable less tightly than another does.
    pub fn is_loose_bound(&self, constraint: &Constraint) -> bool {
        linear_root(&constraint.polynomial).is_some_and(|(unknown, root)| {
            constraint.signs != Signs::NOT_ZERO
                && !self.intervals[&unknown].ends().contains(&Some(&root))
        })
    }

    /// The constraints of a workable size that do not follow from their factors and the bounds,
    /// with the bounds themselves.
    pub fn essential(&mut self) -> Result<Vec<Constraint>, Limit> {
        let mut essential = Vec::new();
        for constraint in self.constraints.clone() {
            let is_needed = match linear_root(&constraint.polynomial) {
                Some(_) => !self.is_loose_bound(&constraint),
                None if !constraint.is_goal && constraint.polynomial.len() > MOST_MONOMIALS => {
                    false
                }
                None => !self.estimate(&constraint.polynomial)?.signs.is_within(constraint.signs),
            };
            if is_needed {
                essential.push(constraint);
            }
        }
        Ok(essential)
    }
}

fn intervals(constraints: &[Constraint]) -> Intervals {
    let mut intervals = Intervals::new();
    for Constraint { polynomial, signs, unknowns, .. } in constraints {
        for &unknown in unknowns {
            intervals.entry(unknown).or_default();
        }
        let Some((unknown, value)) = linear_root(polynomial) else { continue };
        let slope = polynomial.derivative(unknown).as_constant().unwrap_or_default();
        let beyond = signs.times(Signs::of(&slope));
        let end = End { value, is_strict: beyond.is_within(Signs::NOT_ZERO) };
        let interval = intervals.entry(unknown).or_default();
        interval.excludes_zero |= end.is_strict && end.value == Number::ZERO;
        if beyond.is_within(Signs::NOT_NEGATIVE)
            && interval.low.as_ref().is_none_or(|low| low.value < end.value)
        {
            interval.low = Some(end.clone());
        }
        if beyond.negated().is_within(Signs::NOT_NEGATIVE)
            && interval.high.as_ref().is_none_or(|high| end.value < high.value)
        {
            interval.high = Some(end);
        }
    }
    intervals
}
