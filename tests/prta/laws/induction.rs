//! Laws that need induction: random ones against their instances in the model, and what is said
//! when there is no proof.

use fastrand::Rng;
use prta::{Context, Forall, Verdict};
use rayon::prelude::*;

use super::check;

/// What a side of a law does to the thread `#`.
const LAYERS: [&str; 12] = [
    "sd(#)",
    "hide(#)",
    "proj[n](#)",
    "proj[n + 1](#)",
    "proj[2](#)",
    "(#) / u",
    "(#) / {}",
    "(#) / f.Bool(true)",
    "si[round_robin](#)",
    "si[cyclic](#, S)",
    "tau -> (#)",
    "(# +[1/2] D)",
];
const FAMILIES: [&str; 5] =
    ["{}", "f.Bool(false)", "f.Random", "f.Counter(1) (+) g.Bool(true)", "g.Empty"];
const ACTIONS: [&str; 7] = ["a", "tau", "f.get", "f.set(false)", "f.get(1/3)", "f.pred", "g.get"];
const INSTANCES: usize = 60;

fn thread(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return ["S", "D"][rng.usize(..2)].into();
    }
    let [x, y] = [depth - 1, rng.u32(..depth)].map(|depth| thread(rng, depth));
    match rng.usize(..4) {
        0 => format!("({x} +[1/3] {y})"),
        _ => format!("({x} <| {} |> {y})", ACTIONS[rng.usize(..ACTIONS.len())]),
    }
}

/// The normal forms of a side at the same instances as for every other side.
fn behaviour(context: &Context, side: &str) -> Vec<String> {
    let mut rng = Rng::with_seed(0);
    let at = |index: usize| {
        let closed = side
            .replace("[n", &format!("[{}", rng.usize(..4)))
            .replace("/ u", &format!("/ ({})", FAMILIES[rng.usize(..FAMILIES.len())]))
            .replace('#', &thread(&mut rng, index as u32 % 6));
        context.normalize(closed.as_str()).unwrap().to_string()
    };
    (0..INSTANCES).map(at).collect()
}

/// `PRTA_SEEDS` makes a longer run, and `--nocapture` shows the share that is proved.
#[test]
#[allow(clippy::print_stdout)]
fn random_laws_agree_with_their_instances() {
    let count = std::env::var("PRTA_SEEDS").map_or(30, |count| count.parse().unwrap());
    let (context, mut rng) = (Context::new().unwrap(), Rng::with_seed(14));
    let mut model = Context::new().unwrap();
    model.set_engine(prta::Engine::Model);
    let side = |_| {
        let layers = (0..rng.usize(1..=3)).map(|_| LAYERS[rng.usize(..LAYERS.len())]);
        layers.fold("#".to_owned(), |inner, layer| layer.replace('#', &inner))
    };
    let mut sides: Vec<String> = (0..4 * count).map(side).collect();
    sides.sort();
    sides.dedup();
    // Sorted by behaviour, neighbours are equal or nearly so.
    let mut sides: Vec<_> = sides.par_iter().map(|side| (behaviour(&model, side), side)).collect();
    sides.sort();
    let (alike, apart): (Vec<_>, Vec<_>) = sides.windows(2).partition(|two| two[0].0 == two[1].0);
    let verdict = |two: &&[(Vec<String>, &String)]| {
        let [left, right] = [two[0].1, two[1].1].map(|side| side.replace('#', "x"));
        let forall = Forall::new("x: prBTA, u: family, n: natural");
        let check = context.check_law(&forall, left.as_str(), right.as_str()).unwrap();
        if let Some(found) = check.counterexample().unwrap() {
            let [left, right] = found.sides();
            assert_eq!(model.check(left, right).unwrap().verdict(), Verdict::NotEqual);
        }
        if check.verdict() == Verdict::Unknown {
            println!("unknown: {left} = {right}");
        }
        check.verdict()
    };
    let [alike, apart] = [alike, apart]
        .map(|laws| laws.par_iter().take(count).map(verdict).collect::<Vec<Verdict>>());
    let share = |verdicts: &[Verdict], wanted| verdicts.iter().filter(|&&it| it == wanted).count();
    let (proved, refuted) = (share(&alike, Verdict::Equal), share(&apart, Verdict::NotEqual));
    println!(
        "proved {proved} of {} alike; refuted {refuted} of {} apart",
        alike.len(),
        apart.len()
    );
    assert_eq!(share(&apart, Verdict::Equal), 0);
    assert!(2 * proved > alike.len() && 2 * refuted > apart.len());
}

#[test]
fn a_lemma_is_found_for_a_part_that_both_sides_have() {
    check("x: prBTA, u, v", "((x / u) / {}) / v", "(x / u) / v", &["--proof", "-"]).exits(0);
    check("x: prBTA, n", "(proj[n](x) / {}) / f.Bool(true)", "proj[n](x) / f.Bool(true)", &[])
        .exits(0);
}

#[test]
fn threads_that_fork_are_cut_by_the_theorem_for_any_number() {
    let sides = ["proj[n](si[cyclic](x, y))", "proj[n](si[cyclic](proj[n](x), y))"];
    let scratch = crate::common::Scratch::new();
    let law = [&["--forall", "x, y: prBTAnt, n"], &sides[..]].concat();
    scratch.prta(&[&["check", "--proof", "cut.prta"], &law[..]].concat()).exits(0);
    scratch.prta(&[&["verify", "cut.prta"], &law[..]].concat()).exits(0);
}

#[test]
fn no_fixed_depth_is_enough_below_hide() {
    let run = check("x: prBTA", "proj[1](hide(x))", "proj[1](hide(proj[3](x)))", &[]);
    run.exits(1).prints("tau -> tau -> tau");
}

#[test]
fn a_law_of_finite_threads_is_not_claimed_for_all() {
    check("x", "sd(sd(x))", "sd(x)", &[]).exits(3).prints("proves it for `x: prBTAnt`");
    check("x: prBTAnt", "x / {}", "x", &[]).exits(3).prints("proves it for `x: prBTA`");
    check("x: prBTAnt", "sd(sd(x))", "sd(x)", &[]).exits(0);
}

#[test]
fn the_case_that_is_left_is_named() {
    // Without P5, projection is stuck on a choice.
    let scratch = crate::common::Scratch::new();
    let table =
        std::fs::read_to_string(crate::common::root().join("axioms/projection.ron")).unwrap();
    let kept: Vec<&str> = table.lines().filter(|line| !line.contains("P5")).collect();
    scratch.copy("axioms").write("axioms/projection.ron", kept.join("\n"));
    let law = ["--forall", "x: prBTA, n", "proj[n](sd(x))", "sd(proj[n](x))"];
    let run = scratch.prta(&[&["check", "--axioms", "axioms"], &law[..]].concat());
    run.exits(3).prints("induction on x leaves").prints("in the case x = S +[p] x2");
}
