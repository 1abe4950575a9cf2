//! What format 1 released keeps working. The files in `tests/released` are never edited.

use std::fs;

use serde_json::Value;

use crate::common::{Scratch, files, prta, root};

const TABLES: &str = "tests/released/axioms";

/// The released tables, with `sequential.ron` laid over them.
fn with_sequential() -> Scratch {
    let scratch = Scratch::new();
    let table = fs::read(root().join("tests/released/sequential.ron")).unwrap();
    scratch.copy(TABLES).write(&format!("{TABLES}/sequential.ron"), table);
    scratch
}

/// Whether `found` has all that `released` has. An object may have gained fields.
fn keeps(found: &Value, released: &Value) -> bool {
    match (found, released) {
        (Value::Object(found), Value::Object(released)) => {
            released.iter().all(|(key, old)| found.get(key).is_some_and(|new| keeps(new, old)))
        }
        (Value::Array(found), Value::Array(released)) => {
            found.len() == released.len()
                && found.iter().zip(released).all(|(new, old)| keeps(new, old))
        }
        _ => found == released,
    }
}

#[test]
fn proofs_verify_under_the_built_in_and_the_released_tables() {
    let sequential = with_sequential();
    for path in files("tests/released/proofs", "prta") {
        let path = path.to_str().unwrap();
        prta(&["verify", path]).exits(0);
        prta(&["verify", "--axioms", TABLES, path]).exits(0);
        sequential.prta(&["verify", "--axioms", TABLES, path]).exits(0);
    }
}

#[test]
fn no_name_has_become_reserved() {
    prta(&["replay", "tests/released/names.prta"]).exits(0);
    prta(&["replay", "--axioms", TABLES, "tests/released/names.prta"]).exits(0);
}

#[test]
fn commands_keep_their_statuses_and_json_fields() {
    let text = fs::read_to_string(root().join("tests/released/commands.json")).unwrap();
    let commands: Vec<Value> = serde_json::from_str(&text).unwrap();
    assert_eq!(commands.len(), 12);
    for command in &commands {
        let words = command["arguments"].as_array().unwrap();
        let words: Vec<_> = words.iter().map(|word| word.as_str().unwrap()).collect();
        let status = i32::try_from(command["status"].as_i64().unwrap()).unwrap();
        for tables in [&[][..], &["--axioms", TABLES]] {
            let arguments = [&words[..], tables, &["--json"]].concat();
            let found = prta(&arguments).exits(status).json();
            assert!(keeps(&found, &command["json"]), "{arguments:?} gives {found:#}");
        }
    }
}

#[test]
fn the_tables_keep_their_verdicts() {
    let sequential = with_sequential();
    for (left, right, status) in [
        ("a -> S +[1/3] D", "D +[2/3] a -> S", 0),
        ("hide((S <| r.get(1/3) |> D) / r.Random)", "S +[1/3] D", 0),
        ("si[lottery(1, 1)](a -> S, b -> S)", "a -> b -> S +[1/2] b -> a -> S", 0),
        ("rec X { X = a -> X }", "rec Y { Y = a -> a -> Y }", 0),
        ("hide(rec X { X = tau -> (X +[1/2] S) })", "S", 0),
        ("S", "D", 1),
        ("a -> (S +[1/2] D)", "a -> S +[1/2] a -> D", 1),
        ("f.Random", "g.Random", 1),
    ] {
        let arguments = ["check", "--axioms", TABLES, left, right];
        prta(&arguments).exits(status);
        sequential.prta(&arguments).exits(status);
    }
    prta(&["check", "--axioms", TABLES, "rec X { X = a -> X }", "a -> S"]).exits(1);
}

#[test]
fn sequential_composition_keeps_its_verdicts() {
    let sequential = with_sequential();
    for (left, right, status) in [
        ("seq(a -> S, b -> S)", "a -> b -> S", 0),
        ("seq(S +[1/3] D, b -> S)", "b -> S +[1/3] D", 0),
        ("seq(nt(a -> S) -> S, b -> S)", "nt(a -> S) -> b -> S", 0),
        ("seq(a -> S, b -> S)", "seq(b -> S, a -> S)", 1),
        ("seq(D, S)", "S", 1),
    ] {
        sequential.prta(&["check", "--axioms", TABLES, left, right]).exits(status);
    }
}
