//! Saturates closed terms with the laws from left to right, until their classes have values.
//!
//! egg's own runner searches the whole e-graph in each round, and a thread needs as many rounds as
//! it is deep. So this schedules the same rewrites from a worklist: at the e-nodes that the goal
//! reaches, in classes that have no form yet.

use egg::Id;
use rustc_hash::FxHashMap;

use super::analysis::evaluate_class;
use super::explain::explain;
use super::facts::{Analysis, Decided, EGraph, Key};
use super::graph::{add, operands, unfold_forms, with_egraph};
use super::law::{LawRewrite, Manner};
use super::node::NodeLabel;
use super::pattern::form;
use crate::base::limits::Limit;
use crate::engines::halt::Halt;
use crate::language::term::{Op, Store, Term};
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
        _ => unfold_forms(egraph, class, |_, _| true),
    }
}

/// A step of the walk over the e-graph.
enum Visit {
    Enter(Id),
    /// No law applied to this e-node at first, and its operands have now been visited.
    Retry(Id),
    /// The operands of this form have been visited.
    Leave(Id),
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
        let mut pending: Vec<Visit> = roots.iter().rev().map(|&root| Visit::Enter(root)).collect();
        let (mut entered, mut rewrote) = (Vec::<bool>::new(), false);
        self.stuck.clear();
        while let Some(visit) = pending.pop() {
            egraph.analysis.store.budget.check()?;
            let reached = match visit {
                Visit::Enter(node) | Visit::Retry(node) => node,
                Visit::Leave(form) => {
                    evaluate_class(egraph, form)?;
                    continue;
                }
            };
            let facts = &egraph[reached].data;
            if facts.value.is_some() {
                continue;
            }
            let (node, has_form) = (facts.form.unwrap_or(reached), facts.form.is_some());
            entered.resize(egraph.nodes().len(), false);
            let is_first = !std::mem::replace(&mut entered[usize::from(node)], true);
            if !is_first && (has_form || matches!(visit, Visit::Enter(_))) {
                continue;
            }
            if has_form {
                pending.push(Visit::Leave(node));
                pending.extend(operands(egraph, node).iter().rev().map(|&id| Visit::Enter(id)));
                continue;
            }
            rewrote |= self.rewrite(egraph, node);
            if let Some(result) = result_of(egraph, node) {
                pending.push(Visit::Enter(result));
            } else if is_first {
                pending.push(Visit::Retry(node));
                pending.extend(operands(egraph, node).iter().rev().map(|&id| Visit::Enter(id)));
            } else {
                self.stuck.push(node);
            }
        }
        Ok(rewrote)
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
        let head = inspected.and_then(|operand| form(egraph, operand));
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
