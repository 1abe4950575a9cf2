//! The single uses of axioms and lemmas that the current term allows.

use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::no_draft;
use super::{Notebook, split};
use crate::base::error::{Error, Result, suggest};
use crate::base::source::Source;
use crate::engines::egraph::{Guesses, Reading, with_parts};
use crate::language::syntax::Condition;
use crate::language::syntax::print::brief;
use crate::language::syntax::script::{Citation, Step};
use crate::language::term::{Op, Store, Term, TermView, Terms};
use crate::logic::kernel::{Kernel, Rule, positions};
use crate::logic::meadow;
use crate::logic::theory::{Bindings, Form, Scheme, Theory};

/// A shared term may have more positions than can be counted, so a list ends at either of these.
const MOST_POSITIONS: usize = 1000;
const MOST_MOVES: usize = 200;

/// What stands for the rule in a move that the rewriter derives.
const AUTO: &str = "auto";

/// One use of a rule at one position. Its `Display` is one line, in which long terms are abridged.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Move {
    rule: String,
    backwards: bool,
    position: Vec<usize>,
    from: String,
    to: String,
    /// The whole term that it was listed for.
    #[serde(skip)]
    whole: Term,
    /// What takes the place of the part.
    #[serde(skip)]
    replacement: Term,
    #[serde(skip)]
    notebook: Arc<()>,
}

impl Move {
    /// The name of the axiom or lemma, or `auto` for the move that splits a family at the focus of
    /// an action, after which one of prU4 to prU6 applies.
    pub fn rule(&self) -> &str {
        &self.rule
    }

    /// Whether the rule is read from right to left.
    pub fn is_backwards(&self) -> bool {
        self.backwards
    }

    /// The way from the whole term to the part that changes. Each number, from 1, picks one of the
    /// threads and families that are written directly below, so `a -> x` has only the part 1.
    pub fn position(&self) -> &[usize] {
        &self.position
    }
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.rule, if self.backwards { " backwards" } else { "" })?;
        match dotted(&self.position).as_str() {
            "" => write!(f, ":  {}", self.to),
            position => write!(f, " at {position}:  {}  =  {}", self.from, self.to),
        }
    }
}

/// The moves that were found: those from left to right first, and outer positions before inner.
#[derive(Clone, Debug, Default, serde::Serialize)]
pub struct Moves {
    moves: Vec<Move>,
    complete: bool,
}

impl Moves {
    /// The moves.
    pub fn list(&self) -> &[Move] {
        &self.moves
    }

    /// Whether all positions were looked at. If not, ask for those below some position.
    pub fn is_complete(&self) -> bool {
        self.complete
    }
}

/// A rule with the ways to use it.
struct Usable<'r> {
    name: &'r str,
    rule: Rule<'r>,
    /// Each with whether it runs backwards.
    readings: Vec<(Reading, bool)>,
    /// Uses that no pattern finds: folding by RDP, and the equations from RSP and FAIR.
    table: FxHashMap<Term, Vec<RuleResult>>,
}

/// What one use of a rule makes of a term.
#[derive(Clone, Copy)]
struct RuleResult {
    to: Term,
    backwards: bool,
}

