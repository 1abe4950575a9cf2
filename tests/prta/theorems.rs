//! `prta theorems`, on the shipped tables and on flawed ones.

use serde_json::Value;

use crate::common::{Run, Scratch, command, prta, root};

const PARTS: [&str; 8] = ["1(a)", "1(b)", "1(c)", "1(d)", "2(a)", "2(b)", "2(c)", "2(d)"];

fn row<'a>(report: &'a Value, name: &str) -> &'a Value {
    let rows = report["rows"].as_array().unwrap();
    rows.iter().find(|row| row["name"] == name).unwrap()
}

/// The command on the shipped tables, with one law of `sd` replaced.
fn with_dt2(law: &str, options: &[&str]) -> Run {
    let scratch = Scratch::new();
    scratch.copy("axioms").edit("axioms/deadlock.ron", r#"(name: "DT2", law: "sd(S) = D"),"#, law);
    scratch.prta(&[&["theorems", "--axioms", "axioms", "--size", "1"], options].concat())
}

#[test]
fn the_shipped_tables_pass_and_each_row_says_how_far() {
    let report = prta(&["theorems", "--size", "2", "--json"]).exits(0).json();
    for name in PARTS {
        let row = row(&report, name);
        assert_eq!(row["verdict"], "proved", "{row}");
        assert_eq!(row["kernel_checked"], !name.ends_with("(b)"), "{row}");
        assert!(row["instances"].as_u64().unwrap() > 100 && row["size"] == 2, "{row}");
    }
    assert_eq!(row(&report, "1(c)")["services"].as_array().unwrap().len(), 5);
    assert_eq!(row(&report, "2(c)")["strategies"].as_array().unwrap().len(), 4);
    assert_eq!(row(&report, "2(c)")["arities"], serde_json::json!([1, 2, 3]));
    assert_eq!(row(&report, "non-theorem")["verdict"], "refuted");

    // The k that is reported does the job, and the one before it does not.
    let cutoff = &row(&report, "1(d)")["cutoff"];
    let (t, n, k) = (cutoff["term"].as_str().unwrap(), &cutoff["n"], cutoff["k"].as_u64().unwrap());
    for (m, status) in [(k, 0), (k + 1, 0), (k - 1, 1)] {
        let cut = format!("proj[{n}](hide(proj[{m}]({t})))");
        prta(&["check", "--engine", "model", &format!("proj[{n}](hide({t}))"), &cut]).exits(status);
    }
}

#[test]
fn the_proofs_that_are_written_pass_the_kernel() {
    let scratch = Scratch::new();
    let run = scratch.prta(&["theorems", "--size", "1", "--proofs", "proved", "--json"]);
    let report = run.exits(0).json();
    for name in PARTS.into_iter().filter(|name| !name.ends_with("(b)")) {
        let proofs = row(&report, name)["proofs"].as_array().unwrap();
        assert!(!proofs.is_empty(), "{name}");
        for proof in proofs {
            let file = format!("proved/{}", proof["file"].as_str().unwrap());
            scratch.prta(&["verify", &file]).exits(0);
        }
    }
    let claim = ["--forall", "x: prBTA, v, k", "proj[k](x / v)", "proj[k](proj[k](x) / v)"];
    scratch.prta(&[&["verify", "proved/1c.prta"], &claim[..]].concat()).exits(0);

    // The proof of 2(c) covers any thread of any list, and no cut that is too shallow.
    let threads = |last: &str| format!("proj[2](si[cyclic](S, nt(S) -> D, {last}, b -> S))");
    for (depth, status) in [(2, 0), (1, 1)] {
        let cut = threads(&format!("proj[{depth}](a -> S)"));
        scratch.prta(&["verify", "proved/2c.prta", &threads("a -> S"), &cut]).exits(status);
    }
}

#[test]
fn part_1c_fails_if_use_drops_tau() {
    let scratch = Scratch::new();
    scratch.copy("axioms").edit("axioms/use.ron", "/ u = tau -> (x / u)", "/ u = x / u");
    let run = scratch.prta(&["theorems", "--axioms", "axioms", "--size", "2", "--json"]);
    assert_eq!(row(&run.exits(1).json(), "1(c)")["verdict"], "fails");
}

#[test]
fn the_report_depends_on_the_seed_and_not_on_the_cores() {
    let report = |seed, cores| {
        let mut command = command(root(), &["theorems", "--size", "1", "--seed", seed]);
        Run::of(command.env("RAYON_NUM_THREADS", cores), b"").exits(0).stdout
    };
    let first = report("7", "1");
    assert_eq!(first, report("7", "5"));
    assert_ne!(first, report("8", "5"));
}

#[test]
fn an_incomplete_table_fails_with_a_stuck_term() {
    with_dt2("", &[]).exits(1).prints("failed: `sd(S)` is stuck");
}

#[test]
fn a_table_that_loops_ends_in_a_report() {
    with_dt2(r#"(name: "DT2", law: "sd(S) = sd(sd(S))"),"#, &[])
        .exits(1)
        .prints("the laws never end on `sd(S)`");
}

#[test]
fn a_table_that_equates_s_with_d_shows_them() {
    let laws = r#"(name: "DT2", law: "sd(S) = D"), (name: "DT6", law: "sd(x) = x"),"#;
    let report = with_dt2(laws, &["--json"]).exits(1).json();
    assert_eq!(row(&report, "2(b)")["counterexample"], serde_json::json!(["S", "D"]));
    assert_eq!(row(&report, "1(b)")["verdict"], "proved");
}

#[test]
fn an_unsound_table_fails() {
    let scratch = Scratch::new();
    let (right, wrong) = ("= hide(x) +[p] hide(y)", "= hide(x) +[1 - p] hide(y)");
    scratch.copy("axioms").edit("axioms/abstraction.ron", right, wrong);
    let run = scratch.prta(&["theorems", "--axioms", "axioms", "--size", "1", "--json"]);
    assert_eq!(row(&run.exits(1).json(), "1(b)")["verdict"], "fails");
}

#[test]
fn a_changed_law_that_agrees_with_the_others_gives_verdicts() {
    let scratch = Scratch::new();
    scratch.copy("axioms").edit("axioms/deadlock.ron", "sd(S) = D", "sd(S) = S");
    scratch.prta(&["check", "--axioms", "axioms", "sd(a -> S)", "a -> D"]).exits(1);
    scratch.edit("axioms/abstraction.ron", "x) = hide(x)\"", "x) = tau -> hide(x)\"");
    scratch.prta(&["check", "--axioms", "axioms", "hide(tau -> S)", "S"]).exits(1);
    scratch.write("axioms/more.ron", r#"[(name: "X", law: "hide(sd(x)) = sd(hide(x))")]"#);
    scratch.prta(&["check", "--axioms", "axioms", "S", "D"]).exits(3).prints("X and DT3");
}

#[test]
fn the_script_on_sequential_composition_replays() {
    let scratch = Scratch::new();
    let table = include_str!("../../examples/sequential/sequential.ron");
    scratch.copy("axioms").copy("examples").write("axioms/sequential.ron", table);
    scratch.prta(&["replay", "--axioms", "axioms", "--certify", "examples/sequential"]).exits(0);
}
