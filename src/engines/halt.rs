//! Why an engine stopped without a result.

use crate::base::error::Error;
use crate::base::limits::Limit;
use crate::language::syntax::print::brief;
use crate::language::term::{Op, Store, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Limit(Limit),
    /// A fork is the operand of this use or abstraction, for which the paper has no axiom.
    Fork(Term),
    /// The engine has no way to evaluate this term.
    Stuck(Term),
    /// The laws, read from left to right, lead from this term back to it.
    Loop(Term),
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl Halt {
    /// A fork is bad input. The others leave the answer unknown.
    pub fn into_error(self, store: &Store) -> Error {
        match self {
            Self::Limit(limit) => Error::reached(limit, &store.budget),
            Self::Fork(term) => {
                let operator = if store.op(term) == Op::Use { "use" } else { "hide" };
                let term = brief(store, term);
                Error::new(format!(
                    "a fork reaches {operator}, which has no axiom for it, in `{term}`"
                ))
                .with_help("interleaving removes forks, as in `hide(si[cyclic](x) / u)`".to_owned())
            }
            Self::Stuck(term) => {
                Error::unknown(format!("no law evaluates `{}`", brief(store, term)))
            }
            Self::Loop(term) => {
                Error::unknown(format!("the laws loop on `{}`", brief(store, term)))
            }
        }
    }
}
