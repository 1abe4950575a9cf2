//! Abstraction: the states that hidden steps reach are listed, and their equations solved.
//!
//! The solution for a state is a finite choice between visible heads. Weight that never leaves a
//! loop of hidden steps goes to `D`.

use rustc_hash::FxHashMap;

use super::{Evaluator, Progress, Top};
use crate::base::growth::Grow;
use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::engines::graph::solve::{self, Row};
use crate::engines::graph::{Node, gather};
use crate::engines::halt::Halt;
use crate::language::term::{Op, Store, Term, TermMap};

/// What a listed state costs, with its row while the equations are solved.
const BYTES_PER_STATE: usize = 96;

#[derive(Default)]
pub(super) struct Hidden {
    /// What `hide(state)` is equal to.
    solutions: TermMap<Option<Term>>,
    /// Where a state is in the last closure that listed it.
    places: TermMap<u32>,
    /// The closures under way. One waits for the next if it meets another abstraction.
    closures: Vec<Closure>,
    /// Whether there was a loop of hidden steps.
    pub looped: bool,
}

/// The unsolved states that the operand of one abstraction reaches by hidden steps.
struct Closure {
    abstraction: Term,
    states: Vec<(Term, Move)>,
    unvisited: Vec<Term>,
}

#[derive(Clone, Copy)]
enum Move {
    Tau(Term),
    Choice(Term),
    /// A `Tau` on the run that is being followed.
    Followed,
    /// The state has the solution of this column of the equations.
    Column(Node),
}

impl Evaluator {
    pub(super) fn hide(&mut self, store: &mut Store, abstraction: Term) -> Result<Progress, Halt> {
        let [operand] = store.parts(abstraction);
        let resumed = self.hidden.closures.pop_if(|closure| closure.abstraction == abstraction);
        let mut closure = resumed.unwrap_or_else(|| Closure {
            abstraction,
            states: Vec::new(),
            unvisited: vec![operand],
        });
        let interruption = self.list(store, &mut closure).transpose();
        if let Some(interruption) = interruption {
            self.hidden.closures.push(closure);
            return interruption.map(Progress::Needs);
        }
        self.hidden.solve(store, closure.states)?;
        self.hidden.solutions.get(operand).map(Progress::Same).ok_or(Halt::Stuck(abstraction))
    }

    /// Goes on listing a closure, to its end or to a state that must first be evaluated.
    fn list(&mut self, store: &mut Store, closure: &mut Closure) -> Result<Option<Term>, Halt> {
        while let Some(&state) = closure.unvisited.last() {
            store.budget.check()?;
            let listed = closure.states.get(self.hidden.places.get(state) as usize);
            if listed.is_some_and(|listed| listed.0 == state)
                || self.hidden.solutions.get(state).is_some()
            {
                closure.unvisited.pop();
                continue;
            }
            if self.allowance == 0 {
                return Err(Limit::States.into());
            }
            let top = match self.known(store, state) {
                None => self.leap(store, state)?.map(Top::tau),
                known => known,
            };
            let Some(top) = top else { return Ok(Some(state)) };
            closure.unvisited.pop();
            let step = match top {
                Top::Fork(..) => return Err(Halt::Fork(closure.abstraction)),
                Top::Post(next, Term::TAU, _) => {
                    closure.unvisited.push(next);
                    Move::Tau(next)
                }
                Top::Choice(choice) => {
                    let [x, _, y] = store.parts(choice);
                    closure.unvisited.extend([y, x]);
                    Move::Choice(choice)
                }
                visible => {
                    let head = visible.map(store, hiding).term(store);
                    self.hidden.solutions.set(state, Some(head));
                    continue;
                }
            };
            self.allowance -= 1;
            store.budget.charge(BYTES_PER_STATE);
            self.hidden.places.set(state, closure.states.len() as u32);
            closure.states.add((state, step));
        }
        Ok(None)
    }
}

fn hiding(store: &mut Store, thread: Term) -> Term {
    match store.op(thread) {
        Op::Stop | Op::Dead | Op::Hide => thread,
        _ => store.make(Op::Hide, &[thread]),
    }
}

/// The columns of a closure's equations: one for each choice, then `D`, then other solved threads.
struct Columns {
    states: Vec<(Term, Move)>,
    /// The solution of each column. It is `D` for a choice until that is solved.
    threads: Vec<Term>,
    constants: FxHashMap<Term, Node>,
    /// The places of the states that are [`Move::Followed`].
    run: Vec<usize>,
}

impl Columns {
    fn constant(&mut self, thread: Term) -> Node {
        *self.constants.entry(thread).or_insert_with(|| {
            self.threads.push(thread);
            self.threads.len() as Node - 1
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

    fn solve(&mut self, store: &mut Store, mut states: Vec<(Term, Move)>) -> Result<(), Limit> {
        if states.is_empty() {
            return Ok(());
        }
        let mut choices = Vec::new();
        for (state, step) in &mut states {
            // An abstraction inside this one may have solved a state since it was listed.
            if let (Move::Choice(choice), None) = (*step, self.solutions.get(*state)) {
                *step = Move::Column(choices.len() as Node);
                choices.push(choice);
            }
        }
        let threads = vec![Term::DEAD; choices.len()];
        let mut columns =
            Columns { states, threads, constants: FxHashMap::default(), run: Vec::new() };
        let trap = columns.constant(Term::DEAD);
        let mut rows: Vec<Row> = Vec::with_capacity(choices.len());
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
            let state = columns.states[place].0;
            let column = self.column(&mut columns, state);
            self.solutions.set(state, Some(columns.threads[column as usize]));
        }
        store.budget.refund(held + (columns.states.len() * BYTES_PER_STATE) as u64);
        Ok(())
    }

    /// The column at the end of the run of `tau` from a listed or solved state.
    fn column(&mut self, columns: &mut Columns, mut state: Term) -> Node {
        let column = loop {
            let place = self.places.get(state) as usize;
            let listed = columns.states.get_mut(place).filter(|listed| listed.0 == state);
            match (listed, self.solutions.get(state)) {
                (Some(&mut (_, Move::Column(column))), _) => break column,
                (_, Some(solution)) => break columns.constant(solution),
                (Some((_, step @ Move::Tau(_))), None) => {
                    columns.run.push(place);
                    if let Move::Tau(next) = std::mem::replace(step, Move::Followed) {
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
            columns.states[place].1 = Move::Column(column);
        }
        column
    }
}
