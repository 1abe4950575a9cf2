//! Seeded property tests that set the reader, the printer, the rewriter, the model and the kernel
//! against each other. `PRTA_SEEDS=5000` runs more seeds than the default.

use fastrand::Rng;
use rayon::prelude::*;

use super::grammar::read;
use super::{FINITE, Grammar, Pick, fork_reaches, rng, shrink};
use crate::base::limits::{Budget, Limits};
use crate::judge::decide::{self, Decision, Engine};
use crate::language::syntax::print::to_text;
use crate::language::term::{Has, Op, Replacement, Sort, Store, Term};
use crate::logic::proof::certify_equation;
use crate::logic::theory::{Bindings, LEFT, RIGHT, Theory};

const SEEDS: u64 = 120;

/// What a property says of a pair: why it fails, or whether the pair was equal.
type PropertyResult = Result<bool, String>;
type Property = fn(&Theory, &mut Store, [Term; 2]) -> PropertyResult;

#[derive(Clone, Copy, PartialEq)]
enum PairKind {
    /// A term, and what random uses of axioms make of it.
    Rewritten,
    /// Those, and also pairs that are then changed in one place, which are mostly unequal.
    Mixed,
}

/// Checks a property on pairs of finite terms and, with `recursive`, on pairs of regular ones.
fn check(name: &str, pairs: PairKind, recursive: bool, property: Property) {
    let theory = Theory::builtin().unwrap();
    let mut base = theory.store.clone();
    let finite = Grammar::new(&mut base, &FINITE);
    let regular = Grammar { operators: [&FINITE[..], &[Op::Rec]].concat(), ..finite.clone() };
    let seeds = std::env::var("PRTA_SEEDS").map_or(SEEDS, |seeds| seeds.parse().unwrap());
    let run = |seed| {
        let (mut store, mut rng) = (base.clone(), rng(seed, name));
        let grammar = if recursive && rng.bool() { &regular } else { &finite };
        let grammar = if rng.bool() { grammar } else { &grammar.tiny() };
        let sort = if rng.below(12) == 0 { Sort::Family } else { Sort::Thread };
        let size = 3 + rng.below(22);
        let left = grammar.term(&mut store, &mut rng, sort, size);
        let mut right = left;
        if pairs == PairKind::Mixed && rng.bool() {
            right = perturb(&mut store, &mut rng, grammar, right);
        }
        let uses = rng.u64(..);
        let right = rewrite(&theory, &mut store, Rng::with_seed(uses), grammar, right);
        let pair_from = |store: &mut Store, terms: &[Term]| {
            // A rewritten pair shrinks by its left side, so that it stays equal.
            let right = match pairs {
                PairKind::Rewritten => {
                    rewrite(&theory, store, Rng::with_seed(uses), grammar, terms[0])
                }
                PairKind::Mixed => terms[1],
            };
            [terms[0], right]
        };
        let verdict = |store: &mut Store, sides| {
            store.budget = Budget::start(&Limits::default());
            property(&theory, &mut store.clone(), sides)
        };
        let sides = pair_from(&mut store, &[left, right]);
        verdict(&mut store, sides).map_err(|_| {
            let fails = |store: &mut Store, terms: &[Term]| {
                let sides = pair_from(store, terms);
                verdict(store, sides).is_err()
            };
            let small = shrink(&mut store, vec![left, right], fails);
            let sides = pair_from(&mut store, &small);
            let why = verdict(&mut store, sides);
            let [left, right] = sides.map(|side| to_text(&store, side).unwrap());
            format!("seed {seed}: {}\n  {left}\n  {right}", why.unwrap_err())
        })
    };
    let verdicts: Vec<_> = (0..seeds).into_par_iter().map(run).collect();
    let failures: Vec<_> = verdicts.iter().filter_map(|verdict| verdict.clone().err()).collect();
    assert!(failures.is_empty(), "{} failures\n{}", failures.len(), failures.join("\n"));
    if pairs == PairKind::Mixed {
        for equal in [true, false] {
            let count = verdicts.iter().filter(|&verdict| *verdict == Ok(equal)).count();
            assert!(count * 8 > verdicts.len(), "only {count} pairs have the verdict {equal}");
        }
    }
}

/// The term with a random one of its closed threads or families replaced by what `change` gives.
fn edit(
    store: &mut Store,
    rng: &mut Rng,
    root: Term,
    change: impl FnOnce(&mut Store, &mut Rng, Term) -> Option<Term>,
) -> Option<Term> {
    let mut parts = store.subterms(&[root], |_| true);
    parts.retain(|&part| {
        matches!(store.sort(part), Sort::Thread | Sort::Family) && !store.has(part, Has::BOUND)
    });
    let old = rng.one_of(&parts)?;
    let new = change(store, rng, old)?;
    let edited = store.substitute(root, |_, term| {
        if term == old { Replacement::With(new) } else { Replacement::Descend }
    })?;
    if fork_reaches(store, edited) { None } else { Some(edited) }
}

fn perturb(store: &mut Store, rng: &mut Rng, grammar: &Grammar, term: Term) -> Term {
    let other = |store: &mut Store, rng: &mut Rng, old| {
        let (sort, size) = (store.sort(old), 1 + rng.below(3));
        let operators = vec![Op::Post, Op::Choice];
        Some(Grammar { operators, ..grammar.clone() }.term(store, rng, sort, size))
    };
    edit(store, rng, term, other).unwrap_or(term)
}

