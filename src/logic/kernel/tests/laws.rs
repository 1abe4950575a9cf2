//! The rules for laws with conditions: open instances, MEADOW, CHOICE, CASES and open FAIR.

use super::{Grounds, Kernel, KernelBench, Refusal, Rule, Theorem};
use crate::base::source::Source;
use crate::language::syntax::Equation;
use crate::language::syntax::certificate::{CaseMove, Certificate};
use crate::language::syntax::script::{Content, ProofBody, Script, Tactic};

const VARIABLES: &str = "x, y, z: thread, w, w1, w2: prBTA, e: prBTAnt, u, v: family, p, q: probability, i, j: number, \
    n, k: natural, a: action, f, g: focus, m: method, t: service";

impl KernelBench {
    /// Reads `LEFT = RIGHT when CONDITIONS because MOVES`. Left out, the certificate is `done`.
    pub(super) fn law(&mut self, text: &str) -> (Equation, Certificate) {
        let (law, moves) = text.split_once(" because ").unwrap_or((text, "done"));
        let text = format!("lemma l: forall {VARIABLES}. {law} by CASES() because {moves}");
        let mut script = Script::default();
        let read = script.read(&Source::new("", text), &mut self.store, &mut self.scope);
        read.unwrap_or_else(|error| panic!("{error}"));
        match script.statements.remove(0).content {
            Content::Lemma {
                law,
                proof: ProofBody { tactic: Tactic::Premises { certificate, .. }, .. },
                ..
            } => (law, certificate.unwrap()),
            _ => panic!("not a use of CASES"),
        }
    }

    pub(super) fn assume_law(&mut self, text: &str) -> Theorem {
        Self::assumed(&self.law(text).0)
    }

    pub(super) fn assumed(law: &Equation) -> Theorem {
        let conditions = law.conditions.clone();
        Theorem::new(law.sides(), Grounds { conditions, ..Grounds::default() })
    }

    pub(super) fn cases(&mut self, text: &str, premises: &[&Theorem]) -> Result<Theorem, Refusal> {
        let (law, certificate) = self.law(text);
        let theorem =
            Kernel::new(&self.theory).cases(&mut self.store, &law, premises, &certificate)?;
        assert_eq!((theorem.sides(), theorem.conditions()), (law.sides(), &law.conditions[..]));
        Ok(theorem)
    }

    /// Whether one step and the certificate prove the law.
    pub(super) fn proves(&mut self, text: &str, rule: Rule<'_>) -> bool {
        let (law, _) = self.law(text);
        self.step(law.sides(), rule).is_ok_and(|chain| self.cases(text, &[&chain]).is_ok())
    }

    #[track_caller]
    fn judge_laws(&mut self, rule: Rule<'_>, right: &[&str], wrong: &[&str]) {
        assert!(wrong.len() > right.len(), "too few near misses beside {right:?}");
        for text in right {
            assert!(self.proves(text, rule), "refused: {text}");
        }
        for text in wrong {
            assert!(!self.proves(text, rule), "accepted: {text}");
        }
    }

    pub(super) fn without(name: &str) -> Self {
        let mut bench = Self::new("");
        let mut laws = bench.theory.laws.clone();
        laws.retain(|law| law.name != name);
        bench.theory = bench.theory.with_laws(bench.theory.store.clone(), laws);
        bench
    }
}

#[test]
fn an_axiom_takes_open_weights_and_owes_their_values() {
    let mut bench = KernelBench::new("");
    bench.judge_laws(
        bench.axiom("prA1"),
        &[
            "x +[p] y = y +[1 - p] x",
            "x +[1 - p] y = y +[p] x",
            "x +[p] y = y +[q] x when p + q = 1",
        ],
        &[
            "x +[p] y = y +[p] x",
            "x +[p] y = y +[1 - q] x",
            "x +[p] y = y +[q] x when p + q <= 1",
            "x +[p / p] y = y +[0] x",
        ],
    );
    bench.judge_laws(
        bench.axiom("prA4"),
        &["x +[p / p] y = x when p > 0"],
        &["x +[p / p] y = x", "x +[p / p] y = x when q > 0", "x +[p] y = x when p > 0"],
    );
}

#[test]
fn a_step_owes_that_a_weight_in_between_is_a_probability() {
    let mut bench = KernelBench::new("");
    let [plain, weighted] = bench.law("x = x +[i] x").0.sides();
    let there = bench.step([plain, weighted], bench.axiom("prA3")).unwrap();
    let mut kernel = Kernel::new(&bench.theory);
    let back = kernel.step(&mut bench.store, &there, plain, Rule::Theorem(&there)).unwrap();
    assert!(bench.cases("x = x when 0 <= i <= 1", &[&back]).is_ok());
    for wrong in ["x = x", "x = x when 0 <= i", "x = x when i <= 1"] {
        assert!(bench.cases(wrong, &[&back]).is_err(), "{wrong}");
    }
}

