//! Why two threads or families are not equal.
//!
//! For threads, a witness is a path and a behaviour. After a step of the path, a thread is the
//! mixture of all the ways in which it could take that step. A behaviour is a set of heads, given
//! by what they do and by the exact probabilities of earlier behaviours in what follows. Both are
//! the same for equal threads, so different probabilities show a difference, also where no trace
//! does.

mod confirm;
mod display;
mod search;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub(crate) use confirm::Trail;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::Label;
use super::bounds::Effort;
use super::compare::{Finding, investigate};
use super::eval::Families;
use super::mixture::Move;
use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::engines::halt::Halt;
use crate::language::syntax::print::to_text;
use crate::language::term::{Sort, Store, Term, trie};

/// Where two threads or families part. It has been confirmed on both terms.
///
/// It is shown as a sentence or a few lines, which leave out the middle of a very long witness.
/// It is serialised whole, with a nesting that does not grow with its size.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(transparent)]
pub struct Witness(Difference);

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
enum Difference {
    Threads(Parting),
    /// The services that the two have at a focus.
    Families {
        focus: String,
        left: Option<String>,
        right: Option<String>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
struct Parting {
    path: Vec<Step>,
    /// The probabilities of the last behaviour after the path.
    left: Number,
    right: Number,
    /// If the greater of those is a lower bound and the lesser an upper one, what shows that.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "present")]
    bounded: Option<Effort>,
    /// Each mentions only earlier ones.
    behaviours: Vec<Behaviour>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
struct Step {
    #[serde(flatten)]
    event: Event,
    branch: Branch,
}

/// What a head does.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(tag = "event", content = "action", rename_all = "snake_case")]
enum Event {
    Termination,
    Inaction,
    Action(#[serde(serialize_with = "text")] Arc<str>),
    Fork,
}

fn text<S: serde::Serializer>(text: &str, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(text)
}

fn present<S: serde::Serializer>(_: &impl Sized, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bool(true)
}

/// An operand of a head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
enum Branch {
    /// What holds after the reply true holds after the reply false too.
    Either,
    True,
    False,
    Forked,
}

impl Branch {
    /// The reply goes unmentioned where it is ignored.
    fn of(operand: usize, ignored: bool) -> Self {
        match operand {
            2 => Self::Forked,
            _ if ignored => Self::Either,
            0 => Self::True,
            _ => Self::False,
        }
    }

    /// The operands that are meant, as the state graph numbers them.
    fn operands(self) -> &'static [usize] {
        match self {
            Self::Either => &[0, 1],
            Self::True => &[0],
            Self::False => &[1],
            Self::Forked => &[2],
        }
    }
}

/// The heads that do this and meet all the conditions.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
struct Behaviour {
    #[serde(flatten)]
    event: Event,
    conditions: Vec<Condition>,
}

/// The operand shows an earlier behaviour with exactly this probability.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
struct Condition {
    branch: Branch,
    behaviour: usize,
    probability: Number,
}

/// The events of heads, with each action's text written once.
#[derive(Default)]
struct Events(FxHashMap<Term, Arc<str>>);

impl Events {
    fn path(&mut self, store: &Store, moves: &[Move]) -> Result<Vec<Step>, Limit> {
        let step = |&Move { label, operand, either }: &Move| {
            Ok(Step { event: self.of(store, label)?, branch: Branch::of(operand.into(), either) })
        };
        moves.iter().map(step).collect()
    }

    fn of(&mut self, store: &Store, label: Label) -> Result<Event, Limit> {
        Ok(match label {
            Label::Stop => Event::Termination,
            Label::Dead | Label::Thread => Event::Inaction,
            Label::Fork => Event::Fork,
            Label::Action(action) => Event::Action(match self.0.get(&action) {
                Some(text) => text.clone(),
                None => self.0.entry(action).or_insert(to_text(store, action)?.into()).clone(),
            }),
        })
    }
}

/// A difference that the evaluator has confirmed on both terms, if there is one.
pub(crate) fn witness(store: &mut Store, sides: [Term; 2]) -> Result<Option<Witness>, Halt> {
    super::require_meaning(store, &sides)?;
    if store.sort(sides[0]) == Sort::Family {
        return family_witness(store, sides);
    }
    let parting = match investigate(store, sides)? {
        (Finding::Equal, _) => return Ok(None),
        (Finding::Open { limit, .. }, _) => return Err(limit.into()),
        (Finding::Parted(lead), states) => search::find(store, &states, &lead)?,
    };
    match parting {
        Some(parting) if confirm::confirms(store, &parting, sides)? => {
            Ok(Some(Witness(Difference::Threads(parting))))
        }
        _ => Err(Halt::Stuck(sides[0])),
    }
}

/// The first focus at which looking up the two families gives different services.
fn family_witness(store: &mut Store, [left, right]: [Term; 2]) -> Result<Option<Witness>, Halt> {
    let mut families = Families::default();
    let tries = [families.evaluate(store, left)?, families.evaluate(store, right)?];
    for member in [families.members(store, left)?, families.members(store, right)?].concat() {
        let [focus] = store.parts(member);
        let [left, right] = tries.map(|family| trie::service(store, family, focus));
        if left != right {
            let text = |service: Option<Term>| service.map(|it| to_text(store, it)).transpose();
            let (focus, left, right) = (store.text(focus).into(), text(left)?, text(right)?);
            return Ok(Some(Witness(Difference::Families { focus, left, right })));
        }
    }
    Ok(None)
}
