//! The level of each node, so that only edges that close a cycle point upwards.

use super::LayoutEdge;

pub(super) struct Ranking {
    /// The rank of each node.
    pub ranks: Vec<usize>,
    /// The nodes in the order in which a depth-first search meets them.
    pub visits: Vec<usize>,
}

pub(super) fn ranks(nodes: usize, links: &[LayoutEdge]) -> Ranking {
    let mut targets = vec![Vec::new(); nodes];
    for link in links.iter().rev() {
        targets[link.source].push(link.target);
    }
    let (mut met, mut visits, mut finished) = (vec![false; nodes], Vec::new(), Vec::new());
    let mut stack = vec![(0, false)];
    while let Some((node, entered)) = stack.pop() {
        if entered {
            finished.push(node);
        } else if !std::mem::replace(&mut met[node], true) {
            visits.push(node);
            stack.push((node, true));
            stack.extend(targets[node].iter().map(|&target| (target, false)));
        }
    }
    // In the reverse order of finishing, an edge to a node that is done closes a cycle.
    let (mut ranks, mut done) = (vec![0; nodes], vec![false; nodes]);
    for &node in finished.iter().rev() {
        done[node] = true;
        for &target in targets[node].iter().filter(|&&target| !done[target]) {
            ranks[target] = ranks[target].max(ranks[node] + 1);
        }
    }
    Ranking { ranks, visits }
}
