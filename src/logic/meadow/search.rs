//! The search for a certificate: which tactic comes when, and how much work is allowed.
//!
//! A goal is proved by refuting its negation. Every move is sound, so none is ever taken back, and
//! the first case in which no tactic applies ends the search.

use rustc_hash::FxHashMap;

use super::formula::{Formula, is_numeric};
use super::sample::has_simple_point;
use super::scene::{Constraint, Factors, MOST_MONOMIALS, Plan, Scene};
use super::spell::term_of;
use super::tactics::inverses::{Thoroughness, resolve};
use super::tactics::{eliminate, equations, line, names, products, signs};
use super::twig::Twig;
use crate::base::algebra::Polynomial;
use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::language::syntax::Condition;
use crate::language::syntax::certificate::{Certificate, Move};
use crate::language::term::{Op, Sort, Store};
use crate::logic::kernel::{Signs, as_sign};

/// The most moves for each condition of an alternative, unless there is only one variable.
const MOVES_PER_GOAL: usize = 4000;
/// The most steps by the tactics that may lead nowhere.
const GUESSES: usize = 400;
const SIMPLEX_FUEL: usize = 3_000_000;
const MOST_SUBDIVISIONS: usize = 10;
const MOST_SHAPES: usize = 4;
/// A natural that is known to be at most this is taken apart all the way.
const SMALL_NATURAL: i64 = 100;
/// Dropping needless notes replays the certificate once for each. This bounds the moves replayed.
const MOST_REPLAYED: usize = 4000;

/// How a search for a certificate ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Search {
    Found(Certificate),
    /// The case that is left, by its conditions beyond the hypotheses.
    Open(Vec<Condition>),
}

/// Returns the first plan that some tactic has.
macro_rules! first_plan {
    ($($plan:expr),+ $(,)?) => {
        $(if let Some(moves) = $plan? {
            return Ok(Some(moves));
        })+
    };
}
pub(super) use first_plan;

pub(super) struct Finder<'a> {
    alternatives: &'a [&'a [Condition]],
    factored: FxHashMap<Polynomial, Factors>,
    guesses: usize,
    simplex_fuel: usize,
}

