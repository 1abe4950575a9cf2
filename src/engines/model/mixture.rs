//! Following two threads side by side. A thread that can take a step in several ways goes on as
//! their mixture, so equal threads are equal again after any step.

use rustc_hash::FxHashMap;

use super::bounds::Gap;
use super::{Label, StateGraph};
use crate::base::limits::{Budget, Limit};
use crate::base::number::Number;
use crate::engines::graph::{Node, Partition, gather};

/// Heads with positive weights.
pub(super) type Mixture = Vec<(Node, Number)>;

/// A step into one operand of the heads with a label.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub label: Label,
    pub operand: u8,
    /// Whether all those heads ignore the reply.
    pub either: bool,
}

/// Where a witness can be read: a path, and how the sides differ after it.
pub(super) struct Lead {
    pub path: Vec<Move>,
    pub end: End,
}

pub(super) enum End {
    /// They differ on the blocks of this round, and on those of no earlier one.
    Blocks {
        sides: [Mixture; 2],
        partition: Partition,
        round: u32,
    },
    Bounds(Gap),
}

impl StateGraph {
    pub(super) fn ignores_reply(&self, head: Node) -> bool {
        self.operand(head, 0) == self.operand(head, 1)
    }

    /// The steps from the roots that leave one question open, each with the two states after it.
    /// Those are equal exactly if the roots are, and part two rounds earlier than the last two.
    pub(super) fn trunk(&self) -> impl Iterator<Item = (Move, [Node; 2])> {
        let next = |[s, t]: [Node; 2]| {
            let (&[(g, _)], &[(h, _)]) = (self.outcomes(s), self.outcomes(t)) else { return None };
            let mut open =
                (0..).zip(self.operands(g).zip(self.operands(h))).filter(|(_, (x, y))| x != y);
            let (operand, pair) = open.next()?;
            let label = self.label(g);
            (label == self.label(h) && open.all(|other| other.1 == pair)).then(|| {
                let either = self.ignores_reply(g) && self.ignores_reply(h);
                (Move { label, operand, either }, pair.into())
            })
        };
        let first = next([self.roots[0], self.roots[1]]);
        // Two loops would go on for ever.
        std::iter::successors(first, move |step| next(step.1)).take(self.len() / 2)
    }

    /// The parts of two mixtures with each label that both have, in the order of the first.
    pub(super) fn by_label(&self, sides: &[Mixture; 2]) -> Vec<[Mixture; 2]> {
        let mut parts = FxHashMap::<Label, [Mixture; 2]>::default();
        for (side, mixture) in sides.iter().enumerate() {
            for outcome in mixture {
                parts.entry(self.label(outcome.0)).or_default()[side].push(outcome.clone());
            }
        }
        let ordered = sides[0].iter().filter_map(|outcome| parts.remove(&self.label(outcome.0)));
        ordered.filter(|[_, right]| !right.is_empty()).collect()
    }

    /// The step into an operand of heads that all have one label, and the mixtures after it.
    pub(super) fn follow(
        &self,
        heads: &[Mixture; 2],
        operand: usize,
        budget: &mut Budget,
    ) -> Result<(Move, [Mixture; 2]), Limit> {
        let next =
            [self.after(&heads[0], operand, budget)?, self.after(&heads[1], operand, budget)?];
        Ok((self.step(heads, operand), next))
    }

    pub(super) fn step(&self, heads: &[Mixture; 2], operand: usize) -> Move {
        let either = heads.iter().flatten().all(|outcome| self.ignores_reply(outcome.0));
        Move { label: self.label(heads[0][0].0), operand: operand as u8, either }
    }

    /// The states in one operand of some heads, with weights that sum to 1.
    pub(super) fn states_after(&self, heads: &Mixture, operand: usize) -> Vec<(Node, Number)> {
        let total: Number = heads.iter().map(|head| &head.1).sum();
        let state = |(head, p): &(Node, Number)| (self.operand(*head, operand), p / &total);
        let mut states = heads.iter().map(state).collect();
        gather(&mut states);
        states
    }

    fn after(&self, heads: &Mixture, index: usize, budget: &mut Budget) -> Result<Mixture, Limit> {
        let mut mixture = Vec::new();
        for (state, p) in self.states_after(heads, index) {
            budget.work_on(p.long_bits());
            budget.check()?;
            mixture.extend(self.outcomes(state).iter().map(|(head, q)| (*head, &p * q)));
        }
        gather(&mut mixture);
        Ok(mixture)
    }
}

/// Whether two mixtures give different weights to a block of this round.
pub(super) fn differ(partition: &Partition, sides: &[Mixture; 2], round: u32) -> bool {
    let [left, right] = sides.each_ref().map(|mixture| {
        let block = |(head, p): &(Node, Number)| (partition.block_after(*head, round), p.clone());
        let mut blocks = mixture.iter().map(block).collect();
        gather(&mut blocks);
        blocks
    });
    left != right
}
