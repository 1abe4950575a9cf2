//! Derivations between bisimilar states: by CHOICE and congruence if they are finite, and
//! otherwise by RSP.

use rustc_hash::FxHashMap;

use super::evaluate::{Evaluator, Extent};
use super::states::{OpenGraph, StateArm};
use crate::engines::halt::Halt;
use crate::engines::log::{ChainLink, Justification, OpenChain};
use crate::language::term::{Op, Replacement, Store, Term, TermView};
use crate::logic::proof::Fact;

pub(super) struct Joiner<'r, 'a> {
    pub run: &'r mut Evaluator<'a>,
    pub graph: OpenGraph,
    /// Why the first of two finite states equals the second.
    pub joined: FxHashMap<[Term; 2], ChainLink>,
}

impl Joiner<'_, '_> {
    /// From one state to another of its class.
    pub fn join(&mut self, pair @ [left, _]: [Term; 2]) -> Result<ChainLink, Halt> {
        if self.is_infinite(left) { self.by_rsp(pair) } else { self.finite(pair) }
    }

    fn is_infinite(&self, term: Term) -> bool {
        self.graph.states.get(term).is_some_and(|state| self.graph.is_infinite[state as usize])
    }

    fn finite(&mut self, root: [Term; 2]) -> Result<ChainLink, Halt> {
        let mut stack = vec![root];
        while let Some(&pair) = stack.last() {
            self.run.store.budget.check()?;
            if self.joined.contains_key(&pair) {
                stack.pop();
                continue;
            }
            let changes = self.changes(pair);
            let store = &*self.run.store;
            let below = (changes.iter().flatten())
                .flat_map(|&[from, to]| store.operands(from).into_iter().zip(store.operands(to)));
            let before = stack.len();
            stack.extend(below.map(<[Term; 2]>::from).filter(|it| !self.joined.contains_key(it)));
            if stack.len() == before {
                let link = self.link(pair, changes)?;
                self.joined.insert(pair, link);
            }
        }
        Ok(self.joined[&root])
    }

    /// For each of two states, the arms that are to become the first of their class in either.
    fn changes(&self, [left, right]: [Term; 2]) -> [Vec<[Term; 2]>; 2] {
        let mut firsts = FxHashMap::default();
        let [second, first] = [right, left].map(|state| {
            let state = self.graph.states.get(state).filter(|_| left != right);
            let arms = state.into_iter().flat_map(|state| &self.graph.arms[state as usize]);
            let change = |arm: &StateArm| {
                [arm.head, *firsts.entry(self.graph.arm_class(arm)).or_insert(arm.head)]
            };
            arms.map(change).filter(|[from, to]| from != to).collect()
        });
        [first, second]
    }

    /// Joins two states, once the operands of the arms that change are joined.
    fn link(&mut self, pair: [Term; 2], changes: [Vec<[Term; 2]>; 2]) -> Result<ChainLink, Halt> {
        if pair[0] == pair[1] {
            return Ok(ChainLink::bare(pair[0]));
        }
        let mut paths = pair.map(|state| vec![ChainLink::bare(state)]);
        for (path, changes) in paths.iter_mut().zip(changes) {
            let mut link = self.run.evaluate(Extent::Arms, path[0].to)?;
            for change in changes {
                path.push(link);
                let by = self.between_heads(change).by;
                link = ChainLink { to: replace_arm(self.run.store, link.to, change), by };
            }
            path.push(link);
        }
        let [forth, back] = paths;
        let mut chain = OpenChain::new(pair[0]);
        for link in forth {
            chain.then(link.to, link.by);
        }
        let mut by = Some(Justification::Choice);
        for link in back.into_iter().rev() {
            chain.then(link.to, by);
            by = link.by;
        }
        Ok(self.run.log.close(chain))
    }

    fn between_heads(&mut self, [from, to]: [Term; 2]) -> ChainLink {
        let pairs = self.run.store.operands(from).into_iter().zip(self.run.store.operands(to));
        let links: Vec<_> = pairs.map(|(a, b)| self.joined[&[a, b]]).collect();
        let inner = self.run.with_operands(from, &links);
        self.run.join_links(from, [inner, ChainLink { to, by: Some(Justification::Meadow) }])
    }

