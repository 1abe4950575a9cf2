//! A law has no instance with a side that cannot be written, so each `equal` has a proof that opens.

use crate::common::Scratch;

const OPERATORS: &str = r#"[
    (name: "act", operands: [Action, Action], result: Thread),
    (name: "relay", operands: [Action, Action], result: Thread),
    (name: "number", operands: [Number, Thread], result: Thread),
    (name: "any", operands: [Number], result: Thread),
    (name: "chance", operands: [Probability], result: Thread),
    (name: "count", operands: [Natural], result: Thread),
    (name: "recount", operands: [Natural], result: Thread),
    (name: "pair", operands: [Natural, Natural], result: Thread),
    (name: "at", operands: [Action, Family], result: Thread),
    (name: "see", operands: [Family], result: Thread),
    (name: "family", operands: [Action, Family], result: Family),
    (name: "drop", operands: [Family], result: Family),
]"#;

/// The shipped tables with these laws, one a line, in place of prSI1.
fn tables(laws: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.copy("axioms").edit("axioms/interleaving.ron", "(name: \"prSI1\"", "// ");
    let axiom = |(at, law): (usize, &str)| match law.split_once(" when ") {
        Some((law, when)) => format!("(name: \"U{at}\", law: {law:?}, when: {when:?}),"),
        None => format!("(name: \"U{at}\", law: {law:?}),"),
    };
    let axioms: String = laws.lines().enumerate().map(axiom).collect();
    let table =
        format!("(operators: {OPERATORS}, constants: [\"c\", \"tau\"], axioms: [{axioms}])");
    scratch.write("axioms/mine.ron", table);
    scratch
}

/// The exit status of a check, which is the same with a proof. That proof must verify.
fn verdict(scratch: &Scratch, left: &str, right: &str) -> i32 {
    let check = ["check", "--axioms", "axioms", left, right];
    let code = scratch.prta(&check).code;
    scratch.prta(&[&check[..], &["--proof", "p.prta"]].concat()).exits(code);
    if code == 0 {
        scratch.prta(&["verify", "--axioms", "axioms", "p.prta", left, right]).exits(0);
    }
    code
}

#[test]
fn numbers_stay_within_their_sorts_and_limits() {
    for (right, inside, outside) in [
        ("chance(k + 1)", "-1/2", ["1/2", "-2"]),
        ("count(k + 1)", "2", ["1/2", "-2"]),
        ("si[round_robin, after (k, 1)](S)", "2^31 - 1", ["2^31", "0"]),
    ] {
        let scratch = tables(&format!("number(k, x) = {right}"));
        let of = |k| verdict(&scratch, &format!("number({k}, S)"), &format!("number({k}, D)"));
        assert_eq!((of(inside), outside.map(of)), (0, [3, 3]), "{right}");
    }
}

#[test]
fn a_name_from_the_arguments_of_a_method_is_no_number() {
    for right in ["S +[k] D", "proj[k](S)", "any(k)", "count(k)", "si[uniform, turn k](S)"] {
        let scratch = tables(&format!("act(f.get(k), a) = {right}"));
        let of =
            |k| verdict(&scratch, &format!("act(r.get({k}), a)"), &format!("act(r.get({k}), b)"));
        assert_eq!(["1", "one"].map(of), [0, 3], "{right}");
    }
}

#[test]
fn a_method_does_not_become_tau_or_a_fork() {
    let scratch = tables("act(f.m, g.k) = f.k -> S");
    let of = |k| verdict(&scratch, &format!("act(a, g.{k})"), &format!("act(b, g.{k})"));
    assert_eq!(["c", "nt", "tau", "tau(1)", "nt(1)"].map(of), [0, 0, 3, 3, 3]);
}

