//! Saturation against the rewriter and the model, with each derivation checked by the kernel.

use crate::base::source::Source;
use crate::engines::egraph::{Saturated, normal_form, prove, saturate};
use crate::engines::halt::Halt;
use crate::engines::model::{self, Comparison};
use crate::engines::rewriter::{self, Outcome};
use crate::language::syntax::print::{brief, to_text};
use crate::language::syntax::{Scope, read_term};
use crate::language::term::{Sort, Store, Term};
use crate::logic::proof::CheckedProof;
use crate::logic::theory::Theory;
use crate::metatheory::analysis::tests::{SEQUENTIAL, changed, tables};
use crate::metatheory::sample::{FINITE, Grammar, rng};

fn read(store: &mut Store, sides: [&str; 2]) -> [Term; 2] {
    sides.map(|side| read_term(&Source::new("test", side), store, &mut Scope::default()).unwrap().0)
}

/// Whether saturation joins the sides. If it does, the kernel must accept its derivation.
fn joins(theory: &Theory, store: &mut Store, sides: [Term; 2]) -> Result<bool, Halt> {
    let joined = matches!(saturate(theory, store, sides)?, Saturated::Joined);
    let [left, right] = sides.map(|side| brief(store, side));
    let found = prove(theory, store, sides)?;
    assert_eq!(found.is_some(), joined, "{left} = {right}");
    if let Some(found) = found
        && let Err(refusal) = CheckedProof::new(theory, store, found, sides)
    {
        panic!("{left} = {right}: {refusal}");
    }
    Ok(joined)
}

#[test]
fn saturation_agrees_with_the_rewriter_and_the_model() {
    let theory = Theory::builtin().unwrap();
    let seeds = std::env::var("PRTA_SEEDS").map_or(300, |seeds| seeds.parse().unwrap());
    let (mut equal, mut different) = (0, 0);
    for seed in 0..seeds {
        let (store, random) = (&mut theory.store.clone(), &mut rng(seed, "saturation"));
        let grammar = Grammar::new(store, &FINITE);
        let sort = if seed % 8 == 0 { Sort::Family } else { Sort::Thread };
        let [term, other] = [14, 3].map(|most| {
            let size = random.usize(1..=most);
            grammar.term(store, random, sort, size)
        });
        let rewritten = rewriter::normal_form(&theory, store, term).unwrap().term;
        let minimal = model::normal_form(store, term).unwrap().term;
        // The model writes a wide choice in a form that is only for printing.
        let printed = to_text(store, minimal).unwrap();
        let [minimal, _] = read(store, [&printed, "S"]);
        let extracted = normal_form(&theory, store, term);
        let extracted = extracted.unwrap_or_else(|_| panic!("{}", brief(store, term)));
        for sides in [[term, rewritten], [minimal, term], [extracted, minimal], [term, other]] {
            let joined = joins(&theory, store, sides).unwrap_or_else(|halt| {
                let [left, right] = sides.map(|side| brief(store, side));
                panic!("{left} = {right}: {}", halt.into_error(store))
            });
            let by_rewriter = rewriter::compare(&theory, store, sides).unwrap();
            let by_model = model::compare(store, sides).unwrap();
            assert_eq!(joined, matches!(by_rewriter, Outcome::Joined), "seed {seed}");
            assert_eq!(joined, matches!(by_model, Comparison::Equal { .. }), "seed {seed}");
            *if joined { &mut equal } else { &mut different } += 1;
        }
    }
    assert!(equal >= 3 * seeds && different > seeds / 2);
}

#[test]
fn changed_and_added_laws_are_what_runs() {
    let sequential = tables(&[], SEQUENTIAL);
    let stopping = changed(&["DT2"], &["sd(S) = S"]);
    let biased = changed(&[], &["bias(p, x) = x when p < 1/2", "bias(p, x) = D when p >= 1/2"]);
    let deep = changed(&[], &["one(a -> S) = D", "two(x, x) = S"]);
    let viewing = changed(&[], &["serve(c.t (+) encap[c](u)) = S", "serve(encap[c](u)) = D"]);
    for (theory, sides, joined) in [
        (&sequential, ["seq(a -> S +[1/3] D, b -> S)", "D +[2/3] a -> b -> S"], true),
        (&stopping, ["sd(a -> S)", "a -> S"], true),
        (&stopping, ["sd(a -> S)", "a -> D"], false),
        (&biased, ["bias(1/3, S) +[1/2] bias(1/2, S)", "D +[1/2] S"], true),
        (&deep, ["one(sd(D) +[0] b -> hide(S))", "D"], true),
        (&deep, ["two(S +[1/3] D, sd(S) +[2/3] S)", "S"], true),
        (&viewing, ["serve(g.Stack (+) c.Random) +[1/2] serve(g.Stack)", "S +[1/2] D"], true),
    ] {
        let store = &mut theory.store.clone();
        let terms = read(store, sides);
        assert_eq!(joins(theory, store, terms), Ok(joined), "{sides:?}");
    }
}

#[test]
fn what_cannot_happen_is_not_evaluated() {
    let theory = Theory::builtin().unwrap();
    let store = &mut theory.store.clone();
    let stuck = "hide(nt(S) -> S)";
    for side in [
        format!("D +[1] {stuck}"),
        format!("hide(D <| tau |> {stuck})"),
        format!("proj[0]({stuck})"),
    ] {
        let sides = read(store, [&side, "D"]);
        assert_eq!(joins(&theory, store, sides), Ok(true), "{side}");
    }
    let sides = read(store, ["hide(sd(sd(S)) <| tau |> sd(D))", "hide(sd(S) <| tau |> sd(D))"]);
    assert_eq!(joins(&theory, store, sides), Ok(true));
    let sides = read(store, [stuck, stuck]);
    assert!(matches!(joins(&theory, store, sides), Err(Halt::Fork(_))));
}

#[test]
fn a_deep_term_needs_no_deep_stack() {
    let theory = Theory::builtin().unwrap();
    let store = &mut theory.store.clone();
    let chain = "a -> tau -> ".repeat(15_000);
    let sides =
        read(store, [&format!("hide({chain} S)"), &format!("{} S", "a -> ".repeat(15_000))]);
    assert_eq!(joins(&theory, store, sides), Ok(true));
}

#[test]
fn a_projection_evaluates_no_more_than_it_keeps() {
    let theory = Theory::builtin().unwrap();
    let store = &mut theory.store.clone();
    store.budget = store.budget.capped(4 << 20);
    let threads: Vec<String> = (0..12).map(|k| format!("a{k} -> b{k} -> S")).collect();
    let crowd = format!("proj[1](sd(si[uniform]({})))", threads.join(", "));
    let endless = "proj[1](rec X { X = c.succ -> X } / c.Counter(0))";
    for sides in [[crowd.as_str(), "a0 -> D"], [endless, "tau -> D"]] {
        let terms = read(store, sides);
        assert_eq!(joins(&theory, store, terms), Ok(true), "{sides:?}");
    }
}
