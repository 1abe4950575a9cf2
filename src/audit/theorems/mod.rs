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
use crate::analysis::{Symbol, System};
use crate::query::Context;
use crate::term::{Op, Store};
use crate::theory::Theory;

/// Some operators that are added to prBTA.
struct Extension {
    /// How its rows are named, as the `1` of `1(a)`.
    name: &'static str,
    /// Its closed terms, in the words of a claim.
    terms: String,
    operators: Vec<Symbol>,
    /// Whether its basic terms may hold forks.
    forks: bool,
}

impl Extension {
    fn new(name: &'static str, terms: &str, operators: &[Op], forks: bool) -> Self {
        let operators = operators.iter().map(|&op| Symbol(op, None)).collect();
        Self { name, terms: terms.into(), operators, forks }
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
        (!names.is_empty()).then_some(Self { name: "new", terms, operators, forks })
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
        let first = Extension::new("1", "prTSI term", &[Op::Use, Op::Hide, Op::Encap], false);
        let second = Extension::new("2", "prTA term", &[Op::Si, Op::Turn, Op::Sd], true);
        let projection = Extension::new("proj", "term with proj", &[Op::Proj], true);
        let declared = Extension::declared(self.theory(), &mut bench.store);

        type Part = fn(&mut Bench<'_>, &Extension) -> TheoremRow;
        let general: [Part; 2] = [elimination::row, conservativity::row];
        let own: [(&Extension, &[Part]); 3] = [
            (&first, &[projection::of_use, projection::of_abstraction, projection::non_theorem]),
            (&second, &[projection::of_interleaving, projection::of_deadlock]),
            (&projection, &[]),
        ];
        let parts: Vec<(&Extension, &Part)> = (own.into_iter())
            .chain(declared.iter().map(|declared| (declared, &[][..])))
            .flat_map(|(extension, own)| general.iter().chain(own).map(move |p| (extension, p)))
            .collect();
        options.progress.expect(parts.len());
        let rows = parts.into_iter().map(|(extension, part)| part(&mut bench, extension));
        TheoremReport::new(options.seed, rows.inspect(|_| options.progress.advance()).collect())
    }
}
