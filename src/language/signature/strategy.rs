//! Interleaving strategies, and the four that are built in.

use std::sync::Arc;

use super::Value;
use super::service::stateless;
use crate::base::number::Number;

/// A kind of strategy. In `si[lottery(3, 1)](x, y)`, the kind is `lottery` and the control state
/// is `[3, 1]`.
///
/// Each method must be a pure function: results are cached, and proofs rest on them.
pub trait Strategy: Send + Sync {
    /// The name that terms use.
    fn name(&self) -> &str;

    /// How much of the history it reads. It is shown no more than that.
    fn memory(&self) -> Memory;

    /// The control state that the arguments in a term stand for, or why they stand for none.
    /// Every state must stand for itself, because it is printed as such arguments.
    fn start(&self, arguments: &[Value], threads: usize) -> Result<Vec<Value>, String>;

    /// The paper's abstract scheduler: for each position, the probability of the next turn.
    /// If these are not a distribution, no law applies and there is no verdict.
    fn schedule(&self, view: &View<'_>) -> Vec<Number>;

    /// The paper's control state transformer: the state after the thread at `position`, from 1,
    /// has done `event`. By default the state stays.
    fn update(&self, view: &View<'_>, position: usize, event: Event<'_>) -> Vec<Value> {
        let _ = (position, event);
        view.state.to_vec()
    }
}

/// The part of a history that a strategy reads. Histories that agree on it are identified, which
/// keeps the number of interleaving states small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Memory {
    /// How many of the last turns it reads.
    pub turns: usize,
    /// Whether it reads who had those turns.
    pub positions: bool,
    /// Whether it reads how many threads there were after them.
    pub counts: bool,
}

/// One pair of a history. A part that the strategy does not read is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turn {
    /// Who had the turn, from 1.
    pub position: usize,
    /// The number of threads after it.
    pub threads: usize,
}

/// What a strategy decides on.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct View<'a> {
    /// The control state.
    pub state: &'a [Value],
    /// The remembered turns, oldest first.
    pub history: &'a [Turn],
    /// The number of threads, at least 1.
    pub threads: usize,
}

/// What a thread does in its turn.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A basic action other than `tau`.
    Action {
        /// Its focus, if it has one.
        focus: Option<&'a str>,
        /// Its method.
        method: &'a str,
        /// The method's arguments.
        arguments: &'a [Value],
    },
    /// The internal action.
    Tau,
    /// It forks off a thread, which gets the last position.
    Fork,
    /// It terminates, and later positions move up.
    Termination,
    /// It becomes inactive, and later positions move up.
    Inaction,
}

pub(super) fn builtin() -> [Arc<dyn Strategy>; 4] {
    [Arc::new(RoundRobin), Arc::new(Uniform), Arc::new(Cyclic), Arc::new(Lottery)]
}

fn surely(position: usize, threads: usize) -> Vec<Number> {
    (1..=threads).map(|other| if other == position { Number::ONE } else { Number::ZERO }).collect()
}

struct RoundRobin;

impl Strategy for RoundRobin {
    fn name(&self) -> &str {
        "round_robin"
    }

    fn memory(&self) -> Memory {
        Memory { turns: 1, positions: true, counts: false }
    }

    fn start(&self, arguments: &[Value], _: usize) -> Result<Vec<Value>, String> {
        stateless(self.name(), arguments)
    }

    fn schedule(&self, view: &View<'_>) -> Vec<Number> {
        let last = view.history.last().map_or(0, |turn| turn.position);
        surely(last % view.threads + 1, view.threads)
    }
}

struct Uniform;

impl Strategy for Uniform {
    fn name(&self) -> &str {
        "uniform"
    }

    fn memory(&self) -> Memory {
        Memory { turns: 1, positions: false, counts: false }
    }

    fn start(&self, arguments: &[Value], _: usize) -> Result<Vec<Value>, String> {
        stateless(self.name(), arguments)
    }

    fn schedule(&self, view: &View<'_>) -> Vec<Number> {
        if view.history.is_empty() {
            return surely(1, view.threads);
        }
        vec![Number::from(view.threads).inverse(); view.threads]
    }
}

struct Cyclic;

fn positions(state: &[Value]) -> impl Iterator<Item = usize> {
    state.iter().filter_map(|value| value.as_number()?.to_usize())
}

fn queue(positions: impl IntoIterator<Item = usize>) -> Vec<Value> {
    positions.into_iter().map(|position| Number::from(position).into()).collect()
}

impl Strategy for Cyclic {
    fn name(&self) -> &str {
        "cyclic"
    }

    fn memory(&self) -> Memory {
        Memory::default()
    }

    fn start(&self, arguments: &[Value], threads: usize) -> Result<Vec<Value>, String> {
        let mut sorted: Vec<usize> = positions(arguments).collect();
        sorted.sort_unstable();
        if arguments.is_empty() {
            Ok(queue(1..=threads))
        } else if arguments.len() == threads && sorted.into_iter().eq(1..=threads) {
            Ok(arguments.to_vec())
        } else {
            Err(format!("the queue of `cyclic` must hold each position from 1 to {threads} once"))
        }
    }

    fn schedule(&self, view: &View<'_>) -> Vec<Number> {
        surely(positions(view.state).next().unwrap_or(0), view.threads)
    }

    fn update(&self, view: &View<'_>, position: usize, event: Event<'_>) -> Vec<Value> {
        let others = positions(view.state).filter(|&other| other != position);
        match event {
            Event::Action { .. } | Event::Tau => queue(others.chain([position])),
            Event::Fork => queue(others.chain([view.threads + 1, position])),
            Event::Termination | Event::Inaction => {
                queue(others.map(|other| other - usize::from(other > position)))
            }
        }
    }
}

struct Lottery;

impl Strategy for Lottery {
    fn name(&self) -> &str {
        "lottery"
    }

    fn memory(&self) -> Memory {
        Memory::default()
    }

    fn start(&self, arguments: &[Value], threads: usize) -> Result<Vec<Value>, String> {
        let given = arguments.len();
        let positive = |value: &&Value| value.as_number().is_some_and(|n| *n > Number::ZERO);
        match arguments.iter().find(|value| !positive(value)) {
            Some(value) => Err(format!("tickets must be positive numbers, and {value} is not")),
            None if given == threads => Ok(arguments.to_vec()),
            None => Err(format!(
                "`lottery` needs tickets for each thread: {threads} expected, {given} given"
            )),
        }
    }

    fn schedule(&self, view: &View<'_>) -> Vec<Number> {
        let tickets = || view.state.iter().filter_map(Value::as_number);
        let total: Number = tickets().sum();
        tickets().map(|own| own / &total).collect()
    }

    fn update(&self, view: &View<'_>, position: usize, event: Event<'_>) -> Vec<Value> {
        let mut tickets = view.state.to_vec();
        match event {
            Event::Action { .. } | Event::Tau => {}
            Event::Fork => tickets.push(tickets[position - 1].clone()),
            Event::Termination | Event::Inaction => drop(tickets.remove(position - 1)),
        }
        tickets
    }
}
