//! Questions about one term: its normal form, and its probabilities.

use std::fmt;

use super::{Context, Session};
use crate::base::error::Error;
use crate::base::source::Source;
use crate::engines::model::{self, Forecast, Probabilities};
use crate::judge::decide;
use crate::language::syntax::print::to_text;
use crate::language::term::Term;

/// The text of a normal form. Equal terms have the same one, and it reads back as a term.
#[derive(Clone, Debug, serde::Serialize)]
pub struct NormalForm {
    term: String,
    fair: bool,
}

impl NormalForm {
    /// The term. Large parts that occur more than once are named with `let`.
    pub fn as_str(&self) -> &str {
        &self.term
    }

    /// Whether it rests on FAIR, the one rule that goes beyond the paper.
    pub fn needs_fair(&self) -> bool {
        self.fair
    }
}

impl fmt::Display for NormalForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.term)
    }
}

impl Context {
    /// The normal form of a closed thread, family or number. For an infinite thread it is the
    /// least recursive specification.
    ///
    /// ```
    /// let context = prta::Context::new()?;
    /// assert_eq!(context.normalize("hide(tau -> a -> S)")?.as_str(), "a -> S");
    /// # Ok::<(), prta::Error>(())
    /// ```
    pub fn normalize(&self, term: impl Into<Source>) -> Result<NormalForm, Error> {
        let mut session = self.session();
        let stated = session.read(&term.into())?;
        let store = &mut session.store;
        let form = decide::normalize(&session.theory, store, stated.term, session.engine)
            .map_err(|error| stated.blame(error))?;
        let term =
            to_text(store, form.term).map_err(|limit| Error::reached(limit, &store.budget))?;
        Ok(NormalForm { term, fair: form.fair })
    }

    /// The exact probabilities that a closed thread terminates, becomes inactive or runs for ever.
    ///
    /// A thread has none if they depend on the reply to an action, or on how a fork is scheduled.
    /// That is an error. The environment that replies is assumed to see the outcome of each
    /// probabilistic choice.
    pub fn probabilities(&self, thread: impl Into<Source>) -> Result<Probabilities, Error> {
        let mut session = self.session();
        let stated = session.read_thread(&thread.into())?;
        session.probabilities(stated.term).map_err(|error| stated.blame(error))
    }
}

impl Session {
    /// An error has no place yet.
    pub fn probabilities(&mut self, thread: Term) -> Result<Probabilities, Error> {
        let store = &mut self.store;
        let thread = decide::for_model(&self.theory, store, thread)?;
        let (cause, help) = match model::probabilities(store, thread.term) {
            Ok(Forecast::Known(known)) if thread.fair => return Ok(known.resting_on_fair()),
            Ok(Forecast::Known(known)) => return Ok(known),
            Ok(Forecast::DependsOn { action, chooses }) => (
                model::the_reply_to(&action, chooses),
                "let a service reply, as in `(x <| r.get(1/2) |> y) / r.Random`",
            ),
            Ok(Forecast::Forks) => {
                ("how a fork is scheduled".into(), "choose a strategy, as in `si[cyclic](x)`")
            }
            Err(halt) => return Err(halt.into_error(store)),
        };
        Err(Error::new(format!("the probabilities depend on {cause}")).with_help(help.to_owned()))
    }
}
