//! Proofs for interleavings that lose a thread to `D` in a loop, so that `sd` piles up.

use fastrand::Rng;
use prta::{Context, Engine, Limits, Source, Status, Verdict};

use crate::common::Scratch;

const ROUNDS: usize = 40;
const LOOPS: &str = "
    let Idle = si[cyclic](rec X { X = nt(D) -> tau -> X })
    let Busy = si[cyclic](rec X { X = nt(D) -> (X <| a |> (S +[1/3] b -> X)) })
    let Retry = si[cyclic](rec X { X = nt(D) -> tau -> (X +[1/2] a -> S) })
    let Flag = si[cyclic](rec X { X = nt(D) -> (X <| f.get |> f.set(true) -> a -> X) })";

/// The shipped tables, without the axioms of these names.
fn context_without(axioms: &[&str]) -> Context {
    let is_kept =
        |line: &&str| !axioms.iter().any(|name| line.contains(&format!("name: \"{name}\"")));
    let edit = |(file, text): (&str, &str)| {
        Source::new(file, text.lines().filter(is_kept).collect::<Vec<_>>().join("\n"))
    };
    let tables: Vec<_> = Context::new().unwrap().table_files().map(edit).collect();
    Context::with_tables(&tables).unwrap()
}

/// The axioms of the generated proof, whose script the kernel alone must accept.
#[track_caller]
fn proved(context: &Context, left: &str, right: &str) -> Vec<String> {
    let mut check = context.check(left, right).unwrap();
    assert_eq!(check.verdict(), Verdict::Equal, "{left} = {right}");
    let proof = check.proof().unwrap_or_else(|error| panic!("{left} = {right}: {error}"));
    let verification =
        context.verify_claim(&proof.unwrap().script().unwrap(), left, right).unwrap();
    assert_eq!(verification.status(), Status::Holds, "{left} = {right}: {verification}");
    verification.axioms().to_vec()
}

#[test]
fn piles_are_proved_away_below_each_operator() {
    let mut context = Context::new().unwrap();
    context.load(LOOPS).unwrap();
    let claims = [
        ["Idle", "rec X { X = tau -> X }"],
        ["Idle", "sd(sd(sd(Idle)))"],
        ["Busy", "rec X { X = tau -> (X <| a |> (D +[1/3] b -> X)) }"],
        ["Idle", "si[cyclic](rec X { X = nt(tau -> D) -> tau -> X })"],
        ["hide(Idle)", "D"],
        ["hide(Retry)", "a -> D"],
        ["hide(Flag / f.Bool(false))", "a -> D"],
        ["si[cyclic](Idle, rec Y { Y = c -> Y })", "rec X { X = tau -> c -> X }"],
        ["si[uniform](Busy, Retry)", "si[uniform](sd(Busy), sd(Retry))"],
        ["sd(nt(Idle) -> S)", "nt(rec X { X = tau -> X }) -> D"],
        ["proj[2](Busy) <| c |> Idle", "tau -> a -> D <| c |> rec X { X = tau -> X }"],
        ["rec Z { Z = Z <| c |> Idle }", "rec X { X = X <| c |> Y, Y = tau -> Y }"],
    ];
    for [left, right] in claims {
        proved(&context, left, right);
        proved(&context, right, left);
    }
}

#[test]
fn a_pile_that_a_projection_bounds_needs_no_rsp() {
    let mut context = Context::new().unwrap();
    context.load(LOOPS).unwrap();
    let axioms = proved(&context, "proj[200](Idle)", &format!("{}D", "tau -> ".repeat(200)));
    assert!(!axioms.contains(&"RSP".to_owned()));
}

#[test]
fn a_bounded_pile_needs_no_lemma_for_an_interleaving_with_infinitely_many_states() {
    let forks = "rec X { X = nt(D) -> (X <| n.pred |> rec Y { Y = a -> Y }) }";
    let left = format!("hide(si[uniform]({forks}) / n.Counter(4))");
    proved(&Context::new().unwrap(), &left, "rec Y { Y = a -> Y }");
}

