//! Rounds of rewriting around one pair of terms, until they meet or the work is spent.

use std::collections::VecDeque;

use egg::Id;
use rustc_hash::FxHashSet;

use super::facts::{Cause, EGraph, ProofLink};
use super::graph::{BYTES_PER_NODE, add, operands, refresh, same, union};
use super::guess::Guesses;
use super::law::{LawRewrite, Manner};
use super::pattern::Candidates;
use super::reading::Reading;
use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::language::term::{Has, Sort, Store, Term};
use crate::logic::kernel::{Rule, positions};
use crate::logic::proof::By;
use crate::logic::theory::Theory;

/// The work of one use of a rule, apart from the new terms that it adds.
const WORK_PER_USE: usize = 4;
/// A rebuild looks at every e-node, and a unit of work pays for this many.
const NODES_PER_WORK: usize = 2;
/// The marks of a class that both sides of the goal reach.
const BOTH_SIDES: u8 = 0b11;

/// Where rules may invent: guess a variable, inflate a term, or work on one that has collapsed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Invention {
    /// Nowhere. This keeps prA2 out of the cycles that prA3 and prA4 make.
    Nowhere,
    /// In families, which prU4 to prU6 need in a particular form.
    InFamilies,
    Everywhere,
}

/// A rule in one direction.
struct SearchRule {
    rewrite: LawRewrite,
    inflates: bool,
    /// Whether it turns a term into one of its own parts.
    collapses: bool,
}

pub(super) struct Rounds<'a> {
    pub egraph: &'a mut EGraph,
    rules: Vec<SearchRule>,
    goal: [Term; 2],
    /// Each rule with the terms that it has been applied to, and whether it could guess.
    applied: FxHashSet<(usize, Term, bool)>,
    /// A term with a weight of more bits is never matched, so a law that squares weights stops.
    most_bits: usize,
    /// The work that the current run has left.
    fuel: usize,
    /// The work since the last rebuild.
    unrebuilt: usize,
}

impl<'a> Rounds<'a> {
    pub fn new(
        theory: &Theory,
        egraph: &'a mut EGraph,
        goal: [Term; 2],
        rules: &[Rule<'_>],
    ) -> Result<Self, Limit> {
        let roots = [add(egraph, goal[0])?, add(egraph, goal[1])?];
        mark(egraph, &roots[..1], 0b01);
        mark(egraph, &roots[1..], 0b10);
        let mut directed = Vec::new();
        for (index, &rule) in rules.iter().enumerate() {
            let (by, name) = match rule {
                Rule::Axiom(law) => (By::Law(law), theory.laws[law].name.as_str()),
                _ => (By::Given(index), "lemma"),
            };
            let Some(equations) = closed_equations(&egraph.analysis.store, rule) else {
                for reading in Reading::all(theory, &egraph.analysis.store, rule) {
                    directed.extend(SearchRule::new(egraph, name, by, reading));
                }
                continue;
            };
            for ends in equations {
                let nodes = [add(egraph, ends[0])?, add(egraph, ends[1])?];
                union(egraph, nodes, ProofLink { ends, cause: Cause::Rule(by) });
            }
        }
        egraph.rebuild();
        let bits = (0..egraph.nodes().len()).map(|node| weight_bits(egraph, node.into()));
        let most_bits = 256 + 8 * bits.max().unwrap_or(0);
        let applied = FxHashSet::default();
        Ok(Self { egraph, rules: directed, goal, applied, most_bits, fuel: 0, unrebuilt: 0 })
    }

    /// Tries the rules in the opposite order from now on.
    pub fn reverse_rules(&mut self) {
        self.rules.reverse();
    }

    pub fn same(&self, pair: [Term; 2]) -> bool {
        same(self.egraph, pair)
    }

    /// Whether two added terms are equal, perhaps only now that their parts are.
    pub fn are_congruent(&mut self, pair: [Term; 2]) -> bool {
        for term in pair {
            if !self.egraph.clean
                && !self.same(pair)
                && let Some(node) = self.egraph.analysis.ids.get(term)
            {
                refresh(self.egraph, node);
            }
        }
        self.same(pair)
    }

    /// Whether both sides of the goal reach a term.
    pub fn is_common(&self, term: Term) -> bool {
        let node = self.egraph.analysis.ids.get(term);
        node.is_some_and(|node| self.egraph[node].data.sides == BOTH_SIDES)
    }

    pub fn rebuild(&mut self) {
        if !self.egraph.clean {
            self.egraph.rebuild();
        }
        self.unrebuilt = 0;
    }

    /// Works on a pair for at most about `effort`, and tells how much of that it took.
    pub fn run(
        &mut self,
        pair: [Term; 2],
        invention: Invention,
        effort: usize,
    ) -> Result<usize, Limit> {
        self.fuel = effort;
        let analysis = &mut self.egraph.analysis;
        if invention != Invention::Nowhere && analysis.guesses.is_none() {
            analysis.guesses = Some(Guesses::new(&mut analysis.store, self.goal));
        }
        let roots = [add(self.egraph, pair[0])?, add(self.egraph, pair[1])?];
        'rounds: for round in 1.. {
            let (nodes, complete) = self.nodes_around(roots, invention, round / 2);
            let mut changed = self.restore_congruence(&nodes);
            for collapses in [true, false] {
                for &node in &nodes {
                    if self.fuel == 0 || self.same(pair) {
                        break 'rounds;
                    }
                    changed |= self.rewrite(node, invention, collapses)?;
                }
            }
            if complete && !changed || self.fuel == 0 {
                break;
            }
        }
        Ok(effort - self.fuel)
    }

