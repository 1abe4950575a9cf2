//! Lists of threads that hold runs such as `xs...`, so that their lengths and positions are open.

use super::{Has, Op, Sort, Store, Term, TermView, Terms};

impl Store {
    #[inline]
    pub fn is_run(&self, item: Term) -> bool {
        self.op(item) == Op::Var(Sort::Threads)
    }

    /// Whether a law's list of threads holds a variable such as `xs...`.
    pub fn has_run(&self, list: Term) -> bool {
        self.has(list, Has::VARIABLE) && self.args(list).iter().any(|&item| self.is_run(item))
    }

    /// How many threads these items stand for: the lengths of the runs, and then the rest.
    pub fn length(&mut self, items: &[Term]) -> Term {
        let runs: Terms = items.iter().copied().filter(|&item| self.is_run(item)).collect();
        let mut sum = Term::ZERO;
        for &run in &runs {
            let length = self.make(Op::Length, &[run]);
            sum = self.sum(sum, length);
        }
        let others = self.natural(items.len() - runs.len());
        self.sum(sum, others)
    }

    /// The position of the thread that follows these items.
    pub fn position_after(&mut self, items: &[Term]) -> Term {
        self.length(&[items, &[Term::STOP]].concat())
    }

    /// The index of the thread that stands at a position, however long the runs are.
    pub fn index_at(&mut self, list: Term, position: Term) -> Option<usize> {
        let (mut runs, mut threads, mut pending) = (Terms::new(), 0usize, vec![position]);
        while let Some(summand) = pending.pop() {
            self.budget.check().ok()?;
            match self.view(summand) {
                TermView::Add { left, right } => pending.extend([left, right]),
                TermView::Length { run } => runs.push(run),
                _ => threads = threads.checked_add(self.count(summand)?)?,
            }
        }
        let index = threads.checked_sub(1)?.checked_add(runs.len())?;
        let (&item, before) = self.args(list).get(..=index)?.split_last()?;
        let mut passed: Terms = before.iter().copied().filter(|&it| self.is_run(it)).collect();
        passed.sort_unstable();
        runs.sort_unstable();
        (passed == runs && !self.is_run(item)).then_some(index)
    }

    /// The new arguments of a term, with the items of each list that has replaced a run.
    pub(super) fn spliced(&self, term: Term, args: &[Term]) -> Terms {
        let mut items = Terms::new();
        for (&old, &new) in self.args(term).iter().zip(args) {
            if self.is_run(old) && self.op(new) == Op::List {
                items.extend_from_slice(self.args(new));
            } else {
                items.push(new);
            }
        }
        items
    }
}
