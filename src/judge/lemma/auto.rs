//! Asks the rewriter for a step, in a store of its own. What it spends on one step, even all that
//! the limits allow, is then not missing for the lemmas after it.

use std::collections::BTreeSet;

use super::{Checker, Objection};
use crate::base::error::Result;
use crate::judge::decide::{Decision, Engine, decide, derive, witness};
use crate::language::syntax::print::brief;
use crate::language::term::{Has, Replacement, Store, Term};
use crate::logic::kernel::{Rule, Theorem};
use crate::logic::proof::{Derivation, tidy};
use crate::logic::theory::LawId;

/// The memory for a question that is only worth a quick answer.
pub(super) const TRIAL_BYTES: u64 = 4 << 20;
/// How many closed parts of an open step are compared with each other.
const MOST_PARTS: usize = 16;

impl Checker<'_, '_> {
    pub(super) fn by_auto(&mut self, pair: [Term; 2]) -> Result<Theorem, Objection> {
        let has = |fact| pair.iter().any(|&side| self.store.has(side, fact));
        let (open, recursive) = (has(Has::VARIABLE), has(Has::RECURSION));
        // The rewriter would unfold a thread with infinitely many states until it reached a limit.
        if recursive && let Ok(Some(refuted)) = self.refutation(pair) {
            return Err(refuted);
        } else if let Some(found) = self.derivation(pair, self.store.budget.left())? {
            return self.certified(&found, &[]);
        } else if open
            && recursive
            && let Some(theorem) = self.by_closed_parts(pair)?
        {
            return Ok(theorem);
        }
        Err(self.refutation(pair)?.unwrap_or_else(|| {
            let [from, to] = pair.map(|term| brief(self.store, term));
            Objection::new("`auto` finds no derivation of this step")
                .with(format!("from: {from}"))
                .with(format!("to:   {to}"))
        }))
    }

    /// A specification holds no variable of a lemma, so RSP and FAIR cannot take an open step whole.
    /// This first makes those of its closed parts the same that are equal.
    fn by_closed_parts(&mut self, pair: [Term; 2]) -> Result<Option<Theorem>, Objection> {
        let parts = closed_parts(self.store, pair);
        let mut chains = pair.map(Theorem::reflexivity);
        for (index, &part) in parts.iter().enumerate().rev() {
            let Some(link) = self.equal_among(part, &parts[..index])? else { continue };
            for chain in &mut chains {
                let last = chain.sides()[1];
                let next = self.store.substitute(last, |store, term| {
                    if store.has(term, Has::VARIABLE) {
                        Replacement::Descend
                    } else if term == part {
                        Replacement::With(link.sides()[1])
                    } else {
                        Replacement::With(term)
                    }
                });
                if let Some(next) = next.filter(|&next| next != last) {
                    *chain = self.extend(chain, next, Rule::Theorem(&link))?;
                }
            }
        }
        let ends = chains.each_ref().map(|chain| chain.sides()[1]);
        let [mut chain, back] = chains;
        if ends == pair {
            return Ok(None);
        } else if ends[0] != ends[1] {
            let Some(found) = self.derivation(ends, self.store.budget.left())? else {
                return Ok(None);
            };
            let middle = self.certified(&found, &[])?;
            chain = self.extend(&chain, ends[1], Rule::Theorem(&middle))?;
        }
        self.extend(&chain, pair[1], Rule::Theorem(&back)).map(Some)
    }

    /// That a recursive term equals one of the others, if the rewriter soon finds so.
    fn equal_among(&mut self, term: Term, others: &[Term]) -> Result<Option<Theorem>, Objection> {
        for &other in others {
            if self.store.has(term, Has::RECURSION)
                && self.store.sort(term) == self.store.sort(other)
                && let Ok(Some(found)) = self.derivation([term, other], TRIAL_BYTES)
            {
                return self.certified(&found, &[]).map(Some);
            }
        }
        Ok(None)
    }

    /// The rewriter's theorem for a step, if it is soon found and rests on nothing but these axioms.
    pub(super) fn by_only(&mut self, pair: [Term; 2], laws: &BTreeSet<LawId>) -> Option<Theorem> {
        let found = self.derivation(pair, TRIAL_BYTES).ok()??;
        self.certified(&found, &[]).ok().filter(|theorem| theorem.axioms().laws().is_subset(laws))
    }

    /// Where the sides of a closed step part, if that is soon found. An error is bad input.
    fn refutation(&self, pair: [Term; 2]) -> Result<Option<Objection>> {
        if !self.theory.is_shipped() || pair.iter().any(|&side| self.store.has(side, Has::VARIABLE))
        {
            return Ok(None);
        }
        let (mut apart, pair) = self.apart(pair, TRIAL_BYTES);
        let decision = decide(self.theory, &mut apart, pair, Engine::Auto)?;
        let Decision::Decided { equal: false, fair, .. } = decision else { return Ok(None) };
        let mut objection = Objection::new("the sides of this step are not equal");
        if let Ok(Some(shown)) = witness(self.theory, &mut apart, pair) {
            objection = objection.with(shown.to_string());
        }
        if fair {
            objection = objection.with("this rests on FAIR, which goes beyond the paper");
        }
        Ok(Some(objection))
    }

    /// A store with at most `bytes` of memory, and the pair in it.
    fn apart(&self, pair: [Term; 2], bytes: u64) -> (Store, [Term; 2]) {
        let mut apart = self.theory.store.clone();
        apart.signature = self.store.signature.clone();
        apart.budget = self.store.budget.capped(bytes);
        let pair = apart.import(self.store, pair);
        (apart, pair)
    }

    /// A derivation that the rewriter finds with at most `bytes` of memory. It is not checked yet.
    pub(super) fn derivation(&mut self, pair: [Term; 2], bytes: u64) -> Result<Option<Derivation>> {
        let (mut apart, pair) = self.apart(pair, bytes);
        let Some(found) = derive(self.theory, &mut apart, pair)? else { return Ok(None) };
        Ok(Some(tidy(&apart, found).imported(&mut apart, self.store)))
    }
}

/// The largest subterms without variables, the finite ones first.
fn closed_parts(store: &Store, pair: [Term; 2]) -> Vec<Term> {
    let is_open = |term| store.has(term, Has::VARIABLE);
    let below = store.subterms(&pair, is_open).into_iter().flat_map(|term| store.operands(term));
    let mut parts: Vec<Term> = below.chain(pair).filter(|&term| !is_open(term)).collect();
    parts.sort_by_key(|&part| (store.has(part, Has::RECURSION), part));
    parts.dedup();
    parts.split_off(parts.len().saturating_sub(MOST_PARTS))
}
