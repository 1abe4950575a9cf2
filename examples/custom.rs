//! A service and a strategy written in Rust: `cargo run --example custom`.
#![allow(clippy::print_stdout)]

use prta::{Context, Error, Memory, Number, Reply, Service, Strategy, Value, Verdict, View};

/// `Battery(n)` has n charges. `draw` succeeds with n / (n + 1), and uses one up either way.
struct Battery;

impl Service for Battery {
    fn name(&self) -> &str {
        "Battery"
    }

    fn start(&self, arguments: &[Value]) -> Result<Vec<Value>, String> {
        match arguments {
            [Value::Number(charges)] if charges.is_natural() => Ok(arguments.to_vec()),
            _ => Err("a battery has a number of charges, as in `Battery(3)`".into()),
        }
    }

    fn process(&self, state: &[Value], method: &str, arguments: &[Value]) -> Option<Reply> {
        let ([Value::Number(charges)], "draw", []) = (state, method, arguments) else {
            return None;
        };
        let left = (charges - &Number::ONE).max(Number::ZERO);
        Some(Reply { probability: charges / &(charges + &Number::ONE), next: vec![left.into()] })
    }
}

/// `youngest` always gives the turn to the thread in the last position.
struct Youngest;

impl Strategy for Youngest {
    fn name(&self) -> &str {
        "youngest"
    }

    fn memory(&self) -> Memory {
        Memory::default()
    }

    fn start(&self, arguments: &[Value], _threads: usize) -> Result<Vec<Value>, String> {
        match arguments {
            [] => Ok(Vec::new()),
            _ => Err("`youngest` takes no arguments".into()),
        }
    }

    fn schedule(&self, view: &View<'_>) -> Vec<Number> {
        let mut chances = vec![Number::ZERO; view.threads - 1];
        chances.push(Number::ONE);
        chances
    }
}

fn main() -> Result<(), Error> {
    let mut context = Context::new()?;
    context.add_service(Battery)?;
    context.add_strategy(Youngest)?;
    context.load("let Lamp = shine -> S <| b.draw |> S  let Bell = ring -> S <| b.draw |> S")?;

    // The bell is the younger, so it draws on the fuller battery.
    let system = "hide(si[youngest](Lamp, Bell) / b.Battery(2))";
    println!("{}", context.normalize(system)?);
    let expected = "let Then = shine -> S +[1/2] S in ring -> Then +[2/3] Then";
    assert_eq!(context.check(system, expected)?.verdict(), Verdict::Equal);
    Ok(())
}
