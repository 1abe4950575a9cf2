//! Matching: fills a template's slots from a term, from the root down.

use super::open::is_data;
use super::{Bindings, Filled, LEFT, Slot, SlotNode, SlotTree, Template};
use crate::language::term::{Has, Op, Sort, Store, Term, TermView, Terms};

impl Template {
    /// Empties the bindings, and sizes them for this template.
    #[inline]
    pub fn reset(&self, bindings: &mut Bindings) {
        bindings.slots.clear();
        bindings.slots.extend_from_slice(&self.blank);
    }

    /// Fills a slot, unless it holds another term or is a variable of another sort.
    /// A run of threads is given as a list.
    #[inline]
    pub fn bind(&self, store: &Store, slot: usize, term: Term, bindings: &mut Bindings) -> bool {
        let fits = match self.slots[slot] {
            Slot::Var(Sort::Threads) => {
                return bind_run(store, slot, term, 0..store.args(term).len(), bindings);
            }
            Slot::Var(sort) => is_within(store, term, sort),
            _ => true,
        };
        let is_loose = bindings.open.as_ref().is_some_and(|open| open.is_loose);
        fits && (*bindings.slots[slot].term.get_or_insert(term) == term
            || is_loose && is_data(store, term))
    }

    /// Fills the slots of one side from a term of the same shape. What functions compute, and
    /// the conditions, are not checked.
    pub fn fit(&self, store: &mut Store, side: usize, term: Term, bindings: &mut Bindings) -> bool {
        let SlotTree { root, nodes, .. } = &self.sides[side];
        if matches!(self.slots[*root], Slot::Var(sort) if store.sort(term) != sort.general()) {
            return false;
        }
        self.bind(store, *root, term, bindings)
            && self.descend(store, nodes, bindings)
            && (side != LEFT || self.count_threads(store, term, bindings))
    }

    /// Takes apart each of these slots that is filled, from the last to the first.
    fn descend(&self, store: &mut Store, nodes: &[SlotNode], bindings: &mut Bindings) -> bool {
        let mut turn = None;
        for node in nodes.iter().rev() {
            if let Some(subject) = bindings.get(node.slot)
                && !self.split(store, node, subject, &mut turn, bindings)
            {
                return false;
            }
        }
        true
    }

    /// Gives `n` the number of an interleaving's threads.
    fn count_threads(&self, store: &mut Store, term: Term, bindings: &mut Bindings) -> bool {
        let Some(slot) = self.arity else { return true };
        let (TermView::Si { threads, .. } | TermView::Turn { threads, .. }) = store.view(term)
        else {
            return false;
        };
        let count = match store.has_run(threads) {
            true => store.length(&store.operands(term)),
            false => store.natural(store.args(threads).len()),
        };
        self.bind(store, slot, count, bindings)
    }

    #[inline]
    fn bind_all(
        &self,
        store: &Store,
        slots: &[usize],
        parts: &[Term],
        bindings: &mut Bindings,
    ) -> bool {
        parts.len() == slots.len()
            && slots.iter().zip(parts).all(|(&slot, &part)| self.bind(store, slot, part, bindings))
    }

    /// Fills a node's arguments from a subject. `turn` is the position that the last `si` gave.
    #[inline]
    fn split(
        &self,
        store: &mut Store,
        node: &SlotNode,
        subject: Term,
        turn: &mut Option<usize>,
        bindings: &mut Bindings,
    ) -> bool {
        let (op, args) = (node.op, &*node.args);
        match (op, args) {
            (Op::List, _) if store.op(subject) == op => {
                return self.split_list(store, args, subject, *turn, bindings).is_some();
            }
            (Op::Turn, _) if store.op(subject) == op => {
                if let TermView::Turn { position, threads, .. } = store.view(subject) {
                    *turn = match store.has_run(threads) {
                        true => store.index_at(threads, position).map(|index| index + 1),
                        false => store.count(position),
                    };
                }
            }
            (Op::Add | Op::Length | Op::Size, _) if self.measures_run(node.slot) => return true,
            (Op::Encap, &[foci, family]) if self.is_focusless(foci, bindings) => {
                return self.bind(store, family, subject, bindings);
            }
            (Op::Add, &[left, right]) => {
                if let Some((variable, less)) = self.split_successor(store, [left, right], subject)
                {
                    return self.bind(store, variable, less, bindings);
                } else if store.op(subject) != op {
                    return true;
                }
            }
            // A set is sorted and has no repeats, so its names need not stand as the law has them.
            (Op::Foci, _) if args.iter().all(|&slot| bindings.get(slot).is_some()) => {
                let names: Terms = args.iter().filter_map(|&slot| bindings.get(slot)).collect();
                return store.build(op, &names) == Some(subject);
            }
            _ if store.op(subject) != op => return op.is_function(),
            _ => {}
        }
        self.bind_all(store, args, store.args(subject), bindings)
    }

