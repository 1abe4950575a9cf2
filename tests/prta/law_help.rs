//! What is said about the usual mistakes in laws, and about laws and steps that fail.

use crate::common::{Run, Scratch, prta};

const RETRY: &str = "hide(rec X { X = tau -> (S +[p] X) })";

fn check(forall: &str, left: &str, right: &str) -> Run {
    prta(&["check", "--forall", forall, left, right])
}

/// Replays a script, and asserts its exit status and that its report holds `text`.
#[track_caller]
fn replays(script: &str, code: i32, text: &str) -> String {
    let run = Scratch::new().prta_with_input(&["replay", "-"], script).exits(code);
    let report = run.stdout + &run.stderr;
    assert!(report.contains(text), "no `{text}` in\n{report}");
    report
}

/// A lemma that is proved in one step.
fn lemma(name: &str, forall: &str, [left, right]: [&str; 2], when: &str, by: &str) -> String {
    format!("lemma {name}: {forall} {left} = {right} {when} proof {left} = {right} by {by} qed\n")
}

#[test]
fn a_sort_that_covers_too_many_names_is_blamed() {
    let cause = "this sort also covers `x`, which the claim uses as a thread";
    for [left, right] in [
        ["x +[p] y", "y +[1 - p] x"],
        ["a -> x +[p] y", "y"],
        ["(x <| a |> y) +[p] y", "y"],
        ["x", "S +[p] D"],
        ["S", "x +[p] y"],
    ] {
        check("x, y, p: probability", left, right).exits(2).complains(cause);
        replays(&format!("check forall x, y, p: probability. {left} = {right}"), 2, cause);
    }
    check("n, p: probability", "proj[n](S +[p] D)", "S").exits(2).complains("also covers `n`");
    check("p, q: probability", "S +[p * q] Z", "S").exits(2).complains("unknown name `Z`");
}

#[test]
fn a_name_that_is_not_quantified_gets_the_way_to_do_so() {
    prta(&["check", "S +[p] D", "S"]).exits(2).complains("add `--forall p`");
    prta(&["check", "x +[1/2] x", "x"]).exits(2).complains("add `--forall x`");
    prta(&["prob", "S +[p] D"]).exits(2).complains("add `--forall p`");
    prta(&["check", "--when", "p > 0", "S", "S"]).exits(2).complains("add `--forall p`");
    check("p", "S +[q] D", "S").exits(2).complains("list it with the others");
    replays("check S +[p] D = S", 2, "start the claim with `forall p.`");
    replays("check forall p. S +[q] D = S", 2, "list it after `forall`");
    replays("let C = S +[p] D", 2, "a `let` cannot hold a law's variables");
    prta(&["check", "forall x, p. x +[p] x", "x"]).exits(2).complains("`--forall 'x, p'`");
    prta(&["check", "forall x, p. x +[p] x = x"]).exits(2).complains("--forall 'x, p'");
    check("p", "S +[p] D", "S when p = 1").exits(2).complains("after `--when`");
}

#[test]
fn products_need_a_star_and_exponents_a_numeral() {
    let weighted = |weight: &str| check("p, q, n", &format!("S +[{weight}] D"), "S").exits(2);
    for (weight, fix) in [("2p", "`2 * p`"), ("pq", "`p * q`"), ("2pq", "`2 * p * q`")] {
        weighted(weight).complains(fix);
    }
    for weight in ["p(1 - p)", "2(1 - p)", "(1 - p)q", "(1 - p)(1 - q)", "p q", "1 - (p q)"] {
        weighted(weight).complains("a product is written with `*`");
    }
    check("p", "2p", "p + p").exits(2).complains("`2 * p`");
    check("p", "p(1 - p)", "p").exits(2).complains("a product is written with `*`");
    for weight in ["p^n", "p^-n", "p^(2 * n)", "(1/2)^(n + 1)"] {
        weighted(weight).complains("an exponent cannot hold a variable");
    }
    assert!(!prta(&["check", "S +[1/2 (a -> S)", "S"]).exits(2).stderr.contains("product"));
}

