//! The solution of a chain without cycles.
//!
//! The chain is cut into regions, each of which is entered only at its head. Within a region weight
//! flows forwards, in short polynomials. The long ones, which are the solutions, go backwards, and
//! only from head to head.

use std::collections::BTreeMap;

use super::lump::Lumped;
use super::row::{ParametricRow, bytes, gather};
use crate::base::algebra::Fraction;
use crate::base::limits::{Budget, Limit};
use crate::engines::graph::weighted::Vertex;

/// The degree of a path from the head of a region, beyond which another region starts.
const REGION_DEGREE: u32 = 4;
/// Going backwards costs a polynomial for each exit. With more than these, regions have no bound.
const FEW_EXITS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum RegionRole {
    Unreached,
    Head,
    Inside { head: Vertex, degree: u32 },
}

/// The weights that each of `starts` gives to the trap and the exits.
pub(super) fn solve(
    mut chain: Lumped,
    starts: &[Vertex],
    budget: &mut Budget,
) -> Result<Vec<ParametricRow>, Limit> {
    let starts: Vec<Vertex> = starts.iter().map(|&start| chain.stand_in(start)).collect();
    let exits = exits(&chain);
    let bound = if exits.len() > FEW_EXITS { u32::MAX } else { REGION_DEGREE };
    let heads = merge_regions(&mut chain, &starts, bound, budget)?;
    // The weights sum to 1, so that of one exit is what the others leave.
    let most_used = exits.iter().max_by_key(|&(_, uses)| uses).map(|(&exit, _)| exit);
    let implied = most_used.filter(|_| exits.len() <= FEW_EXITS && heads.len() > starts.len());
    let mut rows = chain.rows;
    substitute(&mut rows, &heads, &starts, implied, budget)?;
    let mut solutions = Vec::with_capacity(starts.len());
    for start in starts {
        let mut row = rows.get(start as usize).cloned().unwrap_or(vec![(start, Fraction::ONE)]);
        if let Some(implied) = implied {
            let mut rest: Vec<Fraction> = row.iter().map(|entry| entry.1.negated()).collect();
            rest.push(Fraction::ONE);
            row.push((implied, Fraction::sum(&rest, budget)?));
            gather(&mut row, budget)?;
        }
        budget.charge(size_of_val(&row[..]));
        budget.check()?;
        solutions.push(row);
    }
    Ok(solutions)
}

/// The exits, each with the number of rows that mention it.
fn exits(chain: &Lumped) -> BTreeMap<Vertex, usize> {
    let mut exits = BTreeMap::new();
    for &(column, _) in chain.order.iter().flat_map(|&state| &chain.rows[state as usize]) {
        if column as usize >= chain.rows.len() {
            *exits.entry(column).or_default() += 1;
        }
    }
    exits
}

/// Each state's role, if no path within a region is to have a degree above `bound`.
fn roles(chain: &Lumped, starts: &[Vertex], bound: u32) -> Vec<RegionRole> {
    use RegionRole::{Head, Inside, Unreached};
    let mut roles = vec![Unreached; chain.rows.len()];
    for &start in starts {
        if let Some(role) = roles.get_mut(start as usize) {
            *role = Head;
        }
    }
    for &state in chain.order.iter().rev() {
        let (head, so_far) = match roles[state as usize] {
            Unreached => continue,
            Head => (state, 0),
            Inside { head, degree } => (head, degree),
        };
        for (column, weight) in &chain.rows[state as usize] {
            let Some(role) = roles.get_mut(*column as usize) else { continue };
            let own = weight.numerator().total_degree().max(weight.denominator().total_degree());
            let degree = so_far.saturating_add(own);
            *role = match *role {
                Unreached if degree <= bound => Inside { head, degree },
                Inside { head: other, degree: known } if other == head && degree <= bound => {
                    Inside { head, degree: degree.max(known) }
                }
                _ => Head,
            };
        }
    }
    roles
}

