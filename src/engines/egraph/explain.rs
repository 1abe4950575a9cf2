//! From the reasons for unions to a derivation.
//!
//! egg's own explanations recurse on the depth of a term, so the analysis keeps the reasons, and this
//! walks them with a stack. Nothing here is trusted: the kernel checks the result.

use egg::Symbol;
use rustc_hash::FxHashMap;

use super::facts::{Cause, EGraph, ProofLink};
use super::graph::same;
use super::node::{aligned, with_parts};
use crate::base::limits::Limit;
use crate::engines::halt::Halt;
use crate::engines::rewriter;
use crate::language::term::{Store, Term};
use crate::logic::kernel::positions;
use crate::logic::proof::{By, Derivation, Fact};
use crate::logic::theory::Theory;

/// What a pair of terms costs while it waits for the explanations of its parts.
const BYTES_PER_PAIR: usize = 64;

/// A derivation with gaps: `By::Given(k)` cites the k-th of them.
pub(crate) struct Explanation {
    pub(super) derivation: Derivation,
    gaps: Vec<ProofLink>,
}

/// A step that a library user's rule has made.
pub(crate) struct ForeignStep {
    pub ends: [Term; 2],
    pub rule: Option<Symbol>,
}

/// Why two terms are equal, if they are in one class of an e-graph that keeps its reasons.
pub(crate) fn explain(egraph: &mut EGraph, goal: [Term; 2]) -> Result<Option<Explanation>, Limit> {
    let Some(links) = egraph.analysis.links.as_ref().filter(|_| same(egraph, goal)) else {
        return Ok(None);
    };
    let forest = Forest::new(&links.borrow());
    let mut explainer = Explainer {
        store: &mut egraph.analysis.store,
        explanation: Explanation { derivation: Derivation::default(), gaps: Vec::new() },
        explained: FxHashMap::default(),
        gaps: FxHashMap::default(),
    };
    // The parts of a congruence were merged before it, so no equation waits for itself.
    let mut pending = vec![goal];
    while let Some(&pair) = pending.last() {
        explainer.store.budget.charge(BYTES_PER_PAIR);
        explainer.store.budget.check()?;
        if explainer.explained.contains_key(&pair) {
            pending.pop();
            continue;
        }
        let Some(path) = forest.path(pair) else { return Ok(None) };
        let waiting = pending.len();
        for link in path.iter().filter(|link| link.cause == Cause::Congruence) {
            let is_open =
                |&[a, b]: &[Term; 2]| a != b && !explainer.explained.contains_key(&[a, b]);
            pending.extend(aligned(explainer.store, link.ends).into_iter().filter(is_open));
        }
        if pending.len() == waiting {
            explainer.state(pair, &path, pair == goal);
        }
    }
    Ok(Some(explainer.explanation))
}

impl Explanation {
    /// The gaps that the tables' own rewrites and analysis did not make.
    pub fn foreign_steps(&self) -> Vec<ForeignStep> {
        let foreign = |&ProofLink { ends, cause }: &ProofLink| match cause {
            Cause::Foreign(rule) => Some(ForeignStep { ends, rule }),
            _ => None,
        };
        self.gaps.iter().filter_map(foreign).collect()
    }

    /// Fills the gaps: those of the analysis by the laws that it decides, and the foreign steps with
    /// these derivations, in order.
    pub fn complete(
        self,
        theory: &Theory,
        store: &mut Store,
        foreign: Vec<Derivation>,
    ) -> Result<Option<Derivation>, Halt> {
        let is_own = |gap: &&ProofLink| gap.cause == Cause::Analysis;
        let own: Vec<[Term; 2]> = self.gaps.iter().filter(is_own).map(|gap| gap.ends).collect();
        let Some((mut whole, own)) = rewriter::prove_rearrangements(theory, store, &own)? else {
            return Ok(None);
        };
        let (mut own, mut foreign) = (own.into_iter(), foreign.into_iter());
        let mut fillings = Vec::new();
        for gap in &self.gaps {
            let fact =
                if is_own(&gap) { own.next() } else { foreign.next().map(|d| whole.append(d)) };
            let Some(fact) = fact else { return Ok(None) };
            fillings.push(By::Fact(fact));
        }
        let first = whole.facts.len();
        whole.append(self.derivation);
        for fact in &mut whole.facts[first..] {
            let Fact::Chain { steps, .. } = fact else { continue };
            for (_, by) in steps {
                if let By::Given(gap) = *by {
                    *by = fillings[gap];
                }
            }
        }
        Ok(Some(whole))
    }
}

