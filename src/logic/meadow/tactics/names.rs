//! Conditions on actions, foci, methods and services, and the shapes of variables.

use crate::base::limits::Limit;
use crate::language::syntax::certificate::Move;
use crate::language::syntax::{Condition, Relation};
use crate::language::term::{Op, Sort, Store, Term, TermView, Terms};
use crate::logic::kernel::Case;

/// Splits on a part of a fact that holds for one of several reasons.
pub(crate) fn split_reason(
    store: &mut Store,
    case: &mut Case,
    facts: &[Condition],
) -> Result<Option<Move>, Limit> {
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
                None => return Ok(Some(Move::Split(part))),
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
    store: &mut Store,
    case: &Case,
    goal: Condition,
    conditions: &[Condition],
    mentioned: &[Term],
) -> Option<Move> {
    let taken = store.variables(mentioned);
    let mut wanted = store.variables(&goal.args);
    wanted.retain(|variable| !taken.contains(variable));
    if wanted.is_empty() {
        return None;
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
                    return Some(Move::Shape { variable, parts });
                }
                focusless.get_or_insert(Move::Shape { variable, parts });
            }
        }
    }
    focusless
}