/// Gives each head a row that mentions only heads and exits. Returns the heads, each after those
/// that it leads to.
fn merge_regions(
    chain: &mut Lumped,
    starts: &[Vertex],
    bound: u32,
    budget: &mut Budget,
) -> Result<Vec<Vertex>, Limit> {
    let roles = roles(chain, starts, bound);
    let mut inflows: Vec<Vec<Fraction>> = vec![Vec::new(); chain.rows.len()];
    let mut heads = Vec::new();
    for &state in chain.order.iter().rev() {
        let inflow = std::mem::take(&mut inflows[state as usize]);
        let before = budget.used();
        let (head, mass) = match roles[state as usize] {
            RegionRole::Unreached => continue,
            RegionRole::Head => {
                heads.push(state);
                (state, Fraction::ONE)
            }
            RegionRole::Inside { head, .. } => (head, Fraction::sum(&inflow, budget)?),
        };
        let mut kept = 0;
        for (column, weight) in std::mem::take(&mut chain.rows[state as usize]) {
            let flow = mass.times(&weight, budget)?;
            kept += flow.bytes();
            match roles.get(column as usize) {
                Some(RegionRole::Inside { .. }) => inflows[column as usize].push(flow),
                _ => chain.rows[head as usize].push((column, flow)),
            }
        }
        settle(budget, before, kept);
        budget.refund(inflow.iter().map(|flow| flow.bytes() as u64).sum());
    }
    heads.reverse();
    Ok(heads)
}

/// Replaces each head's row by its solution, but for the `implied` exit. Only the solutions of
/// `starts` outlast their last use.
fn substitute(
    rows: &mut [ParametricRow],
    heads: &[Vertex],
    starts: &[Vertex],
    implied: Option<Vertex>,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let mut uses = vec![0_u32; rows.len()];
    for &head in heads {
        gather(&mut rows[head as usize], budget)?;
    }
    let columns = heads.iter().flat_map(|&head| &rows[head as usize]).map(|entry| &entry.0);
    for &column in columns.chain(starts) {
        if let Some(count) = uses.get_mut(column as usize) {
            *count += 1;
        }
    }
    for &head in heads {
        let row = std::mem::take(&mut rows[head as usize]);
        let solution = combine(rows, &row, implied, budget)?;
        for (column, _) in row {
            if let Some(count) = uses.get_mut(column as usize) {
                *count -= 1;
                if *count == 0 {
                    budget.refund(bytes(&std::mem::take(&mut rows[column as usize])) as u64);
                }
            }
        }
        rows[head as usize] = solution;
    }
    Ok(())
}

/// The solution of a row whose states are solved, but for the `implied` exit.
fn combine(
    solved: &[ParametricRow],
    row: &ParametricRow,
    implied: Option<Vertex>,
    budget: &mut Budget,
) -> Result<ParametricRow, Limit> {
    let (before, one) = (budget.used(), Fraction::ONE);
    let mut products: BTreeMap<Vertex, Vec<[&Fraction; 2]>> = BTreeMap::new();
    for (column, weight) in row {
        if let Some(known) = solved.get(*column as usize) {
            for (exit, share) in known {
                products.entry(*exit).or_default().push([weight, share]);
            }
        } else if Some(*column) != implied {
            products.entry(*column).or_default().push([weight, &one]);
        }
    }
    let mut solution = ParametricRow::new();
    for (exit, pairs) in products {
        solution.push((exit, Fraction::sum_of_products(&pairs, budget)?));
    }
    gather(&mut solution, budget)?;
    settle(budget, before, bytes(&solution));
    Ok(solution)
}

/// Of all that was charged since the budget stood at `before`, only `kept` bytes are still held.
fn settle(budget: &mut Budget, before: u64, kept: usize) {
    budget.refund(budget.used().saturating_sub(before));
    budget.charge(kept);
}
