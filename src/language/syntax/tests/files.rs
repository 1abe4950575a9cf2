//! Files as people save them give the clean file's terms.

use encoding_rs::WINDOWS_1252;

use super::{claims, new_store, read};
use crate::base::source::{MAX_INPUT_MB, Source};
use crate::language::syntax::{Scope, read_term};
use crate::logic::theory::Theory;

/// The text with each kind of line break, in each encoding.
fn saved(text: &str) -> Vec<Source> {
    let mut files = Vec::new();
    for line_break in ["\n", "\r\n", "\r", "\r\r\n"] {
        let text = text.replace('\n', line_break);
        files.push(WINDOWS_1252.encode(&text).0.into_owned());
        for text in [format!("\u{feff}{text}"), text] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            files.push(text.into_bytes());
        }
    }
    files.iter().map(|bytes| Source::from_reader("saved", &bytes[..]).unwrap()).collect()
}

#[test]
fn a_script_is_the_same_in_every_encoding() {
    let mut store = new_store();
    let expected = [read(&mut store, "café -> S +[1/2] D"), read(&mut store, "S")];
    for source in saved("// Zoë’s\ncheck\tcafé\u{a0}–> S +[½] D // half\n= S\n") {
        assert_eq!(claims(&mut store, &source).unwrap(), [expected], "{source:?}");
    }
}

#[test]
fn an_error_has_the_same_place_in_every_encoding() {
    for source in saved("let é = S\n\ncheck é = ?") {
        let error = claims(&mut new_store(), &source).unwrap_err();
        assert_eq!(error.place().unwrap().to_string(), "saved:3:11");
    }
}

#[test]
fn a_table_is_the_same_in_every_encoding() {
    let table = "// é\n(axioms: [\n\t(name:\u{a0}\"A\", law: \"x +[p] y = y +[1 – p] x\"),\n])\n";
    for source in saved(table) {
        let theory = Theory::from_sources(&[source]).unwrap();
        assert_eq!(theory.shipped_name(0), Some("prA1"));
    }
}

#[test]
fn damaged_text_is_refused_in_its_place() {
    let bytes = [&b"check \xff -> S = "[..], "é -> S".as_bytes()].concat();
    let source = Source::from_reader("damaged", &bytes[..]).unwrap();
    let error = claims(&mut new_store(), &source).unwrap_err();
    assert!(error.to_string().starts_with("damaged:1:7: error: these bytes are not text"));
}

#[test]
fn a_pglb_file_is_a_program() {
    let (folder, mut store) = (tempfile::tempdir().unwrap(), new_store());
    let expected = read(&mut store, r"pglb { +a; !; \#2 }");
    for (name, text) in [("a.pglb", "+ a;\r\n!;\r\n\\#2;\r\n"), ("b.PGLB", r"pglb {+a;!;\#2}")] {
        std::fs::write(folder.path().join(name), text).unwrap();
        let source = Source::from_file(folder.path().join(name)).unwrap();
        assert_eq!(read_term(&source, &mut store, &mut Scope::default()).unwrap().0, expected);
    }
}

#[test]
fn a_file_beyond_the_limit_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(((MAX_INPUT_MB as u64) << 20) + 1).unwrap();
    assert!(Source::from_file(file.path()).unwrap_err().message().contains("limit of 512 MB"));
}

#[test]
fn a_long_line_is_cut_round_the_error() {
    let text = format!("check {0}? {0}", "走 -> ".repeat(1000));
    let report = claims(&mut new_store(), &(&text).into()).unwrap_err().to_string();
    let lines: Vec<_> = report.lines().collect();
    let width =
        |line: &str, mark| unicode_width::UnicodeWidthStr::width(&line[..line.find(mark).unwrap()]);
    assert!(lines[0].starts_with("<input>:1:5007: ") && lines[1].len() < 200);
    assert_eq!(width(lines[1], '?'), width(lines[2], '^'));
}
