//! Moves, steps and saved scripts, through the public `Notebook`.

use super::*;
use crate::api::query::Certify;

fn listed(notebook: &mut Notebook<'_>, rule: Option<&str>, below: &[usize]) -> Vec<String> {
    notebook.moves(rule, below).unwrap().list().iter().map(Move::to_string).collect()
}

fn take(notebook: &mut Notebook<'_>, rule: &str, index: usize) {
    let moves = notebook.moves(Some(rule), &[]).unwrap();
    notebook.apply(&moves.list()[index]).unwrap();
}

/// Replays the notebook's script in a fresh context, and gives the number of its claims.
#[track_caller]
fn replayed(notebook: &mut Notebook<'_>) -> usize {
    let script = notebook.script().unwrap();
    let replay = Context::new().unwrap().replay(&script, Certify::No);
    assert_eq!(replay.status(), Status::Holds, "{replay}\n{script}");
    replay.counts().held
}

#[test]
fn moves_name_their_rule_direction_and_position() {
    let context = Context::new().unwrap();
    let mut notebook = context.notebook();
    notebook.derive("forall x, y. a -> ((x +[1/2] y) +[1/2] sd(S))").unwrap();
    let inner = "(x +[1/2] y) +[1/2] sd(S)";
    assert_eq!(
        listed(&mut notebook, None, &[]),
        [
            format!("prA1 at 1:  {inner}  =  sd(S) +[1/2] (x +[1/2] y)"),
            "prA1 at 1.1:  x +[1/2] y  =  y +[1/2] x".into(),
            "DT2 at 1.2:  sd(S)  =  D".into(),
            format!("prA2 backwards at 1:  {inner}  =  x +[1/4] (y +[1/3] sd(S))"),
        ]
    );
    assert_eq!(
        listed(&mut notebook, Some("prA3"), &[1, 1, 2]),
        ["prA3 backwards at 1.1.2:  y  =  y +[1/2] y"]
    );
    assert!(notebook.moves(None, &[2]).is_err() && notebook.moves(None, &[0]).is_err());
    assert_eq!(notebook.moves(Some("pra1"), &[]).unwrap_err().help(), Some("did you mean `prA1`?"));
}

#[test]
fn any_walk_of_moves_is_saved_as_a_script_that_verifies() {
    let (context, mut random) = (Context::new().unwrap(), fastrand::Rng::with_seed(7));
    for start in [
        "forall x, y. hide(x <| tau |> y +[1/3] (a -> S +[1/2] D))",
        "si[cyclic](nt(a -> S) -> b -> S, D +[1/4] c -> S)",
        "proj[2](rec X { X = a -> (X +[1/2] Y), Y = b -> X })",
        "(S <| r.get(1/3) |> D) / (r.Random (+) encap[r](x.Bool(true)))",
        "forall u. encap[f](u (+) (f.Random (+) {}))",
    ] {
        let mut notebook = context.notebook();
        notebook.derive(start).unwrap();
        for _ in 0..15 {
            let moves = notebook.moves(None, &[]).unwrap();
            let single: Vec<_> = moves.list().iter().filter(|each| each.rule() != "auto").collect();
            random.choice(single).map_or(Ok(()), |chosen| notebook.apply(chosen)).unwrap();
        }
        assert_eq!(replayed(&mut notebook), 1);
        let script = notebook.script().unwrap();
        assert_eq!(context.verify(&script).unwrap().status(), Status::Holds, "{script}");
    }
}

#[test]
fn a_family_is_split_so_that_a_law_of_use_applies() {
    let context = Context::new().unwrap();
    for (start, split, rule) in [
        ("(S <| r.get(1/3) |> D) / r.Random", "r.Random (+) encap[r]({})", "prU5"),
        ("forall x. f.m -> x / {}", "encap[f]({})", "prU4"),
        ("f.get -> S / (f.Bool(true) (+) f.Random)", "f.Empty (+) encap[f]({})", "prU6"),
        (
            "n.succ -> rec X { X = n.succ -> X } / (r.Random (+) encap[r](n.Counter(0)))",
            "n.Counter(0) (+) encap[n](r.Random)",
            "prU5",
        ),
    ] {
        let mut notebook = context.notebook();
        notebook.derive(start).unwrap();
        let moves = notebook.moves(None, &[]).unwrap();
        let first = &moves.list()[0];
        assert_eq!((first.rule(), first.position()), ("auto", &[2][..]));
        assert!(first.to_string().ends_with(&format!("  =  {split}")), "{first}");
        notebook.apply(first).unwrap();
        let moves = notebook.moves(None, &[]).unwrap();
        assert!(moves.list().iter().all(|next| next.rule() != "auto"));
        take(&mut notebook, rule, 0);
        assert_eq!(replayed(&mut notebook), 1);
    }
}

#[test]
fn a_number_that_is_named_later_is_not_saved_into_earlier_arguments() {
    let context = Context::new().unwrap();
    let mut notebook = context.notebook();
    notebook.run("let A = m(b) -> S  let b = 4  check A != m(b) -> S").unwrap();
    assert_eq!(replayed(&mut notebook), 1);
}

#[test]
fn a_wrong_step_changes_nothing_and_undo_goes_back() {
    let context = Context::new().unwrap();
    let mut notebook = context.notebook();
    assert!(notebook.undo().is_err());
    notebook.derive("forall x, y. x +[0] y = y").unwrap();
    assert_eq!(notebook.step("= x by prA4").unwrap_err().status(), Status::Fails);
    assert_eq!(notebook.step("= z by prA4").unwrap_err().status(), Status::Error);
    assert!(notebook.undo().is_err() && notebook.finish().is_err());
    notebook.step("= y by prA1, prA4").unwrap();
    assert!(notebook.has_arrived() && notebook.derive("S").is_err());
    notebook.undo().unwrap();
    assert_eq!(notebook.chain().unwrap(), "  x +[0] y\ngoal: y");
    notebook.step("= y by auto").unwrap();
    assert_eq!(notebook.finish().unwrap().to_string(), "proved: d1, from prA1, prA4");
    notebook.derive("S +[0] D").unwrap();
    assert_eq!(listed(&mut notebook, Some("d1"), &[])[0], "d1:  D");
}

