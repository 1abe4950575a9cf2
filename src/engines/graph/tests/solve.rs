//! Components against reachability, and solving against dense elimination.

use crate::base::limits::{Budget, Limits};
use crate::base::number::Number;
use crate::engines::graph::solve::{LinearRow, components, solve, unloop};
use crate::engines::graph::{Vertex, gather, lift};

/// Each system has this many constants, of which the last is the trap.
const CONSTANTS: usize = 3;

fn budget() -> Budget {
    Budget::start(&Limits::default())
}

/// Rows of `degree` weights, in parts of `total` if that is given.
fn system(
    random: &mut fastrand::Rng,
    count: Vertex,
    degree: usize,
    total: Option<i64>,
) -> Vec<LinearRow> {
    let row = |_| {
        let mut row: LinearRow =
            (0..degree).map(|_| (random.u32(..count + 2), random.i64(1..9).into())).collect();
        let total = total.map_or_else(|| row.iter().map(|entry| &entry.1).sum(), Number::from);
        row[0].1 = &total - &row[1..].iter().map(|entry| &entry.1).sum();
        for (_, weight) in &mut row {
            *weight = &*weight / &total;
        }
        gather(&mut row);
        row
    };
    (0..count).map(row).collect()
}

/// For each row, whether it reaches each column in one or more steps.
fn reachability(rows: &[LinearRow]) -> Vec<Vec<bool>> {
    let mut reaches = vec![vec![false; rows.len() + CONSTANTS]; rows.len()];
    for (from, row) in rows.iter().enumerate() {
        for &(to, _) in row {
            reaches[from][to as usize] = true;
        }
    }
    for via in 0..rows.len() {
        let beyond = reaches[via].clone();
        for reached in reaches.iter_mut().filter(|reached| reached[via]) {
            for (own, other) in reached.iter_mut().zip(&beyond) {
                *own |= other;
            }
        }
    }
    reaches
}

/// Gauss-Jordan elimination of the whole matrix, after trapping the states that reach no constant.
fn naive_solution(rows: &[LinearRow]) -> Vec<LinearRow> {
    let (count, width) = (rows.len(), rows.len() + CONSTANTS);
    let mut matrix = vec![vec![Number::ZERO; width]; count];
    for ((dense, row), reached) in matrix.iter_mut().zip(rows).zip(reachability(rows)) {
        if reached[count..].contains(&true) {
            for (column, p) in row {
                dense[*column as usize] = p.clone();
            }
        } else {
            dense[width - 1] = Number::ONE;
        }
    }
    for pivot in 0..count {
        let leaving = std::mem::take(&mut matrix[pivot][pivot]).complement();
        let solved: Vec<Number> = matrix[pivot].iter().map(|p| p / &leaving).collect();
        for dense in &mut matrix {
            let factor = std::mem::take(&mut dense[pivot]);
            for (p, q) in dense.iter_mut().zip(&solved) {
                *p = &*p + &(&factor * q);
            }
        }
        matrix[pivot] = solved;
    }
    let sparse = |dense: Vec<Number>| (0..).zip(dense).filter(|entry| !entry.1.is_zero()).collect();
    matrix.into_iter().map(sparse).collect()
}

fn solved(rows: &[LinearRow]) -> Vec<LinearRow> {
    let mut rows = rows.to_vec();
    let trap = (rows.len() + CONSTANTS - 1) as Vertex;
    solve(&mut rows, trap, &mut budget()).unwrap();
    rows
}

#[test]
fn components_are_the_classes_of_mutual_reachability_in_order() {
    let mut random = fastrand::Rng::with_seed(2);
    for round in 0..200 {
        let rows = system(&mut random, 1 + round % 20, 1 + round as usize % 3, None);
        let (reaches, mut numbers) = (reachability(&rows), vec![usize::MAX; rows.len()]);
        for (number, members) in components(&rows).iter().enumerate() {
            for &member in members {
                numbers[member as usize] = number;
            }
        }
        for (a, b) in (0..rows.len()).flat_map(|a| (0..rows.len()).map(move |b| (a, b))) {
            assert_eq!(numbers[a] == numbers[b], a == b || reaches[a][b] && reaches[b][a]);
            assert!(!reaches[a][b] || numbers[b] <= numbers[a]);
        }
    }
}

#[test]
fn solutions_agree_with_dense_elimination() {
    let mut random = fastrand::Rng::with_seed(3);
    for round in 0..120 {
        let rows = system(&mut random, 1 + round % 30, 1 + round as usize % 7, None);
        assert_eq!(solved(&rows), naive_solution(&rows));
    }
}

#[test]
fn unlooping_leaves_no_cycle_and_tells_whether_there_was_one() {
    let mut random = fastrand::Rng::with_seed(4);
    let cyclic =
        |rows: &[LinearRow]| reachability(rows).iter().enumerate().any(|(own, to)| to[own]);
    for round in 0..120 {
        let before = system(&mut random, 1 + round % 30, 1 + round as usize % 7, None);
        let mut after = before.clone();
        let trap = (before.len() + CONSTANTS - 1) as Vertex;
        assert_eq!(unloop(&mut after, trap, &mut budget()).unwrap(), cyclic(&before));
        assert!(!cyclic(&after));
    }
}

#[test]
fn lifting_agrees_with_dense_elimination() {
    let mut random = fastrand::Rng::with_seed(5);
    for count in 2..24 {
        let rows = system(&mut random, count, 8, (count % 2 == 0).then_some(10i64.pow(18)));
        assert_eq!(lift::solve(&rows, &mut budget()).unwrap(), Some(naive_solution(&rows)));
    }
}

#[test]
fn a_denominator_that_the_prime_divides_is_no_obstacle() {
    let rows = system(&mut fastrand::Rng::with_seed(6), 18, 9, Some((1 << 61) - 1));
    assert_eq!(lift::solve(&rows, &mut budget()).unwrap(), None);
    assert_eq!(solved(&rows), naive_solution(&rows));
}
