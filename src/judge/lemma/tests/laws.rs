//! Lemmas with conditions, and the scripts and explanations of proofs of laws.

use super::{fails, faults, passes};
use crate::engines::symbolic::{self, Attempt, Evidence};
use crate::judge::lemma::{Lemmas, Mode};
use crate::language::syntax::script::Script;
use crate::language::syntax::{Equation, Scope};
use crate::language::term::Store;
use crate::logic::proof::{CheckedProof, Style};
use crate::logic::theory::Theory;

/// A lemma of one step, for `forall NAMES. FROM = TO when ...`.
fn step(name: &str, law: &str, by: &str) -> String {
    let sides = law.split_once(". ").unwrap().1.split(" when ").next().unwrap();
    format!("lemma {name}: forall {law} proof {sides} by {by} qed\n")
}

/// The report on the last statement in a replay, which is empty if that passes.
fn replayed(text: &str) -> String {
    let fault = faults(text, Mode::Replay).pop().flatten();
    fault.map(|it| format!("{}\n{}", it.message, it.notes.join("\n"))).unwrap_or_default()
}

fn read(store: &mut Store, text: &str) -> Script {
    let mut script = Script::default();
    let outcome = script.read(&text.into(), store, &mut Scope::default());
    outcome.unwrap_or_else(|error| panic!("{error}"));
    script
}

fn law(store: &mut Store, claim: &str) -> Equation {
    read(store, claim).statements.pop().unwrap().content.law().unwrap().clone()
}

/// Whether the lemmas, which the kernel alone must accept, prove the claim.
fn proves(lemmas: &str, claim: &str) -> bool {
    let theory = Theory::builtin().unwrap();
    let store = &mut theory.store.clone();
    let (script, law) = (read(store, lemmas), law(store, claim));
    let mut checked = Lemmas::new(&theory, Mode::Verify);
    for index in 0..script.statements.len() {
        checked.check(store, &script, index).unwrap_or_else(|fault| panic!("{fault:?}\n{lemmas}"));
    }
    checked.proves(store, &law).is_some()
}

#[test]
fn what_a_step_owes_must_follow() {
    passes(&step("l", "x, y, p. x +[p] y = y +[1 - p] x", "prA1"));
    passes(&step("l", "x, y, p. x +[1 - p] y = y +[p] x", "prA1"));
    passes(&step("l", "x, y, p. x +[p / p] y = x when p > 0", "prA4"));
    passes(&step("l", "x. 1 - (1 - x) = x", "MEADOW"));
    passes(&step("l", "x, y, p, q. (x +[p] y) +[q] y = x +[p * q] y", "CHOICE"));
    fails(
        &step("l", "x, y, p. x +[p / p] y = x", "prA4"),
        &["this step needs", "p / p", "prA4 is"],
    );
    fails(&step("l", "x. x / x = 1 when x >= 0", "MEADOW"), &["`x / x = 1`", "false for x = 0"]);
    fails(&step("l", "x, y, p. x +[p] y = y +[p] x", "CHOICE"), &["this step needs"]);
    fails(&step("l", "x, y, p. x +[p] y = y +[1 - p] x", "MEADOW"), &["`by prA1` would"]);
    let detour = "lemma l: forall x, p. sd(x) = sd(x) proof sd(x)\n= sd(x) +[2 * p] sd(x) by prA3
                  = sd(x) by prA3 qed";
    assert_eq!(faults(detour, Mode::Verify)[0].as_ref().unwrap().place.to_string(), "s:2:1");
}