#[test]
fn side_conditions_with_variables_are_owed() {
    let mut bench = KernelBench::new("");
    bench.judge_laws(
        bench.axiom("SFE3"),
        &["encap[f](g.t) = g.t when f != g"],
        &["encap[f](g.t) = g.t", "encap[f](f.t) = f.t", "encap[f, h](g.t) = g.t when f != g"],
    );
    let served = "(x <| f.m |> y) / (f.t (+) encap[f](u))";
    let tossed = "(x <| r.get(i) |> y) / (r.Random (+) encap[r](u))";
    bench.judge_laws(
        bench.axiom("prU6"),
        &[
            &format!("{served} = tau -> D when refuses(m, t)"),
            &format!("{tossed} = tau -> D when i > 1"),
        ],
        &[
            &format!("{served} = tau -> D"),
            &format!("{served} = tau -> D when not refuses(m, t)"),
            &format!("{tossed} = tau -> D"),
            &format!("{tossed} = tau -> D when i >= 1"),
        ],
    );
    let after =
        |weight| format!("{tossed} = tau -> ((x +[{weight}] y) / (r.Random (+) encap[r](u)))");
    bench.judge_laws(bench.axiom("prU5"), &[&after("i")], &[&after("1 - i"), &after("i * i")]);
    bench.judge_laws(
        bench.axiom("TA3"),
        &["hide(a -> x) = hide(x) when a = tau because put a = tau, done"],
        &[
            "hide(a -> x) = hide(x)",
            "hide(a -> x) = hide(x) when a != tau",
            "hide(f.m -> x) = hide(x)",
        ],
    );
    bench.judge_laws(
        bench.axiom("P3"),
        &["proj[n + 1](S) = S", "proj[2 + n](S) = S"],
        &["proj[n](S) = S", "proj[n - 1](S) = S", "proj[n - k + 1](S) = S"],
    );
}

#[test]
fn a_theorem_is_used_only_where_its_conditions_and_sorts_allow() {
    let mut bench = KernelBench::new("");
    let sure = bench.assume_law("x +[p] y = x when p > 1/2");
    bench.judge_laws(
        Rule::Theorem(&sure),
        &["S +[2/3] D = S", "z +[q] S = z when q > 1/2"],
        &[
            "S +[1/2] D = S",
            "x +[p] y = x",
            "z +[q] S = z when p > 1/2",
            "z +[q] S = z when q >= 1/2",
        ],
    );
    let never = bench.assume_law("S = D when p < 0");
    bench.judge_laws(Rule::Theorem(&never), &["S = D when p < 0"], &["S = D", "sd(S) = sd(D)"]);
    let finite = bench.assume_law("sd(w) = w");
    bench.judge_laws(
        Rule::Theorem(&finite),
        &["sd(a -> w +[p] S) = a -> w +[p] S"],
        &[
            "sd(x) = x",
            "sd(rec X { X = b -> X }) = rec X { X = b -> X }",
            "sd(nt(S) -> S) = nt(S) -> S",
        ],
    );
    // In a table this `n` would be the number of threads.
    let named = "lemma l: forall x, y: thread, n: probability. si[cyclic](x, S) = y when n > 1";
    let mut script = Script::default();
    let source = Source::new("", format!("{named} by CASES()"));
    script.read(&source, &mut bench.store, &mut bench.scope).unwrap();
    let law = script.statements[0].content.law().unwrap();
    assert!(!bench.proves("si[cyclic](S, S) = D", Rule::Theorem(&KernelBench::assumed(law))));
    let focused = bench.assume_law("f.m -> S = S");
    bench.judge_laws(Rule::Theorem(&focused), &["c.b -> S = S"], &["b -> S = S", "a -> S = S"]);
    let numeric = bench.assume_law("b(i) -> S = S");
    bench.judge_laws(Rule::Theorem(&numeric), &["b(2) -> S = S"], &["b(c) -> S = S", "b -> S = S"]);
    let inside = bench.assume_law("rec X { X = b -> x, Y = S } = rec X { X = b -> x, Y = D }");
    bench.judge_laws(
        Rule::Theorem(&inside),
        &["rec X { X = b -> S, Y = S } = rec X { X = b -> S, Y = D }"],
        &[
            "rec X { X = b -> Y, Y = S } = rec X { X = b -> Y, Y = D }",
            "rec X { X = b -> c -> Y, Y = S } = rec X { X = b -> c -> Y, Y = D }",
        ],
    );
}