#[test]
fn a_move_belongs_to_its_term_and_notebook() {
    let context = Context::new().unwrap();
    let [mut one, mut other] = [context.notebook(), context.notebook()];
    one.derive("S +[1/3] D").and(other.derive("S +[1/3] D")).unwrap();
    let moves = one.moves(None, &[]).unwrap();
    assert!(other.apply(&moves.list()[0]).is_err());
    one.apply(&moves.list()[0]).unwrap();
    assert!(one.apply(&moves.list()[0]).is_err());
}

#[test]
fn recursion_unfolds_and_folds() {
    let context = Context::new().unwrap();
    let mut notebook = context.notebook();
    notebook.derive("a -> rec X { X = a -> X } = rec X { X = a -> X }").unwrap();
    take(&mut notebook, "RDP", 1);
    assert!(notebook.has_arrived());
}

#[test]
fn a_vast_shared_term_gets_a_short_list_and_a_short_script() {
    let context = Context::new().unwrap();
    let mut notebook = context.notebook();
    let doubling = (0..100).map(|i| format!("let t{} = t{i} <| a |> b -> t{i}\n", i + 1));
    notebook.run(&format!("let t0 = S {}", doubling.collect::<String>())).unwrap();
    notebook.derive("hide(t100)").unwrap();
    assert!(!notebook.moves(None, &[]).unwrap().is_complete());
    take(&mut notebook, "TA4", 0);
    assert!(notebook.script().unwrap().len() < 30_000);
    assert_eq!(replayed(&mut notebook), 1);
}

#[test]
fn names_that_were_given_new_meanings_are_saved_apart() {
    let context = Context::new().unwrap();
    let mut notebook = context.notebook();
    for (statements, status) in [
        ("let x = S  lemma l: sd(x) = D proof sd(x) = D by DT2 qed", Status::Holds),
        (
            "let x = D  lemma l: a -> sd(S) = a -> x proof a -> x = a -> sd(S) by DT2 qed",
            Status::Holds,
        ),
        ("lemma prA4: forall x. x +[1] S = x proof x +[1] S = x by prA4 qed", Status::Holds),
        ("lemma bad: S = D proof S = D by prA4 qed", Status::Fails),
        ("let X = rec X { X = a -> X }  let E = rec { Y = b -> Y }  check X != x", Status::Holds),
        ("service Coin { state s { toss: 1/2 -> s } } check f.Coin != {}", Status::Holds),
        ("check x = S", Status::Fails),
    ] {
        assert_eq!(notebook.run(statements).unwrap()[0].status(), status, "{statements}");
    }
    assert!(notebook.run("let y = S  let z = nowhere").is_err());
    assert_eq!(notebook.definitions(), ["E", "X", "x"]);
    assert_eq!(notebook.context().normalize("x").unwrap().as_str(), "D");
    notebook.derive("a -> sd(S) +[1] S").unwrap();
    take(&mut notebook, "prA4", 0);
    take(&mut notebook, "l", 0);
    assert_eq!(replayed(&mut notebook), 6);
}

#[test]
fn each_script_of_the_library_is_saved_as_one_that_replays() {
    let context = Context::new().unwrap();
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("proofs");
    for path in crate::base::source::files_in(&folder, "prta", true).unwrap() {
        let mut notebook = context.notebook();
        let claims = notebook.run(Source::from_file(&path).unwrap()).unwrap();
        assert!(replayed(&mut notebook) >= claims.len(), "{}", path.display());
    }
}

#[test]
fn laws_keep_their_conditions_when_reported_and_saved() {
    let context = Context::new().unwrap();
    let mut notebook = context.notebook();
    notebook.derive("sure: forall x, y, p. x +[p / p] y = x when p > 0").unwrap();
    assert!(notebook.step("= y by prA4").is_err());
    notebook.step("= x by prA4").unwrap();
    assert!(notebook.chain().unwrap().ends_with("when p > 0"));
    assert!(notebook.finish().unwrap().to_string().starts_with("proved: sure when p > 0, from"));

    let more = "lemma again: forall x, y, p. x +[p / p] y = x when p != 0 by CASES(sure)
        lemma cancel: forall x. x * x / x = x proof x * x / x = x by MEADOW qed
        because split x = 0, put x = 0, done, done
        lemma once: forall p. rec X { X = tau -> (S +[p] X) } = tau -> (S +[p] rec X { X = tau -> (S +[p] X) })
        proof rec X { X = tau -> (S +[p] X) } = tau -> (S +[p] rec X { X = tau -> (S +[p] X) }) by RDP qed
        lemma fair forall p. by FAIR(once: hide(S))";
    let claims = notebook.run(more).unwrap();
    assert!(claims.iter().all(|claim| claim.finding().is_none()), "{claims:?}");
    assert!(claims[3].to_string().starts_with("proved: fair when "), "{}", claims[3]);

    let script = notebook.script().unwrap();
    let again = context.notebook().run(script.as_str()).unwrap();
    let said = |claims: &[super::Claim]| claims.iter().map(ToString::to_string).collect::<Vec<_>>();
    assert_eq!(said(&again[1..]), said(&claims), "{script}");
}
