//! Proof scripts and generated proofs.

use std::fs;

use prta::{Certify, Context, Source, Status};

use crate::common::{Scratch, files, prta, root};

/// The generated proof of an equation, which the kernel alone must accept for it.
#[track_caller]
fn proof_of(context: &Context, left: &str, right: &str) -> String {
    let script = context.check(left, right).unwrap().proof().unwrap().unwrap().script().unwrap();
    let verification = context.verify_claim(&script, left, right).unwrap();
    assert_eq!(verification.status(), Status::Holds, "{verification}\n{script:.4000}");
    script
}

/// A context with the shipped tables, in which one axiom says something else.
fn reworded(axiom: &str, wording: &str) -> Context {
    let edit = |(file, text): (&str, &str)| {
        let start = format!("(name: \"{axiom}\",");
        let line = |line: &str| match line.contains(&start) {
            true => format!("{start} law: \"{wording}\"),\n"),
            false => format!("{line}\n"),
        };
        Source::new(file, text.lines().map(line).collect::<String>())
    };
    let tables: Vec<_> = Context::new().unwrap().table_files().map(edit).collect();
    Context::with_tables(&tables).unwrap()
}

#[test]
fn the_library_and_the_sample_proofs_replay() {
    prta(&["replay", "--certify", "proofs", "tests/cases/proofs.prta"]).exits(0);
}

#[test]
fn no_wrong_proof_passes() {
    for path in files("tests/cases/wrong-proofs", "prta") {
        for command in ["replay", "verify"] {
            prta(&[command, path.to_str().unwrap()]).exits(1).prints(".prta:");
        }
    }
}

#[test]
fn the_library_cites_every_axiom() {
    let texts = files("proofs", "prta").into_iter().map(|path| fs::read_to_string(path).unwrap());
    let library: String = texts.collect();
    for axiom in Context::new().unwrap().tables().iter().flat_map(|table| table.axioms()) {
        assert!(library.contains(&format!(" by {}\n", axiom.name)), "{}", axiom.name);
    }
}

#[test]
fn each_true_case_gets_a_script_that_verifies() {
    for name in ["finite", "regular", "random-finite", "random-regular", "random-programs"] {
        let path = root().join(format!("tests/cases/{name}.prta"));
        let mut context = Context::new().unwrap();
        context.load(Source::from_file(&path).unwrap()).unwrap();
        let text = fs::read_to_string(path).unwrap();
        let claims = text.lines().filter_map(|line| line.strip_prefix("check "));
        let mut proved = 0;
        for claim in claims.filter(|claim| !claim.contains("!=")).take(30) {
            // An `=` between braces belongs to a specification.
            let outside = |&(at, _): &(usize, &str)| {
                claim[..at].matches('{').count() == claim[..at].matches('}').count()
            };
            if let Some((at, _)) = claim.match_indices(" = ").find(outside) {
                proof_of(&context, &claim[..at], &claim[at + 3..]);
                proved += 1;
            }
        }
        assert!(proved > 15, "{name}");
    }
}

#[test]
fn a_proof_fails_when_an_axiom_that_it_uses_changes() {
    let context = Context::new().unwrap();
    let claims = [
        [
            "hide(si[uniform](nt(r.get(1/3) -> S) -> a -> S +[1/4] D, n.pop -> S) / (r.Random (+) n.Counter(1)))",
            "hide(si[uniform](D +[3/4] nt(r.get(1/3) -> S) -> a -> S, n.top -> S) / (n.Counter(1) (+) r.Random))",
        ],
        ["proj[2](pglb { +%(1/3); \\#1; a; b; ! })", "a -> b -> D"],
        ["rec X { X = a -> X }", "sd(rec Y { Y = a -> a -> Y })"],
    ];
    let mut changed = std::collections::BTreeSet::new();
    for [left, right] in claims {
        let script = proof_of(&context, left, right);
        for axiom in context.verify(&script).unwrap().axioms() {
            let verification = reworded(axiom, "hide(sd(S)) = D").verify(&script).unwrap();
            assert_eq!(verification.status(), Status::Fails, "{axiom}");
            changed.insert(axiom.clone());
        }
        let unused = reworded("P6", "hide(sd(S)) = D").verify(&script).unwrap();
        assert_eq!(unused.status(), Status::Holds);
    }
    assert!(
        changed.len() > 25 && changed.contains("RSP") && changed.contains("FAIR"),
        "{changed:?}"
    );

    let script = proof_of(&context, "S +[1/3] D", "D +[2/3] S");
    let slightly = reworded("prA1", "x +[p] y = y +[p] x").verify(&script).unwrap();
    assert_eq!(slightly.finding().unwrap().axioms(), ["prA1"]);
}

