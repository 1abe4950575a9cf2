//! One step of a chain: instances of a rule, in either direction, under congruence.

use rustc_hash::FxHashSet;

use super::{Kernel, Refusal, Rule, Theorem};
use crate::language::term::{Store, Term, Terms};
use crate::logic::theory::{Form, Scheme};

type Pairs = smallvec::SmallVec<[[Term; 2]; 6]>;

impl Kernel<'_> {
    /// From `a = b`, concludes `a = next`, where `next` is `b` with the rule used at one or more
    /// positions that do not overlap.
    pub fn step(
        &mut self,
        store: &mut Store,
        chain: &Theorem,
        next: Term,
        rule: Rule<'_>,
    ) -> Result<Theorem, Refusal> {
        let [first, last] = chain.sides;
        if store.sort(last) != store.sort(next) {
            return Err(Refusal::Unjustified([last, next]));
        } else if last == next {
            self.applies_within(store, last, rule)?;
        } else {
            self.accounts_for(store, [last, next], rule)?;
        }
        let mut axioms = chain.axioms.clone();
        match rule {
            Rule::Axiom(law) => axioms.insert(law),
            Rule::Theorem(theorem) => axioms.include(&theorem.axioms),
            Rule::Solution(solution) => axioms.include(&solution.axioms),
        }
        Ok(Theorem::new([first, next], axioms))
    }

    fn accounts_for(
        &mut self,
        store: &mut Store,
        pair: [Term; 2],
        rule: Rule<'_>,
    ) -> Result<(), Refusal> {
        // Matching costs a theorem's size at each position, and most are used just as they stand.
        if let Rule::Theorem(theorem) = rule
            && differences(store, pair, |_, pair| theorem.states(pair)).is_ok()
        {
            return Ok(());
        }
        differences(store, pair, |store, pair| self.is_instance(store, pair, rule))
    }

    /// A step that changes nothing must still be a use of its rule.
    fn applies_within(
        &mut self,
        store: &mut Store,
        term: Term,
        rule: Rule<'_>,
    ) -> Result<(), Refusal> {
        let (mut pending, mut seen) = (vec![term], FxHashSet::default());
        while let Some(part) = pending.pop() {
            store.budget.check()?;
            if self.is_instance(store, [part, part], rule) {
                return Ok(());
            }
            pending.extend(positions(store, part).into_iter().filter(|&below| seen.insert(below)));
        }
        // A law of closed numbers has left no trace of its variables to check.
        let numeric = matches!(rule, Rule::Axiom(law) if self.theory.laws[law].is_numeric(store));
        if numeric && store.value(term).is_some() { Ok(()) } else { Err(Refusal::Unused) }
    }

    /// Whether the two terms, in either order, are an instance of the rule.
    pub fn is_instance(&mut self, store: &mut Store, [a, b]: [Term; 2], rule: Rule<'_>) -> bool {
        let template = match rule {
            Rule::Solution(solution) => {
                return solution.equations.contains(&[a, b])
                    || solution.equations.contains(&[b, a]);
            }
            Rule::Theorem(theorem) if theorem.states([a, b]) => return true,
            Rule::Theorem(theorem) => theorem.template(store),
            Rule::Axiom(law) => match &self.theory.laws[law].form {
                Form::Equation(compiled) => Some(&compiled.template),
                Form::Scheme(Scheme::Rdp) => {
                    return store.unfold(a) == Some(b) || store.unfold(b) == Some(a);
                }
                Form::Scheme(Scheme::Rsp | Scheme::Fair) => None,
            },
        };
        template.is_some_and(|template| {
            template.has_instance(store, a, b, &mut self.scratch)
                || template.has_instance(store, b, a, &mut self.scratch)
        })
    }
}

/// Succeeds if each difference between the terms lies within a pair that is `justified`.
fn differences(
    store: &mut Store,
    pair: [Term; 2],
    mut justified: impl FnMut(&mut Store, [Term; 2]) -> bool,
) -> Result<(), Refusal> {
    let (mut pending, mut seen) = (Pairs::from_slice(&[pair]), FxHashSet::default());
    while let Some(pair) = pending.pop() {
        store.budget.check()?;
        if !justified(store, pair) {
            let below = congruence(store, pair).ok_or(Refusal::Unjustified(pair))?;
            pending.extend(below.into_iter().filter(|&[a, b]| a != b && seen.insert([a, b])).rev());
        }
    }
    Ok(())
}

/// The pairs of operands of two terms that are alike in all else.
pub(crate) fn congruence(store: &mut Store, [a, b]: [Term; 2]) -> Option<Pairs> {
    let (below_a, below_b) = (positions(store, a), positions(store, b));
    let alike = store.op(a) == store.op(b)
        && below_a.len() == below_b.len()
        && !below_a.is_empty()
        && (store.op(a).is_function() || store.with_operands(a, &below_b) == b);
    if !alike {
        return None;
    }
    Some(below_a.into_iter().zip(below_b).map(<[Term; 2]>::from).collect())
}

/// The subterms that congruence reaches. A weight, an action and a specification are parts of
/// their operator, as in the paper, so it reaches none of them.
pub(crate) fn positions(store: &Store, term: Term) -> Terms {
    if store.op(term).is_function() {
        Terms::from_slice(store.args(term))
    } else {
        store.operands(term)
    }
}
