//! What services and strategies have answered before.

use rustc_hash::FxHashMap;

use super::Term;

#[derive(Clone, Default)]
pub(super) struct Answers {
    pub replies: FxHashMap<ReplyKey, Option<ServiceReply>>,
    pub schedules: FxHashMap<ScheduleKey, Option<Term>>,
    pub suited: FxHashMap<ScheduleKey, bool>,
    pub updates: FxHashMap<UpdateKey, Option<Term>>,
    /// For a list of probabilities, the weights of its right-nested choice.
    pub nestings: FxHashMap<Term, Option<Term>>,
    pub histories: FxHashMap<HistoryKey, Option<Term>>,
}

/// What a service does with a method that it accepts.
#[derive(Clone, Copy)]
pub(crate) struct ServiceReply {
    /// The probability of the reply true.
    pub chance: Term,
    /// The service afterwards.
    pub next: Term,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ReplyKey {
    pub method: Term,
    pub service: Term,
}

/// What a strategy decides on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ScheduleKey {
    pub strategy: Term,
    pub history: Term,
    pub threads: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct UpdateKey {
    pub before: ScheduleKey,
    pub position: u32,
    pub event: Term,
}

/// What is kept of a history depends on the kind of strategy, and not on its state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct HistoryKey {
    pub strategy_name: Term,
    pub history: Term,
    pub position: usize,
    pub threads: usize,
}
