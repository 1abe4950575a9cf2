//! Laws: their verdicts and evidence, and the formulas of terms with variables.

mod induction;
mod random;

use std::process::Command;

use crate::cases::flipped;
use crate::common::{BINARY, Run, Scratch, files, prta};

const COIN: &str = r"pglb { +%(p); #5; -%(p); \#3; tails; !; +%(p); \#7; heads; ! }";
const FAIR_COIN: &str = "heads -> S +[1/2] tails -> S";

fn check(forall: &str, left: &str, right: &str, options: &[&str]) -> Run {
    prta(&[&["check", "--forall", forall, left, right], options].concat())
}

/// Runs the command of a counterexample in a shell.
fn paste(scratch: &Scratch, command: &str) -> Run {
    let command = format!("prta() {{ '{BINARY}' \"$@\"; }}; {command}");
    Run::of(Command::new("sh").arg("-c").arg(command).current_dir(scratch.path()), b"")
}

#[test]
fn each_case_is_certified_and_fails_when_it_is_flipped() {
    for path in files("tests/cases/laws", "prta") {
        let text = std::fs::read_to_string(&path).unwrap();
        let checks = text.lines().filter(|line| line.starts_with("check ")).count();
        let run = prta(&["replay", "--json", "--certify", path.to_str().unwrap()]);
        assert_eq!(run.exits(0).json()["held"], checks, "{path:?}");
        let text = text.lines().map(flipped).collect::<Vec<_>>().join("\n");
        let run = Scratch::new().prta_with_input(&["replay", "--json", "-"], text);
        assert_eq!(run.exits(1).json()["failed"], checks, "{path:?}");
    }
}

#[test]
fn a_counterexample_has_the_simplest_values() {
    for (forall, left, right, values) in [
        ("x, y, p", "x +[p / p] y", "x", "p = 0, x = S, y = D"),
        ("p", COIN, FAIR_COIN, "p = 0"),
        ("p", "S +[(7 * p - 3) / (7 * p - 3)] D", "S", "p = 3/7"),
        ("x, a", "hide(a -> x)", "a -> hide(x)", "a = tau, x = S"),
        ("x, n", "proj[n](x)", "x", "n = 0, x = S"),
        ("x", "hide(x)", "x", "x = tau -> S"),
        ("x", "proj[9](x)", "x", "x = rec X { X = a -> X }"),
        ("u", "(f.get -> S) / u", "f.get -> S", "u = f.Empty"),
        ("x: number", "(x * x - 1) / (x - 1)", "x + 1", "x = 1"),
    ] {
        check(forall, left, right, &[]).exits(1).prints(&format!("\nfor {values}:\n"));
    }
}

#[test]
fn a_counterexample_keeps_to_sorts_and_conditions() {
    let values = |run: Run| run.exits(1).json()["counterexample"]["values"].clone();
    let finite = values(check("x: prBTA", "proj[9](x)", "x", &["--json"]));
    assert!(finite["x"].as_str().unwrap().starts_with("a -> a -> a"), "{finite}");
    let forced = ["--json", "--when", "f = g and 3 * p = 2"];
    let found = values(check("f, g, p", "(f.get -> S) / g.Bool(true) +[p] S", "S", &forced));
    assert_eq!((&found["f"], &found["p"]), (&found["g"], &"2/3".into()));
    let implied = values(check("x: number", "S +[x - 5] D", "D", &["--json"]));
    assert_eq!(implied["x"], "6");
    // Without the fork, both sides are the same.
    check("x: prBTAnt", "si[round_robin](x)", "x", &[]).exits(1).prints("nt(");
    assert_ne!(check("x: prBTA", "si[round_robin](x)", "x", &[]).code, 1);
}

#[cfg(unix)]
#[test]
fn the_printed_command_shows_the_difference() {
    let scratch = Scratch::new();
    let service =
        "service Lamp { state off { flip: true -> on } state on { flip: false -> off } }\n";
    let law = ["(x <| l.flip |> y) / l.Lamp +[p] D", "D"];
    let claim = format!("{service}check forall x, y, p. {} = {}", law[0], law[1]);
    scratch.copy("axioms").write("it's a lamp.prta", claim);
    let options = ["--json", "--axioms", "axioms", "--load", "it's a lamp.prta"];
    let run = scratch.prta(&[&["check", "--forall", "x, y, p"], &law[..], &options].concat());
    let checked = run.exits(1).json();
    let replayed = scratch.prta(&["replay", "--json", "it's a lamp.prta"]).exits(1).json();
    for report in [&checked, &replayed["findings"][0]] {
        let command = report["counterexample"]["command"].as_str().unwrap();
        let again = paste(&scratch, &format!("{command} --json")).exits(1).json();
        assert!(again["witness"].is_object() && again["witness"] == report["witness"]);
    }
    assert!(checked["counterexample"]["command"].as_str().unwrap().contains("--axioms axioms"));
    let negative = check("x: number", "-x * x / x / x", "0", &["--json"]).exits(1).json();
    paste(&scratch, negative["counterexample"]["command"].as_str().unwrap()).exits(1);
}

