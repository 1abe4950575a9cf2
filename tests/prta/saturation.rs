//! Saturation on egg: `--engine egraph`, and the rewrites in a library user's runner.

use prta::saturation::egg::{AstSize, Extractor, RecExpr, Runner, StopReason, rewrite};
use prta::saturation::{Analysis, Node, Rewrite};
use prta::{Context, Status};

use crate::common::{Scratch, prta};

fn run(
    context: &Context,
    own: Vec<Rewrite>,
    terms: &[&str],
    explains: bool,
) -> Runner<Node, Analysis> {
    let (analysis, mut rewrites) = context.saturation();
    rewrites.extend(own);
    let mut runner = Runner::new(analysis).with_iter_limit(200);
    if explains {
        runner = runner.with_explanations_enabled();
    }
    for &term in terms {
        runner = runner.with_expr(&context.expression(term).unwrap());
    }
    runner.with_time_limit(std::time::Duration::MAX).run(&rewrites)
}

const EQUATIONS: [[&str; 2]; 7] = [
    ["_ -> f.m(_) -> S +[1] D", "sd(D) +[0] _ -> f.m(_) -> S"],
    ["a -> S +[1/2] (b -> S +[1/3] a -> S)", "b -> S +[1/6] a -> S"],
    ["hide((a -> S <| r.get(1/3) |> D) / (g.Stack (+) r.Random))", "D +[2/3] a -> S"],
    ["si[cyclic](a -> b -> S, nt(c -> S) -> S)", "a -> tau -> b -> c -> S"],
    ["proj[2](sd(a -> (S +[1/4] b -> b -> S)))", "a -> (b -> D +[3/4] D)"],
    ["encap[f](f.Random (+) g.Stack) (+) g.Stack", "g.Empty"],
    ["rec X { X = a -> X }", "a -> a -> rec X { X = a -> X }"],
];

#[test]
fn a_runner_saturates_and_the_kernel_certifies() {
    let context = Context::new().unwrap();
    for explains in [false, true] {
        for [left, right] in EQUATIONS {
            let mut runner = run(&context, Vec::new(), &[left, right], explains);
            assert!(matches!(runner.stop_reason, Some(StopReason::Saturated)), "{left}");
            let certificate = context.certify(&mut runner.egraph, left, right).unwrap();
            let verification = context.verify_claim(certificate.script(), left, right).unwrap();
            assert_eq!(verification.axioms(), certificate.axioms(), "{left}");
            assert_eq!(verification.status(), Status::Holds, "{left}");
        }
    }
}

#[test]
fn each_equational_axiom_has_its_rewrite() {
    let context = Context::new().unwrap();
    let (_, rewrites) = context.saturation();
    let names: Vec<&str> = rewrites.iter().map(|rewrite| rewrite.name.as_str()).collect();
    let axioms = context.tables().iter().flat_map(|table| table.axioms());
    let mut expected: Vec<&str> = axioms.map(|axiom| axiom.name.as_str()).collect();
    expected.retain(|name| !["RSP", "FAIR"].contains(name));
    assert_eq!(names, expected);
}

