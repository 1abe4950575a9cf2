//! Rounds of rewriting around one pair of terms, until they meet or the work is spent.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::Reading;
use super::classes::Classes;
use super::guess::Guesses;
use super::pattern::Pattern;
use crate::kernel::{Kernel, Rule, positions};
use crate::limits::Limit;
use crate::proof::By;
use crate::term::{Has, Op, Sort, Store, Term};
use crate::theory::{Bindings, Theory};

/// The work of one use of a rule, apart from the new terms that it adds.
const WORK_PER_USE: usize = 4;

/// Where rules may invent: guess a variable, inflate a term, or work on one that has collapsed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// Nowhere. This keeps prA2 out of the cycles that prA3 and prA4 make.
    Plain,
    /// In families, which prU4 to prU6 need in a particular form.
    Families,
    Everything,
}

struct Rewrite<'a> {
    rule: Rule<'a>,
    by: By,
    reading: Reading,
    /// RDP has none.
    pattern: Option<Pattern>,
    inflates: bool,
    /// Whether it turns a term into one of its own parts.
    collapses: bool,
}

pub(super) struct Saturation<'a> {
    pub classes: Classes,
    kernel: Kernel<'a>,
    rewrites: Vec<Rewrite<'a>>,
    goal: [Term; 2],
    guesses: Option<Guesses>,
    /// Each rewrite with the terms that it has been applied to, and whether it could guess.
    applied: FxHashSet<(u32, Term, bool)>,
    bindings: Bindings,
    /// The work that the current run has left.
    fuel: usize,
}

impl<'a> Saturation<'a> {
    pub fn new(
        theory: &'a Theory,
        store: &mut Store,
        goal: [Term; 2],
        rules: &[Rule<'a>],
    ) -> Result<Self, Limit> {
        let (mut classes, mut rewrites) = (Classes::default(), Vec::new());
        classes.add(store, goal[0], 0b01)?;
        classes.add(store, goal[1], 0b10)?;
        for (index, &rule) in rules.iter().enumerate() {
            let by = if let Rule::Axiom(law) = rule { By::Law(law) } else { By::Given(index) };
            let is_closed = |sides: [Term; 2]| !sides.iter().any(|&s| store.has(s, Has::VARIABLE));
            let mut closed = match rule {
                Rule::Solution(solution) => solution.equations().collect(),
                Rule::Theorem(theorem) if is_closed(theorem.sides()) => vec![theorem.sides()],
                _ => {
                    let readings = Reading::all(theory, store, rule).into_iter();
                    rewrites.extend(readings.map(|reading| Rewrite::new(store, rule, by, reading)));
                    continue;
                }
            };
            closed.sort();
            for sides in closed {
                sides.iter().try_for_each(|&side| classes.add(store, side, 0))?;
                classes.merge(store, sides, by)?;
            }
        }
        for pattern in rewrites.iter().filter_map(|rewrite| rewrite.pattern.as_ref()) {
            pattern.constants().try_for_each(|constant| classes.add(store, constant, 0))?;
        }
        classes.most_bits = Some(256 + 8 * classes.longest);
        Ok(Self {
            classes,
            kernel: Kernel::new(theory),
            rewrites,
            goal,
            guesses: None,
            applied: FxHashSet::default(),
            bindings: Bindings::default(),
            fuel: 0,
        })
    }

    /// Works on a pair for at most about `effort`, and tells how much of that it took.
    pub fn run(
        &mut self,
        store: &mut Store,
        pair: [Term; 2],
        reach: Reach,
        effort: usize,
    ) -> Result<usize, Limit> {
        self.fuel = effort;
        if reach != Reach::Plain && self.guesses.is_none() {
            self.guesses = Some(Guesses::new(store, self.goal));
        }
        'rounds: for round in 1.. {
            let (nodes, complete) = self.nodes_around(store, pair, reach, round / 2);
            let mut changed = false;
            for collapses in [true, false] {
                for &node in &nodes {
                    changed |= self.rewrite(store, node, reach, collapses)?;
                    if self.fuel == 0 || self.classes.same(pair) {
                        break 'rounds;
                    }
                }
            }
            if complete && !changed || self.fuel == 0 {
                break;
            }
        }
        Ok(effort - self.fuel)
    }

