//! Saturates closed terms with the laws from left to right, until their classes have values.
//!
//! egg's own runner searches the whole e-graph in each round, and a thread needs as many rounds as
//! it is deep. So this schedules the same rewrites from a worklist: at the e-nodes that the goal
//! reaches, in classes that have no form yet.

use egg::Id;
use rustc_hash::FxHashMap;

use super::analysis::evaluate_class;
use super::explain::explain;
use super::facts::{Analysis, Decided, EGraph, Facts, Key};
use super::graph::{add, operands, unfold_forms, with_egraph};
use super::law::{LawRewrite, Manner};
use super::node::NodeLabel;
use super::pattern::taken_apart;
use crate::base::limits::Limit;
use crate::engines::halt::Halt;
use crate::language::term::{Op, Sort, Store, Term};
use crate::logic::proof::Derivation;
use crate::logic::theory::Theory;

/// How saturation ended.
pub(crate) enum Saturated {
    /// The sides are in one class.
    Joined,
    /// They are not, and equal these terms without operators.
    Apart([Term; 2]),
}

/// Saturates two closed threads or families.
pub(crate) fn saturate(
    theory: &Theory,
    store: &mut Store,
    sides: [Term; 2],
) -> Result<Saturated, Halt> {
    let analysis = |store| Analysis::new(store, Decided::under(theory));
    with_egraph(store, analysis, |egraph| {
        let [left, right] = Scheduler::new(theory, egraph).run(egraph, sides)?;
        if egraph.find(left) == egraph.find(right) {
            return Ok(Saturated::Joined);
        }
        Ok(Saturated::Apart([basic_term(egraph, left)?, basic_term(egraph, right)?]))
    })
}

/// A term without operators that saturation makes equal to a closed thread or family.
pub(crate) fn normal_form(theory: &Theory, store: &mut Store, term: Term) -> Result<Term, Halt> {
    let analysis = |store| Analysis::new(store, Decided::under(theory));
    with_egraph(store, analysis, |egraph| {
        let [class] = Scheduler::new(theory, egraph).run(egraph, [term])?;
        Ok(basic_term(egraph, class)?)
    })
}

/// The derivation that saturation finds, if it joins the sides. The kernel has not checked it.
pub(crate) fn prove(
    theory: &Theory,
    store: &mut Store,
    sides: [Term; 2],
) -> Result<Option<Derivation>, Halt> {
    let analysis = |store| Analysis::new(store, Decided::under(theory)).recording();
    let explanation = with_egraph(store, analysis, |egraph| -> Result<_, Halt> {
        Scheduler::new(theory, egraph).run(egraph, sides)?;
        Ok(explain(egraph, sides)?)
    })?;
    match explanation {
        Some(explanation) => explanation.complete(theory, store, Vec::new()),
        None => Ok(None),
    }
}

fn basic_term(egraph: &mut EGraph, class: Id) -> Result<Term, Limit> {
    match egraph[class].data.value.map(|value| value.key) {
        Some(Key::Services(services)) => Ok(services),
        _ => unfold_forms(egraph, class, |_| true),
    }
}

/// How much of a class is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Demand {
    Form,
    Value,
}

/// A step of the walk over the e-graph.
enum Visit {
    Enter(Id, Demand),
    /// No law applied to this e-node, and its operands have now been given what `operands` says.
    Retry {
        node: Id,
        demand: Demand,
        operands: Demand,
    },
    /// The operands of this form have been visited.
    Leave(Id),
}

/// One walk from the roots.
#[derive(Default)]
struct Walk {
    pending: Vec<Visit>,
    entered: Vec<bool>,
    /// Whether a law has merged classes.
    merged: bool,
}

impl Walk {
    fn is_first_at(&mut self, node: Id) -> bool {
        let index = usize::from(node);
        if index >= self.entered.len() {
            self.entered.resize(index + 1, false);
        }
        !std::mem::replace(&mut self.entered[index], true)
    }

    fn enter_operands(&mut self, egraph: &EGraph, node: Id, demand: Demand) {
        for &operand in operands(egraph, node).iter().rev() {
            let analysis = &egraph.analysis;
            let is_family = analysis.store.sort(analysis.term(operand)) == Sort::Family;
            self.pending
                .push(Visit::Enter(operand, if is_family { Demand::Value } else { demand }));
        }
    }
}

struct Scheduler {
    /// The rewrites for each symbol that stands on top of a left side.
    rewrites: Vec<(Op, Vec<LawRewrite>)>,
    /// By a symbol and the head that its laws take apart, the rewrite to try first.
    last_applied: FxHashMap<(Op, Option<NodeLabel>), usize>,
    /// The e-nodes to which no law applied in the last walk, innermost first.
    stuck: Vec<Id>,
}

impl Scheduler {
    fn new(theory: &Theory, egraph: &EGraph) -> Self {
        let mut rewrites: Vec<(Op, Vec<LawRewrite>)> = Vec::new();
        for rewrite in LawRewrite::forward(theory, &egraph.analysis) {
            let Some(op) = rewrite.law.pattern.top() else { continue };
            if rewrite.law.manner != Manner::Forward {
                continue;
            }
            match rewrites.iter_mut().find(|(own, _)| *own == op) {
                Some((_, group)) => group.push(rewrite),
                None => rewrites.push((op, vec![rewrite])),
            }
        }
        Self { rewrites, last_applied: FxHashMap::default(), stuck: Vec::new() }
    }