#[test]
fn expressions_read_back_as_their_terms() {
    let context = Context::new().unwrap();
    for term in EQUATIONS.as_flattened() {
        let text = context.expression(*term).unwrap().to_string();
        let back = context.term(&text.parse::<RecExpr<Node>>().unwrap()).unwrap();
        assert_eq!(context.expression(back.as_str()).unwrap().to_string(), text);
    }
    let text = context.expression("sd(a -> S +[0.5] D / r.Random)").unwrap().to_string();
    assert_eq!(text, r#"(sd ("_ +[1/2] _" ("_ <| a |> _" S S) ("_ / _" D r.Random)))"#);
    for wrong in ["(sd {})", "(sd S S)", "(hide)", "nonsense", "1/2", r#"("_ +[2] _" S D)"#] {
        assert!(context.term(&wrong.parse().unwrap()).is_err(), "{wrong}");
    }
}

#[test]
fn a_true_rule_of_ones_own_is_derived_and_a_false_one_is_not_believed() {
    let context = Context::new().unwrap();
    let term = "sd(sd(a -> S +[1/2] S))";
    let (analysis, _) = context.saturation();
    let own: [Rewrite; 1] = [rewrite!("twice"; "(sd (sd ?x))" => "(sd ?x)")];
    let mut runner: Runner<_, _> =
        Runner::new(analysis).with_expr(&context.expression(term).unwrap()).run(&own);
    let (_, best) = Extractor::new(&runner.egraph, AstSize).find_best(runner.roots[0]);
    let once = context.term(&best).unwrap();
    assert_eq!(once, "sd(a -> S +[1/2] S)");
    context.certify(&mut runner.egraph, term, once.as_str()).unwrap();

    let wrong = || -> [Rewrite; 4] {
        [
            rewrite!("harmless"; "(sd ?x)" => "?x"),
            rewrite!("harmless"; "(sd ?x)" => "(nonsense ?x)"),
            rewrite!("harmless"; "(sd ?x)" => "{}"),
            rewrite!("harmless"; "S" => "D"),
        ]
    };
    for (rule, explains) in
        wrong().into_iter().zip([false; 4]).chain(wrong().into_iter().zip([true; 4]))
    {
        let mut runner = run(&context, vec![rule], &["sd(a -> S)", "a -> S"], explains);
        let error = context.certify(&mut runner.egraph, "sd(a -> S)", "a -> S").unwrap_err();
        assert_eq!(error.status(), Status::Unknown, "{error}");
    }
}

#[test]
fn rewrites_and_graphs_of_another_context_do_no_harm() {
    let (context, other) = (Context::new().unwrap(), Context::new().unwrap());
    let expression = context.expression("sd(S)").unwrap();
    let mut runner: Runner<_, _> =
        Runner::new(context.saturation().0).with_expr(&expression).run(&other.saturation().1);
    assert_eq!(runner.egraph.number_of_classes(), 2);
    assert_eq!(other.certify(&mut runner.egraph, "S", "S").unwrap_err().status(), Status::Error);
}

#[test]
fn the_engine_answers_each_command() {
    let answer = prta(&["check", "--engine", "egraph", "--json", "sd(a -> S)", "a -> D"]);
    assert_eq!(answer.exits(0).json()["engine"], "egraph");
    prta(&["check", "--engine", "egraph", "a -> S", "a -> D"]).exits(1).prints("after `a`");
    let normal = prta(&["normalize", "--engine", "egraph", "si[uniform](a -> b -> S, c -> S)"]);
    assert_eq!(normal.exits(0).stdout, "a -> (b -> c -> S +[1/2] c -> b -> S)\n");
    prta(&["check", "--engine", "egraph", "hide(nt(S) -> S)", "S"]).exits(2).complains("a fork");
    let endless = ["check", "--engine", "egraph", "rec X { X = a -> X }", "rec X { X = b -> X }"];
    prta(&endless).exits(3).prints("only finite threads");
    let growing = "rec X { X = n.succ -> X } / n.Counter(0)";
    prta(&["check", "--engine", "egraph", "--max-memory", "8", growing, "S"]).exits(3);
}

#[test]
fn under_changed_tables_the_engine_refutes_only_what_the_analysis_allows() {
    let scratch = Scratch::new();
    let check = |left, right| {
        scratch.prta(&["check", "--axioms", "axioms", "--engine", "egraph", left, right]).code
    };
    scratch.copy("axioms").edit("axioms/deadlock.ron", "sd(S) = D", "sd(S) = S");
    assert_eq!((check("sd(a -> S)", "a -> S"), check("sd(a -> S)", "a -> D")), (0, 1));
    scratch.edit("axioms/prbta.ron", "(name: \"prA3\"", "// ");
    assert_eq!((check("S +[1/3] D", "D +[2/3] S"), check("S +[1/3] S", "S")), (0, 3));
    scratch.copy("axioms").write("axioms/more.ron", r#"[(name: "X", law: "a -> S = a -> D")]"#);
    assert_eq!((check("b -> S", "b -> D"), check("S", "D")), (0, 3));
}