#[test]
fn a_bounded_pile_needs_no_law_that_it_does_not_use() {
    let left = "si[cyclic](D, D, D, rec X { X = a -> X })";
    proved(&context_without(&["DT3"]), left, "rec X { X = a -> X }");
}

#[test]
fn a_written_proof_may_leave_a_pile_in_a_premise() {
    let script = |end: &str| {
        format!(
            "let T = rec X {{ X = {end} <| a |> X }}
             let U = {end} <| a |> rec Y {{ Y = D <| a |> Y }}
             lemma once: U = {end} <| a |> sd(U) proof U = {end} <| a |> sd(U) by auto qed
             lemma same: U = T proof U = T by RSP(X: once) qed"
        )
    };
    let scratch = Scratch::new();
    scratch.write("dead.prta", script("D")).write("stop.prta", script("S"));
    scratch.prta(&["replay", "--certify", "dead.prta"]).exits(0);
    scratch.prta(&["replay", "stop.prta"]).exits(1).prints("a variable that reaches `S`");
}

/// A loop that forks at most once between two actions, so that `cyclic` keeps few threads.
fn random_loop(random: &mut Rng) -> String {
    let pick = |random: &mut Rng, texts: &[&'static str]| texts[random.usize(..texts.len())];
    let mut body = |forked: &[&'static str]| {
        let ends = ["X", "X", "Y", "Y", "(X +[1/3] Y)", "(Y +[1/2] S)", "(X +[3/4] D)", "b -> X"];
        let action = pick(random, &["a", "b", "tau", "tau", "f.get", "f.set(true)"]);
        let (fork, on_true) = (pick(random, forked), pick(random, &ends));
        format!("{fork}({on_true} <| {action} |> {})", pick(random, &ends))
    };
    let first = body(&["nt(D) -> ", "nt(D) -> ", "nt(c -> D) -> ", "nt(D +[1/2] S) -> "]);
    let second = body(&["", "", "nt(S) -> ", "nt(D) -> "]);
    format!("rec X {{ X = {first}, Y = {second} }}")
}

fn random_thread(random: &mut Rng) -> String {
    let beside = ["", "", ", c -> S", ", D"][random.usize(..4)];
    let mut thread = format!("si[cyclic]({}{beside})", random_loop(random));
    for _ in 0..random.usize(..3) {
        thread = match random.u8(..7) {
            0 | 1 => format!("hide({thread})"),
            2 => format!("({thread} / f.Bool(false))"),
            3 => format!("sd({thread})"),
            4 => format!("si[uniform]({thread}, c -> D)"),
            5 => format!("si[round_robin](rec Z {{ Z = nt(D) -> c -> Z }} +[1/2] S, {thread})"),
            _ => format!("(proj[3]({thread}) <| c |> {thread})"),
        };
    }
    thread
}

#[test]
fn what_the_model_says_of_random_interleavings_is_proved() {
    let (mut model, mut rewriter) = (Context::new().unwrap(), Context::new().unwrap());
    let mut limits = Limits::default();
    limits.states = 300;
    let mut small = Context::new().unwrap();
    small.set_limits(limits);
    model.set_engine(Engine::Model);
    rewriter.set_engine(Engine::Saturate);
    let (mut random, mut tried) = (Rng::with_seed(14), 0);
    let mut previous = "D".to_owned();
    for _ in 0..ROUNDS {
        let thread = random_thread(&mut random);
        let Ok(normal) = small.normalize(&thread) else { continue };
        proved(&model, &thread, normal.as_str());
        let verdict = |context: &Context| context.check(&thread, &previous).unwrap().verdict();
        assert_eq!(verdict(&rewriter), verdict(&model), "{thread} = {previous}");
        (previous, tried) = (normal.as_str().to_owned(), tried + 1);
    }
    assert!(tried > ROUNDS / 2, "only {tried} threads were small enough");
}