#[test]
fn auto_keeps_a_variable_apart_from_every_thread() {
    let context = Context::new().unwrap();
    let status = |left: &str, right: &str| {
        let chain = format!("{left} = {right}");
        let script = format!(
            "lemma l: forall x, y, z: thread, u: family. {chain} proof {chain} by auto qed"
        );
        context.replay(&script, Certify::No).status()
    };
    let derivable = [
        ("(x +[1/2] y) +[1/2] (z +[1/2] x)", "choose { 1/4: z, 1/2: x, 1/4: y }"),
        ("a -> (x <| tau |> y)", "a -> tau -> (x +[1/3] x)"),
        ("hide(tau -> x +[1/2] S)", "S +[1/2] hide(x)"),
        ("x", "x"),
        ("x +[1/3] rec X { X = a -> X }", "rec Y { Y = a -> a -> Y } +[2/3] x"),
        (r"x / u <| b |> pglb { +%(1/3); !; \#2 }", "x / u <| b |> S"),
    ];
    for (left, right) in derivable {
        assert_eq!(status(left, right), Status::Holds, "{left} = {right}");
    }
    let others = [
        ("x", "S"),
        ("x", "D"),
        ("sd(x)", "D"),
        ("hide(x)", "x"),
        ("f.m -> S / u", "f.m -> S"),
        ("x +[1/3] y", "y +[1/3] x"),
    ];
    for (left, right) in others {
        assert_eq!(status(left, right), Status::Fails, "{left} = {right}");
    }
}

#[test]
fn a_search_uses_only_the_rules_that_it_is_given() {
    let context = Context::new().unwrap();
    let replay = |left: &str, right: &str, by: &str| {
        let chain = format!("{left} = {right}");
        let script = format!("lemma l: forall x, y. {chain} proof {chain} by {by} qed");
        context.replay(&script, Certify::No)
    };
    assert_eq!(replay("sd(x +[0] S)", "D", "prA1, prA4, DT2").status(), Status::Holds);
    let missed = replay("sd(tau -> S)", "tau -> D", "DT1, DT4");
    assert!(missed.to_string().contains("`by auto` would"), "{missed}");
    let retry = "hide(rec X { X = tau -> (X +[1/2] a -> S) })";
    let fair = replay(retry, "a -> S", "FAIR, TA1, TA4");
    assert_eq!((fair.status(), fair.counts().fair), (Status::Holds, 1), "{fair}");

    let clock = "rec X { X = a -> X }";
    let stalled = format!("sd({clock})");
    let toss = ["rec X { X = a -> (X +[1/3] S) }", "rec X { X = a -> (S +[2/3] X) }"];
    let cases = [
        ([&stalled, clock], "RDP, DT4, RSP", Status::Holds),
        ([&stalled, clock], "DT4, RSP", Status::Holds),
        ([&stalled, clock], "RDP, DT4", Status::Fails),
        ([&stalled, clock], "RDP, RSP", Status::Fails),
        (toss, "RDP, prA1, RSP", Status::Holds),
        (toss, "RDP, RSP", Status::Fails),
        (
            ["rec X { X = a -> a -> a -> X }", "rec Y { Y = a -> a -> Y }"],
            "RDP, RSP",
            Status::Holds,
        ),
        (["(S <| f.m |> D) / f.Empty", "tau -> D"], "SFC1, SFE2, prU6", Status::Holds),
    ];
    for ([left, right], by, expected) in cases {
        assert_eq!(replay(left, right, by).status(), expected, "{left} = {right} by {by}");
    }
}

#[test]
fn auto_says_why_a_closed_step_is_wrong() {
    let replay = |chain: &str| {
        let script = format!("lemma l: {chain} proof {chain} by auto qed");
        Scratch::new().write("s.prta", script).prta(&["replay", "s.prta"])
    };
    replay("S +[1/3] D = D +[1/3] S").exits(1).prints("not equal").prints("probability 1/3");
    let endless = "rec X { X = n.succ -> X } / n.Counter(0) = tau -> tau -> S";
    replay(endless).exits(1).prints("not equal");
    replay("hide(nt(S) -> S) = S").exits(2);
}

#[test]
fn an_imported_lemma_is_checked_before_it_is_used() {
    let scratch = Scratch::new();
    scratch.copy("proofs").write(
        "mine.prta",
        "import \"proofs/choice.prta\" lemma l: S +[0] D = D proof S +[0] D = D by never qed",
    );
    scratch.prta(&["verify", "mine.prta", "D", "S +[0] D"]).exits(0);
    scratch.prta(&["verify", "mine.prta", "D", "S"]).exits(1);
    scratch.edit("proofs/choice.prta", "by prA4\nqed", "by prA3\nqed");
    scratch.prta(&["replay", "mine.prta"]).exits(1).prints("`never` was not proved");
}

