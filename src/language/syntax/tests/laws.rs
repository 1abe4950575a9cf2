//! Claims with variables: their sorts, their conditions, and that they print as they read.

use fastrand::Rng;

use super::new_store;
use crate::base::source::Source;
use crate::language::syntax::certificate::Certificate;
use crate::language::syntax::print::{Printer, conditions};
use crate::language::syntax::script::{Content, Script, Tactic};
use crate::language::syntax::{
    Equation, LawVocabulary, Scope, read_claim, read_condition, read_law,
};
use crate::language::term::{Has, Op, Sort, Store, Term};

fn by_cases(store: &mut Store, text: &str) -> (Equation, Option<Certificate>) {
    let Content::Lemma { law, proof, .. } = statement(store, text) else { panic!() };
    let Tactic::Premises { certificate, .. } = proof.tactic else { panic!() };
    (law, certificate)
}

#[track_caller]
fn statement(store: &mut Store, text: &str) -> Content {
    let mut script = Script::default();
    let outcome = script.read(&text.into(), store, &mut Scope::default());
    outcome.unwrap_or_else(|error| panic!("{error}"));
    script.statements.pop().unwrap().content
}

#[track_caller]
fn law(store: &mut Store, claim: &str) -> Equation {
    statement(store, &format!("check {claim}")).law().unwrap().clone()
}

/// The law with the sort of each variable, and all its conditions.
fn printed(store: &Store, law: &Equation) -> String {
    let (mut printer, mut out) = (Printer::new(store, &law.terms(), usize::MAX), String::new());
    printer.quantify(&law.terms(), &mut out).unwrap();
    for (lead, side) in [(" ", law.left), (" = ", law.right)] {
        out.push_str(lead);
        printer.write(side, &mut out).unwrap();
    }
    if !law.conditions.is_empty() {
        out.push_str(" when ");
        printer.conditions(&law.conditions, &mut out).unwrap();
    }
    out.trim_start().into()
}

#[test]
fn a_variable_gets_its_sort_from_all_its_places() {
    for (claim, sorts) in [
        ("x, y. x + y = y + x", "x, y: number"),
        ("p. 1 - (1 - p) = p", "p: number"),
        ("x. x = x + 0", "x: number"),
        ("x, y. (x) / y = 1", "x, y: number"),
        ("x, y. -x = y", "x, y: number"),
        ("x, y. x = y when x < y", "x, y: number"),
        ("x, y. x = y", "x, y: thread"),
        ("x, u. x / u = x", "x: thread, u: family"),
        ("p. f.m(p) -> S = S +[p] D", "p: probability"),
        ("n. S +[1 / n] D = proj[n](S)", "n: natural"),
        ("p, q. r.get(1 - p) -> r.get(q, 1) -> S = S", "q: number, p: probability"),
        ("m. m -> S = f.m -> S", "m: method"),
        ("x: prBTA, u, n. proj[n](x / u) = x", "x: prBTA, u: family, n: natural"),
        ("a, b. a -> S = S when b != a", "a, b: action"),
        ("a. S = D when tau != a", "a: action"),
        ("f, F. encap[F](f.Random) = {} when g != f", "F, f: focus"),
        ("m, t. reply(m, derive(m, t)) = 1", "m: method, t: service"),
        ("a, p. pglb { +%(p); a; ! } = S", "p: probability, a: action"),
        ("x. rec X { X = a -> (X +[1/2] x) } = S", "x: thread"),
    ] {
        let mut store = new_store();
        let law = law(&mut store, &format!("forall {claim}"));
        let text = printed(&store, &law);
        assert!(text.starts_with(&format!("forall {sorts}. ")), "{claim}: {text}");
    }
}

#[test]
fn the_sides_imply_conditions_after_the_stated_ones() {
    for (claim, expected) in [
        ("p. S +[p] D = S when 1 > p > 0", "p < 1 and p > 0"),
        ("p. S +[2 * p] D = S +[2 * p] S when p != 0", "p != 0 and 0 <= 2 * p <= 1"),
        ("p: number. S +[p] D = S", "0 <= p <= 1"),
        ("n. proj[n - 1](S) = proj[n](S)", "n - 1 >= 0"),
        ("p. pglb { %(2 * p); %(2 * p); %(p) } = S", "0 <= 2 * p <= 1"),
        ("p. r.get(2 * p) -> S = S", ""),
        ("p. choose { p: S, 1 - p: D } = S", "p + (1 - p) = 1 and 1 - p >= 0"),
        ("m, t. reply(m, t) = 1", "not refuses(m, t)"),
    ] {
        let mut store = new_store();
        let law = law(&mut store, &format!("forall {claim}"));
        assert_eq!(conditions(&store, &law.conditions), expected);
    }
    let lemma = "lemma l: forall p. S = S proof S = choose { p: S, p: S } by auto qed";
    assert_eq!(statement(&mut new_store(), lemma).law().unwrap().conditions, []);
}