#[test]
fn a_control_state_fits_the_number_of_threads() {
    let scratch = tables("si[s, after h](x, y) = si[s, after h](x)");
    let of = |s| verdict(&scratch, &format!("si[{s}](S, S)"), &format!("si[{s}](S, D)"));
    assert_eq!(["uniform", "lottery(1, 2)"].map(of), [0, 3]);
}

#[test]
fn a_scheduler_needs_only_what_it_reads_of_a_history() {
    let first_step = |scheduler: &str, own: &str, action: &str| {
        let arm = format!("sched(n, h, {scheduler}, i): si[s, after h, turn i](xs...)");
        let scratch = tables(&format!("si[s, after h](xs...) = choose {{ {arm} for i }}"));
        verdict(&scratch, &format!("proj[1](si[{own}](a -> S, b -> S))"), action)
    };
    assert_eq!(first_step("uniform", "round_robin, after (1, 2)", "a -> D +[1/2] b -> D"), 0);
    assert_eq!(first_step("round_robin", "uniform", "a -> D"), 0);
    for action in ["a -> D", "b -> D"] {
        assert_eq!(first_step("round_robin", "uniform, after (1, 2)", action), 3);
    }
}

#[test]
fn an_overlap_counts_although_one_of_its_laws_has_no_instance_there() {
    let methods = ["act(a, g.get(k))", "relay(a, g.get(k))", "relay(a, g.get(true))"];
    let actions = ["act(f.m, g.k)", "relay(f.m, g.k)", "relay(c, g.tau)"];
    let numbers = ["count(k)", "recount(k)", "recount(2^70)"];
    for ([first, second, special], right) in [
        (methods, "any(k)"),
        (methods, "any(k + 1)"),
        (actions, "proj[0](f.k -> S)"),
        (numbers, "proj[0](si[round_robin, after (k + 1, 1)](S))"),
        (numbers, "proj[0](si[uniform, after (k + 1, 1)](S))"),
    ] {
        // The first three laws give `S = D`.
        let laws = format!(
            "{first} = D\n{first} = {second}\n{special} = S\n{second} = {right}\nany(k) = D"
        );
        assert_ne!(verdict(&tables(&laws), "S", "D"), 1, "{right}");
    }
}

#[test]
fn a_turn_that_is_taken_at_once_is_checked_too() {
    let scratch = tables("number(k, S) = si[round_robin, after (k, 1), turn 1](S)");
    let of = |k| verdict(&scratch, &format!("number({k}, S)"), "S");
    assert_eq!(["2^31 - 1", "2^31"].map(of), [0, 3]);

    let scratch = tables("si[round_robin, after h](xs...) = si[uniform, after h, turn 1](xs...)");
    assert_eq!(verdict(&scratch, "si[round_robin, turn 1](a -> S)", "a -> S"), 3);
}

#[test]
fn a_number_that_an_engine_can_make_can_be_read() {
    let scratch = tables("number(k, x) = any(k * k)");
    let of = |k| verdict(&scratch, &format!("number({k}, S)"), &format!("number({k}, D)"));
    assert_eq!(["10^100002", "10^100003"].map(of), [0, 3]);
}

#[test]
fn a_history_that_is_too_long_is_not_blamed_on_the_turn() {
    let scratch = tables("any(k) = si[round_robin, after (2^31, 1), turn 1](S)");
    scratch.prta(&["check", "--axioms", "axioms", "S", "S"]).exits(2).complains("has no value");
}

#[test]
fn what_is_assumed_of_an_open_term_is_not_denied_of_an_instance() {
    // Each of these tables derives `S = D`.
    for laws in [
        "act(f.m, a) = D
         act(f.m, a) = relay(f.m, f.m)
         relay(c, c) = S
         relay(f.m, g.k) = D when f in [g]",
        "si[uniform, after h](count(k)) = D when sched(1, h, update(k, h, uniform, 1, tau), 1) >= 0
         count(k) = pair(k, k + 1)
         si[uniform](pair(2^24, 2^24 + 1)) = S
         si[uniform, after h](pair(k, j)) = D when sched(j, h, update(k, h, uniform, 1, nt), 1) >= 0",
    ] {
        assert_ne!(verdict(&tables(laws), "S", "D"), 1, "{laws}");
    }
}

