//! Bad input: status 2, with the place and the cause on standard error.

use crate::common::{Scratch, prta};

#[test]
fn a_bad_term_is_shown_with_its_place_and_cause() {
    let cases = [
        ("S +[3/4 + 1/2] D", 5, "5/4"),
        ("choose { 1/2: S, 1/3: D }", 1, "5/6"),
        ("let Coin = S in Con", 17, "did you mean `Coin`?"),
        ("S / f.Randm", 7, "`Random`"),
        ("a -> S S", 8, "trailing input"),
        ("hide(nt(S) -> S)", 1, "a fork reaches hide"),
        ("nt(S) -> S / f.Random", 1, "a fork reaches use"),
        ("", 1, "the end of the input"),
    ];
    for (term, column, cause) in cases {
        let runs: [(&[&str], _); 3] = [
            (&["check", term, "S"], "left"),
            (&["check", "nt(D) -> S", term], "right"),
            (&["normalize", term], "term"),
        ];
        for (arguments, name) in runs {
            let place = format!("<{name}>:1:{column}: error: ");
            let run = prta(arguments).exits(2).complains(&place).complains(cause).complains(term);
            assert_eq!(run.stdout, "");
        }
    }
}

#[test]
fn an_unguarded_variable_is_named() {
    prta(&["check", "rec X { X = a -> Y, Y = Y +[1/2] S }", "S"]).exits(2).complains("`Y`");
}

#[test]
fn sides_must_be_of_one_sort() {
    prta(&["check", "S", "f.Random"]).exits(2).complains("expected a thread, found a family");
    prta(&["check", "1", "S"]).exits(2).complains("<right>:1:1");
}

#[test]
fn a_file_that_cannot_be_read_is_named() {
    let runs: [&[&str]; 6] = [
        &["check", "@absent", "S"],
        &["check", "S", "S", "--load", "absent"],
        &["check", "S", "S", "--axioms", "absent"],
        &["normalize", "absent.pglb"],
        &["replay", "absent"],
        &["verify", "absent"],
    ];
    for arguments in runs {
        Scratch::new().prta(arguments).exits(2).complains("cannot read absent");
    }
}

#[test]
fn bad_usage_is_refused() {
    let runs: [&[&str]; 12] = [
        &[],
        &["chek", "S", "S"],
        &["check", "S"],
        &["check", "S", "S", "S"],
        &["check", "--jsno", "S"],
        &["check", "-", "-"],
        &["check", "@", "S"],
        &["check", "S", "S", "--timeout", "-1"],
        &["check", "S", "S", "--timeout", "nan"],
        &["check", "S", "S", "--engine", "best"],
        &["replay", "-", "proofs"],
        &["verify", "proof.prta", "S"],
    ];
    for arguments in runs {
        let run = prta(arguments).exits(2);
        assert!(run.stdout.is_empty() && !run.stderr.is_empty(), "{run:?}");
        let json = prta(&[&["--json"], arguments].concat()).exits(2).json();
        assert_eq!(json["status"], "error");
    }
}

#[test]
fn an_error_is_json_too() {
    let run = prta(&["check", "--json", "S", "a ->\n  Q"]).exits(2).complains("<right>:2:3");
    let place = serde_json::json!({ "file": "<right>", "line": 2, "column": 3 });
    assert_eq!(run.json()["error"]["place"], place);
    assert!(run.json().get("verdict").is_none());
}

#[test]
fn an_import_cycle_is_an_error() {
    let scratch = Scratch::new();
    scratch.write("a.prta", "import \"b.prta\"").write("b.prta", "import \"a.prta\"");
    scratch.prta(&["replay", "a.prta"]).exits(2).complains("b.prta:1:8").complains("cycle");
}
