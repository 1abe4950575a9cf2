//! What scripts prove, and what a writer is told of a mistake.

mod damage;
mod laws;

use super::{Fault, Lemmas, Mode};
use crate::base::error::Status;
use crate::base::source::Source;
use crate::language::syntax::script::Script;
use crate::language::syntax::{Equation, Scope, read_term};
use crate::logic::theory::Theory;

/// The fault of each statement, if it has one.
fn faults(text: &str, mode: Mode) -> Vec<Option<Box<Fault>>> {
    let theory = Theory::builtin().unwrap();
    let (mut store, mut script) = (theory.store.clone(), Script::default());
    let read = script.read(&Source::new("s", text), &mut store, &mut Scope::default());
    read.unwrap_or_else(|error| panic!("{error}"));
    let mut lemmas = Lemmas::new(&theory, mode);
    (0..script.statements.len()).map(|at| lemmas.check(&mut store, &script, at).err()).collect()
}

#[track_caller]
fn passes(text: &str) {
    if let Some(fault) = faults(text, Mode::Verify).into_iter().flatten().next() {
        panic!("{fault:?}");
    }
}

/// Asserts that only the last statement fails, and that its report holds these texts.
#[track_caller]
fn fails(text: &str, expected: &[&str]) {
    let mut faults = faults(text, Mode::Verify);
    let fault = faults.pop().flatten().unwrap_or_else(|| panic!("accepted: {text}"));
    assert!(faults.iter().all(Option::is_none), "{faults:?}");
    assert_eq!(fault.status, Status::Fails);
    let report = format!("{}\n{}", fault.message, fault.notes.join("\n"));
    for part in expected {
        assert!(report.contains(part), "no `{part}` in {report}");
    }
}

/// A lemma of one step.
fn step(name: &str, from: &str, to: &str, by: &str) -> String {
    format!("lemma {name}: forall x, y, z. {from} = {to} proof {from} = {to} by {by} qed\n")
}

#[test]
fn a_chain_runs_from_one_side_to_the_other() {
    passes("lemma l: D = sd(S) proof sd(S) = D by DT2 qed lemma m: S = S proof S qed");
    fails("lemma l: sd(S) = S proof sd(S) = D by DT2 qed", &["end", "expected: S", "found:    D"]);
    fails("lemma l: S = hide(D) proof sd(S) = D by DT2 qed", &["start", "found:    sd(S)"]);
    fails("lemma l: forall x, y. x = y proof x qed", &["expected: y"]);
    fails("lemma l: forall x. sd(x) = D proof sd(S) = D by DT2 qed", &["start"]);
}

#[test]
fn a_failed_step_shows_its_place_and_what_was_expected() {
    let text = "lemma l: S +[1/3] D = D +[1/3] S\nproof\n  S +[1/3] D\n  = D +[1/3] S by prA1\nqed";
    let notes = [
        "prA1 is `x +[p] y = y +[1 - p] x`",
        "at:       S +[1/3] D",
        "expected: D +[2/3] S",
        "found:    D +[1/3] S",
    ];
    let fault = faults(text, Mode::Verify).remove(0).unwrap();
    assert_eq!(fault.place.to_string(), "s:4:3");
    assert_eq!(fault.notes, notes);
    assert_eq!(fault.axioms, ["prA1"]);
}

#[test]
fn the_diagnosis_finds_the_position_that_was_meant() {
    let inner = step("l", "(x +[1/3] y) +[1/2] z", "(y +[1/3] x) +[1/2] z", "prA1");
    fails(&inner, &["expected: y +[2/3] x"]);
    let second = step("l", "(x +[1] y) +[1/2] (y +[1] z)", "(y +[0] x) +[1/2] (z +[1] y)", "prA1");
    fails(&second, &["expected: z +[0] y"]);
    fails(&step("l", "S", "sd(S)", "DT2"), &["before:   sd(S)", "expected: D"]);
    let unfolded = step("l", "rec X { X = a -> X }", "a -> S", "RDP");
    fails(&unfolded, &["expected: a -> rec X"]);
    let barred = step("l", "encap[f](f.Random)", "f.Random", "SFE3");
    fails(&barred, &["when `f not in F`", "condition is false"]);
    fails(&step("l", "x", "x", "T1"), &["leave the step out"]);
}

