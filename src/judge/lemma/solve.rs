//! Solves the equations of FAIR, whose solution the kernel only checks.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::algebra::Fraction;
use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::engines::fair::FairEquations;
use crate::engines::graph::Vertex;
use crate::engines::graph::parametric::{self, ParametricRow};
use crate::engines::graph::solve::LinearRow;
use crate::language::syntax::Condition;
use crate::language::term::{Numbering, Op, Store, Term};
use crate::logic::kernel::{Case, Share, Theorem, leaves};

/// Where a premise leads.
#[derive(Clone, Copy)]
enum Destination {
    State(Vertex),
    Exit(Term),
}

type Departures = Vec<(Destination, Share)>;

/// The fair solution for each premise. With open weights, it is that of the general case.
pub(super) fn solutions(
    store: &mut Store,
    given: &[Condition],
    premises: &[Theorem],
    exits: &FxHashSet<Term>,
) -> Result<Vec<Term>, Limit> {
    let states: FxHashMap<Term, Vertex> = premises.iter().map(|p| p.sides()[0]).zip(0..).collect();
    let state = |term, guarded: bool| states.get(&term).copied().filter(|_| guarded);
    let is_leaf =
        |_: &Store, term, guarded| state(term, guarded).is_some() || exits.contains(&term);
    let mut rows = Vec::new();
    for premise in premises {
        let found = leaves(store, premise.sides()[1], is_leaf, &mut Vec::new())?;
        let departure = |((leaf, guarded), share)| {
            (state(leaf, guarded).map_or(Destination::Exit(leaf), Destination::State), share)
        };
        rows.push(found.into_iter().map(departure).collect::<Departures>());
    }
    if rows.iter().flatten().any(|(_, share)| matches!(share, Share::Open(_))) {
        return open_solutions(store, given, rows);
    }
    let mut equations = FairEquations::new(premises.len());
    for departures in rows {
        let mut row = LinearRow::new();
        for (destination, share) in departures {
            let column = match destination {
                Destination::State(state) => state,
                Destination::Exit(thread) => equations.exit(store, thread),
            };
            if let Share::Closed(weight) = share {
                row.push((column, weight));
            }
        }
        equations.push(row);
    }
    let mut solutions = equations.solve(&mut store.budget)?;
    Ok((0..premises.len()).map(|state| solutions.take(store, state)).collect())
}

fn open_solutions(
    store: &mut Store,
    given: &[Condition],
    departures: Vec<Departures>,
) -> Result<Vec<Term>, Limit> {
    let mut case = Case::default();
    for &condition in given {
        case.assume(store, condition)?;
    }
    // The threads of the columns after the states: first that of the weight that never leaves.
    let (mut ends, count) = (Numbering::default(), departures.len() as Vertex);
    ends.number(Term::DEAD);
    let mut rows = Vec::new();
    for departures in departures {
        let mut shares = BTreeMap::new();
        for (destination, share) in departures {
            let column = match destination {
                Destination::State(state) => state,
                Destination::Exit(thread) => count + ends.number(store.make(Op::Hide, &[thread])),
            };
            let (share, sum) = (share.term(store), shares.entry(column).or_insert(Term::ZERO));
            *sum = store.sum(*sum, share);
        }
        let mut row = ParametricRow::new();
        for (column, share) in shares {
            row.push((column, case.value(store, share)?.fraction));
        }
        row.retain(|(_, weight)| !weight.is_zero());
        rows.push(row);
    }
    let mut solutions = Vec::new();
    for row in parametric::solve_all(rows, &mut store.budget)? {
        let (mut rest, mut nested) = (Fraction::constant(Number::ZERO), None);
        for (column, weight) in row.into_iter().rev() {
            rest = rest.plus(&weight, &mut store.budget)?;
            let share = weight.times(&rest.inverse(), &mut store.budget)?;
            let (arm, share) = (ends.terms[(column - count) as usize], store.fraction_term(&share));
            nested =
                Some(nested.map_or(arm, |others| store.make(Op::Choice, &[arm, share, others])));
        }
        solutions.push(nested.unwrap_or(Term::DEAD));
    }
    Ok(solutions)
}
