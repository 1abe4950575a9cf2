//! Runs the examples of README.md and docs/, each page in a scratch folder of its own.
//!
//! | Fence | What is done |
//! | --- | --- |
//! | `console` | Each `$ ` line is run by `sh`, and must print what follows it: standard output, then standard error. A line `...` matches any lines, and `...` after a blank at the end of a line matches its rest. `$?` is the last command's status |
//! | `prta` | It is replayed, and must pass |
//! | `LANGUAGE file=NAME` | It is saved as NAME |
//!
//! `PRTA_PAGE=tutorial cargo test manual` runs one page.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use rayon::prelude::*;

use crate::common::{BINARY, Run, Scratch, files, root};

struct Block<'a> {
    line: usize,
    fence: &'a str,
    body: Vec<&'a str>,
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let mut lines = (1..).zip(page.lines());
    let mut blocks = Vec::new();
    while let Some((line, text)) = lines.next() {
        let Some((indent, fence)) = text.split_once("```").filter(|(i, _)| i.trim().is_empty())
        else {
            continue;
        };
        let body = lines.by_ref().map(|(_, text)| text.strip_prefix(indent).unwrap_or(text));
        blocks.push(Block { line, fence, body: body.take_while(|text| *text != "```").collect() });
    }
    blocks
}

fn fits(expected: &str, actual: &str) -> bool {
    expected == actual
        || expected.strip_suffix(" ...").is_some_and(|start| actual.starts_with(start))
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected {
        [] => actual.is_empty(),
        [gap, rest @ ..] if gap.trim() == "..." => {
            (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..]))
        }
        [line, rest @ ..] => {
            actual.first().is_some_and(|first| fits(line.trim_end(), first.trim_end()))
                && matches(rest, &actual[1..])
        }
    }
}

/// Runs a `console` block, and describes each command that prints something else.
fn console(scratch: &Scratch, body: &[&str]) -> Vec<String> {
    let folder = Path::new(BINARY).parent().unwrap().display();
    let path = format!("{folder}:{}", std::env::var("PATH").unwrap());
    let (mut faults, mut status) = (Vec::new(), 0);
    for example in body.chunk_by(|_, next| !next.starts_with("$ ")) {
        let continued = example.iter().take_while(|line| line.ends_with('\\')).count();
        let (typed, expected) = example.split_at(continued + 1);
        let typed = typed.join("\n");
        let Some(typed) = typed.strip_prefix("$ ") else {
            return vec!["the block does not start with a command".into()];
        };
        let mut shell = Command::new("sh");
        shell.arg("-c").arg(format!("(exit {status}); {typed}")).current_dir(scratch.path());
        let run = Run::of(shell.env("PATH", &path).env("NO_COLOR", "1"), b"");
        let actual = run.stdout + &run.stderr;
        let expected = expected.join("\n");
        let lines = [&expected, &actual].map(|text| text.trim_end().lines().collect::<Vec<_>>());
        if !matches(&lines[0], &lines[1]) {
            faults.push(format!("$ {typed}\n--- expected\n{expected}\n--- actual\n{actual}"));
        }
        status = run.code;
    }
    faults
}

fn run_page(page: &Path) -> Vec<String> {
    let scratch = Scratch::new();
    for folder in ["axioms", "proofs", "examples"].into_iter().filter(|f| root().join(f).exists()) {
        scratch.copy(folder);
    }
    let mut faults = Vec::new();
    for Block { line, fence, body } in blocks(&std::fs::read_to_string(page).unwrap()) {
        let text = body.join("\n") + "\n";
        let found = match (fence, fence.split_once(" file=")) {
            (_, Some((_, name))) => {
                scratch.write(name, text);
                continue;
            }
            ("console", _) => console(&scratch, &body),
            ("prta", _) => {
                let run = scratch.write("example.prta", text).prta(&["replay", "example.prta"]);
                Vec::from_iter((run.code != 0).then(|| run.stdout + &run.stderr))
            }
            _ => continue,
        };
        faults.extend(found.iter().map(|fault| format!("{}:{line}: {fault}", page.display())));
    }
    faults
}

#[test]
fn examples_print_what_the_manual_says() {
    let only = std::env::var("PRTA_PAGE").ok();
    let mut pages = files("docs", "md");
    pages.push(root().join("README.md"));
    pages.retain(|page| only.as_ref().is_none_or(|only| page.file_stem().unwrap() == &**only));
    assert!(!pages.is_empty(), "there is no such page");
    let faults: Vec<String> = pages.par_iter().flat_map(|page| run_page(page)).collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn a_wrong_example_is_noticed() {
    let faults = |body: &[&str]| console(&Scratch::new(), body).len();
    assert_eq!(faults(&["$ echo a; echo b; echo c; false", "...", "c", "$ echo $?", "1"]), 0);
    assert_eq!(faults(&["$ echo a", "b", "$ echo a; echo b", "a", "$ echo a", "...", "b"]), 3);
}

#[test]
fn links_lead_to_files() {
    for page in files("docs", "md").into_iter().chain([root().join("README.md")]) {
        let text = std::fs::read_to_string(&page).unwrap();
        // Every other piece is code, in which `](` is thread syntax.
        let unfenced = text.split("```").step_by(2);
        let prose: String = unfenced.flat_map(|text| text.split('`').step_by(2)).collect();
        for link in prose.split("](").skip(1).filter(|link| !link.starts_with("http")) {
            let target = link.split([')', '#']).next().unwrap();
            let found = page.parent().unwrap().join(target).exists();
            assert!(found, "{} links to {target}", page.display());
        }
    }
}
