//! Bad input gets its place, its cause and the likely fix.

use super::{claims, new_store, try_read};
use crate::base::error::{Error, Status};
use crate::base::limits::{Budget, Limit, Limits};
use crate::language::syntax::{LawVocabulary, read_law};

/// `marked` has `»` where the error must point. Each part of `says` must be in the report.
#[track_caller]
fn assert_refusal(marked: &str, says: &[&str], read: impl FnOnce(&str) -> Option<Error>) {
    let (before, after) = marked.split_once('»').unwrap();
    let error = read(&format!("{before}{after}")).unwrap_or_else(|| panic!("{marked} was read"));
    let place = error.place().unwrap();
    let line = before.split('\n').count();
    let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
    assert_eq!(
        (place.line, place.column, error.status()),
        (line, column, Status::Error),
        "{error}"
    );
    let report = format!("{} {}", error.message(), error.help().unwrap_or_default());
    assert!(says.iter().all(|part| report.contains(part)), "{error}");
}

#[track_caller]
fn term(marked: &str, says: &[&str]) {
    assert_refusal(marked, says, |text| try_read(&mut new_store(), text).err());
}

#[track_caller]
pub(super) fn script(marked: &str, says: &[&str]) {
    assert_refusal(marked, says, |text| claims(&mut new_store(), &text.into()).err());
}

#[track_caller]
fn law(marked: &str, says: &[&str]) {
    let read = |text: &str| {
        read_law((&text.into(), 0..text.len()), &LawVocabulary::default(), false, &mut new_store())
    };
    assert_refusal(marked, says, |text| read(text).err());
}

#[test]
fn weights_are_probabilities() {
    term("S +[»1/2 + 1] D", &["3/2 is outside [0, 1]"]);
    term("S +[»-0.1] D", &["-1/10 is outside"]);
    term("»choose { 1/2: S, 1/3: D }", &["sum to 5/6"]);
    term("choose { »3/2: S, -1/2: D }", &["3/2 is outside"]);
    term("pglb { +%(»2); ! }", &["2 is outside"]);
}

#[test]
fn an_unknown_name_gets_the_nearest_known_one() {
    term("let Coin = S in a -> »Cion", &["unknown name `Cion`", "`Coin`"]);
    term("»hid(S)", &["`hide`"]);
    term("S / f.»Randon", &["unknown service", "`Random`"]);
    term("si[»roundrobin](S)", &["unknown strategy", "`round_robin`"]);
    term("a -> »b", &["`b -> S`"]);
    term("S / »Random", &["`f.Random`"]);
    term("rec »X1 { X2 = a -> X2, Y = S }", &["no equation for `X1`"]);
}

#[test]
fn what_is_ambiguous_gets_the_likely_fix() {
    term("S +[0»,5] D", &["`0.5`"]);
    term("choose { 0»,5: S, 0,5: D }", &["`0.5`"]);
    term("pglb { %(0»,25) }", &["`0.25`"]);
    term("S +[»50%] D", &["`50/100`"]);
    term("S +[1»%] D", &["`1/100`"]);
    term("r.get(50»%) -> S", &["`50/100`"]);
    term("S +[1».] D", &["a digit after it"]);
    term("a -> »s", &["`S`"]);
    term("a . »S", &["`a -> S`"]);
    term("a.»b.S", &["`a -> S`"]);
    term("S »+ D", &["`x +[1/2] y`"]);
    term("S »< a > D", &["`x <| a |> y`"]);
    term("»S / f.Random (+) g.Random", &["needs parentheses"]);
    term("hide»（S)", &["U+FF08", "`(`"]);
    term("»+a; !", &["`pglb { ... }`"]);
    term("»hide S", &["`hide(x)`"]);
    term("S /»* note */", &["`//`"]);
    term("S +[»+1/2] D", &["leave out"]);
    term("S »[1/2] D", &["`x +[1/2] y`"]);
    term("a -> »𝖲", &["plain letter `S`"]);
    term("»'S'", &["quotes"]);
    term("»π[1](S)", &["`proj[n](x)`"]);
    term("»∂[f]({})", &["`encap[f](u)`"]);
    term("»⟨X|E⟩", &["`rec X"]);
    term("»∥(S, D)", &["`si["]);
    for prefix in ["»a => S", "»a - > S", "»a --> S", "a »○ S"] {
        term(prefix, &["`a -> x`"]);
    }
    script("check S »≡ S", &["`=`"]);
    script("check S !=»= D", &["written `!=`"]);
    script("check S =»/= D", &["written `!=`"]);
    law("sd(»s) = D", &["write `S`"]);
    law("sd(»a . x) = D", &["`a -> x`"]);
    law("sd(S) »== D", &["`=`"]);
    law("x +[0»,5] x = x", &["`0.5`"]);
    script("check S »== S", &["`=`"]);
    script("check S »<> D", &["`!=`"]);
    script("let A »:= S", &["`let A = x`"]);
    script("check S = S»;", &["`;` only"]);
    script("»# a note\ncheck S = S", &["`//`"]);
    script("check S = S\n»chek S = S", &["`check`"]);
}

