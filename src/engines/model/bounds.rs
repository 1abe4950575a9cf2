//! Bounds on what a thread does first, where hidden steps reach too many states for an exact answer.
//!
//! Weight that has come to a visible head after some hidden steps stays there, so it is a lower
//! bound. The weight that is still under way may yet come to any head.

use super::eval::Outcomes;
use super::label::Label;
use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::engines::graph::gather;
use crate::engines::halt::Halt;
use crate::language::term::{Store, Term, TermView};

const GROWTH: usize = 4;

/// Threads with weights that sum to 1, in the order of their terms.
pub(super) type WeightedThreads = Vec<(Term, Number)>;

/// How many states are spent on an exact answer for each thread, and then on hidden steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct BoundsEffort {
    exact: usize,
    hidden: usize,
}

/// One side has this label with at least the greater figure, and the other with at most the lesser.
pub(super) struct Gap {
    pub label: Label,
    pub figures: [Number; 2],
    pub effort: BoundsEffort,
}

/// A label whose bounds on the two sides do not overlap. Less effort gives shorter figures.
pub(super) fn gap(
    store: &mut Store,
    sides: &[WeightedThreads; 2],
    patience: usize,
) -> Result<Option<Gap>, Halt> {
    let mut effort = BoundsEffort { exact: patience, hidden: 1 };
    while effort.hidden <= GROWTH * patience {
        let left = Bounds::of(store, &sides[0], effort)?;
        let right = Bounds::of(store, &sides[1], effort)?;
        for &(label, _) in left.reached.iter().chain(&right.reached) {
            store.budget.check()?;
            let (left, right) = (left.range(|it| it == label), right.range(|it| it == label));
            let figures = if left.least > right.greatest {
                [left.least, right.greatest]
            } else if left.greatest < right.least {
                [left.greatest, right.least]
            } else {
                continue;
            };
            return Ok(Some(Gap { label, figures, effort }));
        }
        effort.hidden *= GROWTH;
    }
    Ok(None)
}

/// Where a probability is known to lie.
pub(super) struct ProbabilityRange {
    pub least: Number,
    pub greatest: Number,
}

pub(super) struct Bounds {
    /// The weight that has come to each label.
    reached: Vec<(Label, Number)>,
    open: Number,
}

impl Bounds {
    pub fn of(
        store: &mut Store,
        threads: &WeightedThreads,
        effort: BoundsEffort,
    ) -> Result<Self, Halt> {
        let (mut outcomes, mut heads) = (Outcomes::new(0), Vec::new());
        let pushed = push(store, &mut outcomes, threads, effort, &mut heads);
        outcomes.abandon(store);
        store.budget.refund(outcomes.held);
        if let Err(halt) = pushed
            && halt != Halt::Limit(Limit::States)
        {
            return Err(halt);
        }
        gather(&mut heads);
        let label = |(head, p)| (Label::of_head(store, outcomes.heads[head as usize]), p);
        let reached: Vec<_> = heads.into_iter().map(label).collect();
        let open = reached.iter().map(|(_, p)| p).sum::<Number>().complement();
        Ok(Self { reached, open })
    }

    /// The least and the greatest probability that some labels may have.
    pub fn range(&self, mut among: impl FnMut(Label) -> bool) -> ProbabilityRange {
        let reached = self.reached.iter().filter(|(label, _)| among(*label));
        let least: Number = reached.map(|(_, p)| p).sum();
        let greatest = &least + &self.open;
        ProbabilityRange { least, greatest }
    }
}

/// Adds the weight that comes to visible heads, until there is no more or the effort is spent.
fn push(
    store: &mut Store,
    outcomes: &mut Outcomes,
    threads: &WeightedThreads,
    effort: BoundsEffort,
    heads: &mut Vec<(u32, Number)>,
) -> Result<(), Halt> {
    let mut hidden = WeightedThreads::new();
    for (thread, p) in threads {
        outcomes.allow(effort.exact);
        match outcomes.of(store, *thread) {
            Ok(exact) => heads.extend(exact.into_iter().map(|(head, q)| (head, p * &q))),
            Err(Halt::Limit(Limit::States)) => {
                outcomes.abandon(store);
                if let TermView::Hide { thread: operand } = store.view(*thread) {
                    hidden.push((operand, p.clone()));
                }
            }
            Err(halt) => return Err(halt),
        }
    }
    outcomes.allow(effort.exact + effort.hidden);
    let mut visited = 0;
    while !hidden.is_empty() && visited < effort.hidden {
        visited += hidden.len();
        for (thread, p) in std::mem::take(&mut hidden) {
            store.budget.work_on(p.long_bits());
            for (head, q) in outcomes.of(store, thread)? {
                let term = outcomes.heads[head as usize];
                match store.view(term) {
                    TermView::Post { on_true, action: Term::TAU, .. } => {
                        hidden.push((on_true, &p * &q))
                    }
                    // The exact search reports this as an error.
                    TermView::Fork { .. } => {}
                    _ => heads.push((head, &p * &q)),
                }
            }
        }
        gather(&mut hidden);
    }
    Ok(())
}
