//! `prta repl`, with piped input.

use crate::common::{Run, Scratch, command};

/// A question that only a limit ends.
const ENDLESS: &str = "prob rec X { X = n.succ -> X } / n.Counter(0)\n";

fn repl(input: impl AsRef<[u8]>) -> Run {
    Scratch::new().prta_with_input(&["repl"], input)
}

#[test]
fn definitions_serve_later_questions() {
    let input = "let Coin = S +[1/3] D\ncheck Coin = D +[2/3] S\nCoin != S\nsd(Coin)\n\
        :normalize hide(tau -> S)\nprob Coin\nlet Coin = a -> S\nCoin\nquit\ncheck S = D\n";
    repl(input)
        .exits(0)
        .prints("holds: the sides are equal\nholds: the sides are not equal\nD\nS\n")
        .prints("1/3")
        .prints("\na -> S\n");
}

#[test]
fn it_goes_on_after_a_failure_and_exits_with_the_gravest_status() {
    repl("check S = D\nsd(S)\n").exits(1).prints("the sides are not equal").prints("\nD\n");
    repl("check S = D\nS +[2] D\nsd(S)").exits(2).complains("<entry 2>:1:").prints("\nD\n");
    repl("").exits(0);
}

#[test]
fn slips_are_explained() {
    for (input, complaint) in [
        ("normalise S", "did you mean `normalize`?"),
        (":frobnicate", "`help` lists them"),
        ("save", "`save` needs a file"),
        ("save no/such/folder.prta", "cannot write no/such/folder.prta"),
        ("load absent.prta", "cannot read absent.prta"),
        ("undo", "no derivation is in progress"),
        ("= S by T1", "no derivation is in progress"),
        ("derive S\nundo 2", "takes nothing"),
        ("derive sd(S)\n0", "there is no move 0"),
        ("derive sd(S)\nmoves at x", "expected `moves`"),
        ("derive sd(S) = D\nqed", "not yet at `D`"),
        ("explain S", "needs an equation"),
        ("explain S != D", "as in `X = Y`"),
        ("explain S == S", "as in `X = Y`"),
        ("let A = S\n  +[1/2] D", "end the line before"),
        ("hide(S", "<entry 1>"),
        ("S)\nS", "<entry 1>"),
    ] {
        repl(input).exits(2).complains(complaint);
    }
}

#[test]
fn an_entry_may_take_several_lines() {
    let input = "let A = choose {  // a comment with a (\n  1/2: S,\n\n  1/2: D\n}\n\
        check A\n  = D +[1/2]\n  S\nundo -> sd(S) \\\n  +[1] S\n\
        lemma l: sd(S) = D\nproof\n  sd(S)\n  = D by DT2\nqed\n";
    let run = repl(input).exits(0);
    assert_eq!(run.stdout, "holds: the sides are equal\nundo -> D\nproved: l, from DT2\n");
}

#[test]
fn arithmetic_goes_on_after_an_operator() {
    assert_eq!(repl("1 +\n2 *\n3 -\n4").exits(0).stdout, "3\n");
}

#[test]
fn a_question_may_be_about_a_file() {
    let scratch = Scratch::new();
    scratch.write("p.pglb", "+%(1/3); !").write("term", "S +[1/3] D");
    let input = "p.pglb\nprob @term\nexplain @term = D +[2/3] S";
    let run = scratch.prta_with_input(&["repl"], input).exits(0);
    run.prints("S +[1/3] D\n").prints("2/3 (about 0.666667)").prints("by prA1");
}

#[test]
fn it_ends_when_nobody_reads_its_answers() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let scratch = Scratch::new();
    let input = scratch.write("input", "S\nsave late.prta\n").path().join("input");
    let mut repl = command(scratch.path(), &["repl"]);
    let status = repl.stdin(std::fs::File::open(input).unwrap()).stdout(writer).status();
    assert!(status.unwrap().success() && !scratch.path().join("late.prta").exists());
}

