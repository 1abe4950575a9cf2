//! The curves of a thread's probabilities over its one variable, as exact points.

use crate::api::query::FormulaTerms;
use crate::base::error::{Error, Result};
use crate::base::number::Number;
use crate::judge::law::{Figures, conditions_at, is_numeric, meets, points};
use crate::language::syntax::{Condition, Relation, print};
use crate::language::term::{Op, Sort, Store, Term};
use crate::logic::meadow::solved_cases;

/// How many straight pieces a curve has, if nothing breaks it.
const STEPS: i64 = 240;
/// How many simple values decide the range of a variable that is not a probability.
const PROBES: usize = 24;
/// The most whole values of a natural variable that are drawn.
const MOST_NATURALS: usize = 60;

/// A value of the variable, and a probability.
pub(super) type Sample = [Number; 2];

/// One probability as a function of the variable.
#[derive(Default)]
pub(super) struct Curve {
    pub strokes: Vec<Vec<Sample>>,
    /// The ends of strokes that are not values of the function.
    pub holes: Vec<Sample>,
    /// The values that no stroke on one side leads to.
    pub dots: Vec<Sample>,
}

pub(super) struct Plot {
    pub variable: String,
    pub range: [Number; 2],
    /// Termination, inaction and running for ever.
    pub curves: [Curve; 3],
    /// The conditions of the exceptional cases.
    pub exceptions: Vec<String>,
}

pub(super) fn plot(terms: &FormulaTerms) -> Result<Plot> {
    let solved = if terms.variables.len() > 1 { without_fixed(terms) } else { None };
    let terms = solved.as_ref().unwrap_or(terms);
    let mut store = terms.store.clone();
    store.budget = store.budget.share(1);
    let variable = match terms.variables[..] {
        [only] if store.sort(only) == Sort::Number => only,
        _ => {
            return Err(Error::new("a plot needs exactly one variable, which is a number")
                .with_help("give the others values, as in `--when 'q = 1/2'`".to_owned()));
        }
    };
    let mut sampler = CurveSampler { store, terms, variable };
    let breaks = sampler.breaks();
    let range = sampler.range(&breaks);
    let curves = if sampler.store.op(variable) == Op::Var(Sort::Natural) {
        sampler.at_naturals(&range)?
    } else {
        sampler.along(&range, &breaks)?
    };
    let store = &sampler.store;
    let exceptions = terms.pieces[1..].iter().map(|it| print::conditions(store, &it.conditions));
    Ok(Plot {
        variable: store.text(variable).into(),
        range,
        curves,
        exceptions: exceptions.collect(),
    })
}

/// The same figures without the variables that the condition gives a value, or a formula in the others.
fn without_fixed(terms: &FormulaTerms) -> Option<FormulaTerms> {
    let mut terms = terms.clone();
    let FormulaTerms { store, variables, given, pieces } = &mut terms;
    store.budget = store.budget.share(1);
    let [solved] = &mut solved_cases(store, given).ok()?[..] else { return None };
    let fixed: Vec<_> = solved.case.replacements().iter().map(|&[variable, _]| variable).collect();
    let values: Vec<_> = fixed.iter().map(|&it| [it, solved.case.current(store, it)]).collect();
    variables.retain(|variable| !fixed.contains(variable));
    for &[variable, value] in &values {
        // What its sort says must outlast the variable.
        match store.op(variable) {
            Op::Var(Sort::Natural) if !store.is_whole(value) => return None,
            Op::Var(sort) => given.extend(Condition::bounds(variable, sort)),
            _ => return None,
        }
    }
    *given = conditions_at(store, given, &values)?;
    for piece in pieces {
        piece.conditions = conditions_at(store, &piece.conditions, &values)?;
        if let Figures::Known { ends, .. } = &mut piece.answer {
            for end in ends {
                *end = store.instantiate(*end, &values)?;
            }
        }
    }
    Some(terms)
}

struct CurveSampler<'a> {
    store: Store,
    terms: &'a FormulaTerms,
    variable: Term,
}

