//! Theorems as rules from left to right.

use crate::language::syntax::Condition;
use crate::language::term::{Store, Term};
use crate::logic::kernel::Theorem;
use crate::logic::proof::By;

/// A theorem that is turned the way in which it simplifies.
#[derive(Clone)]
pub(super) struct OrientedLemma {
    pub theorem: Theorem,
    pub by: By,
    /// Whether it fits its own result, as a law of commutation does. It then leads only to older terms.
    pub is_permutation: bool,
    /// Whether it is tried before the axioms, because its left side need not be a normal form.
    pub is_eager: bool,
}

impl OrientedLemma {
    /// The theorem with an operator on the left, and no variable that only the right has.
    pub fn new(store: &mut Store, theorem: &Theorem, by: By) -> Option<Self> {
        let mut ways = [theorem.clone(), theorem.symmetry()];
        let length = |side| store.subterms(&[side], |_| true).len();
        ways.sort_by_key(|way| std::cmp::Reverse(length(way.sides()[0])));
        let theorem = ways.into_iter().find(|way| {
            let [left, right] = way.sides().map(|side| store.variables(&[side]));
            store.op(way.sides()[0]).is_operator() && right.iter().all(|it| left.contains(it))
        })?;
        let is_permutation = theorem.pattern(store).is_some_and(|(template, origin)| {
            template.rewrite_open(store, theorem.sides()[1], origin).is_some()
        });
        Some(Self { theorem, by, is_permutation, is_eager: matches!(by, By::Given(_)) })
    }

    /// What it turns a term into, and under which conditions.
    pub fn rewrite(&self, store: &mut Store, term: Term) -> Option<(Term, Vec<Condition>)> {
        let [left, right] = self.theorem.sides();
        if term == left {
            return Some((right, self.theorem.conditions().to_vec()));
        } else if store.op(term) != store.op(left) {
            return None;
        }
        let (template, origin) = self.theorem.pattern(store)?;
        template.rewrite_open(store, term, origin)
    }
}
