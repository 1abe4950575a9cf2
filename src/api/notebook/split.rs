//! Brings a family into the form in which prU4 to prU6 take it.
//!
//! That takes several uses of the family laws, most of them backwards, and none of which looks
//! like progress in a list of moves.

use crate::engines::model;
use crate::language::term::{Has, Op, Store, Term};

/// For `(x <| f.m |> y) / u`, the closed family u as `f.s (+) encap[f](v)` or as `encap[f](v)`,
/// unless it has such a form already. It is a proposal, which the prover has yet to derive.
pub(super) fn at_focus(store: &mut Store, term: Term) -> Option<Term> {
    let operands = |store: &Store, term, op| (store.op(term) == op).then(|| store.parts::<2>(term));
    let [thread, family] = operands(store, term, Op::Use)?;
    let [_, action] = operands(store, thread, Op::Post)?;
    let [focus, _] = operands(store, action, Op::Action)?;
    if store.op(focus) != Op::Name || store.has(family, Has::VARIABLE) {
        return None;
    }
    let foci = store.make(Op::Foci, &[focus]);
    let begins = |store: &Store, term, op, first| {
        operands(store, term, op).is_some_and(|[operand, _]| operand == first)
    };
    let is_split = match operands(store, family, Op::Compose) {
        Some([u, v]) => begins(store, u, Op::Named, focus) && begins(store, v, Op::Encap, foci),
        None => begins(store, family, Op::Encap, foci),
    };
    if is_split {
        return None;
    }
    let (normal, _) = model::normal_form(store, family).ok()?;
    let parts = store.subterms(&[normal], |_| true);
    let named = parts.into_iter().find(|&part| begins(store, part, Op::Named, focus));
    let removed = store.make(Op::Encap, &[foci, normal]);
    let (others, _) = model::normal_form(store, removed).ok()?;
    let others = store.make(Op::Encap, &[foci, others]);
    Some(named.map_or(others, |named| store.make(Op::Compose, &[named, others])))
}
