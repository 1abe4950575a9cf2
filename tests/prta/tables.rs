//! The tables are what runs: `--axioms`, `axioms list` and `axioms init`.

use crate::common::{Scratch, files, prta};

/// A copy of the shipped tables with one change.
fn edited(file: &str, old: &str, new: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.copy("axioms").edit(&format!("axioms/{file}"), old, new);
    scratch
}

fn check(scratch: &Scratch, left: &str, right: &str) -> i32 {
    scratch.prta(&["check", "--axioms", "axioms", left, right]).code
}

#[test]
fn a_changed_law_changes_verdicts() {
    let scratch = edited("deadlock.ron", "sd(S) = D", "sd(S) = S");
    assert_eq!(check(&scratch, "sd(a -> S)", "a -> S"), 0);
    assert_ne!(check(&scratch, "sd(a -> S)", "a -> D"), 0);
    assert_eq!(check(&scratch, "si[round_robin](D, a -> S)", "a -> S"), 0);
    let normal = scratch.prta(&["--axioms", "axioms", "normalize", "sd(a -> S)"]);
    assert_eq!(normal.exits(0).stdout, "a -> S\n");
}

#[test]
fn a_removed_law_is_not_used() {
    let scratch = edited("prbta.ron", "(name: \"prA1\"", "// ");
    assert_eq!(check(&scratch, "S +[1/3] D", "D +[2/3] S"), 3);
    let scratch = edited("deadlock.ron", "(name: \"DT2\"", "// ");
    assert_ne!(check(&scratch, "sd(S)", "D"), 0);
}

#[test]
fn what_all_the_laws_keep_apart_fewer_do_too() {
    let scratch = edited("prbta.ron", "(name: \"prA1\"", "// ");
    assert_eq!(check(&scratch, "S +[1/3] D", "D +[1/3] S"), 1);
    scratch.prta(&["check", "--axioms", "axioms", "--engine", "saturate", "S", "D"]).exits(3);
    let scratch = edited("deadlock.ron", "(name: \"DT2\"", "// ");
    assert_eq!(check(&scratch, "sd(S)", "S"), 1);
    assert_eq!(check(&scratch, "sd(S)", "D"), 3);
    // A law of the user's own may join what the model keeps apart.
    let scratch = edited("prbta.ron", "x +[p] y = y +[1 - p] x", "x +[1/3] y = y +[1/3] x");
    assert_eq!(check(&scratch, "S +[1/3] D", "D +[1/3] S"), 0);
}

#[test]
fn a_law_is_known_under_any_name_and_either_way_round() {
    let scratch = edited("deadlock.ron", "sd(S) = D", "D = sd(S)");
    scratch.edit(
        "axioms/prbta.ron",
        "\"prA3\", law: \"x +[p] x = x",
        "\"Idem\", law: \"z = z +[q] z",
    );
    assert_eq!(check(&scratch, "sd(a -> S)", "a -> S"), 1);
    assert_eq!(check(&scratch, "rec X { X = a -> X }", "rec X { X = b -> X }"), 1);
    let term = "sd(a -> S +[1/3] a -> D)";
    assert_eq!(
        scratch.prta(&["normalize", "--axioms", "axioms", term]).exits(0).stdout,
        "a -> D\n"
    );
    scratch.prta(&["check", "--axioms", "axioms", term, "a -> D", "--proof", "p.prta"]).exits(0);
    scratch.prta(&["verify", "--axioms", "axioms", "p.prta", term, "a -> D"]).exits(0);
}

#[test]
fn a_law_about_a_tau_prefix_meets_operands_that_become_equal() {
    let scratch = edited("prbta.ron", "x <| tau |> y = x <| tau |> x", "tau -> x = x");
    let normal = scratch.prta(&["normalize", "--axioms", "axioms", "sd(S) <| tau |> D"]);
    assert_eq!(normal.exits(0).stdout, "D\n");
    let one = "si[uniform](a -> b -> c -> S, d -> e -> f -> S, g -> h -> S)";
    let other = "si[uniform](a -> b -> c -> S, g -> h -> S, d -> e -> f -> S)";
    assert_eq!(check(&scratch, &format!("{one} <| tau |> {other}"), one), 0);
}

#[test]
fn later_turns_of_an_interleaving_follow_the_tables_too() {
    let (term, result) = ("si[uniform](a -> a -> S, a -> a -> S)", "a -> a -> a -> a -> ");
    let scratch = edited("interleaving.ron", "turn i](S) = S", "turn i](S) = D");
    assert_eq!(check(&scratch, term, &format!("{result}D")), 0);
    let scratch = edited("interleaving.ron", "(name: \"prSI5\"", "// ");
    assert_eq!(check(&scratch, term, &format!("{result}S")), 3);
}

#[test]
fn a_choice_over_positions_needs_no_scheduler() {
    let (term, result) = ("si[round_robin](a -> S, b -> S)", "a -> b -> S +[1/2] b -> a -> S");
    for (weight, last) in [("1/n", ""), ("1/2", "(name: \"One\", law: \"si[s, after h](x) = x\"),")]
    {
        let scratch = edited("interleaving.ron", "sched(n, h, s, i):", &format!("{weight}:"));
        scratch.edit("axioms/interleaving.ron", "axioms: [", &format!("axioms: [{last}"));
        scratch.prta(&["check", "--axioms", "axioms", term, result, "--proof", "p.prta"]).exits(0);
        scratch.prta(&["verify", "--axioms", "axioms", "p.prta", term, result]).exits(0);
    }
}

