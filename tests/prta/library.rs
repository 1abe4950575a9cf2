//! The library, as another crate sees it.

use prta::{
    Certify, Context, Engine, Limit, Limits, Memory, Number, Reply, Service, Status, Strategy,
    Value, Verdict, View,
};

/// Replies true to every method with 1/4, under the name that it is given.
struct Quarter(&'static str);

impl Service for Quarter {
    fn name(&self) -> &str {
        self.0
    }

    fn start(&self, arguments: &[Value]) -> Result<Vec<Value>, String> {
        Ok(arguments.to_vec())
    }

    fn process(&self, state: &[Value], _: &str, _: &[Value]) -> Option<Reply> {
        Some(Reply { probability: Number::ratio(1, 4), next: state.to_vec() })
    }
}

/// Gives each thread the turn with 1/2, which is a distribution only for two threads.
struct Halves;

impl Strategy for Halves {
    fn name(&self) -> &str {
        "halves"
    }

    fn memory(&self) -> Memory {
        Memory::default()
    }

    fn start(&self, _: &[Value], _: usize) -> Result<Vec<Value>, String> {
        Ok(Vec::new())
    }

    fn schedule(&self, view: &View<'_>) -> Vec<Number> {
        vec![if view.threads == 1 { Number::ONE } else { Number::ratio(1, 2) }; view.threads]
    }
}

fn extended() -> Context {
    let mut context = Context::new().unwrap();
    context.add_service(Quarter("Quarter")).unwrap();
    context.add_strategy(Halves).unwrap();
    context
}

#[test]
fn a_users_service_and_strategy_work_in_both_engines_and_in_proofs() {
    let left = "hide(si[halves](a -> S <| q.ask |> S, b -> S) / q.Quarter)";
    let right = "hide(si[lottery(1, 1)](a -> S <| q.get(1/4) |> S, b -> S) / q.Random)";
    let mut context = extended();
    for engine in [Engine::Saturate, Engine::Model] {
        context.set_engine(engine);
        assert!(context.check(left, "S").unwrap().witness().unwrap().is_some());
        let mut check = context.check(left, right).unwrap();
        assert_eq!((check.verdict(), check.engine()), (Verdict::Equal, Some(engine)));
        let script = check.proof().unwrap().unwrap().script().unwrap();
        assert_eq!(context.verify_claim(&script, left, right).unwrap().status(), Status::Holds);
        let script = format!("check {left} = {right}  check {left} != S");
        assert_eq!(context.replay(&script, Certify::Yes).counts().held, 2);
    }
}

#[test]
fn a_schedule_that_is_no_distribution_gives_no_verdict() {
    let mut context = extended();
    for engine in [Engine::Saturate, Engine::Model] {
        context.set_engine(engine);
        assert_eq!(context.check("si[halves](S, S, S)", "S").unwrap().verdict(), Verdict::Unknown);
    }
}

#[test]
fn a_name_must_be_new_and_one_that_terms_can_spell() {
    for name in ["Random", "Quarter", "", "two words", "a.b", "1"] {
        assert!(extended().add_service(Quarter(name)).is_err(), "{name}");
    }
    assert!(extended().add_strategy(Halves).is_err());
}

#[test]
fn a_failed_load_changes_nothing() {
    let mut context = Context::new().unwrap();
    context.load("let A = S").unwrap();
    let error = context.load("let A = D\nlet B = ?").unwrap_err();
    assert_eq!(error.place().map(|place| place.line), Some(2));
    assert_eq!(context.normalize("A").unwrap().as_str(), "S");
}

#[test]
fn evidence_comes_only_with_its_verdict_and_can_be_asked_for_twice() {
    let context = Context::new().unwrap();
    let (mut equal, mut unequal) =
        (context.check("sd(S)", "D").unwrap(), context.check("S", "D").unwrap());
    for _ in 0..2 {
        assert_eq!(equal.proof().unwrap().unwrap().axioms(), ["DT2"]);
        assert!(equal.witness().unwrap().is_none() && unequal.proof().unwrap().is_none());
        assert!(unequal.witness().unwrap().is_some());
    }
}

#[test]
fn a_query_is_cancelled_from_another_thread() {
    let (mut context, limits) = (Context::new().unwrap(), Limits::default());
    let monitor = limits.monitor.clone();
    context.set_limits(limits);
    let check = std::thread::scope(|scope| {
        let query = scope.spawn(|| context.check(crate::limits::COUNTING, crate::limits::FOR_EVER));
        while monitor.steps() < 10_000 && !query.is_finished() {
            std::thread::yield_now();
        }
        monitor.cancel();
        query.join().unwrap().unwrap()
    });
    assert_eq!(check.reason().unwrap().limit(), Some(Limit::Cancelled));
    monitor.reset();
    assert_eq!(context.check("S", "S").unwrap().verdict(), Verdict::Equal);
}