    /// Whether a slot is a sum that starts with the length or size of a run. Only a list gives a
    /// run its value.
    fn measures_run(&self, mut slot: usize) -> bool {
        while let Slot::Node(Op::Add | Op::Length | Op::Size, args) = &self.slots[slot] {
            slot = args[0];
        }
        self.slots[slot] == Slot::Var(Sort::Threads)
    }

    /// Whether a set is `[f]` for the `f` of an action that has no focus.
    fn is_focusless(&self, set: usize, bindings: &Bindings) -> bool {
        matches!(&self.slots[set], Slot::Node(_, foci) if foci.len() == 1 && bindings.get(foci[0]) == Some(Term::NO_FOCUS))
    }

    /// Solves `n + k` for a natural number `n`: gives the slot of n, and the sum less k. A sum with
    /// variables must have k among its constants.
    fn split_successor(
        &self,
        store: &mut Store,
        [left, right]: [usize; 2],
        sum: Term,
    ) -> Option<(usize, Term)> {
        let (variable, k) = match (&self.slots[left], &self.slots[right]) {
            (Slot::Var(Sort::Natural), &Slot::Closed(k)) => (left, k),
            (&Slot::Closed(k), Slot::Var(Sort::Natural)) => (right, k),
            _ => return None,
        };
        let (mut constant, mut others, mut pending) = (-store.value(k)?, Term::ZERO, vec![sum]);
        while let Some(summand) = pending.pop() {
            store.budget.check().ok()?;
            match (store.view(summand), store.value(summand)) {
                (_, Some(value)) => constant = &constant + value,
                (TermView::Add { left, right }, _) => pending.extend([right, left]),
                _ if store.sort(summand) != Sort::Number => return None,
                _ => others = store.sum(others, summand),
            }
        }
        if others != Term::ZERO && !constant.is_natural() {
            return None;
        }
        let constant = store.number(constant);
        Some((variable, store.sum(others, constant)))
    }

    /// Of two runs of an axiom that are both unknown, the first ends just before the item `turn`.
    fn split_list(
        &self,
        store: &Store,
        args: &[usize],
        list: Term,
        turn: Option<usize>,
        bindings: &mut Bindings,
    ) -> Option<()> {
        let items = store.args(list);
        let is_run = |slot: usize| matches!(self.slots[slot], Slot::Var(Sort::Threads));
        let mut at = 0;
        for (index, &slot) in args.iter().enumerate() {
            if !is_run(slot) {
                if !self.bind(store, slot, *items.get(at)?, bindings) {
                    return None;
                }
                at += 1;
                continue;
            }
            let length = |slot| {
                if is_run(slot) { bindings.run(store, slot).map(<[_]>::len) } else { Some(1) }
            };
            let rest: Option<usize> = args[index + 1..].iter().map(|&later| length(later)).sum();
            let end = match (length(slot), rest) {
                (Some(known), _) => at + known,
                (None, Some(rest)) => items.len().checked_sub(rest)?,
                (None, None) => match bindings.open.as_mut().and_then(|it| it.cuts.as_mut()) {
                    Some(cuts) => at + cuts.length(items.len() - at),
                    None => turn?.checked_sub(1)?,
                },
            };
            if at > end || end > items.len() || !bind_run(store, slot, list, at..end, bindings) {
                return None;
            }
            at = end;
        }
        if at == items.len() { Some(()) } else { None }
    }
}

/// Whether a term can be the value of a variable of this sort. For a number with variables, an
/// open instance owes that it is.
#[inline]
pub(super) fn is_within(store: &Store, term: Term, sort: Sort) -> bool {
    let is_open = || store.has(term, Has::VARIABLE);
    match sort {
        Sort::Probability => store.value(term).map_or_else(is_open, |p| p.is_probability()),
        Sort::Natural => store.value(term).map_or_else(is_open, |n| n.is_natural()),
        Sort::PrBta | Sort::PrBtaNt => store.is_basic(term, sort),
        Sort::Thread => !store.is_run(term),
        _ => true,
    }
}

fn bind_run(
    store: &Store,
    slot: usize,
    list: Term,
    range: std::ops::Range<usize>,
    bindings: &mut Bindings,
) -> bool {
    if let Some(known) = bindings.run(store, slot) {
        return *known == store.args(list)[range];
    }
    bindings.slots[slot] =
        Filled { term: Some(list), start: range.start as u32, end: range.end as u32 };
    true
}
