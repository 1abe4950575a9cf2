//! Turns a small derivation into single chains, with each fact written out where it is used.

use super::tidy::reversed;
use super::{By, Fact, splice};
use crate::kernel::{Kernel, Rule, Theorem};
use crate::limits::Limit;
use crate::term::{Store, Term};
use crate::theory::{LawId, Theory};

/// The most steps that a chain may have before it is shortened.
const MOST_STEPS: usize = 600;
/// How far ahead a shortcut is looked for.
const REACH: usize = 40;

/// Steps from a term that is given apart. A fact that they cite is a use of RSP or FAIR.
pub(super) type Steps = Vec<(Term, By)>;

/// For each chain among the facts, its steps with the chains that it cites written out. It is
/// `None` if one is too long to read.
pub(super) fn flatten(
    theory: &Theory,
    store: &mut Store,
    facts: &[Fact],
) -> Result<Option<Vec<Steps>>, Limit> {
    let mut flat: Vec<Steps> = Vec::new();
    for fact in facts {
        let mut whole = Steps::new();
        if let Fact::Chain { first, steps } = fact {
            let mut at = *first;
            for &(to, by) in steps {
                store.budget.check()?;
                if let By::Fact(id) = by
                    && let Fact::Chain { first, .. } = facts[id]
                {
                    inline(store, [at, to], first, &flat[id], &mut whole);
                }
                if whole.last().map_or(*first, |step| step.0) != to {
                    whole.push((to, by));
                }
                at = to;
                if whole.len() > MOST_STEPS {
                    return Ok(None);
                }
            }
            whole = shorten(theory, store, *first, &whole)?;
        }
        flat.push(whole);
    }
    Ok(Some(flat))
}

/// Adds the steps of a chain, at all positions at once where a step uses it forwards, and then at
/// those where it uses it backwards.
fn inline(store: &mut Store, [mut at, to]: [Term; 2], first: Term, steps: &Steps, out: &mut Steps) {
    let last = steps.last().map_or(first, |step| step.0);
    for (ends, steps) in [([first, last], steps.clone()), ([last, first], reversed(first, steps))] {
        let from = at;
        for (inner, by) in steps {
            let next = splice(store, [from, to], |_, pair| (pair == ends).then_some(inner));
            if next != at {
                out.push((next, by));
                at = next;
            }
        }
    }
}

/// The shortest chain through the same terms, in which one use of an axiom may do the work of
/// several steps.
fn shorten(theory: &Theory, store: &mut Store, first: Term, steps: &Steps) -> Result<Steps, Limit> {
    let mut kernel = Kernel::new(theory);
    let terms: Vec<Term> = [first].into_iter().chain(steps.iter().map(|step| step.0)).collect();
    // For each term: the fewest steps to it, the term before it, and the rule if they differ.
    let mut best: Vec<(usize, usize, Option<By>)> = vec![(0, 0, None)];
    for (end, &(to, by)) in (1..).zip(steps) {
        let mut found = (best[end - 1].0 + 1, end - 1, Some(by));
        if let Some(same) = terms[..end].iter().position(|&term| term == to)
            && best[same].0 < found.0
        {
            found = (best[same].0, same, None);
        }
        let mut laws: Vec<LawId> = Vec::new();
        for start in (end.saturating_sub(REACH)..end).rev() {
            store.budget.check()?;
            if let By::Law(law) = steps[start].1
                && !laws.contains(&law)
            {
                laws.push(law);
            }
            if best[start].0 + 1 < found.0 {
                let from = Theorem::reflexivity(terms[start]);
                let works =
                    |&&law: &&LawId| kernel.step(store, &from, to, Rule::Axiom(law)).is_ok();
                if let Some(&law) = laws.iter().find(works) {
                    found = (best[start].0 + 1, start, Some(By::Law(law)));
                }
            }
        }
        best.push(found);
    }
    let (mut short, mut end) = (Steps::new(), steps.len());
    while end > 0 {
        let (_, start, by) = best[end];
        short.extend(by.map(|by| (terms[end], by)));
        end = start;
    }
    short.reverse();
    Ok(short)
}
