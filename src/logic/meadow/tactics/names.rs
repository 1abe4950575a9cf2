//! Conditions on actions, foci, methods and services, and the shapes of variables.

use crate::base::number::Number;
use crate::language::syntax::certificate::CaseMove;
use crate::language::syntax::{Condition, Relation};
use crate::language::term::{Op, Sort, Store, Term, TermView, Terms};
use crate::logic::kernel::Case;
use crate::logic::meadow::scene::{Constraint, Plan, Scene};
use crate::logic::meadow::spell::term_of;

const MOST_SHAPES: usize = 4;
/// A natural that is known to be at most this is taken apart all the way.
const SMALL_NATURAL: i64 = 32;

/// Splits on a part of a fact that holds for one of several reasons.
pub(crate) fn split_reason(scene: &mut Scene, facts: &[Condition]) -> Plan {
    let Scene { store, case, .. } = scene;
    for fact in facts {
        let [a, b] = fact.args.map(|arg| case.current(store, arg));
        let equal = |args| Condition { relation: Relation::Equal, args };
        let parts: Vec<Condition> = match fact.relation {
            Relation::In if store.op(b) == Op::Foci => {
                store.args(b).iter().map(|&focus| equal([a, focus])).collect()
            }
            Relation::NotEqual if store.sort(a) != Sort::Number => {
                differences(store, [a, b]).into_iter().map(equal).collect()
            }
            Relation::Refuses | Relation::Accepts => match store.toss(a, b) {
                Some(chance) => Condition::of_sort(store, chance, Sort::Probability).collect(),
                None => continue,
            },
            _ => continue,
        };
        for part in parts {
            match case.truth(store, part)? {
                None => return Ok(Some(vec![CaseMove::Split(part)])),
                Some(false) if fact.relation == Relation::NotEqual => break,
                Some(_) => {}
            }
        }
    }
    Ok(None)
}

/// The places where two actions, methods or services are spelled differently.
fn differences(store: &Store, pair: [Term; 2]) -> Vec<[Term; 2]> {
    let (mut found, mut pending) = (Vec::new(), vec![pair]);
    while let Some([a, b]) = pending.pop() {
        if matches!(store.op(a), Op::Action | Op::Call | Op::List)
            && store.op(a) == store.op(b)
            && store.args(a).len() == store.args(b).len()
        {
            pending.extend(store.args(a).iter().zip(store.args(b)).map(|(&a, &b)| [a, b]));
        } else if a != b {
            found.push([a, b]);
        }
    }
    found
}

/// The shape that brings in a variable of `goal` which the branch does not yet speak of. Its parts
/// are named as the first of the `conditions` has them that gives a variable such a form.
pub(crate) fn introduce(
    scene: &mut Scene,
    goal: Condition,
    conditions: &[Condition],
    mentioned: &[Term],
) -> Plan {
    let Scene { store, case, .. } = scene;
    let taken = store.variables(mentioned);
    let mut wanted = store.variables(&goal.args);
    wanted.retain(|variable| !taken.contains(variable));
    if wanted.is_empty() {
        return Ok(None);
    }
    let mut focusless = None;
    for &Condition { relation, args: [a, b] } in conditions {
        for [variable, form] in [[a, b], [b, a]] {
            let variable = case.current(store, variable);
            let parts: Terms = match (store.op(variable), store.view(form)) {
                _ if relation != Relation::Equal => continue,
                (Op::Var(Sort::Natural), TermView::Add { left, right: Term::ONE }) => {
                    [left][..].into()
                }
                (Op::Var(Sort::Action), TermView::Action { focus: Term::NO_FOCUS, method }) => {
                    let avoid: Vec<_> = conditions.iter().flat_map(|it| it.args).collect();
                    let focus =
                        store.fresh_variable("f", Sort::Focus, &[&avoid, mentioned].concat());
                    [focus, method][..].into()
                }
                (Op::Var(Sort::Action), TermView::Action { focus, method }) => {
                    [focus, method][..].into()
                }
                _ => continue,
            };
            if parts.iter().any(|part| wanted.contains(part))
                && parts.iter().all(|part| *part != variable && !taken.contains(part))
                && Case::shapes(store, variable, &parts).is_some()
            {
                // A form with a focus names both parts.
                if store.args(form).first() != Some(&Term::NO_FOCUS) {
                    return Ok(Some(vec![CaseMove::Shape { variable, parts }]));
                }
                focusless.get_or_insert(vec![CaseMove::Shape { variable, parts }]);
            }
        }
    }
    Ok(focusless)
}

/// Takes apart the natural with the least upper bound, or else the one that was made first.
pub(crate) fn shape_natural(
    scene: &mut Scene,
    essential: &[Constraint],
    shapes: &mut usize,
    taken: &[Term],
) -> Plan {
    let mut naturals: Vec<_> = essential.iter().flat_map(|it| it.unknowns.clone()).collect();
    naturals.retain(|&unknown| scene.store.op(term_of(unknown)) == Op::Var(Sort::Natural));
    let high = |unknown| {
        scene.intervals[&unknown].ends()[1].filter(|&it| *it <= Number::from(SMALL_NATURAL))
    };
    let best = naturals.into_iter().min_by_key(|&it| (high(it).is_none(), high(it), it));
    let Some(unknown) = best.filter(|&it| high(it).is_some() || *shapes < MOST_SHAPES) else {
        return Ok(None);
    };
    *shapes += 1;
    let less = scene.store.fresh_variable("k", Sort::Natural, taken);
    Ok(Some(vec![CaseMove::Shape { variable: term_of(unknown), parts: [less][..].into() }]))
}
