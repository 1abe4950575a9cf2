//! Which tactic comes when, and how much work those are allowed that may lead nowhere.

use rustc_hash::FxHashMap;

use super::sample::{Taste, has_point};
use super::scene::{Constraint, Factors, MOST_MONOMIALS, Plan, Scene, first_plan};
use super::tactics::inverses::{Thoroughness, resolve};
use super::tactics::{eliminate, equations, line, names, products, signs};
use super::twig::Twig;
use crate::base::algebra::Polynomial;
use crate::language::syntax::Condition;
use crate::language::syntax::certificate::CaseMove;
use crate::language::term::Store;
use crate::logic::kernel::Signs;

/// The most steps for one goal on constraints that tie variables together.
const GUESSES: usize = 400;
const SIMPLEX_FUEL: usize = 3_000_000;
const MOST_SUBDIVISIONS: usize = 10;

pub(super) struct Planner<'a> {
    /// The conditions of all alternatives.
    goals: &'a [Condition],
    factored: FxHashMap<Polynomial, Factors>,
    guesses: usize,
    simplex_fuel: usize,
    /// Elimination notes all that follows, whether it is needed or not.
    pub has_eliminated: bool,
}

impl<'a> Planner<'a> {
    pub fn new(goals: &'a [Condition]) -> Self {
        let factored = FxHashMap::default();
        Self { goals, factored, guesses: 0, simplex_fuel: SIMPLEX_FUEL, has_eliminated: false }
    }

    /// The next moves towards a goal, or without one, towards a contradiction.
    pub fn plan(&mut self, store: &mut Store, twig: &mut Twig, goal: Option<Condition>) -> Plan {
        if let Some(put) = equations::put_stated(store, &twig.case) {
            return Ok(Some(vec![put]));
        }
        let scene = &mut Scene::new(store, &mut twig.case, &twig.denied, &mut self.factored)?;
        first_plan!(equations::put_linear(scene));
        if let Some(goal) = goal {
            first_plan!(
                names::introduce(scene, goal, self.goals, &twig.mentioned),
                signs::note_goal(scene, goal),
            );
            (self.guesses, self.simplex_fuel) = (0, SIMPLEX_FUEL);
            return Ok(Some(vec![CaseMove::Split(goal.negated())]));
        }

        // What the denied goals and the equations ask for. Other hypotheses only lend their signs.
        first_plan!(
            signs::cross_bounds(scene),
            signs::refute_as_written(scene, &twig.path),
            signs::refute_by_factors(scene, |it| it.is_goal || it.signs == Signs::ZERO),
            equations::split_equation(scene),
            line::refute(scene),
            resolve(scene, &twig.denied, Thoroughness::Remaining),
            names::split_reason(scene, &twig.denied),
        );
        // Among linear constraints a contradiction is found sooner than the lack of a point.
        let is_linear = |(polynomial, _): &(Polynomial, Signs)| polynomial.total_degree() <= 1;
        if twig.sampled_at.is_none() && scene.case.known().iter().all(is_linear) {
            let essential = &scene.essential()?;
            first_plan!(products::refute(scene, essential, &mut self.simplex_fuel));
        }
        let facts = scene.case.facts().to_vec();
        if twig.sampled_at.is_none() {
            if has_point(scene.store, &facts, Taste::Simple)? {
                return names::split_reason(scene, &facts);
            }
            twig.sampled_at = Some(twig.path.len());
        }
        first_plan!(
            signs::refute_as_written(scene, &facts),
            signs::refute_by_factors(scene, |it| it.polynomial.len() <= MOST_MONOMIALS),
        );
        if self.guesses == GUESSES {
            return Ok(None);
        }

        let essential = &scene.essential()?;
        let is_tied = |constraint: &Constraint| constraint.unknowns.len() > 1;
        self.guesses += usize::from(essential.iter().any(is_tied));
        let mut waiting = scene.case.waiting().to_vec();
        waiting.sort_by_cached_key(|fact| scene.store.subterms(&fact.args, |_| true).len());
        let mut taken = twig.mentioned.clone();
        taken.extend(self.goals.iter().flat_map(|goal| goal.args));
        first_plan!(
            products::refute(scene, essential, &mut self.simplex_fuel),
            resolve(scene, &waiting, Thoroughness::All),
            equations::put_quotient(scene),
            equations::reduce(scene, essential),
            names::shape_natural(scene, essential, &mut twig.shapes, &taken),
            signs::split_factor(scene, essential),
        );
        self.has_eliminated = true;
        first_plan!(
            eliminate::complete_square(scene, essential),
            eliminate::eliminate_linear(scene, essential, &mut twig.eliminated),
        );
        if twig.subdivisions < MOST_SUBDIVISIONS {
            twig.subdivisions += 1;
            first_plan!(signs::subdivide(scene, essential));
        }
        names::split_reason(scene, &facts)
    }
}