#[test]
fn the_model_gives_no_verdict_that_changed_tables_deny() {
    let scratch = edited("deadlock.ron", "sd(S) = D", "sd(S) = S");
    let (ending, inactive) = ("rec X { X = a -> X +[1/2] S }", "rec X { X = a -> X +[1/2] D }");
    assert_ne!(check(&scratch, &format!("sd({ending})"), inactive), 0);
    assert_ne!(check(&scratch, &format!("sd({ending})"), ending), 1);
    let forced = ["check", "--axioms", "axioms", "--engine", "model", "sd(S)", "D"];
    assert_ne!(scratch.prta(&forced).code, 0);
}

#[test]
fn without_fair_no_verdict_rests_on_it() {
    let scratch = Scratch::new();
    std::fs::remove_file(scratch.copy("axioms").path().join("axioms/fairness.ron")).unwrap();
    assert_eq!(check(&scratch, "hide(rec X { X = tau -> (X +[1/2] S) })", "S"), 3);
    assert_eq!(check(&scratch, "hide(tau -> S)", "S"), 0);
}

#[test]
fn a_proof_stops_verifying_when_its_axiom_changes() {
    let scratch = edited("deadlock.ron", "sd(S) = D", "sd(S) = S");
    scratch.prta(&["check", "sd(a -> S)", "a -> D", "--proof", "p.prta"]).exits(0);
    scratch.prta(&["verify", "p.prta"]).exits(0);
    scratch.prta(&["verify", "p.prta", "--axioms", "axioms"]).exits(1).prints("DT2");
}

#[test]
fn a_broken_table_is_shown_with_its_place() {
    for (old, new) in
        [("sd(S) = D", "sd(S) ="), ("sd(S) = D", "sd(S) = {}"), ("\"DT2\",", "\"DT2\"")]
    {
        let scratch = edited("deadlock.ron", old, new);
        let run = scratch.prta(&["axioms", "list", "--axioms", "axioms"]);
        run.exits(2).complains("deadlock.ron:7:").complains("DT2");
    }
}

#[test]
fn the_list_shows_the_tables_in_force() {
    prta(&["axioms", "list"]).exits(0).prints("DT2  sd(S) = D").prints("if refuses(m, t)");
    let tables = prta(&["axioms", "list", "--json"]).json()["tables"].take();
    assert_eq!(tables.as_array().unwrap().len(), files("axioms", "ron").len());
    let scratch = edited("deadlock.ron", "sd(S) = D", "sd(S) = S");
    scratch.prta(&["axioms", "--axioms", "axioms", "list"]).prints("DT2  sd(S) = S");
}

#[test]
fn init_writes_the_shipped_tables_and_keeps_edits() {
    let scratch = Scratch::new();
    scratch.prta(&["axioms", "init", "new/mine"]).exits(0);
    for path in files("axioms", "ron") {
        let written = scratch.read(&format!("new/mine/{}", path.file_name().unwrap().display()));
        assert_eq!(written, std::fs::read_to_string(path).unwrap());
    }
    scratch.edit("new/mine/deadlock.ron", "sd(S) = D", "sd(S) = S");
    scratch.prta(&["axioms", "init", "new/mine"]).exits(2).complains("--force");
    assert!(scratch.read("new/mine/deadlock.ron").contains("sd(S) = S"));
    scratch.prta(&["axioms", "init", "new/mine", "--force"]).exits(0);
    assert!(scratch.read("new/mine/deadlock.ron").contains("sd(S) = D"));
}

#[test]
fn a_declared_operator_can_ask_what_a_family_has_at_a_focus() {
    let scratch = Scratch::new();
    scratch.copy("axioms").write(
        "axioms/with.ron",
        r#"(
            operators: [(name: "with", operands: [Thread, Family], result: Thread)],
            axioms: [
                (name: "W1", law: "with(S <| f.m |> D, encap[f](u)) = D"),
                (name: "W2", law: "with(S <| f.m |> D, f.t (+) encap[f](u)) = S +[p] D", when: "p = reply(m, t)"),
            ],
        )"#,
    );
    scratch.write(
        "claims.prta",
        "check with(S <| f.get(1/3) |> D, h.Stack (+) f.Random) = S +[1/3] D
         check with(S <| g.get(1/3) |> D, h.Stack (+) f.Random) = D",
    );
    scratch.prta(&["replay", "--certify", "--axioms", "axioms", "claims.prta"]).exits(0);
}

#[test]
fn a_later_format_is_named_whether_or_not_its_fields_are_known() {
    for later in ["format: 2", "format: 2, author: \"x\""] {
        let scratch = edited("deadlock.ron", "format: 1", later);
        let run = scratch.prta(&["check", "--axioms", "axioms", "S", "S"]);
        assert!(run.exits(2).stderr.contains("has format 2, and this release reads format 1"));
    }
}
