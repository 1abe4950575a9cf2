//! Services and strategies, asked in terms and answering in terms.

use smallvec::SmallVec;

use super::answers::{HistoryKey, ReplyKey, ScheduleKey, ServiceReply, UpdateKey};
use super::{Has, Op, Sort, Store, Term, TermView, Terms};
use crate::base::limits::{MAX_POSITION, MAX_THREADS};
use crate::base::number::Number;
use crate::language::strategies::{Event, Memory, Strategy, Turn, View};

const BYTES_PER_ANSWER: usize = 64;
/// Asking a service again is no slower than a table of replies that has outgrown the cache.
const MOST_REPLIES: usize = 3584;

impl Store {
    pub fn empty_service(&mut self) -> Term {
        let name = self.name("Empty");
        self.call(name, Vec::new())
    }

    /// The reply of a service to a method, or `None` if it refuses. Both must be closed.
    #[inline]
    pub fn serve(&mut self, method: Term, service: Term) -> Option<ServiceReply> {
        let known = self.answers.replies.get(&ReplyKey { method, service }).copied();
        known.unwrap_or_else(|| self.ask_service(method, service))
    }

    /// The argument `w`, if the method is a toss such as `get(w)` on `Random`. It may be open. The
    /// service accepts it just if `0 <= w <= 1`, replies true with probability `w`, and stays as it is.
    pub fn toss(&self, method: Term, service: Term) -> Option<Term> {
        if self.op(method) != Op::Call || self.op(service) != Op::Call {
            return None;
        }
        let kind = self.signature.services.get(self.text(service))?;
        let &[weight] = self.args(self.list_of_values(method)) else { return None };
        let is_toss = kind.toss() == Some(self.text(method)) && self.sort(weight) == Sort::Number;
        if is_toss { Some(weight) } else { None }
    }

    fn ask_service(&mut self, method: Term, service: Term) -> Option<ServiceReply> {
        debug_assert!(!self.has(method, Has::VARIABLE) && !self.has(service, Has::VARIABLE));
        let (older, state) = self.top_of(self.list_of_values(service));
        let answer = (self.signature.services.get(self.text(service)))
            .and_then(|kind| {
                let state = state.iter().filter_map(|&item| self.as_value(item));
                kind.process(
                    &state.collect::<SmallVec<[_; 2]>>(),
                    self.text(method),
                    &self.values(method),
                )
            })
            .filter(|reply| reply.probability.is_probability())
            .map(|reply| {
                let name = self.callee(service);
                let chance = self.number(reply.probability);
                ServiceReply { chance, next: self.call_above(name, older, reply.next) }
            });
        if self.answers.replies.len() == MOST_REPLIES {
            self.answers.replies.clear();
        }
        self.answers.replies.insert(ReplyKey { method, service }, answer);
        answer
    }

    /// How much of a history this strategy reads.
    pub fn memory(&self, strategy: Term) -> Option<Memory> {
        let kind = self.signature.strategies.get(self.text(strategy));
        kind.filter(|_| self.op(strategy) == Op::Call).map(|kind| kind.memory())
    }

    /// The pairs of a history, which is a list of positions and counts in alternation.
    pub fn turns(&self, history: Term) -> Vec<Turn> {
        let count = |term| self.count(term).unwrap_or(0);
        let (pairs, _) = self.args(history).as_chunks();
        pairs
            .iter()
            .map(|&[position, threads]| Turn { position: count(position), threads: count(threads) })
            .collect()
    }

    /// Whether a control state is one for this many threads, and a history is as its strategy keeps
    /// it. A law can pass on the history of another strategy, which has kept other parts.
    pub fn suits(&mut self, strategy: Term, history: Term, threads: usize) -> bool {
        let Ok(threads) = threads.try_into() else { return false };
        let key = ScheduleKey { strategy, history, threads };
        if let Some(&known) = self.answers.suited.get(&key) {
            return known;
        }
        let turns = self.turns(history);
        let answer = self.consult(key, |_, view| view.history == turns) == Some(true)
            && turns.iter().all(|turn| turn.position.max(turn.threads) <= MAX_POSITION);
        self.budget.charge(BYTES_PER_ANSWER);
        self.answers.suited.insert(key, answer);
        answer
    }

