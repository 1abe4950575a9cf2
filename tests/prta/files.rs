//! No file of the user is lost.

use std::fs;

use crate::common::{Scratch, files};

const IS_INPUT: &str = "is an input of this command; --force replaces it";
const IS_FOREIGN: &str = "holds something that prta did not write; --force replaces it";

/// Each way to write a file. A thread and then the path are to be put in.
const WRITERS: [&[&str]; 7] = [
    &["check", "THREAD", "THREAD", "--proof"],
    &["draw", "THREAD", "--format", "svg", "-o"],
    &["draw", "S", "THREAD", "--format", "dot", "-o"],
    &["export", "prism", "THREAD", "-o"],
    &["export", "aldebaran", "THREAD", "-o"],
    &["export", "latex", "THREAD", "-o"],
    &["export", "latex", "THREAD", "--standalone", "-o"],
];

fn fill<'a>(writer: &[&'a str], thread: &'a str, rest: &[&'a str]) -> Vec<&'a str> {
    let words = writer.iter().map(|&word| if word == "THREAD" { thread } else { word });
    words.chain(rest.iter().copied()).collect()
}

#[test]
fn no_input_is_replaced() {
    let scratch = Scratch::new();
    scratch.copy("axioms").write("term", "a -> S").write("p.pglb", "a; !");
    scratch.write("m.prta", "import \"lib/a.prta\"").write("lib/a.prta", "import \"b.prta\"");
    // That prta wrote it does not make an input spare.
    scratch.prta(&["check", "S", "S", "--proof", "lib/b.prta"]).exits(0);
    let cases: [(&str, &[&str]); 6] = [
        ("@term", &["term"]),
        ("p.pglb", &["./p.pglb"]),
        ("S", &["m.prta", "--load", "m.prta"]),
        ("S", &["lib/../lib/a.prta", "--load", "m.prta"]),
        ("S", &["lib/b.prta", "--load", "m.prta"]),
        ("S", &["axioms/use.ron", "--axioms", "axioms"]),
    ];
    for (thread, rest) in cases {
        let before = scratch.read(rest[0]);
        for writer in WRITERS {
            scratch.prta(&fill(writer, thread, rest)).exits(2).complains(IS_INPUT);
            assert_eq!(scratch.read(rest[0]), before);
        }
    }
    scratch.prta(&["export", "latex", "@term", "-o", "term", "--force"]).exits(0);
    assert!(scratch.read("term").starts_with('$'));
}

#[test]
fn a_strangers_file_is_replaced_only_on_request() {
    let scratch = Scratch::new();
    let edited_proof = scratch.prta(&["check", "S", "S", "--proof", "-", "--standalone"]).stdout
        + "\ncheck sd(S) = D\n";
    let texts: [&[u8]; 10] = [
        b"let Mine = S\n",
        b"\xff\xfe\0",
        b"<svg xmlns=\"http://www.w3.org/2000/svg\">\n</svg>\n",
        b"digraph thread {\n  a -> b;\n}\n",
        b"dtmc\n\nmodule thread\n  s : [0..1];\nendmodule\n",
        b"des (0,1,2)\n(0,\"send\",1)\n",
        b"$x$ is less than $y$\n",
        b"$E = mc^2$\n",
        b"\\documentclass{article}\n\\usepackage{amsmath, amssymb}\n\\begin{document}\n\
          \\raggedright\nMy paper.\n\\end{document}\n",
        edited_proof.as_bytes(),
    ];
    for (text, writer) in texts.into_iter().zip(WRITERS.into_iter().cycle()) {
        scratch.write("mine", text);
        scratch.prta(&fill(writer, "S", &["mine"])).exits(2).complains(IS_FOREIGN);
        assert_eq!(fs::read(scratch.path().join("mine")).unwrap(), text);
        scratch.prta(&fill(writer, "S", &["mine", "--force"])).exits(0);
        assert_ne!(fs::read(scratch.path().join("mine")).unwrap(), text);
    }
}

#[test]
fn a_false_claim_keeps_its_status_whatever_the_file() {
    let scratch = Scratch::new();
    scratch.write("mine", "notes").prta(&["check", "S", "D", "--proof", "mine"]).exits(1);
    assert_eq!(scratch.read("mine"), "notes");
}

