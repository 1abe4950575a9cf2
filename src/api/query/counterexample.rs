//! Values that refute a law, and the command that shows it.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::base::limits::Limit;
use crate::base::shell::quoted;
use crate::judge::law::Refutation;
use crate::language::syntax::print::to_text;
use crate::language::term::{Op, Store, Term};
use crate::logic::theory::Theory;

/// A longer command is not displayed.
const LONGEST_COMMAND: usize = 8000;

/// Values of a law's variables that meet its condition, and for which its sides are not equal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Counterexample {
    values: BTreeMap<String, String>,
    left: String,
    right: String,
    command: String,
}

/// The files that a command must name to have a session's tables and definitions.
#[derive(Clone, Default)]
pub(crate) struct Origin {
    pub axioms: Option<PathBuf>,
    pub scripts: Vec<PathBuf>,
}

impl Counterexample {
    pub(super) fn new(
        theory: &Theory,
        store: &Store,
        origin: &Origin,
        refutation: &Refutation,
    ) -> Result<Self, Limit> {
        let on_one_line = |term| Ok(to_text(store, term)?.replace('\n', " "));
        let mut values = BTreeMap::new();
        for &[variable, value] in &refutation.values {
            values.insert(store.text(variable).to_owned(), on_one_line(value)?);
        }
        let [left, right] = refutation.spelled.map(on_one_line);
        let (left, right) = (left?, right?);
        let mut command = String::from("prta check");
        command.extend(origin.axioms.iter().map(|folder| option("--axioms", folder)));
        if names_a_definition(theory, store, refutation.sides) {
            command.extend(origin.scripts.iter().map(|script| option("--load", script)));
        }
        command += &format!(" {} {}", quoted(&left), quoted(&right));
        Ok(Self { values, left, right, command })
    }

    /// Each variable with its value, in the order of the names.
    pub fn values(&self) -> impl Iterator<Item = (&str, &str)> {
        self.values.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// The closed sides, as [`Context::check`](crate::Context::check) reads them.
    pub fn sides(&self) -> [&str; 2] {
        [&self.left, &self.right]
    }

    /// The check of the closed sides, for a POSIX shell. It names the folder of tables and the
    /// script files that it needs, but cannot name what was given in memory.
    pub fn command(&self) -> &str {
        &self.command
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values: Vec<_> = self.values().map(|(name, it)| format!("{name} = {it}")).collect();
        writeln!(f, "for {}:", values.join(", "))?;
        if self.command.len() > LONGEST_COMMAND {
            return f.write_str("  the closed instance is long; --json gives it");
        }
        write!(f, "  {}", self.command)
    }
}

/// Whether the terms name a service or strategy that is not built in. Other names are written out.
fn names_a_definition(theory: &Theory, store: &Store, sides: [Term; 2]) -> bool {
    let (all, built_in) = (&store.signature, &theory.store.signature);
    let calls = store.subterms(&sides, |_| true).into_iter().filter(|&it| store.op(it) == Op::Call);
    calls.map(|call| store.text(call)).any(|name| {
        all.services.contains_key(name) && !built_in.services.contains_key(name)
            || all.strategies.contains_key(name) && !built_in.strategies.contains_key(name)
    })
}

fn option(name: &str, path: &Path) -> String {
    let path = path.to_string_lossy();
    let start = if path.starts_with('-') { "./" } else { "" };
    format!(" {name} {}", quoted(&format!("{start}{path}")))
}
