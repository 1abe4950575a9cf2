//! The bounded search, with each derivation checked by the kernel.

use crate::base::limits::Limit;
use crate::base::limits::{Budget, Limits};
use crate::base::number::Number;
use crate::base::source::Source;
use crate::engines::egraph::{Guesses, Reading, search};
use crate::language::syntax::Scope;
use crate::language::syntax::script::{Content, Script};
use crate::language::term::Op;
use crate::language::term::{Replacement, Store, Term, TermView};
use crate::logic::kernel::Kernel;
use crate::logic::kernel::Rule;
use crate::logic::proof::certify;
use crate::logic::theory::Bindings;
use crate::logic::theory::Theory;

const CHOICE: &str = "prA1 prA2 prA3 prA4";

struct SearchBench {
    theory: Theory,
    store: Store,
}

impl SearchBench {
    fn new() -> Self {
        Self::with(Theory::builtin().unwrap())
    }

    fn with(theory: Theory) -> Self {
        Self { store: theory.store.clone(), theory }
    }

    /// An equation in which `x`, `y`, `z` and `w` are threads, and `u` and `v` families.
    fn read(&mut self, equation: &str) -> [Term; 2] {
        let (left, _) = equation.split_once(" == ").unwrap();
        let text = format!(
            "lemma l: forall x, y, z, w: thread, u, v: family, k, l: number. {} proof {left} qed",
            equation.replace(" == ", " = ")
        );
        let mut script = Script::default();
        script.read(&Source::new("test", text), &mut self.store, &mut Scope::default()).unwrap();
        let Content::Lemma { law, .. } = &script.statements[0].content else { panic!() };
        law.sides()
    }

    /// The axioms of these names, or all.
    fn axioms(&self, names: &str) -> Vec<Rule<'static>> {
        match names {
            "all" => (0..self.theory.laws.len()).map(Rule::Axiom).collect(),
            _ => names.split(' ').map(|n| Rule::Axiom(self.theory.named(n).unwrap())).collect(),
        }
    }

    /// The theorem, if the search finds a derivation. The kernel must accept what it finds.
    fn prove(
        &mut self,
        sides: [Term; 2],
        rules: &[Rule<'_>],
    ) -> Option<crate::logic::kernel::Theorem> {
        let derivation = search(&self.theory, &mut self.store, sides, rules).unwrap()?;
        let mut kernel = Kernel::new(&self.theory);
        let theorem = certify(&mut kernel, &mut self.store, &derivation, rules).unwrap();
        assert_eq!(theorem.sides(), sides);
        Some(theorem)
    }

    fn finds(&mut self, equation: &str, names: &str) -> bool {
        let ([left, right], rules) = (self.read(equation), self.axioms(names));
        self.prove([left, right], &rules).is_some()
    }

    /// A choice among different actions, with a random shape and random weights.
    fn random_choice(&mut self, leaves: usize, random: &mut fastrand::Rng) -> Term {
        let mut terms: Vec<_> =
            (0..leaves).map(|leaf| self.read(&format!("a{leaf} -> x == S"))[0]).collect();
        while terms.len() > 1 {
            let [x, y] = [(); 2].map(|()| terms.swap_remove(random.usize(..terms.len())));
            terms.push(self.store.choice(x, Number::ratio(random.i64(1..6), 6), y));
        }
        terms[0]
    }

    /// Uses one of the rules, either way, at a random position, if one applies there.
    fn random_step(&mut self, root: Term, names: &str, random: &mut fastrand::Rng) -> Term {
        let (rules, store) = (self.axioms(names), &mut self.store);
        let choices = store.subterms(&[root], |term| store.op(term) == Op::Choice);
        let target = random.choice(choices).unwrap_or(root);
        let rule = random.choice(rules).unwrap();
        let reading = random.choice(Reading::all(&self.theory, store, rule));
        let guesses = Guesses::new(store, [root, root]);
        let results = reading.unwrap().apply(store, target, &guesses, &mut Bindings::default());
        let Some(result) = random.choice(results) else { return root };
        let instead = |_: &mut Store, term| {
            if term == target { Replacement::With(result) } else { Replacement::Descend }
        };
        store.substitute(root, instead).unwrap()
    }
}

#[test]
fn derived_laws_are_found_from_the_axioms_that_they_need() {
    for (equation, names) in [
        ("x == x", "prA1"),
        ("x +[0] y == y", "prA1 prA4"),
        ("(x +[1/2] y) +[1/2] (z +[1/2] w) == (x +[1/2] z) +[1/2] (y +[1/2] w)", "prA1 prA2"),
        ("x +[1/3] (y +[1/5] z) == (x +[1/3] y) +[1/5] (x +[1/3] z)", CHOICE),
        ("x +[1/2] (x +[1/3] y) == x +[2/3] y", "prA2 prA3"),
        ("(x +[1/2] y) +[1/2] y == x +[1/4] y", "prA2 prA3"),
        ("(x +[1/3] y) +[1/2] (y +[1/3] x) == x +[1/2] y", CHOICE),
        ("hide(x <| tau |> y) == hide(x)", "T1 TA3"),
        ("hide(tau -> a -> S +[1/2] D) == a -> S +[1/2] D", "TA1 TA2 TA3 TA4 TA5"),
        ("proj[2](a -> b -> c -> x) == a -> b -> D", "P1 P4"),
        ("(u (+) v) (+) ({} (+) f.Random) == f.Random (+) (v (+) u)", "SFC1 SFC2 SFC3"),
        (
            "(S <| r.get(1/3) |> D) / r.Random == tau -> (S +[1/3] D)",
            "prU1 prU2 prU5 prU7 SFC1 SFE1",
        ),
        ("(g.m -> S) / f.Random == g.m -> S", "prU2 prU4 SFE3"),
        ("(a -> S) / u == a -> S", "prU2 prU4"),
        ("si[round_robin](a -> S, b -> S) == a -> b -> S", "prSI1 prSI4 prSI5 prSI7 prA1 prA4"),
        (
            "rec X { X = a -> Y, Y = b -> X } == a -> b -> a -> rec Y { X = a -> Y, Y = b -> X }",
            "RDP",
        ),
        ("(k + l) + 0 == l + k", "M2 M3"),
    ] {
        assert!(SearchBench::new().finds(equation, names), "{equation} by {names}");
        let (left, right) = equation.split_once(" == ").unwrap();
        assert!(
            SearchBench::new().finds(&format!("{right} == {left}"), "all"),
            "{equation} by all"
        );
    }
}

