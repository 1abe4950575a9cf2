//! RSP and FAIR.

use super::KernelBench;
use crate::language::term::{Op, Term, TermView};
use crate::logic::kernel::{Kernel, Refusal, Rule, Solution};

impl KernelBench {
    fn specification(&mut self, constant: &str) -> Term {
        let constant = self.term(constant);
        let TermView::Rec { specification, .. } = self.store.view(constant) else {
            panic!("not a recursion constant")
        };
        specification
    }

    fn rsp(&mut self, specification: Term, premises: &[(&str, &str)]) -> Result<Solution, Refusal> {
        let assumed: Vec<_> = premises
            .iter()
            .map(|(name, text)| (self.store.name(name), self.assume(text)))
            .collect();
        let premises: Vec<_> = assumed.iter().map(|(name, theorem)| (*name, theorem)).collect();
        Kernel::new(&self.theory).rsp(&mut self.store, specification, &premises)
    }

    fn fair(&mut self, premises: &[(&str, &str)]) -> Result<Solution, Refusal> {
        let assumed: Vec<_> = premises
            .iter()
            .map(|(text, solution)| (self.assume(text), self.term(solution)))
            .collect();
        let premises: Vec<_> =
            assumed.iter().map(|(theorem, solution)| (theorem, *solution)).collect();
        Kernel::new(&self.theory).fair(&mut self.store, &premises)
    }
}

const TWO: &str = "let E = rec { X = a -> (X +[1/3] Y), Y = X <| b |> S }";
const FOR_X: (&str, &str) = ("X", "x = a -> (x +[1/3] y)");
const FOR_Y: (&str, &str) = ("Y", "y = x <| b |> S");

#[test]
fn rsp_concludes_that_each_thread_is_its_own_constant() {
    let mut bench = KernelBench::new(TWO);
    let specification = bench.specification("rec X E");
    let solution = bench.rsp(specification, &[FOR_Y, FOR_X]).unwrap();
    assert_eq!(bench.names(solution.axioms()), ["RSP"]);
    let wrong = ["x = rec Y E", "y = rec X E", "z = rec X E", "x = y", "x = rec X { X = a -> X }"];
    bench.judge(Rule::Solution(&solution), &["x = rec X E", "sd(y) = sd(rec Y E)"], &wrong);
}

#[test]
fn rsp_needs_exactly_its_premises() {
    let mut bench = KernelBench::new(TWO);
    let specification = bench.specification("rec X E");
    let unmatched: [&[_]; 5] = [
        &[],
        &[FOR_X],
        &[FOR_X, FOR_Y, FOR_Y],
        &[FOR_X, FOR_Y, ("Z", "z = z")],
        &[FOR_X, ("Y", "u = {}")],
    ];
    for premises in unmatched {
        let outcome = bench.rsp(specification, premises);
        assert!(matches!(outcome, Err(Refusal::Unmatched(_))), "{premises:?}");
    }
    let misshapen = [
        [("X", FOR_Y.1), ("Y", FOR_X.1)],
        [("X", "x = a -> (x +[1/2] y)"), FOR_Y],
        [("X", "x = b -> (x +[1/3] y)"), FOR_Y],
        [("X", "x = a -> (x +[1/3] z)"), FOR_Y],
        [("X", "x = a -> (rec X E +[1/3] y)"), FOR_Y],
        [("X", "x = x"), FOR_Y],
        [FOR_X, ("Y", "y = x <| b |> D")],
        [FOR_X, ("Y", "x <| b |> S = y")],
    ];
    for premises in misshapen {
        let outcome = bench.rsp(specification, &premises);
        assert!(matches!(outcome, Err(Refusal::Premise { .. })), "{premises:?}");
    }
}

/// X may terminate. Y and Z never do, and have all that `sd` passes through.
const PILED: &str = "let E = rec { X = a -> X <| b |> (S +[1/2] Y), Y = a -> Y +[1/3] b -> Z, \
                     Z = D <| nt(a -> Y) |> a -> Z }";
const PLAIN: [(&str, &str); 3] = [
    ("X", "x = a -> x <| b |> (S +[1/2] y)"),
    ("Y", "y = a -> y +[1/3] b -> z"),
    ("Z", "z = D <| nt(a -> y) |> a -> z"),
];

impl KernelBench {
    /// RSP for `PILED`, with one premise in place of the plain one.
    fn piled(&mut self, name: &str, text: &str) -> Result<Solution, Refusal> {
        let specification = self.specification("rec X E");
        self.rsp(specification, &PLAIN.map(|own| if own.0 == name { (name, text) } else { own }))
    }
}

