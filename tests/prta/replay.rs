//! `prta replay`: places, counts, statuses, and the same output on any number of cores.

use crate::common::{Run, Scratch, command};
use crate::limits::{COUNTING, FOR_EVER, explosion};

fn replay(script: &str, options: &[&str]) -> Run {
    Scratch::new().write("s.prta", script).prta(&[&["replay", "s.prta"], options].concat())
}

#[test]
fn it_goes_on_after_a_false_claim_and_ends_with_a_count() {
    let script = "check S = D\ncheck S = S\nlemma l: S = D proof S qed\n  check sd(S) != D\n";
    let run = replay(script, &[]).exits(1);
    let places: Vec<_> = run.stdout.lines().filter_map(|l| l.split_once(": failed: ")).collect();
    assert_eq!(
        places.iter().map(|p| p.0).collect::<Vec<_>>(),
        ["s.prta:1:1", "s.prta:3:1", "s.prta:4:3"]
    );
    assert_eq!(run.stdout.lines().last(), Some("4 claims in 1 file: 1 held, 3 failed"));
    let report = replay(script, &["--json"]).exits(1).json();
    assert_eq!([&report["claims"], &report["held"], &report["failed"]], [4, 1, 3]);
    assert_eq!(report["findings"][2]["place"]["line"], 4);
    assert!(report["findings"][0]["witness"].is_object());
}

#[test]
fn bad_input_comes_before_failure_and_failure_before_unknown() {
    let unknown = format!("check {COUNTING} = {FOR_EVER}\n");
    let limit = ["--max-states", "100"];
    replay(&unknown, &limit).exits(3).prints("s.prta:1:1: unknown: ").prints("1 unknown");
    replay(&format!("{unknown}check S = D"), &limit).exits(1);
    replay(&format!("{unknown}check S = D\ncheck hide(nt(S) -> S) = S\ncheck S = S"), &limit)
        .exits(2)
        .complains("s.prta:3:1: error: ")
        .prints("4 claims in 1 file: 1 held, 1 failed, 1 unknown, 1 invalid");
}

#[test]
fn an_unknown_verdict_confirms_no_inequality() {
    replay(&format!("check {COUNTING} != {FOR_EVER}"), &["--max-states", "100"]).exits(3);
}

#[test]
fn a_folder_is_searched_and_each_file_has_names_of_its_own() {
    let scratch = Scratch::new();
    scratch.write("all/a.prta", "let A = S check A = S").write("all/notes.txt", "check S = D");
    scratch.write("all/more/b.prta", "let A = D check A = D");
    scratch.prta(&["replay", "all"]).exits(0).prints("2 claims in 2 files: 2 held");
    scratch.write("all/b.prta", "check A = S");
    let run = scratch.prta(&["replay", "all"]).exits(2).complains("b.prta:1:7");
    run.prints("2 held; 1 file not read");
    Scratch::new().prta(&["replay", "."]).exits(2).complains("holds no .prta file");
}

#[test]
fn a_failed_lemma_is_told_once_and_supports_nothing() {
    let scratch = Scratch::new();
    scratch.write("all/lib.prta", "lemma bad: S = D proof S = D by prA1 qed");
    scratch.write("all/a.prta", "import \"lib.prta\" check S = S");
    scratch.write("all/b/b.prta", "import \"../lib.prta\" lemma l: D = S proof D = S by bad qed");
    scratch.prta(&["replay", "all"]).exits(1).prints("3 claims in 3 files: 1 held, 2 failed");
    scratch.prta(&["replay", "all/a.prta"]).exits(1).prints("lib.prta:1:");
}

#[test]
fn claims_that_rest_on_fair_are_counted() {
    let script = "check hide(rec X { X = tau -> (X +[1/2] S) }) = S  check S = S";
    for options in [&[][..], &["--certify"]] {
        replay(script, options).exits(0).prints("2 held (1 by FAIR");
    }
}

#[test]
fn the_timeout_is_told_once() {
    let script = format!("let A = {}\ncheck A = sd(A)\ncheck sd(A) = A", explosion());
    let run = replay(&script, &["--timeout", "1"]).exits(3);
    assert_eq!(run.stdout.matches("--timeout").count(), 1);
}

#[test]
fn output_does_not_depend_on_the_number_of_cores() {
    let scratch = Scratch::new();
    // Some of these fit in all of the memory, but not in a share of it.
    let claim =
        |n: usize| format!("check sd({0}S) = {0}{1}\n", "a -> ".repeat(n * 400), ["S", "D"][n % 2]);
    for file in 0..4 {
        let endless = format!("check {COUNTING} = {FOR_EVER}\n");
        scratch.write(
            &format!("{file}.prta"),
            (file..file + 5).map(claim).collect::<String>() + &endless,
        );
    }
    let on = |cores: &str| {
        let mut command = command(scratch.path(), &["replay", ".", "--max-memory", "4"]);
        Run::of(command.env("RAYON_NUM_THREADS", cores), b"")
    };
    let alone = on("1").exits(1).prints("24 claims in 4 files: 10 held, 10 failed, 4 unknown");
    assert_eq!(on("2"), alone);
    assert_eq!(on("16"), alone);
}