impl<'a> Finder<'a> {
    pub fn new(alternatives: &'a [&'a [Condition]]) -> Self {
        let factored = FxHashMap::default();
        Self { alternatives, factored, guesses: 0, simplex_fuel: SIMPLEX_FUEL }
    }

    pub fn run(mut self, store: &mut Store, mut root: Twig) -> Result<Search, Limit> {
        if root.is_closed(store, self.alternatives)? {
            return Ok(Search::Found(vec![Move::Done]));
        }
        let goals = self.alternatives.concat();
        let atoms = Formula::new(store, &[root.case.facts(), &goals].concat(), &[]).atoms();
        let most = if atoms.len() > 1 { MOVES_PER_GOAL * (goals.len() + 1) } else { usize::MAX };
        let (mut certificate, mut open) = (Vec::new(), vec![root.clone()]);
        while let Some(mut twig) = open.pop() {
            store.budget.charge(size_of::<Move>());
            store.budget.check()?;
            if twig.is_closed(store, self.alternatives)? {
                certificate.push(Move::Done);
                continue;
            }
            let denied = self.goal(store, &mut twig)?.map(Condition::negated);
            let plan =
                if certificate.len() < most { self.plan(store, &mut twig, denied)? } else { None };
            let left = self.case_left(&twig);
            let Some((moves, mut twigs)) = advance(store, twig, plan)? else {
                return Ok(Search::Open(left));
            };
            if let Some(denied) = denied.filter(|&denied| moves == [Move::Split(denied)]) {
                twigs[0].denied.insert(0, denied);
            }
            certificate.extend(moves);
            open.extend(twigs.into_iter().rev());
        }
        if self.guesses > 0 {
            self.drop_needless_notes(store, &root, &mut certificate)?;
        }
        Ok(Search::Found(certificate))
    }

    fn case_left(&self, twig: &Twig) -> Vec<Condition> {
        let mut left = twig.path[..twig.sampled_at.unwrap_or(twig.path.len())].to_vec();
        // With one alternative, a goal on the path has been proved.
        if let [goals] = self.alternatives {
            left.retain(|condition| !goals.contains(condition));
        }
        left
    }

    /// The first condition that is not evident, of the first alternative that may still hold.
    fn goal(&self, store: &mut Store, twig: &mut Twig) -> Result<Option<Condition>, Limit> {
        'alternatives: for &alternative in self.alternatives {
            let mut first = None;
            for &condition in alternative {
                match twig.case.truth(store, condition)? {
                    Some(true) => {}
                    // Denying it makes it the goal, which the search then starts from.
                    Some(false) if self.alternatives.len() > 1 => continue 'alternatives,
                    _ if twig.denied.contains(&condition.negated()) => continue 'alternatives,
                    _ => first = first.or(Some(condition)),
                }
            }
            return Ok(first);
        }
        Ok(None)
    }

    fn plan(&mut self, store: &mut Store, twig: &mut Twig, denied: Option<Condition>) -> Plan {
        if let Some(put) = equations::put_stated(store, &twig.case) {
            return Ok(Some(vec![put]));
        }
        let mut scene = Scene::new(store, &mut twig.case, &twig.denied, &mut self.factored)?;
        first_plan!(equations::put_linear(&mut scene));
        if let Some(denied) = denied {
            let Scene { store, case, .. } = &mut scene;
            let conditions = self.alternatives.concat();
            if let Some(shape) = names::introduce(store, case, denied, &conditions, &twig.mentioned)
            {
                return Ok(Some(vec![shape]));
            }
            first_plan!(note_goal(&mut scene, denied.negated()));
            return Ok(Some(vec![Move::Split(denied)]));
        }
        let facts = scene.case.facts().to_vec();
        first_plan!(
            signs::cross_bounds(&mut scene),
            signs::refute_as_written(&mut scene, &[&twig.denied[..], &twig.path].concat()),
            signs::refute_by_factors(&mut scene, |it| it.is_goal || it.signs == Signs::ZERO),
            equations::split_equation(&mut scene),
            line::refute(&mut scene),
            resolve(&mut scene, &twig.denied, Thoroughness::Remaining),
            split_reason(&mut scene, &twig.denied),
        );
        if twig.sampled_at.is_none() {
            if has_simple_point(scene.store, &facts)? {
                return split_reason(&mut scene, &facts);
            }
            twig.sampled_at = Some(twig.path.len());
        }
        first_plan!(
            signs::refute_as_written(&mut scene, &facts),
            signs::refute_by_factors(&mut scene, |it| it.polynomial.len() <= MOST_MONOMIALS),
        );
        let essential = scene.essential()?;
        let may_guess = self.guesses < GUESSES;
        if essential.iter().any(|it| it.unknowns.len() > 1) {
            self.guesses += 1;
        }
        let mut waiting = scene.case.waiting().to_vec();
        waiting.sort_by_cached_key(|fact| scene.store.subterms(&fact.args, |_| true).len());
        let is_on_a_line = scene.intervals.len() <= 1;
        if may_guess {
            first_plan!(products::refute(&mut scene, &essential, &mut self.simplex_fuel));
        }
        if may_guess || is_on_a_line {
            first_plan!(resolve(&mut scene, &waiting, Thoroughness::All));
        }
        if may_guess {
            first_plan!(
                equations::put_quotient(&mut scene),
                equations::reduce(&mut scene, &essential),
                shape_natural(
                    &mut scene,
                    &essential,
                    &mut twig.shapes,
                    &twig.mentioned,
                    self.alternatives
                ),
                signs::split_factor(&mut scene, &essential),
                eliminate::complete_square(&mut scene, &essential),
                eliminate::eliminate_linear(&mut scene, &essential, &mut twig.eliminated),
            );
        }
        if may_guess && twig.subdivisions < MOST_SUBDIVISIONS {
            twig.subdivisions += 1;
            first_plan!(signs::subdivide(&mut scene, &essential));
        }
        let named: Vec<_> = facts.into_iter().filter(|it| !is_numeric(scene.store, it)).collect();
        split_reason(&mut scene, &named)
    }

    fn drop_needless_notes(
        &self,
        store: &mut Store,
        root: &Twig,
        certificate: &mut Certificate,
    ) -> Result<(), Limit> {
        let mut replayed = 0;
        for at in (0..certificate.len()).rev() {
            // A note just before `done` is what closes its case.
            if !matches!(certificate[at], Move::Note(_)) || certificate[at + 1] == Move::Done {
                continue;
            }
            replayed += certificate.len();
            if replayed > MOST_REPLAYED {
                break;
            }
            let note = certificate.remove(at);
            if !self.closes(store, root, certificate)? {
                certificate.insert(at, note);
            }
        }
        Ok(())
    }

    fn closes(&self, store: &mut Store, root: &Twig, certificate: &[Move]) -> Result<bool, Limit> {
        let mut open = vec![root.clone()];
        for step in certificate {
            let Some(mut twig) = open.pop() else { return Ok(false) };
            if *step == Move::Done && twig.is_closed(store, self.alternatives)? {
                continue;
            }
            let twigs = twig.follow(store, step)?;
            if twigs.is_empty() {
                return Ok(false);
            }
            open.extend(twigs.into_iter().rev());
        }
        Ok(open.is_empty())
    }
}

