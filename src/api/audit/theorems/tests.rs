//! Single rows on flawed tables, and the general arguments against the trials on random ones.

use fastrand::Rng;

use super::TheoremVerdict::*;
use super::*;
use crate::metatheory::analysis::separates;
use crate::metatheory::analysis::tests::{SEQUENTIAL, changed, tables};

/// The row of this name, from the terms up to size 2 and the seeded ones.
fn row(theory: &Theory, name: &str) -> TheoremRow {
    let options = Options { size: Some(2), ..Options::default() };
    let mut bench = TheoremBench::new(theory, theory.store.clone(), &options);
    let extensions = Extension::all(theory, &mut bench.store);
    let mut parts = extensions.iter().flat_map(|own| own.parts.iter().map(move |part| (own, part)));
    let (extension, part) = parts.find(|(_, part)| part.name == name).unwrap();
    (part.row)(&mut bench, extension, name)
}

#[track_caller]
fn assert_fails(row: TheoremRow, counterexample: &[&str]) {
    assert_eq!(row.verdict, Fails, "{row}");
    assert_eq!(row.counterexample, counterexample, "{row}");
}

#[test]
fn a_missing_law_gives_a_smallest_stuck_term() {
    for (law, name, stuck) in [
        ("DT2", "2(a)", "sd(S)"),
        ("TA3", "1(a)", "hide(tau -> S)"),
        ("prU2", "1(a)", "S / {}"),
        ("SFE3", "1(a)", "encap[f](g.Counter(0))"),
        ("P6", "proj(a)", "proj[1](nt(S) -> S)"),
    ] {
        assert_fails(row(&tables(&[law], "[]"), name), &[stuck]);
    }
}

#[test]
fn a_gap_that_no_sample_term_meets_is_found_from_its_case() {
    let theory = changed(&["P3"], &["proj[n + 1](S) = S when n != 40"]);
    assert_fails(row(&theory, "proj(a)"), &["proj[41](S)"]);
}

#[test]
fn laws_that_disagree_give_two_basic_terms() {
    for (law, name) in [
        ("S = D", "1(b)"),
        ("sd(S) = S", "2(b)"),
        ("hide(x) = S", "1(b)"),
        ("x +[1] y = y", "2(b)"),
        ("proj[n + 40](S) = D", "proj(b)"),
    ] {
        let mut row = row(&changed(&[], &[law]), name);
        row.counterexample.sort();
        assert_fails(row, &["D", "S"]);
    }
    let turn = "si[s, after h, turn i]";
    let moving = format!(
        "{turn}(xs..., x +[p] y, ys...) = {turn}(xs..., ys..., x) +[p] {turn}(xs..., y, ys...)"
    );
    for (removed, law) in [("DT5", "sd(x +[p] y) = sd(x)"), ("prSI8", &moving)] {
        let row = row(&changed(&[removed], &[law]), "2(b)");
        assert_eq!((row.verdict, row.counterexample.len()), (Fails, 2), "{row}");
    }
}

#[test]
fn a_flaw_in_one_theorem_leaves_the_other_proved() {
    let theory = changed(&[], &["sd(S) = S"]);
    assert_eq!([row(&theory, "1(b)").verdict, row(&theory, "2(a)").verdict], [Proved; 2]);
}

#[test]
fn a_loop_is_a_failure_and_growth_without_end_is_unknown() {
    let looping = changed(&["DT2"], &["sd(S) = tau -> sd(S)"]);
    assert_fails(row(&looping, "2(a)"), &["sd(S)"]);
    assert_eq!(row(&looping, "2(b)").verdict, Unknown);

    // The loop passes through prSI1, which is not unfolded for a symbolic arity.
    let again = changed(&["prSI4"], &["si[s, after h, turn i](S) = si[s, after h](S)"]);
    assert_eq!(row(&again, "2(a)").verdict, Fails);

    let growing = changed(&["P3"], &["proj[n + 1](S) = proj[n + 2](S) when n < 1000000000"]);
    let row = row(&growing, "proj(a)");
    assert_eq!(row.verdict, Unknown, "{row}");
    assert!(row.doubts.iter().any(|doubt| doubt.contains("grow too large")), "{row}");
}

#[test]
fn a_law_that_squares_a_number_ends_in_a_report() {
    let theory = changed(&[], &["times(n, x) = times(n * n + 2, x)"]);
    assert_eq!([row(&theory, "new(a)").verdict, row(&theory, "new(b)").verdict], [Fails, Unknown]);
}

#[test]
fn a_normal_form_with_a_fork_is_no_term_of_prbta() {
    let laws = [
        "hide(S) = nt(S) -> S",
        "hide(x <| nt(z) |> y) = hide(x) <| nt(z) |> hide(y)",
        "(x <| nt(z) |> y) / u = (x / u) <| nt(z) |> (y / u)",
    ];
    assert_fails(row(&changed(&["TA1"], &laws), "1(a)"), &["hide(S)"]);
    assert_eq!(row(&changed(&[], &laws[1..]), "1(a)").verdict, Proved);
}

#[test]
fn laws_of_recursion_constants_are_not_overlooked() {
    let theory = changed(&[], &["rec X { X = c -> X } = S", "rec X { X = c -> X } = D"]);
    let row = row(&theory, "1(b)");
    assert_eq!(row.verdict, Unknown, "{row}");
}

