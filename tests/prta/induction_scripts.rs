//! Proofs by induction in scripts: those that people write, those that `prta` writes, and bad ones.

use crate::common::{Run, Scratch};

const IDEM: &str = "
lemma idem: forall x: prBTAnt. sd(sd(x)) = sd(x)
proof
  induction on x
  case S: sd(sd(S)) = sd(D) by DT2 = D by DT1 = sd(S) by DT2
  case D: by DT1
  case y +[p] z:
    sd(sd(y +[p] z))
    = sd(sd(y) +[p] sd(z))      by DT5
    = sd(sd(y)) +[p] sd(sd(z))  by DT5
    = sd(y) +[p] sd(z)          by IH
    = sd(y +[p] z)              by DT5
  case y <| a |> z:
    sd(sd(y <| a |> z))
    = sd(sd(y) <| a |> sd(z))      by DT4
    = sd(sd(y)) <| a |> sd(sd(z))  by DT4
    = sd(y) <| a |> sd(z)          by IH
    = sd(y <| a |> z)              by DT4
  case y <| nt(w) |> z:
    sd(sd(y <| nt(w) |> z))
    = sd(sd(y) <| nt(sd(w)) |> sd(z))          by DT3
    = sd(sd(y)) <| nt(sd(sd(w))) |> sd(sd(z))  by DT3
    = sd(y) <| nt(sd(w)) |> sd(z)              by IH
    = sd(y <| nt(w) |> z)                      by DT3
qed
";

/// The same for threads without forks.
fn without_forks() -> String {
    let (cases, _) = IDEM.split_once("  case y <| nt").unwrap();
    cases.replace("prBTAnt", "prBTA") + "qed\n"
}

fn run(command: &str, script: &str) -> Run {
    Scratch::new().write("s.prta", script).prta(&[command, "s.prta"])
}

/// Asserts that `verify` ends with this status, and that its report holds these texts.
#[track_caller]
fn refused(script: &str, code: i32, texts: &[&str]) {
    let run = run("verify", script).exits(code);
    let report = run.stdout + &run.stderr;
    for text in texts {
        assert!(report.contains(text), "no `{text}` in\n{report}");
    }
}

#[track_caller]
fn edited(old: &str, new: &str) -> String {
    assert!(IDEM.contains(old), "{old}");
    IDEM.replacen(old, new, 1)
}

#[test]
fn an_induction_proves_its_law_for_its_sort_only() {
    let scratch = Scratch::new();
    scratch.write("all.prta", IDEM).write("plain.prta", without_forks());
    let verify =
        |file, sort| scratch.prta(&["verify", file, "--forall", sort, "sd(sd(x))", "sd(x)"]);
    verify("all.prta", "x: prBTAnt").exits(0);
    verify("all.prta", "x: prBTA").exits(0);
    verify("all.prta", "x: thread").exits(1);
    verify("plain.prta", "x: prBTAnt").exits(1);
    let endless = "rec X { X = a -> X }";
    scratch
        .prta(&["verify", "all.prta", &format!("sd(sd({endless}))"), &format!("sd({endless})")])
        .exits(1);
}

#[test]
fn a_missing_case_is_named_with_its_goal_and_hypothesis() {
    let texts = [
        "the case `x = D` is missing",
        "goal: sd(sd(D)) = sd(D)",
        "hypothesis IH: sd(sd(x)) = sd(x) when size(x) < N",
    ];
    refused(&edited("case D: by DT1", ""), 1, &texts);
    refused(&without_forks().replace("prBTA", "prBTAnt"), 1, &["nt(", "is missing"]);
    refused(&edited("case D: by DT1", "case D: by DT3"), 1, &["in the case x = D", "goal: "]);
    refused(&edited("case D: by DT1", "case S: by DT1"), 1, &["already a case for `S`"]);
}

