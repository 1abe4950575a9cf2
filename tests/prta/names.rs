//! A name means what it reads as, whatever else is declared or imported.

use std::fs;

use crate::common::{Scratch, files, prta, root};

/// The built-in tables in `axioms`, and one more that declares these operators.
fn declaring(operators: &[(&str, &str, &str)]) -> Scratch {
    let declare = |(name, operands, result): &(&str, &str, &str)| {
        format!("(name: \"{name}\", operands: [{operands}], result: {result}),")
    };
    let operators: String = operators.iter().map(declare).collect();
    let scratch = Scratch::new();
    scratch.copy("axioms").write("axioms/names.ron", format!("(operators: [{operators}])"));
    scratch
}

fn constant(name: &str) -> (&str, &str, &str) {
    (name, "", "Thread")
}

fn stored(path: &str) -> Vec<u8> {
    fs::read(root().join(path)).unwrap()
}

/// Whether the kernel accepts a step under the tables in `axioms`.
#[track_caller]
fn follows(scratch: &Scratch, from: &str, to: &str, by: &str) -> bool {
    let lemma = format!("lemma l: {from} = {to} proof {from} = {to} by {by} qed");
    let run =
        scratch.write("step.prta", lemma).prta(&["verify", "--axioms", "axioms", "step.prta"]);
    assert!(run.code < 2, "{run:?}");
    run.code == 0
}

#[test]
fn a_lemma_that_takes_its_variable_for_a_constant_is_refused() {
    for command in ["verify", "replay"] {
        let run = prta(&[command, "tests/cases/faults/quantified-argument.prta"]).exits(1);
        assert!((run.stdout + &run.stderr).contains("quantified-argument.prta:7:3"));
    }
}

#[test]
fn a_quantified_name_is_free_again_outside_its_lemma_and_under_rec() {
    let script = "let A = x.get -> S
        lemma one: forall x. A +[1] x = A proof A +[1] x = A by prA4 qed
        lemma two: forall X. X +[1] rec X { X = x -> X } = X
        proof X +[1] rec X { X = x -> X } = X by prA4 qed";
    Scratch::new().write("fine.prta", script).prta(&["verify", "fine.prta"]).exits(0);
}

#[test]
fn no_declaration_changes_a_shipped_law() {
    let names = "x y z u v w xs ys a f m t s s' p q n h i F E X".split(' ');
    let tables = ["export", "latex", "--tables"];
    let shipped = prta(&tables).exits(0).stdout;
    for (operands, result) in [("", "Thread"), ("", "Family"), ("Thread", "Thread")] {
        let scratch =
            declaring(&names.clone().map(|it| (it, operands, result)).collect::<Vec<_>>());
        let run = scratch.prta(&[&tables[..], &["--axioms", "axioms"]].concat()).exits(0);
        assert!(shipped.lines().all(|line| run.stdout.contains(line)), "{}", run.stdout);
        scratch.prta(&["check", "--axioms", "axioms", "S +[1/3] D", "D +[2/3] S"]).exits(0);
        assert!(follows(&scratch, "sd(S <| b |> D)", "sd(S) <| b |> sd(D)", "DT4"));
    }
}

#[test]
fn a_constant_named_y_leaves_other_tables_and_their_proofs_alone() {
    let scratch = Scratch::new();
    scratch.copy("axioms").copy("proofs");
    scratch.write("axioms/names.ron", stored("tests/cases/faults/operator-named-y/names.ron"));
    scratch.write("axioms/sequential.ron", stored("tests/released/sequential.ron"));
    assert!(follows(&scratch, "seq(S +[1/3] D, S)", "seq(S, S) +[1/3] seq(D, S)", "SEQ4"));
    assert!(follows(&scratch, "w(y) +[1] y", "w(y)", "prA4"));
    scratch.prta(&["replay", "--axioms", "axioms", "proofs/choice.prta"]).exits(0);
    // An edited law is read as its neighbours are.
    scratch.edit("axioms/deadlock.ron", "sd(x) <| a |> sd(y)", "sd(x) <| a |> y");
    assert!(follows(&scratch, "sd(S <| b |> D)", "sd(S) <| b |> D", "DT4"));
}

#[test]
fn a_table_can_mean_the_operators_of_another() {
    let scratch = declaring(&[
        constant("Crash"),
        constant("e"),
        constant("k"),
        ("none", "", "Family"),
        ("nothing", "", "Family"),
        ("then", "Thread, Thread", "Thread"),
    ]);
    scratch.edit("axioms/deadlock.ron", "sd(S) = D", "sd(S) = k");
    let laws = r#"[(name: "A", law: "Crash / u = Crash"), (name: "B", law: "then(e, x) = x"),
        (name: "C", law: "none = nothing")]"#;
    scratch.write("axioms/more.ron", laws);
    for (from, to, by, holds) in [
        ("sd(S)", "k", "DT2", true),
        ("sd(S)", "S", "DT2", false),
        ("Crash / {}", "Crash", "A", true),
        ("S / {}", "S", "A", false),
        ("then(e, S)", "S", "B", true),
        ("then(D, S)", "S", "B", false),
        ("none", "nothing", "C", true),
        ("S", "D", "C", false),
    ] {
        assert_eq!(follows(&scratch, from, to, by), holds, "{from} = {to} by {by}");
    }
}

