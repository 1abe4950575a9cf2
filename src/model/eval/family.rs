//! Service families as maps from foci to services, which are tries of named services.

use crate::halt::Halt;
use crate::term::trie::{self, Overlap};
use crate::term::{Op, Store, Term, TermMap};

#[derive(Default)]
pub(in crate::model) struct Families {
    tries: TermMap<Option<Term>>,
}

impl Families {
    /// The trie of a closed family. Equal families have the same one.
    pub fn evaluate(&mut self, store: &mut Store, family: Term) -> Result<Term, Halt> {
        let (mut current, mut waiting) = (family, Vec::new());
        loop {
            store.budget.check()?;
            let [first, second] = store.parts(current);
            let known = |part| self.tries.get(part).ok_or(part);
            let attempt = match (self.tries.get(current), store.op(current)) {
                (Some(trie), _) => Ok(trie),
                (_, Op::NoServices | Op::Named) => Ok(current),
                (_, Op::Compose) => known(first).and_then(|u| Ok(union(store, u, known(second)?))),
                (_, Op::Encap) => known(second).map(|trie| encapsulate(store, first, trie)),
                _ => return Err(Halt::Stuck(current)),
            };
            match attempt {
                Ok(trie) => {
                    self.tries.set(current, Some(trie));
                    self.tries.set(trie, Some(trie));
                    let Some(next) = waiting.pop() else { return Ok(trie) };
                    current = next;
                }
                Err(part) => waiting.push(std::mem::replace(&mut current, part)),
            }
        }
    }

    /// A family's trie with another service at a focus that it has.
    pub fn update(&mut self, store: &mut Store, trie: Term, focus: Term, service: Term) -> Term {
        let updated = trie::replace(store, trie, focus, Some(service));
        self.tries.set(updated, Some(updated));
        updated
    }

    /// The named services of a closed family, in the order of the texts of their foci.
    pub fn members(&mut self, store: &mut Store, family: Term) -> Result<Vec<Term>, Halt> {
        let trie = self.evaluate(store, family)?;
        let mut members = trie::leaves(store, trie);
        members.retain(|&member| member != Term::NO_SERVICES);
        members.sort_by_key(|&member| crate::model::order::name(store, member));
        Ok(members)
    }
}

/// A focus that both have gets the empty service (SFC4).
fn union(store: &mut Store, u: Term, v: Term) -> Term {
    if u == Term::NO_SERVICES || v == Term::NO_SERVICES {
        return if u == Term::NO_SERVICES { v } else { u };
    }
    let halves = match (trie::overlap(store, u, v), trie::halves(store, u), trie::halves(store, v))
    {
        (Overlap::Before, ..) => [u, v],
        (Overlap::After, ..) => [v, u],
        (Overlap::Around(half), Some(halves), _) => insert(store, halves, half, v),
        (Overlap::Within(half), _, Some(halves)) => insert(store, halves, half, u),
        (_, Some([a, b]), Some([c, d])) => [union(store, a, c), union(store, b, d)],
        _ => {
            let clash = [store.parts::<1>(u)[0], store.empty_service()];
            return store.make(Op::Named, &clash);
        }
    };
    store.make(Op::Compose, &halves)
}

fn insert(store: &mut Store, mut halves: [Term; 2], half: usize, trie: Term) -> [Term; 2] {
    halves[half] = union(store, halves[half], trie);
    halves
}

fn encapsulate(store: &mut Store, foci: Term, mut family: Term) -> Term {
    for focus in store.args(foci).to_vec() {
        if trie::service(store, family, focus).is_some() {
            family = trie::replace(store, family, focus, None);
        }
    }
    family
}