#[test]
fn a_conditional_lemma_is_a_rule_only_where_its_condition_follows() {
    let sure = step("sure", "x, y, p. x +[p / p] y = x when p > 0", "prA4");
    passes(&(sure.clone() + &step("l", "q. S +[q / q] D = S when 2 * q > 1", "sure")));
    fails(&(sure.clone() + &step("l", "q. S +[q / q] D = S", "sure")), &["needs `q > 0`"]);
    assert!(proves(&sure, "check forall r. S +[r / r] D = S when r != 0"));
    assert!(!proves(&sure, "check forall x, y, p. x +[p / p] y = x"));

    let absurd = "lemma absurd: forall p. S = D when p < 0 and p > 1 by CASES()\n";
    assert!(!proves(absurd, "check S = D"));
    assert!(!proves("lemma never: S = D when 0 = 1 by CASES()", "check S = D"));
    fails(&format!("{absurd} lemma l: S = D proof S = D by absurd qed"), &["needs `p < 0`"]);
    fails("lemma l: forall p. S = D when p > 0 by CASES()", &["no premise"]);
}

#[test]
fn a_step_may_fit_its_rule_shape_by_shape() {
    passes(&step("l", "n. proj[n](S) = S when n > 0", "P3"));
    fails(&step("l", "n. proj[n](S) = S", "P3"), &["P3 is"]);
    let law = "x, a. hide(a -> x) = a -> hide(x)";
    passes(&step("l", &format!("{law} when a != tau"), "TA4"));
    fails(&step("l", law, "TA4"), &["TA4 is"]);
}

#[test]
fn cases_must_cover_the_law() {
    let law = "x. x * x / x = x";
    let cases = step("zero", &format!("{law} when x = 0"), "MEADOW")
        + &step("above", &format!("{law} when x > 0"), "MEADOW")
        + &step("below", &format!("{law} when x < 0"), "MEADOW");
    let by = |how: &str| format!("{cases} lemma l: forall {law} by CASES{how}");
    passes(&by("(zero, above, below)"));
    passes(&by("(zero, above, below) because split x = 0, done, split x > 0, done, done"));
    fails(&by("(zero, above)"), &["no premise"]);
    fails(&by("(zero, above, below) because split x = 0, done"), &["leaves a case open"]);
    fails(&by("(zero, above, below) because done"), &["move 1"]);
    fails(&by("(prA1)"), &["`prA1` is not"]);
    fails(&format!("{cases} lemma l: forall x. x = 0 by CASES(zero)"), &["the sides of its goal"]);
    fails(&step("l", law, "CASES"), &["a whole lemma"]);
}

#[test]
fn a_given_certificate_gets_no_help() {
    let lemma = step("l", "x. x * x / x = x", "MEADOW");
    passes(&format!("{lemma} because split x = 0, put x = 0, done, done"));
    fails(&format!("{lemma} because done"), &["move 1"]);
}

#[test]
fn schemes_take_open_weights_and_specifications() {
    passes(
        "lemma l: forall x, p. rec X { X = a -> (X +[p] x) } = rec Y { Y = a -> (Y +[1 - (1 - p)] x) }
         proof rec X { X = a -> (X +[p] x) } = rec Y { Y = a -> (Y +[1 - (1 - p)] x) } by RSP qed",
    );
    let fair = |from: &str, to: &str, when: &str| {
        format!("lemma l: forall p. {from} = {to} {when} proof {from} = {to} by FAIR qed")
    };
    let retry = "hide(rec X { X = tau -> (S +[p] X) })";
    passes(&fair(retry, "S", "when p > 0"));
    fails(&fair(retry, "S", ""), &["this step needs"]);
    let gambler = "hide(rec A { A = tau -> (B +[p] D), B = tau -> (S +[p] A) })";
    passes(&fair(gambler, "S +[p * p / (1 - p + p * p)] D", "when 0 < p < 1"));
    fails(&fair(gambler, "S +[p] D", "when 0 < p < 1"), &["this step needs"]);
}