#[test]
fn a_law_that_fails_on_a_thin_set_says_when_it_holds() {
    for (forall, left, right, condition) in [
        ("x, y, p", "x +[p / p] y", "x", Some("p != 0")),
        ("p", "S +[(2 * p - 1) / (2 * p - 1)] D", "S", Some("p != 1/2")),
        ("p, q", "S +[p / (p + q)] D", "D +[q / (p + q)] S", Some("p + q != 0")),
        ("p", COIN, FAIR_COIN, Some("p != 0 and p != 1")),
        ("x, a", "hide(a -> x)", "a -> hide(x)", Some("a != tau")),
        ("f, g", "(f.get -> S) / g.Bool(true)", "f.get -> S", Some("f != g")),
        ("x, y, p", "x +[p] y", "y +[p] x", None),
        ("x: number", "sign(x)", "1", None),
    ] {
        let answer = check(forall, left, right, &["--json"]).exits(1).json();
        assert_eq!(answer["holds_when"].as_str(), condition, "{left}");
    }
    let half = check("p", "S +[p] D", "S", &["--json", "--when", "p * (1 - p) = 0"]).exits(1);
    assert!(half.json()["holds_when"].is_null());
}

#[test]
fn a_verdict_without_an_instance_says_so() {
    check("p", "S +[p] D", "a -> S", &["--when", "p > 1"]).exits(0).prints("no values meet");
    prta(&["check", "S", "D", "--when", "1 < 0"]).exits(0).prints("no values meet");
    prta(&["check", "S", "D", "--when", "0 < 1"]).exits(1);
    check("x: number", "(x * x - 2) / (x * x - 2)", "1", &[]).exits(1).prints("irrational");
}

#[test]
fn a_proof_of_a_law_verifies_for_that_law_alone() {
    let scratch = Scratch::new();
    let run = |words: &[&str], when: &str| {
        scratch.prta(&[words, &[COIN, FAIR_COIN, "--forall", "p", "--when", when]].concat())
    };
    run(&["check", "--proof", "coin.prta"], "0 < p < 1").exits(0).prints("FAIR");
    run(&["verify", "coin.prta"], "0 < p < 1").exits(0);
    run(&["verify", "coin.prta"], "1/3 < p < 1").exits(0);
    run(&["verify", "coin.prta"], "p < 1").exits(1).prints("when p < 1");
    scratch.prta(&["verify", "coin.prta", "--forall", "p"]).exits(2);
    check("x, p", "x +[p] x", "x", &["--explain"]).exits(0).prints("It rests on");
    check("x, p", "x +[p] x", "x", &["--latex"]).exits(0).prints("$");
}

#[test]
fn another_engine_is_refused() {
    check("p", "S +[p] S", "S", &["--engine", "model"]).exits(3).prints("default engine");
    let run = prta(&["normalize", "--forall", "p", "S +[p] S", "--engine", "egraph"]);
    run.exits(3).complains("default engine");
}

#[test]
fn infinitely_many_states_do_not_hide_a_counterexample() {
    let counting = "rec X { X = n.succ -> (S +[p] X) } / n.Counter(0)";
    let reading = "rec X { X = n.succ -> (X +[p] Y), Y = (a -> Y) <| n.pred |> S } / n.Counter(0)";
    check("p", counting, "D", &[]).exits(1).prints("for p = ");
    check("p", reading, "tau -> S", &["--max-states", "500"]).exits(1).prints("for p = ");
}

#[test]
fn explosions_end_in_unknown() {
    // Each pair of sides is equal, so no instance ends the work early.
    let mut squares = String::from("(p + q + r) / 3");
    for _ in 0..6 {
        squares = format!("((({squares})^9 + (p * q)^2 + r) / 3)");
    }
    let power = [format!("S +[{squares}] D"), format!("D +[1 - {squares} * (1 + p) / (1 + p)] S")];
    let names: Vec<_> = (0..24).map(|index| format!("x{index}")).collect();
    let sum = format!("(sign({}) + 1/2)", names.join(") + sign("));
    let signs = ["1".into(), format!("{sum} / {sum}")];
    for (forall, [left, right]) in
        [("p, q, r".into(), power), (format!("{}: number", names.join(", ")), signs)]
    {
        let run = check(&forall, &left, &right, &["--json", "--max-memory", "1"]);
        assert!(run.exits(3).json()["error"]["limit"].is_string());
        prta(&["normalize", "--forall", &forall, &right, "--max-memory", "1"]).exits(3);
    }
}

