//! Imports, and the services and strategies that scripts define.

use super::refusals::script;
use super::{claims, new_store, read};
use crate::base::error::Result;
use crate::base::source::Source;
use crate::language::syntax::Scope;
use crate::language::syntax::goal::Goal;
use crate::language::syntax::print::to_text;
use crate::language::syntax::script::MAX_IMPORT_DEPTH;
use crate::language::term::{Sort, Store, Term, TermView};

/// Writes the files, and gives the claims of the first as text.
fn read_files(files: &[(impl AsRef<str>, impl AsRef<str>)]) -> Result<Vec<String>> {
    let (folder, mut store) = (tempfile::tempdir().unwrap(), new_store());
    std::fs::create_dir(folder.path().join("lib")).unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name.as_ref()), text.as_ref()).unwrap();
    }
    let found = claims(&mut store, &Source::from_file(folder.path().join(files[0].0.as_ref()))?)?;
    let shown = |sides: [Term; 2]| sides.map(|side| to_text(&store, side).unwrap()).join(" = ");
    Ok(found.into_iter().map(shown).collect())
}

#[test]
fn an_import_brings_definitions_and_lemmas_once_and_no_checks() {
    let found = read_files(&[
        ("main", r#"import "lib/a" import “lib\b” check A = B"#),
        ("lib/a", r#"import "b" let A = a -> B"#),
        ("lib/b", "let B = D check S = D lemma l: B = B proof B qed"),
    ]);
    assert_eq!(found.unwrap(), ["D = D", "a -> D = D"]);
}

#[test]
fn bad_imports_are_refused_where_they_stand() {
    let refusal = |files: &[(&str, &str)]| read_files(files).unwrap_err().to_string();
    assert!(refusal(&[("a", r#"import "a""#)]).contains("a:1:8: error: import cycle"));
    let cycle = [("a", r#"import "lib/b""#), ("lib/b", r#"import "../a""#)];
    assert!(refusal(&cycle).contains("b:1:8: error: import cycle"));
    assert!(refusal(&[("a", r#"import "none""#)]).contains("a:1:8: error: cannot read"));
    assert!(refusal(&[("a", r#"import "lib""#)]).contains("a:1:8: error: cannot read"));
    let clash = [("a", r#"let A = S import "b""#), ("b", "let A = D")];
    assert!(refusal(&clash).contains("gives `A` a second meaning"));
    let unseen = [("a", r#"let A = S import "b""#), ("b", "let B = A")];
    assert!(refusal(&unseen).contains("b:1:9: error: unknown name `A`"));
}

#[test]
fn imports_nest_up_to_their_limit() {
    let chain = |depth: usize| -> Vec<_> {
        let text = |i| if i < depth { format!("import \"{}\"", i + 1) } else { String::new() };
        (0..=depth).map(|i| (i.to_string(), text(i))).collect()
    };
    assert!(read_files(&chain(MAX_IMPORT_DEPTH)).is_ok());
    assert!(read_files(&chain(MAX_IMPORT_DEPTH + 1)).unwrap_err().message().contains("limit"));
}

#[test]
fn lone_variables_have_their_declared_sorts() {
    let mut store = new_store();
    let lemmas = "lemma a: forall u, v: family. u = v proof u qed
                  lemma b: forall p: number. p = p proof p qed
                  lemma c: forall x. x = x proof x qed";
    let found = claims(&mut store, &lemmas.into()).unwrap();
    let sorts: Vec<_> = found.iter().map(|sides| store.sort(sides[1])).collect();
    assert_eq!(sorts, [Sort::Family, Sort::Number, Sort::Thread]);
}

#[test]
fn a_goal_may_start_with_a_specification() {
    let mut store = new_store();
    let goal = Goal::read(&"l: rec X { X = a -> X } = D".into(), &mut store, &mut Scope::default());
    assert_eq!(goal.unwrap().first, read(&mut store, "rec X { X = a -> X }"));
}

fn store_with(definitions: &str) -> Store {
    let mut store = new_store();
    claims(&mut store, &definitions.into()).unwrap_or_else(|error| panic!("{error}"));
    store
}

#[test]
fn a_scripted_service_replies_and_moves_by_its_table() {
    let mut store = store_with(
        "service Link {
           state up { send(1): 9/10 -> down, ping: true }
           state down { reset: 0.5 -> up, ping: false, }
         }",
    );
    let mut serve = |service: &str, method: &str| {
        let term = read(&mut store, &format!("(f.{method} -> S) / f.{service}"));
        let TermView::Use { thread, family } = store.view(term) else { panic!("not a use") };
        let TermView::Post { action, .. } = store.view(thread) else { panic!("not a prefix") };
        let TermView::Action { method, .. } = store.view(action) else { panic!("not an action") };
        let TermView::Named { service, .. } = store.view(family) else { panic!("not a service") };
        let reply = store.serve(method, service)?;
        Some([reply.chance, reply.next].map(|part| to_text(&store, part).unwrap()).join(" "))
    };
    assert_eq!(serve("Link", "send(1.0)").unwrap(), "9/10 Link(down)");
    assert_eq!(serve("Link(up)", "ping").unwrap(), "1 Link(up)");
    assert_eq!(serve("Link(down)", "ping").unwrap(), "0 Link(down)");
    assert_eq!(serve("Link(down)", "reset").unwrap(), "1/2 Link(up)");
    assert_eq!(serve("Link", "send(2)"), None);
    assert_eq!(serve("Link", "reset"), None);
}

#[test]
fn a_scripted_strategy_schedules_by_its_state_and_history() {
    let mut store = store_with(
        "strategy sticky {
           state free {
             turn first { 1: newest }
             turn after 1, 1 { 1: 2 }
             turn of 2 { 1/3: last(2), 2/3: next }
             turn { 1/2: last, 1/2: any }
             on m.lock by 2 -> held
           }
           state held { turn { 1: 5 } on S -> free }
         }",
    );
    let mut chances = |how: &str, threads: usize| {
        let term = read(&mut store, &format!("si[{how}]({})", vec!["S"; threads].join(", ")));
        let TermView::Si { strategy, history, .. } = store.view(term) else { panic!("not `si`") };
        let list = store.schedule(strategy, history, threads).unwrap();
        to_text(&store, list).unwrap()
    };
    assert_eq!(chances("sticky", 3), "0, 0, 1");
    assert_eq!(chances("sticky, after (3, 3) (1, 3) (1, 3)", 3), "0, 1, 0");
    assert_eq!(chances("sticky, after (2, 2) (2, 2)", 2), "2/3, 1/3");
    assert_eq!(chances("sticky, after (1, 3)", 3), "2/3, 1/6, 1/6");
    assert_eq!(chances("sticky(held)", 3), "0, 1, 0");

    let term = read(&mut store, "si[sticky](m.lock -> S)");
    let TermView::Si { strategy: free, history, .. } = store.view(term) else { panic!("not `si`") };
    let thread = read(&mut store, "m.lock -> S");
    let TermView::Post { action: lock, .. } = store.view(thread) else { panic!("not a prefix") };
    let held = store.update(free, history, 2, 2, lock).unwrap();
    assert_eq!(to_text(&store, held).unwrap(), "sticky(held)");
    assert_eq!(store.update(free, history, 2, 1, lock), Some(free));
    assert_eq!(store.update(held, history, 2, 1, Term::DEAD), Some(held));
    assert_eq!(store.update(held, history, 2, 1, Term::STOP), Some(free));
}

#[test]
fn a_definition_that_breaks_the_papers_conditions_names_the_state() {
    script("strategy s { state q { »turn { 1/2: 1, 1/3: 2 } } }", &["state `q`", "sum to 5/6"]);
    script("strategy s { state q { turn of 2 { 1: 1 } »} }", &["state `q`", "without a condition"]);
    script("strategy s { state q { turn of 2 { 1: »3 } } }", &["state `q`", "no position 3"]);
    script("strategy s { state q { turn { 1: 1 } »turn { 1: 2 } } }", &["state `q`", "never"]);
    script("service C { state q { m: »3/2 } }", &["state `q`", "3/2 is outside"]);
    script("service C { state q { m: 1, »m: 0 } }", &["state `q`", "already has a reply"]);
    script("service C { state open { m: 1 -> »opne } }", &["no state `opne`", "`open`"]);
    script("service C { state q { } state »q { } }", &["`q` is defined twice"]);
    script("service C { state q { } } let U = f.»C(r)", &["no state `r`"]);
    script("service »Random { state q { } }", &["already a different service"]);
    script("service C { state q { } } service »C { state r { } }", &["already a different"]);
}
