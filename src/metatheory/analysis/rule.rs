//! A law read from left to right, with all that an instance of it must satisfy made explicit.

use super::fact::{Fact, Test, numeric, of_sort, present};
use super::open::{
    Substitution, View, index, is_open, is_run, is_variable, length, run, variable, variables,
};
use crate::language::syntax::{Equation, Relation};
use crate::language::term::{Has, Op, Sort, Store, Term, Terms};
use crate::logic::theory::LawId;

/// The most distinct subterms in a law that is analysed, which bounds recursion on one.
const LARGEST: usize = 300;

/// The symbol at the top of a term. A declared operator comes with its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Symbol(pub Op, pub Option<Term>);

impl Symbol {
    pub fn of(store: &Store, term: Term) -> Self {
        let op = store.op(term);
        Self(op, matches!(op, Op::Apply(_)).then(|| store.args(term)[0]))
    }

    /// The operators in these terms, each once.
    pub fn operators(store: &Store, roots: &[Term]) -> Vec<Self> {
        let terms = store.subterms(roots, |term| store.has(term, Has::OPERATOR));
        let mut symbols: Vec<Self> = terms.into_iter().map(|term| Self::of(store, term)).collect();
        symbols.retain(|symbol| symbol.0.is_operator());
        symbols.sort();
        symbols.dedup();
        symbols
    }

