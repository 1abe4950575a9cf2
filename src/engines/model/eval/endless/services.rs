//! Counters and stacks that grow without bound.
//!
//! Suppose that a path leads from a state to one that differs only in having more in some counters
//! and stacks. The path is taken again with a *probe* in place of each of those. A probe stands for
//! the top of a counter or stack that may hold anything below, and refuses each method whose outcome
//! could depend on that. A refusal drops the probe. So if all probes come through with more in them,
//! the path can be repeated for ever.

use std::sync::Arc;

use super::walker::{FoundState, MOST_OPERATORS, Walker};
use crate::language::services::{Reply, Service};
use crate::language::signature::Signature;
use crate::language::term::{Op, Store, Term, TermView, Terms};
use crate::language::value::Value;

/// A kind of service that can grow.
struct GrowingService {
    /// The name of the service itself.
    real: &'static str,
    /// The name of its probe, which no term can spell.
    probe: &'static str,
    noun: &'static str,
}

const COUNTER: GrowingService =
    GrowingService { real: "Counter", probe: "top of Counter", noun: "counter" };
const STACK: GrowingService =
    GrowingService { real: "Stack", probe: "top of Stack", noun: "stack" };

/// How many earlier states of the same shape each state is compared with.
const MOST_CANDIDATES: usize = 16;
/// The most steps that are spent on looking back, comparing and repeating paths, in all.
const MOST_WORK: usize = 1_000_000;

fn kind_of(store: &Store, service: Term) -> Option<GrowingService> {
    let name = store.text(service);
    [COUNTER, STACK].into_iter().find(|kind| name == kind.real || name == kind.probe)
}

struct Probe {
    kind: GrowingService,
    service: Arc<dyn Service>,
}

impl Service for Probe {
    fn name(&self) -> &str {
        self.kind.probe
    }

    fn start(&self, arguments: &[Value]) -> Result<Vec<Value>, String> {
        self.service.start(arguments)
    }

    fn process(&self, state: &[Value], method: &str, arguments: &[Value]) -> Option<Reply> {
        let is_known = match method {
            "succ" | "push" => true,
            "pred" | "iszero" => !state.first()?.as_number()?.is_zero(),
            "pop" | "topeq" | "empty" => !state.is_empty(),
            _ => false,
        };
        if is_known { self.service.process(state, method, arguments) } else { None }
    }
}

pub(super) fn with_probes(signature: &Signature) -> Signature {
    let mut extended = signature.clone();
    for kind in [COUNTER, STACK] {
        if let Some(service) = signature.services.get(kind.real).cloned() {
            extended.services.insert(kind.probe.into(), Arc::new(Probe { kind, service }));
        }
    }
    extended
}

/// A state, taken apart into its counters and stacks and all the rest.
struct Parts {
    /// The state with those services emptied of their values.
    shape: Term,
    /// The named services, from left to right.
    members: Vec<Term>,
}

impl Parts {
    fn of(store: &mut Store, state: Term) -> Self {
        let mut members = Vec::new();
        let shape = map_members(store, state, &mut { MOST_OPERATORS }, &mut |store, member| {
            members.push(member);
            let TermView::Named { focus, service } = store.view(member) else { return member };
            let TermView::Call { name, .. } = store.view(service) else { return member };
            let emptied = store.call(name, Vec::new());
            store.make(Op::Named, &[focus, emptied])
        });
        Self { shape, members }
    }
}

/// Replaces each named counter and stack that is in use, but none under a projection, which ends.
fn map_members(
    store: &mut Store,
    term: Term,
    room: &mut usize,
    replace: &mut impl FnMut(&mut Store, Term) -> Term,
) -> Term {
    if let TermView::Named { service, .. } = store.view(term)
        && kind_of(store, service).is_some()
    {
        return replace(store, term);
    }
    match store.op(term) {
        Op::Use | Op::Hide | Op::Sd | Op::Si | Op::Turn | Op::Compose if *room > 0 => {
            *room -= 1;
            let operands = store.operands(term).into_iter();
            let operands: Terms = operands.map(|x| map_members(store, x, room, replace)).collect();
            store.with_operands(term, &operands)
        }
        _ => term,
    }
}