#[test]
fn a_hypothesis_holds_only_of_smaller_terms() {
    let smaller = ["holds only of smaller terms"];
    let head = "lemma bad: forall x: prBTA. x = D proof induction on x";
    refused(&format!("{head} by IH qed"), 1, &smaller);
    refused(&format!("{head} otherwise: by IH qed"), 1, &smaller);
    refused("lemma bad: forall n: natural. n = 0 proof induction on n by IH qed", 1, &smaller);
    // Swapping two threads keeps their total size.
    let swap = "lemma bad: forall x, y: prBTA. x = y proof induction on x, y y = x by IH qed";
    refused(swap, 1, &smaller);
    refused(&format!("{head} by IH qed").replace("by IH", "x = D by IH because done"), 1, &[]);
}

#[test]
fn a_smaller_term_cannot_be_generalised() {
    let script = |bound: &str| {
        format!(
            "lemma bad: forall x: prBTA. x = D proof induction on x below N
               lemma all: forall y: prBTA. y = D {bound} by IH
               by all
             qed"
        )
    };
    refused(&script(""), 1, &["holds only of smaller terms", "size(y) < N"]);
    refused(&script("when size(y) < N"), 1, &["holds only of smaller terms", "size(x) < N"]);
    // The ceiling is fixed, so it is no variable that an instance may choose.
    refused(&script("when size(y) < N + 1"), 1, &["holds only of smaller terms"]);
    let listed = script("when size(y) < N").replace("y: prBTA.", "y: prBTA, N: natural.");
    refused(&listed, 1, &["holds only of smaller terms"]);
}

#[test]
fn a_pattern_must_be_new_and_general() {
    for special in ["y +[1/2] z", "y +[p] y", "S +[p] z", "a -> y", "y <| tau |> z", "sd(y)"] {
        let script = format!(
            "lemma l: forall x: prBTA. x = x proof cases on x case {special}: by auto otherwise: by auto qed"
        );
        refused(&script, 1, &["is not one of the general forms of `x`"]);
    }
    let head = "lemma l: forall x, y: prBTA. x <| b |> y = x <| b |> y proof cases on x";
    refused(
        &format!("{head} case y +[p] z: by auto otherwise: by auto qed"),
        1,
        &["the goal has `y`"],
    );
    refused(
        &format!("{head} case w <| b |> z: by auto otherwise: by auto qed"),
        1,
        &["the goal has `b`"],
    );
    run("verify", &format!("{head} case x +[p] z: by auto otherwise: by auto qed")).exits(0);
}

#[test]
fn local_names_end_with_their_proof() {
    let later = |rule| format!("lemma later: forall x: prBTAnt. sd(sd(x)) = sd(x) by {rule}");
    refused(&format!("{IDEM}{}", later("IH")), 1, &["there is no hypothesis `IH` here"]);
    let local = edited("case D: by DT1", "case D: lemma own: sd(D) = D by DT1 by own");
    run("verify", &local).exits(0);
    refused(&format!("{local}{}", later("own")), 1, &["no axiom or earlier lemma is named `own`"]);
    refused(&local.replace("z)          by IH", "z) by own"), 1, &["is named `own`"]);
    let named = edited("induction on x", "induction on x below N");
    refused(
        &format!("{named}lemma l: forall x: prBTA. x = x when size(x) < N by auto"),
        2,
        &["`N`"],
    );
}

#[test]
fn there_is_no_induction_on_threads_that_may_be_infinite() {
    refused(&edited("prBTAnt", "thread"), 2, &["`x` may be infinite", "x: prBTA"]);
    refused(
        "lemma l: forall x. x = x proof cases on x otherwise: by auto qed",
        2,
        &["may be infinite"],
    );
    refused(
        "lemma l: forall p: probability. p = p proof induction on p by auto qed",
        2,
        &["a probability"],
    );
    refused("lemma l: forall x. x = x when size(x) < 3 by auto", 2, &["a basic thread has a size"]);
}

fn use_at(lemma: &str, variables: &str, thread: &str) -> String {
    format!("{lemma}lemma used: {variables} sd(sd({thread})) = sd({thread}) by idem\n")
}

