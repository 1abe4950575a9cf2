//! Termination, by a recursive path order that is read off the rules and then checked on each.
//!
//! An operator is above those that its rules introduce, and all are above the constructors.
//! Operators that introduce each other form a group, within which operands decide.

use rustc_hash::FxHashMap;

use super::case::Case;
use super::doubt::{Doubt, shown};
use super::fact::{DataFact, exceeds};
use super::matching::Match;
use super::open::{FocusView, is_operand, is_variable, replaced, without_focus};
use super::polynomial::{TermPolynomial, is_unwieldy};
use super::rule::{OpenRule, Symbol};
use super::system::RuleSystem;
use crate::base::limits::Limit;
use crate::engines::graph::components::Components;
use crate::language::term::{Op, Sort, Store, Term, TermView, Terms};

/// From low to high. A postconditional composition is above the choice that prU5 makes of it.
const CONSTRUCTORS: [Op; 9] = {
    use Op::*;
    [NoServices, Named, Compose, Dead, Stop, Choice, Each, Post, Fork]
};

/// How many terms the search for a loop looks at.
const REDUCTS: usize = 40;

/// How terms with operators of one group on top are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum OperandOrder {
    /// By the multiset of their threads and families, which suits any number of them.
    Multiset,
    /// By the operand at this position, and then by the others from left to right.
    Starting(usize),
}

/// Where a symbol stands in the order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Precedence {
    /// Counts the constructors and then the groups, from the lowest.
    level: usize,
    /// Breaks a tie within a group.
    rank: usize,
}

#[derive(Default)]
struct Order {
    places: FxHashMap<Symbol, Precedence>,
    /// For each group, from the lowest.
    statuses: Vec<OperandOrder>,
}

pub(crate) enum Termination {
    /// Each law leads down in this order.
    Ordered(String),
    /// The laws certainly go on for ever on the instances of this one's left-hand side.
    Loops(Doubt),
    /// No order was found for these laws.
    Unordered(Vec<Doubt>),
}

impl RuleSystem<'_> {
    pub fn termination(&self, store: &mut Store) -> Result<Termination, Limit> {
        let rules = self.running(store);
        let failed = match orient(store, &rules)? {
            Ok(order) if self.beyond.is_empty() => return Ok(Termination::Ordered(order)),
            Ok(_) => Vec::new(),
            Err(failed) => failed,
        };
        let beyond = self.beyond.iter().map(|name| format!("{name} is beyond the analysis"));
        let mut doubts: Vec<Doubt> = beyond.map(|reason| Doubt::new(reason, None)).collect();
        for rule in failed {
            let case = Case::new(store, vec![rule.left], rule.facts.clone());
            let (name, left) = (&rule.name, shown(store, rule.left));
            if case.is_some() && loops(store, rule, &rules) {
                let reason =
                    format!("{name} loops: `{left}` leads to a term that it applies to again");
                return Ok(Termination::Loops(Doubt::new(reason, case)));
            }
            let reason = format!("no path order was found in which {name} makes `{left}` smaller");
            doubts.push(Doubt::new(reason, case));
        }
        Ok(Termination::Unordered(doubts))
    }
}

/// The order in words, or the rules that none was found for.
fn orient<'a>(
    store: &mut Store,
    rules: &[&'a OpenRule],
) -> Result<Result<String, Vec<&'a OpenRule>>, Limit> {
    let (mut order, mut words) = (Order::default(), Vec::new());
    for group in groups(store, rules, |rule| built(store, rule)) {
        let own: Vec<&OpenRule> =
            rules.iter().copied().filter(|rule| group.contains(&rule.root(store))).collect();
        order.admit(store, &group, &own);
        let widest = own.iter().map(|rule| compared(store, rule.left).len()).max().unwrap_or(0);
        let mut best: Option<(OperandOrder, Vec<&OpenRule>)> = None;
        for status in
            [OperandOrder::Multiset].into_iter().chain((0..widest).map(OperandOrder::Starting))
        {
            store.budget.check()?;
            order.statuses.push(status);
            let failed = order.unoriented(store, &own);
            order.statuses.pop();
            if best.as_ref().is_none_or(|(_, fewest)| failed.len() < fewest.len()) {
                best = Some((status, failed));
            }
        }
        let Some((status, failed)) = best else { continue };
        if !failed.is_empty() {
            return Ok(Err(failed));
        }
        order.statuses.push(status);
        let names: Vec<&str> = group.iter().map(|symbol| symbol.name(store)).collect();
        words.push(match status {
            OperandOrder::Multiset => names.join(" ~ "),
            OperandOrder::Starting(at) => {
                format!("{} (by operand {} first)", names.join(" ~ "), at + 1)
            }
        });
    }
    let failed = order.unoriented(store, rules);
    words.reverse();
    words.push("constructors".into());
    Ok(if failed.is_empty() { Ok(words.join(" > ")) } else { Err(failed) })
}

