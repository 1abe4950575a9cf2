//! Merges two tries into one, with each step a use of prA1 to prA3 or of an SFC law.
//!
//! Every weight in a trie lies strictly between 0 and 1, so no step divides by zero.

use super::log::{Chain, Link};
use super::rules::Shapes;
use super::worklist::{BYTES_PER_FACT, Rewriter};
use crate::base::number::Number;
use crate::language::term::trie::{self, Overlap};
use crate::language::term::{Op, Term};
use crate::logic::theory::LawId;

/// A choice or a composition, taken apart. A composition has no weight.
struct Pair(Term, Option<Number>, Term);

impl Rewriter<'_> {
    /// The normal form of a composition of two normal families, unless it is that already.
    pub fn compose(&mut self, term: Term) -> Option<Link> {
        let [unit, swap, _] = self.rules.family?;
        let [u, v] = self.store.parts(term);
        let mut chain = Chain::new(term);
        if u == Term::NO_SERVICES || v == Term::NO_SERVICES {
            let other = u.max(v);
            chain.then(self.join(other, None, Term::NO_SERVICES), self.log.law(swap));
            chain.then(other, self.log.law(unit));
            return Some(self.log.close(chain));
        }
        if let Some(united) = self.unite(u, v) {
            return Some(united);
        }
        let mergeable = !self.ragged.contains(&u) && !self.ragged.contains(&v);
        let merged = if mergeable { self.merge(term) } else { None };
        self.ragged.extend(merged.is_none().then_some(term));
        merged
    }

    /// The trie for a choice or composition of two tries, unless no law joins two of their leaves.
    pub fn merge(&mut self, term: Term) -> Option<Link> {
        let (swap, rotate) = match self.store.op(term) {
            Op::Choice => self.rules.choice.map(|laws| (laws.swap, laws.rotation))?,
            _ => self.rules.family.map(|[_, swap, rotate]| (swap, rotate))?,
        };
        let mut chain = Chain::new(term);
        loop {
            let Pair(a, weight, b) = self.pair(chain.last)?;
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
    fn merge_to_the_right(&mut self, chain: &mut Chain, rotate: LawId) -> Option<()> {
        let Pair(left, outer, z) = self.pair(chain.last)?;
        let Pair(x, inner, y) = self.pair(left)?;
        let p = outer.as_ref().zip(inner).map(|(outer, inner)| outer * &inner);
        let q = outer.zip(p.as_ref()).map(|(outer, p)| &(&outer - p) / &p.complement());
        let right = self.join(y, q, z);
        chain.then(self.join(x, p.clone(), right), self.log.law(rotate));
        let merged = self.merge(right)?;
        chain.then(self.join(x, p, merged.to), merged.by);
        Some(())
    }

    /// `x, (y, z)` becomes `(x, y), z`, and x is merged with y.
    fn merge_to_the_left(&mut self, chain: &mut Chain, rotate: LawId) -> Option<()> {
        let Pair(x, p, right) = self.pair(chain.last)?;
        let Pair(y, q, z) = self.pair(right)?;
        let outer = p.as_ref().zip(q).map(|(p, q)| p + &(&p.complement() * &q));
        let left = self.join(x, p.zip(outer.as_ref()).map(|(p, outer)| &p / outer), y);
        chain.then(self.join(left, outer.clone(), z), self.log.law(rotate));
        let merged = self.merge(left)?;
        chain.then(self.join(merged.to, outer, z), merged.by);
        Some(())
    }

    /// Two services have one focus. The tables say what becomes of them, as SFC4 does.
    fn resolve_clash(&mut self, chain: &mut Chain) -> Option<()> {
        let [named] = self.store.parts(chain.last);
        let step = self.apply(&self.rules.group(Op::Compose)?.by_case, Shapes::MAX, chain.last)?;
        let focus = |term| (self.store.op(term) == Op::Named).then(|| self.store.args(term)[0]);
        (focus(step.to)? == focus(named)?).then(|| chain.then(step.to, step.by))
    }

    fn pair(&self, term: Term) -> Option<Pair> {
        let [first, second] = trie::halves(self.store, term)?;
        Some(Pair(first, self.store.as_choice(term).map(|(_, p, _)| p.clone()), second))
    }

    fn join(&mut self, first: Term, weight: Option<Number>, second: Term) -> Term {
        match weight {
            Some(weight) => self.store.choice(first, weight, second),
            None => self.store.make(Op::Compose, &[first, second]),
        }
    }
}
