//! The paper's Theorems 1 and 2, against the loaded tables.
//!
//! Parts (a) and (b) get the general arguments of `analysis`. All parts are also tried on closed
//! terms (`terms`), each through the kernel (`bench`).

mod bench;
mod conservativity;
mod elimination;
mod projection;
mod report;
mod terms;
#[cfg(test)]
mod tests;

pub use report::{Cutoff, TheoremReport, TheoremRow, TheoremVerdict};

use self::bench::Bench;
use super::Options;
use crate::api::query::Context;
use crate::language::term::{Op, Store};
use crate::logic::theory::Theory;
use crate::metatheory::analysis::{Symbol, System};

/// The name of a row, and what fills it in.
type Part = (&'static str, fn(&mut Bench<'_>, &Extension, &str) -> TheoremRow);

const THEOREM_1: [Part; 5] = [
    ("1(a)", elimination::row),
    ("1(b)", conservativity::row),
    ("1(c)", projection::of_use),
    ("1(d)", projection::of_abstraction),
    ("non-theorem", projection::non_theorem),
];
const THEOREM_2: [Part; 4] = [
    ("2(a)", elimination::row),
    ("2(b)", conservativity::row),
    ("2(c)", projection::of_interleaving),
    ("2(d)", projection::of_deadlock),
];
const PROJECTION: [Part; 2] = [("proj(a)", elimination::row), ("proj(b)", conservativity::row)];
const DECLARED: [Part; 2] = [("new(a)", elimination::row), ("new(b)", conservativity::row)];

/// Some operators that are added to prBTA, and what is claimed of them.
struct Extension {
    /// Its closed terms, in the words of a claim.
    terms: String,
    operators: Vec<Symbol>,
    /// Whether its basic terms may hold forks.
    forks: bool,
    parts: &'static [Part],
}

impl Extension {
    fn all(theory: &Theory, store: &mut Store) -> Vec<Self> {
        let built_in = |terms: &str, operators: &[Op], forks, parts| {
            let operators = operators.iter().map(|&op| Symbol(op, None)).collect();
            Self { terms: terms.into(), operators, forks, parts }
        };
        let mut all = vec![
            built_in("prTSI term", &[Op::Use, Op::Hide, Op::Encap], false, &THEOREM_1),
            built_in("prTA term", &[Op::Si, Op::Turn, Op::Sd], true, &THEOREM_2),
            built_in("term with proj", &[Op::Proj], true, &PROJECTION),
        ];
        all.extend(Self::declared(theory, store));
        all
    }

    /// The operators that the tables declare, if any. They need no law for a fork if they lead to
    /// a use or an abstraction, which have none.
    fn declared(theory: &Theory, store: &mut Store) -> Option<Self> {
        let signature = store.signature.clone();
        let declared = signature.operators.values();
        let operators: Vec<Symbol> = declared
            .map(|operator| Symbol(Op::Apply(operator.result), Some(store.name(&operator.name))))
            .collect();
        let needed = System::of(theory, store, &operators).needed(store, &operators);
        let forks = !needed.iter().any(|symbol| matches!(symbol.0, Op::Use | Op::Hide));
        let names: Vec<&str> = signature.operators.keys().map(String::as_str).collect();
        let terms = format!("term with {}", names.join(", "));
        (!names.is_empty()).then_some(Self { terms, operators, forks, parts: &DECLARED })
    }

    /// The theory of its basic terms.
    fn basis(&self) -> &'static str {
        if self.forks { "prBTA with forks" } else { "prBTA" }
    }
}

impl Context {
    /// Verifies Theorems 1 and 2 of the paper for the tables in force, and the like of their parts
    /// (a) and (b) for projection and for declared operators.
    ///
    /// ```
    /// let mut options = prta::audit::Options::default();
    /// options.size = Some(2);
    /// let report = prta::Context::new()?.verify_theorems(&options);
    /// assert_eq!(report.status, prta::Status::Holds);
    /// assert_eq!(report.rows[0].verdict, prta::audit::TheoremVerdict::Proved);
    /// # Ok::<(), prta::Error>(())
    /// ```
    pub fn verify_theorems(&self, options: &Options) -> TheoremReport {
        let mut bench = Bench::new(self.theory(), self.session().store, options);
        let (extensions, mut rows) = (Extension::all(self.theory(), &mut bench.store), Vec::new());
        options.progress.expect(extensions.iter().map(|extension| extension.parts.len()).sum());
        for extension in &extensions {
            for (name, part) in extension.parts {
                rows.push(part(&mut bench, extension, name));
                options.progress.advance();
            }
        }
        TheoremReport::new(options.seed, rows)
    }
}
