//! What sample terms are made of: which operators, and which actions, weights and services.

use super::Pick;
use crate::base::number::Number;
use crate::base::source::Source;
use crate::language::syntax::{Scope, read_term};
use crate::language::term::{Has, Op, Sort, Store, Term, TermView};
use crate::language::value::Value;

/// The operators of prBTA.
pub(crate) const BASIC: [Op; 2] = [Op::Post, Op::Choice];
/// All of the paper's operators but recursion.
pub(crate) const FINITE: [Op; 11] = {
    use Op::*;
    [Post, Choice, Fork, Use, Hide, Sd, Proj, Si, Turn, Compose, Encap]
};

// Each pool starts with its simplest items, so that a shorter pool is a prefix of it. The services
// at a focus process most of the methods that are sent there, and refuse some.
const ACTIONS: &str = "a tau f.get f.get(1/3) g.succ g.pop b f.set(true) f.set(false) f.get(0) \
    f.get(1) g.pred g.iszero g.setzero g.push(2) g.topeq(1) g.empty a(1) h.get";
const NAMED: &str = "f.Bool(true) g.Counter(0) f.Empty f.Random g.Stack(1) f.Bool(false) \
    g.Counter(2) g.Stack g.Stack(1,2) h.Bool(false)";
/// Actions whose replies tell the states of those services apart.
const QUERIES: &str = "f.get g.iszero g.empty";
const FOCI: &str = "f f,g g h";
const WEIGHTS: &str = "1/2 0 1 1/3 2/3 1/4 3/5 1/7 9/10";
const NUMBERS: &str = "0 1 -1 2 1/2 -2/3 3 -5";
const DEPTHS: &str = "0 1 2 3 5";

/// The terms in the pools belong to the store that it was made for, and to clones of that.
#[derive(Clone)]
pub(crate) struct Grammar {
    /// What may occur besides `S`, `D`, `{}` and `f.s`. `Apply` admits all declared operators.
    pub operators: Vec<Op>,
    pub actions: Vec<Term>,
    /// Actions that read the state of a service.
    pub queries: Vec<Term>,
    /// Families of one service.
    pub named: Vec<Term>,
    /// Sets of foci.
    pub foci: Vec<Term>,
    pub weights: Vec<Term>,
    pub numbers: Vec<Term>,
    pub depths: Vec<Term>,
    /// The names of the strategies.
    pub strategies: Vec<String>,
}

/// A closed term from its text.
pub(super) fn read(store: &mut Store, text: &str) -> Option<Term> {
    Some(read_term(&Source::new("", text), store, &mut Scope::default()).ok()?.0)
}

/// An action from its text.
pub(super) fn read_action(store: &mut Store, text: &str) -> Option<Term> {
    let prefix = read(store, &format!("{text} -> S"))?;
    let TermView::Post { action, .. } = store.view(prefix) else { return None };
    Some(action)
}

/// A set of foci from its names, with commas between them.
fn read_foci(store: &mut Store, names: &str) -> Option<Term> {
    let family = read(store, &format!("encap[{names}]({{}})"))?;
    let TermView::Encap { foci, .. } = store.view(family) else { return None };
    Some(foci)
}

pub(super) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

/// The foci that terms name. One of the terms may be a name itself, as in a side condition.
pub(super) fn named_foci(store: &Store, terms: &[Term]) -> Vec<Term> {
    let mut foci = terms.to_vec();
    for part in store.subterms(terms, |_| true) {
        match store.view(part) {
            TermView::Action { focus, .. } | TermView::Named { focus, .. } => foci.push(focus),
            TermView::Foci => foci.extend(store.args(part)),
            _ => {}
        }
    }
    distinct(foci.into_iter().filter(|&focus| store.op(focus) == Op::Name))
}

impl Grammar {
    /// Terms with these operators, over every service and strategy of the store's signature.
    pub fn new(store: &mut Store, operators: &[Op]) -> Self {
        let services = store.signature.services.keys();
        let named = services.fold(NAMED.to_owned(), |named, kind| named + " f." + kind);
        let mut pool = |items: &str, read_item: fn(&mut Store, &str) -> Option<Term>| {
            distinct(items.split_whitespace().filter_map(|item| read_item(store, item)))
        };
        Self {
            operators: operators.to_vec(),
            actions: pool(ACTIONS, read_action),
            queries: pool(QUERIES, read_action),
            named: pool(&named, read),
            foci: pool(FOCI, read_foci),
            weights: pool(WEIGHTS, read),
            numbers: pool(NUMBERS, read),
            depths: pool(DEPTHS, read),
            strategies: store.signature.strategies.keys().cloned().collect(),
        }
    }

    /// Few enough of each kind to enumerate. Each built-in service is left, with a method that it
    /// processes, and so are each strategy and the weights 0 and 1.
    pub fn small(&self) -> Self {
        let mut small = self.clone();
        small.actions.truncate(6);
        small.named.truncate(5);
        small.foci.truncate(2);
        small.weights.truncate(4);
        small.depths.truncate(3);
        small
    }

    /// Fewer still: `tau`, an action that is served and one that is not, and two services.
    pub fn tiny(&self) -> Self {
        let mut tiny = self.small();
        tiny.actions.truncate(3);
        tiny.named.truncate(2);
        tiny
    }

