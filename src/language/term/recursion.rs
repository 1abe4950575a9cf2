//! Guarded recursive specifications.

use super::{Has, Op, Replacement, Store, Term, TermView};

/// Why a term cannot be the right-hand side of a recursion equation.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Flaw {
    Unguarded,
    /// A variable is below something other than prBTA's operators and forks.
    Misplaced,
}

impl Store {
    pub fn flaw(&self, body: Term) -> Option<Flaw> {
        if self.has(body, Has::MISPLACED) {
            Some(Flaw::Misplaced)
        } else if self.has(body, Has::UNGUARDED) {
            Some(Flaw::Unguarded)
        } else {
            None
        }
    }

    /// The name of a variable that a declared constant in the bodies has too. Such equations
    /// cannot be written down, because the constant would read as the variable.
    pub fn captured_constant(&self, equations: &[[Term; 2]]) -> Option<Term> {
        let operators = &self.signature.operators;
        let names = equations.iter().map(|&[name, _]| name);
        let namesakes: Vec<_> =
            names.filter(|&name| operators.contains_key(self.text(name))).collect();
        if namesakes.is_empty() {
            return None;
        }
        let applications =
            self.subterms(equations.as_flattened(), |it| self.has(it, Has::DECLARED));
        applications.into_iter().find_map(|term| match self.view(term) {
            TermView::Apply { name, operands: Term::EMPTY_LIST, .. }
                if namesakes.contains(&name) =>
            {
                Some(name)
            }
            _ => None,
        })
    }

    /// Shorter names first, so that `X2` precedes `X10`.
    fn name_order(&self, name: Term) -> (usize, &str) {
        (self.text(name).len(), self.text(name))
    }

    /// The specification with these names and bodies, unless a body has a flaw, or a name repeats
    /// or captures a constant.
    pub fn specification(&mut self, mut equations: Vec<[Term; 2]>) -> Option<Term> {
        equations.sort_by_key(|&[name, _]| self.name_order(name));
        let distinct =
            equations.windows(2).all(|pair| matches!(pair, [[name, _], [next, _]] if name != next));
        let guarded = equations.iter().all(|&[_, body]| self.flaw(body).is_none());
        if !distinct || !guarded || self.captured_constant(&equations).is_some() {
            return None;
        }
        Some(self.make(Op::Specification, equations.as_flattened()))
    }

    /// The names and bodies of a specification.
    pub fn equations(&self, specification: Term) -> &[[Term; 2]] {
        self.args(specification).as_chunks().0
    }

    pub fn body(&self, specification: Term, name: Term) -> Option<Term> {
        let equations = self.equations(specification);
        let wanted = self.name_order(name);
        let found = equations.binary_search_by_key(&wanted, |&[name, _]| self.name_order(name));
        let [_, body] = equations[found.ok()?];
        Some(body)
    }

    /// A body with each variable replaced by what `value` gives for its name.
    pub fn bind(
        &mut self,
        body: Term,
        mut value: impl FnMut(&mut Self, Term) -> Option<Term>,
    ) -> Option<Term> {
        self.substitute(body, |store, term| match store.view(term) {
            TermView::Bound { name } => {
                value(store, name).map_or(Replacement::Fail, Replacement::With)
            }
            _ if !store.has(term, Has::BOUND) => Replacement::With(term),
            _ => Replacement::Descend,
        })
    }

    /// The right-hand side of RDP for the constant `rec X { ... }`.
    pub fn unfold(&mut self, constant: Term) -> Option<Term> {
        let TermView::Rec { name, specification } = self.view(constant) else { return None };
        let body = self.body(specification, name)?;
        self.bind(body, |store, name| Some(store.make(Op::Rec, &[name, specification])))
    }
}
