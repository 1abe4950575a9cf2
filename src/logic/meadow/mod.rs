//! Decides conditions in the meadow: finds certificates for the kernel's rule CASES, and values at
//! which conditions hold. A certificate is not trusted. docs/meadow.md has the method.

mod expansion;
mod formula;
mod points;
mod real;
mod sample;
mod scene;
mod search;
mod shorten;
mod solved;
mod spell;
mod strategy;
mod tactics;
#[cfg(test)]
mod tests;
mod twig;

pub(crate) use points::{Root, irrational_point, points};
pub(crate) use search::Search;
pub(crate) use solved::{SolvedCase, solved_cases};

use self::formula::is_numeric;
use self::sample::{Taste, has_point};
use self::twig::Twig;
use crate::base::limits::Limit;
use crate::language::syntax::{Condition, Relation};
use crate::language::term::{Op, Store, Term};

/// A certificate that the hypotheses imply all conditions of one alternative or another. With no
/// alternatives, it shows that they cannot hold. New variables are named unlike those of `avoid`.
pub(crate) fn certificate(
    store: &mut Store,
    hypotheses: &[Condition],
    alternatives: &[&[Condition]],
    avoid: &[Term],
) -> Result<Search, Limit> {
    if alternatives.is_empty() && plainly_hold(store, hypotheses)? {
        return Ok(Search::Open(Vec::new()));
    }
    let root = Twig::root(store, hypotheses, avoid)?;
    search::search(store, root, alternatives)
}

/// Whether a certificate is found that the hypotheses imply the goal.
pub(crate) fn follows(
    store: &mut Store,
    hypotheses: &[Condition],
    goal: Condition,
) -> Result<bool, Limit> {
    if hypotheses.contains(&goal) {
        return Ok(true);
    } else if plainly_hold(store, &[hypotheses, &[goal.negated()]].concat())? {
        return Ok(false);
    }
    // The bounds of nested weights are costly to assume, and seldom needed.
    let is_open = |term| matches!(store.op(term), Op::Inverse | Op::Sign);
    let mut light = hypotheses.to_vec();
    light.retain(|it| {
        it.relation != Relation::AtMost
            || !store.subterms(&it.args, |_| true).into_iter().any(is_open)
    });
    let mut is_found = |hypotheses| {
        Ok(matches!(certificate(store, hypotheses, &[&[goal]], &goal.args)?, Search::Found(_)))
    };
    Ok(light.len() < hypotheses.len() && is_found(&light)? || is_found(hypotheses)?)
}

/// Whether conditions that are all numeric hold at one of a few points. That is much quicker to see
/// than what they say of polynomials.
fn plainly_hold(store: &mut Store, conditions: &[Condition]) -> Result<bool, Limit> {
    let are_numeric = conditions.iter().all(|condition| is_numeric(store, condition));
    Ok(are_numeric && has_point(store, conditions, Taste::Hasty)?)
}
