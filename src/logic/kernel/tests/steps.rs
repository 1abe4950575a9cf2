//! Instances of axioms and theorems, congruence and transitivity.

use super::KernelBench;
use crate::language::term::Term;
use crate::logic::kernel::{Kernel, Refusal, Rule, Theorem};

/// An entry of steps.txt.
struct AxiomUses {
    name: &'static str,
    right: Vec<&'static str>,
    wrong: Vec<&'static str>,
}

#[test]
fn each_axiom_has_its_instances_and_no_others() {
    let mut bench = KernelBench::new("");
    let mut cases: Vec<AxiomUses> = Vec::new();
    for line in include_str!("steps.txt").lines().filter(|line| !line.starts_with('#')) {
        match line.split_once(' ') {
            Some(("+", step)) => cases.last_mut().unwrap().right.push(step),
            Some((_, step)) => cases.last_mut().unwrap().wrong.push(step),
            None => cases.push(AxiomUses { name: line, right: Vec::new(), wrong: Vec::new() }),
        }
    }
    assert!(cases.iter().map(|case| case.name).eq(bench.theory.laws.iter().map(|law| &law.name)));
    for AxiomUses { name, right, wrong } in cases {
        bench.judge(bench.axiom(name), &right, &wrong);
    }
}

#[test]
fn congruence_reaches_operands_and_changes_nothing_else() {
    let mut bench = KernelBench::new("");
    let right = [
        "a -> sd(S) = a -> D",
        "sd(S) +[1/3] (sd(S) <| nt(D) |> D) = D +[1/3] (sd(S) <| nt(sd(S)) |> D)",
        "hide(proj[2](sd(sd(S))) / u) = hide(proj[2](sd(D)) / u)",
        "si[cyclic, turn 2](x, sd(S)) = si[cyclic, turn 2](x, D)",
    ];
    let wrong = [
        "a -> sd(S) = b -> D",
        "f.m(1) -> sd(S) = f.m(2) -> D",
        "sd(S) +[1/3] x = D +[1/2] x",
        "sd(S) +[1/3] x = D +[1/3] y",
        "sd(S) <| a |> x = D <| nt(x) |> x",
        "hide(sd(S)) = sd(D)",
        "proj[2](sd(S)) = proj[3](D)",
        "sd(S) / f.Random = D / g.Random",
        "sd(S) / encap[f](u) = D / encap[g](u)",
        "si[cyclic](x, sd(S)) = si[cyclic(2, 1)](x, D)",
        "si[cyclic, turn 2](x, sd(S)) = si[cyclic, turn 1](x, D)",
        "si[uniform](x, sd(S)) = si[uniform, after (1, 2)](x, D)",
        "si[uniform](sd(S), x) = si[uniform](D)",
        "rec X { X = X <| a |> sd(S) } = rec X { X = X <| a |> D }",
    ];
    bench.judge(bench.axiom("DT2"), &right, &wrong);
}

#[test]
fn a_step_uses_its_rule_at_positions_that_do_not_overlap() {
    let mut bench = KernelBench::new("");
    let right = [
        "(x +[1/3] y) <| a |> (y +[1] z) = (y +[2/3] x) <| a |> (z +[0] y)",
        "S +[1/2] S = S +[1/2] S",
    ];
    let wrong = [
        "(x +[1/3] y) +[1/2] z = z +[1/2] (y +[2/3] x)",
        "x +[1/3] y = x +[1/3] y",
        "S = S",
        "1/2 = 1/2",
    ];
    bench.judge(bench.axiom("prA1"), &right, &wrong);
}

#[test]
fn a_theorem_is_used_with_one_term_of_the_right_sort_for_each_variable() {
    let mut bench = KernelBench::new("");
    let theorem = bench.assume("x +[1/2] (y +[1/2] x) = sd(x) / u");
    let right =
        ["y +[1/2] (x +[1/2] y) = sd(y) / {}", "a -> (S +[1/2] (D +[1/2] S)) = a -> (sd(S) / v)"];
    let wrong = [
        "y +[1/2] (x +[1/2] z) = sd(y) / {}",
        "y +[1/2] (x +[1/2] y) = sd(x) / {}",
        "y +[1/3] (x +[1/2] y) = sd(y) / {}",
    ];
    bench.judge(Rule::Theorem(&theorem), &right, &wrong);

    let closed = bench.assume("hide(S) = sd(S)");
    bench.judge(
        Rule::Theorem(&closed),
        &["hide(S) = sd(S)"],
        &["hide(x) = sd(x)", "hide(D) = sd(D)"],
    );
    let threads = bench.assume("x = y");
    bench.judge(Rule::Theorem(&threads), &["S = D"], &["u = {}", "0 = 1"]);
    let numbers = bench.assume("0 = j");
    let weights = ["S +[0] D = S +[1] D", "proj[0](S) = proj[1](S)", "a(0) -> S = a(1) -> S"];
    bench.judge(Rule::Theorem(&numbers), &["0 = 1"], &weights);
}

#[test]
fn a_chain_goes_on_from_its_last_term_and_gathers_axioms() {
    let mut bench = KernelBench::new("");
    let [first, middle, last] = ["x +[0] y", "y +[1] x", "y"].map(|text| bench.term(text));
    let [swap, drop] = ["prA1", "prA4"].map(|name| bench.axiom(name));
    let chain = bench.step([first, middle], swap).unwrap();
    let mut kernel = Kernel::new(&bench.theory);
    let store = &mut bench.store;
    let whole = kernel.step(store, &chain, last, drop).unwrap();
    assert_eq!((whole.sides(), whole.symmetry().sides()), ([first, last], [last, first]));
    assert!(kernel.step(store, &chain.symmetry(), last, drop).is_err());
    assert!(kernel.step(store, &chain, last, swap).is_err());
    assert!(kernel.step(store, &chain, last, Rule::Theorem(&whole)).is_err());
    let other_sort = kernel.step(store, &chain, Term::NO_SERVICES, drop);
    assert_eq!(other_sort.err(), Some(Refusal::Unjustified([middle, Term::NO_SERVICES])));
    let cited = kernel.step(store, &Theorem::reflexivity(first), last, Rule::Theorem(&whole));
    assert_eq!(bench.names(cited.unwrap().symmetry().axioms()), ["prA1", "prA4"]);
}

#[test]
fn deep_and_shared_terms_are_walked_once() {
    let mut bench = KernelBench::new("");
    let [mut left, mut right] = bench.equation("sd(S) = D");
    for _ in 0..200_000 {
        [left, right] = [left, right].map(|side| bench.store.prefix(Term::TAU, side));
    }
    assert!(bench.step([left, right], bench.axiom("DT2")).is_ok());
    assert!(bench.step([left, right], bench.axiom("DT1")).is_err());
}