    /// The nodes below a pair, outermost first, and whether they are all. What both sides have in
    /// common rarely needs rewriting, so only `depth` levels of that are entered.
    fn nodes_around(
        &mut self,
        store: &Store,
        pair: [Term; 2],
        reach: Reach,
        depth: usize,
    ) -> (Vec<Term>, bool) {
        let (mut nodes, mut complete, mut seen) = (Vec::new(), true, FxHashSet::default());
        let mut queue: VecDeque<_> =
            pair.iter().map(|&side| (self.classes.find(side), 0)).collect();
        let mut work = 0;
        while let Some((class, level)) = queue.pop_front() {
            if level > depth || work > self.fuel / 4 {
                complete &= seen.contains(&class);
            } else if seen.insert(class) {
                work += 1 + self.classes.size(class) / 8;
                for node in self.classes.nodes(class, reach.invents(store, class)) {
                    nodes.push(node);
                    for part in positions(store, node) {
                        let level = level + usize::from(self.classes.is_common(part));
                        queue.push_back((self.classes.find(part), level));
                        work += 1;
                    }
                }
            }
        }
        self.fuel = self.fuel.saturating_sub(1 + work / 2);
        (nodes, complete)
    }

    /// Applies the rewrites that collapse, or the others, at a node. Tells whether classes merged.
    fn rewrite(
        &mut self,
        store: &mut Store,
        node: Term,
        reach: Reach,
        collapses: bool,
    ) -> Result<bool, Limit> {
        let (invents, mut changed) = (reach.invents(store, node), false);
        for index in 0..self.rewrites.len() {
            let rewrite = &self.rewrites[index];
            let variants = match &rewrite.pattern {
                _ if rewrite.collapses != collapses || rewrite.inflates && !invents => continue,
                None if store.op(node) == Op::Rec => smallvec::smallvec![node],
                Some(pattern)
                    if pattern.starts_at(store, node) && self.classes.is_node(node, invents) =>
                {
                    let known = (&self.classes, reach != Reach::Plain);
                    pattern.variants(store, known, node, &mut self.fuel)
                }
                _ => continue,
            };
            for variant in variants {
                if self.fuel > 0 && self.applied.insert((index as u32, variant, invents)) {
                    changed |= self.apply(store, index, [node, variant], invents)?;
                }
            }
        }
        Ok(changed)
    }

    fn apply(
        &mut self,
        store: &mut Store,
        index: usize,
        [node, variant]: [Term; 2],
        invents: bool,
    ) -> Result<bool, Limit> {
        store.budget.check()?;
        let Rewrite { rule, by, ref reading, collapses, .. } = self.rewrites[index];
        let (none, before, mut changed) = (Guesses::default(), store.budget.used(), false);
        let guesses = self.guesses.as_ref().filter(|_| invents).unwrap_or(&none);
        for result in reading.apply(store, variant, guesses, &mut self.bindings) {
            let (pair, sides) = ([variant, result], self.classes.sides(node));
            if !self.classes.same([node, result]) {
                if !self.kernel.is_instance(store, pair, rule) {
                    continue;
                }
                pair.iter().try_for_each(|&term| self.classes.add(store, term, sides))?;
                self.classes.merge(store, pair, by)?;
                changed = true;
            }
            if collapses {
                self.classes.collapse(node);
            }
        }
        // Memory stands in for the size of what was built.
        let built = store.budget.used().saturating_sub(before) as usize;
        let arithmetic = self.classes.longest / 128;
        self.fuel = self.fuel.saturating_sub(WORK_PER_USE + built / 128 + arithmetic);
        Ok(changed)
    }
}

impl Reach {
    fn invents(self, store: &Store, term: Term) -> bool {
        self == Self::Everything || self == Self::Families && store.sort(term) == Sort::Family
    }
}

impl<'a> Rewrite<'a> {
    fn new(store: &Store, rule: Rule<'a>, by: By, reading: Reading) -> Self {
        let sides = reading.sides();
        let pattern = sides.map(|[from, _]| Pattern::new(store, from));
        let collapses = sides.is_some_and(|[from, to]| positions(store, from).contains(&to));
        Self { rule, by, inflates: reading.inflates(store), reading, pattern, collapses }
    }
}