#[test]
fn an_open_choose_is_nested_to_the_right() {
    let mut store = new_store();
    let claim =
        "forall p, q. choose { p: S, q: D, 1/4: a -> S } = S +[p] (D +[q / (q + 1/4)] a -> S)";
    let law = law(&mut store, claim);
    assert_eq!(law.left, law.right);
}

#[test]
fn the_parts_of_a_claim_share_their_variables() {
    let mut store = new_store();
    let mut read = |forall: &str, sides: &[&str], when: Option<&str>| {
        let sides: Vec<Source> = sides.iter().map(|&side| side.into()).collect();
        let (forall, when) = (forall.into(), when.map(Source::from));
        let sides: Vec<_> = sides.iter().collect();
        let claim = read_claim(Some(&forall), &sides, when.as_ref(), &mut store, &Scope::default());
        claim.map_err(|error| error.to_string()).map(|claim| {
            let [left, right] = [0, sides.len() - 1].map(|side| claim.terms[side].0);
            printed(&store, &Equation { left, right, conditions: claim.conditions })
        })
    };
    let expected = "forall x: thread, p: probability. x = f.m(p) -> (x +[p] D) when p > 0";
    let sides = ["x", "let A = D in f.m(p) -> (x +[p] A)"];
    assert_eq!(read("x, p", &sides, Some("0 < p")).unwrap(), expected);
    assert_eq!(read("x, y", &["x / y", "1"], None).unwrap(), "forall x, y: number. x / y = 1");
    assert_eq!(read("u", &["u", "{}"], None).unwrap(), "forall u: family. u = {}");
    assert_eq!(read("x", &["x * x"], None).unwrap(), "forall x: number. x * x = x * x");
    assert!(read("p", &["let A = r.get(p) -> S in A"], None).unwrap_err().contains("a `let`"));
    assert!(read("a: action", &["a"], None).unwrap_err().contains("found an action"));
}

#[test]
fn tables_keep_closed_specifications_and_programs() {
    for (text, cause) in [
        ("rec X { X = tau -> x } = x", "not one of this specification"),
        ("pglb { %(p); ! } = S", "must not hold a variable"),
        ("S +[p^2] S = S", "only have the exponent -1"),
        ("choose { p: S, q: S } = S", "needs closed weights"),
    ] {
        let source = (&text.into(), 0..text.len());
        let error = read_law(source, &LawVocabulary::default(), false, &mut new_store());
        assert!(error.unwrap_err().to_string().contains(cause), "{text}");
    }
}

#[test]
fn tables_have_chains_and_constants_on_either_side() {
    let (mut store, names) = (new_store(), LawVocabulary::default());
    let text = "(a -> x) +[p] f.m -> x / f.t = x";
    let mut law = read_law((&text.into(), 0..text.len()), &names, false, &mut store).unwrap();
    let when = "0 < p <= 1/2 and tau != a and not refuses(m, t)";
    read_condition((&when.into(), 0..when.len()), &names, &mut law, &mut store).unwrap();
    assert_eq!((law.conditions.len(), conditions(&store, &law.conditions).as_str()), (4, when));
}

#[test]
fn no_variable_is_captured_in_print() {
    let mut store = new_store();
    let text = "let A = a -> S check forall a, X1. a -> A = X1 +[1/2] pglb { !; b }";
    let law = statement(&mut store, text).law().unwrap().clone();
    assert!(printed(&store, &law).contains(" a' -> a -> S = X1 +[1/2] "));

    let law = self::law(&mut store, "forall x, X. rec X { X = a -> (X +[1/2] x) } = X");
    let x = store.variables(&[law.left])[0];
    let left = store.instantiate(law.left, &[[x, law.right]]).unwrap();
    let expected = "forall X': thread. rec X { X = a -> (X +[1/2] X') } = X'";
    assert_eq!(printed(&store, &Equation { left, ..law }), expected);
    let name = store.name("X");
    let bound = store.make(Op::Bound, &[name]);
    assert_eq!(store.instantiate(law.left, &[[x, bound]]), None);
}