#[test]
fn a_finite_lemma_is_not_used_at_a_rec_or_under_a_fork() {
    let plain = without_forks();
    for command in ["verify", "replay"] {
        for (script, reason) in [
            (use_at(IDEM, "", "rec X { X = a -> X }"), "a `rec` may be infinite"),
            (use_at(IDEM, "", "b -> rec X { X = a -> X }"), "a `rec` may be infinite"),
            (use_at(IDEM, "", "rec X { X = n.succ -> X } / n.Counter(0)"), "may be infinite"),
            (use_at(IDEM, "forall y.", "a -> y"), "the sort `thread` may be infinite"),
            (use_at(&plain, "", "nt(S) -> S"), "it may fork"),
            (use_at(&plain, "forall y: prBTAnt.", "y"), "it may fork"),
        ] {
            let run = run(command, &script).exits(1);
            let report = run.stdout + &run.stderr;
            assert!(report.contains(reason), "{report}");
        }
    }
    for thread in ["rec X { X = a -> X }", "nt(S) -> S", "hide(S)"] {
        refused(
            &format!("lemma l: prBTA({thread}) = {thread} by BASIC"),
            1,
            &["not a use of BASIC"],
        );
    }
}

#[test]
fn a_finite_lemma_is_used_at_what_equals_a_basic_term() {
    let closed = use_at(IDEM, "", "hide(a -> S)");
    refused(&closed, 1, &["first prove a lemma", "prBTAnt(hide(a -> S)) = hide(a -> S)"]);
    run("replay", &closed).exits(0);
    for finite in ["rec X { X = a -> S }", "proj[2](rec X { X = a -> X })"] {
        run("replay", &use_at(IDEM, "", finite)).exits(0);
    }
    run("replay", &use_at(IDEM, "forall y: prBTA, u: family.", "y / u")).exits(0);
    let closure = "lemma one: prBTAnt(sd(S)) = sd(S) proof
        prBTAnt(sd(S)) = prBTAnt(D) by DT2 = D by BASIC = sd(S) by DT2 qed";
    run("verify", &use_at(&format!("{IDEM}{closure}\n"), "", "a -> sd(S)")).exits(0);
}

#[test]
fn cases_nest_and_may_be_on_conditions() {
    let script = "
        lemma served: forall x, y: prBTA, a: action, u: family. (x <| a |> y) / u = (x <| a |> y) / u
        proof cases on a
          case tau: by auto
          case f.m: cases on u at f case encap[f](v): by auto case f.t (+) encap[f](v): by auto end
          case m: by auto
        qed
        lemma depth: forall n. proj[n](D) = D proof cases on n case 0: by P1 case k + 1: by P2 qed
        lemma same: forall u, v: family. u = u when foci(u) = foci(v) and size(u) < 3 by auto
        lemma gone: forall f, g: focus, t: service. encap[f](encap[g](g.t)) = encap[f]({})
        proof cases case when f = g: by SFE2 otherwise: by SFE2 qed";
    run("verify", script).exits(0);
    refused(&script.replace("otherwise: by SFE2", ""), 1, &["cover"]);
    refused(&script.replace("by auto end", "by auto"), 1, &[]);
}

#[test]
fn the_depth_of_a_proof_is_limited() {
    let nested = |depth| {
        let cases = "cases case when 0 < 1: ".repeat(depth);
        format!("lemma l: S = S proof {cases} S qed")
    };
    run("verify", &nested(100)).exits(0);
    refused(&nested(101), 2, &["the limit of 100"]);
    refused(&"lemma l: S = S proof ".repeat(5000), 2, &["the limit of 100"]);
}

#[test]
fn no_word_is_reserved() {
    let script = "
        let by = S  let cases = S  let induction = S  let lemma = S  let case = S
        lemma a: by = S proof by qed
        lemma b: S = S proof cases qed
        lemma c: S = S proof lemma qed
        lemma d: S = S proof case qed
        lemma e: forall x. size(1) -> x = size(1) -> x proof size(1) -> x qed
        lemma f: forall x, a. a -> x = a -> x when foci(1) = a proof a -> x qed
        lemma g: prBTA(b) -> S = prBTA(b) -> S proof prBTA(b) -> S qed";
    run("verify", script).exits(0);
    run("replay", "check prBTA(S) = S").exits(2);
}

