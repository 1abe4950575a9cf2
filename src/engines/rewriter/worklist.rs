//! The worklist that drives the rules, and the memory of what each term came to.
//!
//! A task is attempted until it succeeds. An attempt that lacks a result names the task that gives
//! it, and that goes on the stack first, so nothing recurses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::{ClassId, NormalForms, Summand};
use super::rules::Rules;
use crate::base::growth::Grow;
use crate::base::limits::Limit;
use crate::engines::graph::{ChoiceId, Spreader};
use crate::engines::halt::Halt;
use crate::engines::log::{ChainLink, Justification, Log, OpenChain};
use crate::language::term::{Sort, Store, Term, TermMap};
use crate::logic::theory::{Bindings, Registers};

/// The attempts in the first round of eager evaluation. Each later round has twice as many.
const FIRST_ROUND: u64 = 1 << 16;
pub(super) const BYTES_PER_FACT: usize = 120;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Task {
    /// Rewrite a term until no rule applies at its top.
    Head = 1,
    /// Find its normal form.
    Normal = 2,
    /// Find the normal forms of the operands of each head that a choice leads to.
    Leaves = 4,
}

/// How far terms are rewritten.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Whole,
    /// Everywhere, but recursion constants are not unfolded.
    Folded,
    /// Down to the first actions, and no further.
    Shallow,
}

/// Why an attempt has no result yet.
pub(super) enum Wait {
    For(Task, Term),
    /// This thread is hidden, and nothing says yet whether its `tau` steps loop.
    Closure(Term),
    Halt(Halt),
}

pub(super) type Attempted<T> = Result<T, Wait>;

impl From<Limit> for Wait {
    fn from(limit: Limit) -> Self {
        Self::Halt(limit.into())
    }
}

/// What an attempt found.
pub(super) enum Found {
    /// The result is that of the same task for another term.
    Via(ChainLink),
    Term(ChainLink),
    Class(ClassId),
    Nothing,
}

#[derive(Clone, Copy, Default)]
pub(super) struct TermRecord {
    pub head: Option<Term>,
    pub normal: Option<Term>,
    pub class: ClassId,
    /// The tasks that are done for this term, and those that are on a stack.
    pub done: u8,
    begun: u8,
    pub stuck: bool,
}

/// The rules that lead from a term to its head and to its normal form.
#[derive(Clone, Copy, Default)]
struct Justifications {
    head: Option<Justification>,
    normal: Option<Justification>,
}

pub(super) struct PendingTask {
    task: Task,
    term: Term,
    via: Option<ChainLink>,
}

/// What a rewriter knows of piles of `sd`.
#[derive(Default)]
pub(super) struct Piles {
    /// For a thread `sd(x)`, the fact that `sd(sd(x))` equals it.
    pub lemmas: FxHashMap<Term, Option<Justification>>,
    /// How many searches for a lemma wait for this rewriter.
    pub nesting: usize,
    /// No lemma is sought until this much memory has been used.
    pub next_search: u64,
    /// The height above which rewriting to a finite term is given up.
    pub ceiling: Option<usize>,
}

pub(super) struct Rewriter<'a> {
    pub store: &'a mut Store,
    pub rules: &'a Rules<'a>,
    pub reach: Reach,
    pub log: Log,
    pub entries: TermMap<TermRecord>,
    reasons: TermMap<Justifications>,
    /// Without a proof, threads have classes. With one, they have tries.
    pub classes: NormalForms,
    pub spreader: Spreader<Summand>,
    /// The spreader's number of each choice for which [`Task::Leaves`] is done.
    pub choices: TermMap<ChoiceId>,
    pub registers: Registers,
    pub bindings: Bindings,
    /// Normal families that are not tries, because no law joins two of their parts.
    pub ragged: FxHashSet<Term>,
    /// Each family that has been split, by the focus and the family.
    pub splits: FxHashMap<[Term; 2], Option<ChainLink>>,
    /// For each thread whose `tau` steps have been followed, what FAIR makes of hiding it, if that
    /// is needed.
    pub hidden: FxHashMap<Term, Option<ChainLink>>,
    pub piles: Piles,
    pub any_stuck: bool,
    /// Whether an operator's operand is brought to normal form before the operator is applied.
    pub eager: bool,
    /// Whether that has made a difference.
    pub eagerness_matters: bool,
}