    fn spend(&mut self, work: usize) {
        self.fuel = self.fuel.saturating_sub(work);
        self.unrebuilt += work;
    }

    fn is_rebuild_due(&self) -> bool {
        self.unrebuilt * NODES_PER_WORK >= self.egraph.nodes().len()
    }

    /// Rebuilds the e-graph if enough work has been done to pay for that. Otherwise only these
    /// e-nodes are looked up again, so that many small differences in a large term stay cheap.
    /// Tells whether classes merged.
    fn restore_congruence(&mut self, nodes: &[Id]) -> bool {
        let classes = self.egraph.number_of_classes();
        if self.is_rebuild_due() {
            self.rebuild();
        } else if !self.egraph.clean {
            for &node in nodes.iter().rev() {
                refresh(self.egraph, node);
            }
        }
        self.egraph.number_of_classes() < classes
    }

    fn is_usable(&self, node: Id, invents: bool) -> bool {
        self.egraph.analysis.member(node).is_some_and(|member| {
            !member.redundant.get()
                && (invents || !member.collapsed.get())
                && weight_bits(self.egraph, node) <= self.most_bits
        })
    }

    fn invents_at(&self, node: Id, invention: Invention) -> bool {
        let analysis = &self.egraph.analysis;
        match invention {
            Invention::Nowhere => false,
            Invention::InFamilies => analysis.store.sort(analysis.term(node)) == Sort::Family,
            Invention::Everywhere => true,
        }
    }

    /// The e-nodes below a pair, outermost first, and whether they are all. What both sides have in
    /// common rarely needs rewriting, so only `depth` levels of that are entered.
    fn nodes_around(
        &mut self,
        roots: [Id; 2],
        invention: Invention,
        depth: usize,
    ) -> (Vec<Id>, bool) {
        let egraph = &*self.egraph;
        let (mut nodes, mut complete, mut seen) = (Vec::new(), true, FxHashSet::default());
        let mut queue: VecDeque<_> = roots.iter().map(|&root| (egraph.find(root), 0)).collect();
        let mut work = 0;
        while let Some((class, level)) = queue.pop_front() {
            if level > depth || work > self.fuel / 4 {
                complete &= seen.contains(&class);
            } else if seen.insert(class) {
                let (members, invents) =
                    (&egraph[class].data.members, self.invents_at(class, invention));
                work += 1 + members.len() / 8;
                for &node in members.iter().filter(|&&node| self.is_usable(node, invents)) {
                    nodes.push(node);
                    for &operand in operands(egraph, node) {
                        let is_common = egraph[operand].data.sides == BOTH_SIDES;
                        let below = if is_common { level + 1 } else { level };
                        queue.push_back((egraph.find(operand), below));
                        work += 1;
                    }
                }
            }
        }
        self.spend(1 + work / 2);
        (nodes, complete)
    }