/// A term after up to 20 uses of axioms, each in either direction and at a random place.
fn rewrite(
    theory: &Theory,
    store: &mut Store,
    mut rng: Rng,
    grammar: &Grammar,
    term: Term,
) -> Term {
    let basic = Grammar { operators: vec![Op::Post, Op::Choice, Op::Compose], ..grammar.clone() };
    let step = |store: &mut Store, rng: &mut Rng, old: Term| {
        let mut results = Vec::from_iter(store.unfold(old));
        let laws = theory.laws.iter().filter(|law| !law.is_numeric(&theory.store));
        for law in laws.filter_map(|law| law.compiled()) {
            let sides = [law.equation.left, law.equation.right];
            for side in [LEFT, RIGHT] {
                // The variables that only the other side has get random values.
                let (template, mut bindings) = (&law.template, Bindings::default());
                template.reset(&mut bindings);
                let same_sort = store.sort(sides[side]) == store.sort(old);
                if !same_sort || !template.fit(store, side, old, &mut bindings) {
                    continue;
                }
                for &(variable, slot) in &law.variables {
                    if let (None, Op::Var(sort)) = (bindings.get(slot), store.op(variable)) {
                        let value = basic.term(store, rng, sort, 3);
                        template.bind(store, slot, value, &mut bindings);
                    }
                }
                let forward = if side == LEFT {
                    template.rewrite(store, old, &mut Bindings::default())
                } else {
                    None
                };
                let guessed = sides[1 - side];
                let interleaves = matches!(store.op(guessed), Op::Si | Op::Turn);
                let new = forward.or_else(|| {
                    template.build(store, 1 - side, &mut bindings).filter(|_| !interleaves)
                });
                results.extend(new.filter(|&new| {
                    let [left, right] = if side == LEFT { [old, new] } else { [new, old] };
                    template.has_instance(store, left, right, &mut bindings)
                }));
            }
        }
        rng.one_of(&results)
    };
    (0..1 + rng.below(20)).fold(term, |term, _| edit(store, &mut rng, term, step).unwrap_or(term))
}

fn decided(theory: &Theory, store: &mut Store, sides: [Term; 2], engine: Engine) -> PropertyResult {
    match decide::decide(theory, store, sides, engine) {
        Ok(Decision::Decided { equal, .. }) => Ok(equal),
        Ok(Decision::Unknown { reason: error, .. }) | Err(error) => {
            Err(format!("{engine:?}: {error}"))
        }
    }
}

fn require(holds: bool, otherwise: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

fn reread(store: &mut Store, term: Term) -> Result<Term, String> {
    let text = to_text(store, term).map_err(|limit| format!("{limit:?}"))?;
    read(store, &text).ok_or(format!("`{text}` cannot be read"))
}

#[test]
fn a_printed_term_reads_back_as_itself() {
    check("print", PairKind::Rewritten, true, |_, store, [_, term]| {
        require(reread(store, term)? == term, "it reads back as another term").map(|()| true)
    });
}

#[test]
fn uses_of_axioms_leave_a_term_equal_to_itself() {
    check("axioms", PairKind::Rewritten, true, |theory, store, sides| {
        require(decided(theory, store, sides, Engine::Auto)?, "not equal").map(|()| true)
    });
}

#[test]
fn normal_forms_are_the_same_exactly_for_equal_terms() {
    check("normal forms", PairKind::Mixed, true, |theory, store, sides| {
        let mut texts = Vec::new();
        for side in sides {
            // Each in a store of its own, as the order of a store's terms must not show.
            let mut own = theory.store.clone();
            let [term] = own.import(store, [side]);
            let normal = decide::normalize(theory, &mut own, term, Engine::Auto);
            let normal = normal.map_err(|error| error.to_string())?.term;
            texts.push(to_text(&own, normal).unwrap());
            let normal = reread(&mut own, normal)?;
            let same = decided(theory, &mut own, [term, normal], Engine::Auto)?;
            require(same, "a term differs from its normal form")?;
        }
        let equal = decided(theory, store, sides, Engine::Auto)?;
        require(equal == (texts[0] == texts[1]), &format!("{equal}, with {texts:?}"))
            .map(|()| equal)
    });
}

#[test]
fn the_rewriter_and_the_model_agree_on_finite_terms() {
    check("engines", PairKind::Mixed, false, |theory, store, sides| {
        let equal = decided(theory, store, sides, Engine::Saturate)?;
        let agreed = decided(theory, store, sides, Engine::Model)? == equal;
        require(agreed, &format!("only the rewriter says {equal}")).map(|()| equal)
    });
}

#[test]
fn each_verdict_has_a_proof_or_a_witness() {
    check("evidence", PairKind::Mixed, true, |theory, store, sides| {
        let equal = decided(theory, store, sides, Engine::Auto)?;
        let derivation = decide::derive(theory, store, sides).map_err(|error| error.to_string())?;
        require(derivation.is_some() == equal, &format!("{equal}, but not by `derive`"))?;
        if let Some(derivation) = derivation {
            certify_equation(theory, store, &derivation, sides)
                .map_err(|why| format!("the kernel does not certify it: {why:?}"))?;
        }
        let witness = decide::witness(theory, store, sides).map_err(|error| error.to_string())?;
        require(witness.is_none() == equal, &format!("{equal}, but not by `witness`"))
            .map(|()| equal)
    });
}
