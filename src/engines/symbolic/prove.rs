//! The tree of cases in which a law is proved.

use super::assume::{exceptions, needed};
use super::evaluate::Evaluator;
use super::join::Joiner;
use super::states::OpenGraph;
use super::weights::Weights;
use crate::engines::halt::Halt;
use crate::engines::log::{Justification, OpenChain};
use crate::language::syntax::{Condition, Equation, Relation};
use crate::language::term::{Has, Op, Sort, Store, Term};
use crate::logic::kernel::Case;
use crate::logic::meadow::{self, Search};
use crate::logic::proof::{Cases, Derivation, Fact, FactId, Uncertified, justify};
use crate::logic::theory::Theory;

/// The most cases of one law.
pub(super) const MOST_CASES: usize = 2000;
/// The most times that the shape of a variable is asked for on the way to one case.
const MOST_SHAPES: usize = 12;

/// What is wanted for a law that holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evidence {
    Proof,
    Verdict,
}

pub(crate) enum Attempt {
    /// There is a derivation unless only a verdict was wanted, the tables are the shipped ones,
    /// and a large system of hidden steps was solved. The kernel has not checked it as a whole.
    Proved {
        derivation: Option<Derivation>,
        fair: bool,
    },
    Open(OpenCase),
}

/// Where no proof was found.
#[derive(Clone, Debug, Default)]
pub(crate) struct OpenCase {
    /// The case that is left, beyond the law's own conditions.
    pub conditions: Vec<Condition>,
    /// What the first, general case assumed.
    pub generic: Vec<Condition>,
}

/// One case of the law.
#[derive(Default)]
struct CaseNode {
    /// Those of the law, and then its own.
    conditions: Vec<Condition>,
    /// What is known in it, once its equations have been solved.
    solved: Option<Case>,
    shapes: usize,
    /// Its proof, or else the cases that cover it.
    fact: Option<FactId>,
    children: Vec<usize>,
}

/// What one run gave.
struct RunResult {
    /// A derivation whose steps owe conditions, if the sides were joined.
    derivation: Option<Derivation>,
    skipped_proof: bool,
    assumed: Vec<Condition>,
    blocking: Option<Term>,
}

struct CaseTree<'a> {
    theory: &'a Theory,
    store: &'a mut Store,
    law: &'a Equation,
    may_skip_proof: bool,
    nodes: Vec<CaseNode>,
    /// The nodes to work on, the next one last.
    pending: Vec<usize>,
    derivation: Derivation,
    skipped_proof: bool,
    fair: bool,
    generic: Option<Vec<Condition>>,
}

/// Proves a law for all values of its variables, or gives a case in which that failed.
pub(crate) fn prove(
    theory: &Theory,
    store: &mut Store,
    law: &Equation,
    evidence: Evidence,
) -> Result<Attempt, Halt> {
    let mut tree = CaseTree {
        theory,
        store,
        law,
        may_skip_proof: evidence == Evidence::Verdict && theory.is_shipped(),
        nodes: vec![CaseNode { conditions: law.conditions.clone(), ..CaseNode::default() }],
        pending: vec![0],
        derivation: Derivation::default(),
        skipped_proof: false,
        fair: false,
        generic: None,
    };
    let mut left = None;
    while let Some(node) = tree.pending.pop().filter(|_| left.is_none()) {
        left = if tree.nodes.len() > MOST_CASES {
            Some(tree.given(node, &[]))
        } else {
            tree.work(node)?
        };
    }
    if left.is_none() && !tree.skipped_proof {
        left = tree.assemble()?;
    }
    Ok(match left {
        Some(conditions) => Attempt::Open(OpenCase {
            conditions: conditions[law.conditions.len()..].to_vec(),
            generic: tree.generic.unwrap_or_default(),
        }),
        None => {
            let derivation = if tree.skipped_proof { None } else { Some(tree.derivation) };
            Attempt::Proved { derivation, fair: tree.fair }
        }
    })
}

