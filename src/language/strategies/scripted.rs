//! Strategies that a script defines as finite tables.

use super::{Event, Memory, Strategy, View};
use crate::base::number::Number;
use crate::language::scripted::Machine;
use crate::language::value::Value;

/// One control state of a strategy. In each list, the first entry that fits applies.
#[derive(Default)]
pub(crate) struct Control {
    pub turns: Vec<TurnRule>,
    pub moves: Vec<ControlMove>,
}

/// A distribution of the next turn.
pub(crate) struct TurnRule {
    pub guard: TurnGuard,
    pub shares: Vec<TurnShare>,
}

/// The probability with which someone gets the turn.
pub(crate) struct TurnShare {
    pub weight: Number,
    pub who: Who,
}

/// When a distribution of turns applies.
#[derive(Default, PartialEq)]
pub(crate) struct TurnGuard {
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
pub(crate) struct ControlMove {
    pub trigger: Trigger,
    pub by: Option<usize>,
    pub to: Value,
}

pub(crate) enum Trigger {
    Action { focus: Option<String>, method: String, arguments: Vec<Value> },
    Tau,
    Fork,
    Termination,
    Inaction,
    Any,
}

impl TurnGuard {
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
            (
                Self::Action { focus: f, method: m, arguments: values },
                Event::Action { focus, method, arguments },
            ) => f.as_deref() == focus && m == method && values == arguments,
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
pub(crate) struct ScriptedStrategy {
    machine: Machine<Control>,
    memory: Memory,
    tells_actions_apart: bool,
}

impl ScriptedStrategy {
    pub fn new(machine: Machine<Control>) -> Self {
        let (mut reach, mut reads_start) = (0, false);
        for TurnRule { guard, shares } in machine.states.values().flat_map(|control| &control.turns)
        {
            reads_start |= guard.at_start;
            let backs = shares.iter().map(|share| match share.who {
                Who::Last(back) => back,
                Who::Next => 1,
                _ => 0,
            });
            reach = backs.fold(reach.max(guard.after.len()), usize::max);
        }
        // One remembered turn is enough to tell the start from all that follows.
        let turns = if reads_start { reach.max(1) } else { reach };
        let memory = Memory { turns, positions: reach > 0, counts: false };
        let tells_actions_apart = (machine.states.values().flat_map(|control| &control.moves))
            .any(|it| matches!(it.trigger, Trigger::Action { .. } | Trigger::Tau));
        Self { machine, memory, tells_actions_apart }
    }
}

impl Strategy for ScriptedStrategy {
    fn name(&self) -> &str {
        &self.machine.name
    }

    fn memory(&self) -> Memory {
        self.memory
    }

    fn tells_actions_apart(&self) -> bool {
        self.tells_actions_apart
    }

    fn start(&self, arguments: &[Value], _: usize) -> Result<Vec<Value>, String> {
        self.machine.state_named(arguments)
    }

    fn schedule(&self, view: &View<'_>) -> Vec<Number> {
        let mut chances = vec![Number::ZERO; view.threads];
        let mut rules =
            self.machine.state(view.state).into_iter().flat_map(|control| &control.turns);
        let Some(rule) = rules.find(|rule| rule.guard.admits(view)) else { return chances };
        let earlier =
            |back: usize| view.history.iter().rev().nth(back - 1).map(|turn| turn.position);
        for TurnShare { weight, who } in &rule.shares {
            let position = match *who {
                Who::Position(position) => position,
                Who::Last(back) => earlier(back).unwrap_or(1),
                Who::Next => earlier(1).unwrap_or(0) + 1,
                Who::Newest => view.threads,
                Who::Any => {
                    let each = weight / &Number::from(view.threads);
                    for chance in chances.iter_mut() {
                        *chance = &*chance + &each;
                    }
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
