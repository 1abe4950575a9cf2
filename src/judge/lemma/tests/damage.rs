//! Damages valid proofs at random. With the model as the judge, none may pass for a false claim.

use fastrand::Rng;

use crate::base::source::{Source, files_in};
use crate::engines::model::{Comparison, compare};
use crate::judge::decide::derive;
use crate::judge::lemma::{Lemmas, Mode};
use crate::language::syntax::Scope;
use crate::language::syntax::script::{Content, Script, Tactic};
use crate::language::term::{Has, Op, Replacement, Sort, Store, Term, TermView};
use crate::logic::proof::{CheckedProof, Proved};
use crate::logic::theory::Theory;

#[derive(Clone, Copy, Debug)]
enum Damage {
    Weight,
    Operand,
    Rule,
    DroppedStep,
    Goal,
}

const KINDS: [Damage; 5] =
    [Damage::Weight, Damage::Operand, Damage::Rule, Damage::DroppedStep, Damage::Goal];

fn read(theory: &Theory, source: &Source) -> (Store, Script) {
    let (mut store, mut script) = (theory.store.clone(), Script::default());
    script.read(source, &mut store, &mut Scope::default()).unwrap();
    (store, script)
}

/// The library, and the generated proofs of the hand-picked claims.
fn proofs(theory: &Theory) -> Vec<Source> {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let library = files_in(&root.join("proofs"), "prta", false).unwrap();
    let mut sources: Vec<_> = library.iter().map(|path| Source::from_file(path).unwrap()).collect();
    for cases in ["tests/cases/finite.prta", "tests/cases/regular.prta"] {
        let (mut store, script) = read(theory, &Source::from_file(root.join(cases)).unwrap());
        for statement in script.statements {
            if let Content::Check { law, equal: true } = statement.content {
                let sides = law.sides();
                let derivation = derive(theory, &mut store, sides).unwrap().unwrap();
                let proof = CheckedProof::new(theory, &mut store, derivation, sides).unwrap();
                sources.push(Source::new(cases, proof.script(theory, &store).unwrap()));
            }
        }
    }
    sources
}

/// A subterm, and another term to put in its place.
fn exchange(store: &mut Store, rng: &mut Rng, term: Term, weight: bool) -> Option<[Term; 2]> {
    let mut parts = store.subterms(&[term], |part| store.op(part) != Op::Specification);
    parts.retain(|&part| {
        if weight { store.op(part) == Op::Choice } else { store.sort(part) == Sort::Thread }
    });
    let old = *rng.choice(&parts)?;
    let new = if let Some((x, _, y)) = store.as_choice(old).filter(|_| weight) {
        store.choice(x, crate::base::number::Number::ratio(rng.i64(0..=6), 6), y)
    } else {
        *rng.choice(&[&parts[..], &[Term::STOP, Term::DEAD]].concat())?
    };
    Some([old, new])
}

fn exchanged(store: &mut Store, term: Term, [old, new]: [Term; 2]) -> Term {
    let instead = |store: &mut Store, part| match store.op(part) {
        Op::Specification => Replacement::With(part),
        _ if part == old => Replacement::With(new),
        _ => Replacement::Descend,
    };
    store.substitute(term, instead).unwrap()
}

