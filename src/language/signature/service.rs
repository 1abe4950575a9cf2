//! Services, and the five that are built in.

use std::sync::Arc;

use super::Value;
use crate::base::number::Number;

/// A kind of service. In the term `f.Counter(3)`, the kind is `Counter` and the state is `[3]`.
///
/// Each method must be a pure function: results are cached, and proofs rest on them.
pub trait Service: Send + Sync {
    /// The name that terms use.
    fn name(&self) -> &str;

    /// The state that the arguments in a term stand for, or why they stand for none.
    /// Every state must stand for itself, because it is printed as such arguments.
    fn start(&self, arguments: &[Value]) -> Result<Vec<Value>, String>;

    /// Processes `method(arguments)` in `state`. `None` refuses the method.
    fn process(&self, state: &[Value], method: &str, arguments: &[Value]) -> Option<Reply>;

    /// Whether each method reads and changes only the last value of the state, or adds more after
    /// it. [`Service::process`] is then given just the end of a long state, and gives the new end,
    /// so a method's cost does not grow with the state.
    fn is_stack(&self) -> bool {
        false
    }
}

/// The outcome of a method. The next state does not depend on the reply.
#[derive(Clone, Debug)]
pub struct Reply {
    /// The probability of the reply true. A number outside [0, 1] refuses the method.
    pub probability: Number,
    /// The state afterwards.
    pub next: Vec<Value>,
}

impl Reply {
    /// A reply that is not left to chance.
    pub fn certain(reply: bool, next: Vec<Value>) -> Self {
        Self { probability: if reply { Number::ONE } else { Number::ZERO }, next }
    }
}

pub(super) fn builtin() -> [Arc<dyn Service>; 5] {
    [Arc::new(Empty), Arc::new(Random), Arc::new(Bool), Arc::new(Counter), Arc::new(Stack)]
}

/// The state of a service or strategy that has only one.
pub(super) fn stateless(name: &str, arguments: &[Value]) -> Result<Vec<Value>, String> {
    if arguments.is_empty() { Ok(Vec::new()) } else { Err(format!("`{name}` takes no arguments")) }
}

struct Empty;

impl Service for Empty {
    fn name(&self) -> &str {
        "Empty"
    }

    fn start(&self, arguments: &[Value]) -> Result<Vec<Value>, String> {
        stateless(self.name(), arguments)
    }

    fn process(&self, _: &[Value], _: &str, _: &[Value]) -> Option<Reply> {
        None
    }
}

struct Random;

impl Service for Random {
    fn name(&self) -> &str {
        "Random"
    }

    fn start(&self, arguments: &[Value]) -> Result<Vec<Value>, String> {
        stateless(self.name(), arguments)
    }

    fn process(&self, _: &[Value], method: &str, arguments: &[Value]) -> Option<Reply> {
        match (method, arguments) {
            ("get", [Value::Number(p)]) => Some(Reply { probability: p.clone(), next: Vec::new() }),
            _ => None,
        }
    }
}

struct Bool;

fn truth(values: &[Value]) -> Option<bool> {
    match values {
        [Value::Name(name)] => name.parse().ok(),
        _ => None,
    }
}

impl Service for Bool {
    fn name(&self) -> &str {
        "Bool"
    }

    fn start(&self, arguments: &[Value]) -> Result<Vec<Value>, String> {
        let wrong = "a register is `Bool(true)` or `Bool(false)`";
        truth(arguments).map(|_| arguments.to_vec()).ok_or_else(|| wrong.into())
    }

    fn process(&self, state: &[Value], method: &str, arguments: &[Value]) -> Option<Reply> {
        let content = match (method, arguments) {
            ("get", []) => state,
            ("set", _) => arguments,
            _ => return None,
        };
        Some(Reply::certain(truth(content)?, content.to_vec()))
    }
}

struct Counter;

impl Service for Counter {
    fn name(&self) -> &str {
        "Counter"
    }

    fn start(&self, arguments: &[Value]) -> Result<Vec<Value>, String> {
        match arguments {
            [Value::Number(n)] if n.is_natural() => Ok(arguments.to_vec()),
            _ => Err("a counter holds one natural number, as in `Counter(0)`".into()),
        }
    }

    fn process(&self, state: &[Value], method: &str, arguments: &[Value]) -> Option<Reply> {
        let ([Value::Number(n)], []) = (state, arguments) else { return None };
        let (reply, next) = match method {
            "succ" => (true, n + &Number::ONE),
            "pred" if n.is_zero() => (false, Number::ZERO),
            "pred" => (true, n - &Number::ONE),
            "iszero" => (n.is_zero(), n.clone()),
            "setzero" => (true, Number::ZERO),
            _ => return None,
        };
        Some(Reply::certain(reply, vec![next.into()]))
    }
}

struct Stack;

impl Service for Stack {
    fn name(&self) -> &str {
        "Stack"
    }

    fn start(&self, arguments: &[Value]) -> Result<Vec<Value>, String> {
        Ok(arguments.to_vec())
    }

    fn process(&self, state: &[Value], method: &str, arguments: &[Value]) -> Option<Reply> {
        let mut next = state.to_vec();
        let reply = match (method, arguments) {
            ("push", [value]) => {
                next.push(value.clone());
                true
            }
            ("pop", []) => next.pop().is_some(),
            ("topeq", [value]) => state.last() == Some(value),
            ("empty", []) => state.is_empty(),
            _ => return None,
        };
        Some(Reply::certain(reply, next))
    }

    fn is_stack(&self) -> bool {
        true
    }
}