#[test]
fn a_rule_that_would_work_is_named() {
    fails(&step("l", "S +[1] D", "S", "prA3"), &["`by prA4` would"]);
    fails(&step("l", "S +[1] S", "S", "T1"), &["`by prA3` or `by prA4` would"]);
    fails(&step("l", "S +[1] D", "S", "pra4"), &["did you mean `prA4`?"]);
    fails(&step("l", "S +[1] D", "S", "certainty"), &["is named `certainty`", "`by prA4` would"]);
    let [from, to] = ["sd(S)", "D"].map(|end| "a -> ".repeat(5000) + end);
    fails(&step("l", &from, &to, "DT1"), &["`by DT2` would", "turn `sd(S)` into `D`"]);
    let never = "lemma never: forall x, y. x +[0] y = y \
        proof x +[0] y = y +[1] x by prA1 = y by prA4 qed\n";
    fails(&(never.to_owned() + &step("l", "S +[0] D", "D", "prA4")), &["`by never` would"]);
}

#[test]
fn only_a_proved_and_earlier_lemma_can_be_cited() {
    fails(&step("l", "S", "D", "l"), &["no axiom or earlier lemma is named `l`"]);
    let text = step("bad", "S", "D", "T1") + &step("worse", "S", "D", "bad");
    let found = faults(&(text + &step("good", "sd(S)", "D", "DT2")), Mode::Replay);
    assert!(found[1].as_ref().unwrap().message.contains("`bad` was not proved"));
    assert!(found[0].is_some() && found[2].is_none());
    let hidden = step("DT2", "sd(D)", "D", "DT1") + &step("l", "sd(S)", "D", "DT2");
    fails(&hidden, &["DT2 is `sd(D) = D`"]);
}

#[test]
fn the_kernel_alone_takes_no_help() {
    fails(&step("l", "S", "S", "auto"), &["cannot check `by auto`"]);
    fails(&step("l", "x +[0] y", "y", "prA1, prA4"), &["a list of rules"]);
    fails("check S = S", &["cannot decide a `check`"]);
}

#[test]
fn a_claim_must_be_an_instance_of_a_proved_lemma() {
    let theory = Theory::builtin().unwrap();
    let (mut store, mut script) = (theory.store.clone(), Script::default());
    let text = step("bad", "S", "D", "T1") + &step("good", "x +[1] y", "x", "prA4");
    script.read(&Source::new("s", text), &mut store, &mut Scope::default()).unwrap();
    let mut lemmas = Lemmas::new(&theory, Mode::Verify);
    assert!(lemmas.check(&mut store, &script, 0).is_err());
    assert!(lemmas.check(&mut store, &script, 1).is_ok());
    assert_eq!(lemmas.basis(1).to_string(), "prA4");
    assert_eq!(lemmas.basis(0).to_string(), "no axioms");
    let claims = [
        (["D", "D +[1] S"], Some(1)),
        (["S", "D"], None),
        (["D +[1] S", "S"], None),
        (["{}", "{}"], None),
    ];
    for (sides, expected) in claims {
        let sides =
            sides.map(|text| read_term(&text.into(), &mut store, &mut Scope::default()).unwrap().0);
        assert_eq!(lemmas.proves(&mut store, &Equation::unconditional(sides)), expected);
    }
}

const LOOPS: &str = "let A = rec X { X = a -> X } let B = rec Y { Y = a -> a -> Y }
    let E = rec { P = a -> Q, Q = a -> P }
    lemma once: A = a -> A proof A = a -> A by RDP qed
    lemma stalled: sd(A) = a -> sd(A) proof sd(A) = sd(a -> A) by RDP = a -> sd(A) by DT4 qed\n";

