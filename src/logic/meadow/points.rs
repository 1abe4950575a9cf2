//! Values at which conditions hold.

use super::formula::{Formula, is_numeric};
use super::real::eliminant;
use super::sample::{Sampler, Taste, complexity, fits};
use super::solved::solved_cases;
use super::spell::unknown_of;
use crate::base::algebra::Polynomial;
use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::language::syntax::{Condition, Relation};
use crate::language::term::{Op, Sort, Store, Term};
use crate::logic::kernel::{Case, as_sign};

const GENERIC_POINTS: usize = 3;
/// The most variables that are each tried as the one to solve for.
const MOST_ROTATIONS: usize = 4;
/// The most polynomials that a projection keeps, and the most monomials of each.
const MOST_PROJECTED: usize = 40;

/// An irrational number: the only root of a polynomial between two rationals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Root {
    pub polynomial: Term,
    pub between: [Number; 2],
}

/// Values for the variables, within their sorts, at which the numeric conditions hold. The simplest
/// come first, and a few generic ones last. Conditions with other variables are ignored.
pub(crate) fn points(
    store: &mut Store,
    variables: &[Term],
    conditions: &[Condition],
    most: usize,
) -> Result<Vec<Vec<Number>>, Limit> {
    let mut conditions = conditions.to_vec();
    conditions.retain(|it| {
        is_numeric(store, it) && store.variables(&it.args).iter().all(|it| variables.contains(it))
    });
    let formula = Formula::new(store, &conditions, &[]);
    let mut harvest = Harvest { variables, formula: &formula, points: Vec::new() };
    let simple = Sampler { formula: &formula, order: variables, taste: Taste::Simple, most };
    harvest.gather(store, &simple)?;
    if variables.len() > 1 && harvest.points.len() < most {
        on_solutions(store, &mut harvest, &conditions, most)?;
    }
    let mut order = variables.to_vec();
    for _ in 1..variables.len().min(MOST_ROTATIONS) {
        order.rotate_right(1);
        if harvest.points.len() < most {
            harvest.gather(store, &Sampler { order: &order, ..simple })?;
        }
    }
    if variables.len() > 1 && harvest.points.is_empty() {
        let marks = projections(store, &conditions, variables)?;
        let formula = Formula::new(store, &conditions, &marks);
        harvest.gather(store, &Sampler { formula: &formula, ..simple })?;
    }
    harvest.points.sort_by_cached_key(|point| {
        let keys: Vec<_> = point.iter().map(complexity).collect();
        (keys.iter().map(|key| &key.0).sum::<dashu_int::UBig>(), keys)
    });
    let generic = if harvest.points.is_empty() { 0 } else { GENERIC_POINTS.min(most / 2) };
    let spare = harvest.points.split_off(harvest.points.len().min(most - generic));
    for start in 0..generic {
        harvest.gather(store, &Sampler { taste: Taste::Generic(3 * start), most: 1, ..simple })?;
    }
    let mut points = harvest.points;
    for point in spare {
        if points.len() < most && !points.contains(&point) {
            points.push(point);
        }
    }
    Ok(points)
}

/// The distinct points so far, each checked against the conditions as they were given.
struct Harvest<'a> {
    variables: &'a [Term],
    formula: &'a Formula,
    points: Vec<Vec<Number>>,
}

impl Harvest<'_> {
    fn gather(&mut self, store: &mut Store, sampler: &Sampler) -> Result<(), Limit> {
        for mut point in sampler.run(store)? {
            point.sort_by_key(|(atom, _)| self.variables.iter().position(|it| it == atom));
            let values = point.iter().map(|(_, value)| value.clone()).collect();
            if !self.points.contains(&values)
                && point.iter().all(|(atom, value)| fits(store, *atom, value))
                && self.formula.holds(store, &point)?
            {
                self.points.push(values);
            }
        }
        Ok(())
    }
}