#[test]
fn changed_tables_give_no_wrong_verdict() {
    let scratch = Scratch::new();
    let run = |words: &[&str]| {
        scratch.prta(&[words, &["--axioms", "axioms", "--max-memory", "1"]].concat())
    };
    let commutes = r#"(name: "prA1", law: "x +[p] y = y +[1 - p] x"),"#;
    scratch.copy("axioms").edit("axioms/prbta.ron", commutes, "");
    run(&["check", "--forall", "x, y, p", "x +[p] y", "y +[1 - p] x"]).exits(3);
    run(&["prob", "--forall", "p", "S +[p] D"]).exits(3);

    let collapse = format!(r#"{commutes} (name: "all", law: "S = D"),"#);
    scratch.copy("axioms").edit("axioms/prbta.ron", commutes, &collapse);
    assert_ne!(run(&["check", "--forall", "p", "S +[p] D", "S"]).code, 1);
    run(&["prob", "--forall", "p", "S +[p] D"]).exits(3);

    let fair = ["check", "--forall", "p", "hide(rec X { X = tau -> (S +[p] X) })", "S +[p / p] D"];
    scratch.copy("axioms");
    run(&fair).exits(0).prints("FAIR");
    std::fs::remove_file(scratch.path().join("axioms/fairness.ron")).unwrap();
    run(&fair).exits(3);
    run(&["prob", "--forall", "p", fair[3]]).exits(3);
    run(&["prob", "--forall", "p", "a -> S +[p] D"]).exits(0);
}

#[test]
fn a_law_in_a_script_guards_the_tables() {
    let scratch = Scratch::new();
    scratch.copy("axioms").write(
        "law.prta",
        "check forall x, y, p. x +[p] y = y +[1 - p] x\ncheck forall p. sd(S +[p] D) = D",
    );
    let test = ["replay", "--axioms", "axioms", "law.prta"];
    scratch.prta(&test).exits(0);
    scratch.edit("axioms/deadlock.ron", "sd(S) = D", "sd(S) = S");
    scratch.prta(&test).exits(1).prints("for p = 1:");
    let audit = ["axioms", "test", "--axioms", "axioms", "--proofs", "law.prta", "--size", "1"];
    scratch.prta(&audit).exits(1).prints("law.prta:2:1").prints("for p = 1");
}

#[test]
fn only_what_the_general_formula_gets_wrong_is_listed() {
    let listed = |command: &str, forall: &str, term: &str| {
        let found = prta(&[command, "--json", "--forall", forall, term]).exits(0).json();
        let cases = found["exceptions"].as_array().unwrap().iter();
        cases.map(|case| case["when"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(listed("prob", "p, q", "(S +[p] D) +[q] a -> S"), [""; 0]);
    assert_eq!(listed("prob", "p", "rec X { X = a -> (S +[p] X) }"), ["p = 0"]);
    let duel = r"pglb { +%(p); !; +%(q); #0; \#4 }";
    assert_eq!(listed("normalize", "p, q", duel), [""; 0]);
    assert_eq!(listed("prob", "p, q", duel), ["p = 0 and q = 0"]);
    assert_eq!(listed("prob", "a", "hide(a -> S)"), ["a = tau"]);
    assert_eq!(listed("normalize", "x: number", "sign(x)"), ["x < 0", "x = 0"]);
    assert_eq!(listed("normalize", "p", COIN), ["p = 0", "p = 1"]);
    assert_eq!(listed("normalize", "x, a", "hide(a -> x)"), ["a = tau"]);
    assert_eq!(listed("normalize", "x: number", "x / (x * x)"), [""; 0]);
    assert_eq!(listed("normalize", "x: number", "(x * x - 1) / (x - 1)"), ["x = 1"]);
}

#[test]
fn probabilities_that_depend_on_something_say_so() {
    let prob = |forall: &str, term: &str| prta(&["prob", "--forall", forall, term]);
    prob("p", "(S <| a |> D) +[p] S").exits(2).complains("the reply to `a`");
    prob("p", "rec X { X = (S +[p] D) <| a |> X }").exits(2).complains("the reply to `a`");
    prob("x, p", "x +[p] S").exits(2).complains("the thread `x`");
    prob("p", "nt(S) -> S +[p] S").exits(2).complains("fork");
    prob("p", "S +[p / p] (S <| a |> D)").exits(0).prints("p = 0:\n  the probabilities depend on");
    prob("p", "(S <| a |> b -> S) +[p] D").exits(0).prints("actions  depends on the reply");
    prob("x: number", "S +[2 + x * x] D").exits(2).complains("no values");
}

#[test]
fn a_plot_marks_exceptions_and_spares_other_files() {
    let scratch = Scratch::new();
    let plot = |file: &str, when: &str| {
        let term = "S +[p * (2 * p - 1) / (2 * p - 1)] D";
        scratch.prta(&["prob", "--forall", "p", "--when", when, "--plot", file, term])
    };
    let dots = |kind: &str| scratch.read("plot.svg").matches(&format!("class=\"{kind}\"")).count();
    plot("plot.svg", "p >= 0").exits(0).prints("wrote plot.svg");
    assert_eq!((dots("limit"), dots("value")), (2, 2));
    plot("plot.svg", "p > 3/4").exits(0);
    assert_eq!((dots("limit"), dots("value")), (3, 0));
    assert_eq!(plot("-", "p > 3/4").exits(0).stdout, scratch.read("plot.svg"));
    scratch.write("notes.svg", "mine");
    plot("notes.svg", "p > 0").exits(2).complains("--force");
    let two = scratch.prta(&["prob", "--forall", "p, q", "--plot", "two.svg", "S +[p * q] D"]);
    two.exits(2).complains("exactly one variable");
}
