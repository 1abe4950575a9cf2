//! Each file of tests/cases, in every mode. A fault that is mended adds a claim there.

use std::path::PathBuf;

use crate::common::{Scratch, files, prta};

/// Each script with its number of checks, of which it has some.
fn scripts() -> Vec<(PathBuf, String, usize)> {
    let read = |path: PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        let checks = text.lines().filter(|line| line.starts_with("check ")).count();
        (path, text, checks)
    };
    files("tests/cases", "prta").into_iter().map(read).filter(|script| script.2 > 0).collect()
}

/// A line with the relation of its check turned round. Other `=` stand in braces.
pub fn flipped(line: &str) -> String {
    if !line.starts_with("check ") {
        return line.into();
    }
    let outside = |&(at, _): &(usize, &str)| {
        line[..at].matches('{').count() == line[..at].matches('}').count()
    };
    let (at, _) = line.match_indices('=').find(outside).unwrap();
    match line[..at].strip_suffix('!') {
        Some(left) => format!("{left}{}", &line[at..]),
        None => format!("{}!{}", &line[..at], &line[at..]),
    }
}

fn all_hold(options: &[&str]) {
    for path in files("tests/cases", "prta") {
        let arguments = [&["replay", "--json", path.to_str().unwrap()], options].concat();
        let report = prta(&arguments).exits(0).json();
        let text = std::fs::read_to_string(&path).unwrap();
        let is_claim = |line: &&str| line.starts_with("check ") || line.starts_with("lemma ");
        assert_eq!(report["held"], text.lines().filter(is_claim).count(), "{path:?}");
    }
}

#[test]
fn all_claims_hold() {
    all_hold(&[]);
}

#[test]
fn all_claims_are_certified() {
    all_hold(&["--certify"]);
}

#[test]
fn the_model_alone_agrees() {
    all_hold(&["--engine", "model"]);
}

#[test]
fn the_prover_alone_decides_the_finite_cases() {
    let finite = ["tests/cases/finite.prta", "tests/cases/random-finite.prta"];
    prta(&[&["replay", "--engine", "saturate"], &finite[..]].concat()).exits(0);
}

#[test]
fn saturation_alone_decides_and_proves_the_finite_cases() {
    let finite = ["tests/cases/finite.prta", "tests/cases/random-finite.prta"];
    prta(&[&["replay", "--engine", "egraph", "--certify"], &finite[..]].concat()).exits(0);
}

#[test]
fn each_check_fails_when_it_is_flipped() {
    for (path, text, checks) in scripts() {
        let text = text.lines().map(flipped).collect::<Vec<_>>().join("\n");
        let run = Scratch::new().prta_with_input(&["replay", "--json", "-"], text);
        let report = run.exits(1).json();
        assert_eq!(report["failed"], checks, "{path:?}");
    }
}

#[test]
fn no_wrong_proof_passes() {
    for path in files("tests/cases/wrong-proofs", "prta") {
        for command in ["replay", "verify"] {
            prta(&[command, path.to_str().unwrap()]).exits(1).prints(": failed: ");
        }
    }
}
