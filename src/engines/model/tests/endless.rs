//! When the states are said to be infinitely many.

use super::{read, store};
use crate::base::limits::{Budget, Limits};
use crate::engines::model::StateGraph;

#[derive(Debug, PartialEq)]
struct ExploredThread {
    is_whole: bool,
    /// What was said to grow without bound.
    unbounded: Option<String>,
}

/// Builds the graph of a thread, up to so many states.
fn explored(text: &str, states: usize) -> ExploredThread {
    let store = &mut store();
    let thread = read(store, text);
    store.budget = Budget::start(&Limits { states, ..Limits::default() });
    let is_whole = StateGraph::of(store, &[thread]).is_ok();
    ExploredThread { is_whole, unbounded: store.budget.unbounded.as_deref().map(String::from) }
}

#[test]
fn what_grows_without_bound_is_named() {
    let up = "rec X { X = n.succ -> a -> X }";
    let mut cases = vec![
        (format!("{up} / n.Counter(0)"), "counter at `n`"),
        (format!("b -> sd(hide({up} / (r.Random (+) n.Counter(7))))"), "counter at `n`"),
        (format!("si[cyclic](b -> S, hide({up} / n.Counter(0)))"), "counter at `n`"),
        (format!("hide(si[uniform]({up}, {up}) / n.Counter(0))"), "counter at `n`"),
        ("hide(rec X { X = n.succ -> X +[1/2] (X <| n.pred |> S) } / n.Counter(0))".into(), "`n`"),
        ("rec X { X = n.pred -> n.succ -> n.succ -> X } / n.Counter(0)".into(), "`n`"),
        (
            "rec X { X = X <| m.pred |> n.succ -> m.succ -> m.succ -> X }
             / (m.Counter(9) (+) n.Counter(0))"
                .into(),
            "counter at `n`",
        ),
        ("rec X { X = s.push(1) -> X +[1/2] s.pop -> X } / s.Stack".into(), "stack at `s`"),
        ("rec X { X = s.pop -> s.push(1) -> s.push(2) -> X } / s.Stack(5)".into(), "stack"),
        ("si[uniform](rec X { X = a -> nt(b -> S) -> X })".into(), "forked"),
    ];
    for strategy in ["cyclic", "round_robin", "uniform", "lottery(1, 2)"] {
        cases.push((format!("si[{strategy}](b -> S, rec X {{ X = a -> nt(X) -> X }})"), "forked"));
    }
    for (thread, cause) in cases {
        let found = explored(&thread, 3).unbounded;
        assert!(found.as_ref().is_some_and(|found| found.contains(cause)), "{thread}: {found:?}");
    }
}

#[test]
fn nothing_is_said_to_grow_in_a_finite_thread() {
    for thread in [
        "rec X { X = X <| n.pred |> S } / n.Counter(1000000)",
        "rec X { X = n.succ -> X <| m.pred |> S } / (m.Counter(1000000) (+) n.Counter(0))",
        "proj[1000000](rec X { X = n.succ -> X } / n.Counter(0))",
        "proj[1000000](rec X { X = n.succ -> X }) / n.Counter(0)",
        "rec X { X = n.succ -> X <| n.iszero |> a -> X } / n.Counter(0)",
        "rec X { X = a -> n.setzero -> n.succ -> n.succ -> X } / n.Counter(1)",
        "rec X { X = s.push(1) -> X <| s.empty |> a -> X } / s.Stack",
        "rec X { X = s.push(1) -> s.push(2) -> X <| s.topeq(1) |> a -> X } / s.Stack(1)",
        "si[cyclic](rec X { X = a -> nt(b -> S) -> X })",
        "si[round_robin](rec X { X = a -> nt(X) -> S })",
        "si[uniform](rec X { X = nt(a -> S) -> X <| n.pred |> S }) / n.Counter(1000000)",
        "si[uniform](n.wrong -> S, rec X { X = a -> nt(X) -> X }) / n.Counter(0)",
        "proj[1000000](si[cyclic](rec X { X = a -> nt(X) -> X }))",
    ] {
        let unfinished = ExploredThread { is_whole: false, unbounded: None };
        assert_eq!(explored(thread, 1), unfinished, "{thread}");
    }
}

/// A loop of three random equations over a counter, a stack and forks.
fn random_thread(random: &mut fastrand::Rng) -> String {
    let actions = "n.succ n.pred n.iszero n.setzero s.push(1) s.push(2) s.pop s.topeq(1) s.empty a";
    let actions: Vec<_> = actions.split(' ').collect();
    let forks = random.bool();
    let mut body = || {
        let [x, y, z] = [(); 3].map(|()| ["X", "Y", "Z", "X", "Y", "Z", "S"][random.usize(..7)]);
        let action = actions[random.usize(..actions.len())];
        match random.usize(..4) {
            0 if forks => format!("b -> nt({z}) -> {x}"),
            1 => format!("{action} -> {x} +[1/2] b -> {y}"),
            _ => format!("{x} <| {action} |> {y}"),
        }
    };
    let thread = format!("rec X {{ X = {}, Y = {}, Z = {} }}", body(), body(), body());
    let strategy = ["cyclic", "round_robin", "uniform"][random.usize(..3)];
    format!("si[{strategy}]({thread}) / (n.Counter({}) (+) s.Stack(1))", random.usize(..3))
}

#[test]
fn no_thread_whose_graph_can_be_built_is_called_endless() {
    let mut random = fastrand::Rng::with_seed(3);
    let (mut finite, mut endless) = (0, 0);
    for _ in 0..200 {
        let thread = random_thread(&mut random);
        let is_endless = explored(&thread, 0).unbounded.is_some();
        let is_finite = explored(&thread, 200).is_whole;
        assert!(!(is_endless && is_finite), "{thread}");
        if is_finite {
            finite += 1;
        }
        if is_endless {
            endless += 1;
        }
    }
    assert!(finite > 40 && endless > 40, "{finite} finite, {endless} endless");
}