#[test]
fn an_empty_file_and_an_earlier_result_are_replaced() {
    let scratch = Scratch::new();
    scratch.write("coin.prta", "service Coin {\n// fair\nstate only {\ncheck : 1/2 } }");
    let shared = format!("let A = {}S in A <| b |> (A +[1/3] D)", "long_name -> ".repeat(12));
    let long = format!("{}S", "a -> ".repeat(1001));
    let threads =
        ["D", "rec X { X = шаг -> X }", &shared, "(S <| c.check |> D) / c.Coin", &long, "S"];
    for writer in WRITERS {
        scratch.write("out", "");
        for thread in threads {
            let before = scratch.read("out");
            scratch.prta(&fill(writer, thread, &["out", "--load", "coin.prta"])).exits(0);
            assert_ne!(scratch.read("out"), before);
        }
    }
    for what in [&["--tables"][..], &["--tables", "--standalone"], &["1/2"], &["f.Random"], &["S"]]
    {
        scratch.prta(&[&["export", "latex", "-o", "out"], what].concat()).exits(0);
    }
}

#[test]
fn the_results_of_the_last_release_are_replaced() {
    let scratch = Scratch::new();
    for path in files("tests/cases/written", "txt") {
        scratch.write("out", fs::read(path).unwrap());
        scratch.prta(&["check", "S", "S", "--proof", "out"]).exits(0);
    }
}

#[test]
fn init_replaces_no_table_but_its_own() {
    let scratch = Scratch::new();
    scratch.write("mine/use.ron", "").prta(&["axioms", "init", "mine"]).exits(0);
    scratch.prta(&["axioms", "init", "mine", "--axioms", "mine"]).exits(0);
    scratch.write("other/use.ron", "let A = S");
    scratch.prta(&["axioms", "init", "other"]).exits(2).complains("holds another table");
    let loading = ["axioms", "init", "other", "--load", "other/use.ron"];
    scratch.prta(&loading).exits(2).complains(IS_INPUT);
    assert_eq!(fs::read_dir(scratch.path().join("other")).unwrap().count(), 1);
    scratch.prta(&["axioms", "init", "other", "--force"]).exits(0);
    assert_eq!(scratch.read("other/use.ron"), scratch.read("mine/use.ron"));
}

#[cfg(unix)]
mod unix {
    use std::fs::{self, File};
    use std::os::unix::fs::symlink;
    use std::process::Command;

    use super::IS_INPUT;
    use crate::common::{BINARY, Run, Scratch, command};

    #[test]
    fn an_input_is_known_by_any_link() {
        let scratch = Scratch::new();
        let at = |name| scratch.path().join(name);
        scratch.write("term", "S");
        symlink("term", at("soft")).unwrap();
        symlink(".", at("here")).unwrap();
        fs::hard_link(at("term"), at("hard")).unwrap();
        for path in ["soft", "here/term", "hard"] {
            scratch.prta(&["check", "@term", "S", "--proof", path]).exits(2).complains(IS_INPUT);
        }
        let mut piped = command(scratch.path(), &["check", "-", "S", "--proof", "term"]);
        let output = piped.stdin(File::open(at("term")).unwrap()).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains(IS_INPUT));
        assert_eq!(scratch.read("term"), "S");
    }

    #[test]
    fn a_dangling_link_is_followed_and_a_loop_is_refused() {
        let scratch = Scratch::new();
        let at = |name| scratch.path().join(name);
        fs::create_dir(at("sub")).unwrap();
        symlink("sub/second", at("first")).unwrap();
        symlink("target", at("sub/second")).unwrap();
        symlink("loop", at("loop")).unwrap();
        scratch.prta(&["draw", "S", "-o", "first"]).exits(0);
        assert!(scratch.read("sub/target").starts_with("<svg"));
        scratch.prta(&["draw", "S", "-o", "loop"]).exits(2).complains("form a loop");
        assert!(["first", "sub/second", "loop"].into_iter().all(|name| at(name).is_symlink()));
    }

    #[test]
    fn a_redirected_stream_gets_all_text_in_order() {
        let scratch = Scratch::new();
        let shell = |line: &str| {
            let mut shell = Command::new("sh");
            Run::of(shell.args(["-c", line, BINARY]).current_dir(scratch.path()), b"").exits(0)
        };
        for (device, descriptor) in [("/dev/stdout", 1), ("/dev/fd/1", 1), ("/dev/stderr", 2)] {
            let lines = format!("echo before; \"$0\" export latex 1 -o {device}; echo after");
            let lines = lines.replace("echo", &format!(">&{descriptor} echo"));
            shell(&format!("({lines}) {descriptor}> log"));
            assert_eq!(scratch.read("log"), "before\n$1$\nafter\n");
        }
        shell("\"$0\" export latex 2 -o /dev/fd/3 3>> log");
        assert_eq!(scratch.read("log"), "before\n$1$\nafter\n$2$\n");
        let proving = "\"$0\" check 'sd(S)' D --proof /dev/stdout";
        shell(&format!("{proving} > log"));
        assert_eq!(scratch.read("log"), shell(proving).stdout);
    }
}
