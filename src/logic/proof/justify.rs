//! Finds the certificates by which a derivation with variables proves a law.

use super::certify::{Proved, Uncertified, replay};
use super::derivation::{Cases, Derivation, Fact};
use super::tidy;
use crate::language::syntax::{Condition, Equation, implied_conditions};
use crate::language::term::Store;
use crate::logic::kernel::{Kernel, Theorem};
use crate::logic::meadow::{self, Search};
use crate::logic::theory::Theory;

/// A derivation of a law, from one of its equation whose steps owe conditions. Each chain that
/// owes some is followed by a [`Fact::Cases`] that discharges them, as the goal always is.
pub(crate) fn justify(
    theory: &Theory,
    store: &mut Store,
    derivation: Derivation,
    law: &Equation,
) -> Result<Derivation, Uncertified> {
    let facts = tidy(store, derivation).facts;
    let (mut kernel, mut whole) = (Kernel::new(theory), Derivation::default());
    let (mut proved, mut places, count) = (Vec::new(), Vec::new(), facts.len());
    for mut fact in facts {
        fact.citations(|cited| *cited = places.get(*cited).copied().unwrap_or(usize::MAX));
        let outcome = replay(&mut kernel, store, &fact, &proved, &[])?;
        let stated = match (&fact, outcome.theorem()) {
            (_, Some(goal)) if places.len() + 1 == count => Some((law.clone(), goal.clone())),
            (Fact::Chain { .. }, Some(chain)) => {
                statement(store, chain, &law.conditions).map(|law| (law, chain.clone()))
            }
            _ => None,
        };
        let mut place = whole.add(fact);
        proved.push(Some(outcome));
        if let Some((law, chain)) = stated {
            let sides = law.sides();
            let found = meadow::certificate(store, &law.conditions, &[chain.conditions()], &sides);
            let Search::Found(certificate) = found.map_err(Uncertified::Limit)? else {
                return Err(Uncertified::Unproved);
            };
            proved.push(Some(Proved::Theorem(kernel.cases(
                store,
                &law,
                &[&chain],
                &certificate,
            )?)));
            let cases = Cases { law, premises: vec![place], certificate };
            place = whole.add(Fact::Cases(Box::new(cases)));
        }
        places.push(place);
    }
    Ok(whole)
}

/// A chain's lemma as a script states it, if that has conditions. It has those that its sides
/// imply, and the `given` ones if it needs more.
fn statement(store: &mut Store, chain: &Theorem, given: &[Condition]) -> Option<Equation> {
    let sides @ [left, right] = chain.sides();
    let implied = implied_conditions(store, &sides);
    let mut conditions = Vec::new();
    if !chain.conditions().iter().all(|owed| implied.contains(owed)) {
        conditions.extend(given.iter().filter(|condition| !implied.contains(condition)));
    }
    conditions.extend(implied);
    let is_plain = conditions.is_empty() && chain.conditions().is_empty();
    if is_plain { None } else { Some(Equation { left, right, conditions }) }
}
