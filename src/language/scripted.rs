//! What the services and the strategies that scripts define have in common.

use std::collections::HashMap;

use super::value::Value;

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
    /// The state that the arguments in a term stand for.
    pub fn state_named(&self, arguments: &[Value]) -> Result<Vec<Value>, String> {
        match arguments {
            [] => Ok(vec![self.initial.clone()]),
            [state] if self.states.contains_key(state) => Ok(vec![state.clone()]),
            [state] => Err(format!("`{}` has no state `{state}`", self.name)),
            _ => Err(format!("`{}` takes one argument, the name of a state", self.name)),
        }
    }

    pub fn state(&self, state: &[Value]) -> Option<&State> {
        self.states.get(state.first()?)
    }
}
