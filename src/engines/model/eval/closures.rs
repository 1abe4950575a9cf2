//! The states that hidden steps reach, and the solution of their equations.
//!
//! The solution for a state is a finite choice between visible heads. Weight that never leaves a
//! loop of hidden steps goes to `D`.

use rustc_hash::FxHashMap;

use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::engines::graph::solve::{self, LinearRow};
use crate::engines::graph::{Vertex, gather};
use crate::language::term::{Store, Term, TermMap};

/// What a listed state costs, with its row while the equations are solved.
pub(super) const BYTES_PER_STATE: usize = 96;

#[derive(Default)]
pub(super) struct Hidden {
    /// What `hide(state)` is equal to.
    pub solutions: TermMap<Option<Term>>,
    /// Where a state is in the last closure that listed it.
    pub places: TermMap<u32>,
    /// The closures under way. One waits for the next if it meets another abstraction.
    pub closures: Vec<HiddenClosure>,
    /// Whether there was a loop of hidden steps.
    pub looped: bool,
}

/// The unsolved states that the operand of one abstraction reaches by hidden steps.
pub(super) struct HiddenClosure {
    pub abstraction: Term,
    pub states: Vec<ListedState>,
    pub unvisited: Vec<Term>,
}

pub(super) struct ListedState {
    pub state: Term,
    pub step: HiddenMove,
}

#[derive(Clone, Copy)]
pub(super) enum HiddenMove {
    Tau(Term),
    Choice(Term),
    /// A `Tau` on the run that is being followed.
    Followed,
    /// The state has the solution of this column of the equations.
    Column(Vertex),
}

/// The columns of a closure's equations: one for each choice, then `D`, then other solved threads.
struct Columns {
    states: Vec<ListedState>,
    /// The solution of each column. It is `D` for a choice until that is solved.
    threads: Vec<Term>,
    constants: FxHashMap<Term, Vertex>,
    /// The places of the states that are [`HiddenMove::Followed`].
    run: Vec<usize>,
}

impl Columns {
    fn constant(&mut self, thread: Term) -> Vertex {
        *self.constants.entry(thread).or_insert_with(|| {
            self.threads.push(thread);
            self.threads.len() as Vertex - 1
        })
    }
}

impl Hidden {
    /// How many states the closures under way have listed.
    pub fn listed(&self) -> usize {
        self.closures.iter().map(|closure| closure.states.len()).sum()
    }

    /// Drops the closures under way. What has been solved stays.
    pub fn abandon(&mut self, store: &mut Store) {
        store.budget.refund((self.listed() * BYTES_PER_STATE) as u64);
        self.closures.clear();
    }

    pub fn solve(&mut self, store: &mut Store, mut states: Vec<ListedState>) -> Result<(), Limit> {
        if states.is_empty() {
            return Ok(());
        }
        let mut choices = Vec::new();
        for ListedState { state, step } in &mut states {
            // An abstraction inside this one may have solved a state since it was listed.
            if let (HiddenMove::Choice(choice), None) = (*step, self.solutions.get(*state)) {
                *step = HiddenMove::Column(choices.len() as Vertex);
                choices.push(choice);
            }
        }
        let threads = vec![Term::DEAD; choices.len()];
        let mut columns =
            Columns { states, threads, constants: FxHashMap::default(), run: Vec::new() };
        let trap = columns.constant(Term::DEAD);
        let mut rows: Vec<LinearRow> = Vec::with_capacity(choices.len());
        for (x, p, y) in choices.into_iter().filter_map(|choice| store.as_choice(choice)) {
            let mut row = vec![
                (self.column(&mut columns, x), p.clone()),
                (self.column(&mut columns, y), p.complement()),
            ];
            gather(&mut row);
            rows.push(row);
        }
        let before = store.budget.used();
        self.looped |= solve::unloop(&mut rows, trap, &mut store.budget)?;
        let held = store.budget.used().saturating_sub(before);
        let mut arms: Vec<(Number, Term)> = Vec::new();
        for &choice in solve::components(&rows).iter().flatten() {
            store.budget.check()?;
            let row = std::mem::take(&mut rows[choice as usize]).into_iter();
            arms.clear();
            arms.extend(row.map(|(column, weight)| (weight, columns.threads[column as usize])));
            columns.threads[choice as usize] = store.choose(&arms);
        }
        for place in 0..columns.states.len() {
            let state = columns.states[place].state;
            let column = self.column(&mut columns, state);
            self.solutions.set(state, Some(columns.threads[column as usize]));
        }
        store.budget.refund(held + (columns.states.len() * BYTES_PER_STATE) as u64);
        Ok(())
    }

    /// The column at the end of the run of `tau` from a listed or solved state.
    fn column(&mut self, columns: &mut Columns, mut state: Term) -> Vertex {
        let column = loop {
            let place = self.places.get(state) as usize;
            let listed = columns.states.get_mut(place).filter(|listed| listed.state == state);
            match (listed.map(|listed| &mut listed.step), self.solutions.get(state)) {
                (Some(&mut HiddenMove::Column(column)), _) => break column,
                (_, Some(solution)) => break columns.constant(solution),
                (Some(step @ HiddenMove::Tau(_)), None) => {
                    columns.run.push(place);
                    if let HiddenMove::Tau(next) = std::mem::replace(step, HiddenMove::Followed) {
                        state = next;
                    }
                }
                _ => {
                    self.looped = true;
                    break columns.constant(Term::DEAD);
                }
            }
        };
        for place in columns.run.drain(..) {
            columns.states[place].step = HiddenMove::Column(column);
        }
        column
    }
}