#[test]
fn a_pile_may_stand_for_a_thread_that_never_terminates() {
    let mut bench = KernelBench::new(PILED);
    let right = [
        ("X", "x = a -> x <| b |> (S +[1/2] sd(y))"),
        ("Y", "y = a -> sd(sd(sd(y))) +[1/3] b -> sd(z)"),
        ("Z", "z = D <| nt(a -> sd(y)) |> a -> z"),
    ];
    for (name, text) in right {
        let solution = bench.piled(name, text).unwrap();
        assert_eq!(bench.names(solution.axioms()), ["RDP", "RSP", "DT1", "DT3", "DT4", "DT5"]);
        let wrong = ["sd(x) = rec X E", "sd(y) = rec Y E", "sd(y) = y"];
        bench.judge(Rule::Solution(&solution), &["x = rec X E", "y = rec Y E"], &wrong);
    }
    let misshapen = [
        ("Y", "y = a -> sd(z) +[1/3] b -> z"),
        ("Y", "y = a -> hide(y) +[1/3] b -> z"),
        ("Y", "y = a -> sd(hide(y)) +[1/3] b -> z"),
        ("Y", "y = a -> proj[1](sd(y)) +[1/3] b -> z"),
        ("Y", "y = sd(a -> y) +[1/3] b -> z"),
        ("Y", "y = sd(a -> y +[1/3] b -> z)"),
        ("Y", "y = a -> sd(y) +[1/2] b -> z"),
        ("Y", "y = b -> sd(y) +[1/3] b -> z"),
        ("Y", "y = (sd(y) <| a |> S) +[1/3] b -> z"),
        ("Y", "sd(y) = a -> y +[1/3] b -> z"),
        ("Z", "z = S <| nt(a -> y) |> a -> sd(z)"),
        ("Z", "z = sd(D) <| nt(a -> y) |> a -> z"),
        ("X", "x = a -> x <| b |> (D +[1/2] sd(y))"),
    ];
    for (name, text) in misshapen {
        assert!(matches!(bench.piled(name, text), Err(Refusal::Premise { .. })), "{text}");
    }
}

#[test]
fn no_pile_stands_for_a_thread_that_sd_may_change() {
    let changed = [
        ("S", "Y = S"),
        ("S", "Y = D +[1] S"),
        ("S", "Y = D <| nt(S) |> D"),
        ("S", "Y = D <| tau |> S"),
        ("z", "Y = a -> z"),
        ("hide(z)", "Y = hide(z)"),
        ("rec Z { Z = S <| a |> Z }", "Y = rec Z { Z = S <| a |> Z }"),
    ];
    let mut bench = KernelBench::new("");
    for (part, equation) in changed {
        let specification =
            bench.specification(&format!("rec X {{ X = X <| a |> Y, {equation} }}"));
        let (for_y, part) = (equation.replacen('Y', "y", 1), bench.term(part));
        assert!(bench.rsp(specification, &[("X", "x = x <| a |> y"), ("Y", &for_y)]).is_ok());
        for for_x in ["x = sd(x) <| a |> y", "x = x <| a |> sd(sd(y))"] {
            let outcome = bench.rsp(specification, &[("X", for_x), ("Y", &for_y)]);
            assert_eq!(outcome.err(), Some(Refusal::Unfixed(part)), "{for_x}, {for_y}");
        }
    }
}

#[test]
fn a_pile_does_not_bring_back_an_axiom_that_the_tables_lack() {
    for name in ["RDP", "DT1", "DT2", "DT3", "DT4", "DT5"] {
        let mut bench = KernelBench::new(PILED);
        let mut laws = bench.theory.laws.clone();
        laws.retain(|law| law.name != name);
        bench.theory = bench.theory.with_laws(bench.theory.store.clone(), laws);
        assert!(bench.piled("Y", PLAIN[1].1).is_ok());
        let outcome = bench.piled("Y", "y = a -> sd(y) +[1/3] b -> z");
        assert_eq!(outcome.err(), if name == "DT2" { None } else { Some(Refusal::Lacks(name)) });
    }
}

#[test]
fn rsp_refuses_what_is_not_a_guarded_specification() {
    let mut bench = KernelBench::new("");
    let name = bench.store.name("X");
    let variable = bench.store.make(Op::Bound, &[name]);
    let half = bench.term("1/2");
    let guarded = bench.store.prefix(Term::TAU, variable);
    let cases = [
        (variable, "x = x"),
        (bench.store.make(Op::Choice, &[variable, half, variable]), "x = x +[1/2] x"),
        (bench.store.make(Op::Fork, &[variable, Term::STOP, variable]), "x = nt(S) -> x"),
        (bench.store.make(Op::Hide, &[guarded]), "x = hide(tau -> x)"),
    ];
    for (body, premise) in cases {
        let specification = bench.store.make(Op::Specification, &[name, body]);
        let outcome = bench.rsp(specification, &[("X", premise)]);
        assert_eq!(outcome.err(), Some(Refusal::Unguarded(specification)));
    }
    assert_eq!(bench.rsp(Term::STOP, &[]).err(), Some(Refusal::Unguarded(Term::STOP)));
}

