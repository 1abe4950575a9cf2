//! Writes out the short chains that a chain cites, so that a case reads as one calculation.

use super::certify::{Proved, replay, uses};
use super::derivation::last_term;
use super::flatten::{Steps, inline};
use super::shorten::shorten;
use super::{By, Cases, Derivation, Fact, FactId};
use crate::base::limits::Limit;
use crate::language::syntax::Condition;
use crate::language::term::{Store, Term};
use crate::logic::kernel::{Kernel, Refusal, Theorem};
use crate::logic::meadow::{self, Search};
use crate::logic::theory::Theory;

/// A chain that would have more steps than this keeps its lemmas.
const MOST_STEPS: usize = 80;

/// A derivation with the same facts in the same places, some of which are no longer used.
pub(super) struct Straightened {
    pub derivation: Derivation,
    /// The conditions under which each fact holds.
    pub conditions: Vec<Vec<Condition>>,
}

struct Straightener<'a> {
    theory: &'a Theory,
    kernel: Kernel<'a>,
    store: &'a mut Store,
    facts: Vec<Fact>,
    proved: Vec<Option<Proved>>,
    /// For a chain, and a use of CASES that only discharges one: its first term and all its steps.
    flat: Vec<Option<(Term, Steps)>>,
}

/// Takes a derivation that the kernel accepts. A chain is changed only if it accepts the new one.
pub(super) fn straighten(
    theory: &Theory,
    store: &mut Store,
    derivation: &Derivation,
) -> Result<Straightened, Limit> {
    let (kernel, facts) = (Kernel::new(theory), derivation.facts.clone());
    let mut work =
        Straightener { theory, kernel, store, facts, proved: Vec::new(), flat: Vec::new() };
    for fact in &derivation.facts {
        let (proved, flat) = (work.replayed(fact)?, work.flattened(fact)?);
        work.proved.push(proved);
        work.flat.push(flat);
    }
    let (uses, count) = (uses(derivation), derivation.facts.len());
    let (mut needed, mut settled) = (vec![false; count], vec![false; count]);
    for id in (0..count).rev() {
        if !needed[id] && id + 1 != count {
            continue;
        }
        match &derivation.facts[id] {
            Fact::Cases(cases) if matches!(cases.premises[..], [only] if uses[only] == 1) => {
                settled[cases.premises[0]] = true;
                work.replace_discharged(id, cases)?;
            }
            Fact::Chain { .. } if !settled[id] => work.replace_chain(id)?,
            _ => {}
        }
        work.facts[id].citations(|cited| needed[*cited] = true);
    }
    let conditions = (0..count).map(|id| work.conditions(id).to_vec()).collect();
    Ok(Straightened { derivation: Derivation { facts: work.facts }, conditions })
}

impl Straightener<'_> {
    fn replayed(&mut self, fact: &Fact) -> Result<Option<Proved>, Limit> {
        match replay(&mut self.kernel, self.store, fact, &self.facts, &self.proved, &[]) {
            Err(Refusal::Limit(limit)) => Err(limit),
            outcome => Ok(outcome.ok()),
        }
    }

    fn conditions(&self, id: FactId) -> &[Condition] {
        self.proved[id].as_ref().and_then(Proved::theorem).map_or(&[], Theorem::conditions)
    }

    fn flattened(&mut self, fact: &Fact) -> Result<Option<(Term, Steps)>, Limit> {
        let (first, steps) = match fact {
            Fact::Chain { first, steps } => (*first, steps),
            Fact::Cases(cases) if cases.premises.len() == 1 => {
                return Ok(self.flat[cases.premises[0]].clone());
            }
            _ => return Ok(None),
        };
        let mut whole = Steps::new();
        for &(to, by) in steps {
            self.store.budget.check()?;
            if let By::Fact(id) = by
                && let Some((start, inner)) = &self.flat[id]
            {
                inline(self.store, [last_term(first, &whole), to], *start, inner, &mut whole);
            }
            if last_term(first, &whole) != to {
                whole.push((to, by));
            }
            if whole.len() > MOST_STEPS {
                return Ok(None);
            }
        }
        Ok(Some((first, whole)))
    }

    /// A chain written out, with its theorem.
    fn candidate(
        &mut self,
        id: FactId,
        given: &[Condition],
    ) -> Result<Option<(Fact, Theorem)>, Limit> {
        let (Fact::Chain { .. }, Some((first, steps))) = (&self.facts[id], self.flat[id].clone())
        else {
            return Ok(None);
        };
        let steps = shorten(self.theory, self.store, given, first, &steps)?;
        let chain = Fact::Chain { first, steps: self.joined(first, steps)? };
        Ok(match self.replayed(&chain)? {
            Some(Proved::Theorem(theorem)) => Some((chain, theorem)),
            _ => None,
        })
    }

    /// Makes one step of neighbours that use one lemma at different positions.
    fn joined(&mut self, first: Term, steps: Steps) -> Result<Steps, Limit> {
        let mut joined = Steps::new();
        for step @ (_, by) in steps {
            if let (Some((&(_, last), before)), By::Fact(_) | By::Basic) = (joined.split_last(), by)
                && last == by
                && self
                    .replayed(&Fact::Chain { first: last_term(first, before), steps: vec![step] })?
                    .is_some()
            {
                joined.pop();
            }
            joined.push(step);
        }
        Ok(joined)
    }

    fn replace_chain(&mut self, id: FactId) -> Result<(), Limit> {
        let given = self.conditions(id).to_vec();
        if let Some((chain, theorem)) = self.candidate(id, &given)?
            && theorem.conditions().iter().all(|owed| given.contains(owed))
        {
            self.facts[id] = chain;
        }
        Ok(())
    }

    fn replace_discharged(&mut self, id: FactId, cases: &Cases) -> Result<(), Limit> {
        let (law, premise) = (&cases.law, cases.premises[0]);
        let Some((chain, theorem)) = self.candidate(premise, &law.conditions)? else {
            return Ok(());
        };
        let owed = [theorem.conditions()];
        if let Search::Found(certificate) =
            meadow::certificate(self.store, &law.conditions, &owed, &law.sides())?
            && self.kernel.cases(self.store, law, &[&theorem], &certificate).is_ok()
        {
            self.facts[premise] = chain;
            self.facts[id] = Fact::Cases(Box::new(Cases { certificate, ..cases.clone() }));
        }
        Ok(())
    }
}
