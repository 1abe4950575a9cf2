//! Files as people save and type them, through the binary. The readers' own tests are in
//! `src/language/syntax/tests`.

use crate::common::Scratch;

fn as_notepad_saves(text: &str) -> Vec<u8> {
    let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn every_way_in_decodes_alike() {
    let scratch = Scratch::new();
    let plain = "café -> S +[3/4] D";
    let typed = as_notepad_saves("// typed\ncafe\u{301} ∘ S\u{a0}+[1 − .25]\tD\n");
    scratch.write("term", &typed).prta(&["check", "@term", plain]).exits(0);
    scratch.prta_with_input(&["check", "-", plain], &typed).exits(0);
    scratch.write("p.pglb", as_notepad_saves("− %(¼);\n#2;\n#0;\ncafé;\n!;\n"));
    scratch.prta(&["check", "p.pglb", plain]).exits(0);
    scratch.write("lib.prta", b"let A = caf\xe9 \x96> S +[\xbe] D\r");
    scratch.prta(&["check", "--load", "lib.prta", "A", plain]).exits(0);
    let script = format!("import “lib.prta”\ncheck A = {plain}\ncheck A ≠ D\n");
    scratch.write("main.prta", as_notepad_saves(&script));
    scratch.prta(&["replay", "main.prta"]).exits(0).prints("2 held");
}

#[test]
fn a_file_in_place_of_a_term_is_told_where_it_belongs() {
    let scratch = Scratch::new();
    scratch.write("claims.prta", "check S = S").write("term.txt", "S");
    scratch.prta(&["check", "claims.prta"]).exits(2).complains("`prta replay`");
    scratch.prta(&["normalize", "term.txt"]).exits(2).complains("@FILE");
}

#[test]
fn tables_in_symbols_and_utf16_are_the_shipped_ones() {
    let scratch = Scratch::new();
    scratch.copy("axioms");
    for file in ["axioms/use.ron", "axioms/prbta.ron", "axioms/sfa.ron"] {
        let symbols =
            [("<|", "⊴"), ("|>", "⊵"), ("->", "∘"), ("(+)", "⊕"), ("{}", "∅"), (" - ", " − ")];
        let typed =
            symbols.iter().fold(scratch.read(file), |text, (old, new)| text.replace(old, new));
        scratch.write(file, as_notepad_saves(&typed));
    }
    let tables =
        |more: &[&str]| scratch.prta(&[&["export", "latex", "--tables"], more].concat()).exits(0);
    assert_eq!(tables(&["--axioms", "axioms"]), tables(&[]));
}

#[test]
fn a_table_may_start_with_any_comment_or_attribute() {
    let list = r#"[(name: "A", law: "sd(S) = S")]"#;
    for start in [
        "/* a note */ ",
        "/* [ nested /* comments */\n ( */\n",
        "#![enable(implicit_some)]\n",
        "// one\n#![enable(implicit_some)] /* two */ #![enable(unwrap_newtypes)] // three\n",
    ] {
        for table in [list.to_owned(), format!("(axioms: {list})")] {
            let scratch = Scratch::new();
            scratch.write("mine/a.ron", format!("{start}{table}"));
            scratch.prta(&["check", "--axioms", "mine", "sd(S)", "S"]).exits(0);
        }
    }
}

#[test]
fn a_file_that_is_no_table_is_told_what_it_starts_with() {
    for (text, found) in [("// none\n", "the end of the file"), ("\u{1b}[0m[]", "`\\u{1b}`")] {
        let scratch = Scratch::new();
        let run = scratch.write("mine/a.ron", text).prta(&["normalize", "--axioms", "mine", "S"]);
        run.exits(2).complains(&format!("expected `(` or `[`, found {found}"));
    }
}