#[test]
fn a_name_that_could_be_a_variable_or_a_constant_is_refused_until_it_is_listed() {
    for (name, law, instance) in [
        ("y", "sd(y) = y", ["sd(y)", "y"]),
        ("k", "sd(k) = k", ["sd(k)", "k"]),
        ("rest", "sd(rest) +[0] first = first", ["sd(rest) +[0] S", "S"]),
    ] {
        let scratch = declaring(&[constant(name)]);
        let axioms = format!("[(name: \"A\", law: \"{law}\")]");
        scratch.write("axioms/more.ron", &axioms);
        (scratch.prta(&["check", "--axioms", "axioms", "S", "D"]).exits(2))
            .complains("more.ron:1:23: error: in A")
            .complains("could be a variable, or the constant that")
            .complains("names.ron");
        scratch.write("axioms/more.ron", format!("(constants: [\"{name}\"], axioms: {axioms})"));
        assert!(follows(&scratch, instance[0], instance[1], "A"));
        let [from, to] = instance.map(|side| side.replace(name, "D"));
        assert!(!follows(&scratch, &from, &to, "A"));
    }
}

#[test]
fn invented_names_read_back_beside_operators_of_those_names() {
    for operands in ["", "Thread"] {
        let names = ["X", "X0", "X1", "X2", "XX1", "t1", "l1"];
        let scratch = declaring(&names.map(|name| (name, operands, "Thread")));
        for term in ["rec Y { Y = a -> a -> Y }", "pglb { a; +b; \\#2; -%(1/3); !; c; \\#5 }"] {
            let run = |arguments: &[&str]| {
                scratch.prta(&[arguments, &["--axioms", "axioms"]].concat()).exits(0).stdout
            };
            let normal = run(&["normalize", term]);
            assert!(normal.starts_with("rec XXX"), "{normal}");
            let proof = run(&["check", "--proof", "proof.prta", term, &normal]);
            assert!(proof.starts_with("equal"));
            run(&["verify", "proof.prta", term, &normal]);
            fs::remove_file(scratch.path().join("proof.prta")).unwrap();
        }
    }
}

#[test]
fn a_recursion_variable_cannot_capture_a_constant() {
    let term = "let A = a -> X in rec X { X = X <| b |> A }";
    (declaring(&[constant("X")]).prta(&["normalize", "--axioms", "axioms", term]).exits(2))
        .complains("`X` is a variable of this specification, and a declared constant");
}

#[test]
fn generated_proofs_can_be_imported_together() {
    let scratch = Scratch::new();
    scratch.copy("tests/released/proofs");
    let mut script = String::new();
    for path in files("tests/released/proofs", "prta") {
        let name = path.file_stem().unwrap().to_str().unwrap();
        // The copy repeats the services and strategies of the original.
        scratch.write(&format!("{name}.prta"), fs::read(&path).unwrap());
        script += &format!("import \"tests/released/proofs/{name}.prta\"\n");
        script += &format!("import \"{name}.prta\" as {name}\n");
    }
    let goal = "hide(S / l.Link(worn)) = S";
    let verify = |more: &str| {
        scratch
            .write("all.prta", &script)
            .write("main.prta", format!("import \"all.prta\" {more}"));
        scratch.prta(&["verify", "main.prta"])
    };
    verify(&format!("lemma l5: {goal} proof {goal} by service.l5 qed")).exits(0);
    verify(&format!("lemma mine: {goal} proof {goal} by service.l9 qed")).exits(1);
    (verify(&format!("lemma mine: {goal} proof {goal} by l5 qed")).exits(2))
        .complains("several imports have a lemma named `l5`")
        .complains("cite `NAME.l5`");
    (verify(&format!("lemma mine: {goal} proof {goal} by servce.l5 qed")).exits(2))
        .complains("did you mean `service.l5`?");
    verify("let A = t1").exits(2).complains("several imports define `t1`");
    verify("let t1 = S let A = t1").exits(0);
}

#[test]
fn a_name_on_which_imports_disagree_is_not_taken_for_something_else() {
    let scratch = Scratch::new();
    scratch.write("a.prta", "let p = 1/2 let v = S lemma prA4: S = S proof S qed");
    scratch.write("b.prta", "let p = 1/3 let v = D lemma prA4: D = D proof D qed");
    let load = |more: &str| {
        scratch.write("main.prta", format!("import \"a.prta\" import \"b.prta\" {more}"));
        scratch.prta(&["normalize", "--load", "main.prta", "S"])
    };
    load("let A = r.get(p) -> S").exits(2).complains("several imports define `p`");
    load("lemma l: S +[1] D = S proof S +[1] D = S by prA4 qed").exits(2).complains("several");
    load("let A = s.push(v) -> S").exits(0);
}

#[test]
fn help_does_not_advise_an_axiom_that_a_lemma_hides() {
    let script = "lemma P1: sd(S) = D proof sd(S) = D by DT2 qed
        lemma same: sd(S) = D proof sd(S) = D by P1 qed
        lemma l: proj[0](S) = D proof proj[0](S) = D by P1 qed";
    let run = Scratch::new().write("p.prta", script).prta(&["replay", "p.prta"]).exits(1);
    let run =
        run.prints("2 held").prints("the axiom P1 would justify it, but a lemma of that name");
    assert!(!run.stdout.contains("`by P1`"), "{}", run.stdout);
}
