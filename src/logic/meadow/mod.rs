//! Decides conditions in the meadow: finds certificates for the kernel's rule CASES, and values at
//! which conditions hold. A certificate is not trusted. docs/meadow.md has the method.

mod expansion;
mod formula;
mod points;
mod real;
mod sample;
mod scene;
mod search;
mod solved;
mod spell;
mod tactics;
mod twig;

pub(crate) use points::{Root, irrational_point, points};
pub(crate) use search::Search;
pub(crate) use solved::{SolvedCase, solved_cases};

use self::search::Finder;
use self::twig::Twig;
use crate::base::limits::Limit;
use crate::language::syntax::Condition;
use crate::language::term::{Store, Term};

/// A certificate that the hypotheses imply all conditions of one alternative or another. With no
/// alternatives, it shows that they cannot hold. New variables are named unlike those of `avoid`.
pub(crate) fn certificate(
    store: &mut Store,
    hypotheses: &[Condition],
    alternatives: &[&[Condition]],
    avoid: &[Term],
) -> Result<Search, Limit> {
    let root = Twig::root(store, hypotheses, avoid)?;
    Finder::new(alternatives).run(store, root)
}

/// Whether a certificate is found that the hypotheses imply the goal.
pub(crate) fn follows(
    store: &mut Store,
    hypotheses: &[Condition],
    goal: Condition,
) -> Result<bool, Limit> {
    if hypotheses.contains(&goal) {
        return Ok(true);
    }
    Ok(matches!(certificate(store, hypotheses, &[&[goal]], &goal.args)?, Search::Found(_)))
}
