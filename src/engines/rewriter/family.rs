//! Families as maps from foci, which is how the laws of use match modulo the family laws.

use super::rules::{DirectedRule, Shapes};
use super::worklist::{Attempted, Rewriter, Task};
use crate::engines::log::{ChainLink, OpenChain};
use crate::language::term::{Has, Op, Sort, Term, TermView, trie};

impl Rewriter<'_> {
    /// Whether a normal family is a closed trie of named services.
    fn is_map(&self, family: Term) -> bool {
        self.rules.family.is_some()
            && !self.store.has(family, Has::VARIABLE)
            && !self.store.has(family, Has::OPERATOR)
            && !self.ragged.contains(&family)
    }

    /// Whether foci can be taken out of a map at once, and not by SFE4 at each of its nodes.
    fn removes_directly(&self) -> bool {
        self.rules.encapsulation && !self.log.is_recording()
    }

    pub fn encapsulate(&mut self, term: Term) -> Option<ChainLink> {
        let TermView::Encap { foci, family } = self.store.view(term) else { return None };
        if !self.removes_directly() || !self.is_map(family) || self.store.has(foci, Has::VARIABLE) {
            return None;
        }
        let family = trie::encapsulate(self.store, foci, family);
        Some(self.keep_map(family))
    }

    /// Two maps without a common focus as one, where no proof needs the steps that merge them.
    pub fn unite(&mut self, u: Term, v: Term) -> Option<ChainLink> {
        if self.log.is_recording() || !self.is_map(u) || !self.is_map(v) {
            return None;
        }
        trie::union(self.store, u, v, &|_, _| None).map(|map| self.keep_map(map))
    }

    /// Notes that a trie of several named services, taken from normal families, is normal too.
    fn keep_map(&mut self, map: Term) -> ChainLink {
        if self.store.op(map) == Op::Compose {
            let entry = self.entries.entry(map);
            entry.normal = Some(map);
            entry.done |= Task::Normal as u8;
        }
        ChainLink::bare(map)
    }

    /// A normal family as `f.t (+) encap[f](u)` or `encap[f](u)`, for the focus f of the action
    /// that a thread starts with, if it starts with one.
    #[inline(always)]
    pub fn split(&mut self, thread: Term, family: Term) -> Attempted<Option<ChainLink>> {
        if let TermView::Post { action, .. } = self.store.view(thread)
            && let TermView::Action { focus, .. } = self.store.view(action)
        {
            return self.split_at(focus, family);
        }
        Ok(None)
    }

    /// One use of a declared operator's law that asks what a family has at a focus: one that such
    /// a law names, or that of an operand's action.
    pub fn apply_at_focus(
        &mut self,
        rules: &[DirectedRule<'_>],
        term: Term,
    ) -> Attempted<Option<ChainLink>> {
        let mut foci = self.store.foci_at_top(term);
        foci.extend_from_slice(&self.rules.foci);
        for focus in foci {
            let split =
                self.with_results(term, |this, _, operand| match this.store.sort(operand) {
                    Sort::Family => this.split_at(focus, operand),
                    _ => Ok(None),
                })?;
            if split.to != term
                && let Some(step) = self.apply(rules, Shapes::MAX, split.to)
            {
                let mut chain = OpenChain::new(term);
                chain.then(split.to, split.by);
                chain.then(step.to, step.by);
                return Ok(Some(self.log.close(chain)));
            }
        }
        Ok(None)
    }

    #[inline]
    fn split_at(&mut self, focus: Term, family: Term) -> Attempted<Option<ChainLink>> {
        if let Some(&known) = self.splits.get(&[focus, family]) {
            return Ok(known);
        }
        if self.store.op(focus) != Op::Name || !self.is_map(family) {
            return Ok(None);
        }
        let to = trie::split(self.store, family, focus);
        let joined =
            if self.removes_directly() { ChainLink::bare(family) } else { self.normal(to)? };
        let split = if joined.to == family { Some(ChainLink { to, by: joined.by }) } else { None };
        self.splits.insert([focus, family], split);
        Ok(split)
    }
}
