//! Asks the prover for a step, in a store of its own. What it spends on one step, even all that
//! the limits allow, is then not missing for the lemmas after it.

use super::Checker;
use crate::decide::derive;
use crate::error::Result;
use crate::proof::{Derivation, Fact, tidy};
use crate::term::{Op, Term};

impl Checker<'_, '_> {
    /// A derivation that the prover finds with at most `bytes` of memory. It is not checked yet.
    pub(super) fn derivation(&mut self, pair: [Term; 2], bytes: u64) -> Result<Option<Derivation>> {
        let mut apart = self.theory.store.clone();
        apart.signature = self.store.signature.clone();
        apart.budget = self.store.budget.capped(bytes);
        let pair = apart.import(self.store, pair);
        let Some(found) = derive(self.theory, &mut apart, pair)? else { return Ok(None) };
        let mut found = tidy(&apart, found);
        let terms: Vec<Term> = terms_of(&mut found).map(|term| *term).collect();
        let list = apart.make(Op::List, &terms);
        let [list] = self.store.import(&apart, [list]);
        terms_of(&mut found).zip(self.store.args(list)).for_each(|(term, copy)| *term = *copy);
        Ok(Some(found))
    }
}

fn terms_of(derivation: &mut Derivation) -> impl Iterator<Item = &mut Term> {
    derivation.facts.iter_mut().flat_map(|fact| -> Vec<_> {
        match fact {
            Fact::Chain { first, steps } => {
                steps.iter_mut().map(|step| &mut step.0).chain([first]).collect()
            }
            Fact::Rsp { specification, premises } => {
                premises.iter_mut().map(|premise| &mut premise.0).chain([specification]).collect()
            }
            Fact::Fair { premises } => premises.iter_mut().map(|premise| &mut premise.1).collect(),
        }
    })
}