struct Explainer<'a> {
    store: &'a mut Store,
    explanation: Explanation,
    /// What justifies each equation that has been explained: its one rule, or its own fact.
    explained: FxHashMap<[Term; 2], By>,
    /// The number of each gap, by its ends in order.
    gaps: FxHashMap<[Term; 2], usize>,
}

impl Explainer<'_> {
    /// Explains an equation, once the parts of each congruence on its path are explained.
    fn state(&mut self, pair: [Term; 2], path: &[ProofLink], is_goal: bool) {
        let mut steps = Vec::new();
        for &link in path {
            match link.cause {
                Cause::Rule(by) => steps.push((link.ends[1], by)),
                Cause::Congruence => self.replace_parts(link.ends, &mut steps),
                Cause::Analysis | Cause::Foreign(_) => steps.push((link.ends[1], self.gap(link))),
            }
        }
        let by = match steps[..] {
            [(_, by)] if !is_goal => by,
            _ => By::Fact(self.explanation.derivation.add(Fact::Chain { first: pair[0], steps })),
        };
        self.explained.insert(pair, by);
    }

    fn gap(&mut self, link: ProofLink) -> By {
        let ([a, b], gaps) = (link.ends, &mut self.explanation.gaps);
        By::Given(*self.gaps.entry([a.min(b), a.max(b)]).or_insert_with(|| {
            gaps.push(link);
            gaps.len() - 1
        }))
    }

    /// Turns the parts of one term into those of the other, in one step for each rule.
    fn replace_parts(&mut self, [from, to]: [Term; 2], steps: &mut Vec<(Term, By)>) {
        let (mut current, wanted) = (positions(self.store, from), positions(self.store, to));
        for position in 0..current.len().min(wanted.len()) {
            let Some(&by) = self.explained.get(&[current[position], wanted[position]]) else {
                continue;
            };
            for (part, &goal) in current.iter_mut().zip(&wanted) {
                if self.explained.get(&[*part, goal]) == Some(&by) {
                    *part = goal;
                }
            }
            steps.push((with_parts(self.store, from, &current), by));
        }
    }
}

/// The links of each class as a tree. A link is kept only if it joined two classes, so there is one
/// path between any two terms of a class.
struct Forest(FxHashMap<Term, Parent>);

#[derive(Clone, Copy)]
struct Parent {
    term: Term,
    cause: Cause,
    /// How far the child is from its root, which is its own parent.
    depth: u32,
}

impl Forest {
    fn new(links: &[ProofLink]) -> Self {
        let mut edges: Vec<(Term, Term, Cause)> = Vec::with_capacity(2 * links.len());
        for &ProofLink { ends: [a, b], cause } in links {
            edges.extend([(a, b, cause), (b, a, cause)]);
        }
        edges.sort_by_key(|&(from, ..)| from);
        let mut parents = FxHashMap::default();
        for &(root, ..) in &edges {
            if parents.contains_key(&root) {
                continue;
            }
            parents.insert(root, Parent { term: root, cause: Cause::Congruence, depth: 0 });
            let mut pending = vec![(root, 1)];
            while let Some((term, depth)) = pending.pop() {
                let start = edges.partition_point(|&(from, ..)| from < term);
                for &(_, child, cause) in edges[start..].iter().take_while(|edge| edge.0 == term) {
                    parents.entry(child).or_insert_with(|| {
                        pending.push((child, depth + 1));
                        Parent { term, cause, depth }
                    });
                }
            }
        }
        Self(parents)
    }

    /// The links from one term to the other, with each run of congruences as one.
    fn path(&self, [mut from, mut to]: [Term; 2]) -> Option<Vec<ProofLink>> {
        let (mut up, mut down) = (Vec::new(), Vec::new());
        while from != to {
            let (above_from, above_to) = (self.0.get(&from)?, self.0.get(&to)?);
            if above_to.depth > above_from.depth {
                down.push(ProofLink { ends: [above_to.term, to], cause: above_to.cause });
                to = above_to.term;
            } else if above_from.depth > 0 {
                up.push(ProofLink { ends: [from, above_from.term], cause: above_from.cause });
                from = above_from.term;
            } else {
                return None;
            }
        }
        up.extend(down.into_iter().rev());
        up.dedup_by(|later, kept| {
            let is_run = later.cause == Cause::Congruence && kept.cause == Cause::Congruence;
            if is_run {
                kept.ends[1] = later.ends[1];
            }
            is_run
        });
        Some(up)
    }
}