impl PendingTask {
    pub fn new(task: Task, term: Term) -> Self {
        Self { task, term, via: None }
    }
}

impl<'a> Rewriter<'a> {
    pub fn new(rules: &'a Rules<'a>, store: &'a mut Store, reach: Reach, log: Log) -> Self {
        Self {
            store,
            rules,
            reach,
            log,
            entries: TermMap::default(),
            reasons: TermMap::default(),
            classes: NormalForms::default(),
            spreader: Spreader::default(),
            choices: TermMap::default(),
            registers: Registers::default(),
            bindings: Bindings::default(),
            ragged: FxHashSet::default(),
            splits: FxHashMap::default(),
            hidden: FxHashMap::default(),
            piles: Piles::default(),
            any_stuck: false,
            eager: reach != Reach::Shallow,
            eagerness_matters: false,
        }
    }

    /// Finds a term's normal form.
    ///
    /// Evaluating operands first shares the most, but may do work that the operator would discard.
    /// Either order can cost exponentially more than the other, so they take turns of doubling
    /// length, and each keeps what the other found.
    pub fn normalize(&mut self, term: Term) -> Result<(), Halt> {
        let (mut stack, mut round) = (Vec::new(), FIRST_ROUND);
        while !self.is_done(Task::Normal, term) {
            if stack.is_empty() {
                stack.push(PendingTask::new(Task::Normal, term));
            }
            self.run(&mut stack, round)?;
            if std::mem::take(&mut self.eagerness_matters) {
                for frame in stack.drain(..) {
                    self.entries.entry(frame.term).begun = 0;
                }
                self.eager = !self.eager;
            }
            if self.eager {
                round = round.saturating_mul(2);
            }
        }
        Ok(())
    }

    /// Makes at most so many attempts. It stops early at a hidden thread whose closure is needed.
    pub fn run(
        &mut self,
        stack: &mut Vec<PendingTask>,
        attempts: u64,
    ) -> Result<Option<Term>, Halt> {
        for _ in 0..attempts {
            let Some(frame) = stack.last_mut() else { break };
            self.store.budget.check()?;
            let (task, term) = (frame.task, frame.term);
            let mut attempt = match (frame.via, task) {
                (Some(via), _) => Ok(Found::Via(via)),
                (None, Task::Head) => self.reduce(term),
                (None, Task::Normal) => self.settle(term),
                (None, Task::Leaves) => self.number_choice(term).map(|_| Found::Nothing),
            };
            if let Ok(Found::Via(via)) = attempt {
                frame.via = Some(via);
                attempt = self.follow(task, term, via);
            }
            match attempt {
                Ok(found) => {
                    self.record(task, term, found);
                    stack.pop();
                }
                Err(Wait::For(task, term)) => {
                    let begun = &mut self.entries.entry(term).begun;
                    if *begun & task as u8 != 0 {
                        return Err(Halt::Loop(term));
                    }
                    *begun |= task as u8;
                    stack.add(PendingTask::new(task, term));
                }
                Err(Wait::Closure(thread)) => return Ok(Some(thread)),
                Err(Wait::Halt(halt)) => return Err(halt),
            }
        }
        Ok(None)
    }

    #[inline]
    fn follow(&mut self, task: Task, term: Term, via: ChainLink) -> Attempted<Found> {
        let rest = match task {
            Task::Head => self.head(via.to)?,
            _ if self.has_class(term) => return Ok(Found::Class(self.class(via.to)?)),
            _ => self.normal(via.to)?,
        };
        if !self.log.is_recording() {
            return Ok(Found::Term(rest));
        }
        let mut chain = OpenChain::new(term);
        chain.then(via.to, via.by);
        chain.then(rest.to, rest.by);
        Ok(Found::Term(self.log.close(chain)))
    }