#[test]
fn services_answer_open_methods_where_all_values_agree() {
    let scratch = Scratch::new();
    for (forall, when, left, right) in [
        ("p", "0 = 0", "reply(get(p), Random)", "p"),
        ("x: number", "0 = 0", "sign(reply(get(x), Random) + 1)", "1"),
        ("p, q, f", "0 = 0", "f.derive(get(q * (1 - p)), Random)", "f.Random"),
        ("m, f", "0 = 0", "f.derive(m, Empty)", "f.Empty"),
        ("m, t, f", "t = Empty", "f.derive(m, t)", "f.Empty"),
        ("m, t, p", "t = Random and m = get(p)", "reply(m, t)", "p"),
        ("m, t, x, y", "reply(m, t) = 1", "(x <| f.m |> y) / f.t", "tau -> (x / f.derive(m, t))"),
    ] {
        let law = ["--forall", forall, "--when", when];
        scratch.prta(&[&["check", "--proof", "p.prta", left, right], &law[..]].concat()).exits(0);
        scratch.prta(&[&["verify", "p.prta", left, right], &law[..]].concat()).exits(0);
    }
    // A refused toss leaves the empty service.
    check("x: number", "f.derive(get(x), Random)", "f.Random").exits(1);
    check("p", "f.derive(get(2 * p), Random)", "f.Random").exits(1);
}

#[test]
fn a_failed_step_is_told_its_true_cause() {
    let halves = lemma("h", "forall x, y, p.", ["x +[p/2] y", "y +[1 - p/2] x"], "", "prA1");
    let sides = ["S +[1/3] D", "D +[2/3] S"];
    replays(&(halves + &lemma("u", "", sides, "", "h")), 1, "its `p` cannot be read off");
    let large = lemma("h", "forall x, y, p.", ["x +[p] y", "y +[1 - p] x"], "when p > 3/4", "prA1");
    replays(&(large + &lemma("u", "", sides, "", "h")), 1, "its condition is false");

    let hidden = ["hide(a -> x)", "a -> hide(x)"];
    replays(&lemma("h", "forall x, a.", hidden, "", "TA4"), 1, "it is one when `a != tau`");
    replays(&lemma("h", "forall x, a.", hidden, "when a != tau", "TA4"), 0, "1 held");

    for (right, by) in [("y +[p] x", "CHOICE"), ("y +[p] x", "prA1"), ("x +[1 - p] y", "MEADOW")] {
        let step = |when| lemma("h", "forall x, y, p.", ["x +[p] y", right], when, by);
        replays(&step(""), 1, "which is false for p = 0");
        replays(&step("when p > 0"), 1, "which is false for p = 1");
    }
}

#[test]
fn fair_knows_the_weights_that_a_lemma_s_condition_settles() {
    replays(&lemma("h", "forall p.", [RETRY, "D"], "when p = 0", "FAIR"), 0, "1 held");
    replays(&lemma("h", "forall p.", [RETRY, "S"], "when p = 1", "FAIR"), 0, "1 held");
    replays(&lemma("h", "forall p.", [RETRY, "S"], "when p = 0", "FAIR"), 1, "1 failed");
    replays(&lemma("h", "forall p.", [RETRY, "D"], "when p < 1/2", "FAIR"), 1, "1 failed");
}

#[test]
fn the_condition_under_which_a_law_holds_is_weakened() {
    let hidden = |body: &str| format!("hide(rec X {{ X = tau -> ({body}) }})");
    for (forall, left, right, condition) in [
        ("p, q", &*hidden("S +[p] (S +[q] X)"), "S", "p + q != 0"),
        ("p, q", &hidden("(X +[q] S) +[p] S"), "S", "p + q != 2"),
        ("p, q, r", &hidden("S +[p] (S +[q] (S +[r] X))"), "S", "p + q + r != 0"),
        ("p, q", &hidden("(S +[q] S) +[p] X"), "S", "p != 0"),
        ("n", "proj[n](a -> S)", "a -> S", "n > 1"),
        ("n", "proj[n](a -> b -> c -> S)", "a -> b -> c -> S", "n > 3"),
    ] {
        check(forall, left, right).exits(1).prints(&format!("the law holds when {condition}\n"));
    }
    assert!(!check("n, x", "proj[n](x)", "x").exits(1).stdout.contains("holds when"));
}

