//! Merges two tries into one, with each step a use of prA1 to prA3 or of an SFC law.
//!
//! Every weight in a trie lies strictly between 0 and 1, so no step divides by zero.

use super::rules::Shapes;
use super::worklist::{BYTES_PER_FACT, Rewriter};
use crate::base::number::Number;
use crate::engines::log::{ChainLink, OpenChain};
use crate::language::term::trie::{self, Overlap};
use crate::language::term::{Op, Term, TermView};
use crate::logic::theory::{FamilyLaws, LawId};

/// A choice or a composition, taken apart. A composition has no weight.
struct TrieHalves {
    left: Term,
    weight: Option<Number>,
    right: Term,
}

impl Rewriter<'_> {
    /// The normal form of a composition of two normal families, unless it is that already.
    pub fn compose(&mut self, term: Term) -> Option<ChainLink> {
        let FamilyLaws { unit, commutativity, .. } = self.rules.family?;
        let TermView::Compose { left: u, right: v } = self.store.view(term) else { return None };
        let mut chain = OpenChain::new(term);
        if u == Term::NO_SERVICES || v == Term::NO_SERVICES {
            let other = u.max(v);
            chain.then(self.join(other, None, Term::NO_SERVICES), self.log.law(commutativity));
            chain.then(other, self.log.law(unit));
            return Some(self.log.close(chain));
        }
        if let Some(united) = self.unite(u, v) {
            return Some(united);
        }
        let mergeable = !self.ragged.contains(&u) && !self.ragged.contains(&v);
        let merged = if mergeable { self.merge(term) } else { None };
        if merged.is_none() {
            self.ragged.insert(term);
        }
        merged
    }

    /// The trie for a choice or composition of two tries, unless no law joins two of their leaves.
    pub fn merge(&mut self, term: Term) -> Option<ChainLink> {
        let (swap, rotate) = match self.store.op(term) {
            Op::Choice => self.rules.choice.map(|laws| (laws.swap, laws.rotation))?,
            _ => self.rules.family.map(|laws| (laws.commutativity, laws.associativity))?,
        };
        let mut chain = OpenChain::new(term);
        loop {
            let TrieHalves { left: a, weight, right: b } = self.pair(chain.last)?;
            if a == b && weight.is_some() {
                chain.then(a, self.log.law(self.rules.choice?.idempotence));
                break;
            }
            match trie::overlap(self.store, a, b) {
                Overlap::Before => {}
                Overlap::After | Overlap::Around(0) | Overlap::Within(1) => {
                    let swapped = self.join(b, weight.map(|p| p.complement()), a);
                    chain.then(swapped, self.log.law(swap));
                    continue;
                }
                Overlap::Around(_) => self.merge_to_the_right(&mut chain, rotate)?,
                Overlap::Within(_) => self.merge_to_the_left(&mut chain, rotate)?,
                Overlap::Same if trie::halves(self.store, a).is_some() => {
                    self.merge_to_the_right(&mut chain, rotate)?;
                    continue;
                }
                Overlap::Same => self.resolve_clash(&mut chain)?,
            }
            break;
        }
        self.store.budget.charge(if self.log.is_recording() { BYTES_PER_FACT } else { 0 });
        Some(self.log.close(chain))
    }

    /// `(x, y), z` becomes `x, (y, z)`, and y is merged with z.
    fn merge_to_the_right(&mut self, chain: &mut OpenChain, rotate: LawId) -> Option<()> {
        let TrieHalves { left, weight: outer, right: z } = self.pair(chain.last)?;
        let TrieHalves { left: x, weight: inner, right: y } = self.pair(left)?;
        let p = outer.as_ref().zip(inner).map(|(outer, inner)| outer * &inner);
        let q = outer.zip(p.as_ref()).map(|(outer, p)| &(&outer - p) / &p.complement());
        let right = self.join(y, q, z);
        chain.then(self.join(x, p.clone(), right), self.log.law(rotate));
        let merged = self.merge(right)?;
        chain.then(self.join(x, p, merged.to), merged.by);
        Some(())
    }

    /// `x, (y, z)` becomes `(x, y), z`, and x is merged with y.
    fn merge_to_the_left(&mut self, chain: &mut OpenChain, rotate: LawId) -> Option<()> {
        let TrieHalves { left: x, weight: p, right } = self.pair(chain.last)?;
        let TrieHalves { left: y, weight: q, right: z } = self.pair(right)?;
        let outer = p.as_ref().zip(q).map(|(p, q)| p + &(&p.complement() * &q));
        let left = self.join(x, p.zip(outer.as_ref()).map(|(p, outer)| &p / outer), y);
        chain.then(self.join(left, outer.clone(), z), self.log.law(rotate));
        let merged = self.merge(left)?;
        chain.then(self.join(merged.to, outer, z), merged.by);
        Some(())
    }

    /// Two services have one focus. The tables say what becomes of them, as SFC4 does.
    fn resolve_clash(&mut self, chain: &mut OpenChain) -> Option<()> {
        let TermView::Compose { left: named, .. } = self.store.view(chain.last) else {
            return None;
        };
        let step = self.apply(&self.rules.group(Op::Compose)?.by_case, Shapes::MAX, chain.last)?;
        let focus = |term| match self.store.view(term) {
            TermView::Named { focus, .. } => Some(focus),
            _ => None,
        };
        if focus(step.to)? != focus(named)? {
            return None;
        }
        chain.then(step.to, step.by);
        Some(())
    }

    fn pair(&self, term: Term) -> Option<TrieHalves> {
        let [left, right] = trie::halves(self.store, term)?;
        let weight = self.store.as_choice(term).map(|(_, p, _)| p.clone());
        Some(TrieHalves { left, weight, right })
    }

    fn join(&mut self, first: Term, weight: Option<Number>, second: Term) -> Term {
        match weight {
            Some(weight) => self.store.choice(first, weight, second),
            None => self.store.make(Op::Compose, &[first, second]),
        }
    }
}
