//! Derivations that a finder might hand over, good and bad.

use super::{By, CheckedProof, Derivation, Fact, Style};
use crate::base::error::Status;
use crate::language::syntax::{Scope, read_term};
use crate::language::term::{Store, Term};
use crate::logic::theory::Theory;

struct Finder {
    theory: Theory,
    store: Store,
    derivation: Derivation,
}

impl Finder {
    fn new() -> Self {
        let theory = Theory::builtin().unwrap();
        Self { store: theory.store.clone(), theory, derivation: Derivation::default() }
    }

    fn term(&mut self, text: &str) -> Term {
        read_term(&text.into(), &mut self.store, &mut Scope::default()).unwrap().0
    }

    /// Each step cites an axiom by its name, or a fact by its index.
    fn chain(&mut self, first: &str, steps: &[(&str, &str)]) {
        let first = self.term(first);
        let step = |&(to, by): &(&str, &str)| {
            let law = || By::Law(self.theory.named(by).unwrap());
            let by = by.parse().map_or_else(|_| law(), By::Fact);
            (self.term(to), by)
        };
        let steps = steps.iter().map(step).collect();
        self.derivation.add(Fact::Chain { first, steps });
    }

    fn prove(&mut self, sides: [&str; 2]) -> crate::base::error::Result<CheckedProof> {
        let sides = sides.map(|side| self.term(side));
        CheckedProof::new(&self.theory, &mut self.store, self.derivation.clone(), sides)
    }
}

/// A false fact that nothing uses, a shared one used both ways round, and one of a single step.
fn shared() -> (Finder, CheckedProof) {
    let mut finder = Finder::new();
    finder.chain("S", &[("D", "T1")]);
    finder.chain("S +[0] D", &[("D +[1] S", "prA1"), ("D", "prA4")]);
    finder.chain("sd(D)", &[("D", "DT1")]);
    finder.chain("sd(S +[0] D)", &[("sd(D)", "1"), ("D", "2")]);
    finder.chain("sd(S +[0] D) <| a |> D", &[("a -> D", "3"), ("D <| a |> (S +[0] D)", "1")]);
    let proof = finder.prove(["sd(S +[0] D) <| a |> D", "D <| a |> (S +[0] D)"]).unwrap();
    (finder, proof)
}

#[test]
fn a_script_has_only_the_lemmas_that_it_needs() {
    let (finder, proof) = shared();
    let expected = "\
// The last lemma is the claim. It rests on prA1, prA4, DT1.

let t1 = sd(S +[0] D) <| a |> D
let t2 = D <| a |> (S +[0] D)

lemma l1: S +[0] D = D
proof
  S +[0] D
  = D +[1] S  by prA1
  = D  by prA4
qed

lemma l2: sd(S +[0] D) = D
proof
  sd(S +[0] D)
  = sd(D)  by l1
  = D  by DT1
qed

lemma l3: t1 = t2
proof
  t1
  = a -> D  by l2
  = t2  by l1
qed
";
    assert_eq!(proof.script(&finder.theory, &finder.store).unwrap(), expected);
}

#[test]
fn an_explanation_is_one_chain() {
    let (mut finder, proof) = shared();
    let expected = "  sd(S +[0] D) <| a |> D
  = sd(D +[1] S) <| a |> D    by prA1
  = sd(D) <| a |> (D +[1] S)  by prA4
  = D <| a |> (D +[1] S)      by DT1
  = D <| a |> (S +[0] D)      by prA1
It rests on prA1, prA4, DT1.
";
    assert_eq!(proof.explain(&finder.theory, &mut finder.store, Style::Text).unwrap(), expected);
}

#[test]
fn an_explanation_drops_detours_and_joins_uses_of_one_axiom() {
    let mut finder = Finder::new();
    let steps = [
        ("sd(S) +[2/3] sd(S)", "prA1"),
        ("sd(S) +[1/3] sd(S)", "prA1"),
        ("D +[1/3] sd(S)", "DT2"),
        ("D +[1/3] D", "DT2"),
    ];
    finder.chain("sd(S) +[1/3] sd(S)", &steps);
    let proof = finder.prove(["sd(S) +[1/3] sd(S)", "D +[1/3] D"]).unwrap();
    let text = proof.explain(&finder.theory, &mut finder.store, Style::Text).unwrap();
    assert_eq!(text, "  sd(S) +[1/3] sd(S)\n  = D +[1/3] D  by DT2\nIt rests on DT2.\n");
}

#[test]
fn a_wrong_derivation_leaves_the_claim_unknown() {
    let wrong: [&[_]; 5] = [&[], &[("D", "DT1")], &[("S", "DT2")], &[("D", "0")], &[("D", "7")]];
    for steps in wrong {
        let mut finder = Finder::new();
        finder.chain("sd(S)", steps);
        assert_eq!(finder.prove(["sd(S)", "D"]).err().map(|e| e.status()), Some(Status::Unknown));
    }
    assert!(Finder::new().prove(["S", "S"]).is_err());
}
