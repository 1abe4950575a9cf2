//! `check`, `normalize`, `prob` and `verify` on good input.

use serde_json::json;

use crate::common::{Scratch, prta};

const RETRY: &str = "hide(rec X { X = tau -> (X +[1/2] S) })";
const LATE: &str = "a -> (b -> S +[1/2] c -> S)";
const EARLY: &str = "a -> b -> S +[1/2] a -> c -> S";

#[test]
fn the_first_line_is_the_verdict_whatever_is_asked_for() {
    let scratch = Scratch::new();
    let claims = [
        ("S +[1/3] D", "D +[2/3] S", "equal", 0),
        (RETRY, "S", "equal", 0),
        ("f.Random (+) f.Random", "f.Empty", "equal", 0),
        ("-1/2", "0 - 0.5", "equal", 0),
        (LATE, EARLY, "not equal", 1),
        ("f.Random", "{}", "not equal", 1),
        ("1/3", "0.33", "not equal", 1),
    ];
    let extras: [&[&str]; 6] = [
        &[],
        &["--explain"],
        &["--latex"],
        &["--proof", "p"],
        &["--proof", "-"],
        &["--no-witness"],
    ];
    for (left, right, verdict, code) in claims {
        for extra in extras {
            let arguments = [&["check", left, right], extra].concat();
            let run = scratch.prta(&arguments).exits(code);
            assert_eq!(run.stdout.lines().next(), Some(verdict), "{arguments:?}");
            assert!(run.stdout.lines().count() > 1 && run.stderr.is_empty(), "{run:?}");
            let run = scratch.prta(&[&arguments[..], &["--json"]].concat()).exits(code);
            assert_eq!(run.json()["verdict"], verdict, "{arguments:?}");
        }
    }
}

#[test]
fn a_witness_says_where_threads_part() {
    prta(&["check", LATE, EARLY]).exits(1).prints("1/2");
    assert!(prta(&["check", "--json", LATE, EARLY]).json()["witness"].is_object());
    assert!(prta(&["check", "--json", "--no-witness", LATE, EARLY]).json()["witness"].is_null());
    prta(&["check", "1/3", "0.33"]).prints("the left is 1/3 and the right is 33/100");
}

#[test]
fn fair_is_named_exactly_when_it_is_needed() {
    prta(&["check", RETRY, "S"]).exits(0).prints("FAIR");
    prta(&["check", RETRY, "S", "--explain"]).exits(0).prints("FAIR");
    assert_eq!(prta(&["normalize", RETRY]).exits(0).complains("FAIR").stdout, "S\n");
    assert_eq!(prta(&["check", "--json", RETRY, "S"]).json()["fair"], true);
    let plain = ["check", "hide(rec X { X = tau -> a -> X })", "rec Y { Y = a -> Y }"];
    assert!(!prta(&plain).exits(0).stdout.contains("FAIR"));
}

#[test]
fn the_engine_follows_the_terms_unless_it_is_forced() {
    let engine = |arguments: &[&str]| {
        prta(&[&["check", "--json"], arguments].concat()).exits(0).json()["engine"].clone()
    };
    assert_eq!(engine(&["sd(S)", "D"]), "saturate");
    assert_eq!(engine(&["sd(S)", "D", "--engine", "model"]), "model");
    assert_eq!(engine(&[RETRY, "S"]), "model");
}

#[test]
fn a_written_proof_verifies_for_its_claim_alone() {
    let scratch = Scratch::new();
    for (left, right) in [("si[uniform](a -> S, b -> S)", "a -> b -> S"), (RETRY, "S"), ("D", "D")]
    {
        scratch.prta(&["check", left, right, "--proof", "p.prta"]).exits(0).prints("wrote p.prta");
        scratch.prta(&["verify", "p.prta"]).exits(0).prints("verified");
        scratch.prta(&["verify", "p.prta", left, right]).exits(0);
        scratch.prta(&["verify", "p.prta", right, left]).exits(0);
        scratch.prta(&["verify", "p.prta", left, "z -> S"]).exits(1).prints("no lemma");
        scratch.prta_with_input(&["verify", "-", left, right], scratch.read("p.prta")).exits(0);
    }
}

#[test]
fn standalone_prints_a_whole_file() {
    let script = prta(&["check", RETRY, "S", "--proof", "-", "--standalone"]).exits(0).stdout;
    assert_eq!(script, format!("// {}", prta(&["check", RETRY, "S", "--proof", "-"]).stdout));
    Scratch::new().prta_with_input(&["verify", "-", RETRY, "S"], script).exits(0);

    let arguments = ["check", RETRY, "S", "--latex", "--standalone"];
    let latex = prta(&arguments).exits(0).stdout;
    assert!(latex.starts_with("% equal\n\\documentclass") && latex.ends_with("\\end{document}\n"));
    let json = prta(&[&arguments[..], &["--json"]].concat()).exits(0).json();
    assert_eq!(json["proof"]["latex"].as_str(), latex.strip_prefix("% equal\n"));

    prta(&[&arguments[..], &["--proof", "-"]].concat()).exits(2).complains("one file");
    assert!(prta(&["check", "S", "D", "--standalone"]).exits(1).stdout.starts_with("not equal\n"));
}

#[test]
fn no_proof_is_written_for_a_false_claim() {
    let scratch = Scratch::new();
    scratch.prta(&["check", "S", "D", "--proof", "p.prta"]).exits(1);
    assert_eq!(std::fs::read_dir(scratch.path()).unwrap().count(), 0);
}