impl Notebook<'_> {
    /// The moves at and below a position, by one rule or by all.
    ///
    /// Moves that apply almost anywhere or must invent a value, such as prA3 backwards, are listed
    /// only if their rule is asked for. They take values from the derivation's terms.
    pub fn moves(&mut self, rule: Option<&str>, below: &[usize]) -> Result<Moves, Error> {
        self.restart();
        let draft = self.draft.as_ref().ok_or_else(no_draft)?;
        let ends = [draft.current(), draft.goal.last.unwrap_or(draft.goal.first)];
        let (given, inductions) = (&draft.goal.conditions.clone(), draft.hypotheses().to_vec());
        let mut names: Vec<String> = self.rules().into_iter().map(String::from).collect();
        if let Some(rule) = rule {
            if !names.iter().any(|name| name == rule) {
                let error = Error::new(format!("no axiom or proved lemma is named `{rule}`"));
                return Err(error.with_help(suggest(rule, names.iter().map(String::as_str))));
            }
            names = vec![rule.into()];
        }
        let cited: Vec<_> = names.iter().map(|name| self.citation(name).lemma).collect();
        let (theory, store) = (self.context.theory(), &mut self.session.store);
        let (kernel, mut hypotheses, mut rules) = (Kernel::new(theory), Vec::new(), Vec::new());
        for (name, induction) in &inductions {
            let name = store.text(*name).to_owned();
            hypotheses
                .extend(kernel.hypothesis(store, induction).ok().map(|theorem| (name, theorem)));
        }
        for (name, lemma) in names.iter().zip(cited) {
            let found = lemma.map_or(theory.named(name).map(Rule::Axiom), |l| self.lemmas.rule(l));
            let hypothesis = hypotheses.iter().find(|(own, _)| own == name);
            let found = hypothesis.map(|(_, theorem)| Rule::Theorem(theorem)).or(found);
            rules.extend(found.map(|found| Usable::new(theory, store, name, found, ends)));
        }
        let guesses = if rule.is_some() { Guesses::new(store, ends) } else { Guesses::default() };
        if rule.is_none() {
            for usable in &mut rules {
                usable.readings.retain(|(reading, _)| !reading.inflates(store));
            }
        }
        let splits = rule.is_none();
        let mut lister = Lister { kernel, rules, guesses, splits, given, notebook: &self.identity };
        lister.list(store, ends[0], below)
    }

    /// Takes one of the [`Notebook::moves`] that this notebook listed for the current term.
    pub fn apply(&mut self, chosen: &Move) -> Result<(), Error> {
        self.restart();
        let (to, by) = self.result_of(chosen)?;
        let source = Source::new("<move>", chosen.to_string());
        let step = Step { to, span: 0..source.text().len(), by: by.into_iter().collect() };
        self.take(step, source).map_err(|finding| Error::unknown(finding.message()))
    }

    /// The whole term after a move, and its rule unless that is `auto`.
    fn result_of(&mut self, chosen: &Move) -> Result<(Term, Option<Citation>)> {
        let (whole, store) = (chosen.whole, &mut self.session.store);
        if self.draft.as_ref().ok_or_else(no_draft)?.current() != whole
            || !Arc::ptr_eq(&chosen.notebook, &self.identity)
        {
            return Err(Error::new("this move was listed for another term"));
        }
        let way = descend(store, whole, &chosen.position)?;
        let mut part = chosen.replacement;
        for (&above, &number) in way.iter().zip(&chosen.position).rev() {
            let mut all = positions(store, above);
            for &place in &places(store, above)[number - 1] {
                all[place] = part;
            }
            part = with_parts(store, above, &all);
        }
        let citation = if chosen.rule == AUTO { None } else { Some(self.citation(&chosen.rule)) };
        Ok((part, citation))
    }
}

impl<'r> Usable<'r> {
    fn new(
        theory: &Theory,
        store: &mut Store,
        name: &'r str,
        rule: Rule<'r>,
        ends: [Term; 2],
    ) -> Self {
        let mut uses = Vec::new();
        match rule {
            Rule::Solution(solution) => {
                uses.extend(solution.equations().flat_map(|[a, b]| [(a, b, false), (b, a, true)]));
            }
            Rule::Axiom(law) if matches!(theory.laws[law].form, Form::Scheme(Scheme::Rdp)) => {
                for specification in store.subterms(&ends, |_| true) {
                    if store.op(specification) == Op::Specification {
                        for [variable, _] in store.equations(specification).to_vec() {
                            let constant = store.make(Op::Rec, &[variable, specification]);
                            uses.extend(store.unfold(constant).map(|body| (body, constant, true)));
                        }
                    }
                }
            }
            _ => {}
        }
        uses.sort_unstable();
        let mut table: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (from, to, backwards) in uses {
            table.entry(from).or_default().push(RuleResult { to, backwards });
        }
        let readings = Reading::all(theory, store, rule).into_iter().zip([false, true]).collect();
        Self { name, rule, readings, table }
    }