    /// Asks a strategy, if its control state is one for this many threads and the history still has
    /// what it reads.
    fn consult<T>(
        &self,
        ScheduleKey { strategy, history, threads }: ScheduleKey,
        question: impl FnOnce(&dyn Strategy, &View<'_>) -> T,
    ) -> Option<T> {
        let kind = self.signature.strategies.get(self.text(strategy))?;
        let (state, threads) = (self.values(strategy), threads as usize);
        if threads == 0 || threads > MAX_THREADS || kind.start(&state, threads).ok()? != state {
            return None;
        }
        let (memory, turns) = (kind.memory(), self.turns(history));
        // A part that is read must not be 0, which stands for one that was not kept.
        let part = |value: usize, is_read: bool| match value {
            _ if !is_read => Some(0),
            0 => None,
            _ => Some(value),
        };
        let shown = turns[turns.len().saturating_sub(memory.turns)..].iter().map(|turn| {
            let position = part(turn.position, memory.positions)?;
            Some(Turn { position, threads: part(turn.threads, memory.counts)? })
        });
        let history = shown.collect::<Option<Vec<_>>>()?;
        Some(question(&**kind, &View { state: &state, history: &history, threads }))
    }

    /// The list of each position's probability of the next turn.
    pub fn schedule(&mut self, strategy: Term, history: Term, threads: usize) -> Option<Term> {
        let key = ScheduleKey { strategy, history, threads: threads.try_into().ok()? };
        if let Some(&known) = self.answers.schedules.get(&key) {
            return known;
        }
        let answer = (self.consult(key, |kind, view| kind.schedule(view)))
            .filter(|chances| {
                chances.len() == threads && chances.iter().all(Number::is_probability)
            })
            .filter(|chances| chances.iter().sum::<Number>().is_one())
            .map(|chances| {
                let chances: Terms =
                    chances.into_iter().map(|chance| self.number(chance)).collect();
                self.make(Op::List, &chances)
            });
        self.budget.charge(BYTES_PER_ANSWER);
        self.answers.schedules.insert(key, answer);
        answer
    }

    /// The list of the weights in the right-nested choice that gives these probabilities, if they
    /// are a distribution.
    pub fn nested_weights(&mut self, chances: &[Term]) -> Option<Term> {
        let key = self.make(Op::List, chances);
        if let Some(&known) = self.answers.nestings.get(&key) {
            return known;
        }
        let (mut rest, mut weights) = (Number::ZERO, Terms::new());
        for &chance in chances.iter().rev() {
            let chance = self.value(chance).filter(|chance| chance.is_probability())?;
            rest = &rest + chance;
            weights.push(self.number(chance / &rest));
        }
        weights.reverse();
        let answer = if rest.is_one() { Some(self.make(Op::List, &weights)) } else { None };
        self.answers.nestings.insert(key, answer);
        answer
    }

    /// Whether an event is an action, and the strategy does the same whichever action it is.
    pub(super) fn overlooks(&self, strategy: Term, event: Term) -> bool {
        let kind = self.signature.strategies.get(self.text(strategy));
        self.sort(event) == Sort::Action
            && !self.has(strategy, Has::VARIABLE)
            && kind.is_some_and(|kind| !kind.tells_actions_apart())
    }

    /// The strategy after the thread at `position` does `event`: an action, `nt`, `S` or `D`. For an
    /// open action there is an answer only if all actions have the same.
    pub fn update(
        &mut self,
        strategy: Term,
        history: Term,
        threads: usize,
        position: usize,
        event: Term,
    ) -> Option<Term> {
        let before = ScheduleKey { strategy, history, threads: threads.try_into().ok()? };
        let key = UpdateKey { before, position: position.try_into().ok()?, event };
        if let Some(&known) = self.answers.updates.get(&key) {
            return known;
        }
        let arguments;
        let event = match event {
            _ if !(1..=threads).contains(&position) => return None,
            Term::STOP => Event::Termination,
            Term::DEAD => Event::Inaction,
            Term::FORKING => Event::Fork,
            Term::TAU => Event::Tau,
            open if self.has(open, Has::VARIABLE) => {
                if !self.overlooks(strategy, open) {
                    return None;
                }
                Event::Tau
            }
            action => {
                let TermView::Action { focus, method } = self.view(action) else { return None };
                arguments = self.values(method);
                let focus = (focus != Term::NO_FOCUS).then(|| self.text(focus));
                Event::Action { focus, method: self.text(method), arguments: &arguments }
            }
        };
        let name = self.callee(strategy);
        let answer = self
            .consult(before, |kind, view| kind.update(view, position, event))
            .map(|state| self.call(name, state));
        self.budget.charge(BYTES_PER_ANSWER);
        self.answers.updates.insert(key, answer);
        answer
    }

    /// The history with one more pair, cut down to what the strategy reads.
    pub fn extend(
        &mut self,
        strategy: Term,
        history: Term,
        position: usize,
        threads: usize,
    ) -> Option<Term> {
        let key = HistoryKey { strategy_name: self.callee(strategy), history, position, threads };
        if let Some(&known) = self.answers.histories.get(&key) {
            return known;
        }
        let answer = self.memory(strategy).filter(|_| position > 0 && threads > 0).map(|memory| {
            let mut items = Terms::from_slice(self.args(history));
            items.push(self.natural(if memory.positions { position } else { 0 }));
            items.push(self.natural(if memory.counts { threads } else { 0 }));
            self.make(
                Op::List,
                &items[items.len().saturating_sub(memory.turns.saturating_mul(2))..],
            )
        });
        self.budget.charge(BYTES_PER_ANSWER);
        self.answers.histories.insert(key, answer);
        answer
    }
}
