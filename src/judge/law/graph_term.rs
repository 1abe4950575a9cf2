//! A term for a state graph whose weights have variables.
//!
//! States that cannot reach a loop become plain terms, and the rest one specification.

use rustc_hash::FxHashSet;

use super::wording::formula;
use crate::base::algebra::Fraction;
use crate::base::error::{Error, Result};
use crate::engines::graph::Vertex;
use crate::engines::graph::components::Components;
use crate::engines::symbolic::Head;
use crate::language::syntax::print::brief;
use crate::language::syntax::{Condition, Relation};
use crate::language::term::{Op, Sort, Store, Term};

/// A state's distribution over heads.
pub(super) type OpenState = Vec<(Head, Fraction)>;

/// How a choice among more than two arms is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    /// With `choose`, which is only for printing.
    Listed,
    Nested,
}

pub(super) struct GraphTerm {
    pub term: Term,
    /// What makes its weights distributions.
    pub needs: Vec<Condition>,
}

/// The term of state 0.
pub(super) fn graph_term(
    store: &mut Store,
    states: &[OpenState],
    spelling: Spelling,
) -> Result<GraphTerm> {
    let mut states = states.to_vec();
    for state in &mut states {
        state.sort_by_cached_key(|(head, _)| place_of(store, head));
    }
    let names = variables(store, &states);
    let mut writer = GraphWriter { names, terms: vec![Term::DEAD; states.len()], needs: vec![] };
    let inside: Vec<Vec<_>> = states.iter().map(|state| writer.written_inside(state)).collect();
    for &state in components(&inside).iter().flatten() {
        store.budget.check().map_err(|limit| Error::reached(limit, &store.budget))?;
        writer.terms[state as usize] = writer.choice(store, &states[state as usize], spelling);
    }
    let GraphWriter { names, terms, needs } = writer;
    let Some(first) = names[0] else { return Ok(GraphTerm { term: terms[0], needs }) };
    let equations = names.iter().zip(terms).filter_map(|(&name, body)| Some([name?, body]));
    let specification = store.specification(equations.collect());
    let specification = specification.ok_or_else(|| Error::unknown("no normal form was found"))?;
    Ok(GraphTerm { term: store.make(Op::Rec, &[first, specification]), needs })
}

/// The order of arms in the normal form of a closed thread, with variables first.
fn place_of(store: &Store, head: &Head) -> (u8, String) {
    match *head {
        Head::Opaque(term) => (0, brief(store, term)),
        Head::Post { action: Term::TAU, .. } => (2, String::new()),
        Head::Post { action, .. } => (1, brief(store, action)),
        Head::Fork { .. } => (3, String::new()),
        Head::Stop => (4, String::new()),
        Head::Dead => (5, String::new()),
    }
}

/// The states that are written after a head. A prefix writes its operand once.
fn operands(head: &Head) -> Vec<usize> {
    match *head {
        Head::Post { on_true, on_false, .. } if on_true == on_false => vec![on_true],
        Head::Post { on_true, on_false, .. } => vec![on_true, on_false],
        Head::Fork { on_true, forked, on_false } => vec![on_true, forked, on_false],
        Head::Stop | Head::Dead | Head::Opaque(_) => Vec::new(),
    }
}

fn components(successors: &[Vec<usize>]) -> Components {
    let successor = |state, index| Some(*successors[state as usize].get(index)? as Vertex);
    Components::new(successors.len(), successor)
}

/// A name for each infinite state that would be written twice. A variable cannot stand directly
/// below a fork, so if there is one, every infinite state after an action is named.
fn variables(store: &mut Store, states: &[OpenState]) -> Vec<Option<Term>> {
    let heads = || states.iter().flatten().map(|(head, _)| head);
    let next: Vec<Vec<_>> = states
        .iter()
        .map(|state| state.iter().flat_map(|(it, _)| operands(it)).collect())
        .collect();
    let mut infinite = vec![false; states.len()];
    for members in components(&next).iter() {
        let first = members[0] as usize;
        let endless =
            members.len() > 1 || next[first].iter().any(|&to| to == first || infinite[to]);
        for &member in members {
            infinite[member as usize] = endless;
        }
    }
    let forks = heads().any(|head| matches!(head, Head::Fork { .. }));
    let mut uses = vec![0_usize; states.len()];
    uses[0] = 2;
    for head in heads().filter(|head| matches!(head, Head::Post { .. })) {
        for state in operands(head) {
            uses[state] += if forks { 2 } else { 1 };
        }
    }
    let is_named = |state: usize| infinite[state] && uses[state] > 1;
    let alone = (0..states.len()).filter(|&state| is_named(state)).count() == 1;
    let (stem, mut count) = (free_stem(store, states), 0);
    let mut names = vec![None; states.len()];
    for state in (0..states.len()).filter(|&state| is_named(state)) {
        count += 1;
        names[state] =
            Some(store.name(&if alone { stem.clone() } else { format!("{stem}{count}") }));
    }
    names
}