    /// Works until all the terms have values, or are in one class with no fork stuck in it.
    fn run<const N: usize>(
        &mut self,
        egraph: &mut EGraph,
        terms: [Term; N],
    ) -> Result<[Id; N], Halt> {
        let mut roots = [Id::default(); N];
        for (root, term) in roots.iter_mut().zip(terms) {
            *root = add(egraph, term)?;
        }
        loop {
            let classes = egraph.number_of_classes();
            let rewrote = self.walk(egraph, &roots)?;
            // Values merge classes as they are found, so only what has none needs congruence.
            if roots.iter().any(|&root| egraph[root].data.value.is_none()) {
                egraph.rebuild();
            }
            egraph.analysis.store.budget.check()?;
            let Some(open) = roots.iter().position(|&root| egraph[root].data.value.is_none())
            else {
                return Ok(roots);
            };
            if rewrote || egraph.number_of_classes() != classes {
                continue;
            }
            let is_joined =
                N > 1 && roots.iter().all(|&id| egraph.find(id) == egraph.find(roots[0]));
            return match self.why_stuck(egraph, terms[open]) {
                Halt::Stuck(_) if is_joined => Ok(roots),
                halt => Err(halt),
            };
        }
    }

    /// Visits all that the roots reach, and tells whether a law gave anything new.
    fn walk(&mut self, egraph: &mut EGraph, roots: &[Id]) -> Result<bool, Limit> {
        let mut walk = Walk::default();
        walk.pending.extend(roots.iter().rev().map(|&root| Visit::Enter(root, Demand::Value)));
        self.stuck.clear();
        while let Some(visit) = walk.pending.pop() {
            egraph.analysis.store.budget.check()?;
            match visit {
                Visit::Enter(node, demand) => match egraph[node].data {
                    Facts { value: Some(_), .. } => {}
                    Facts { form: Some(form), .. }
                        if demand == Demand::Value && walk.is_first_at(form) =>
                    {
                        walk.pending.push(Visit::Leave(form));
                        walk.enter_operands(egraph, form, demand);
                    }
                    Facts { form: Some(_), .. } => {}
                    _ if walk.is_first_at(node) => {
                        self.attempt(egraph, &mut walk, node, demand, None)
                    }
                    _ => {}
                },
                Visit::Retry { node, demand, .. } if egraph[node].data.form.is_some() => {
                    walk.pending.push(Visit::Enter(node, demand));
                }
                Visit::Retry { node, demand, operands } => {
                    self.attempt(egraph, &mut walk, node, demand, Some(operands));
                }
                Visit::Leave(form) => evaluate_class(egraph, form)?,
            }
        }
        Ok(walk.merged)
    }

    /// Rewrites an e-node, or else asks more of its operands than they were `given`.
    ///
    /// Operands with values are merged, which saves the most work. But a projection will discard
    /// most of its operand, so below one only forms are asked for at first.
    fn attempt(
        &mut self,
        egraph: &mut EGraph,
        walk: &mut Walk,
        node: Id,
        demand: Demand,
        given: Option<Demand>,
    ) {
        walk.merged |= self.rewrite(egraph, node);
        if let Some(result) = result_of(egraph, node) {
            return walk.pending.push(Visit::Enter(result, demand));
        }
        let is_projected = demand == Demand::Form || egraph.analysis.op(node) == Op::Proj;
        let operands = match given {
            None if is_projected => Demand::Form,
            None | Some(Demand::Form) => Demand::Value,
            Some(Demand::Value) => return self.stuck.push(node),
        };
        walk.pending.push(Visit::Retry { node, demand, operands });
        walk.enter_operands(egraph, node, operands);
    }

    /// Tries the rewrites at an e-node until one applies, and tells whether classes merged. The
    /// others are left out: tables whose laws disagree there get no verdict from a normal form.
    fn rewrite(&mut self, egraph: &mut EGraph, node: Id) -> bool {
        let op = egraph.analysis.op(node);
        let Some((_, group)) = self.rewrites.iter().find(|(own, _)| *own == op) else {
            return false;
        };
        if result_of(egraph, node).is_some() {
            return false;
        }
        let inspected = group.iter().find_map(|own| own.law.pattern.inspected(egraph, node));
        let head = inspected.and_then(|operand| taken_apart(egraph, operand));
        let situation = (op, head.map(|head| egraph.id_to_node(head).label));
        let likely = self.last_applied.get(&situation).copied().unwrap_or(0);
        for index in (likely..group.len()).chain(0..likely) {
            let mut merged = false;
            for chosen in group[index].law.matches(egraph, node) {
                merged |= !group[index].apply(egraph, node, &chosen).is_empty();
            }
            if result_of(egraph, node).is_some() {
                if index != likely {
                    self.last_applied.insert(situation, index);
                }
                return merged;
            }
        }
        false
    }

    /// Why a term has no value although no law gives anything new.
    fn why_stuck(&self, egraph: &EGraph, term: Term) -> Halt {
        let analysis = &egraph.analysis;
        let meets_fork = |&&node: &&Id| {
            matches!(analysis.op(node), Op::Use | Op::Hide)
                && egraph[operands(egraph, node)[0]]
                    .data
                    .form
                    .is_some_and(|form| analysis.op(form) == Op::Fork)
        };
        if let Some(&node) = self.stuck.iter().find(meets_fork) {
            return Halt::Fork(analysis.term(node));
        }
        self.stuck.first().map_or(Halt::Loop(term), |&node| Halt::Stuck(analysis.term(node)))
    }
}

fn result_of(egraph: &EGraph, node: Id) -> Option<Id> {
    egraph.analysis.member(node)?.result.get()
}
