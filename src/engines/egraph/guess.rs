//! Values for the variables that a rule has on one side only, taken from the goal.

use crate::language::term::{Op, Sort, Store, Term, TermView};

/// The most values that are tried for one variable.
const MOST: usize = 6;

/// With no values, a rule that needs one gives nothing.
#[derive(Default)]
pub(crate) struct Guesses(Vec<(Sort, Term)>);

impl Guesses {
    pub fn new(store: &mut Store, goal: [Term; 2]) -> Self {
        let mut guesses = Self::default();
        let terms = store.subterms(&goal, |_| true);
        for term in terms {
            match store.view(term) {
                TermView::Choice { weight, .. } => guesses.offer(Sort::Probability, weight),
                TermView::Proj { depth, .. } => guesses.offer(Sort::Natural, depth),
                TermView::Foci => guesses.offer(Sort::Foci, term),
                TermView::Action { focus, .. } if focus != Term::NO_FOCUS => {
                    guesses.offer(Sort::Foci, store.make(Op::Foci, &[focus]));
                }
                _ => {}
            }
            guesses.offer(store.sort(term), term);
        }
        guesses
    }

    fn offer(&mut self, sort: Sort, term: Term) {
        if self.of(sort).count() < MOST && !self.0.contains(&(sort, term)) {
            self.0.push((sort, term));
        }
    }

    pub(super) fn of(&self, sort: Sort) -> impl Iterator<Item = Term> {
        self.0.iter().filter(move |&&(own, _)| own == sort).map(|&(_, term)| term)
    }
}
