//! The proofs pass the kernel, their closed instances hold, and other tables get none.

use fastrand::Rng;

use super::InterleavingPart::{Closure, Projection};
use super::interleaving_theorems;
use crate::base::source::Source;
use crate::engines::rewriter;
use crate::language::syntax::{Scope, read_term};
use crate::language::term::{Op, Sort, Store, Term};
use crate::logic::kernel::{Kernel, Rule};
use crate::logic::proof::{certify_equation, certify_law};
use crate::logic::theory::Theory;
use crate::metatheory::analysis::tests::changed;

fn basic_thread(rng: &mut Rng, depth: usize) -> String {
    let part = |rng: &mut Rng| basic_thread(rng, depth - 1);
    match rng.u8(..if depth == 0 { 2 } else { 7 }) {
        0 => "S".into(),
        1 => "D".into(),
        2 => format!("({} +[1/3] {})", part(rng), part(rng)),
        3 => format!("({} <| nt({}) |> S)", part(rng), part(rng)),
        _ => format!("({} <| a{} |> {})", part(rng), rng.u8(..2), part(rng)),
    }
}

fn read(store: &mut Store, text: &str) -> Term {
    read_term(&Source::new("", text), store, &mut Scope::default()).unwrap().0
}

/// The sides at random values, with n <= m.
fn instance(store: &mut Store, rng: &mut Rng, sides: [Term; 2]) -> [Term; 2] {
    let (mut values, mut count, n) = (Vec::new(), 0, rng.usize(..4));
    for variable in store.variables(&sides) {
        let mut thread = |store: &mut Store, rng: &mut Rng| {
            count += 1;
            read(store, &basic_thread(rng, 2))
        };
        let value = match (store.op(variable), store.text(variable)) {
            (Op::Var(Sort::Threads), _) => {
                let items: Vec<_> = (0..rng.usize(..2)).map(|_| thread(store, rng)).collect();
                store.make(Op::List, &items)
            }
            (Op::Var(Sort::PrBtaNt), _) => thread(store, rng),
            (_, "n") => store.natural(n),
            (_, "m") => store.natural(n + rng.usize(..2)),
            _ => continue,
        };
        values.push([variable, value]);
    }
    let strategy = ["cyclic", "uniform"][rng.usize(..2)];
    let model = read(store, &format!("si[{strategy}]({})", vec!["S"; count].join(", ")));
    for (index, (name, sort)) in [("s", Sort::Strategy), ("h", Sort::History)].iter().enumerate() {
        values.push([store.fresh_variable(name, *sort, &[]), store.args(model)[index]]);
    }
    sides.map(|side| store.instantiate(side, &values).unwrap())
}

#[test]
fn an_interleaving_is_basic() {
    let theory = Theory::builtin().unwrap();
    let mut store = theory.store.clone();
    let laws = interleaving_theorems(&theory, &mut store, Closure).ok().flatten().unwrap();
    assert_eq!(laws.len(), 2);
    for (law, derivation) in laws {
        let theorem = certify_law(&theory, &mut store, &derivation, &law).unwrap();
        let rests_on = |name: &str| theorem.axioms().laws().contains(&theory.named(name).unwrap());
        assert!((1..=8).all(|number| rests_on(&format!("prSI{number}"))));
    }
}

#[test]
fn closed_instances_of_the_laws_on_projection_are_derivable() {
    let theory = Theory::builtin().unwrap();
    let (mut store, mut rng) = (theory.store.clone(), Rng::with_seed(2));
    let laws = interleaving_theorems(&theory, &mut store, Projection).ok().flatten().unwrap();
    assert_eq!(laws.len(), 4);
    for (law, derivation) in laws {
        let theorem = certify_law(&theory, &mut store, &derivation, &law).unwrap();
        for _ in 0..25 {
            let sides = instance(&mut store, &mut rng, law.sides());
            let owed =
                Kernel::new(&theory).instance(&mut store, sides, Rule::Theorem(&theorem), false);
            assert_eq!(owed, Ok(Some(Vec::new())));
            let found = rewriter::prove(&theory, &mut store, sides).ok().flatten().unwrap();
            certify_equation(&theory, &mut store, &found, sides).unwrap();
        }
    }
}

#[test]
fn changed_tables_get_no_proof_that_they_do_not_support() {
    let (turn, next) = ("si[s, after h, turn i]", "si[update(n, h, s, i, a), after h (i, n)]");
    let skipping = format!("{turn}(xs..., x <| a |> y, ys...) = {next}(xs..., x, ys...)");
    let first = "si[s, after h](xs...) = si[s, after h, turn 1](xs...)";
    for (removed, added, part) in [
        ("prSI1", &[first][..], Closure),
        ("prSI2", &[], Closure),
        ("prSI6", &[], Closure),
        ("DT2", &["sd(S) = nt(S) -> S"], Closure),
        ("prSI7", &[&skipping], Projection),
        ("P5", &["proj[n + 1](x +[p] y) = proj[n](x) +[p] proj[n](y)"], Projection),
    ] {
        let theory = changed(&[removed], added);
        let found = interleaving_theorems(&theory, &mut theory.store.clone(), part);
        assert!(matches!(found, Ok(None)), "{removed}");
    }
    let theory = changed(&["DT2"], &["sd(S) = c -> D"]);
    assert!(matches!(
        interleaving_theorems(&theory, &mut theory.store.clone(), Closure),
        Ok(Some(_))
    ));
}