#[test]
fn other_encodings_give_the_same_answers() {
    let text = "\u{feff}normalize é -> sd(S)\r\nS\r\n";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in [text.as_bytes(), &utf16, b"normalize \xe9 -> sd(S)\rS"] {
        assert_eq!(repl(input).exits(0).stdout, "é -> D\nS\n");
    }
}

#[test]
fn a_saved_derivation_stands_without_what_it_imported() {
    let scratch = Scratch::new();
    let library = "lemma never: forall x, y. x +[0] y = y\n\
        proof x +[0] y = y +[1] x by prA1 = y by prA4 qed";
    let input = "import \"library.prta\"\nderive S +[0] sd(S)\n1\nundo\nnever\n1\n1\nsave out.prta";
    scratch.write("library.prta", library).prta_with_input(&["repl"], input).exits(0);
    scratch.write("library.prta", "");
    scratch.prta(&["verify", "out.prta", "S +[0] sd(S)", "D"]).exits(0);
    assert!(scratch.read("out.prta").contains("  = sd(S)  by never\n  = D  by DT2\nqed"));
}

#[test]
fn scripts_on_the_command_line_run_first() {
    let scratch = Scratch::new();
    scratch.write("a.prta", "let A = sd(S)  lemma l: A = D proof A = D by DT2 qed");
    let run = scratch.prta_with_input(&["repl", "a.prta"], "derive A\n= D by l\nqed");
    run.exits(0).prints("1 of 1 claims held").prints("proved: d1, from DT2");
}

#[test]
fn moves_follow_the_tables_in_force() {
    let scratch = Scratch::new();
    scratch.copy("axioms").edit("axioms/deadlock.ron", "sd(S) = D", "sd(S) = S");
    let run = scratch.prta_with_input(&["repl", "--axioms", "axioms"], "derive sd(S)");
    run.exits(0).prints("1  DT2:  S\n");
}

#[test]
fn json_is_one_value_for_each_entry() {
    let input = "let A = sd(S)\ncheck A = S\nderive A\n1\nqed\nnonsense";
    let run = Scratch::new().prta_with_input(&["repl", "--json"], input).exits(2);
    let values = serde_json::Deserializer::from_str(&run.stdout).into_iter::<serde_json::Value>();
    let values: Vec<_> = values.map(Result::unwrap).collect();
    assert_eq!(values.len(), 6);
    assert_eq!(values[1]["claims"][0]["status"], "fails");
    assert_eq!(values[2]["moves"][0]["rule"], "DT2");
    assert_eq!(values[5]["status"], "error");
}

#[test]
fn each_entry_has_the_timeout_to_itself() {
    let input = format!("{ENDLESS}sd(S)");
    let run = Scratch::new().prta_with_input(&["repl", "--timeout", "0.5"], input).exits(3);
    assert_eq!(run.complains("time limit").stdout, "D\n");
}

#[cfg(unix)]
#[test]
fn an_interrupt_ends_the_query_and_not_the_session() {
    use std::process::{Command, Stdio};
    let scratch = Scratch::new();
    let shell = |line: &str| {
        let status = Command::new("sh").current_dir(scratch.path()).args(["-c", line]).status();
        assert!(status.unwrap().success());
    };
    shell("mkfifo pipe; printf 'load pipe\\nsd(S)' > input");
    let mut repl = command(scratch.path(), &["repl"]);
    repl.stdin(std::fs::File::open(scratch.path().join("input")).unwrap());
    let child = repl.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // Writing to a named pipe waits for its reader, so the query has begun by then.
    scratch
        .write("pipe", "check rec X { X = n.succ -> X } / n.Counter(0) = rec X { X = tau -> X }");
    shell(&format!("kill -INT {}", child.id()));
    let output = child.wait_with_output().unwrap();
    let printed = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
    assert!(printed.contains("interrupted") && printed.ends_with("\nD\n"), "{printed}");
    assert_eq!(output.status.code(), Some(3));
}
