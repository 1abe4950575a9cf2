//! Every kind of nesting is read, printed and dropped without recursion.

use super::{new_store, read, try_read};
use crate::language::syntax::parser::MAX_NESTING;
use crate::language::syntax::print::to_text;

/// The text before and after each level, and the text at the centre.
const NESTINGS: [[&str; 3]; 25] = [
    ["a -> ", "S", ""],
    ["(", "S", ")"],
    ["S +[1/2] ", "D", ""],
    ["(", "D", " +[1/2] S)"],
    ["S <| a |> ", "D", ""],
    ["(", "D", " <| a |> S)"],
    ["nt(", "S", ") -> S"],
    ["S <| nt(", "S", ") |> D"],
    ["", "S", " / {}"],
    ["hide(", "S", ")"],
    ["sd((", "S", "))"],
    ["proj[1](", "S", ")"],
    ["si[uniform](S, ", "S", ")"],
    ["si[cyclic, turn 1](", "S", ")"],
    ["choose { 1/2: S, 1/2: ", "D", " }"],
    ["rec X { X = X <| a |> ", "S", " }"],
    ["", "{}", " (+) {}"],
    ["{} (+) (", "f.Empty", ")"],
    ["encap[f](", "{}", ")"],
    ["(", "1", ")"],
    ["-", "1", ""],
    ["sign(", "1", ")"],
    ["1 - (", "1", ")"],
    ["", "2", "^-1"],
    ["", "0", " + 1"],
];

fn nested([before, centre, after]: [&str; 3], depth: usize) -> String {
    before.repeat(depth) + centre + &after.repeat(depth)
}

fn read_back(nesting: [&str; 3], depth: usize) {
    let mut store = new_store();
    let term = read(&mut store, &nested(nesting, depth));
    let text = to_text(&store, term).unwrap();
    assert_eq!(read(&mut store, &text), term, "{nesting:?}");
}

/// A frame for each level would not fit on this stack.
#[test]
fn each_nesting_reads_back_on_a_small_stack() {
    let all = || {
        for nesting in NESTINGS {
            read_back(nesting, 5000);
        }
    };
    std::thread::Builder::new().stack_size(64 << 10).spawn(all).unwrap().join().unwrap();
}

#[test]
#[ignore = "takes minutes in a debug build"]
fn each_nesting_reads_back_a_million_deep() {
    for nesting in NESTINGS {
        read_back(nesting, 1_000_000);
    }
}

#[test]
#[ignore = "takes seconds in a debug build"]
fn nesting_has_a_limit() {
    for centre in ["S", "1"] {
        let error = try_read(&mut new_store(), &nested(["(", centre, ""], MAX_NESTING + 1));
        assert!(error.unwrap_err().message().contains("deeper than the limit of 10000000"));
    }
}
