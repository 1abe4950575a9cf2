//! Right uses and near misses of each rule.

mod induction;
mod laws;
mod schemes;
mod steps;
mod turns;

use super::{Axioms, Grounds, Kernel, Refusal, Rule, Theorem};
use crate::base::source::Source;
use crate::language::syntax::Scope;
use crate::language::syntax::script::{Content, Script};
use crate::language::term::{Store, Term};
use crate::logic::theory::Theory;

/// Reads terms, and takes steps, under the shipped tables.
struct KernelBench {
    theory: Theory,
    store: Store,
    scope: Scope,
}

impl KernelBench {
    fn new(definitions: &str) -> Self {
        let theory = Theory::builtin().unwrap();
        let (mut store, mut scope) = (theory.store.clone(), Scope::default());
        Script::default().read(&definitions.into(), &mut store, &mut scope).unwrap();
        Self { theory, store, scope }
    }

    /// Reads `LEFT = RIGHT`, with variables of each sort.
    fn equation(&mut self, text: &str) -> [Term; 2] {
        let variables = "x, y, z: thread, u, v, w: family, i, j, k: number";
        let mut failure = String::new();
        for first in ["S", "{}", "0"] {
            let source =
                Source::new("", format!("lemma l: forall {variables}. {text} proof {first} qed"));
            let mut script = Script::default();
            match script.read(&source, &mut self.store, &mut self.scope) {
                Err(error) => failure += &error.to_string(),
                Ok(()) => match script.statements[0].content {
                    Content::Lemma { ref law, .. } => return law.sides(),
                    _ => break,
                },
            }
        }
        panic!("{failure}")
    }

    fn term(&mut self, text: &str) -> Term {
        self.equation(&format!("{text} = {text}"))[0]
    }

    /// A theorem without a proof, so that a rule can be tested apart from its premises.
    fn assume(&mut self, text: &str) -> Theorem {
        Theorem::new(self.equation(text), Grounds::default())
    }

    fn axiom(&self, name: &str) -> Rule<'static> {
        Rule::Axiom(self.theory.named(name).unwrap())
    }

    fn step(&mut self, [from, to]: [Term; 2], rule: Rule<'_>) -> Result<Theorem, Refusal> {
        Kernel::new(&self.theory).step(&mut self.store, &Theorem::reflexivity(from), to, rule)
    }

    /// Whether the rule justifies the equation, which must not depend on its direction.
    #[track_caller]
    fn accepts(&mut self, text: &str, rule: Rule<'_>) -> bool {
        let [left, right] = self.equation(text);
        let forwards = self.step([left, right], rule).map(|theorem| theorem.sides());
        assert_eq!(forwards.is_ok(), self.step([right, left], rule).is_ok(), "{text}");
        forwards.inspect(|&sides| assert_eq!(sides, [left, right])).is_ok()
    }

    /// Checks right uses of a rule, and near misses, of which there must be more.
    #[track_caller]
    fn judge(&mut self, rule: Rule<'_>, right: &[&str], wrong: &[&str]) {
        assert!(wrong.len() > right.len(), "too few near misses beside {right:?}");
        for text in right {
            assert!(self.accepts(text, rule), "refused: {text}");
        }
        for text in wrong {
            assert!(!self.accepts(text, rule), "accepted: {text}");
        }
    }

    fn names(&self, axioms: &Axioms) -> Vec<&str> {
        axioms.laws().into_iter().map(|law| self.theory.laws[law].name.as_str()).collect()
    }
}

const SOURCES: [&str; 13] = [
    include_str!("../mod.rs"),
    include_str!("../step.rs"),
    include_str!("../choice.rs"),
    include_str!("../cases.rs"),
    include_str!("../induction.rs"),
    include_str!("../split.rs"),
    include_str!("../turns.rs"),
    include_str!("../case/mod.rs"),
    include_str!("../case/numbers.rs"),
    include_str!("../case/signs.rs"),
    include_str!("../schemes/mod.rs"),
    include_str!("../schemes/rsp.rs"),
    include_str!("../schemes/fair.rs"),
];

#[test]
fn the_kernel_is_small_and_imports_no_engine() {
    let lines = || SOURCES.iter().flat_map(|source| source.lines());
    let modules = lines().filter(|line| line.starts_with("mod ")).count();
    assert_eq!(modules, SOURCES.len(), "one is the tests, and one source is the root");
    assert!(lines().count() < 2000);
    for source in SOURCES {
        assert!(!source.contains("egg"));
        for path in source.split("crate::").skip(1) {
            let allowed = [
                "base::limits::",
                "base::number::",
                "base::algebra::",
                "language::syntax::Condition",
                "language::syntax::Equation",
                "language::syntax::{Condition, ",
                "language::syntax::Equation",
                "language::syntax::certificate::",
                "logic::kernel::",
                "language::term::",
                "logic::theory::",
            ];
            assert!(allowed.iter().any(|start| path.starts_with(start)), "{path:.40}");
        }
    }
}
