//! Claims, covers and points whose answers are known.

use super::MeadowBench;
use crate::base::limits::{Budget, Limits};
use crate::base::number::Number;
use crate::language::syntax::print;
use crate::logic::meadow::{Search, certificate, follows, irrational_point, points, solved_cases};

#[test]
fn true_claims_have_certificates_and_false_ones_have_none() {
    let (mut bench, mut wrong) = (MeadowBench::new(), Vec::new());
    for line in
        include_str!("claims.txt").lines().filter(|it| !it.is_empty() && !it.starts_with("//"))
    {
        let denied = line.strip_prefix("false: ");
        let outcome = bench.decide(denied.unwrap_or(line));
        if outcome.is_ok() == denied.is_some() {
            wrong.push(format!("{line}: {:?}", outcome.err()));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn easy_goals_have_short_certificates() {
    let mut bench = MeadowBench::new();
    for (claim, most) in [
        ("=> 1 - (1 - x) = x", 1),
        ("=> 0 <= p + q - p * q <= 1", 3),
        ("p <= q and q <= r => p <= r", 4),
        ("=> (1 - x / x) * x = 0", 6),
    ] {
        let moves = bench.decide(claim).unwrap().len();
        assert!(moves <= most, "{claim}: {moves}");
    }
}

#[test]
fn a_goal_follows_from_light_hypotheses_or_from_all() {
    let mut bench = MeadowBench::new();
    let hypotheses = bench.conditions("0 <= x / p <= 1 and 0 < p < q");
    for (goal, expected) in [("q > 0", true), ("x < q", true), ("x < p", false), ("f = g", false)] {
        let read = bench.conditions(goal)[0];
        assert_eq!(follows(&mut bench.store, &hypotheses, read), Ok(expected), "{goal}");
    }
}

#[test]
fn the_open_case_is_named() {
    let mut bench = MeadowBench::new();
    assert_eq!(bench.decide("=> 0 <= p * q and p < q"), Err("q <= p".into()));
    assert_eq!(bench.decide("=> p < 1/2 | p > 1/2"), Err("1/2 <= p <= 1/2".into()));
}

#[test]
fn solved_cases_cover_the_hypotheses() {
    let mut bench = MeadowBench::new();
    for (hypotheses, expected) in [
        ("p < q", &[""][..]),
        ("p * (1 - p) = 0", &["p = 0", "p = 1"]),
        ("p + q - p * q = 0", &["p = 0 and q = 0"]),
        ("2 * p = 1", &["p = 1/2"]),
        ("p <= 1/2 and p >= 1/2", &["p = 1/2"]),
        ("p + q <= 0", &["q = 0 and p = 0"]),
        ("6 * p * p + p = 1", &["p = 1/3"]),
        ("p / (p + q) = 1/2", &["p + q != 0 and q = p"]),
        ("x * y = 1", &["x != 0 and y = x^-1"]),
        ("x * x = 2", &[""]),
        ("x * x = -2", &[]),
        ("f = g", &[""]),
        ("a = f.m and a != f.m", &[]),
    ] {
        let conditions = bench.conditions(hypotheses);
        let cases = solved_cases(&mut bench.store, &conditions).unwrap();
        let cover: Vec<_> = cases.into_iter().map(|case| case.conditions).collect();
        let shown: Vec<_> = cover.iter().map(|case| bench.show(case)).collect();
        assert_eq!(shown, expected, "{hypotheses}");
        assert!(bench.certify(&conditions, &cover).is_ok(), "{hypotheses}");
    }
}

#[test]
fn the_simplest_points_come_first() {
    let mut bench = MeadowBench::new();
    for (variables, conditions, most, expected) in [
        ("x", "", 9, "0; 1; 1/2; 1/3; -1; 2; 3/7; 10/17; 19/29"),
        ("p q", "p != q", 1, "0 1"),
        ("n", "n * n > 1000", 1, "32"),
        ("p", "(17 * p - 5) / (17 * p - 5) != 1", 5, "5/17"),
        ("x", "x > 0 and 2 < x * x < 2001/1000", 1, "99/70"),
        ("x y", "x + y = 700 and x - y = 100", 5, "400 300"),
        ("p q", "31 * p * q = 1 and p = 31 * q", 5, "1 1/31"),
        ("x y", "100 < x + y < 101 and 50 < x - y < 51", 1, "151/2 25"),
        ("x", "x * x = 2", 5, ""),
        ("p", "f != g and p > 1", 5, ""),
        ("", "f != g", 5, ""),
    ] {
        let variables = if variables.is_empty() { Vec::new() } else { bench.variables(variables) };
        let read = bench.conditions(conditions);
        let found = points(&mut bench.store, &variables, &read, most).unwrap();
        let show =
            |point: &Vec<Number>| point.iter().map(Number::to_string).collect::<Vec<_>>().join(" ");
        let shown = found.iter().map(show).collect::<Vec<_>>().join("; ");
        assert_eq!(shown, expected, "{conditions}");
    }
}

#[test]
fn an_irrational_point_meets_every_condition() {
    let mut bench = MeadowBench::new();
    for (variable, conditions, expected) in [
        ("x", "(x * x - 2) / (x * x - 2) != 1 and x > 0", Some("2 - x^2 in 1, 2")),
        ("p", "p * p + p = 1", Some("1 - p - p^2 in 0, 1")),
        ("x", "x * x = 2 and 1 / (x - 1) = x + 1 and sign(x) = -1", Some("2 - x^2 in -2, -1")),
        ("x", "x * x = 2 and x^4 != 4", None),
        ("x", "x * x = 2 and 1 / (x^4 - 4) != 0", None),
        ("x", "x * x = 2 and x > 14142135624/10000000000", None),
        ("x", "x * x = 2 and y < y", None),
        ("x", "x * x = 2 and f != f", None),
        ("x", "x * x = 4", None),
        ("p", "p * p = 2", None),
        ("n", "n * n = 2", None),
    ] {
        let (variable, read) = (bench.variables(variable)[0], bench.conditions(conditions));
        let shown = irrational_point(&mut bench.store, variable, &read).unwrap().map(|root| {
            let [low, high] = root.between;
            format!("{} in {low}, {high}", print::brief(&bench.store, root.polynomial))
        });
        assert_eq!(shown.as_deref(), expected, "{conditions}");
    }
}

#[test]
fn exploding_degrees_end_in_a_limit() {
    let mut bench = MeadowBench::new();
    for goal in ["x^1000000 + x + 1 > 0", "(x + y + z + w + p)^200 > x - 1"] {
        let goal = bench.conditions(goal);
        bench.store.budget = Budget::start(&Limits { memory_mb: 4, ..Limits::default() });
        let outcome = certificate(&mut bench.store, &[], &[&goal], &[]);
        assert!(!matches!(outcome, Ok(Search::Found(_))));
    }
}