#[test]
fn a_law_for_numbers_does_not_overlap_one_for_a_name() {
    for right in ["S +[k] D", "any(k)", "f.put(k + 1) -> S", "chance(k)"] {
        let laws = format!("act(f.set(k), a) = {right}\nact(f.set(true), a) = S");
        assert_eq!(verdict(&tables(&laws), "S", "D"), 1, "{right}");
    }
}

#[test]
fn a_set_of_foci_is_the_same_in_any_order() {
    let scratch = tables("act(f.m, g.k) = S / encap[f, g]({})");
    for actions in ["r.a, t.b", "t.a, r.b", "r.a, r.b", "a, r.b", "a, b"] {
        assert_eq!(verdict(&scratch, &format!("act({actions})"), "S"), 0, "{actions}");
    }
}

#[test]
fn an_encapsulation_that_may_vanish_is_not_rewritten_as_one_that_stays() {
    // For an action without a focus, each table derives `S = see(drop({})) = at(a, {}) = D`.
    for removal in ["see(encap[F](drop(u))) = D", "see(encap[g](drop(u))) = D"] {
        let laws = format!(
            "at(f.m, u) = D
             at(f.m, u) = see(encap[f](drop(u)))
             see(drop(u)) = S
             {removal}"
        );
        assert_ne!(verdict(&tables(&laws), "S", "D"), 1, "{laws}");
    }
}

#[test]
fn an_encapsulation_may_also_vanish_at_the_top_of_a_term() {
    // For an action without a focus, the laws of each table say `u = family(a, u) = {}`.
    for laws in [
        "encap[F](u) = {}\nfamily(f.m, u) = encap[f](u)\nfamily(f.m, u) = {}",
        "encap[g](u) = {}\nfamily(f.m, u) = encap[f](u)\nfamily(f.m, u) = {}",
        "encap[F](u) = {}\nencap[f](family(f.m, u)) = {}\nfamily(a, u) = u",
    ] {
        let scratch = tables(laws);
        scratch.write("axioms/use.ron", "(axioms: [])");
        for name in ["SFE1", "SFE2", "SFE3", "SFE4"] {
            scratch.edit("axioms/sfa.ron", &format!("(name: \"{name}\""), "// ");
        }
        assert_ne!(verdict(&scratch, "r.Random", "{}"), 1, "{laws}");
    }
}

#[test]
fn a_set_whose_names_a_condition_merges_does_not_vanish() {
    let scratch = tables(
        "at(f.m, u) = see(encap[f, h](drop(u))) when h = f
         at(c, u) = S
         see(drop(u)) = S
         see(encap[F](drop(u))) = D",
    );
    let steps = "S = at(c, {}) by U1 = see(encap[](drop({}))) by U0 = D by U3";
    scratch.write("bad.prta", format!("lemma bad: S = D proof {steps} qed"));
    scratch.prta(&["verify", "--axioms", "axioms", "bad.prta", "S", "D"]).exits(0);
    assert_ne!(verdict(&scratch, "S", "D"), 1);
}

#[test]
fn the_focus_of_a_service_is_in_its_own_set() {
    assert_eq!(verdict(&tables("encap[f](f.s) = {}"), "S", "D"), 1);
}

#[test]
fn a_condition_may_name_the_foci_of_a_set() {
    for foci in ["h", "h, g"] {
        let scratch = tables(&format!("act(f.m, g.k) = S / encap[{foci}]({{}}) when h = f"));
        for actions in ["r.a, t.b", "t.a, r.b", "r.a, r.b", "a, r.b"] {
            assert_eq!(verdict(&scratch, &format!("act({actions})"), "S"), 0, "{foci}: {actions}");
        }
    }
}