/// The terms that a rule builds, as opposed to those that it takes from its left-hand side.
fn built(store: &Store, rule: &OpenRule) -> Vec<Term> {
    let taken = store.subterms(&[rule.left], |_| true);
    let mut built = store.subterms(&[rule.right], |term| !taken.contains(&term));
    built.retain(|&term| store.op(term).is_operator());
    built
}

/// The groups of operators, each after those on top of the `parts` of its rules.
pub(super) fn groups(
    store: &Store,
    rules: &[&OpenRule],
    parts: impl Fn(&OpenRule) -> Vec<Term>,
) -> Vec<Vec<Symbol>> {
    let sides: Vec<Term> = rules.iter().flat_map(|rule| [rule.left, rule.right]).collect();
    let symbols = Symbol::operators(store, &sides);
    let node = |term| symbols.binary_search(&Symbol::of(store, term)).ok();
    let mut edges = vec![Vec::new(); symbols.len()];
    for rule in rules {
        if let Some(from) = node(rule.left) {
            edges[from].extend(parts(rule).into_iter().filter_map(node));
        }
    }
    let successor = |from, k: usize| edges[from as usize].get(k).map(|&to: &usize| to as u32);
    let group = |nodes: &[u32]| nodes.iter().map(|&node| symbols[node as usize]).collect();
    Components::new(symbols.len(), successor).iter().map(group).collect()
}

/// The threads and families below a term.
pub(super) fn below(store: &Store, term: Term) -> Terms {
    match store.view(term) {
        TermView::Each { thread, .. } => Terms::from_slice(&[thread]),
        _ => store.operands(term),
    }
}

/// The operands that a status other than the multiset compares. They include numbers.
fn compared(store: &Store, term: Term) -> Terms {
    let mut operands = match store.view(term) {
        TermView::Apply { operands, .. } => Terms::from_slice(store.args(operands)),
        TermView::Proj { depth, thread } => Terms::from_slice(&[depth, thread]),
        TermView::Si { .. } | TermView::Turn { .. } => Terms::new(),
        _ => store.operands(term),
    };
    operands.retain(|&mut part| store.sort(part) != Sort::Action);
    operands
}

impl Order {
    /// Places a group above all so far. An operator that passes its operands to another one
    /// unchanged, as prSI1 does, gets the higher rank.
    fn admit(&mut self, store: &Store, group: &[Symbol], rules: &[&OpenRule]) {
        let level = CONSTRUCTORS.len() + self.statuses.len();
        self.places.extend(group.iter().map(|&symbol| (symbol, Precedence { level, rank: 0 })));
        let sorted = |term| {
            let mut operands = below(store, term);
            operands.sort();
            operands
        };
        let mut ties = Vec::new();
        for rule in rules {
            let calls = built(store, rule).into_iter();
            let same = calls.filter(|&call| sorted(call) == sorted(rule.left));
            ties.extend(same.map(|call| [rule.root(store), Symbol::of(store, call)]));
        }
        ties.retain(|[from, to]| from != to && group.contains(to));
        for [from, to] in ties.iter().cycle().take(ties.len() * group.len()) {
            let place = Precedence { level, rank: self.places[to].rank + 1 }.max(self.places[from]);
            self.places.insert(*from, place);
        }
    }

    fn place(&self, store: &Store, term: Term) -> Option<Precedence> {
        let constructor = CONSTRUCTORS.iter().position(|&op| op == store.op(term));
        let operator = || self.places.get(&Symbol::of(store, term)).copied();
        constructor.map(|level| Precedence { level, rank: 0 }).or_else(operator)
    }

    fn unoriented<'a>(&self, store: &Store, rules: &[&'a OpenRule]) -> Vec<&'a OpenRule> {
        let falls = |rule: &OpenRule| {
            let known = FxHashMap::default();
            RuleComparison { order: self, store, rule, known }.above(rule.left, rule.right)
        };
        rules.iter().copied().filter(|rule| !falls(rule)).collect()
    }
}