    pub fn name(self, store: &Store) -> &str {
        match self {
            Self(_, Some(name)) => store.text(name),
            Self(Op::Use, _) => "use",
            Self(Op::Hide, _) => "hide",
            Self(Op::Sd, _) => "sd",
            Self(Op::Proj, _) => "proj",
            Self(Op::Si, _) => "si",
            Self(Op::Turn, _) => "si[turn]",
            Self(Op::Encap, _) => "encap",
            Self(..) => "rec",
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub name: String,
    /// `None` for a shipped law that the tables lack, and that is assumed for safety.
    pub law: Option<LawId>,
    pub left: Term,
    pub right: Term,
    /// That both sides are well formed, and then the side conditions.
    pub facts: Vec<Fact>,
    pub variables: Vec<Term>,
}

impl Rule {
    /// `None` if the law is beyond the analysis. `mark` keeps its variables apart from others.
    pub fn new(
        store: &mut Store,
        (name, law): (&str, Option<LawId>),
        equation: &Equation,
        mark: &str,
    ) -> Option<Self> {
        let mut roots = vec![equation.left, equation.right];
        roots.extend(equation.conditions.iter().flat_map(|condition| condition.args));
        let terms = store.subterms(&roots, |_| true);
        let recurs = roots.iter().any(|&root| store.has(root, Has::RECURSION));
        if terms.len() > LARGEST || recurs || mixes_histories(store, &terms) {
            return None;
        }
        let mut values = renaming(store, equation, &terms, mark);
        let mut facts = Vec::new();
        for (variable, value) in implied(store, equation, &values)? {
            let next = Substitution::single(store, variable, value);
            values = values.then(store, &next)?;
            if let Op::Var(sort) = store.op(variable) {
                facts.extend(of_sort(sort, value));
            }
        }
        facts.extend(equation.conditions.iter().map(|&condition| Fact::from(condition)));
        let facts = facts.iter().map(|fact| fact.instance(store, &values));
        let conditions = facts.collect::<Option<Vec<_>>>()?;
        let mut roots = values.apply_all(store, &roots[..2])?;
        roots.extend(conditions.iter().flat_map(|fact| fact.args));
        let mut facts = well_formedness(store, &roots);
        facts.extend(conditions);
        facts.extend(present_foci(store, (equation.left, &terms), &values, &facts)?);
        facts.retain(|fact| fact.given(store, &[]) != Some(true));
        let variables = variables(store, &roots);
        Some(Self { name: name.into(), law, left: roots[0], right: roots[1], facts, variables })
    }

    pub fn root(&self, store: &Store) -> Symbol {
        Symbol::of(store, self.left)
    }

    /// The threads and families in the left-hand side, from the top down. A view counts as one.
    pub fn patterns(&self, store: &Store) -> Vec<Term> {
        let (mut found, mut at) = (vec![self.left], 0);
        while let Some(&term) = found.get(at) {
            at += 1;
            if !self.is_view(store, term) {
                for operand in store.operands(term) {
                    if !is_variable(store, operand) && !found.contains(&operand) {
                        found.push(operand);
                    }
                }
            }
        }
        found
    }

    /// Whether a part of the left-hand side is a [`View`] that says all there is to its `u`.
    pub fn is_view(&self, store: &Store, pattern: Term) -> bool {
        let Some(View { focus, rest, .. }) = View::of(store, pattern) else { return false };
        let keeps_hidden = |&term: &Term| {
            !store.args(term).contains(&rest)
                || View::of(store, term).is_some_and(|v| v.focus == focus && v.service.is_none())
        };
        store.sort(self.left) == Sort::Thread
            && is_variable(store, rest)
            && store.subterms(&[self.left, self.right], |_| true).iter().all(keeps_hidden)
    }
}

/// Whether a law may pass a history from one strategy to another. Each keeps only what it reads, so
/// such a law says more than the instances that can be built.
fn mixes_histories(store: &Store, terms: &[Term]) -> bool {
    let strategy = |&term: &Term| match store.op(term) {
        Op::Si | Op::Turn => Some(store.args(term)[0]),
        Op::Sched | Op::Update => Some(store.args(term)[2]),
        _ => None,
    };
    let given = terms.iter().filter_map(strategy).filter(|&s| store.op(s) != Op::Update);
    let mut names: Vec<&str> = given.map(|s| store.text(s)).collect();
    names.dedup();
    names.len() > 1 && terms.iter().any(|&term| store.op(term) == Op::Var(Sort::History))
}

/// Only an action brings a missing focus, so a law without one has none in its sets. `None` if a
/// law with one may lose the `encap[f]` on top of its left side, or all of several names in a set.
/// Such an instance has another shape than the open term that stands for it.
///
/// `left` and `terms` are as the law has them, since `values` may make one name of several.
fn present_foci(
    store: &mut Store,
    (left, terms): (Term, &[Term]),
    values: &Substitution,
    known: &[Fact],
) -> Option<Vec<Fact>> {
    let acts = |&term: &Term| store.op(term) == Op::Action && is_open(store, store.args(term)[0]);
    let (acts, mut facts) = (terms.iter().any(acts), Vec::new());
    for &set in terms {
        if store.op(set) != Op::Foci || !is_open(store, set) {
            continue;
        }
        let written = Terms::from_slice(store.args(set));
        let mut names = values.apply_all(store, &written)?.into_iter().map(present);
        if !acts {
            facts.extend(names);
        } else if written.len() > 1 || store.args(left).contains(&set) {
            names.find(|name| name.given(store, known) == Some(true))?;
        }
    }
    Some(facts)
}

fn renaming(store: &mut Store, equation: &Equation, terms: &[Term], mark: &str) -> Substitution {
    let mut values = Substitution::default();
    for &term in terms {
        let name = format!("{}#{mark}", store.text(term));
        let (old, new) = match store.op(term) {
            Op::Each => (store.args(term)[0], index(store)),
            Op::Var(Sort::Threads) => (term, run(store, &name)),
            Op::Var(_) if equation.counts_threads(store, term) => {
                (term, variable(store, Sort::Natural, &name))
            }
            Op::Var(sort) => (term, variable(store, sort, &name)),
            _ => continue,
        };
        values.bind(store, old, new);
    }
    values
}

/// The renamed variables that a law gives a value: the position between two runs, the number `n`
/// of threads, and the `p` of a condition `p = ...`.
fn implied(
    store: &mut Store,
    equation: &Equation,
    renamed: &Substitution,
) -> Option<Vec<(Term, Term)>> {
    let left = renamed.apply(store, equation.left)?;
    let (mut implied, mut given) = (Vec::new(), variables(store, &[left]));
    let mut interleavings = store.subterms(&[left], |_| true);
    interleavings.retain(|&term| matches!(store.op(term), Op::Si | Op::Turn));
    for &term in &interleavings {
        let (items, [_, _, position]) = (store.operands(term), store.parts(term));
        let runs: Vec<usize> = (0..items.len()).filter(|&at| is_run(store, items[at])).collect();
        // Another interleaving could tell where a run ends, and leave the position free.
        let decides = store.op(term) == Op::Turn && interleavings.len() == 1;
        match runs[..] {
            [] | [_] => {}
            [at, _] if decides && is_variable(store, position) => {
                implied.push((position, length(store, &items[..=at], 1)));
            }
            _ => return None,
        }
    }
    let mut roots = vec![equation.right];
    roots.extend(equation.conditions.iter().flat_map(|condition| condition.args));
    for old in variables(store, &roots) {
        let new = renamed.get(old)?;
        if equation.counts_threads(store, old) {
            let threads = store.operands(left);
            implied.push((new, length(store, &threads, 0)));
            given.push(new);
        }
    }
    for condition in equation.conditions.iter().filter(|c| c.relation == Relation::Equal) {
        let [defined, mut value] = renamed.apply_all(store, &condition.args)?[..] else { continue };
        let determined = variables(store, &[value]).iter().all(|part| given.contains(part));
        if is_variable(store, defined) && !given.contains(&defined) && determined {
            for &(variable, known) in &implied {
                value = Substitution::single(store, variable, known).apply(store, value)?;
            }
            implied.push((defined, value));
            given.push(defined);
        }
    }
    Some(implied)
}

/// What [`Store::build`] asks of the instances of these terms, inner parts first.
pub(super) fn well_formedness(store: &mut Store, roots: &[Term]) -> Vec<Fact> {
    let positive = |number| Test::Less.of(Term::ZERO, number);
    let among = |position, count| {
        vec![
            Test::Whole.of(position, position),
            positive(position),
            !Test::Less.of(count, position),
        ]
    };
    let (index, mut facts) = (index(store), Vec::new());
    for term in store.subterms(roots, |term| is_open(store, term)) {
        let ([a, b, c, d], threads) = (first_four(store, term), store.operands(term));
        let own = match store.op(term) {
            Op::Choice => of_sort(Sort::Probability, b),
            Op::Proj => of_sort(Sort::Natural, a),
            Op::Apply(_) => {
                let needs = |(sort, item)| match sort {
                    Sort::Number => vec![numeric(item)],
                    _ => of_sort(sort, item),
                };
                store.declared_operands(a, b).flat_map(needs).collect()
            }
            Op::Add | Op::Mul | Op::Neg | Op::Inverse | Op::Sign => {
                store.args(term).iter().copied().map(numeric).collect()
            }
            Op::Named => vec![present(a)],
            Op::Reply => vec![!Test::Refuses.of(a, b)],
            op @ (Op::Si | Op::Turn) => {
                let count = length(store, &threads, 0);
                let taken = if op == Op::Si { vec![positive(count)] } else { among(c, count) };
                [taken, vec![Test::Suits.of(a, count)]].concat()
            }
            Op::Sched | Op::Update => [vec![Test::Suits.of(c, a)], among(d, a)].concat(),
            Op::Extend => [c, d].iter().flat_map(|&part| among(part, part)).collect(),
            Op::Each => {
                let threads = store.operands(roots[0]);
                let count = length(store, &threads, 0);
                let [over, _, _, position] = store.parts(b);
                let scheduled = store.op(b) == Op::Sched && [over, position] == [count, index];
                let mentions_index =
                    |fact: &Fact| store.subterms(&fact.args, |_| true).contains(&index);
                let mut own: Vec<Fact> = facts.extract_if(.., |f| mentions_index(f)).collect();
                own.retain(|fact| fact.given(store, &among(index, count)) != Some(true));
                let evident = scheduled && own.is_empty();
                if evident { Vec::new() } else { vec![Test::Spreads.of(term, term)] }
            }
            _ => Vec::new(),
        };
        facts.extend(own);
    }
    facts
}

fn first_four(store: &Store, term: Term) -> [Term; 4] {
    std::array::from_fn(|at| store.args(term).get(at).copied().unwrap_or(term))
}
