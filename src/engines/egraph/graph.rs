//! Terms into the e-graph and out of it, and unions with their reasons.

use egg::Id;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::facts::{Analysis, Cause, EGraph, ProofLink};
use super::node::{Node, NodeLabel, Operands, shell};
use crate::base::limits::Limit;
use crate::language::term::{Store, Term, Terms};
use crate::logic::kernel::positions;

/// What an e-node costs in egg and beside it.
pub(super) const BYTES_PER_NODE: usize = 400;

/// Does some work on an e-graph that has the store for that long.
pub(super) fn with_egraph<T>(
    store: &mut Store,
    analysis: impl FnOnce(Store) -> Analysis,
    work: impl FnOnce(&mut EGraph) -> T,
) -> T {
    let lent = std::mem::replace(store, Store::new(Default::default()));
    let mut egraph = EGraph::new(analysis(lent));
    let outcome = work(&mut egraph);
    let bytes = egraph.nodes().len() * BYTES_PER_NODE;
    *store = egraph.analysis.store;
    store.budget.refund(bytes as u64);
    outcome
}

/// Adds a term with its subterms, and gives its e-node.
pub(crate) fn add(egraph: &mut EGraph, root: Term) -> Result<Id, Limit> {
    let mut pending: SmallVec<[Term; 16]> = smallvec![root];
    while let Some(&term) = pending.last() {
        let analysis = &mut egraph.analysis;
        analysis.store.budget.check()?;
        let (waiting, mut operands) = (pending.len(), Operands::new());
        if analysis.ids.get(term).is_none() {
            for part in positions(&analysis.store, term) {
                match analysis.ids.get(part) {
                    Some(operand) => operands.push(operand),
                    None => pending.push(part),
                }
            }
            if pending.len() > waiting {
                continue;
            }
            let label = label(analysis, term)?;
            add_node(egraph, Node { label, operands }, term);
        }
        pending.pop();
    }
    Ok(egraph.analysis.ids.get(root).unwrap_or_default())
}

fn label(analysis: &mut Analysis, term: Term) -> Result<NodeLabel, Limit> {
    let shell = shell(&mut analysis.store, term);
    Ok(match &mut analysis.spelling {
        Some(spelling) => NodeLabel::Text(spelling.text(&mut analysis.store, shell)?),
        None => NodeLabel::Shell(shell),
    })
}

fn add_node(egraph: &mut EGraph, node: Node, term: Term) {
    egraph.analysis.adding = Some(term);
    let id = egraph.add_uncanonical(node);
    let is_new = egraph.analysis.adding.take().is_none();
    if is_new {
        return;
    }
    let analysis = &egraph.analysis;
    if analysis.member(id).is_some_and(|own| analysis.store.op(own.term) == analysis.store.op(term))
    {
        attach(egraph, term, id);
    } else {
        // egg's explanations hide which e-node it is, or a variable stands in for its term. So
        // the step must be derived again.
        let oldest = egraph[id].data.oldest;
        let ends = [term, egraph.analysis.term(oldest)];
        egraph.analysis.ids.set(term, Some(oldest));
        egraph.analysis.record(ProofLink { ends, cause: Cause::Foreign(None) });
    }
}

/// Notes that a term has the operator of an e-node, and parts in the classes of its operands.
pub(super) fn attach(egraph: &mut EGraph, term: Term, node: Id) {
    let link = ProofLink { ends: [term, egraph.analysis.term(node)], cause: Cause::Congruence };
    if let Some(known) = egraph.analysis.ids.get(term) {
        union(egraph, [known, node], link);
    } else {
        egraph.analysis.ids.set(term, Some(node));
        egraph.analysis.record(link);
    }
}

/// Merges the classes of two e-nodes, and tells whether they were two.
pub(super) fn union(egraph: &mut EGraph, [a, b]: [Id; 2], link: ProofLink) -> bool {
    if egraph.find(a) == egraph.find(b) {
        return false;
    }
    egraph.analysis.linking.set(Some(link));
    egraph.union(a, b)
}

/// Has egg look an e-node up again. That finds a congruence without the cost of a rebuild.
pub(super) fn refresh(egraph: &mut EGraph, node: Id) {
    let term = egraph.analysis.term(node);
    add_node(egraph, egraph.id_to_node(node).clone(), term);
}

/// The class of a term, if the e-graph has it. The term must be shallow, but for added parts.
pub(super) fn look_up(egraph: &mut EGraph, term: Term) -> Option<Id> {
    if let Some(known) = egraph.analysis.ids.get(term) {
        return Some(known);
    }
    let parts = positions(&egraph.analysis.store, term);
    let operands = parts.into_iter().map(|part| look_up(egraph, part)).collect::<Option<_>>()?;
    let label = label(&mut egraph.analysis, term).ok()?;
    egraph.lookup(Node { label, operands })
}

/// Whether both terms have been added, and are known to be equal.
pub(super) fn same(egraph: &EGraph, pair: [Term; 2]) -> bool {
    let [a, b] = pair.map(|term| egraph.analysis.ids.get(term).map(|id| egraph.find(id)));
    a.is_some() && a == b
}

pub(super) fn operands(egraph: &EGraph, node: Id) -> &[Id] {
    &egraph.id_to_node(node).operands
}

/// The term that stands for a class.
pub(super) fn representative(egraph: &EGraph, class: Id) -> Term {
    egraph.analysis.term(egraph[class].data.oldest)
}

/// The term that the forms of a class and of its operands spell, for a class that has a value. A
/// form that `enter` refuses stands as its own term.
pub(super) fn unfold_forms(
    egraph: &mut EGraph,
    root: Id,
    enter: impl Fn(Id) -> bool,
) -> Result<Term, Limit> {
    let form = |egraph: &EGraph, class: Id| egraph[class].data.form.unwrap_or(class);
    let (root, mut done) = (form(egraph, root), FxHashMap::<Id, Term>::default());
    let mut pending = vec![root];
    while let Some(&node) = pending.last() {
        egraph.analysis.store.budget.check()?;
        let mut term = egraph.analysis.term(node);
        if !done.contains_key(&node) && enter(node) {
            let below: Operands =
                operands(egraph, node).iter().map(|&id| form(egraph, id)).collect();
            let Some(parts) =
                below.iter().map(|id| done.get(id).copied()).collect::<Option<Terms>>()
            else {
                pending.extend(below.into_iter().filter(|id| !done.contains_key(id)));
                continue;
            };
            term = egraph.analysis.store.with_operands(term, &parts);
            if egraph.analysis.links.is_some() {
                attach(egraph, term, node);
            }
        }
        done.entry(node).or_insert(term);
        pending.pop();
    }
    Ok(done[&root])
}
