//! The strategies that are built in. A new one implements [`Strategy`] here, and is listed in
//! [`all`].

use std::sync::Arc;

use super::{Event, Memory, Strategy, View};
use crate::base::number::Number;
use crate::language::value::{Value, stateless};

pub(crate) fn all() -> [Arc<dyn Strategy>; 4] {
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

    fn tells_actions_apart(&self) -> bool {
        false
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

    fn tells_actions_apart(&self) -> bool {
        false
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

    fn tells_actions_apart(&self) -> bool {
        false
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
                queue(others.map(|other| if other > position { other - 1 } else { other }))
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

    fn tells_actions_apart(&self) -> bool {
        false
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
            Event::Termination | Event::Inaction => {
                tickets.remove(position - 1);
            }
        }
        tickets
    }
}
