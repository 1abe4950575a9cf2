//! The recursive specification principle: a guarded specification has only one solution.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Kernel, Refusal, Solution, Theorem};
use crate::language::term::{Op, Sort, Store, Term};
use crate::logic::theory::Scheme;

impl Kernel<'_> {
    /// Takes a premise `s = t` for each variable X of a specification E, where t is X's body with
    /// each variable replaced by its premise's left-hand side. Concludes `s = rec X E` for each.
    pub fn rsp(
        &mut self,
        store: &mut Store,
        specification: Term,
        premises: &[(Term, &Theorem)],
    ) -> Result<Solution, Refusal> {
        let grounds = self.invoke(Scheme::Rsp, premises.iter().map(|&(_, premise)| premise))?;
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
        let mut conclusions = Vec::new();
        for [name, body] in equations {
            store.budget.check()?;
            let [thread, unfolded] = given[&name];
            let expected = store
                .bind(body, |_, name| given.get(&name).map(|&[thread, _]| thread))
                .ok_or(Refusal::Unmatched(name))?;
            if unfolded != expected {
                return Err(Refusal::Premise { name, expected });
            }
            conclusions.push([thread, store.make(Op::Rec, &[name, specification])]);
        }
        Ok(Solution { equations: Rc::new(conclusions.into_iter().collect()), grounds })
    }
}