    /// Applies the rules that collapse, or the others, at an e-node. Tells whether classes merged.
    fn rewrite(&mut self, node: Id, invention: Invention, collapses: bool) -> Result<bool, Limit> {
        let (invents, op) = (self.invents_at(node, invention), self.egraph.analysis.op(node));
        let mut changed = false;
        for index in 0..self.rules.len() {
            let own = &self.rules[index];
            let pattern = &own.rewrite.law.pattern;
            if own.collapses != collapses
                || own.inflates && !invents
                || pattern.top().is_some_and(|top| top != op)
                || !self.is_usable(node, invents)
            {
                continue;
            }
            let accept = |member| self.is_usable(member, invention != Invention::Nowhere);
            let candidates = Candidates { forms_only: false, accept: &accept };
            let mut left = self.fuel;
            let matches = pattern.matches(self.egraph, node, candidates, &mut left);
            self.spend(self.fuel - left);
            for chosen in matches {
                if self.fuel > 0
                    && let Some(term) =
                        self.rules[index].rewrite.law.pattern.instance(self.egraph, &chosen)
                    && self.applied.insert((index, term, invents))
                {
                    changed |= self.apply(index, node, &chosen, invents)?;
                }
            }
        }
        Ok(changed)
    }

    fn apply(
        &mut self,
        index: usize,
        node: Id,
        chosen: &egg::Subst,
        invents: bool,
    ) -> Result<bool, Limit> {
        let nodes = self.egraph.nodes().len();
        let bytes = self.egraph.analysis.store.budget.used();
        let sides = self.egraph[node].data.sides;
        let (egraph, rule) = (&mut *self.egraph, &self.rules[index]);
        egraph.analysis.may_guess = invents;
        let results = rule.rewrite.apply(egraph, node, chosen);
        egraph.analysis.store.budget.check()?;

        if !results.is_empty() {
            for reached in rule.rewrite.law.pattern.chosen(chosen).chain(results.iter().copied()) {
                let below = operands(egraph, reached).to_vec();
                mark(egraph, &below, sides);
            }
        }
        if rule.collapses {
            note_collapse(egraph, node);
        }

        // Memory stands in for the size of what was built.
        let added = egraph.nodes().len() - nodes;
        let built = egraph.analysis.store.budget.used().saturating_sub(bytes) as usize;
        let built = built.saturating_sub(added * BYTES_PER_NODE);
        let arithmetic = results.iter().map(|&own| weight_bits(egraph, own)).max().unwrap_or(0);
        self.spend(WORK_PER_USE + added + built / 128 + arithmetic / 128);
        if !results.is_empty() && self.is_rebuild_due() {
            self.rebuild();
        }
        Ok(!results.is_empty())
    }
}

impl SearchRule {
    fn new(egraph: &EGraph, name: &str, by: By, reading: Reading) -> Option<Self> {
        let store = &egraph.analysis.store;
        let inflates = reading.inflates(store);
        let collapses =
            reading.sides().is_some_and(|[from, to]| positions(store, from).contains(&to));
        let rewrite = LawRewrite::new(&egraph.analysis, name, by, reading, Manner::Free)?;
        Some(Self { rewrite, inflates, collapses })
    }
}

/// What a rule says, unless it has variables or is an axiom.
fn closed_equations(store: &Store, rule: Rule<'_>) -> Option<Vec<[Term; 2]>> {
    let is_closed = |sides: [Term; 2]| !sides.iter().any(|&side| store.has(side, Has::VARIABLE));
    let mut equations: Vec<[Term; 2]> = match rule {
        Rule::Solution(solution) => solution.equations().collect(),
        Rule::Theorem(theorem) if is_closed(theorem.sides()) => vec![theorem.sides()],
        _ => return None,
    };
    equations.sort();
    Some(equations)
}

/// Notes that these sides of the goal reach some e-nodes, and all below them.
fn mark(egraph: &mut EGraph, nodes: &[Id], sides: u8) {
    let mut pending = nodes.to_vec();
    while let Some(node) = pending.pop() {
        let marks = &mut egraph[node].data.sides;
        if *marks & sides != sides {
            *marks |= sides;
            pending.extend(operands(egraph, node));
        }
    }
}

/// Notes whether an e-node is now in the class of one of its own operands.
fn note_collapse(egraph: &EGraph, node: Id) {
    if operands(egraph, node).iter().any(|&operand| egraph.find(operand) == egraph.find(node))
        && let Some(member) = egraph.analysis.member(node)
    {
        member.collapsed.set(true);
    }
}

/// The bits of the longest number in the operator of an e-node, if that is long.
fn weight_bits(egraph: &EGraph, node: Id) -> usize {
    let store = &egraph.analysis.store;
    let numbers = store.args(egraph.analysis.term(node)).iter().filter_map(|&arg| store.value(arg));
    numbers.map(Number::long_bits).max().unwrap_or(0)
}
