//! The recursive specification principle: a guarded specification has only one solution.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Kernel, Refusal, Solution, Theorem};
use crate::language::term::{Has, Op, Sort, Store, Term, TermView};
use crate::logic::kernel::congruence;
use crate::logic::theory::Scheme;

impl Kernel<'_> {
    /// Takes a premise `s = t` for each variable X of a specification E, where t is X's body with
    /// each variable replaced by its premise's left-hand side. Concludes `s = rec X E` for each.
    /// A pile `sd(...sd(s))` may stand for s if `sd` changes nothing that its variable reaches: that
    /// is RSP for the infinite specification with a copy of the variable for each height.
    pub fn rsp(
        &mut self,
        store: &mut Store,
        specification: Term,
        premises: &[(Term, &Theorem)],
    ) -> Result<Solution, Refusal> {
        let mut grounds = self.invoke(Scheme::Rsp, premises.iter().map(|&(_, premise)| premise))?;
        let equations = store.equations(specification).to_vec();
        // A finder can assemble any term, and every thread solves the unguarded `X = X`.
        if store.op(specification) != Op::Specification
            || store.specification(equations.clone()) != Some(specification)
        {
            return Err(Refusal::Unguarded(specification));
        }
        let mut given = FxHashMap::default();
        for &(name, premise) in premises {
            if store.body(specification, name).is_none()
                || store.sort(premise.sides[0]) != Sort::Thread
                || given.insert(name, premise.sides).is_some()
            {
                return Err(Refusal::Unmatched(name));
            }
        }
        if let Some(&[name, _]) = equations.iter().find(|[name, _]| !given.contains_key(name)) {
            return Err(Refusal::Unmatched(name));
        }
        let (mut conclusions, mut piled, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        for [name, body] in equations {
            store.budget.check()?;
            let [thread, unfolded] = given[&name];
            let expected = store
                .bind(body, |_, name| given.get(&name).map(|&[thread, _]| thread))
                .ok_or(Refusal::Unmatched(name))?;
            let refusal = || Refusal::Premise { name, expected };
            let mut pairs = if unfolded == expected { Vec::new() } else { vec![[body, unfolded]] };
            while let Some(pair @ [part, term]) = pairs.pop() {
                store.budget.check()?;
                match (store.view(part), store.view(term)) {
                    _ if !seen.insert(pair) || part == term && !store.has(part, Has::BOUND) => {}
                    (TermView::Bound { name }, _) if given[&name][0] == term => {}
                    (TermView::Bound { .. }, TermView::Sd { thread }) => {
                        piled.push(part);
                        pairs.push([part, thread]);
                    }
                    _ => pairs.extend(congruence(store, pair).ok_or_else(refusal)?),
                }
            }
            conclusions.push([thread, store.make(Op::Rec, &[name, specification])]);
        }
        // The piles solve the infinite specification by the DT laws, and the constants by RDP.
        let mut fixed = FxHashSet::default();
        while let Some(part) = piled.pop() {
            if !fixed.insert(part) {
                continue;
            }
            let law = match store.view(part) {
                TermView::Bound { name } => {
                    piled.extend(store.body(specification, name));
                    "RDP"
                }
                TermView::Dead => "DT1",
                TermView::Fork { .. } => "DT3",
                TermView::Post { .. } => "DT4",
                TermView::Choice { .. } => "DT5",
                _ => return Err(Refusal::Unfixed(part)),
            };
            grounds.axioms.insert(self.theory.counterpart(law).ok_or(Refusal::Lacks(law))?);
            piled.extend(store.operands(part));
        }
        Ok(Solution { equations: Rc::new(conclusions.into_iter().collect()), grounds })
    }
}
