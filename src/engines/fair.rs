//! The linear equations that FAIR solves, for the rewriter and for the checker of lemmas.
//!
//! There is one equation for each state of a loop of `tau`. Its columns are the states, then `D`
//! for weight that never leaves the loop, and then `hide(exit)` for each exit. The kernel does not
//! use this: it only checks the solutions.

use crate::base::limits::{Budget, Limit};
use crate::engines::graph::solve::{self, LinearRow};
use crate::engines::graph::{Vertex, gather};
use crate::language::term::{Numbering, Op, Store, Term};

pub(crate) struct FairEquations {
    rows: Vec<LinearRow>,
    /// The column of `D`, which is the first after the states.
    trap: Vertex,
    /// The threads of the columns from `trap` on.
    constants: Numbering,
}

/// Equations in which no state depends on another any more.
pub(crate) struct FairSolutions {
    solved: FairEquations,
}

impl FairEquations {
    /// For this many states, whose columns are their numbers.
    pub fn new(states: usize) -> Self {
        let mut constants = Numbering::default();
        constants.number(Term::DEAD);
        Self { rows: Vec::new(), trap: states as Vertex, constants }
    }

    /// The column for leaving the loop and going on as `thread`.
    pub fn exit(&mut self, store: &mut Store, thread: Term) -> Vertex {
        self.trap + self.constants.number(store.make(Op::Hide, &[thread]))
    }

    /// Adds the equation of the next state. Its columns may repeat, and be in any order.
    pub fn push(&mut self, mut row: LinearRow) {
        gather(&mut row);
        self.rows.push(row);
    }

    /// Does the first half of solving, and tells whether the states had a loop at all.
    pub fn remove_loops(&mut self, budget: &mut Budget) -> Result<bool, Limit> {
        solve::unloop(&mut self.rows, self.trap, budget)
    }

    pub fn solve(mut self, budget: &mut Budget) -> Result<FairSolutions, Limit> {
        solve::solve(&mut self.rows, self.trap, budget)?;
        Ok(FairSolutions { solved: self })
    }
}

impl FairSolutions {
    /// Takes out the solution for a state, as a choice between `D` and hidden exits.
    pub fn take(&mut self, store: &mut Store, state: usize) -> Term {
        let FairEquations { rows, trap, constants } = &mut self.solved;
        let arm = |(column, weight)| (weight, constants.terms[(column - *trap) as usize]);
        let arms: Vec<_> = std::mem::take(&mut rows[state]).into_iter().map(arm).collect();
        store.choose(&arms)
    }
}
