//! Parts (a): every closed term equals a basic one.

use super::Extension;
use super::bench::{Bench, Finding, basic_form, text};
use super::report::TheoremRow;
use super::terms::{Shape, Terms, examples};
use crate::analysis::{Doubt, System, Termination};
use crate::error::counted;
use crate::halt::Halt;
use crate::term::{Store, Term};
use crate::theory::Theory;

pub(super) fn row(bench: &mut Bench<'_>, extension: &Extension, name: &str) -> TheoremRow {
    let claim = format!("every closed {} equals one of {}", extension.terms, extension.basis());
    let mut row = TheoremRow::new(name, claim);
    let theory = bench.theory;
    let system = System::of(theory, &mut bench.store, &extension.operators);
    let grammars = extension.grammars(&mut bench.store, &system);
    let mut doubts: Vec<Doubt> = Vec::new();

    match bench.argue(|store| system.coverage(store, &extension.operators, extension.forks)) {
        Ok(coverage) if coverage.gaps.is_empty() => {
            let names: Vec<&str> =
                coverage.operators.iter().map(|s| s.name(&bench.store)).collect();
            let (cases, names) = (counted(coverage.covered, "case"), names.join(", "));
            row.argument.push(format!("coverage: a law applies in each of the {cases} of {names}"));
        }
        Ok(coverage) => doubts.extend(coverage.gaps),
        Err(reason) => row.doubts.push(reason),
    }
    match bench.argue(|store| system.termination(store)) {
        Ok(Termination::Ordered(order)) => row.argument.push(format!("termination: {order}")),
        Ok(Termination::Unordered(more)) => doubts.extend(more),
        Ok(Termination::Loops(doubt)) => {
            if let Some(example) = doubt.examples(&mut bench.store, &grammars[1]).first() {
                let term = text(&bench.store, example[0]);
                let reason = format!("the laws never end on `{term}`, because {}", doubt.reason);
                row.fail(Finding::Against { reason, terms: vec![term] });
                return row;
            }
            doubts.push(doubt);
        }
        Err(reason) => row.doubts.push(reason),
    }

    let mut terms = Terms::new(bench, &row.name, &grammars, Shape::Any);
    let suspects = examples(&mut bench.store, &doubts, &grammars[1]);
    terms.suspect(&bench.store, suspects.iter().map(|example| example[0]).collect());
    row.doubts.extend(doubts.into_iter().map(|doubt| doubt.reason));
    bench.run(&mut row, &terms, |store, term| eliminate(theory, store, term));
    row.concluded()
}

fn eliminate(theory: &Theory, store: &mut Store, term: Term) -> Result<(usize, ()), Finding> {
    let Err(halt) = basic_form(theory, store, term)? else { return Ok((1, ())) };
    let whole = text(store, term);
    let reason = match halt {
        Halt::Stuck(part) | Halt::Fork(part) if part != term => {
            format!("`{whole}` is stuck, because no law applies to `{}`", text(store, part))
        }
        Halt::Loop(_) => format!("the laws never end on `{whole}`"),
        _ => format!("`{whole}` is stuck"),
    };
    Err(Finding::Against { reason, terms: vec![whole] })
}
