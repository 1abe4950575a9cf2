//! Terms that are very deep, very much shared, or have very long numbers.

use prta::{Context, Verdict};

use crate::common::{Scratch, prta};

const DEEP: usize = 1_000_000;

fn verdict(left: &str, right: &str) -> Verdict {
    Context::new().unwrap().check(left, right).unwrap().verdict()
}

/// Through the library, since a test's thread has a small stack and drops all that it made.
#[test]
fn a_million_prefixes_are_read_decided_printed_and_dropped() {
    let prefixes = "a -> ".repeat(DEEP);
    let (left, right) = (format!("sd({prefixes}S)"), format!("{prefixes}D"));
    assert_eq!(verdict(&left, &right), Verdict::Equal);
    let normal = Context::new().unwrap().normalize(&left).unwrap();
    assert!(normal.as_str() == right);
}

/// A tenth of the depth would overflow the stack just as well, if anything recursed.
#[test]
fn deep_brackets_operators_and_choices_are_decided() {
    let nested = |open: &str, close: &str| open.repeat(DEEP / 10) + "S" + &close.repeat(DEEP / 10);
    assert_eq!(verdict(&nested("(", ")"), "S"), Verdict::Equal);
    assert_eq!(verdict(&nested("(", " +[1/2] S)"), "S"), Verdict::Equal);
    assert_eq!(verdict(&nested("S +[1/2] ", ""), "S"), Verdict::Equal);
    assert_eq!(verdict(&nested("sd(", ")"), "S"), Verdict::NotEqual);
    assert_eq!(verdict(&nested("(", " <| a |> D)"), "S"), Verdict::NotEqual);
}

#[test]
fn a_deep_difference_has_a_witness() {
    let prefixes = "a -> ".repeat(DEEP / 10);
    let scratch = Scratch::new();
    scratch.write("left", format!("{prefixes}S")).write("right", format!("{prefixes}D"));
    let json = scratch.prta(&["check", "@left", "@right", "--json"]).exits(1).json();
    assert!(json["witness"].is_object());
}

#[test]
fn definitions_that_each_use_the_last_twice_stay_small() {
    let doubling = |first: &str| {
        let lets = (0..200).map(|i| format!("let T{} = T{i} <| a |> b -> T{i}\n", i + 1));
        format!("let T0 = {first}\n{} in ", lets.collect::<String>())
    };
    let (left, right) = (doubling("S") + "sd(T200)", doubling("D") + "T200");
    let scratch = Scratch::new();
    scratch.prta(&["check", &left, &right, "--proof", "p.prta"]).exits(0);
    scratch.prta(&["verify", "p.prta", &left, &right]).exits(0);
    let normal = prta(&["normalize", &left]).exits(0).stdout;
    assert!(normal.len() < 20_000 && scratch.read("p.prta").len() < 200_000);
    prta(&["check", &normal, &right]).exits(0);
    prta(&["check", &normal, &(doubling("S") + "T200")]).exits(1);
}

#[test]
fn weights_of_12000_digits_differ_in_the_last() {
    let weight = |last: &str| format!("0.{}{last}", "142857".repeat(2000));
    let left = format!("a -> S +[{}] S", weight("13"));
    for engine in ["saturate", "model"] {
        for (last, code) in [("13", 0), ("130", 0), ("14", 1)] {
            let right = format!("S +[1 - {}] a -> S", weight(last));
            prta(&["check", &left, &right, "--engine", engine]).exits(code);
        }
    }
}

#[test]
fn a_loop_that_is_hardly_ever_left_gets_its_exact_answer() {
    let rare = vec!["1/2"; 300].join(" * ");
    let thread = format!("hide(rec X {{ X = tau -> ((S +[1/3] D) +[{rare}] X) }})");
    assert_eq!(verdict(&thread, "S +[1/3] D"), Verdict::Equal);
    assert_eq!(verdict(&thread, &format!("S +[1/3 + {rare}] D")), Verdict::NotEqual);
}
