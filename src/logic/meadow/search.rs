//! The search for a certificate, one case after another.
//!
//! A goal is proved by refuting its negation. Every move is sound, so none is ever taken back, and
//! the first case in which no tactic applies ends the search.

use super::formula::Formula;
use super::shorten::{drop_needless_notes, readable};
use super::strategy::Planner;
use super::twig::{Advance, Twig, advance};
use crate::base::limits::Limit;
use crate::language::syntax::Condition;
use crate::language::syntax::certificate::{CaseMove, Certificate};
use crate::language::term::Store;

/// The most moves for each condition of an alternative, unless there is only one variable.
const MOVES_PER_GOAL: usize = 4000;

/// How a search for a certificate ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Search {
    Found(Certificate),
    /// The case that is left, by its conditions beyond the hypotheses.
    Open(Vec<Condition>),
}

pub(super) fn search(
    store: &mut Store,
    mut root: Twig,
    alternatives: &[&[Condition]],
) -> Result<Search, Limit> {
    if root.is_closed(store, alternatives)? {
        return Ok(Search::Found(vec![CaseMove::Done]));
    }
    let goals = alternatives.concat();
    let atoms = Formula::new(store, &[root.case.facts(), &goals].concat(), &[]).atoms();
    let most = if atoms.len() > 1 { MOVES_PER_GOAL * (goals.len() + 1) } else { usize::MAX };
    let mut planner = Planner::new(&goals);
    let (mut certificate, mut open) = (Vec::new(), vec![root.clone()]);
    while let Some(mut twig) = open.pop() {
        store.budget.charge(size_of::<CaseMove>());
        store.budget.check()?;
        if twig.is_closed(store, alternatives)? {
            certificate.push(CaseMove::Done);
            continue;
        }
        let goal = next_goal(store, &mut twig, alternatives)?;
        let plan =
            if certificate.len() < most { planner.plan(store, &mut twig, goal)? } else { None };
        let mut path = twig.path[..twig.sampled_at.unwrap_or(twig.path.len())].to_vec();
        let denied = twig.denied.clone();
        let Some(Advance { moves, mut twigs }) = advance(store, twig, plan)? else {
            // With one alternative, a goal on the path has been proved.
            path.retain(|condition| alternatives.len() > 1 || !goals.contains(condition));
            return Ok(Search::Open(readable(store, &path, &denied)?));
        };
        if let Some(denied) = goal.map(Condition::negated)
            && moves == [CaseMove::Split(denied)]
        {
            twigs[0].denied.insert(0, denied);
        }
        certificate.extend(moves);
        open.extend(twigs.into_iter().rev());
    }
    if planner.has_eliminated {
        drop_needless_notes(store, &root, alternatives, &mut certificate)?;
    }
    Ok(Search::Found(certificate))
}

/// The first condition that is not evident, of the first alternative that may still hold.
fn next_goal(
    store: &mut Store,
    twig: &mut Twig,
    alternatives: &[&[Condition]],
) -> Result<Option<Condition>, Limit> {
    'alternatives: for &alternative in alternatives {
        let mut first = None;
        for &condition in alternative {
            if twig.denied.contains(&condition.negated()) {
                continue 'alternatives;
            }
            match twig.case.truth(store, condition)? {
                Some(true) => {}
                Some(false) => continue 'alternatives,
                None => first = first.or(Some(condition)),
            }
        }
        return Ok(first);
    }
    Ok(None)
}