#[test]
fn input_ends_with_its_term() {
    term("a -> S »D", &["trailing input `D`"]);
    term("S»)", &["trailing input"]);
    term("(a -> S»", &["expected `)`", "the end of the input"]);
    term("»", &["expected a term"]);
    term("let A = S »A", &["`in`"]);
}

#[test]
fn sorts_are_checked() {
    term("hide(»{})", &["expected a thread, found a family"]);
    term("S / »S", &["expected a family, found a thread"]);
    term("proj[»1/2](S)", &["1/2 is not a natural number"]);
    term("»tau(1) -> S", &["no arguments"]);
    term("pglb { »nt(1) }", &["fork"]);
    script("check S = »{}", &["expected a thread"]);
    script("lemma l: forall x. sd(x) / »x = S proof x qed", &["`x` is a thread elsewhere"]);
}

#[test]
fn services_and_strategies_check_their_arguments() {
    term("f.»Bool(1)", &["`Bool(true)`"]);
    term("f.»Counter(-1)", &["natural"]);
    term("f.»Random(1)", &["no arguments"]);
    term("si[»cyclic(1, 1)](S, S)", &["each position from 1 to 2"]);
    term("si[»lottery(1)](S, S)", &["2 expected, 1 given"]);
    term("si[»lottery(0, 1)](S, S)", &["positive"]);
    term("si[cyclic, turn »3](S, S)", &["from 1 to 2"]);
    term("si[cyclic, turn »0](S, S)", &["from 1 to 2"]);
    term("si[uniform, after (»0, 1)](S)", &["from 1"]);
    term("si[uniform](»)", &["expected a term"]);
}

#[test]
fn recursion_is_guarded() {
    term("rec X { X = »X }", &["`X` is unguarded"]);
    term("rec X { X = a -> Y, Y = S +[1] »X }", &["`X` is unguarded"]);
    term("rec X { X = nt(S) -> »X }", &["`X` is unguarded", "a fork is no guard"]);
    term("rec X { X = a -> hide(»X) }", &["`X` stands below"]);
    term("rec X { X = (X <| a |> X) +[1/2] a -> X +[1/2] (»X) }", &["`X` is unguarded"]);
    term("rec X { X = »X +[1/2] rec Y { Y = a -> Y } }", &["`X` is unguarded"]);
    term("rec X { X = S <| nt(»X) |> a -> X }", &["`X` is unguarded"]);
    term("rec X { X = X <| a |> (b -> »X) / {} }", &["`X` stands below"]);
    term("rec X { X = X <| a |> si[cyclic](rec Y { Y = b -> Y }, »X) }", &["`X` stands below"]);
    term("rec X { X = a -> rec Y { Y = b -> »X } }", &["`X` stands below"]);
    term("rec X { X = S, »X = D }", &["two equations"]);
    term("rec X { X = a -> »Z }", &["unknown name `Z`"]);
    let far = "rec Y { Y = ".repeat(100);
    term(&format!("let X = S in rec X {{ X = a -> {far}»X"), &["`X` stands below"]);
}

