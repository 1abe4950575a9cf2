//! Interleaving strategies: the trait, those that are built in, and those that scripts define.

pub(super) mod builtin;
pub(super) mod scripted;

use crate::base::number::Number;
use crate::language::value::Value;

/// A kind of strategy. In `si[lottery(3, 1)](x, y)`, the kind is `lottery` and the control state
/// is `[3, 1]`.
///
/// Each method must be a pure function: results are cached, and proofs rest on them.
pub trait Strategy: Send + Sync {
    /// The name that terms use.
    fn name(&self) -> &str;

    /// How much of the history it reads. It is shown no more than that.
    fn memory(&self) -> Memory;

    /// The control state that the arguments in a term stand for, or why they stand for none.
    /// Every state must stand for itself, because it is printed as such arguments.
    fn start(&self, arguments: &[Value], threads: usize) -> Result<Vec<Value>, String>;

    /// The paper's abstract scheduler: for each position, the probability of the next turn.
    /// If these are not a distribution, no law applies and there is no verdict.
    fn schedule(&self, view: &View<'_>) -> Vec<Number>;

    /// The paper's control state transformer: the state after the thread at `position`, from 1,
    /// has done `event`. By default the state stays.
    fn update(&self, view: &View<'_>, position: usize, event: Event<'_>) -> Vec<Value> {
        let _ = (position, event);
        view.state.to_vec()
    }

    /// Whether [`Strategy::update`] may depend on which action was done. If it treats all actions
    /// alike, `tau` too, say false: laws with a variable for an action can then be proved of it.
    fn tells_actions_apart(&self) -> bool {
        true
    }
}

/// The part of a history that a strategy reads. Histories that agree on it are identified, which
/// keeps the number of interleaving states small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Memory {
    /// How many of the last turns it reads.
    pub turns: usize,
    /// Whether it reads who had those turns.
    pub positions: bool,
    /// Whether it reads how many threads there were after them.
    pub counts: bool,
}

/// One pair of a history. A part that the strategy does not read is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turn {
    /// Who had the turn, from 1.
    pub position: usize,
    /// The number of threads after it.
    pub threads: usize,
}

/// What a strategy decides on.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct View<'a> {
    /// The control state.
    pub state: &'a [Value],
    /// The remembered turns, oldest first.
    pub history: &'a [Turn],
    /// The number of threads, at least 1.
    pub threads: usize,
}

/// What a thread does in its turn.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A basic action other than `tau`.
    Action {
        /// Its focus, if it has one.
        focus: Option<&'a str>,
        /// Its method.
        method: &'a str,
        /// The method's arguments.
        arguments: &'a [Value],
    },
    /// The internal action.
    Tau,
    /// It forks off a thread, which gets the last position.
    Fork,
    /// It terminates, and later positions move up.
    Termination,
    /// It becomes inactive, and later positions move up.
    Inaction,
}