    /// The infinite states solve the specification of their first actions. So do the constants of
    /// its quotient, which are the same for bisimilar states.
    fn by_rsp(&mut self, [left, right]: [Term; 2]) -> Result<ChainLink, Halt> {
        let states = self.graph.states.terms.iter().copied();
        let states: Vec<Term> = states.filter(|&state| self.is_infinite(state)).collect();
        let stem = stem(self.run.store, &[left, right]);
        let (mut own, mut shared, mut firsts) = (Naming::default(), Naming::default(), Vec::new());
        let mut by_class = FxHashMap::default();
        for (index, &state) in states.iter().enumerate() {
            own.insert(state, self.run.store.name(&format!("{stem}{index}")));
            let name = *by_class.entry(self.graph.class(state)).or_insert_with(|| {
                firsts.push(state);
                self.run.store.name(&format!("{stem}{}", firsts.len() - 1))
            });
            shared.insert(state, name);
        }
        let (whole, quotient) = (self.specify(&states, &own)?, self.specify(&firsts, &shared)?);
        self.run.sealed = Some(quotient);

        let constant = |store: &mut Store, name| store.make(Op::Rec, &[name, quotient]);
        let mut goals = Vec::new();
        for &state in &states {
            let common = constant(self.run.store, shared[&state]);
            let unfolded = self.run.store.unfold(common).ok_or(Halt::Stuck(state))?;
            goals.push([common, unfolded, self.body(state, &shared, constant)?]);
        }
        let roots: Vec<Term> = goals.iter().flat_map(|&[_, from, to]| [from, to]).collect();
        self.graph.explore(self.run, &roots)?;
        self.graph.classify(self.run.store)?;
        let rdp = self.run.theory.rdp().and_then(|rdp| self.run.log.law(rdp));
        let (mut for_states, mut for_constants) = (Vec::new(), Vec::new());
        for (&state, [common, unfolded, body]) in states.iter().zip(goals) {
            if self.is_infinite(body) || self.graph.class(unfolded) != self.graph.class(body) {
                return Err(Halt::Stuck(state));
            }
            let (mut chain, form) =
                (OpenChain::new(state), self.run.evaluate(Extent::Arms, state)?);
            chain.then(form.to, form.by);
            for_states.push((own[&state], self.run.log.state(chain)));
            let mut chain = OpenChain::new(common);
            chain.then(unfolded, rdp);
            chain.then(body, self.finite([unfolded, body])?.by);
            for_constants.push((own[&state], self.run.log.state(chain)));
        }
        let [by_states, by_constants] = [for_states, for_constants]
            .map(|premises| self.run.log.solve(Fact::Rsp { specification: whole, premises }));
        let mut chain = OpenChain::new(left);
        chain.then(self.run.store.make(Op::Rec, &[own[&left], whole]), by_states);
        chain.then(constant(self.run.store, shared[&left]), by_constants);
        chain.then(self.run.store.make(Op::Rec, &[own[&right], whole]), by_constants);
        chain.then(right, by_states);
        Ok(self.run.log.close(chain))
    }

    fn specify(&mut self, states: &[Term], names: &Naming) -> Result<Term, Halt> {
        let mut equations = Vec::new();
        for &state in states {
            let body = self.body(state, names, |store, name| store.make(Op::Bound, &[name]))?;
            equations.push([names[&state], body]);
        }
        self.run.store.specification(equations).ok_or(Halt::Stuck(states[0]))
    }

    /// A state's first actions, each followed by what `stand_in` gives for the next state's name.
    fn body(
        &mut self,
        state: Term,
        names: &Naming,
        stand_in: impl Fn(&mut Store, Term) -> Term,
    ) -> Result<Term, Halt> {
        let form = self.run.evaluate(Extent::Arms, state)?.to;
        let body = self.run.store.substitute(form, |store, part| match store.view(part) {
            TermView::Choice { .. } | TermView::Fork { .. } => Replacement::Descend,
            TermView::Post { on_true, on_false, .. } => {
                let after = [on_true, on_false]
                    .map(|next| names.get(&next).map_or(next, |&name| stand_in(store, name)));
                Replacement::With(store.with_operands(part, &after))
            }
            _ => Replacement::With(part),
        });
        body.ok_or(Halt::Stuck(state))
    }
}

/// The name of a variable for each infinite state.
type Naming = FxHashMap<Term, Term>;

/// A start for the names of variables, with which no name in these terms starts.
fn stem(store: &Store, terms: &[Term]) -> String {
    let names = store.subterms(terms, |_| true).into_iter().filter(|&it| store.op(it) == Op::Name);
    let taken: Vec<&str> =
        names.map(|name| store.text(name).trim_end_matches(|c: char| c.is_ascii_digit())).collect();
    let mut stem = store.signature.variable_stem();
    while taken.contains(&stem.as_str()) {
        stem.push('X');
    }
    stem
}

fn replace_arm(store: &mut Store, choice: Term, [from, to]: [Term; 2]) -> Term {
    let replaced = store.substitute(choice, |store, part| match store.op(part) {
        _ if part == from => Replacement::With(to),
        Op::Choice => Replacement::Descend,
        _ => Replacement::With(part),
    });
    replaced.unwrap_or(choice)
}