/// Makes the moves of a plan, and gives the cases that are left, unless nothing was learnt.
pub(super) fn advance(
    store: &mut Store,
    twig: Twig,
    plan: Option<Vec<Move>>,
) -> Result<Option<(Vec<Move>, Vec<Twig>)>, Limit> {
    let Some(moves) = plan else { return Ok(None) };
    let (known, facts) = (twig.case.known().to_vec(), twig.case.facts().len());
    let mut twigs = vec![twig];
    for step in &moves {
        let Some(twig) = twigs.pop() else { return Ok(None) };
        twigs = twig.follow(store, step)?;
    }
    let is_idle = |Twig { case, .. }: &Twig| {
        !case.is_absurd() && case.known() == known && case.facts().len() == facts
    };
    let is_put = matches!(moves[..], [Move::Put { .. }]);
    if twigs.is_empty() || !is_put && twigs.iter().any(is_idle) {
        return Ok(None);
    }
    Ok(Some((moves, twigs)))
}

/// Shows a goal by the signs of its factors, which needs no split.
fn note_goal(scene: &mut Scene, goal: Condition) -> Plan {
    let Some((term, wanted)) = as_sign(scene.store, goal) else { return Ok(None) };
    let reading = scene.case.value(scene.store, term)?;
    if reading.undecided.is_some() || reading.fraction.as_constant().is_some() {
        return Ok(None);
    }
    let (mut signs, mut needed) = (Signs::POSITIVE, Vec::new());
    let (above, below) = (reading.fraction.numerator(), reading.fraction.denominator());
    for (polynomial, possible) in [(above, Signs::ANY), (below, Signs::NOT_ZERO)] {
        let recorded = scene.recorded(polynomial).and(possible);
        let estimate = scene.estimate(polynomial)?;
        signs = signs.times(recorded.and(estimate.signs));
        if !recorded.is_within(estimate.signs) {
            needed.push(estimate);
        }
    }
    if needed.is_empty() || !signs.is_within(wanted) {
        return Ok(None);
    }
    Ok(Some(needed.iter().map(|estimate| scene.note(estimate)).collect()))
}

fn split_reason(scene: &mut Scene, facts: &[Condition]) -> Plan {
    Ok(names::split_reason(scene.store, scene.case, facts)?.map(|split| vec![split]))
}

/// Takes apart the natural with the least upper bound, or else the one that was made first.
fn shape_natural(
    scene: &mut Scene,
    essential: &[Constraint],
    shapes: &mut usize,
    mentioned: &[crate::language::term::Term],
    alternatives: &[&[Condition]],
) -> Plan {
    let mut naturals: Vec<_> = essential.iter().flat_map(|it| it.unknowns.clone()).collect();
    naturals.retain(|&unknown| scene.store.op(term_of(unknown)) == Op::Var(Sort::Natural));
    let high = |unknown| {
        scene.intervals[&unknown].ends()[1].filter(|&it| *it <= Number::from(SMALL_NATURAL))
    };
    let best = naturals.into_iter().min_by_key(|&it| (high(it).is_none(), high(it), it));
    let Some(unknown) = best.filter(|&it| high(it).is_some() || *shapes < MOST_SHAPES) else {
        return Ok(None);
    };
    *shapes += 1;
    let mut avoid = mentioned.to_vec();
    avoid.extend(alternatives.concat().iter().flat_map(|condition| condition.args));
    let less = scene.store.fresh_variable("k", Sort::Natural, &avoid);
    Ok(Some(vec![Move::Shape { variable: term_of(unknown), parts: [less][..].into() }]))
}
