//! Leaving out of a certificate, or of an open case, what is not needed.

use super::twig::Twig;
use crate::base::limits::Limit;
use crate::language::syntax::Condition;
use crate::language::syntax::certificate::{CaseMove, Certificate};
use crate::language::term::Store;
use crate::logic::kernel::Case;

/// Dropping needless notes replays the certificate once for each. This bounds the moves replayed.
const MOST_REPLAYED: usize = 2000;

pub(super) fn drop_needless_notes(
    store: &mut Store,
    root: &Twig,
    alternatives: &[&[Condition]],
    certificate: &mut Certificate,
) -> Result<(), Limit> {
    let mut replayed = 0;
    for at in (0..certificate.len()).rev() {
        // A note just before `done` is what closes its case.
        if !matches!(certificate[at], CaseMove::Note(_)) || certificate[at + 1] == CaseMove::Done {
            continue;
        }
        replayed += certificate.len();
        if replayed > MOST_REPLAYED {
            break;
        }
        let note = certificate.remove(at);
        if !closes(store, root, alternatives, certificate)? {
            certificate.insert(at, note);
        }
    }
    Ok(())
}

fn closes(
    store: &mut Store,
    root: &Twig,
    alternatives: &[&[Condition]],
    certificate: &[CaseMove],
) -> Result<bool, Limit> {
    let mut open = vec![root.clone()];
    for step in certificate {
        let Some(mut twig) = open.pop() else { return Ok(false) };
        if *step == CaseMove::Done && twig.is_closed(store, alternatives)? {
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

/// The conditions of a path, without the splits that later ones make evident.
pub(super) fn readable(
    store: &mut Store,
    path: &[Condition],
    denied: &[Condition],
) -> Result<Vec<Condition>, Limit> {
    let (mut later, mut kept) = (Case::default(), Vec::new());
    for &condition in path.iter().rev() {
        if denied.contains(&condition) {
            kept.push(condition);
        } else if later.truth(store, condition)? != Some(true) {
            later.assume(store, condition)?;
            kept.push(condition);
        }
    }
    kept.reverse();
    Ok(kept)
}