#[test]
fn names_have_one_meaning() {
    term("let »S = D in S", &["already has a meaning"]);
    script("let A = S\nlet »A = D", &["defined twice"]);
    script("let A = a -> »A", &["unknown name", "`let A = rec A { A = ... }`"]);
    term("let A1 = S let A2 = a -> »A2 in A2", &["cannot mention itself"]);
    script("let A = a -> »B let B = b -> A", &["`B` is defined further on", "`rec B {"]);
    script("lemma l: forall x. x = x proof x qed check »x = S", &["unknown name `x`"]);
}

#[test]
fn a_quantified_name_is_never_a_constant() {
    for (name, side) in [
        ("a", "S <| »a(1) |> D"),
        ("tau", "»τ -> S"),
        ("true", "S / b.Bool(»true)"),
        ("Stack", "S / f.»Stack(1)"),
        ("uniform", "si[»uniform](S)"),
        ("E", "rec X »E"),
        ("X", "rec »X E"),
    ] {
        let start = format!(
            "let half = 1/2 let E = rec {{ X = a -> X }} strategy one {{ state q {{ turn {{ 1: 1 }} }} }}
             lemma l: forall {name}."
        );
        let says = format!("`{name}` is quantified");
        script(&format!("{start} {side} = S"), &[&says]);
        script(&format!("{start} S = S proof S = {side} by prA4 qed"), &[&says]);
    }
    for side in ["S / s.»Stack(1, p)", "si[»lottery(p)](S)", "si[uniform, turn »p](S)"] {
        script(&format!("lemma l: forall p. {side} = S"), &["must not hold a variable"]);
    }
    script("check forall x. x +[1/2] »x.get -> S = S", &["`x` is a thread elsewhere"]);
}

#[test]
fn the_parts_of_a_law_have_their_sorts() {
    script("check forall p: »probabilty. S = S", &["did you mean `probability`"]);
    script("check forall p: number. proj[»p](S) = S", &["may not be a whole number"]);
    script("check forall n. proj[»n / 2](S) = S", &["may not be a whole number"]);
    script("check forall a: action. »a = a", &["`a` is an action elsewhere"]);
    script("check forall x. sd(x) = x when »x != 0", &["`x` is a thread elsewhere"]);
    script("check forall a. a -> S = S when a »< 1", &["`=` or `!=`"]);
    script("check forall p. p = p when 0 < p »> 1", &["a chain has only"]);
    script("check forall p. p = p when 0 = p »= 1", &["a chain has only"]);
    script("check forall p. p = p when »q > 0", &["expected a number, found `q`"]);
    script("check forall x, y. x + y = y + »z", &["expected a number, found `z`"]);
    script("check forall p. »p^1000001 = p", &["exponent"]);
    let lemma = "lemma l: forall x, p. x +[p] x = x by CASES() because";
    script(&format!("{lemma} »split 0 < p < 1"), &["one condition"]);
    script(&format!("{lemma} shape »p as q"), &["only actions and naturals"]);
    script(&format!("{lemma} put »x = S"), &["a variable for a number"]);
    script(&format!("{lemma} done, »qed"), &["`split`, `shape`"]);
}

#[test]
fn numbers_beyond_the_limits_are_refused() {
    term("»1e999999999999", &["exponent", "1000000"]);
    term("»1e-300000", &["200000 digits"]);
    term("»(9^99999)^99999", &["200000 digits"]);
    term("»1e199999 * 1e199999", &["200000 digits"]);
    term(&format!("»{}", "7".repeat(200_005)), &["200000 digits"]);
    term("2»^3^4", &["parentheses"]);
    term("2»^0.5", &["whole number"]);
}

#[test]
fn reading_is_within_the_memory_limit() {
    let mut store = new_store();
    store.budget = Budget::start(&Limits { memory_mb: 1, ..Limits::default() });
    let error = try_read(&mut store, &"(".repeat(200_000)).unwrap_err();
    assert_eq!((error.status(), error.limit()), (Status::Unknown, Some(Limit::Memory)));
    assert!(try_read(&mut store, "a -> S").is_ok());
}
