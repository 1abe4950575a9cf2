//! The variables of laws: finding them, replacing them and making new ones.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Has, Op, Replacement, Sort, Store, Term};
use crate::base::number::Number;

impl Store {
    /// The variables of these terms, in the order of their first occurrence.
    pub fn variables(&self, terms: &[Term]) -> Vec<Term> {
        let mut open = self.subterms(terms, |term| self.has(term, Has::VARIABLE));
        open.retain(|&term| matches!(self.op(term), Op::Var(_)));
        open
    }

    /// The term with each `[variable, value]` replaced, all at once, unless that is ill formed.
    /// The value of a run is a list, or another run.
    pub fn instantiate(&mut self, term: Term, values: &[[Term; 2]]) -> Option<Term> {
        // A specification around the variable would capture such a value's recursion variables.
        if values.iter().any(|&[_, value]| self.has(value, Has::BOUND)) {
            return None;
        }
        let values: FxHashMap<_, _> = values.iter().map(|&[name, value]| (name, value)).collect();
        self.substitute(term, |store, part| match values.get(&part) {
            Some(&value) => Replacement::With(value),
            None if store.has(part, Has::VARIABLE) => Replacement::Descend,
            None => Replacement::With(part),
        })
    }

    /// A variable that is named `stem`, with a number after it if `avoid` holds that name.
    pub fn fresh_variable(&mut self, stem: &str, sort: Sort, avoid: &[Term]) -> Term {
        let taken: FxHashSet<_> = self.subterms(avoid, |_| true).into_iter().collect();
        let (mut name, mut number) = (self.name(stem), 0usize);
        while taken.contains(&name) {
            number += 1;
            name = self.name(&format!("{stem}{number}"));
        }
        self.make(Op::Var(sort), &[name])
    }

    /// Whether a number is in [0, 1] by its form, whatever its variables stand for.
    pub fn is_probability(&self, number: Term) -> bool {
        let (mut pending, mut seen) = (vec![number], FxHashSet::default());
        while let Some(part) = pending.pop() {
            match (self.op(part), self.args(part)) {
                _ if !seen.insert(part) => {}
                (Op::Var(Sort::Probability), _) => {}
                (Op::Mul, factors) => pending.extend(factors),
                (Op::Power, &[base, _]) => pending.push(base),
                (Op::Add, &[Term::ONE, negated]) if self.op(negated) == Op::Neg => {
                    pending.extend(self.args(negated));
                }
                _ if self.value(part).is_some_and(Number::is_probability) => {}
                _ => return false,
            }
        }
        true
    }

    /// Whether a number is an integer by its form, whatever its variables stand for.
    pub fn is_whole(&self, number: Term) -> bool {
        let parts = self.subterms(&[number], |part| {
            self.sort(part) == Sort::Number && !matches!(self.op(part), Op::Size | Op::Length)
        });
        parts.into_iter().all(|part| match self.op(part) {
            Op::Var(Sort::Natural) | Op::Add | Op::Mul | Op::Neg | Op::Power | Op::Sign => true,
            _ => self.value(part).is_some_and(|n: &Number| n.is_natural() || (-n).is_natural()),
        })
    }
}
