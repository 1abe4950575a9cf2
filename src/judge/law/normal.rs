//! The normal form of a term with variables: a general one, and its exceptions.

use super::exceptions::{Piece, with_exceptions};
use super::graph_term::{GraphTerm, Spelling, graph_term};
use super::unfolding::{no_values, unfolded};
use super::verdict::{is_proved, is_vacuous, surely};
use super::wording::formula;
use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::language::syntax::{Condition, Equation, Relation};
use crate::language::term::{Sort, Store, Term, TermView};
use crate::logic::meadow::{self, SolvedCase};
use crate::logic::theory::Theory;

/// What a case that waits costs.
const BYTES_PER_CASE: usize = 16 << 10;

/// A general answer with its exceptions.
pub(crate) struct ByCases<T> {
    pub pieces: Vec<Piece<T>>,
    pub fair: bool,
}

/// Terms that equal `term` wherever `given` holds, with weights in lowest terms.
pub(crate) fn normal_forms(
    theory: &Theory,
    store: &mut Store,
    term: Term,
    given: &[Condition],
) -> Result<ByCases<Term>> {
    if is_vacuous(store, given) {
        return Err(no_values());
    }
    if store.sort(term) == Sort::Number {
        of_number(store, term, given)
    } else {
        of_graphs(theory, store, term, given)
    }
}

/// A thread, or a family, whose graph is one head.
fn of_graphs(
    theory: &Theory,
    store: &mut Store,
    thread: Term,
    given: &[Condition],
) -> Result<ByCases<Term>> {
    let graphs = unfolded(theory, store, thread, given)?;
    let (mut cases, mut nested) = (Vec::new(), Vec::new());
    for (answer, graph) in graphs.iter().enumerate() {
        cases.push(Piece { conditions: graph.conditions.clone(), answer });
        nested.push(graph_term(store, &graph.states, Spelling::Nested)?);
    }
    let agrees = |store: &mut Store, &a: &usize, &b: &usize, conditions: &[Condition]| {
        let GraphTerm { term: left, ref needs } = nested[a];
        let law = Equation { left, right: nested[b].term, conditions: conditions.to_vec() };
        needs.iter().all(|&need| surely(store, conditions, need)) && is_proved(theory, store, &law)
    };
    let mut pieces = Vec::new();
    for Piece { conditions, answer } in with_exceptions(store, given, &cases, agrees) {
        let answer = graph_term(store, &graphs[answer].states, Spelling::Listed)?.term;
        pieces.push(Piece { conditions, answer });
    }
    Ok(ByCases { pieces, fair: graphs.iter().any(|graph| graph.fair) })
}

fn of_number(store: &mut Store, number: Term, given: &[Condition]) -> Result<ByCases<Term>> {
    let cases = values_by_case(store, number, given);
    let cases = cases.map_err(|limit| Error::reached(limit, &store.budget))?;
    if cases.is_empty() {
        return Err(no_values());
    }
    let agrees = |store: &mut Store, &a: &Term, &b: &Term, conditions: &[Condition]| {
        are_equal(store, [a, b], conditions)
    };
    Ok(ByCases { pieces: with_exceptions(store, given, &cases, agrees), fair: false })
}

/// Whether two numbers are surely equal under conditions.
pub(super) fn are_equal(store: &mut Store, args: [Term; 2], conditions: &[Condition]) -> bool {
    args[0] == args[1] || surely(store, conditions, Condition { relation: Relation::Equal, args })
}

/// Splits on the argument of each inverse and sign, the innermost first.
fn values_by_case(
    store: &mut Store,
    number: Term,
    given: &[Condition],
) -> Result<Vec<Piece<Term>>, Limit> {
    let (mut found, mut waiting) = (Vec::new(), vec![Vec::new()]);
    while let Some(outer) = waiting.pop() {
        store.budget.charge(BYTES_PER_CASE);
        store.budget.check()?;
        for SolvedCase { conditions: solved, mut case } in
            meadow::solved_cases(store, &[given, &outer].concat())?
        {
            let conditions = [&outer[..], &solved].concat();
            if is_vacuous(store, &[given, &conditions].concat()) {
                continue;
            }
            let reading = case.value(store, number)?;
            let splits = reading.undecided.map(|term| splits(store, term)).unwrap_or_default();
            // What a split has not settled stays in the answer, which is still equal to the number.
            if splits.is_empty() || splits.iter().any(|split| conditions.contains(split)) {
                found.push(Piece { conditions, answer: formula(store, &reading.fraction) });
            } else {
                waiting.extend(splits.iter().map(|&split| [&conditions[..], &[split]].concat()));
            }
        }
    }
    Ok(found)
}

/// The cases that decide an inverse or a sign, the general one last.
fn splits(store: &Store, undecided: Term) -> Vec<Condition> {
    match store.view(undecided) {
        TermView::Inverse { operand } => {
            vec![Condition::zero(operand), Condition::nonzero(operand)]
        }
        TermView::Sign { operand } => {
            [Condition::zero, Condition::negative, Condition::positive].map(|it| it(operand)).into()
        }
        _ => Vec::new(),
    }
}