#[test]
fn a_proof_cannot_reword_the_claim() {
    let scratch = Scratch::new();
    scratch.write("mine.prta", "let A = S");
    scratch.write("p.prta", "let A = D  lemma l: A = D proof A qed");
    scratch.prta(&["verify", "p.prta"]).exits(0);
    scratch.prta(&["verify", "p.prta", "A", "D", "--load", "mine.prta"]).exits(1);
    scratch.prta(&["verify", "p.prta", "A", "D"]).exits(2);
}

#[test]
fn verify_asks_no_engine_and_wants_a_lemma() {
    for script in ["check S = S", "lemma l: sd(S) = D proof sd(S) = D by auto qed", "// empty"] {
        Scratch::new().prta_with_input(&["verify", "-"], script).exits(1).prints("not verified");
    }
}

#[test]
fn a_proof_carries_the_services_that_a_script_defined() {
    let scratch = Scratch::new();
    scratch.write("coin.prta", "service Coin { state only { toss: 1/3 } }");
    let claim = ["(S <| c.toss |> D) / c.Coin", "tau -> (S +[1/3] D)", "--load", "coin.prta"];
    scratch.prta(&[&["check", "--proof", "p.prta"], &claim[..]].concat()).exits(0);
    scratch.prta(&["verify", "p.prta"]).exits(0);
    scratch.prta(&[&["verify", "p.prta"], &claim[..]].concat()).exits(0);
    scratch.edit("coin.prta", "1/3", "1/2");
    scratch.prta(&[&["verify", "p.prta"], &claim[..]].concat()).exits(2).complains("different");
}

#[test]
fn equal_terms_have_one_normal_form_and_it_reads_back() {
    let classes: [&[&str]; 4] = [
        &["b -> S +[1/3] a -> S", "choose { 1/3: a -> S, 1/3: b -> S, 1/3: hide(a -> tau -> S) }"],
        &["rec X { X = a -> a -> X }", r"pglb { a; \#1 }", "a -> rec Y { Y = a -> Y }"],
        &["g.Random (+) f.Stack(1)", "f.Stack(1) (+) {} (+) g.Random"],
        &["0.5", "2^-1"],
    ];
    for class in classes {
        let normal = prta(&["normalize", class[0]]).exits(0).stdout;
        for term in class.iter().chain([&normal.trim()]) {
            assert_eq!(prta(&["normalize", term]).stdout, normal);
            prta(&["check", term, &normal]).exits(0);
        }
        let expected = json!({ "term": normal.trim(), "fair": false });
        assert_eq!(prta(&["normalize", "--json", class[0]]).json(), expected);
    }
}

#[test]
fn terms_come_from_files_programs_and_standard_input() {
    let scratch = Scratch::new();
    scratch.write("t", "let A = a -> S\nin A +[1/2] A\n").write("p.pglb", "a;\n!;\n");
    for term in ["@t", "p.pglb", "@p.pglb", "-"] {
        scratch.prta_with_input(&["check", term, "a -> S"], "a -> S").exits(0);
        scratch.prta_with_input(&["check", "a -> D", term], "a -> S").exits(1);
    }
    scratch.prta(&["check", "a -> S // as in p.pglb", "p.pglb"]).exits(0);
}

#[test]
fn loading_brings_definitions_and_runs_no_claim() {
    let scratch = Scratch::new();
    scratch.write("a.prta", "let A = a -> S  check S = D").write("b.prta", "let B = b -> A");
    let loads = ["--load", "a.prta", "--load", "b.prta"];
    let claim = ["check", "B", "b -> a -> S"];
    scratch.prta(&[&loads[..], &claim].concat()).exits(0);
    scratch.prta(&[&claim[..], &loads].concat()).exits(0);
    scratch.prta(&[&loads[..2], &claim, &loads[2..]].concat()).exits(0);
    let replay = [&["replay", "-"], &loads[..]].concat();
    scratch.prta_with_input(&replay, "check B != A").exits(0).prints("1 claim in");
}

#[test]
fn the_definitions_of_one_side_are_its_own() {
    prta(&["check", "let A = S in A", "let A = D in A"]).exits(1);
    prta(&["check", "let A = S in A", "A"]).exits(2).complains("<right>:1:1");
}

#[test]
fn probabilities_are_exact_with_decimals_beside_them() {
    let thread = "rec X { X = a -> choose { 1/2: X, 1/4: S, 1/6: D, 1/12: Y }, Y = b -> Y }";
    prta(&["prob", thread]).exits(0).prints("1/3").prints("0.3333");
    let json = prta(&["prob", "--json", thread]).exits(0).json();
    assert_eq!(
        [&json["termination"], &json["inaction"], &json["divergence"]],
        ["1/2", "1/3", "1/6"]
    );
    prta(&["prob", RETRY]).exits(0).prints("FAIR");
}

#[test]
fn probabilities_that_depend_on_the_outside_are_refused() {
    prta(&["prob", "a -> (S <| door.open |> D)"]).exits(2).complains("reply to `door.open`");
    prta(&["prob", "nt(D) -> S"]).exits(2).complains("fork");
    prta(&["prob", "f.Random"]).exits(2).complains("expected a thread");
}

#[test]
fn of_an_option_given_twice_the_last_counts() {
    prta(&["--timeout", "0", "check", "S", "S", "--timeout", "0", "--timeout", "600"]).exits(0);
}

#[test]
fn a_scheme_whose_premises_have_no_number_is_cited_alone() {
    let program = r"pglb { +%(1/7); #5; -%(1/7); \#3; tails; !; +%(1/7); \#7; heads; ! }";
    let run = prta(&["check", "--explain", program, "heads -> S +[1/2] tails -> S"]).exits(0);
    assert!(run.stdout.lines().any(|line| line.ends_with("by RSP")), "{}", run.stdout);
}
