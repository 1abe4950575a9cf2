//! What terms mean: binding, abbreviations, symbols, names and numbers.

use super::{new_store, read, read_alike};
use crate::language::syntax::print::to_text;

#[test]
fn operators_bind_and_group_as_the_manual_says() {
    read_alike(&[
        ("a -> S / {} +[1/2] S <| b |> D", "((a -> S) / {}) +[1/2] (S <| b |> D)"),
        ("S +[1/2] D +[1/3] S", "S +[1/2] (D +[1/3] S)"),
        ("S <| a |> D <| b |> S", "S <| a |> (D <| b |> S)"),
        ("S <| a |> D +[1/2] S", "(S <| a |> D) +[1/2] S"),
        ("S <| nt(D) |> D <| b |> S", "S <| nt(D) |> (D <| b |> S)"),
        ("S / {} / f.Random", "(S / {}) / f.Random"),
        ("S / {} <| a |> D / f.Random", "(S / {}) <| a |> (D / f.Random)"),
        ("a -> S <| b |> c -> D", "(a -> S) <| b |> (c -> D)"),
        ("nt(S +[1/2] D) -> a -> S / {}", "(nt(S +[1/2] D) -> (a -> S)) / {}"),
    ]);
}

#[test]
fn abbreviations_stand_for_their_terms() {
    read_alike(&[
        ("a -> S", "S <| a |> S"),
        ("nt(D) -> S", "S <| nt(D) |> S"),
        ("choose { 1: S }", "S"),
        ("choose { 1/6: S, 1/3: D, 1/2: a -> S, }", "S +[1/6] (D +[2/5] a -> S)"),
        ("choose { 1: S, 0: D, 0: S }", "S +[1] (D +[0] S)"),
        ("let A = a -> S let B = b -> A in B", "b -> a -> S"),
        ("let p = 1/3 let U = r.Random in (S +[1 - p] D) / U", "(S +[2/3] D) / r.Random"),
        ("si[cyclic](S, D)", "si[cyclic(1, 2)](S, D)"),
        ("si[uniform, turn 2, after (1, 2)](S, D)", "si[uniform, after (1, 2), turn 2](S, D)"),
        ("si[round_robin, after (1, 3) (2, 3)](S, D, S)", "si[round_robin, after (2, 3)](S, D, S)"),
        ("encap[g, f, g]({})", "encap[f, g]({})"),
        ("rec X { Y = b -> X, X = a -> Y }", "let E = rec { X = a -> Y, Y = b -> X } in rec X E"),
    ]);
}

#[test]
fn symbols_and_typography_read_as_ascii() {
    read_alike(&[
        ("S ⊴ τ ⊵ D", "S <| tau |> D"),
        ("a ∘ b → 𝜏 –> S", "a -> b -> tau -> S"),
        ("S / (f.δ ⊕ ∅)", "S / (f.Empty (+) {})"),
        ("S\u{a0}+[1\u{202f}−\t⅓]\u{200b} D // comment", "S +[2/3] D"),
        ("// comment\u{2028}S", "S"),
        ("cafe\u{301} -> x’ -> S", "café -> x' -> S"),
        ("a(½, 2⁻¹ × 3 ÷ 5) -> S", "a(1/2, 3/10) -> S"),
    ]);
}

#[test]
fn numbers_are_exact_meadow_terms() {
    for (text, value) in [
        ("0.25", "1/4"),
        (".5", "1/2"),
        ("1e-3", "1/1000"),
        ("2.5E+2", "250"),
        ("1e−2", "1/100"),
        ("007", "7"),
        ("0.1 + 0.2", "3/10"),
        ("1 - 2 - 3", "-4"),
        ("12 / 2 / 3", "2"),
        ("1 + 2 * 3", "7"),
        ("-2^2", "-4"),
        ("(2/3)^-2", "9/4"),
        ("1/2^-1", "2"),
        ("1/0 + 0^-1", "0"),
        ("sign(-3) * -sign(1/2) + sign(0)", "1"),
        ("9223372036854775807 + 1", "9223372036854775808"),
        ("0.333333333333333333333333", "333333333333333333333333/1000000000000000000000000"),
    ] {
        let mut store = new_store();
        let term = read(&mut store, text);
        assert_eq!(to_text(&store, term).unwrap(), value, "{text}");
    }
    read_alike(&[("r.get(0.50) -> S", "r.get(2/4) -> S"), ("S +[1/0] D", "S +[0] D")]);
}

#[test]
fn any_name_is_an_action_where_an_action_stands() {
    let mut store = new_store();
    let names =
        ["S", "D", "hide", "sd", "rec", "si", "let", "in", "A", "a", "2a", "_", "шаг", "走"];
    let mut seen = Vec::new();
    for name in names {
        let prefix = read(&mut store, &format!("let A = D in {name} -> S"));
        assert_eq!(prefix, read(&mut store, &format!("S <| {name} |> S")));
        assert!(!seen.contains(&prefix));
        seen.push(prefix);
    }
}

#[test]
fn a_recursion_variable_hides_a_definition_only_within_its_specification() {
    read_alike(&[
        ("let X = D in rec X { X = a -> X } +[1/2] X", "rec X { X = a -> X } +[1/2] D"),
        (
            "let B = rec X { X = b -> X } in rec X { X = hide(B) <| a |> X }",
            "rec X { X = hide(rec X { X = b -> X }) <| a |> X }",
        ),
    ]);
}