impl CurveSampler<'_> {
    fn solutions(&mut self, conditions: &[Condition]) -> Vec<Number> {
        let found = points(&mut self.store, &[self.variable], conditions, PROBES);
        found.iter().flatten().filter_map(|&[_, value]| self.store.value(value).cloned()).collect()
    }

    /// The rational values at which a condition may change, and with it the formula.
    fn breaks(&mut self) -> Vec<Number> {
        let FormulaTerms { given, pieces, .. } = self.terms;
        let mut breaks = Vec::new();
        for condition in pieces.iter().flat_map(|piece| &piece.conditions).chain(given) {
            if is_numeric(&self.store, condition) {
                let roots =
                    self.solutions(&[Condition { relation: Relation::Equal, ..*condition }]);
                breaks.extend(if roots.len() < PROBES { roots } else { Vec::new() });
            }
        }
        breaks
    }

    /// From 0 to 1, and as far beyond as simple values that meet the condition go.
    fn range(&mut self, breaks: &[Number]) -> [Number; 2] {
        let mut ends = [Number::ZERO, Number::ONE];
        if self.store.op(self.variable) != Op::Var(Sort::Probability) {
            let terms = self.terms;
            let mut inside = self.solutions(&terms.given);
            inside.extend(breaks.iter().filter(|&at| self.formulas_at(at).is_some()).cloned());
            for value in inside {
                let [low, high] = ends;
                ends = [low.min(-&ceiling(&-&value)), high.max(ceiling(&value))];
            }
        }
        ends
    }

    fn at_naturals(&mut self, [_, high]: &[Number; 2]) -> Result<[Curve; 3]> {
        let mut curves: [Curve; 3] = Default::default();
        let last = high.to_usize().unwrap_or(usize::MAX);
        for at in (0..=last).step_by(last / MOST_NATURALS + 1).map(Number::from) {
            let formulas = self.formulas_at(&at);
            for (curve, value) in curves.iter_mut().zip(self.values(formulas, &at)?) {
                curve.dots.extend(value.map(|value| [at.clone(), value]));
            }
        }
        Ok(curves)
    }

    fn along(&mut self, [low, high]: &[Number; 2], breaks: &[Number]) -> Result<[Curve; 3]> {
        let step = |index| low + &(&(high - low) * &Number::ratio(index, STEPS));
        let mut stops: Vec<_> = (0..=STEPS).map(step).collect();
        stops.extend(breaks.iter().filter(|&at| low <= at && at <= high).cloned());
        stops.sort();
        stops.dedup();
        let (mut curves, mut before): ([Curve; 3], _) = (Default::default(), None);
        for (index, at) in stops.iter().enumerate() {
            let middle = stops.get(index + 1).map(|next| &(at + next) * &Number::ratio(1, 2));
            let after = middle.and_then(|middle| self.formulas_at(&middle));
            let here = self.formulas_at(at);
            let [arriving, actual, leaving] = [before, here, after].map(|it| self.values(it, at));
            let (arriving, actual, leaving) = (arriving?, actual?, leaving?);
            for (which, curve) in curves.iter_mut().enumerate() {
                let sides = [arriving[which].as_ref(), leaving[which].as_ref()];
                curve.pass(at, sides);
                // Elsewhere a formula ends at an irrational value, which lies between two stops.
                if breaks.contains(at) {
                    curve.mark(at, sides, actual[which].as_ref());
                }
            }
            before = after;
        }
        Ok(curves)
    }

    /// The formulas that are right for a value, if it meets the condition and there are any.
    fn formulas_at(&mut self, value: &Number) -> Option<[Term; 3]> {
        let values = [[self.variable, self.store.number(value.clone())]];
        if !meets(&mut self.store, &self.terms.given, &values) {
            return None;
        }
        // The general piece is first, and has no conditions.
        let mut pieces = self.terms.pieces.iter().rev();
        match pieces.find(|piece| meets(&mut self.store, &piece.conditions, &values))?.answer {
            Figures::Known { ends, .. } => Some(ends),
            Figures::Dependent(_) => None,
        }
    }

    fn values(&mut self, formulas: Option<[Term; 3]>, at: &Number) -> Result<[Option<Number>; 3]> {
        let store = &mut self.store;
        store.budget.check().map_err(|limit| Error::reached(limit, &store.budget))?;
        let Some(formulas) = formulas else { return Ok([None, None, None]) };
        let values = [[self.variable, store.number(at.clone())]];
        Ok(formulas.map(|formula| {
            let value = store.instantiate(formula, &values)?;
            Some(store.value(value)?.clone().clamp(Number::ZERO, Number::ONE))
        }))
    }
}

impl Curve {
    /// Draws up to a stop and away from it, given the limits from both sides.
    fn pass(&mut self, at: &Number, [arriving, leaving]: [Option<&Number>; 2]) {
        if let (Some(value), Some(stroke)) = (arriving, self.strokes.last_mut()) {
            stroke.push([at.clone(), value.clone()]);
        }
        if let Some(value) = leaving.filter(|_| leaving != arriving) {
            self.strokes.push(vec![[at.clone(), value.clone()]]);
        }
    }

    /// Marks a stop at which the curve jumps or ends.
    fn mark(&mut self, at: &Number, sides: [Option<&Number>; 2], actual: Option<&Number>) {
        let holes = sides.into_iter().flatten().filter(|&limit| Some(limit) != actual);
        let mut holes: Vec<_> = holes.map(|limit| [at.clone(), limit.clone()]).collect();
        holes.dedup();
        if !holes.is_empty() || sides == [None, None] {
            self.dots.extend(actual.map(|value| [at.clone(), value.clone()]));
        }
        self.holes.extend(holes);
    }
}

/// The least integer that is not below a number.
fn ceiling(number: &Number) -> Number {
    let (numerator, denominator) = number.parts();
    let toward_zero = Number::from_parts(numerator / denominator, 1_u8.into());
    if toward_zero < *number { &toward_zero + &Number::ONE } else { toward_zero }
}