impl CaseTree<'_> {
    fn given(&self, node: usize, more: &[Condition]) -> Vec<Condition> {
        [&self.nodes[node].conditions, more].concat()
    }

    fn add(&mut self, parent: usize, more: &[Condition]) -> usize {
        let (conditions, shapes) = (self.given(parent, more), self.nodes[parent].shapes);
        self.nodes.push(CaseNode { conditions, shapes, ..CaseNode::default() });
        let child = self.nodes.len() - 1;
        self.nodes[parent].children.push(child);
        child
    }

    /// Covers a node by cases that are still to be worked on, in this order.
    fn split(&mut self, parent: usize, cases: &[Vec<Condition>]) -> Vec<usize> {
        let children: Vec<usize> = cases.iter().map(|case| self.add(parent, case)).collect();
        self.pending.extend(children.iter().rev());
        children
    }

    /// Proves or splits a node. Otherwise it gives the conditions of the case that is left.
    fn work(&mut self, node: usize) -> Result<Option<Vec<Condition>>, Halt> {
        let given = self.given(node, &[]);
        if self.store.sort(self.law.left) == Sort::Number {
            return self.compare_numbers(node);
        }
        let Some(case) = self.nodes[node].solved.take() else {
            let cover = meadow::solved_cases(self.store, &given)?;
            let cases: Vec<_> = cover.iter().map(|part| part.conditions.clone()).collect();
            let children = if matches!(&cases[..], [only] if only.is_empty()) {
                self.pending.push(node);
                vec![node]
            } else {
                self.split(node, &cases)
            };
            for (child, part) in children.into_iter().zip(cover) {
                self.nodes[child].solved = Some(part.case);
            }
            return Ok(None);
        };
        let mut run = self.run(case.clone(), Weights::default())?;
        let is_constrained =
            |it: &Condition| matches!(it.relation, Relation::Equal | Relation::AtMost);
        if run.derivation.is_none()
            && run.blocking.is_none()
            && case.facts().iter().any(is_constrained)
        {
            run = self.run(case, Weights::under(self.given(node, &run.assumed)))?;
        }
        if let Some(found) = run.derivation.as_ref().filter(|_| !run.skipped_proof)
            && self.conclude(node, found.clone())?
        {
            self.generic.get_or_insert(run.assumed);
            return Ok(None);
        }
        let assumed = needed(self.store, &given, &run.assumed)?;
        self.generic.get_or_insert_with(|| assumed.clone());
        let general = self.given(node, &assumed);
        if let Some(variable) = run.blocking.filter(|_| run.derivation.is_none())
            && self.nodes[node].shapes < MOST_SHAPES
        {
            self.split_by_shape(node, variable);
            return Ok(None);
        } else if assumed.is_empty() && !run.skipped_proof {
            let is_empty =
                matches!(meadow::certificate(self.store, &given, &[], &[])?, Search::Found(_));
            return Ok(if is_empty { None } else { Some(given) });
        }
        let child = self.add(node, &assumed);
        let is_settled = match run.derivation {
            Some(_) if run.skipped_proof => {
                self.skipped_proof = true;
                true
            }
            Some(found) => self.conclude(child, found)?,
            None => false,
        };
        if !is_settled
            && !matches!(meadow::certificate(self.store, &general, &[], &[])?, Search::Found(_))
        {
            return Ok(Some(general));
        }
        self.split(node, &exceptions(&assumed));
        Ok(None)
    }

    /// The certificate does all the work for a law of numbers.
    fn compare_numbers(&mut self, node: usize) -> Result<Option<Vec<Condition>>, Halt> {
        let (sides, given) = (self.law.sides(), self.given(node, &[]));
        let goal = [Condition { relation: Relation::Equal, args: sides }];
        let mut run = Evaluator::new(self.theory, self.store, Case::default());
        let mut chain = OpenChain::new(self.law.left);
        chain.then(self.law.right, Some(Justification::Meadow));
        for side in sides {
            run.assumptions.value(run.store, side)?;
        }
        self.generic = Some(run.assumptions.assumed);
        let found = run.log.conclude(chain);
        if self.conclude(node, found)? {
            return Ok(None);
        }
        Ok(match meadow::certificate(self.store, &given, &[&goal], &sides)? {
            Search::Open(case) => Some(self.given(node, &case)),
            // The sides are closed and differ, so the conditions cannot hold.
            Search::Found(_) if self.theory.meadow_laws().is_some() => None,
            Search::Found(_) => Some(given),
        })
    }

    fn split_by_shape(&mut self, node: usize, variable: Term) {
        let avoid = Equation { conditions: self.given(node, &[]), ..self.law.clone() }.terms();
        let parts: &[_] = match self.store.op(variable) {
            Op::Var(Sort::Action) => &[("f", Sort::Focus), ("m", Sort::Method)],
            _ => &[("k", Sort::Natural)],
        };
        let parts: Vec<Term> = parts
            .iter()
            .map(|&(stem, sort)| self.store.fresh_variable(stem, sort, &avoid))
            .collect();
        let shapes = Case::shapes(self.store, variable, &parts).unwrap_or_default();
        if let (Some(generic), Some(simplest), 0) =
            (&mut self.generic, shapes.first(), self.nodes[node].shapes)
        {
            generic.push(simplest.negated());
        }
        for child in
            self.split(node, &shapes.into_iter().map(|shape| vec![shape]).collect::<Vec<_>>())
        {
            self.nodes[child].shapes += 1;
        }
    }

    /// Compares the sides in one case: first with recursion constants as they stand, since what
    /// they unfold to may have no end.
    fn run(&mut self, case: Case, weights: Weights) -> Result<RunResult, Halt> {
        let sides = self.law.sides().map(|side| case.current(self.store, side));
        let mut run = Evaluator::new(self.theory, self.store, case);
        run.may_skip_proof = self.may_skip_proof;
        let mut graph = OpenGraph { weights, ..OpenGraph::default() };
        let mut are_equal = graph.compare(&mut run, sides)?;
        if !are_equal && sides.iter().any(|&side| run.store.has(side, Has::RECURSION)) {
            run.unfold();
            graph = OpenGraph { weights: graph.weights, ..OpenGraph::default() };
            are_equal = graph.compare(&mut run, sides)?;
        }
        let mut chain = OpenChain::new(self.law.left);
        if are_equal && !run.skipped_proof {
            let link = Joiner { run: &mut run, graph, joined: <_>::default() }.join(sides)?;
            chain.then(sides[0], Some(Justification::Meadow));
            chain.then(sides[1], link.by);
            chain.then(self.law.right, Some(Justification::Meadow));
        }
        self.fair |= are_equal && run.used_fair;
        Ok(RunResult {
            derivation: are_equal.then(|| run.log.conclude(chain)),
            skipped_proof: run.skipped_proof,
            assumed: run.assumptions.assumed,
            blocking: run.blocking.first().copied(),
        })
    }

    /// Makes a derivation the proof of a node, if what it owes follows from the node's conditions.
    fn conclude(&mut self, node: usize, found: Derivation) -> Result<bool, Halt> {
        let law = Equation { conditions: self.given(node, &[]), ..self.law.clone() };
        match justify(self.theory, self.store, found, &law) {
            Ok(justified) => self.nodes[node].fact = Some(self.derivation.append(justified)),
            Err(Uncertified::Limit(limit)) => return Err(limit.into()),
            Err(_) => return Ok(false),
        }
        Ok(true)
    }

    /// Proves each node that was split from its children. Otherwise it gives a case that is left.
    fn assemble(&mut self) -> Result<Option<Vec<Condition>>, Halt> {
        for node in (0..self.nodes.len()).rev() {
            if self.nodes[node].fact.is_some() {
                continue;
            }
            let children = self.nodes[node].children.iter().map(|&child| &self.nodes[child]);
            let cover: Vec<&[Condition]> = children.clone().map(|it| &it.conditions[..]).collect();
            let law = Equation { conditions: self.given(node, &[]), ..self.law.clone() };
            let certificate =
                match meadow::certificate(self.store, &law.conditions, &cover, &law.sides())? {
                    Search::Found(certificate) => certificate,
                    Search::Open(case) => return Ok(Some(self.given(node, &case))),
                };
            let cases =
                Cases { law, premises: children.filter_map(|it| it.fact).collect(), certificate };
            self.nodes[node].fact = Some(self.derivation.add(Fact::Cases(Box::new(cases))));
        }
        Ok(None)
    }
}
