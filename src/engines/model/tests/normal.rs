//! What normal forms look like.

use super::{is_equal, normal_text, read, store};

/// The normal form, which must read back as an equal term.
fn normal(text: &str) -> String {
    let store = &mut store();
    let term = read(store, text);
    let form = normal_text(store, term);
    let again = read(store, &form);
    assert!(is_equal(store, [term, again]), "{form}");
    form
}

#[test]
fn outcomes_are_ordered_by_content() {
    let text = "choose { 1/8: D, 1/8: S, 1/8: tau -> S, 1/8: f.m(10) -> S, 1/8: f.m(9) -> S,
                         1/8: a10 -> S, 1/8: a9 -> S, 1/8: nt(S) -> S }";
    let form = "choose { 1/8: a9 -> S, 1/8: a10 -> S, 1/8: f.m(9) -> S, 1/8: f.m(10) -> S, \
                1/8: tau -> S, 1/8: nt(S) -> S, 1/8: S, 1/8: D }";
    assert_eq!(normal(text), form);
    assert_eq!(normal("a -> c -> S +[1/3] a -> b -> S"), normal("a -> b -> S +[2/3] a -> c -> S"));
}

#[test]
fn a_finite_thread_needs_no_recursion() {
    assert_eq!(normal("rec X { X = a -> Y, Y = S +[1/2] S, Z = b -> Z }"), "a -> S");
    assert_eq!(normal("pglb { +%(1/2); !; \\#2 }"), "S");
}

#[test]
fn only_a_state_that_is_entered_twice_is_a_variable() {
    assert_eq!(normal("rec P { P = a -> Q, Q = b -> a -> b -> P }"), "rec X { X = a -> b -> X }");
    assert_eq!(normal("a -> rec Y { Y = b -> Y }"), "rec X1 { X1 = a -> X2, X2 = b -> X2 }");
    assert_eq!(
        normal("rec X { X = c -> S +[1/4] (X <| a |> b -> S) }"),
        "rec X { X = (X <| a |> b -> S) +[3/4] c -> S }"
    );
}

#[test]
fn what_is_shared_stays_shared() {
    for (start, double) in [
        ("S", "T <| a |> b -> T"),
        ("rec X { X = c -> X }", "T <| a |> b -> T"),
        ("rec X { X = c -> X }", "nt(T) -> T"),
    ] {
        let lets: String = (0..200)
            .map(|i| format!("let T{} = {}\n", i + 1, double.replace('T', &format!("T{i}"))))
            .collect();
        let form = normal(&format!("let T0 = {start}\n{lets} in rec Y {{ Y = Y <| d |> T200 }}"));
        assert!(form.len() < 10_000, "{form}");
    }
}

#[test]
fn a_variable_below_a_fork_is_guarded() {
    assert_eq!(
        normal("rec P { P = a -> nt(P) -> P }"),
        "rec X1 { X1 = a -> X2, X2 = nt(a -> X2) -> a -> X2 }"
    );
}

#[test]
fn a_head_of_a_forking_loop_is_closed_outside_it() {
    assert_eq!(
        normal("let L = rec P { P = nt(S) -> a -> P } in D +[1/2] L"),
        "nt(S) -> a -> rec X { X = nt(S) -> a -> X } +[1/2] D"
    );
}

#[test]
fn services_are_ordered_by_focus() {
    let form = normal("r10.Random (+) encap[g](g.Stack (+) r9.Bool(true) (+) r10.Stack)");
    assert_eq!(form, "r9.Bool(true) (+) r10.Empty");
    assert_eq!(normal("encap[f](f.Random)"), "{}");
}
