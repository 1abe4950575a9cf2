//! Holds what is said of random terms with variables against their closed instances.

use fastrand::Rng;
use prta::{
    Context, Counterexample, Expectation, Forall, Formulas, OpenExpectation, Status, Verdict,
};
use rayon::prelude::*;

const WEIGHTS: [&str; 13] = [
    "p",
    "q",
    "1 - p",
    "p * q",
    "1/3",
    "(p + q) / 2",
    "p / (p + q)",
    "p / p",
    "p / (1 + q)",
    "q * (2 * p - 1) / (2 * p - 1)",
    "p * (p - q) / (p - q)",
    "(1 - q) / (1 - p * q)",
    "3 * q - 1",
];
/// The corners, and all roots of the denominators above but for `p = q`.
const SPECIAL: [&str; 4] = ["0", "1", "1/2", "1/3"];

/// The values of `p`, `q` and `x`.
type Point = [String; 3];

fn pick<'a>(rng: &mut Rng, items: &[&'a str]) -> &'a str {
    items[rng.usize(..items.len())]
}

/// A thread with these leaves. `operators` allows those that a recursion variable cannot be under.
fn thread(rng: &mut Rng, depth: u32, leaves: &[&str], operators: bool) -> String {
    if depth == 0 {
        return pick(rng, leaves).into();
    }
    let [x, y] = [0, 1].map(|_| {
        let depth = rng.u32(..depth);
        thread(rng, depth, leaves, operators)
    });
    let weight = pick(rng, &WEIGHTS);
    match rng.usize(..if operators { 11 } else { 7 }) {
        0..=4 => format!("({x} +[{weight}] {y})"),
        5 => format!("({} -> {x})", pick(rng, &["a", "tau"])),
        6 => format!("({x} <| {} |> {y})", pick(rng, &["b", "tau"])),
        7 => format!("sd({x})"),
        8 => format!("hide({x})"),
        9 => format!("proj[2]({x})"),
        _ => format!("(({x} <| r.get({weight}) |> {y}) / r.Random)"),
    }
}

/// A finite thread, or one with loops, most of them hidden.
fn any_thread(rng: &mut Rng, leaves: &[&str]) -> String {
    if rng.bool() {
        return thread(rng, 3, leaves, true);
    }
    let leaves = [leaves, &["X", "Y", "X"]].concat();
    let [x, y] = [0, 1].map(|_| {
        format!("{} -> {}", pick(rng, &["tau", "tau", "a"]), thread(rng, 2, &leaves, false))
    });
    format!("{}(rec X {{ X = {x}, Y = {y} }})", pick(rng, &["hide", "hide", ""]))
}

fn points(rng: &mut Rng) -> Vec<Point> {
    let [one, other] = [11, 13].map(|parts| format!("{}/{parts}", rng.usize(1..parts)));
    let values = [&SPECIAL[..], &[&one, &other]].concat();
    let pairs = values.iter().flat_map(|p| values.iter().map(move |q| [p, q]));
    let threads = ["c -> S", "S", "D", "tau -> c -> D", "rec Z { Z = tau -> Z }"];
    pairs.map(|[p, q]| [p, q, pick(rng, &threads)].map(str::to_owned)).collect()
}

fn at(text: &str, [p, q, x]: &Point) -> String {
    let mut out = String::new();
    for word in
        text.as_bytes().chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric())
    {
        out += &match std::str::from_utf8(word).unwrap() {
            "p" => format!("({p})"),
            "q" => format!("({q})"),
            "x" => format!("({x})"),
            other => other.into(),
        };
    }
    out
}

struct Instances(Context);

impl Instances {
    /// The points at which the texts are terms. A toss of a number beyond 1 is one, and is refused.
    fn within(&self, rng: &mut Rng, texts: &[&str]) -> Vec<Point> {
        let is_term = |text: String| self.0.check(&*text, &*text).is_ok();
        let mut points = points(rng);
        points.retain(|point| texts.iter().all(|text| is_term(at(text, point))));
        points
    }

    #[track_caller]
    fn assert(&self, [left, right]: [&str; 2], point: &Point, verdict: Verdict) {
        let check = self.0.check(at(left, point).as_str(), at(right, point).as_str());
        let found = check.map(|check| check.verdict()).map_err(|error| error.to_string());
        assert_eq!(found, Ok(verdict), "{left} = {right} at {point:?}");
    }

    fn meet(&self, condition: &str, point: &Point) -> bool {
        let forall = Forall::default().when(at(condition, point).as_str());
        self.0.check_law(&forall, "S", "D").unwrap().verdict() == Verdict::NotEqual
    }

    /// The answers of the exceptions that apply, or else the general one.
    fn answers<T: Copy>(&self, general: T, exceptions: &[(&str, T)], point: &Point) -> Vec<T> {
        let apply = exceptions.iter().filter(|(when, _)| self.meet(when, point));
        let answers: Vec<_> = apply.map(|&(_, answer)| answer).collect();
        if answers.is_empty() { vec![general] } else { answers }
    }

