//! The generators, against what they promise of their terms.

use super::grammar::read;
use super::*;
use crate::base::source::Source;
use crate::language::syntax::print::brief;
use crate::language::term::{Has, Op, Sort, Store, Term};
use crate::logic::theory::{Bindings, Registers, Theory};

fn theory() -> Theory {
    Theory::builtin().unwrap()
}

#[test]
fn enumeration_has_the_counts_of_the_grammar() {
    let mut store = theory().store;
    let grammar = Grammar::new(&mut store, &BASIC).tiny();
    let counts = |sizes: Vec<Vec<Term>>| sizes.iter().map(Vec::len).collect::<Vec<_>>();
    // With 3 actions and 4 weights, size 3 has 3 * 6 prefixes, 3 * 2 other postconditional
    // compositions and 4 * 4 choices.
    assert_eq!(counts(grammar.enumerate(&mut store, Sort::Thread, 3, 1000)), [2, 6, 40]);
    assert_eq!(counts(grammar.enumerate(&mut store, Sort::Thread, 3, 47)), [2, 6]);
}

#[test]
fn random_terms_hold_every_operator_service_and_strategy() {
    let mut store = theory().store;
    let grammar = Grammar::new(&mut store, &[&FINITE[..], &[Op::Rec]].concat());
    let mut rng = rng(0, "variety");
    let terms: Vec<_> =
        (0..300).map(|_| grammar.term(&mut store, &mut rng, Sort::Thread, 14)).collect();
    for &term in &terms {
        let faulty = fork_reaches(&store, term) || store.has(term, Has::BOUND);
        assert!(!faulty, "{}", brief(&store, term));
    }
    let parts = store.subterms(&terms, |_| true);
    for op in FINITE.into_iter().chain([Op::Rec, Op::Bound]) {
        assert!(parts.iter().any(|&part| store.op(part) == op), "{op:?}");
    }
    let signature = &store.signature;
    let kinds = signature.services.keys().chain(signature.strategies.keys()).map(String::as_str);
    for name in kinds.chain(["random"]) {
        assert!(parts.iter().any(|&part| store.text(part) == name), "{name}");
    }
}

#[test]
fn declared_operators_occur_only_when_asked_for() {
    let table = r#"(operators: [(name: "op", operands: [Action, Thread], result: Thread)])"#;
    let mut store = Theory::from_sources(&[Source::new("op.ron", table)]).unwrap().store;
    for (operators, count) in [(&[Op::Apply(Sort::Thread)][..], 6), (&[], 0)] {
        let grammar = Grammar::new(&mut store, operators).tiny();
        assert_eq!(grammar.enumerate(&mut store, Sort::Thread, 2, 100)[1].len(), count);
    }
}

#[test]
fn a_fork_reaches_use_unless_it_is_interleaved() {
    let mut store = theory().store;
    for (text, reaches) in [
        ("hide(sd(nt(S) -> S))", true),
        ("si[cyclic]((nt(S) -> S) / {})", true),
        ("hide(si[cyclic](nt(S) -> S))", false),
        ("nt(hide(S)) -> S", false),
    ] {
        let term = read(&mut store, text).unwrap();
        assert_eq!(fork_reaches(&store, term), reaches, "{text}");
    }
}

#[test]
fn each_law_has_instances_that_it_matches() {
    let theory = theory();
    let mut store = theory.store.clone();
    let grammar = Grammar::new(&mut store, &FINITE);
    for law in theory.laws.iter().filter(|law| !law.is_numeric(&theory.store)) {
        let Some(compiled) = law.compiled() else { continue };
        let (instances, mut rng) = (Instances::new(&store, compiled), rng(0, &law.name));
        let drawn: Vec<_> = (0..200)
            .filter_map(|_| instances.draw(&mut store, &mut rng, &grammar, &grammar, 6))
            .collect();
        assert!(drawn.len() >= 10, "{}", law.name);
        for Instance { sides: [left, right], .. } in drawn {
            let matches =
                compiled.template.has_instance(&mut store, left, right, &mut Bindings::default());
            assert!(
                matches && !fork_reaches(&store, left),
                "{}: {}",
                law.name,
                brief(&store, left)
            );
        }
    }
}