    fn results(&self, store: &mut Store, part: Term, guesses: &Guesses) -> Vec<RuleResult> {
        let mut results = Vec::new();
        for (reading, backwards) in &self.readings {
            let found = reading.apply(store, part, guesses, &mut Bindings::default());
            results.extend(found.into_iter().map(|to| RuleResult { to, backwards: *backwards }));
        }
        results.extend(self.table.get(&part).into_iter().flatten());
        let mut seen = FxHashSet::from_iter([part]);
        results.retain(|result| seen.insert(result.to));
        results
    }
}

/// All that is tried at each position.
struct Lister<'r> {
    kernel: Kernel<'r>,
    rules: Vec<Usable<'r>>,
    guesses: Guesses,
    /// Whether to offer to split a family.
    splits: bool,
    /// The conditions of the derivation.
    given: &'r [Condition],
    notebook: &'r Arc<()>,
}

impl Lister<'_> {
    fn list(&mut self, store: &mut Store, whole: Term, below: &[usize]) -> Result<Moves> {
        let start = descend(store, whole, below)?[below.len()];
        let (mut moves, mut queue) = (Vec::new(), VecDeque::from([(start, below.to_vec())]));
        let offer =
            |store: &Store, rule: &str, backwards, position, [part, replacement]: [Term; 2]| {
                let (from, to) = (brief(store, part), brief(store, replacement));
                let (rule, notebook) = (rule.into(), self.notebook.clone());
                Move { rule, backwards, position, from, to, whole, replacement, notebook }
            };
        for _ in 0..MOST_POSITIONS {
            let Some((part, position)) = queue.pop_front() else { break };
            for usable in &self.rules {
                store.budget.check().map_err(|limit| Error::reached(limit, &store.budget))?;
                for RuleResult { to, backwards } in usable.results(store, part, &self.guesses) {
                    let change = [part, to];
                    if let Ok(Some(owed)) = self.kernel.instance(store, change, usable.rule, false)
                        && owed.iter().all(|&it| meadow::follows(store, self.given, it) == Ok(true))
                    {
                        moves.push(offer(store, usable.name, backwards, position.clone(), change));
                    }
                }
            }
            let further = |number| [&position[..], &[number]].concat();
            if self.splits
                && let Some(split) = split::at_focus(store, part)
                && let TermView::Use { family, .. } = store.view(part)
            {
                moves.push(offer(store, AUTO, false, further(2), [family, split]));
            }
            queue.extend(written_parts(store, part).into_iter().zip((1..).map(further)));
            if moves.len() >= MOST_MOVES {
                break;
            }
        }
        moves.sort_by_key(Move::is_backwards);
        Ok(Moves { moves, complete: queue.is_empty() })
    }
}

/// For each part as it is written, its places among [`positions`]. A prefix writes two places as one.
fn places(store: &Store, term: Term) -> Vec<Vec<usize>> {
    match (store.op(term), &positions(store, term)[..]) {
        (Op::Post, [x, y]) if x == y => vec![vec![0, 1]],
        (Op::Fork, [x, _, y]) if x == y => vec![vec![1], vec![0, 2]],
        (_, all) => (0..all.len()).map(|place| vec![place]).collect(),
    }
}

fn written_parts(store: &Store, term: Term) -> Terms {
    let all = positions(store, term);
    places(store, term).iter().map(|places| all[places[0]]).collect()
}

/// The terms on the way to a position, from the whole to the part.
fn descend(store: &Store, whole: Term, position: &[usize]) -> Result<Vec<Term>> {
    let mut way = vec![whole];
    for (depth, number) in position.iter().enumerate() {
        let next = written_parts(store, way[depth]).get(number.wrapping_sub(1)).copied();
        let missing = || Error::new(format!("the term has no position {}", dotted(position)));
        way.push(next.ok_or_else(missing)?);
    }
    Ok(way)
}

fn dotted(position: &[usize]) -> String {
    position.iter().map(usize::to_string).collect::<Vec<_>>().join(".")
}