#[test]
fn fair_accepts_the_solution_in_any_arrangement() {
    let mut bench = KernelBench::new("");
    let premises = [
        ("x = tau -> (hide(z) +[1/2] y)", "hide(S) +[1/3] hide(hide(z))"),
        ("y = tau -> x +[1/2] S", "hide(hide(z)) +[1/3] (hide(S) +[1/5] hide(S))"),
    ];
    let solution = bench.fair(&premises).unwrap();
    assert_eq!(bench.names(solution.axioms()), ["FAIR"]);
    let wrong = [
        "x = hide(S) +[1/3] hide(hide(z))",
        "hide(y) = hide(S) +[1/3] hide(hide(z))",
        "hide(x) = hide(S) +[1/2] hide(hide(z))",
    ];
    bench.judge(Rule::Solution(&solution), &["hide(x) = hide(S) +[1/3] hide(hide(z))"], &wrong);
    let trap = [("x = tau -> (y +[1/4] S)", "D +[1/4] hide(S)"), ("y = tau -> y", "D")];
    assert!(bench.fair(&trap).is_ok());
}

#[test]
fn fair_refuses_what_does_not_solve_the_equations() {
    let mut bench = KernelBench::new("");
    let wrong: [&[_]; 10] = [
        &[("x = tau -> (x +[1/2] S)", "D")],
        &[("x = tau -> (x +[1/2] S)", "hide(D)")],
        &[("x = tau -> (x +[1/2] S)", "S")],
        &[("x = tau -> (x +[1/2] S)", "hide(S) +[1/2] D")],
        &[("x = tau -> (x +[1/2] (S +[1/3] D))", "hide(S) +[1/2] hide(D)")],
        &[("x = a -> (x +[1/2] S)", "hide(S)")],
        &[("x = S <| tau |> x", "D")],
        // Without a tau, x = x +[1/2] S is a premise about x, and not a loop.
        &[("x = x +[1/2] S", "hide(S)")],
        &[("x = x", "D")],
        &[("x = y", "D"), ("y = x", "D")],
    ];
    for premises in wrong {
        assert!(matches!(bench.fair(premises), Err(Refusal::NotSolved(_))), "{premises:?}");
    }
}

#[test]
fn fair_refuses_a_solution_that_is_not_the_only_one() {
    let mut bench = KernelBench::new("");
    let wrong: [&[_]; 5] = [
        &[("x = tau -> x", "hide(S)")],
        &[("x = tau -> x", "S")],
        &[("x = tau -> (x +[1] S)", "hide(S)")],
        &[("x = tau -> y", "hide(S)"), ("y = tau -> x", "hide(S)")],
        &[("x = tau -> (y +[1/2] S)", "hide(S)"), ("y = tau -> y", "hide(S)")],
    ];
    for premises in wrong {
        assert!(matches!(bench.fair(premises), Err(Refusal::Trapped(_))), "{premises:?}");
    }
    let repeated: [&[_]; 3] = [
        &[("x = tau -> x", "D"), ("x = tau -> x", "D")],
        &[("u = {}", "D")],
        &[("x = tau -> x", "{}")],
    ];
    for premises in repeated {
        assert!(matches!(bench.fair(premises), Err(Refusal::Repeated(_))), "{premises:?}");
    }
}

#[test]
fn a_scheme_that_the_tables_lack_is_refused() {
    let mut bench = KernelBench::new(TWO);
    let specification = bench.specification("rec X E");
    let mut laws = bench.theory.laws.clone();
    laws.retain(|law| law.name != "RSP" && law.name != "FAIR");
    bench.theory = bench.theory.with_laws(bench.theory.store.clone(), laws);
    assert!(matches!(bench.rsp(specification, &[FOR_X, FOR_Y]), Err(Refusal::Absent(_))));
    assert!(matches!(bench.fair(&[("x = tau -> x", "D")]), Err(Refusal::Absent(_))));
}

#[test]
fn fair_does_not_bring_back_an_axiom_that_the_tables_lack() {
    for name in ["prA1", "prA2", "prA3", "prA4", "TA3", "TA5"] {
        let mut bench = KernelBench::new("");
        let premise = [("tau -> S = tau -> S", "hide(S)")];
        assert!(bench.fair(&premise).is_ok());
        let mut laws = bench.theory.laws.clone();
        laws.retain(|law| law.name != name);
        bench.theory = bench.theory.with_laws(bench.theory.store.clone(), laws);
        assert_eq!(bench.fair(&premise).err(), Some(Refusal::Groundless));
    }
}
