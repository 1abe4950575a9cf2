//! Laws that need induction, and what to say when it fails.

use super::effort::within;
use crate::base::error::Result;
use crate::engines::symbolic::{self, Inducted, StuckCase};
use crate::language::syntax::print::{brief, conditions};
use crate::language::syntax::{Condition, Equation};
use crate::language::term::{Op, Sort, Store, Term};
use crate::logic::kernel::Rule;
use crate::logic::proof::Derivation;
use crate::logic::theory::Theory;

/// The memory for finding out whether a law holds of finite threads, which is only a hint.
const HINT_BYTES: u64 = 64 << 20;

/// A derivation by induction, which may cite the `given` rules. Otherwise, why there is none, if
/// there is something to tell. An error is a limit.
pub(crate) fn by_induction(
    theory: &Theory,
    store: &mut Store,
    law: &Equation,
    given: &[Rule<'_>],
) -> Result<Result<Derivation, Option<String>>> {
    let is_inductive = |&it: &Term| {
        matches!(store.op(it), Op::Var(Sort::PrBta | Sort::PrBtaNt | Sort::Family | Sort::Natural))
    };
    let mut stuck = None;
    if !given.is_empty() || store.variables(&law.sides()).iter().any(is_inductive) {
        match symbolic::induct(theory, store, law, given) {
            Ok(Inducted::Proved(found)) => return Ok(Ok(found)),
            Ok(Inducted::Stuck(case)) => stuck = case,
            Err(halt) => return Err(halt.into_error(store)),
        }
    }
    let finite = only_finite(theory, store, law, given);
    Ok(Err(finite.or_else(|| stuck.map(|case| left_over(store, &case)))))
}

/// Says so if the law is proved once its variables for threads are made finite.
fn only_finite(
    theory: &Theory,
    store: &mut Store,
    law: &Equation,
    given: &[Rule<'_>],
) -> Option<String> {
    let mut threads = store.variables(&law.sides());
    threads.retain(|&it| store.op(it) == Op::Var(Sort::Thread));
    let sort = [Sort::PrBtaNt, Sort::PrBta].into_iter().find(|&sort| {
        let narrowed = narrowed(store, law, &threads, sort).filter(|_| !threads.is_empty());
        narrowed.is_some_and(|law| {
            let outcome =
                within(store, HINT_BYTES, |store| symbolic::induct(theory, store, &law, given));
            matches!(outcome, Ok(Inducted::Proved(_)))
        })
    })?;
    let names: Vec<&str> = threads.iter().map(|&it| store.text(it)).collect();
    Some(format!(
        "induction proves it for `{}: {}`, but says nothing of infinite threads",
        names.join(", "),
        sort.keyword()?
    ))
}

fn narrowed(store: &mut Store, law: &Equation, threads: &[Term], sort: Sort) -> Option<Equation> {
    let mut values = Vec::new();
    for &thread in threads {
        values.push([thread, store.make(Op::Var(sort), &[store.args(thread)[0]])]);
    }
    let [left, right] = law.sides().map(|side| store.instantiate(side, &values));
    Some(Equation { left: left?, right: right?, conditions: law.conditions.clone() })
}

fn left_over(store: &Store, StuckCase { variables, forms, goal }: &StuckCase) -> String {
    let show = |term| brief(store, term);
    let names: Vec<String> = variables.iter().map(|&it| show(it)).collect();
    let mut text = format!(
        "induction on {} leaves `{} = {}`",
        names.join(", "),
        show(goal.left),
        show(goal.right)
    );
    let stated: Vec<Condition> = goal.stated_conditions(store);
    if !stated.is_empty() {
        text += &format!(" when {}", conditions(store, &stated));
    }
    let forms: Vec<String> =
        forms.iter().map(|&[it, form]| format!("{} = {}", show(it), show(form))).collect();
    if !forms.is_empty() {
        text += &format!(", in the case {}", forms.join(", "));
    }
    text
}
