//! Each certificate that is found here goes through the kernel.

mod examples;
mod random;

use super::{Search, certificate};
use crate::base::source::Source;
use crate::language::syntax::certificate::Certificate;
use crate::language::syntax::{Condition, Equation, Scope, print, read_claim};
use crate::language::term::{Store, Term};
use crate::logic::kernel::{Kernel, Theorem};
use crate::logic::theory::Theory;

const VARIABLES: &str = "x, y, z, w: number, p, q, r, s: probability, n, k, i: natural, \
                         a, b: action, f, g: focus, m, o: method, t: service";

struct MeadowBench {
    theory: Theory,
    store: Store,
}

impl MeadowBench {
    fn new() -> Self {
        let theory = Theory::builtin().unwrap();
        Self { store: theory.store.clone(), theory }
    }

    fn conditions(&mut self, text: &str) -> Vec<Condition> {
        if text.trim().is_empty() {
            return Vec::new();
        }
        let [forall, side, when] = [VARIABLES, "S", text].map(Source::from);
        let read =
            read_claim(Some(&forall), &[&side], Some(&when), &mut self.store, &Scope::default());
        read.unwrap_or_else(|error| panic!("{error}")).conditions
    }

    fn variables(&mut self, names: &str) -> Vec<Term> {
        names.split(' ').map(|name| self.conditions(&format!("{name} = 0"))[0].args[0]).collect()
    }

    fn show(&self, conditions: &[Condition]) -> String {
        print::conditions(&self.store, conditions)
    }

    /// Reads `HYPOTHESES => ALTERNATIVE | ALTERNATIVE`.
    #[track_caller]
    fn decide(&mut self, text: &str) -> Result<Certificate, String> {
        let (hypotheses, alternatives) = text.split_once("=>").unwrap();
        let hypotheses = self.conditions(hypotheses);
        let alternatives = alternatives.split('|').filter(|it| !it.trim().is_empty());
        let alternatives: Vec<_> = alternatives.map(|it| self.conditions(it)).collect();
        self.certify(&hypotheses, &alternatives)
    }

    /// The certificate, once the kernel has accepted it, or the open case.
    #[track_caller]
    fn certify(
        &mut self,
        hypotheses: &[Condition],
        alternatives: &[Vec<Condition>],
    ) -> Result<Certificate, String> {
        let slices: Vec<&[Condition]> = alternatives.iter().map(Vec::as_slice).collect();
        let found = match certificate(&mut self.store, hypotheses, &slices, &[]).unwrap() {
            Search::Found(found) => found,
            Search::Open(case) => return Err(self.show(&case)),
        };
        let law = |conditions: &[Condition]| Equation {
            conditions: conditions.to_vec(),
            ..Equation::unconditional([Term::STOP; 2])
        };
        let (mut kernel, trivial) = (Kernel::new(&self.theory), Theorem::reflexivity(Term::STOP));
        let weakened =
            |it: &&[Condition]| kernel.cases(&mut self.store, &law(it), &[&trivial], &[]).unwrap();
        let premises: Vec<Theorem> = slices.iter().map(weakened).collect();
        let premises: Vec<&Theorem> = premises.iter().collect();
        let checked = kernel.cases(&mut self.store, &law(hypotheses), &premises, &found);
        assert!(checked.is_ok(), "{}: {:?}", self.show(hypotheses), checked.err());
        Ok(found)
    }
}