    #[inline]
    fn record(&mut self, task: Task, term: Term, found: Found) {
        let entry = self.entries.entry(term);
        entry.done |= task as u8;
        match found {
            Found::Term(link) => {
                let result = if task == Task::Head { &mut entry.head } else { &mut entry.normal };
                *result = Some(link.to);
                if link.by.is_some() {
                    let reasons = self.reasons.entry(term);
                    if task == Task::Head {
                        reasons.head = link.by;
                    } else {
                        reasons.normal = link.by;
                    }
                    self.store.budget.charge(BYTES_PER_FACT);
                }
            }
            Found::Class(class) => entry.class = class,
            Found::Via(_) | Found::Nothing => {}
        }
    }

    #[inline]
    pub fn is_done(&self, task: Task, term: Term) -> bool {
        self.entries.get(term).done & task as u8 != 0
    }

    #[inline]
    pub fn require(&self, task: Task, term: Term) -> Attempted<()> {
        if self.is_done(task, term) { Ok(()) } else { Err(Wait::For(task, term)) }
    }

    /// Whether a term's normal form is kept as a class, and not as a term.
    #[inline]
    pub fn has_class(&self, term: Term) -> bool {
        !self.log.is_recording() && self.store.sort(term) == Sort::Thread
    }

    #[inline]
    pub fn head(&self, term: Term) -> Attempted<ChainLink> {
        if self.is_inert(term) {
            return Ok(ChainLink::bare(term));
        }
        let to = self.entries.get(term).head.ok_or(Wait::For(Task::Head, term))?;
        Ok(ChainLink { to, by: self.reasons.get(term).head })
    }

    #[inline]
    pub fn class(&self, term: Term) -> Attempted<ClassId> {
        self.require(Task::Normal, term)?;
        Ok(self.entries.get(term).class)
    }

    #[inline]
    pub fn normal(&mut self, term: Term) -> Attempted<ChainLink> {
        self.require(Task::Normal, term)?;
        Ok(self.normal_form(term)?)
    }

    /// The normal form of a term for which it has been found.
    #[inline]
    pub fn normal_form(&mut self, term: Term) -> Result<ChainLink, Limit> {
        let TermRecord { normal, class, .. } = self.entries.get(term);
        if let Some(to) = normal {
            return Ok(ChainLink { to, by: self.reasons.get(term).normal });
        }
        let to = self.classes.term(self.store, class, |class, own| {
            let entry = self.entries.entry(own);
            (entry.normal, entry.class) = (Some(own), class);
            entry.done |= Task::Normal as u8;
        })?;
        self.entries.entry(term).normal = Some(to);
        Ok(ChainLink::bare(to))
    }

    /// The term with what `result` gives, if anything, in place of each of its operands.
    #[inline]
    pub fn with_results(
        &mut self,
        term: Term,
        mut result: impl FnMut(&mut Self, usize, Term) -> Attempted<Option<ChainLink>>,
    ) -> Attempted<ChainLink> {
        let mut operands = self.store.operands(term);
        let mut changes = smallvec::SmallVec::<[(usize, ChainLink); 2]>::new();
        for (position, &operand) in operands.iter().enumerate() {
            if let Some(link) = result(self, position, operand)?.filter(|link| link.to != operand) {
                changes.push((position, link));
            }
        }
        if changes.is_empty() {
            return Ok(ChainLink::bare(term));
        }
        let mut chain = OpenChain::new(term);
        for (index, &(position, link)) in changes.iter().enumerate() {
            operands[position] = link.to;
            // One step covers all the operands that change by the same rule.
            if changes.get(index + 1).is_none_or(|(_, next)| next.by != link.by) {
                chain.then(self.store.with_operands(term, &operands), link.by);
            }
        }
        Ok(self.log.close(chain))
    }
}