    fn assert_figures(&self, thread: &str, formulas: &Formulas, point: &Point) {
        let closed = self.0.probabilities(at(thread, point).as_str()).unwrap();
        let mut pairs = vec![
            (&formulas.termination, closed.termination()),
            (&formulas.inaction, closed.inaction()),
            (&formulas.divergence, closed.divergence()),
        ];
        match (&formulas.actions, closed.actions()) {
            (OpenExpectation::Finite(open), Expectation::Finite(count)) => {
                pairs.push((open, count))
            }
            (OpenExpectation::Infinite, Expectation::Infinite) => {}
            (OpenExpectation::DependsOn(_), Expectation::Finite(_) | Expectation::DependsOn(_)) => {
            }
            other => panic!("{other:?} for {thread} at {point:?}"),
        }
        for (formula, value) in pairs {
            let found = self.0.normalize(at(formula, point).as_str()).unwrap();
            assert_eq!(found.as_str(), value.to_string(), "{formula} for {thread} at {point:?}");
        }
    }
}

/// A law that is true, false on a thin set or plainly false. Gives whether it holds, if that is known.
fn hold_law(instances: &Instances, seed: u64) -> Option<bool> {
    let (rng, context, forall) = (&mut Rng::with_seed(seed), &instances.0, Forall::new("x, p, q"));
    let left = any_thread(rng, &["S", "D", "x"]);
    let form = context.normalize_for(&forall, left.as_str()).ok()?;
    let exceptions: Vec<_> = form.exceptions().collect();
    for point in instances.within(rng, &[&left]) {
        for answer in instances.answers(form.as_str(), &exceptions, &point) {
            instances.assert([&left, answer], &point, Verdict::Equal);
        }
    }
    let right = match rng.usize(..4) {
        0 => left.replacen(pick(rng, &["[p]", "[q]", "[1/3]"]), "[p * q / q]", 1),
        1 => left.replacen(" S", " D", 1),
        _ => form.as_str().into(),
    };
    let sides = [left.as_str(), right.as_str()];
    let mut check = context.check_law(&forall, sides[0], sides[1]).unwrap();
    let condition = match check.verdict() {
        Verdict::Unknown => return None,
        Verdict::Equal => Some("0 = 0".into()),
        Verdict::NotEqual => {
            // There is none if no variable occurs.
            let found = check.counterexample().unwrap();
            let values = || found.iter().flat_map(Counterexample::values);
            let value = |name| values().find(|it| it.0 == name).map_or("0", |it| it.1).into();
            instances.assert(sides, &["p", "q", "x"].map(value), Verdict::NotEqual);
            check.holds_when()
        }
    };
    if let Some(condition) = condition {
        for point in instances.within(rng, &sides) {
            if instances.meet(&condition, &point) {
                instances.assert(sides, &point, Verdict::Equal);
            }
        }
    }
    Some(check.verdict() == Verdict::Equal)
}

/// Gives whether the thread has formulas.
fn hold_formulas(instances: &Instances, seed: u64) -> bool {
    let rng = &mut Rng::with_seed(seed);
    let thread = any_thread(rng, &["S", "D"]);
    let found = match instances.0.probabilities_for(&Forall::new("p, q"), thread.as_str()) {
        Ok(found) => found,
        Err(error) if error.status() == Status::Unknown => return false,
        Err(error) => {
            let fails = |point: &Point| instances.0.probabilities(&*at(&thread, point)).is_err();
            assert!(instances.within(rng, &[&thread]).iter().any(fails), "{error}");
            return false;
        }
    };
    let exceptions: Vec<_> =
        found.exceptions().iter().map(|case| (&*case.when, case.formulas.as_ref())).collect();
    for point in instances.within(rng, &[&thread]) {
        let answers = instances.answers(Some(found.general()), &exceptions, &point);
        for formulas in answers.into_iter().flatten() {
            instances.assert_figures(&thread, formulas, &point);
        }
    }
    true
}

/// `PRTA_SEEDS` makes a longer run.
fn seeds() -> u64 {
    std::env::var("PRTA_SEEDS").map_or(100, |count| count.parse().unwrap())
}

#[test]
fn verdicts_and_normal_forms_agree_with_instances() {
    let instances = Instances(Context::new().unwrap());
    let verdicts: Vec<_> =
        (0..seeds()).into_par_iter().map(|it| hold_law(&instances, it)).collect();
    let count = |wanted| verdicts.iter().filter(|&&verdict| verdict == wanted).count();
    let counts = [Some(true), Some(false), None].map(count);
    let tenth = verdicts.len() / 10;
    assert!(counts[0] > tenth && counts[1] > tenth && counts[2] < tenth, "{counts:?}");
}

#[test]
fn formulas_agree_with_instances() {
    let instances = Instances(Context::new().unwrap());
    let solved = (0..seeds()).into_par_iter().filter(|&seed| hold_formulas(&instances, seed));
    assert!(solved.count() as u64 > seeds() * 2 / 3);
}