/// Searches each case in which equations are solved, with the variables that are left free first.
fn on_solutions(
    store: &mut Store,
    harvest: &mut Harvest,
    conditions: &[Condition],
    most: usize,
) -> Result<(), Limit> {
    for solved in solved_cases(store, conditions)? {
        let (mut facts, mut order) = (solved.case.facts().to_vec(), harvest.variables.to_vec());
        for &[variable, value] in solved.case.replacements() {
            let args = [variable, solved.case.current(store, value)];
            facts.push(Condition { relation: Relation::Equal, args });
            order.sort_by_key(|&other| other == variable);
        }
        if !solved.case.replacements().is_empty() {
            let formula = Formula::new(store, &facts, &[]);
            harvest.gather(
                store,
                &Sampler { formula: &formula, order: &order, taste: Taste::Simple, most },
            )?;
        }
    }
    Ok(())
}

/// Polynomials in the earlier variables that are 0 where the roots in a later one meet or vanish.
/// Values between their roots lead into regions that no simple value reaches.
fn projections(
    store: &mut Store,
    conditions: &[Condition],
    order: &[Term],
) -> Result<Vec<Term>, Limit> {
    let mut terms = Vec::new();
    for &condition in conditions {
        terms.extend(as_sign(store, condition).map(|(term, _)| term));
    }
    let mut generic = Case::default();
    for part in store.subterms(&terms.clone(), |_| true) {
        if let (Op::Inverse | Op::Sign, &[argument]) = (store.op(part), store.args(part)) {
            terms.push(argument);
            generic.assume(store, Condition::positive(argument))?;
        }
    }
    for &variable in order {
        if store.op(variable) != Op::Var(Sort::Number) {
            terms.push(variable);
        }
        if store.op(variable) == Op::Var(Sort::Probability) {
            terms.push(store.complement(variable));
        }
    }
    let mut found = Vec::new();
    for term in terms {
        found.push(generic.value(store, term)?.fraction.numerator().clone());
    }
    let (mut kept, budget) = (Vec::<Polynomial>::new(), &mut store.budget);
    for unknown in order.iter().rev().map(|&variable| unknown_of(variable)) {
        let mut level = Vec::new();
        for polynomial in std::mem::take(&mut found).iter().filter(|it| it.len() <= MOST_PROJECTED)
        {
            for (factor, _) in polynomial.factors(budget)? {
                if !level.contains(&factor) && level.len() < MOST_PROJECTED {
                    level.push(factor);
                }
            }
        }
        kept.extend(level.iter().filter(|it| it.degree(unknown) > 0).cloned());
        let (own, others): (Vec<_>, _) = level.into_iter().partition(|it| it.degree(unknown) > 0);
        found = others;
        for (at, polynomial) in own.iter().enumerate() {
            found.extend(polynomial.coefficients(unknown).pop());
            for other in own[..at].iter().cloned().chain([polynomial.derivative(unknown)]) {
                found.extend(eliminant(
                    [polynomial.clone(), other],
                    unknown,
                    MOST_PROJECTED,
                    budget,
                )?);
            }
        }
    }
    Ok(kept.iter().map(|polynomial| store.polynomial_term(polynomial)).collect())
}

/// An irrational value of a number or a probability at which all conditions hold. They must be
/// numeric and have no other variable. If there is none and [`points`] finds nothing either, the
/// conditions hold of no real number.
pub(crate) fn irrational_point(
    store: &mut Store,
    variable: Term,
    conditions: &[Condition],
) -> Result<Option<Root>, Limit> {
    let formula = Formula::new(store, conditions, &[]);
    if !matches!(store.op(variable), Op::Var(Sort::Number | Sort::Probability))
        || !conditions.iter().all(|condition| is_numeric(store, condition))
        || formula.atoms().iter().any(|&atom| atom != variable)
    {
        return Ok(None);
    }
    for mut cut in formula.cuts(store, &[], variable)? {
        if let Some(dense) = cut.polynomial.clone()
            && formula.section(store, &[], variable, &mut cut)?.holds
        {
            let polynomial = dense.polynomial(unknown_of(variable), &mut store.budget)?;
            let between = cut.simple_bounds(&mut store.budget)?;
            return Ok(Some(Root {
                polynomial: store.polynomial_term(&polynomial.primitive().1),
                between,
            }));
        }
    }
    Ok(None)
}
