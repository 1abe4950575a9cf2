//! A chain without cycles that has the same solution, and in which no two states have one row.
//!
//! It is built from the exits up, so that states which differ only in what no longer matters fall
//! together before any long polynomial is made.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::row::{ParametricRow, bytes, gather, is_loop};
use super::unloop::unloop;
use crate::base::limits::{Budget, Limit};
use crate::engines::graph::components::Components;
use crate::engines::graph::weighted::Vertex;

pub(super) struct Lumped {
    /// The rows of the states in `order`, which mention only earlier ones and exits.
    pub rows: Vec<ParametricRow>,
    pub order: Vec<Vertex>,
    /// For each state, the state in `order` or the exit that has the same solution.
    stand_ins: Vec<Vertex>,
    /// The states in `order`, each with the hash of its row.
    index: HashTable<(u64, Vertex)>,
    /// The stand-ins for the members of each loop so far, by its rows as a chain of their own.
    loops: FxHashMap<Vec<ParametricRow>, Vec<Vertex>>,
}

impl Lumped {
    /// Lumps the states that can be reached from `starts`.
    pub fn new(
        rows: Vec<ParametricRow>,
        starts: &[Vertex],
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let successor = |state, index: usize| rows[state as usize].get(index).map(|entry| entry.0);
        let components = Components::new(rows.len(), successor);
        let reached = reached(&rows, starts);
        let mut lumped = Self {
            stand_ins: (0..rows.len() as Vertex).collect(),
            rows,
            order: Vec::new(),
            index: HashTable::new(),
            loops: FxHashMap::default(),
        };
        for members in components.iter().filter(|members| reached[members[0] as usize]) {
            if is_loop(&lumped.rows, members) {
                let entry = members.iter().position(|member| starts == [*member]).unwrap_or(0);
                lumped.add_loop(members, entry as Vertex, budget)?;
            } else {
                let row = std::mem::take(&mut lumped.rows[members[0] as usize]);
                lumped.add(members[0], row, budget)?;
            }
        }
        Ok(lumped)
    }

    pub fn stand_in(&self, column: Vertex) -> Vertex {
        self.stand_ins.get(column as usize).copied().unwrap_or(column)
    }

    /// Adds a state whose successors have all been added.
    fn add(
        &mut self,
        state: Vertex,
        mut row: ParametricRow,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        budget.check()?;
        for (column, _) in &mut row {
            *column = self.stand_in(*column);
        }
        if let Some(&(only, _)) = row.first()
            && row.iter().all(|entry| entry.0 == only)
        {
            self.stand_ins[state as usize] = only;
            return Ok(());
        }
        gather(&mut row, budget)?;
        let hash = FxBuildHasher.hash_one(&row);
        let is_same =
            |&(own, known): &(u64, Vertex)| own == hash && self.rows[known as usize] == row;
        if let Some(&(_, known)) = self.index.find(hash, is_same) {
            self.stand_ins[state as usize] = known;
        } else {
            self.index.insert_unique(hash, (hash, state), |known| known.0);
            self.rows[state as usize] = row;
            self.order.push(state);
        }
        Ok(())
    }

    /// Adds a strongly connected component. `entry` is the place of the member that matters most.
    fn add_loop(
        &mut self,
        members: &[Vertex],
        entry: Vertex,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let size = members.len() as Vertex;
        let inner = self.extract(members, budget)?;
        let mut outside = inner.iter().flatten().filter_map(|entry| entry.0.checked_sub(size));
        let first = outside.next().unwrap_or(self.rows.len() as Vertex);
        let stand_ins = if outside.all(|column| column == first) {
            vec![first; members.len()]
        } else if let Some(known) = self.loops.get(&inner) {
            known.clone()
        } else {
            let before = budget.used();
            let solved = unloop(&inner, entry, budget)?;
            budget.refund(budget.used().saturating_sub(before));
            for (place, mut row) in solved {
                for (column, _) in &mut row {
                    *column = column.checked_sub(size).unwrap_or_else(|| members[*column as usize]);
                }
                budget.charge(bytes(&row));
                self.add(members[place as usize], row, budget)?;
            }
            self.loops.insert(inner, members.iter().map(|&member| self.stand_in(member)).collect());
            return Ok(());
        };
        for (&member, stand_in) in members.iter().zip(stand_ins) {
            self.stand_ins[member as usize] = stand_in;
        }
        Ok(())
    }

    /// Takes out the rows of `members` as a chain of their own. Each other column becomes an exit,
    /// by adding the number of members to its stand-in.
    fn extract(
        &mut self,
        members: &[Vertex],
        budget: &mut Budget,
    ) -> Result<Vec<ParametricRow>, Limit> {
        let places: FxHashMap<Vertex, Vertex> = members.iter().copied().zip(0..).collect();
        let mut inner = Vec::with_capacity(members.len());
        for &member in members {
            budget.check()?;
            let mut row = std::mem::take(&mut self.rows[member as usize]);
            for (column, _) in &mut row {
                let outside = || self.stand_in(*column) + members.len() as Vertex;
                *column = places.get(column).copied().unwrap_or_else(outside);
            }
            gather(&mut row, budget)?;
            inner.push(row);
        }
        Ok(inner)
    }
}

fn reached(rows: &[ParametricRow], starts: &[Vertex]) -> Vec<bool> {
    let mut reached = vec![false; rows.len()];
    let mut pending = starts.to_vec();
    while let Some(state) = pending.pop() {
        if reached.get(state as usize) == Some(&false) {
            reached[state as usize] = true;
            pending.extend(rows[state as usize].iter().map(|entry| entry.0));
        }
    }
    reached
}