    /// Adds the actions, foci, methods, services and numbers in `terms`, and numbers close to
    /// those. A law's side condition may hold for no others.
    pub fn learn(&mut self, store: &mut Store, terms: &[Term]) {
        let half = Number::ratio(1, 2);
        for term in store.subterms(terms, |_| true) {
            match (store.op(term), store.value(term).cloned()) {
                _ if store.has(term, Has::VARIABLE) => {}
                (Op::Action, _) => self.actions.push(term),
                (Op::Named, _) => self.named.push(term),
                (_, Some(value)) => {
                    let (next, last) = (&value + &Number::ONE, &value - &Number::ONE);
                    for near in [&value * &half, &next * &half, next, last, value] {
                        let term = store.number(near.clone());
                        self.numbers.push(term);
                        if near.is_probability() {
                            self.weights.push(term);
                        }
                        if near.is_natural() {
                            self.depths.push(term);
                        }
                    }
                }
                _ => {}
            }
        }
        self.learn_names(store, terms);
        let Self { actions, named, foci, weights, numbers, depths, .. } = self;
        for pool in [actions, named, foci, weights, numbers, depths] {
            *pool = distinct(pool.drain(..));
        }
    }

    /// Adds the foci, methods and services that may stand beside a variable, as in `r.m`. Each
    /// gets a partner from `f.get` or `f.Bool(true)`.
    fn learn_names(&mut self, store: &mut Store, terms: &[Term]) {
        let (Some(&query), Some(&named)) = (self.queries.first(), self.named.first()) else {
            return;
        };
        let TermView::Action { focus: usual_focus, method } = store.view(query) else { return };
        let TermView::Named { service, .. } = store.view(named) else { return };
        for focus in named_foci(store, terms) {
            self.actions.push(store.make(Op::Action, &[focus, method]));
            self.named.push(store.make(Op::Named, &[focus, service]));
            self.foci.push(store.make(Op::Foci, &[focus]));
        }
        for call in store.subterms(terms, |_| true) {
            if store.op(call) != Op::Call || store.has(call, Has::VARIABLE) {
                continue;
            }
            if store.signature.services.contains_key(store.text(call)) {
                self.named.push(store.make(Op::Named, &[usual_focus, call]));
            } else if !store.signature.strategies.contains_key(store.text(call)) {
                self.actions.push(store.make(Op::Action, &[usual_focus, call]));
            }
        }
    }

    /// What a number variable ranges over where it is an argument of a method. It matches a name
    /// there too.
    pub(super) fn arguments(&self, store: &mut Store) -> Vec<Term> {
        let mut arguments = self.numbers.clone();
        arguments.extend(["true", "false"].map(|name| store.name(name)));
        for method in self.data(store, Sort::Method) {
            if let TermView::Call { values, .. } = store.view(method) {
                arguments.extend(store.args(values));
            }
        }
        distinct(arguments)
    }

    /// What a variable of a sort that has no operands ranges over.
    pub(super) fn data(&self, store: &Store, sort: Sort) -> Vec<Term> {
        let part = |&term: &Term| match (sort, store.view(term)) {
            (Sort::Focus, TermView::Action { focus, .. }) => Some(focus),
            (Sort::Method, TermView::Action { method, .. }) => Some(method),
            (Sort::Service, TermView::Named { service, .. }) => Some(service),
            _ => None,
        };
        match sort {
            Sort::Action => self.actions.clone(),
            Sort::Focus | Sort::Method => distinct(self.actions.iter().filter_map(part)),
            Sort::Service => distinct(self.named.iter().filter_map(part)),
            Sort::Foci => self.foci.clone(),
            Sort::Probability => self.weights.clone(),
            Sort::Natural => self.depths.clone(),
            Sort::Number => self.numbers.clone(),
            _ => Vec::new(),
        }
    }

    /// A strategy in a control state for this many threads.
    pub fn strategy(
        &self,
        store: &mut Store,
        pick: &mut impl Pick,
        threads: usize,
    ) -> Option<Term> {
        let kind = pick.one_of(&self.strategies)?;
        pick.one_of(&control_states(store, &kind, threads))
    }

    /// A history of up to two turns, as far as the strategy remembers it. The last may be that of
    /// a thread which has ended.
    pub fn history(
        &self,
        store: &mut Store,
        pick: &mut impl Pick,
        strategy: Term,
        threads: usize,
    ) -> Term {
        let memory = store.memory(strategy).unwrap_or_default();
        (0..pick.below(memory.turns.min(2) + 1)).fold(Term::EMPTY_LIST, |history, _| {
            let position = if memory.positions { 1 + pick.below(threads + 1) } else { 1 };
            store.extend(strategy, history, position, threads).unwrap_or(history)
        })
    }
}

/// Some states of a kind of strategy: those that no arguments, and a number for each thread,
/// stand for.
pub(super) fn control_states(store: &mut Store, kind: &str, threads: usize) -> Vec<Term> {
    let Some(strategy) = store.signature.strategies.get(kind).cloned() else { return Vec::new() };
    let numbers = || (1..=threads).map(|number| Value::from(Number::from(number)));
    let arguments: [Vec<Value>; 3] = [Vec::new(), numbers().collect(), numbers().rev().collect()];
    let states = arguments.iter().filter_map(|given| strategy.start(given, threads).ok());
    let name = store.name(kind);
    distinct(states.map(|state| store.call(name, state)))
}