#[test]
fn an_open_event_is_evaluated_only_if_the_strategy_overlooks_it() {
    let mut store = new_store();
    let script = "strategy keen { state q { turn { 1: 1 } on tau -> r } state r { turn { 1: 1 } } }
                  check forall a. si[cyclic](a -> S) = si[keen](S)";
    let law = statement(&mut store, script).law().unwrap().clone();
    let action = store.variables(&[law.left])[0];
    let [cyclic, keen] = law.sides().map(|side| {
        let args = [Term::ONE, Term::EMPTY_LIST, store.args(side)[0], Term::ONE, action];
        store.build(Op::Update, &args).unwrap()
    });
    assert!(!store.has(cyclic, Has::VARIABLE));
    assert_eq!(store.op(keen), Op::Update);
    let service = store.fresh_variable("t", Sort::Service, &[]);
    let method = store.fresh_variable("m", Sort::Method, &[]);
    assert_eq!(store.evaluate(Op::Derive, &[method, service]), None);
}

/// A random text of a small grammar, in which a capital after `$` names what goes there.
fn sample(rng: &mut Rng, pattern: &str, depth: usize) -> String {
    let mut parts = pattern.split('$');
    let mut out = parts.next().unwrap().to_owned();
    for part in parts {
        let (leaves, forms) = match &part[..1] {
            "N" => (
                "p|q|n|2|1/2|-3|-2/3",
                "($N + $N)|($N - $N)|($N * $N)|($N / $N)|(-$N)|($N)^2|($N)^-1|($N)^-3|sign($N)|\
                 reply(m, $V)|reply($M, t)",
            ),
            "M" => ("m|get", "get($N)|put(top, $N)"),
            "V" => ("t|Random|Bool(true)", "derive($M, $V)"),
            "A" => ("a|tau|m|b", "f.$M|g.$M|$M"),
            "U" => ("u|{}", "f.$V|g.$V|($U (+) $U)|encap[g, f]($U)"),
            "T" => (
                "x|y|S|D",
                "($T +[p * $N] $T)|($T ;$A: $T)|$A -> $T|($T / $U)|proj[n^2 - 1]($T)|hide($T)|\
                 si[cyclic]($T, $T)|rec X { X = $A -> (X +[q] $T) }|pglb { %(p - $N); -$A; ! }|\
                 choose { p: $T, q: $T, p * $N: $T }",
            ),
            _ => (
                "f in [g, h]|g not in [f]|g != f",
                "$N < $N|$N <= $N|$N = $N|$N != $N|a = $A|$A != a|m != $M|$V = t|\
                 refuses($M, $V)|not refuses($M, $V)",
            ),
        };
        let options = if depth == 0 || rng.u8(..5) == 0 { leaves } else { forms };
        let form = rng.choice(options.split('|').collect::<Vec<_>>()).unwrap();
        let form = form.replace(";$A:", "<| $A |>");
        out += &sample(rng, &form, depth.saturating_sub(1));
        out += &part[1..];
    }
    out
}

#[test]
fn random_laws_and_certificates_read_back() {
    let mut rng = Rng::with_seed(13);
    let forall = "forall x: thread, y: prBTA, u: family, p: probability, q: number, n: natural, \
                  a: action, f: focus, m: method, t: service.";
    for round in 0..600 {
        let sides = ["$T = $T", "$N = $N", "$U = $U"][round % 3];
        let pattern = format!(
            "{sides} when $C and $C by CASES() because split $C, note $N, put q = $N, done, \
             shape a as k, l, put a = $A, shape n as j, put t = $V, put m = $M, done"
        );
        let text = format!("lemma l: {forall} {}", sample(&mut rng, &pattern, 4));
        let mut store = new_store();
        let (law, certificate) = by_cases(&mut store, &text);
        let mut again = printed(&store, &law);
        if again.starts_with("forall") {
            again = again.split_once(". ").unwrap().1.into();
        }
        again = format!("lemma l: {forall} {again} by CASES() because ");
        let moves = certificate.unwrap();
        Printer::new(&store, &[], 0).certificate(&moves, &mut again).unwrap();
        let (read, certificate) = by_cases(&mut store, &again);
        assert_eq!((read, certificate), (law, Some(moves)), "{text}\n{again}");
    }
}