/// Does the damage, and hides it as a forger would: a changed term is changed in all later steps
/// and in the lemma's statement too, so that only one step is wrong.
fn damage(
    (theory, store): (&Theory, &mut Store),
    rng: &mut Rng,
    content: &mut Content,
    kind: Damage,
) -> Option<()> {
    let weight = matches!(kind, Damage::Weight);
    let (law, first, steps) = match content {
        Content::Lemma { law, proof, .. } => {
            let Tactic::Chain { first, steps, .. } = &mut proof.tactic else { return None };
            (law, *first, steps)
        }
        Content::Solution { rule, .. } => {
            let premises = &mut rule.arguments.as_mut()?.premises;
            let at = rng.choice(0..premises.len())?;
            match kind {
                Damage::DroppedStep => drop(premises.remove(at)),
                Damage::Rule => premises[at].lemma = rng.choice(&*premises)?.lemma.clone(),
                Damage::Goal => premises[at].role = rng.choice(&*premises)?.role,
                Damage::Weight | Damage::Operand => {
                    let solution = premises[at].role?;
                    let change = exchange(store, rng, solution, weight)?;
                    premises[at].role = Some(exchanged(store, solution, change));
                }
            }
            return Some(());
        }
        Content::Check { .. } => return None,
    };
    let at = rng.choice(0..steps.len())?;
    if let Damage::Goal = kind {
        let change = exchange(store, rng, law.right, false)?;
        law.right = exchanged(store, law.right, change);
        return Some(());
    }
    // Another rule or a missing step alone leaves the claim true, so a false claim goes with them.
    let change = exchange(store, rng, steps[at].to, weight)?;
    for step in &mut steps[at..] {
        step.to = exchanged(store, step.to, change);
    }
    [law.left, law.right] = [first, steps.last()?.to];
    match kind {
        Damage::DroppedStep => drop(steps.remove(at)),
        Damage::Rule => {
            let citation = steps[at].by.first_mut()?;
            citation.name = store.name(&rng.choice(&theory.laws)?.name);
            (citation.lemma, citation.arguments) = (None, None);
        }
        _ => {}
    }
    Some(())
}

/// Whether the model tells the sides apart, with a thread of its own for each variable.
fn is_false(store: &mut Store, sides: [Term; 2]) -> bool {
    let closed = sides.map(|side| {
        store.substitute(side, |store, term| match store.view(term) {
            TermView::Var { sort: Sort::Thread, name } => {
                let method = store.call(name, Vec::new());
                let action = store.make(Op::Action, &[Term::NO_FOCUS, method]);
                Replacement::With(store.make(Op::Post, &[Term::STOP, action, Term::DEAD]))
            }
            TermView::Var { sort: Sort::Family, .. } => Replacement::With(Term::NO_SERVICES),
            TermView::Var { .. } => Replacement::With(Term::ONE),
            _ if store.has(term, Has::VARIABLE) => Replacement::Descend,
            _ => Replacement::With(term),
        })
    });
    let [Some(left), Some(right)] = closed else { return false };
    store.sort(left) == Sort::Thread
        && matches!(compare(store, [left, right]), Ok(Comparison::Different { .. }))
}

#[test]
fn no_damaged_proof_passes_for_a_false_claim() {
    let theory = Theory::builtin().unwrap();
    let mut rng = Rng::with_seed(3);
    let mut false_claims = [0; KINDS.len()];
    for source in proofs(&theory) {
        let (mut store, mut script) = read(&theory, &source);
        let mut lemmas = Lemmas::new(&theory, Mode::Verify);
        for index in 0..script.statements.len() {
            let whole = script.statements[index].content.clone();
            for (kind, count) in KINDS.into_iter().zip(&mut false_claims) {
                for _ in 0..if script.statements.len() < 20 { 6 } else { 1 } {
                    let mut content = whole.clone();
                    if damage((&theory, &mut store), &mut rng, &mut content, kind).is_none() {
                        continue;
                    }
                    script.statements[index].content = content.clone();
                    let passed = lemmas.check(&mut store, &script, index).is_ok();
                    let claims = match (content, &lemmas.proved[index]) {
                        (Content::Lemma { law, .. }, _) => vec![law.sides()],
                        (_, Ok(Proved::Solution(solution))) => solution.equations().collect(),
                        _ => Vec::new(),
                    };
                    if claims.into_iter().any(|sides| is_false(&mut store, sides)) {
                        assert!(!passed, "{kind:?} in statement {index} of\n{}", source.text());
                        *count += 1;
                    }
                }
            }
            script.statements[index].content = whole;
            // Some lemmas of the library need the rewriter, and are not cited.
            let _ = lemmas.check(&mut store, &script, index);
        }
    }
    assert!(false_claims.iter().all(|&count| count > 100), "{false_claims:?}");
}
