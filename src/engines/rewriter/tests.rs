//! The rewriter against the shared cases, with each derivation checked by the kernel.

use super::{Outcome, compare, prove, prove_regular};
use crate::base::source::Source;
use crate::language::syntax::print::brief;
use crate::language::syntax::script::{Content, Script};
use crate::language::syntax::{Scope, read_term};
use crate::language::term::{Store, Term};
use crate::logic::proof::{Derivation, certify_equation};
use crate::logic::theory::Theory;

fn for_each_claim(names: &[&str], test: impl Fn(&Theory, &mut Store, [Term; 2]) -> bool) {
    let theory = Theory::builtin().unwrap();
    for name in names {
        let source = Source::from_file(format!("tests/cases/{name}.prta")).unwrap();
        let (mut script, mut store) = (Script::default(), theory.store.clone());
        script.read(&source, &mut store, &mut Scope::default()).unwrap();
        for statement in script.statements {
            if let Content::Check { law, equal } = statement.content {
                let sides = law.sides();
                let found = test(&theory, &mut store, sides);
                assert_eq!(found, equal, "{}", &source.text()[statement.span]);
            }
        }
    }
}

fn is_certified(theory: &Theory, store: &mut Store, sides: [Term; 2], found: Derivation) -> bool {
    let refusal = certify_equation(theory, store, &found, sides).err();
    assert!(refusal.is_none(), "{}: {refusal:?}", brief(store, sides[0]));
    true
}

#[test]
fn classes_decide_the_finite_cases() {
    for_each_claim(&["finite", "random-finite"], |theory, store, sides| {
        match compare(theory, store, sides).unwrap() {
            Outcome::Joined => true,
            Outcome::Apart { stuck: None } => false,
            Outcome::Apart { stuck: Some(part) } => panic!("stuck at {}", brief(store, part)),
        }
    });
}

#[test]
fn tries_prove_the_finite_cases() {
    for_each_claim(&["finite", "random-finite"], |theory, store, sides| {
        let found = prove(theory, store, sides).unwrap();
        found.is_some_and(|found| is_certified(theory, store, sides, found))
    });
}

#[test]
fn rsp_and_fair_prove_the_regular_cases() {
    let names = ["finite", "regular", "random-regular", "random-programs"];
    for_each_claim(&names, |theory, store, sides| {
        let found = prove_regular(theory, store, sides).unwrap().ok();
        found.is_some_and(|found| is_certified(theory, store, sides, found))
    });
}

/// The equation as the rewriter decides it, once its derivation has been certified.
fn holds(definitions: &str, left: &str, right: &str) -> bool {
    let theory = Theory::builtin().unwrap();
    let (mut script, mut store) = (Script::default(), theory.store.clone());
    let source = Source::new("claim", format!("{definitions} check {left} = {right}"));
    script.read(&source, &mut store, &mut Scope::default()).unwrap();
    let Content::Check { law, .. } = &script.statements[0].content else { panic!("no claim") };
    let sides = law.sides();
    let joined = matches!(compare(&theory, &mut store, sides).unwrap(), Outcome::Joined);
    let found = prove(&theory, &mut store, sides).unwrap();
    assert_eq!(found.is_some_and(|found| is_certified(&theory, &mut store, sides, found)), joined);
    joined
}

#[test]
fn a_long_stack_gives_back_its_values_in_order() {
    let pushes: String = (20..60).map(|value| format!("s.push({value}) -> ")).collect();
    let start = (0..20).map(|value| value.to_string()).collect::<Vec<_>>().join(", ");
    let pops = (0..60).fold("(S <| s.empty |> D)".to_owned(), |rest, value| {
        format!("(s.pop -> {rest} <| s.topeq({value}) |> D)")
    });
    assert!(holds("", &format!("hide({pushes}{pops} / s.Stack({start}))"), "S"));
    assert!(!holds("", &format!("hide({pushes}{pops} / s.Stack(7, {start}))"), "S"));
}

#[test]
fn neither_order_of_evaluation_explodes() {
    let tower = |level: &str| {
        let levels =
            (0..40).map(|k| format!("let A{} = {} ", k + 1, level.replace('@', &format!("A{k}"))));
        format!("let A0 = a -> S {}", levels.collect::<String>())
    };
    let shared = tower("@ / x.Bool(true) +[1/2] @ / y.Bool(true)");
    assert!(holds(&shared, "A40", "a -> S"));
    let discarded = tower("si[uniform](b -> @, c -> @)");
    assert!(holds(&discarded, "proj[1](A40)", "b -> D"));
}

#[test]
fn the_first_steps_of_many_threads_are_found_without_the_rest() {
    let threads = vec!["a -> b -> S"; 500].join(", ");
    let theory = Theory::builtin().unwrap();
    let mut store = theory.store.clone();
    let sides = [&format!("proj[2](si[uniform]({threads}))"), "a -> a -> D"].map(|text| {
        read_term(&Source::new("side", text), &mut store, &mut Scope::default()).unwrap().0
    });
    assert!(matches!(compare(&theory, &mut store, sides), Ok(Outcome::Apart { stuck: None })));
}

#[test]
fn families_are_joined_alike_with_and_without_a_proof() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let members: Vec<_> = (0..6).map(|_| (random.u8(..9), random.bool())).collect();
        let mut parts: Vec<_> =
            members.iter().map(|(focus, content)| format!("x{focus}.Bool({content})")).collect();
        while parts.len() > 1 {
            let [u, v] = [(); 2].map(|()| parts.swap_remove(random.usize(..parts.len())));
            parts.push(format!("({u} (+) {v})"));
        }
        let (asked, removed) = (random.u8(..9), random.u8(..9));
        let thread = format!("(a -> S <| x{asked}.get |> b -> S)");
        let found: Vec<_> = members.iter().filter(|m| m.0 == asked && asked != removed).collect();
        let expected = match *found {
            [] => &thread,
            [(_, true)] => "tau -> a -> S",
            [(_, false)] => "tau -> b -> S",
            _ => "tau -> D",
        };
        assert!(holds("", &format!("{thread} / encap[x{removed}]({})", parts[0]), expected));
    }
}