#[test]
fn generated_proofs_verify_and_survive_the_repl() {
    for (forall, left, right) in [
        ("x: prBTAnt", "sd(sd(x))", "sd(x)"),
        ("x: prBTAnt, n", "proj[n](proj[n + 1](x))", "proj[n](x)"),
        ("x: prBTA, u", "(x / u) / u", "x / u"),
        ("u: family, f, g", "encap[f](encap[g](u))", "encap[g](encap[f](u))"),
    ] {
        let scratch = Scratch::new();
        scratch.prta(&["check", "--forall", forall, left, right, "--proof", "p.prta"]).exits(0);
        assert!(scratch.read("p.prta").contains("induction on"));
        scratch.prta_with_input(&["repl"], "load p.prta\nsave q.prta").exits(0);
        for file in ["p.prta", "q.prta"] {
            scratch.prta(&["verify", file, "--forall", forall, left, right]).exits(0);
        }
    }
}

#[test]
fn an_induction_is_explained_case_by_case() {
    let check = |option| {
        Scratch::new().prta(&["check", "--forall", "x: prBTA", "sd(sd(x))", "sd(x)", option])
    };
    check("--explain")
        .exits(0)
        .prints("By induction on x.")
        .prints("  Case x = D:\n")
        .prints("by IH");
    check("--latex").exits(0).prints("By induction on $").prints("Case $").prints(r"\prtaby{IH}");
}

#[test]
fn the_repl_steps_through_an_induction() {
    let input = "derive idem: forall x: prBTA. sd(sd(x)) = sd(x)\ninduction on x\ncases\nauto\nundo\nundo\nauto\nauto\n\
        cases on a\nundo\n= sd(sd(x1)) <| a |> sd(sd(x2)) by DT4, DT4\nIH\n1\n= sd(x1 <| a |> x2) by auto\nqed\n\
        auto\nqed\nsave s.prta\n";
    let scratch = Scratch::new();
    scratch
        .prta_with_input(&["repl"], input)
        .exits(0)
        .prints("case x = x1 +[p] x2\n  goal: ")
        .prints("  IH: sd(sd(x)) = sd(x) when size(x) < N")
        .prints("case x = x1 <| a |> x2, a = tau")
        .prints("1  IH at 1:  sd(sd(x1))  =  sd(x1)")
        .prints("proved: idem");
    assert!(scratch.read("s.prta").contains("case S: by auto"));
    scratch.prta(&["replay", "s.prta"]).exits(0).prints("1 held");
    scratch.prta_with_input(&["repl"], IDEM).exits(0).prints("proved: idem");
}

#[test]
fn the_repl_keeps_a_hypothesis_within_its_induction() {
    let start = "derive bad: forall x: prBTA. x = D\ninduction on x\n";
    let repl = |rest: &str| Scratch::new().prta_with_input(&["repl"], format!("{start}{rest}"));
    repl("= D by IH").exits(1);
    repl("qed").exits(2).complains("not yet at `D`");
    repl("lemma l: forall x: prBTA. x = D by IH").exits(1);
    assert!(!repl("moves IH").stdout.contains("1  IH"));
}

#[test]
fn an_imported_local_lemma_leaves_a_namesake_in_the_repl_alone() {
    let scratch = Scratch::new();
    scratch.write("s.prta", "lemma outer: sd(S) = D proof lemma own: sd(S) = D by DT2 by own qed");
    let input = "lemma own: sd(D) = D by DT1\nimport \"s.prta\"\nlemma l: sd(D) = D by own";
    scratch.prta_with_input(&["repl"], input).exits(0).prints("proved: l");
}

#[test]
fn a_variable_for_an_action_takes_no_other_event() {
    let law = |event: &str| {
        let si = format!("si[update(2, h, cyclic(1, 2), 1, {event}), after h]");
        format!("h: history, x: thread. {si}(x, S +[1] S) = {si}(x, S)")
    };
    let general = format!("lemma l: forall a: action, {} by prA3", law("a"));
    refused(&format!("{general} lemma m: forall {} by l", law("S")), 1, &["not a use of"]);
}
