//! Chains over rational functions, against dense elimination and against numbers at random points.

use crate::base::algebra::{Fraction, Polynomial};
use crate::base::limits::{Budget, Limit, Limits};
use crate::base::number::Number;
use crate::engines::graph::parametric::{ParametricRow, has_loop, solve_all, solve_from};
use crate::engines::graph::solve::{LinearRow, solve, unloop};
use crate::engines::graph::{Vertex, gather};

fn budget() -> Budget {
    Budget::start(&Limits::default())
}

fn complement(weight: &Fraction) -> Fraction {
    Fraction::ONE.minus(weight, &mut budget()).unwrap()
}

/// A weight that lies strictly between 0 and 1 if the unknowns do.
fn weight(random: &mut fastrand::Rng) -> Fraction {
    let unknown = Fraction::from(Polynomial::unknown(random.u32(..2)));
    match random.u8(..8) {
        0..2 => Fraction::constant(Number::ratio(1, random.i64(2..4))),
        2 => Fraction::ONE.plus(&unknown, &mut budget()).unwrap().inverse(),
        _ => unknown,
    }
}

/// Rows that lead at most `back` states back and four ahead. Past the end are the exits.
fn chain(random: &mut fastrand::Rng, count: Vertex, back: Vertex) -> Vec<ParametricRow> {
    let exits = random.u32(2..8);
    let row = |state: Vertex| {
        let (mut row, mut rest) = (ParametricRow::new(), Fraction::ONE);
        for left in (0..random.u8(1..4)).rev() {
            let mut column = random.u32((state + 1).saturating_sub(back)..state + 5);
            if column >= count {
                column = count + random.u32(..exits);
            }
            let share = if left == 0 { Fraction::ONE } else { weight(random) };
            row.push((column, rest.times(&share, &mut budget()).unwrap()));
            rest = rest.times(&complement(&share), &mut budget()).unwrap();
        }
        row
    };
    (0..count).map(row).collect()
}

/// Two copies of each state, each of which leads into either copy.
fn doubled(random: &mut fastrand::Rng, rows: &[ParametricRow]) -> Vec<ParametricRow> {
    let count = rows.len() as Vertex;
    let mixes = random.bool();
    let mut doubled = Vec::new();
    for copy in [0, count] {
        for row in rows {
            let moved = |(column, weight): &(Vertex, Fraction)| {
                let copy = if mixes { count * random.u32(..2) } else { copy };
                (column + if *column < count { copy } else { count }, weight.clone())
            };
            doubled.push(row.iter().map(moved).collect());
        }
    }
    doubled
}

/// Gauss and Jordan's method, in the order of the states.
fn solve_densely(rows: &[ParametricRow]) -> Vec<ParametricRow> {
    let (count, budget) = (rows.len(), &mut budget());
    let mut matrix = vec![vec![Fraction::ZERO; count + 8]; count];
    for (dense, row) in matrix.iter_mut().zip(rows) {
        for (column, weight) in row {
            dense[*column as usize] = dense[*column as usize].plus(weight, budget).unwrap();
        }
    }
    for state in 0..count {
        let leaving = complement(&std::mem::replace(&mut matrix[state][state], Fraction::ZERO));
        for entry in &mut matrix[state] {
            *entry = entry.times(&leaving.inverse(), budget).unwrap();
        }
        if leaving.is_zero() {
            matrix[state][count] = Fraction::ONE;
        }
        let solved = matrix[state].clone();
        for row in &mut matrix {
            let factor = std::mem::replace(&mut row[state], Fraction::ZERO);
            for (entry, share) in row.iter_mut().zip(&solved) {
                *entry = entry.plus(&factor.times(share, budget).unwrap(), budget).unwrap();
            }
        }
    }
    let sparse = |row: Vec<Fraction>| (0..).zip(row).filter(|entry| !entry.1.is_zero()).collect();
    matrix.into_iter().map(sparse).collect()
}

fn row_at(row: &ParametricRow, point: &[Number; 2]) -> LinearRow {
    let at = |polynomial: &Polynomial| {
        polynomial.value_at(&|unknown| point[unknown as usize].clone(), &mut budget()).unwrap()
    };
    let value = |weight: &Fraction| &at(weight.numerator()) / &at(weight.denominator());
    let mut row = row.iter().map(|(column, weight)| (*column, value(weight))).collect();
    gather(&mut row);
    row
}

#[test]
fn solutions_are_those_of_dense_elimination() {
    let random = &mut fastrand::Rng::with_seed(1);
    for round in 0..120 {
        let mut rows = chain(random, 1 + round % 7, round % 4);
        if round % 7 < 3 {
            rows = doubled(random, &rows);
        }
        let expected = solve_densely(&rows);
        assert_eq!(solve_all(rows.clone(), &mut budget()).unwrap(), expected, "round {round}");
        for (start, expected) in (0..).zip(expected) {
            assert_eq!(solve_from(rows.clone(), start, &mut budget()), Ok(expected));
        }
    }
}

#[test]
fn solutions_have_the_values_of_the_closed_chain() {
    let random = &mut fastrand::Rng::with_seed(2);
    for round in 0..40 {
        let rows = chain(random, 16, round % 3);
        let point = [(); 2].map(|()| Number::ratio(random.i64(1..100), 100));
        let mut closed: Vec<LinearRow> = rows.iter().map(|row| row_at(row, &point)).collect();
        assert_eq!(Ok(has_loop(&rows)), unloop(&mut closed, 16, &mut budget()));
        solve(&mut closed, 16, &mut budget()).unwrap();
        assert_eq!(row_at(&solve_from(rows, 0, &mut budget()).unwrap(), &point), closed[0]);
    }
}

#[test]
fn a_start_that_is_an_exit_leaves_at_once() {
    assert_eq!(solve_from(Vec::new(), 3, &mut budget()), Ok(vec![(3, Fraction::ONE)]));
}

#[test]
fn an_exploding_solution_ends_in_a_limit() {
    let row = |state: Vertex| {
        let stay = Fraction::from(Polynomial::unknown(state));
        vec![((state + 1) % 40, complement(&stay)), (41 + state % 2, stay)]
    };
    let solved = solve_from((0..40).map(row).collect(), 0, &mut budget().capped(1 << 20));
    assert_eq!(solved, Err(Limit::Memory));
}