#[test]
fn rsp_finds_what_its_citation_leaves_out() {
    let steps = [
        ("A", "B", "RSP"),
        ("B", "A", "RSP"),
        ("a -> A", "A", "RSP"),
        ("rec P E", "rec Q E", "RSP"),
        ("sd(A)", "A", "RSP"),
        ("x +[1/2] (sd(A) <| b |> B)", "x +[1/2] (A <| b |> A)", "RSP"),
        ("sd(A)", "A", "RSP(stalled)"),
        ("sd(A)", "A", "RSP(X: stalled)"),
        ("A", "rec Q E", "RSP(E; P: once, Q: once)"),
        ("A", "rec Q E", "RSP(once)"),
        ("sd(A)", "rec X { X = a -> X, Y = b -> X }", "RSP"),
        ("rec X { X = a -> X, Y = b -> Y }", "rec X { X = a -> X, Z = c -> Z }", "RSP"),
    ];
    for (from, to, by) in steps {
        passes(&(LOOPS.to_owned() + &step("l", from, to, by)));
    }
    let named = "lemma all by RSP(E; once)\n".to_owned() + &step("l", "A", "rec P E", "all");
    passes(&(LOOPS.to_owned() + &named));
}

#[test]
fn rsp_says_what_it_lacks() {
    let cases = [
        ("A", "rec Y { Y = b -> Y }", "RSP", "a lemma that states `rec X { X = a -> X } = b -> "),
        ("A", "rec Y { Y = a -> Z, Z = b -> Y, X = a -> X }", "RSP", "lacks a premise"),
        ("x", "A", "RSP", "a lemma that states `x = a -> x`"),
        ("hide(A)", "A", "RSP", "lacks a premise for `X`"),
        ("sd(A)", "A", "RSP(once)", "lacks a premise"),
        ("sd(A)", "A", "RSP(Z: stalled)", "`Z` does not fit"),
        ("sd(A)", "A", "RSP(DT4)", "`DT4` is not"),
        ("sd(A) +[1/2] S", "A +[1/2] D", "RSP", "not a use of RSP"),
        ("S +[1] D", "S", "RSP", "`by prA4` would"),
    ];
    for (from, to, by, expected) in cases {
        fails(&(LOOPS.to_owned() + &step("l", from, to, by)), &[expected]);
    }
    fails(&(LOOPS.to_owned() + "lemma all by RSP(once)"), &["needs its specification"]);
    fails("lemma all by prA1", &["only RSP and FAIR"]);
}

const RETRIES: &str =
    "let E = rec { X = tau -> choose { 1/2: X, 1/4: S, 1/8: D, 1/8: Y }, Y = tau -> Y }
    let R = rec X { X = tau -> (X +[1/3] a -> S) }
    lemma round: R = tau -> (R +[1/3] a -> S) proof R = tau -> (R +[1/3] a -> S) by RDP qed\n";

#[test]
fn fair_finds_what_its_citation_leaves_out() {
    let steps = [
        ("hide(rec Y E)", "D", "FAIR"),
        ("hide(rec X E)", "S +[1/2] D", "FAIR"),
        ("D +[1/2] S", "hide(rec X E)", "FAIR"),
        ("hide(rec X E)", "choose { 1/4: hide(rec Y E), 1/2: S, 1/4: D }", "FAIR"),
        ("b -> hide(R)", "b -> hide(a -> S)", "FAIR"),
        ("hide(R)", "hide(a -> S)", "FAIR(round)"),
        ("hide(R)", "hide(a -> S)", "FAIR(round: hide(a -> S))"),
    ];
    for (from, to, by) in steps {
        passes(&(RETRIES.to_owned() + &step("l", from, to, by)));
    }
    let named =
        "lemma all by FAIR(round)\n".to_owned() + &step("l", "hide(R)", "hide(a -> S)", "all");
    passes(&(RETRIES.to_owned() + &named));
}

#[test]
fn fair_says_what_it_would_give() {
    let cases = [
        ("hide(rec Y E)", "S", "FAIR", "expected: D"),
        ("hide(rec X E)", "S +[1/3] D", "FAIR", "not the solution"),
        ("hide(R)", "a -> S", "FAIR", "expected: hide(a -> S)"),
        ("hide(x)", "D", "FAIR", "lacks a premise for `x`"),
        ("hide(rec Y E)", "D", "FAIR(round)", "lacks a premise"),
        ("hide(R)", "D", "FAIR(round: D)", "does not satisfy its equation"),
        ("R", "a -> S", "FAIR", "with `hide(...)` on one side"),
    ];
    for (from, to, by, expected) in cases {
        fails(&(RETRIES.to_owned() + &step("l", from, to, by)), &[expected]);
    }
    fails("lemma all by FAIR", &["needs its premises"]);
}