/// Looks at each state in turn, and at the path that led to it.
#[derive(Default)]
pub(super) struct ServiceWatch {
    /// For each visit.
    parts: Vec<Parts>,
    work: usize,
}

impl ServiceWatch {
    /// What grows without bound, if a path to the last of these visits shows it.
    pub fn inspect(&mut self, walker: &mut Walker, visits: &[FoundState]) -> Option<String> {
        let last = visits.len() - 1;
        self.parts.push(Parts::of(&mut walker.store, visits[last].state));
        if self.parts[last].members.is_empty() {
            return None;
        }
        let (mut earlier, mut branches, mut candidates) = (last, Vec::new(), 0);
        while candidates < MOST_CANDIDATES && self.work < MOST_WORK {
            self.work += 1;
            branches.push(visits[earlier].branch);
            earlier = visits[earlier].parent?;
            if self.parts[earlier].shape != self.parts[last].shape {
                continue;
            }
            candidates += 1;
            if let Some(start) = self.probed(&mut walker.store, visits, earlier)
                && let Some(cause) = self.repeat(walker, start, &branches)
            {
                return Some(cause);
            }
        }
        None
    }

    /// The earlier state with a probe for each service that has grown by the last visit, unless one
    /// has changed in another way.
    fn probed(&mut self, store: &mut Store, visits: &[FoundState], earlier: usize) -> Option<Term> {
        let pairs = self.parts[earlier].members.iter().zip(&self.parts[visits.len() - 1].members);
        let mut members = Vec::new();
        for (&before, &after) in pairs {
            if before == after {
                members.push(before);
                continue;
            }
            let TermView::Named { focus, service } = store.view(before) else { return None };
            let kind = kind_of(store, service)?;
            let [old, new] = [before, after].map(|member| contents(store, member));
            self.work += old.len() + new.len();
            let top = if kind.real == STACK.real && new.len() > old.len() {
                let shared = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b);
                old[old.len() - shared.count()..].to_vec()
            } else if has_grown(&kind, &old, &new) {
                old
            } else {
                return None;
            };
            let name = store.name(kind.probe);
            let probe = store.call(name, top);
            members.push(store.make(Op::Named, &[focus, probe]));
        }
        let mut members = members.into_iter();
        let mut next = |_: &mut Store, member| members.next().unwrap_or(member);
        Some(map_members(store, visits[earlier].state, &mut { MOST_OPERATORS }, &mut next))
    }

    /// Takes these branches, last first. If that only adds to the probes, it names one.
    fn repeat(&mut self, walker: &mut Walker, start: Term, branches: &[usize]) -> Option<String> {
        let mut state = start;
        for &branch in branches.iter().rev() {
            self.work += 1;
            state = *walker.successors(state).get(branch)?;
        }
        let store = &mut walker.store;
        let [first, last] = [start, state].map(|state| Parts::of(store, state));
        if first.shape != last.shape {
            return None;
        }
        let mut cause = None;
        for (before, after) in first.members.into_iter().zip(last.members) {
            if before == after {
                continue;
            }
            let TermView::Named { focus, service } = store.view(before) else { return None };
            let kind = kind_of(store, service)?;
            let is_probe = store.text(service) == kind.probe;
            if !is_probe || !has_grown(&kind, &contents(store, before), &contents(store, after)) {
                return None;
            }
            let (noun, focus) = (kind.noun, store.text(focus));
            cause.get_or_insert_with(|| format!("the {noun} at `{focus}` grows without bound"));
        }
        cause
    }
}

fn contents(store: &Store, member: Term) -> Vec<Value> {
    match store.view(member) {
        TermView::Named { service, .. } => store.values(service),
        _ => Vec::new(),
    }
}

/// Whether `new` is `old` with more below it.
fn has_grown(kind: &GrowingService, old: &[Value], new: &[Value]) -> bool {
    match (old, new) {
        _ if kind.real == STACK.real => new.len() > old.len() && new.ends_with(old),
        ([Value::Number(old)], [Value::Number(new)]) => new > old,
        _ => false,
    }
}