#[test]
fn a_counterexample_about_numbers_keeps_its_arithmetic() {
    check("x: number", "1 / x * x", "1").exits(1).prints("prta check '1 / 0 * 0' 1");
    for (when, side) in
        [("x = -2", "-(x)"), ("x = -1/2", "x^2 - x"), ("x = 2/3", "1 / x / x^-1 - x")]
    {
        let law = ["check", "--json", "--forall", "x: number", "--when", when, side, "7"];
        let answer = prta(&law).exits(1).json();
        let spelled = answer["counterexample"]["left"].as_str().unwrap();
        prta(&["check", spelled, &format!("let {when} in {side}")]).exits(0);
    }
}

#[test]
fn exceptions_with_one_answer_are_printed_once() {
    let run = prta(&["prob", "--forall", "p, q", "rec X { X = a -> ((S +[q] X) +[p] X) }"]);
    let run = run.exits(0).prints("except when p = 0, or when q = 0:");
    assert_eq!(run.stdout.matches("except").count(), 1);
}

#[test]
fn a_plot_takes_variables_that_the_condition_fixes() {
    let plot = |forall: &str, when: &str, q: &str| {
        let term = format!("rec X {{ X = a -> (S +[p] (X +[{q}] D)) }}");
        prta(&["prob", "--forall", forall, "--when", when, "--plot", "-", &term])
    };
    for value in ["1/2", "1", "1 - p"] {
        let fixed = plot("p, q", &format!("q = {value}"), "q").exits(0);
        assert_eq!(fixed, plot("p", "p >= 0", value), "{value}");
    }
    plot("p, q", "q < 1/2", "q").exits(2).complains("exactly one variable");
}

#[test]
fn questions_in_the_repl_take_variables() {
    let repl = |input: &str| Scratch::new().prta_with_input(&["repl"], input);
    repl("normalize forall p, q. (S +[p] D) +[q] D").exits(0).prints("S +[p * q] D");
    repl("prob forall p. S +[p / p] D").exits(0).prints("except when p = 0:");
    let above = repl("let c = 1/2\nprob forall p. when -> S +[p / p] D when p > c").exits(0);
    assert!(above.stdout.contains("termination       1\n") && !above.stdout.contains("except"));
    repl("explain forall x, p. x +[p / p] D = x when p = 1/2").exits(0).prints("Assume p = 1/2.");
    let refuted = repl("explain ∀x, p. x +[p / p] D = x").exits(1);
    refuted.prints("for p = 0, x = S:").prints("the law holds when p != 0");
    repl("normalize forall -> S").exits(0).prints("forall -> S");
    repl("prob forall p S").exits(2).complains("end with a point");
}

#[test]
fn an_explanation_repeats_neither_a_specification_nor_a_condition() {
    let run = prta(&["check", "--explain", "--forall", "p", RETRY, "S +[p / p] D"]);
    let run = run.exits(0).prints("hide(rec X E1)");
    assert_eq!(run.stdout.matches("X = tau -> (S +[p] X)").count(), 1, "{}", run.stdout);
    let sides = ["(S +[p / p] D) +[(1 - p) / (1 - p)] D", "S +[p * (1 - p) / (p * (1 - p))] D"];
    for (style, ends) in [
        ("--explain", ["Case p = 0:", "Case p = 1:"]),
        ("--latex", ["Case $p = 0$", "Case $p = 1$"]),
    ] {
        let run = prta(&["check", style, "--forall", "p", sides[0], sides[1]]);
        run.exits(0).prints(ends[0]).prints(ends[1]);
    }
}