/// Each law meets the instances of all the others too, which are its near misses.
#[test]
fn programs_rewrite_as_their_templates_do() {
    let unusual = r#"(
        operators: [(name: "op", operands: [Thread, Thread], result: Thread)],
        axioms: [
            (name: "Twice", law: "op(x, x) = x"),
            (name: "Deep", law: "op(x <| a |> (y +[p] S), D) = y +[1 - p] x", when: "p < 1/2"),
            (name: "Closed", law: "op(tau -> S, x) = sd(x)"),
            (name: "Skip", law: "proj[n + 2](tau -> x) = proj[n](x)"),
            (name: "Pair", law: "si[s, after h](x, y) = si[s, after h](y, x)"),
        ],
    )"#;
    for theory in [theory(), Theory::from_sources(&[Source::new("op.ron", unusual)]).unwrap()] {
        let mut store = theory.store.clone();
        let grammar = Grammar::new(&mut store, &FINITE);
        let laws = || {
            let laws = theory.laws.iter().filter(|law| !law.is_numeric(&theory.store));
            laws.filter_map(|law| Some((&law.name, law.compiled()?)))
        };
        let mut redexes = Vec::new();
        for (name, law) in laws() {
            let (instances, mut rng) = (Instances::new(&store, law), rng(0, name));
            let drawn = (0..200)
                .filter_map(|_| instances.draw(&mut store, &mut rng, &grammar, &grammar, 6));
            redexes.extend(drawn.map(|instance| instance.sides[0]));
        }
        redexes = store.subterms(&redexes, |_| true);
        let (mut registers, mut bindings) = (Registers::default(), Bindings::default());
        for (name, law) in laws() {
            let op = store.op(law.equation.left);
            let Some(program) = law.program() else {
                let is_closed = !store.has(law.equation.left, Has::VARIABLE);
                assert!(is_closed || !op.is_operator(), "{name} has no program");
                continue;
            };
            let mut rewritten = 0;
            for &redex in &redexes {
                if store.op(redex) == op {
                    let own = store.args(redex);
                    let args = std::array::from_fn(|at| own.get(at).copied().unwrap_or(Term::STOP));
                    let fast = program.rewrite(&mut store, args, &mut registers, &Store::build);
                    let plain = law.template.rewrite(&mut store, redex, &mut bindings);
                    assert_eq!(fast, plain, "{name}: {}", brief(&store, redex));
                    if fast.is_some() {
                        rewritten += 1;
                    }
                }
            }
            assert!(rewritten > 0, "{name}");
        }
    }
}

#[test]
fn shrinking_keeps_only_what_matters() {
    let mut store = theory().store;
    let term = read(&mut store, "hide(b -> (S +[3/7] si[uniform](D, sd(c -> D), S)))").unwrap();
    let shrunk = shrink(&mut store, vec![term], |store, terms| {
        let parts = store.subterms(terms, |_| true);
        [Op::Si, Op::Post].iter().all(|&op| parts.iter().any(|&part| store.op(part) == op))
    });
    assert_eq!(brief(&store, shrunk[0]), "si[uniform](a -> S)");
}

#[test]
fn recursion_variables_avoid_the_names_of_declared_constants() {
    let table = r#"(operators: [
        (name: "X", operands: [], result: Thread), (name: "Y", operands: [], result: Thread),
    ])"#;
    let mut store = Theory::from_sources(&[Source::new("names.ron", table)]).unwrap().store;
    let grammar = Grammar::new(&mut store, &[&BASIC[..], &[Op::Apply(Sort::Thread)]].concat());
    let mut rng = rng(0, "names");
    for _ in 0..100 {
        // A variable that captured a constant would leave no specification.
        assert!(grammar.constant(&mut store, &mut rng, 9).is_some());
    }
}