#[test]
fn meadow_takes_inverses_and_signs_only_where_they_are_decided() {
    let right = [
        "1 - (1 - i) = i",
        "i / i = 1 when i != 0",
        "(1 + i * i) / (1 + i * i) = 1",
        "sign(i * j) = -1 when i < 0 and j > 0",
        "(1 - i / i) * i = 0 because split i = 0, put i = 0, done, done",
        "i = j when p != 0 and p * i = p * j because note (p * j - p * i) / p, done",
        "b(i + i) -> S = b(2 * i) -> S",
        "f.m -> x = g.m -> x when f = g",
    ];
    let wrong = [
        "i / i = 1",
        "i / i = 1 when j != 0",
        "i / i = 1 when i >= 0",
        "(i * i) / (i * i) = 1",
        "(i^2 - 1) / (i - 1) = i + 1",
        "(p + q) / (p + q) = 1",
        "sign(i * i) = 1",
        "sign(i^3) = 1 when i != 0",
        "sign(1 / i) = 1 when i != 0",
        "sign(i) = 1 when i / j > 0",
        "sign(i + j) = 1 when i > 0",
        "1 / i + 1 / j = (i + j) / (i * j) when i != 0",
        "i = j when p * i = p * j because note (p * j - p * i) / p, done",
        "i = j when i * i = j * j",
        "b(i) -> S = b(c) -> S",
        "f.m -> x = g.m -> x",
        "x +[p] y = y +[1 - p] x",
        "x = y",
    ];
    KernelBench::new("").judge_laws(Rule::Meadow, &right, &wrong);
}

#[test]
fn choice_compares_the_probability_of_each_arm() {
    let right = [
        "(x +[p] y) +[q] y = x +[p * q] y",
        "x +[p] (y +[q] z) = (x +[p] y) +[q] (x +[p] z)",
        "x +[p] y = y when p = 0",
        "b -> (S +[1/3] D) = b -> (D +[2/3] S)",
    ];
    let wrong = [
        "(x +[p] y) +[q] y = x +[p + q] y",
        "x +[p] (y +[q] z) = (x +[p] y) +[q] z",
        "x +[p] y = y",
        "x +[p / p] y = x",
        "b -> (x +[p] y) = b -> x +[p] b -> y",
        "tau -> x +[p] x = x",
        "S +[1/3] D = D +[1/3] S",
        "S = D",
    ];
    KernelBench::new("").judge_laws(Rule::Choice, &right, &wrong);
}

#[test]
fn cases_must_cover_the_conditions() {
    let mut bench = KernelBench::new("");
    let premises = ["i < 0", "i > 0", "a = tau", "a = f.m", "n = k + 1"];
    let premises = premises.map(|condition| bench.assume_law(&format!("x = y when {condition}")));
    let premises: Vec<&Theorem> = premises.iter().collect();
    for right in [
        "x = y when i != 0 because split i < 0, done, done",
        "x = y when n > 0 because shape n as k, done, done",
        "x = y when j < 0 and j > 1 because note (j - 1) * 1 + -j, done",
        "y = x when a = f.m",
    ] {
        assert!(bench.cases(right, &premises).is_ok(), "{right}");
    }
    for wrong in [
        "x = y because split i < 0, done, done",
        "x = y when i != 0 because split i < 0, done",
        "x = y when i != 0 because split i < 0, done, done, done",
        "x = y when i != 0 because split j < 0, done, done",
        "x = z when i < 0",
        "x = y because shape n as k, done, done",
        "x = y because shape a as f, m, done, done, done",
        "x = y when n > 0 and k = 5 because shape n as k, done, done",
        "x = y when n > 0 because split k = 5, shape n as k, done, done, shape n as k, done, done",
        "x = y when n > 0 because shape n as n, done, done",
        "x = y because put i = 1, done",
        "x = y because note i, done",
    ] {
        assert!(bench.cases(wrong, &premises).is_err(), "{wrong}");
    }
    let (law, _) = bench.law("x = y");
    let mut kernel = Kernel::new(&bench.theory);
    for certificate in [&[][..], &[CaseMove::Done]] {
        assert!(kernel.cases(&mut bench.store, &law, &[], certificate).is_err());
    }
}

#[test]
fn fair_owes_that_an_open_loop_is_left() {
    let mut bench = KernelBench::new("");
    let mut proves = |premise: &str, law: &str| {
        let (premise, sides) = (bench.assume_law(premise), bench.law(law).0.sides());
        let solution = Kernel::new(&bench.theory).fair(&mut bench.store, &[(&premise, sides[1])]);
        solution.is_ok_and(|solution| bench.proves(law, Rule::Solution(&solution)))
    };
    let retry = "x = tau -> (y +[p] x)";
    assert!(proves(retry, "hide(x) = hide(y) when p > 0"));
    assert!(!proves(retry, "hide(x) = hide(y)"));
    assert!(!proves(retry, "hide(x) = hide(y) when p < 1"));
    assert!(!proves(retry, "hide(x) = hide(z) when p = 0"));
    assert!(!proves(retry, "hide(x) = hide(y) +[p] D when p > 0"));
    assert!(!proves("x = tau -> (y +[p] x) when q > 0", "hide(x) = hide(y) when p > 0"));
}

#[test]
fn no_rule_brings_back_an_axiom_that_the_tables_lack() {
    for name in ["prA1", "prA2", "prA3", "prA4"] {
        assert!(!KernelBench::without(name).proves("x +[p] x = x", Rule::Choice));
    }
    for name in ["M2", "M10", "SG6"] {
        assert!(!KernelBench::without(name).proves("i + j = j + i", Rule::Meadow));
    }
    let mut bench = KernelBench::without("T1");
    assert!(
        bench.proves("x +[p] x = x", Rule::Choice) && bench.proves("i + j = j + i", Rule::Meadow)
    );
}