#[test]
fn a_written_proof_stands_alone_and_its_names_are_its_own() {
    let tables: Vec<_> = (Context::new().unwrap().table_files())
        .map(|(file, text)| Source::new(file, text.replace("\"prU7\"", "\"l1\"")))
        .collect();
    let bare = Context::with_tables(&tables).unwrap();
    let mut context = bare.clone();
    context
        .load(
            "service Coin { state Fair { toss: 1/2 -> Bent } state Bent { toss: 1/3 } }
             service Unused { state Only { m: true } }
             strategy second { state Only { turn { 1: newest } } }",
        )
        .unwrap();
    let left = "hide(si[second](t1 -> S, rec t1 { t1 = t1 <| c.toss |> S }) / c.Coin)";
    let script = proof_of(&context, left, "t1 -> S");
    assert!(script.contains("service Coin") && !script.contains("Unused"), "{script}");
    assert_eq!(bare.verify(&script).unwrap().status(), Status::Holds);
}

#[test]
fn a_proof_grows_with_the_shared_work() {
    let context = Context::new().unwrap();
    let tower = |name: &str, base: &str, height: usize| {
        let level = |i| format!("let {name}{} = a -> {name}{i} +[1/3] b -> {name}{i}\n", i + 1);
        format!("let {name}0 = {base}\n{}in ", (0..height).map(level).collect::<String>())
    };
    let size = |height| {
        let left = format!("{}sd(A{height})", tower("A", "S", height));
        proof_of(&context, &left, &format!("{}B{height}", tower("B", "D", height))).len()
    };
    assert!(size(400) < 5 * size(100));

    let chain = |length| {
        let left = format!("hide({}S / f.Bool(false))", "f.get -> a -> ".repeat(length));
        proof_of(&context, &left, &format!("{}S", "a -> ".repeat(length))).len()
    };
    assert!(chain(4000) < 5 * chain(1000));
}

#[test]
fn an_explanation_of_a_finite_proof_replays_as_a_lemma() {
    let context = Context::new().unwrap();
    let claims = [
        ["S +[0] D", "D"],
        ["hide((S <| r.get(1/3) |> D) / r.Random)", "D +[2/3] S"],
        ["si[cyclic](a -> S, b -> S)", "a -> b -> S"],
    ];
    for [left, right] in claims {
        let text = context.check(left, right).unwrap().proof().unwrap().unwrap().explain().unwrap();
        let (chain, _) = text.split_once("It rests on ").unwrap();
        let lemma = format!("lemma l: {left} = {right} proof {chain} qed");
        assert_eq!(context.replay(&lemma, Certify::No).status(), Status::Holds, "{text}");
    }
}

#[test]
fn an_explanation_says_what_it_leaves_out_and_when_it_needs_fair() {
    let retry = "hide(rec X { X = tau -> (X +[1/2] S) })";
    prta(&["check", "--explain", retry, "S"]).prints("by FAIR from (1)").prints("beyond the paper");
    prta(&["check", "--latex", retry, "S"]).prints("\\tag{1}").prints("\\end{align*}");
    let long = format!("sd({}S)", "a -> ".repeat(150));
    let dead = format!("{}D", "a -> ".repeat(150));
    prta(&["check", "--explain", &long, &dead]).exits(0).prints("too large").prints("DT2, DT4");
}

#[test]
fn a_step_that_reaches_a_limit_is_unknown_and_spares_the_lemmas_after_it() {
    let scratch = Scratch::new();
    let claim = "rec X { X = n.succ -> X } / n.Counter(0) = rec Y { Y = tau -> Y }";
    let script = format!(
        "lemma endless: {claim} proof {claim} by auto qed
         lemma cites: {claim} proof {claim} by endless qed
         lemma small: sd(S) = D proof sd(S) = D by auto qed"
    );
    let run = scratch.write("s.prta", script).prta(&["replay", "--max-memory", "4", "s.prta"]);
    run.exits(3).prints("1 held, 2 unknown");
}

#[test]
fn a_proof_can_be_of_any_sort_and_hold_any_name() {
    let context = Context::new().unwrap();
    let claims = [
        ["encap[f](f.Random (+) g.Stack(1/2, t1))", "g.Stack(0.5, t1) (+) {}"],
        ["1/2 + 1/3", "5/6"],
        ["-1", "sign(-3)"],
        ["S", "S"],
        ["sd(by -> qed -> proof -> lemma -> let -> S)", "by -> qed -> proof -> lemma -> let -> D"],
        ["sd(forall -> in.größe(π', -1/2) -> S)", "forall -> in.größe(π', -0.5) -> D"],
        ["forall.Random (+) {}", "forall.Random"],
        ["rec by { by = a -> qed, qed = a -> by }", "rec X0 { X0 = a -> X0 }"],
    ];
    for [left, right] in claims {
        proof_of(&context, left, right);
    }
    let stack = format!("s.Stack({}0)", "1, ".repeat(126));
    let left = format!("hide({}{}S / {stack})", "s.push(2) -> ".repeat(5), "s.pop -> ".repeat(9));
    proof_of(&context, &left, "S");
}