/// A start for the names of recursion variables that no variable of the law has.
fn free_stem(store: &Store, states: &[OpenState]) -> String {
    let mut parts = Vec::new();
    for (head, weight) in states.iter().flatten() {
        if let Head::Opaque(part) | Head::Post { action: part, .. } = *head {
            parts.push(part);
        }
        let unknowns = [weight.numerator(), weight.denominator()].map(|it| it.unknowns()).concat();
        parts.extend(unknowns.into_iter().map(|unknown| Term::at(unknown as usize)));
    }
    let names = store.variables(&parts).into_iter().map(|variable| store.text(variable));
    let names = names.chain(store.signature.operators.keys().map(String::as_str));
    let taken: FxHashSet<_> =
        names.map(|name| name.trim_end_matches(|c: char| c.is_ascii_digit())).collect();
    let mut stem = String::from("X");
    while taken.contains(stem.as_str()) {
        stem.push('X');
    }
    stem
}

struct GraphWriter {
    names: Vec<Option<Term>>,
    /// Each state's term, or the body of its equation.
    terms: Vec<Term>,
    needs: Vec<Condition>,
}

impl GraphWriter {
    fn written_inside(&self, state: &OpenState) -> Vec<usize> {
        let mut inside = Vec::new();
        for (head, _) in state {
            let is_fork = matches!(head, Head::Fork { .. });
            inside.extend(
                operands(head).into_iter().filter(|&to| is_fork || self.names[to].is_none()),
            );
        }
        inside
    }

    fn head(&self, store: &mut Store, head: &Head) -> Term {
        match *head {
            Head::Stop => Term::STOP,
            Head::Dead => Term::DEAD,
            Head::Opaque(term) => term,
            Head::Post { action, on_true, on_false } => {
                let [on_true, on_false] =
                    [on_true, on_false].map(|state| match self.names[state] {
                        Some(name) => store.make(Op::Bound, &[name]),
                        None => self.terms[state],
                    });
                store.make(Op::Post, &[on_true, action, on_false])
            }
            Head::Fork { on_true, forked, on_false } => {
                store.make(Op::Fork, &[on_true, forked, on_false].map(|state| self.terms[state]))
            }
        }
    }

    fn choice(&mut self, store: &mut Store, state: &OpenState, spelling: Spelling) -> Term {
        let arms: Vec<[Term; 2]> = (state.iter())
            .map(|(head, weight)| [formula(store, weight), self.head(store, head)])
            .collect();
        match arms[..] {
            [] => Term::DEAD,
            [[_, only]] => only,
            [[weight, left], [_, right]] => {
                self.needs.extend(Condition::of_sort(store, weight, Sort::Probability));
                store.make(Op::Choice, &[left, weight, right])
            }
            _ if spelling == Spelling::Listed => store.make(Op::Choose, arms.as_flattened()),
            [ref others @ .., [mut rest, mut nested]] => {
                self.needs.push(Condition::negative(rest).negated());
                for &[weight, arm] in others.iter().rev() {
                    self.needs.push(Condition::negative(weight).negated());
                    rest = function(store, Op::Add, &[weight, rest]);
                    let inverse = function(store, Op::Inverse, &[rest]);
                    let share = function(store, Op::Mul, &[weight, inverse]);
                    nested = store.make(Op::Choice, &[arm, share, nested]);
                }
                self.needs.push(Condition { relation: Relation::Equal, args: [rest, Term::ONE] });
                nested
            }
        }
    }
}

/// A sum, product or inverse, which always has a value.
fn function(store: &mut Store, op: Op, args: &[Term]) -> Term {
    store.build(op, args).unwrap_or_else(|| store.make(op, args))
}
