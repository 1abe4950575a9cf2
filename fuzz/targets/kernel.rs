//! Damaged proofs: each lemma that the kernel still accepts must hold in the model.
#![no_main]

use prta::{Certify, Status, Verdict};
use prta_fuzz::damage::{damage, restate};
use prta_fuzz::generate::Choices;
use prta_fuzz::{AUTO, MODEL};

/// Values for the variables that damage brings in, which tell them from `S`, `D` and each other.
const VALUES: &str = "let x = tau -> (r.get(1/2) -> S +[1/5] D) let y = S <| c |> f.get -> D";

/// A proof that a term equals its normal form, which must be the verdict if there is one.
fn proof(term: &str) -> Option<String> {
    let normal = MODEL.normalize(term).ok()?;
    let mut check = AUTO.check(term, normal.as_str()).ok()?;
    assert_ne!(check.verdict(), Verdict::NotEqual, "{term}");
    check.proof().ok()??.script().ok()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (for_damage, for_term) = bytes.split_at(bytes.len().min(24));
    let Some(proof) = proof(&Choices(for_term).thread(3)) else { return };
    let axioms = AUTO.tables().iter().flat_map(|table| table.axioms());
    let axioms: Vec<&str> = axioms.map(|axiom| &*axiom.name).collect();
    let mut lines: Vec<String> = proof.lines().map(String::from).collect();
    let mut choices = Choices(for_damage);
    (0..=choices.below(3)).for_each(|_| damage(&mut lines, &axioms, &mut choices));
    let lemmas = restate(&mut lines);
    let script = lines.join("\n");

    let replay = AUTO.replay(&script, Certify::No);
    let refused = replay.findings().iter().map(|finding| Some(finding.place()?.line - 1));
    let Some(refused) = refused.collect::<Option<Vec<_>>>() else { return };
    if replay.counts().unread > 0 {
        return;
    }
    let definitions = lines.iter().filter(|line| line.starts_with("let "));
    let mut claims: String = definitions.flat_map(|line| [line, "\n"]).chain([VALUES]).collect();
    for lemma in lemmas.iter().filter(|lemma| !refused.iter().any(|at| lemma.lines.contains(at))) {
        claims += &format!("\ncheck {}", lemma.equation);
    }
    let verdicts = MODEL.replay(&claims, Certify::No);
    let false_claim = verdicts.findings().iter().any(|finding| finding.status() == Status::Fails);
    assert!(!false_claim, "{script}\n\n{verdicts}");
});
