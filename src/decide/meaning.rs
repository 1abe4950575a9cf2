//! Questions to the model about one term, put so that the answers hold for the loaded tables.

use super::Engine;
use super::standing::{beyond_the_model, is_sound, is_the_papers, separates};
use crate::error::Result;
use crate::halt::Halt;
use crate::model::{self, Witness};
use crate::prover;
use crate::term::{Has, Sort, Store, Term};
use crate::theory::Theory;

/// A confirmed witness for closed terms that were decided to differ. Numbers have none.
pub(crate) fn witness(
    theory: &Theory,
    store: &mut Store,
    mut sides: [Term; 2],
) -> Result<Option<Witness>> {
    if store.sort(sides[0]) == Sort::Number {
        return Ok(None);
    }
    for side in &mut sides {
        if !is_sound(theory) || store.has(*side, Has::DECLARED) {
            *side = for_model(theory, store, *side)?;
        }
    }
    model::witness(store, sides).map_err(|halt| halt.into_error(store))
}

/// The canonical form of a closed term, and whether FAIR was needed.
pub(crate) fn normalize(
    theory: &Theory,
    store: &mut Store,
    term: Term,
    engine: Engine,
) -> Result<(Term, bool)> {
    let term = match engine {
        _ if store.sort(term) == Sort::Number => return Ok((term, false)),
        Engine::Model => for_model(theory, store, term)?,
        _ if store.has(term, Has::RECURSION) => for_model(theory, store, term)?,
        _ if reads_basic_terms(theory, store.sort(term)) => eliminate(theory, store, term)?,
        _ => return Ok((eliminate(theory, store, term)?, false)),
    };
    model::normal_form(store, term).map_err(|halt| halt.into_error(store))
}

/// A term whose meaning in the model is what the loaded tables give `term`: the term itself under
/// the shipped tables. Everything that asks the model about a user's term asks about this.
pub(crate) fn for_model(theory: &Theory, store: &mut Store, term: Term) -> Result<Term> {
    if is_the_papers(theory) && !store.has(term, Has::DECLARED) {
        return Ok(term);
    }
    if !reads_basic_terms(theory, store.sort(term)) || separates(theory).is_err() {
        Err(beyond_the_model())
    } else if !store.has(term, Has::RECURSION) {
        eliminate(theory, store, term)
    } else if theory.playing(["RDP", "RSP", "FAIR"]).is_some() {
        prover::specify(theory, store, term).map_err(|halt| halt.into_error(store))
    } else {
        Err(beyond_the_model())
    }
}

/// Whether the tables derive all that the model holds of terms without operators.
fn reads_basic_terms(theory: &Theory, sort: Sort) -> bool {
    if sort == Sort::Family {
        theory.playing(["SFC1", "SFC2", "SFC3", "SFC4"]).is_some()
    } else {
        theory.playing(["T1", "prA1", "prA2", "prA3", "prA4"]).is_some()
    }
}

/// An equal term without operators.
fn eliminate(theory: &Theory, store: &mut Store, term: Term) -> Result<Term> {
    let found = prover::normal_form(theory, store, term);
    found
        .and_then(|(form, stuck)| stuck.map_or(Ok(form), |part| Err(Halt::Stuck(part))))
        .map_err(|halt| halt.into_error(store))
}