#[test]
fn lists_and_auto_take_open_steps() {
    for (law, by) in [
        ("x, y, p. x +[p - p] y = y", "prA1, prA4"),
        ("x, y, p. sd(x +[p] y) = sd(y) +[1 - p] sd(x)", "DT5, prA1"),
        ("x, y, z, p, q. (x +[p] y) +[q] z = z +[1 - q] (y +[1 - p] x)", "prA1, prA1"),
        ("x, y, p, q. sd(x +[p] y) +[q] sd(y) = sd(x) +[p * q] sd(y)", "DT5, CHOICE"),
        ("x. 1 - (1 - x) = x", "auto"),
        ("x, y, p. x +[p / p] y = x when p > 0", "auto"),
        ("x, a. hide(a -> x) = a -> hide(x) when a != tau", "auto"),
    ] {
        assert_eq!(replayed(&step("l", law, by)), "", "{law}");
    }
    assert!(replayed(&step("l", "x, y, p. x +[p] y = y +[p] x", "prA1, prA3")).contains("step"));
    let report = replayed(&step("l", "x, y, p. x +[p / p] y = x", "auto"));
    assert!(report.contains("not equal for p = 0, x = "), "{report}");
    assert!(replayed(&step("l", "x. sd(x) = x", "auto")).contains("not equal for x = S"));
}

/// The script and the two explanations of the proof that is found for a claim.
fn written(claim: &str) -> [String; 3] {
    let theory = Theory::builtin().unwrap();
    let store = &mut theory.store.clone();
    let law = law(store, claim);
    let Ok(Attempt::Proved { derivation: Some(found), .. }) =
        symbolic::prove(&theory, store, &law, Evidence::Proof)
    else {
        panic!("not proved: {claim}")
    };
    let proof = CheckedProof::of_law(&theory, store, found, &law).unwrap();
    let [text, latex] =
        [Style::Text, Style::Latex].map(|it| proof.explain(&theory, store, it).unwrap());
    [proof.script(&theory, store).unwrap(), text, latex]
}

#[test]
fn the_script_of_a_law_proves_it() {
    for claim in [
        "check forall x, y, p. x +[p] y = y +[1 - p] x",
        "check forall x, y, p. choose { p * p: x, 1 - p * p: y } = y +[1 - p^2] x",
        "check forall x: number. sign(x * x) = x / x",
        "check forall x, y, z: number. y = z when x != 0 and x * y = x * z",
        "check forall x, a. hide(a -> x) = a -> hide(x) when a != tau",
        "check forall x, a, n. proj[n + 1](a -> x) = a -> proj[n](x)",
        "check forall f, g. (f.get -> S) / g.Bool(true) = f.get -> S when f != g",
        "check forall p. hide(rec X { X = tau -> (S +[p] X) }) = S +[p / p] D",
        "check forall p. rec X { X = a -> (X +[p] S) } = rec Y { Y = a -> (S +[1 - p] Y) }",
        "check forall X1. hide(rec X { X = tau -> (X +[1/2] X1) }) = hide(X1)",
        "check forall get. pglb { +%(get); !; +%(1/2); #0; \\#4 } = S +[2 * get / (1 + get)] D",
        "check forall random. pglb { +%(random); !; #0 } = S +[random] D",
        "let A = a -> S check forall a. sd(a -> A) = a -> sd(A)",
        "check forall p. S = D when p * p < 0",
    ] {
        let [script, ..] = written(claim);
        assert!(proves(&script, claim), "{script}");
    }
}

#[test]
fn an_explanation_shows_the_cases_and_no_certificate() {
    let [_, text, latex] =
        written("check forall p. hide(rec X { X = tau -> (S +[p] X) }) = S +[p / p] D");
    assert!(text.contains("Case ") && text.contains("p = 0:\n") && text.contains("FAIR"), "{text}");
    assert!(!text.contains("done") && latex.contains("p = 0$:"), "{latex}");
    let [_, text, _] = written("check forall x, y, p. x +[p / p] y = x when p > 0");
    assert!(text.starts_with("Assume p > 0.\n") && !text.contains("Case"), "{text}");
}