#[test]
fn what_the_rules_do_not_give_is_not_found() {
    for (equation, names) in [
        ("a -> S +[1/2] (a -> S +[1/3] D) == a -> S +[1/3] (D +[1/2] D)", CHOICE),
        ("x +[0] y == y", "prA2 prA3 prA4"),
        ("a -> (x +[1/2] y) == a -> x +[1/2] a -> y", "all"),
        ("sd(x) == x", "all"),
        ("encap[f](f.Random) == f.Random", "all"),
        ("rec X { X = a -> X } == rec X { X = a -> a -> X }", "RDP RSP"),
    ] {
        assert!(!SearchBench::new().finds(equation, names), "{equation} by {names}");
    }
}

#[test]
fn theorems_serve_as_rules() {
    let mut bench = SearchBench::new();
    let [open, closed] = ["x +[0] y == y", "hide(S +[1] D) == S"].map(|equation| {
        let sides = bench.read(equation);
        bench.prove(sides, &bench.axioms("all")).unwrap()
    });
    let goal = bench.read("a -> hide(S +[1] (y +[0] (x +[0] D))) == D +[0] a -> S");
    assert!(bench.prove(goal, &[Rule::Theorem(&open), Rule::Theorem(&closed)]).is_some());
    assert!(bench.prove(goal, &[Rule::Theorem(&open)]).is_none());
}

#[test]
fn terms_a_dozen_random_steps_apart_are_joined() {
    let (mut bench, mut random) = (SearchBench::new(), fastrand::Rng::with_seed(1));
    for round in 0..30 {
        let (names, leaves) = if round % 2 == 0 { ("prA1 prA2", 7) } else { (CHOICE, 4) };
        let first = bench.random_choice(leaves, &mut random);
        let last = (0..12).fold(first, |term, _| bench.random_step(term, names, &mut random));
        assert!(bench.prove([first, last], &bench.axioms(names)).is_some(), "round {round}");
    }
}

#[test]
fn differences_are_found_deep_inside_and_in_many_places() {
    let mut bench = SearchBench::new();
    let inner = bench.read("(x +[1/2] y) +[1/2] (z +[1/2] w) == (x +[1/2] z) +[1/2] (y +[1/2] w)");
    let [prefix, _] = bench.read("a -> S == S");
    let TermView::Post { action, .. } = bench.store.view(prefix) else { panic!() };
    let mut sides = inner;
    for level in 1..10_000 {
        let (store, weight) = (&mut bench.store, Number::ratio(1, level));
        let own = store.choice(Term::STOP, weight.clone(), Term::DEAD);
        let mirrored = store.choice(Term::DEAD, weight.complement(), Term::STOP);
        let beside = [own, if level % 100 == 0 { mirrored } else { own }];
        sides = [0, 1].map(|side| store.make(Op::Post, &[sides[side], action, beside[side]]));
    }
    assert!(bench.prove(sides, &bench.axioms(CHOICE)).is_some());
    assert!(bench.prove(sides, &bench.axioms("prA1 prA3")).is_none());
}

#[test]
fn laws_that_explode_end_within_a_small_memory() {
    let table = r#"[
        (name: "square", law: "x +[p] y = x +[p * p] y"),
        (name: "double", law: "si[s, after h](xs...) = si[s, after h](xs..., xs...)"),
        (name: "grow", law: "x = hide(x) +[1/2] sd(x)"),
    ]"#;
    for names in ["square", "double", "all"] {
        let mut bench =
            SearchBench::with(Theory::from_sources(&[Source::new("t.ron", table)]).unwrap());
        bench.store.budget = Budget::start(&Limits { memory_mb: 400, ..Limits::default() });
        assert!(!bench.finds("si[uniform](S +[1/3] D) == a -> D", names));
    }
}

#[test]
fn a_cancelled_search_says_so() {
    let mut bench = SearchBench::new();
    let (sides, rules, limits) = (bench.read("S == D"), bench.axioms("all"), Limits::default());
    limits.monitor.cancel();
    bench.store.budget = Budget::start(&limits);
    assert_eq!(
        search(&bench.theory, &mut bench.store, sides, &rules).err(),
        Some(Limit::Cancelled)
    );
}

#[test]
fn a_step_that_one_order_of_work_misses_is_found_in_another() {
    let left = "g.Random (+) v (+) (f.Random (+) v) (+) f.Empty (+) f.Random (+) h.Empty";
    let right = "f.Random (+) h.Empty (+) (g.Random (+) v) \
        (+) (v (+) f.Random (+) (f.Random (+) f.Random))";
    assert!(SearchBench::new().finds(&format!("{left} == {right}"), "SFC2 SFC3 SFC4"));
}
