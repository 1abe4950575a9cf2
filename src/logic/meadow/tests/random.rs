//! Seeded claims: one variable is decided, more are never decided wrongly, and weights are found.

use fastrand::Rng;

use super::MeadowBench;
use crate::language::syntax::Condition;
use crate::logic::meadow::{irrational_point, points, solved_cases};

fn pick<'a>(random: &mut Rng, items: &[&'a str]) -> &'a str {
    items[random.usize(..items.len())]
}

fn term(random: &mut Rng, variables: &[&str], depth: usize) -> String {
    if depth == 0 {
        let (variable, number) = (pick(random, variables), pick(random, &["1", "2", "3", "1/2"]));
        return match random.usize(..6) {
            0 => number.into(),
            1 => format!("({variable} - {number})"),
            2 => format!("({variable}^2 - {number})"),
            _ => variable.into(),
        };
    }
    let (left, own) = (term(random, variables, depth - 1), random.usize(..depth));
    let right = term(random, variables, own);
    match pick(random, &["+", "-", "*", "/", "/", "sign"]) {
        "sign" => format!("sign({left})"),
        operator => format!("({left} {operator} {right})"),
    }
}

fn conditions(
    bench: &mut MeadowBench,
    random: &mut Rng,
    variables: &[&str],
    depth: usize,
) -> Vec<Condition> {
    let mut texts = Vec::new();
    for _ in 0..random.usize(2..5) {
        let (left, right) = (term(random, variables, depth), term(random, variables, 1));
        texts.push(format!("{left} {} {right}", pick(random, &["=", "!=", "<", "<", "<=", ">="])));
    }
    let mut conditions = Vec::new();
    for text in texts.iter().filter(|text| variables.iter().any(|it| text.contains(it))) {
        conditions.extend(bench.conditions(text));
    }
    conditions
}

#[test]
fn with_one_variable_there_is_either_a_certificate_or_a_point() {
    let (mut bench, mut counts) = (MeadowBench::new(), [0; 3]);
    for seed in 0..200 {
        let (mut random, name) = (Rng::with_seed(seed), ["x", "x", "p"][seed as usize % 3]);
        let conditions = conditions(&mut bench, &mut random, &[name], 1 + seed as usize % 4);
        let variables = bench.variables(name);
        let outcome = bench.certify(&conditions, &[]);
        let is_rational = !points(&mut bench.store, &variables, &conditions, 1).unwrap().is_empty();
        let is_real = is_rational
            || irrational_point(&mut bench.store, variables[0], &conditions).unwrap().is_some();
        assert_ne!(outcome.is_ok(), is_real, "{}: {outcome:?}", bench.show(&conditions));
        counts[usize::from(is_real) + usize::from(is_rational)] += 1;
    }
    assert!(counts.iter().all(|&count| count >= 5), "{counts:?}");
}

#[test]
fn with_more_variables_there_is_never_both_and_mostly_one() {
    let (mut bench, mut undecided) = (MeadowBench::new(), 0);
    for seed in 0..80 {
        let names = ["x y", "p q", "x p", "p q r"][seed as usize % 4];
        let split: Vec<_> = names.split(' ').collect();
        let conditions =
            conditions(&mut bench, &mut Rng::with_seed(seed), &split, 1 + seed as usize % 3 / 2);
        let variables = bench.variables(names);
        let is_refuted = bench.certify(&conditions, &[]).is_ok();
        let is_met = !points(&mut bench.store, &variables, &conditions, 1).unwrap().is_empty();
        assert!(!(is_refuted && is_met), "{}", bench.show(&conditions));
        undecided += usize::from(is_refuted == is_met);
        let cases = solved_cases(&mut bench.store, &conditions).unwrap();
        let cover: Vec<_> = cases.into_iter().map(|case| case.conditions).collect();
        let outcome = bench.certify(&conditions, &cover);
        assert!(outcome.is_ok(), "{}: {outcome:?}", bench.show(&conditions));
    }
    assert!(undecided <= 4, "{undecided}");
}

/// The probabilities of the leaves of a random tree of choices.
fn leaves(random: &mut Rng, depth: usize) -> Vec<String> {
    if depth == 0 || depth < 3 && random.usize(..4) == 0 {
        return vec!["1".into()];
    }
    let weights =
        ["p", "q", "r", "1 - p", "p * q", "1/3", "(p + q) / 2", "p / (1 + p)", "p / (p + q)"];
    let weight = pick(random, &weights);
    let mut all = Vec::new();
    for share in [format!("({weight})"), format!("(1 - ({weight}))")] {
        all.extend(leaves(random, depth - 1).iter().map(|leaf| format!("{share} * {leaf}")));
    }
    all
}

#[test]
fn regrouping_a_choice_keeps_its_probabilities_and_gives_weights() {
    let mut bench = MeadowBench::new();
    for seed in 0..10 {
        let mut random = Rng::with_seed(seed);
        let mut leaves = leaves(&mut random, 3);
        random.shuffle(&mut leaves);
        let arms: Vec<_> =
            leaves.chunks(leaves.len().div_ceil(4)).map(|it| it.join(" + ")).collect();
        let (mut bounds, mut equations, mut reach) = (Vec::new(), Vec::new(), "1".to_owned());
        for (at, arm) in arms.iter().enumerate() {
            let weight = format!("({arm}) / ({})", arms[at..].join(" + "));
            bounds.push(format!("0 <= {weight} <= 1"));
            equations.push(format!("{reach} * ({weight}) = {arm}"));
            reach = format!("{reach} * (1 - {weight})");
        }
        let (bounds, equations) = (bounds.join(" and "), equations.join(" and "));
        for claim in [format!("=> {bounds}"), format!("{bounds} => {equations}")] {
            let outcome = bench.decide(&claim);
            assert!(outcome.is_ok(), "{claim}: {outcome:?}");
        }
    }
}
