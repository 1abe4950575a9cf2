//! Strategies that read what the built-in ones ignore.
//!
//! The interleaving laws are stated for every strategy. No built-in one can tell `S` from `D` in
//! a control state transformer, or one action from another, or reads a history's numbers of
//! threads, so a law that is wrong there would pass on them.

use std::sync::Arc;

use crate::base::number::Number;
use crate::base::source::Source;
use crate::language::strategies::{Event, Memory, Strategy, View};
use crate::language::syntax::Scope;
use crate::language::syntax::print::brief;
use crate::language::syntax::script::Script;
use crate::language::term::{Store, Term};
use crate::language::value::Value;

/// Its turns depend on the last event and on who had the last two turns. It is a script so that a
/// counterexample with it can be run.
const OBSERVER: &str = "strategy observer { \
    state 0 { turn { 1/2: last, 1/3: last(2), 1/6: any } \
    on S -> 1 on D -> 2 on nt -> 3 on tau -> 4 on any by 1 -> 5 } \
    state 1 { turn { 1/2: last, 1/2: any } on any -> 0 } \
    state 2 { turn { 1/3: last, 2/3: any } on any -> 0 } \
    state 3 { turn { 1/4: last, 3/4: any } on any -> 0 } \
    state 4 { turn { 1/5: last, 4/5: any } on any -> 0 } \
    state 5 { turn { 1/6: last, 5/6: any } on any -> 0 } }";

/// Adds the probes to the signature, and gives their names. A strategy that already has such a
/// name stands in for the probe.
pub(super) fn install(store: &mut Store) -> [String; 2] {
    define(store, OBSERVER);
    let strategies = &mut Arc::make_mut(&mut store.signature).strategies;
    strategies.entry(Census.name().into()).or_insert_with(|| Arc::new(Census));
    ["observer".into(), Census.name().into()]
}

fn define(store: &mut Store, script: &str) {
    let _ = Script::default().read(&Source::new("", script), store, &mut Scope::default());
}

/// Strategies that each tell one action from all other events. One strategy for all actions would
/// make the command of a counterexample long.
#[derive(Default)]
pub(super) struct Watchers {
    actions: Vec<Term>,
}

impl Watchers {
    /// The name of the strategy that gives position 1 the turn after this action, and chooses
    /// evenly at other times. It is added to the signature if it is new.
    pub fn of(&mut self, store: &mut Store, action: Term) -> String {
        let known = self.actions.iter().position(|&watched| watched == action);
        let name = format!("watcher{}", 1 + known.unwrap_or(self.actions.len()));
        if known.is_none() {
            self.actions.push(action);
            let action = brief(store, action);
            let script = format!(
                "strategy {name} {{ state 0 {{ turn {{ 1: any }} on {action} -> 1 }} \
                state 1 {{ turn {{ 1: 1 }} on any -> 0 }} }}"
            );
            define(store, &script);
        }
        name
    }
}

/// Favours position 1, by an amount that depends on the numbers of threads before and after the
/// last turn. A script cannot say that.
struct Census;

impl Strategy for Census {
    fn name(&self) -> &str {
        "census"
    }

    fn memory(&self) -> Memory {
        Memory { turns: 1, positions: false, counts: true }
    }

    fn start(&self, arguments: &[Value], _: usize) -> Result<Vec<Value>, String> {
        match arguments {
            [] => Ok(vec![Number::ZERO.into()]),
            [Value::Number(before)] if before.is_natural() => Ok(arguments.to_vec()),
            _ => Err("`census` takes one natural number".into()),
        }
    }

    fn schedule(&self, view: &View<'_>) -> Vec<Number> {
        let before: Number = view.state.iter().filter_map(Value::as_number).sum();
        let after = view.history.last().map_or(0, |turn| turn.threads);
        let favour = (&before + &Number::from(2 + 8 * after)).inverse();
        let mut chances = vec![&favour.complement() / &Number::from(view.threads); view.threads];
        chances[0] = &chances[0] + &favour;
        chances
    }

    fn update(&self, view: &View<'_>, _: usize, _: Event<'_>) -> Vec<Value> {
        vec![Number::from(view.threads).into()]
    }
}
