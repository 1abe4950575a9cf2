//! A rule read in one direction, and what it turns a term into.

use std::sync::Arc;

use super::guess::Guesses;
use super::weights::{Formula, Known, formulas, solve};
use crate::language::syntax::Equation;
use crate::language::term::{Op, Sort, Store, Term, Terms};
use crate::logic::kernel::Rule;
use crate::logic::theory::{Bindings, Compiled, Form, LEFT, RIGHT, Scheme, Theory};

/// The most combinations of guesses for one use of a rule.
const MOST_TRIALS: usize = 36;

pub(crate) enum Reading {
    /// RDP from left to right. The other way is found by unfolding the other side.
    Unfold,
    Equation {
        law: Arc<Compiled>,
        side: usize,
        formulas: Vec<Formula>,
    },
}

impl Reading {
    /// The ways to read an axiom or a theorem, from left to right first.
    pub fn all(theory: &Theory, store: &Store, rule: Rule<'_>) -> Vec<Self> {
        let form = match rule {
            Rule::Axiom(law) => Some(theory.laws[law].form.clone()),
            Rule::Theorem(theorem) => {
                let [left, right] = theorem.sides();
                Form::equation(store, Equation { left, right, conditions: Vec::new() }).ok()
            }
            Rule::Solution(_) | Rule::Meadow | Rule::Choice | Rule::Basic => None,
        };
        match form {
            Some(Form::Scheme(Scheme::Rdp)) => vec![Self::Unfold],
            Some(Form::Equation(law)) => [(LEFT, law.equation.left), (RIGHT, law.equation.right)]
                .map(|(side, from)| Self::Equation {
                    law: law.clone(),
                    side,
                    formulas: formulas(store, from),
                })
                .into(),
            _ => Vec::new(),
        }
    }

    /// The side that is matched, and the side that takes its place.
    pub fn sides(&self) -> Option<[Term; 2]> {
        let Self::Equation { law, side, .. } = self else { return None };
        let Equation { left, right, .. } = law.equation;
        Some(if *side == LEFT { [left, right] } else { [right, left] })
    }

    /// Whether it starts from a variable or a constant, and so applies almost anywhere.
    pub fn inflates(&self, store: &Store) -> bool {
        self.sides().is_some_and(|[from, to]| {
            let is_leaf =
                |term| matches!(store.op(term), Op::Var(_)) || store.args(term).is_empty();
            is_leaf(from) && (!is_leaf(to) || matches!(store.op(to), Op::Var(_)))
        })
    }

    /// The terms that `term` may become. The kernel has the last word on each.
    pub fn apply(
        &self,
        store: &mut Store,
        term: Term,
        guesses: &Guesses,
        bindings: &mut Bindings,
    ) -> Terms {
        let Self::Equation { law, side, formulas } = self else {
            return store.unfold(term).into_iter().collect();
        };
        let Compiled { template, variables, .. } = &**law;
        template.reset(bindings);
        if !template.fit(store, *side, term, bindings) {
            return Terms::new();
        }
        let is_open =
            |slot, bindings: &Bindings| bindings.get(slot).is_none() && !template.determines(slot);
        if !formulas.is_empty() && variables.iter().any(|&(_, slot)| is_open(slot, bindings)) {
            let value =
                |&(variable, slot)| Some((variable, store.value(bindings.get(slot)?)?.clone()));
            let mut known: Known = variables.iter().filter_map(value).collect();
            solve(store, formulas, term, &mut known);
            for (variable, value) in known {
                if let Some(&(_, slot)) = variables.iter().find(|&&(own, _)| own == variable) {
                    let value = store.number(value);
                    template.bind(store, slot, value, bindings);
                }
            }
        }
        let finish = |store: &mut Store, bindings: &mut Bindings| {
            let other = if *side == LEFT { RIGHT } else { LEFT };
            if template.admits(store, bindings) {
                template.build(store, other, bindings)
            } else {
                None
            }
        };
        let open: Vec<(Sort, usize)> = (variables.iter())
            .filter(|&&(_, slot)| is_open(slot, bindings))
            .filter_map(|&(variable, slot)| match store.op(variable) {
                Op::Var(sort) => Some((sort, slot)),
                _ => None,
            })
            .collect();
        if open.is_empty() {
            return finish(store, bindings).into_iter().collect();
        }
        let mut trials = vec![bindings.clone()];
        for (sort, slot) in open {
            let extend = |(trial, guess): (&Bindings, Term)| {
                let mut trial = trial.clone();
                template.bind(store, slot, guess, &mut trial).then_some(trial)
            };
            let pairs = trials.iter().flat_map(|trial| guesses.of(sort).map(move |g| (trial, g)));
            trials = pairs.filter_map(extend).take(MOST_TRIALS).collect();
        }
        trials.iter_mut().filter_map(|trial| finish(store, trial)).collect()
    }
}