#[test]
fn laws_without_an_order_are_not_called_proved() {
    let theory =
        changed(&["P3"], &["proj[n + 1](S) = proj[n + 2](S) when n < 2", "proj[n + 3](S) = S"]);
    let row = row(&theory, "proj(a)");
    assert_eq!((row.verdict, row.finding.is_none()), (Unknown, true), "{row}");
    assert!(row.instances > 50 && row.doubts[0].contains("no path order"), "{row}");
}

#[test]
fn laws_that_look_too_deep_fail_the_parts_on_projection() {
    let turn = "si[s, after h, turn i](xs..., x <| a |> y, ys...)";
    let skipping = format!("{turn} = si[update(n, h, s, i, a), after h (i, n)](xs..., x, ys...)");
    for (removed, law, name) in [
        ("prU3", "(tau -> x) / u = x / u", "1(c)"),
        ("P3", "proj[n + 1](S) = c -> S", "1(d)"),
        ("prSI7", &skipping, "2(c)"),
        ("DT4", "sd(x <| a |> y) = x", "2(d)"),
    ] {
        let row = row(&changed(&[removed], &[law]), name);
        assert_eq!(row.verdict, Fails, "{row}");
    }
}

#[test]
fn the_non_theorem_is_refuted_only_if_tau_is_hidden() {
    let refuted = row(&tables(&[], "[]"), "non-theorem");
    assert_eq!((refuted.verdict, refuted.counterexample), (Refuted, vec!["S".into(), "D".into()]));
    let keeping = changed(&["TA3"], &["hide(tau -> x) = tau -> hide(x)"]);
    assert_fails(row(&keeping, "non-theorem"), &[]);
}

#[test]
fn sequential_composition_is_well_axiomatized() {
    let theory = tables(&[], SEQUENTIAL);
    assert_eq!([row(&theory, "new(a)").verdict, row(&theory, "new(b)").verdict], [Proved; 2]);
}

/// A thread over these variables, for the right-hand side of a law.
fn random_side(rng: &mut Rng, variables: &[&str], depth: usize) -> String {
    let part = |rng: &mut Rng| random_side(rng, variables, depth - 1);
    match rng.u8(..if depth == 0 { 3 } else { 9 }) {
        0 => ["S", "D"][rng.u8(..2) as usize].into(),
        1..=3 => {
            variables.get(rng.u8(..4) as usize % variables.len().max(1)).unwrap_or(&"S").to_string()
        }
        4 => format!("({} <| c |> {})", part(rng), part(rng)),
        5 => format!("({} +[1/3] {})", part(rng), part(rng)),
        6 => format!("sd({})", part(rng)),
        7 => format!("one({})", part(rng)),
        _ => format!("two({}, {})", part(rng), part(rng)),
    }
}

/// The laws of `one` and `two` as homomorphisms, with a few dropped, changed or added.
fn random_laws(rng: &mut Rng) -> Vec<String> {
    const SOUND: &str = "one(S) = D; one(D) = S; one(x <| a |> y) = one(x) <| a |> one(y); \
        one(x +[p] y) = one(x) +[p] one(y); one(x <| nt(z) |> y) = one(y); two(S, z) = z; \
        two(D, z) = D; two(x <| a |> y, z) = two(x, z) <| a |> two(y, z); \
        two(x +[p] y, z) = two(x, z) +[p] two(y, z); two(x <| nt(w) |> y, z) = two(x, z)";
    const MORE: &str = "one(one(x)); one(sd(x)); one(tau -> x); one(S <| a |> x); two(x, x); \
        two(x, S); two(x, D); two(two(x, y), z); two(z, x +[p] y); two(x, a -> y); one(x +[1/2] S); \
        sd(two(x, y)); two(one(x), y); one(x)";
    let mut laws: Vec<String> = SOUND.split("; ").map(String::from).collect();
    let mut lefts: Vec<&str> =
        SOUND.split("; ").filter_map(|law| law.split(" = ").next()).collect();
    lefts.extend(MORE.split("; "));
    let kept = [10, 10, 8, 3][rng.u8(..4) as usize];
    laws.retain(|_| rng.u8(..10) < kept);
    for _ in 0..rng.u8(1..3) {
        let left = lefts[rng.u8(..lefts.len() as u8) as usize];
        let variables: Vec<&str> =
            ["x", "y", "z"].into_iter().filter(|v| left.contains(v)).collect();
        laws.retain(|law| !law.starts_with(left));
        laws.push(format!("{left} = {}", random_side(rng, &variables, 2)));
    }
    laws
}

#[test]
fn no_trial_contradicts_a_general_argument() {
    const ROUNDS: usize = 40;
    let (mut rng, mut separating, mut eliminating) = (Rng::with_seed(1), 0, 0);
    for _ in 0..ROUNDS {
        let laws = random_laws(&mut rng);
        let laws: Vec<&str> = laws.iter().map(String::as_str).collect();
        let theory = changed(&[], &laws);
        if separates(&theory).is_ok() {
            let (elimination, conservativity) = (row(&theory, "new(a)"), row(&theory, "new(b)"));
            assert_eq!(conservativity.verdict, Proved, "{laws:?}\n{conservativity}");
            let argued = elimination.argument.len() == 3;
            assert_eq!(elimination.verdict == Proved, argued, "{laws:?}\n{elimination}");
            separating += 1;
            if argued {
                eliminating += 1;
            }
        }
    }
    assert!(separating > eliminating && eliminating > 0 && separating < ROUNDS);
}