/// Compares parts of one rule's left-hand side with parts of its right-hand side.
struct RuleComparison<'a> {
    order: &'a Order,
    store: &'a Store,
    rule: &'a OpenRule,
    known: FxHashMap<[Term; 2], bool>,
}

impl RuleComparison<'_> {
    fn above(&mut self, s: Term, t: Term) -> bool {
        let store = self.store;
        // The rewriter lets `encap[f](u)` match a family that has no `encap` in it at all.
        let opaque = s != self.rule.left && without_focus(store, s).is_some();
        if s == t || opaque || is_variable(store, s) {
            return false;
        } else if self.rule.is_view(store, s) {
            // `f.t (+) encap[f](u)` may be just `f.t`, so only the rest is sure to be smaller.
            return store.args(s).contains(&t) && FocusView::of(store, t).is_some();
        } else if let Some(&known) = self.known.get(&[s, t]) {
            return known;
        }
        let above = below(store, s).iter().any(|&part| part == t || self.above(part, t))
            || self.tops(s, t) && below(store, t).iter().all(|&part| self.above(s, part));
        self.known.insert([s, t], above);
        above
    }

    fn tops(&mut self, s: Term, t: Term) -> bool {
        let [Some(high), Some(low)] = [s, t].map(|term| self.order.place(self.store, term)) else {
            return false;
        };
        if high.level != low.level {
            return high.level > low.level;
        }
        let group = high.level.checked_sub(CONSTRUCTORS.len());
        let decided = match group.map_or(OperandOrder::Multiset, |group| self.order.statuses[group])
        {
            OperandOrder::Multiset => self.multiset(s, t),
            OperandOrder::Starting(first) => self.lexicographic(s, t, first),
        };
        decided.unwrap_or(high.rank > low.rank)
    }

    /// `None` for a tie.
    fn multiset(&mut self, s: Term, t: Term) -> Option<bool> {
        let (mut own, mut other) = (below(self.store, s), Terms::new());
        // What both have is left out of both.
        for part in below(self.store, t) {
            if let Some(at) = own.iter().position(|&same| same == part) {
                own.remove(at);
            } else {
                other.push(part);
            }
        }
        if own.is_empty() && other.is_empty() {
            return None;
        }
        Some(other.iter().all(|&part| own.iter().any(|&larger| self.above(larger, part))))
    }

    /// `None` for a tie. A number counts if it falls by 1 or more and was not negative.
    fn lexicographic(&mut self, s: Term, t: Term, first: usize) -> Option<bool> {
        let store = self.store;
        if [s, t].iter().any(|&term| matches!(store.op(term), Op::Si | Op::Turn)) {
            return Some(false);
        }
        let [own, other] = [s, t].map(|term| compared(store, term));
        let mut positions = [first].into_iter().chain(0..own.len().max(other.len()));
        let at = positions.find(|&at| own.get(at) != other.get(at))?;
        Some(match (own.get(at), other.get(at)) {
            (Some(&a), Some(&b)) if is_operand(store, a) => self.above(a, b),
            (Some(&a), Some(&b)) => counts_down(store, &self.rule.facts, [a, b]),
            (own, _) => own.is_some(),
        })
    }
}

fn counts_down(store: &Store, known: &[DataFact], [from, to]: [Term; 2]) -> bool {
    TermPolynomial::difference(store, from, to).is_whole(store)
        && exceeds(store, known, [from, to], true)
        && exceeds(store, known, [from, Term::ZERO], false)
}

/// Whether the rules lead from the left-hand side of `rule` to a term that holds an instance of
/// it, so that they go on for ever.
fn loops(store: &mut Store, rule: &OpenRule, rules: &[&OpenRule]) -> bool {
    let mut reducts = vec![rule.right];
    for at in 0..REDUCTS {
        let Some(&reduct) = reducts.get(at) else { break };
        if store.budget.check().is_err() {
            break;
        }
        for part in store.subterms(&[reduct], |_| true) {
            for &other in rules {
                let Match::Always(values) = other.fit(store, part, &rule.facts) else { continue };
                if std::ptr::eq(other, rule) {
                    return true;
                }
                let next = values.apply(store, other.right);
                let next = next.and_then(|next| replaced(store, reduct, part, next));
                if let Some(next) = next
                    && reducts.len() < REDUCTS
                    && !reducts.contains(&next)
                    && !is_unwieldy(store, next)
                {
                    reducts.push(next);
                }
            }
        }
    }
    false
}
