//! Brings a family into the form in which prU4 to prU6 take it.
//!
//! That takes several uses of the family laws, most of them backwards, and none of which looks
//! like progress in a list of moves.

use crate::engines::model;
use crate::language::term::{Has, Op, Store, Term, TermView};

/// For `(x <| f.m |> y) / u`, the closed family u as `f.s (+) encap[f](v)` or as `encap[f](v)`,
/// unless it has such a form already. It is a proposal, which the rewriter has yet to derive.
pub(super) fn at_focus(store: &mut Store, term: Term) -> Option<Term> {
    let TermView::Use { thread, family } = store.view(term) else { return None };
    let TermView::Post { action, .. } = store.view(thread) else { return None };
    let TermView::Action { focus, .. } = store.view(action) else { return None };
    if store.op(focus) != Op::Name || store.has(family, Has::VARIABLE) {
        return None;
    }
    let foci = store.make(Op::Foci, &[focus]);
    let is_at_focus = |store: &Store, part| matches!(store.view(part), TermView::Named { focus: own, .. } if own == focus);
    let is_without_focus = |store: &Store, part| matches!(store.view(part), TermView::Encap { foci: own, .. } if own == foci);
    let is_split = match store.view(family) {
        TermView::Compose { left, right } => {
            is_at_focus(store, left) && is_without_focus(store, right)
        }
        _ => is_without_focus(store, family),
    };
    if is_split {
        return None;
    }
    let normal = model::normal_form(store, family).ok()?.term;
    let parts = store.subterms(&[normal], |_| true);
    let named = parts.into_iter().find(|&part| is_at_focus(store, part));
    let removed = store.make(Op::Encap, &[foci, normal]);
    let others = model::normal_form(store, removed).ok()?.term;
    let others = store.make(Op::Encap, &[foci, others]);
    Some(named.map_or(others, |named| store.make(Op::Compose, &[named, others])))
}
