//! Services and strategies that a script defines as finite tables.

use std::collections::HashMap;

use super::{Event, Memory, Reply, Service, Strategy, Value, View};
use crate::base::number::Number;

/// The text of a definition.
#[derive(Clone)]
pub(crate) struct Definition {
    pub text: String,
    /// Its tokens, by which a repeated definition is known to be the same.
    pub tokens: Vec<String>,
}

/// Named states, the first of which is the initial one.
pub(crate) struct Machine<State> {
    pub name: String,
    pub initial: Value,
    pub states: HashMap<Value, State>,
}

impl<State> Machine<State> {
    fn named(&self, arguments: &[Value]) -> Result<Vec<Value>, String> {
        match arguments {
            [] => Ok(vec![self.initial.clone()]),
            [state] if self.states.contains_key(state) => Ok(vec![state.clone()]),
            [state] => Err(format!("`{}` has no state `{state}`", self.name)),
            _ => Err(format!("`{}` takes one argument, the name of a state", self.name)),
        }
    }

    fn state(&self, state: &[Value]) -> Option<&State> {
        self.states.get(state.first()?)
    }
}

/// The methods that a service processes in one state.
pub(crate) type Methods = HashMap<(String, Vec<Value>), Reply>;

impl Service for Machine<Methods> {
    fn name(&self) -> &str {
        &self.name
    }

    fn start(&self, arguments: &[Value]) -> Result<Vec<Value>, String> {
        self.named(arguments)
    }

    fn process(&self, state: &[Value], method: &str, arguments: &[Value]) -> Option<Reply> {
        self.state(state)?.get(&(method.into(), arguments.to_vec())).cloned()
    }
}

/// One control state of a strategy. In each list, the first entry that fits applies.
#[derive(Default)]
pub(crate) struct Control {
    pub turns: Vec<(Guard, Vec<(Number, Who)>)>,
    pub moves: Vec<Move>,
}

/// When a distribution of turns applies.
#[derive(Default, PartialEq)]
pub(crate) struct Guard {
    pub at_start: bool,
    pub threads: Option<usize>,
    /// The positions that had the last turns, oldest first.
    pub after: Vec<usize>,
}

/// Who gets a turn. A position beyond the last wraps round.
#[derive(Clone, Copy)]
pub(crate) enum Who {
    Position(usize),
    /// Who had the turn this many turns ago, or position 1 if there was no such turn.
    Last(usize),
    /// The position after the one that had the last turn, or position 1 at the start.
    Next,
    /// The last position.
    Newest,
    /// Each position equally.
    Any,
}

/// A change of control state.
pub(crate) struct Move {
    pub trigger: Trigger,
    pub by: Option<usize>,
    pub to: Value,
}

pub(crate) enum Trigger {
    Action(Option<String>, String, Vec<Value>),
    Tau,
    Fork,
    Termination,
    Inaction,
    Any,
}

impl Guard {
    fn admits(&self, view: &View<'_>) -> bool {
        let latest = view.history.iter().rev().map(|turn| &turn.position).take(self.after.len());
        (!self.at_start || view.history.is_empty())
            && self.threads.is_none_or(|threads| threads == view.threads)
            && latest.eq(self.after.iter().rev())
    }
}

impl Trigger {
    fn admits(&self, event: Event<'_>) -> bool {
        match (self, event) {
            (Self::Action(f, m, values), Event::Action { focus, method, arguments }) => {
                f.as_deref() == focus && m == method && values == arguments
            }
            (Self::Tau, Event::Tau)
            | (Self::Fork, Event::Fork)
            | (Self::Termination, Event::Termination)
            | (Self::Inaction, Event::Inaction)
            | (Self::Any, _) => true,
            _ => false,
        }
    }
}

/// A scripted strategy, with the memory that its rules turn out to need.
pub(crate) struct Scheduler {
    machine: Machine<Control>,
    memory: Memory,
}

impl Scheduler {
    pub fn new(machine: Machine<Control>) -> Self {
        let (mut reach, mut reads_start) = (0, false);
        for (guard, shares) in machine.states.values().flat_map(|control| &control.turns) {
            reads_start |= guard.at_start;
            let backs = shares.iter().map(|(_, who)| match who {
                Who::Last(back) => *back,
                Who::Next => 1,
                _ => 0,
            });
            reach = backs.fold(reach.max(guard.after.len()), usize::max);
        }
        let turns = reach.max(reads_start.into());
        Self { machine, memory: Memory { turns, positions: reach > 0, counts: false } }
    }
}

impl Strategy for Scheduler {
    fn name(&self) -> &str {
        &self.machine.name
    }

    fn memory(&self) -> Memory {
        self.memory
    }

    fn start(&self, arguments: &[Value], _: usize) -> Result<Vec<Value>, String> {
        self.machine.named(arguments)
    }

    fn schedule(&self, view: &View<'_>) -> Vec<Number> {
        let mut chances = vec![Number::ZERO; view.threads];
        let rules = self.machine.state(view.state).into_iter().flat_map(|control| &control.turns);
        let shares = rules.filter(|(guard, _)| guard.admits(view)).take(1).flat_map(|rule| &rule.1);
        let earlier =
            |back: usize| view.history.iter().rev().nth(back - 1).map(|turn| turn.position);
        for (weight, who) in shares {
            let position = match *who {
                Who::Position(position) => position,
                Who::Last(back) => earlier(back).unwrap_or(1),
                Who::Next => earlier(1).unwrap_or(0) + 1,
                Who::Newest => view.threads,
                Who::Any => {
                    let each = weight / &Number::from(view.threads);
                    chances.iter_mut().for_each(|chance| *chance = &*chance + &each);
                    continue;
                }
            };
            let chance = &mut chances[position.saturating_sub(1) % view.threads];
            *chance = &*chance + weight;
        }
        chances
    }

    fn update(&self, view: &View<'_>, position: usize, event: Event<'_>) -> Vec<Value> {
        let mut moves =
            self.machine.state(view.state).into_iter().flat_map(|control| &control.moves);
        moves
            .find(|m| m.trigger.admits(event) && m.by.is_none_or(|by| by == position))
            .map_or_else(|| view.state.to_vec(), |m| vec![m.to.clone()])
    }
}
