//! The rule TURNS: a law of interleaving holds if it does whichever thread has the turn.
//!
//! By prSI1, an interleaving is a choice between its turns, with weights that depend only on the
//! strategy, the history and the number of threads. As in the paper, each strategy is taken to give
//! a distribution in every state. An interleaving of no threads stands for `D`.

use super::{Grounds, Kernel, Refusal, Split, Theorem};
use crate::language::syntax::Equation;
use crate::language::term::{Op, Sort, Store, Term, TermView};

/// The interleavings on the two sides of `C(si) = C(si)`, where C is nothing or one projection, or of
/// `prBTA(si) = si`. They may differ only in threads, and not in runs.
fn interleavings(store: &Store, law: &Equation) -> Option<[Term; 2]> {
    use TermView::{Proj, Si};
    let pair = match law.sides().map(|side| store.view(side)) {
        [Proj { depth, thread }, Proj { depth: same, thread: other }] if depth == same => {
            [thread, other]
        }
        _ if store.as_cast(law.left).is_some_and(|(_, own)| own == law.right) => [law.right; 2],
        _ => law.sides(),
    };
    let [Si { strategy, history, threads }, Si { strategy: s, history: h, threads: others }] =
        pair.map(|term| store.view(term))
    else {
        return None;
    };
    let [threads, others] = [threads, others].map(|list| store.args(list));
    let agree = |(&a, &b): (&Term, &Term)| a == b || !store.is_run(a) && !store.is_run(b);
    let are_alike = threads.len() == others.len() && threads.iter().zip(others).all(agree);
    ([strategy, history] == [s, h] && are_alike).then_some(pair)
}

/// The threads and runs that may have the turn in a law, if TURNS can conclude it.
pub(crate) fn contenders(store: &Store, law: &Equation) -> Option<Vec<Term>> {
    interleavings(store, law).map(|[first, _]| store.operands(first).to_vec())
}

/// The law with the turn at its contender of this index. A run is replaced throughout by `parts`:
/// new variables for the threads before the turn, the one that has it, and those after it.
pub(crate) fn turn_goal(
    store: &mut Store,
    law: &Equation,
    index: usize,
    parts: &[Term],
) -> Option<Equation> {
    let items = contenders(store, law)?;
    let (&item, mut before) = (items.get(index)?, store.make(Op::List, &items[..index]));
    let mut goal = law.clone();
    if store.is_run(item) {
        let &[first, _, last] = parts else { return None };
        let sorts = [Sort::Threads, Sort::PrBtaNt, Sort::Threads].map(Op::Var);
        let taken = store.variables(&law.terms());
        let is_new = |(part, sort): (&Term, Op)| store.op(*part) == sort && !taken.contains(part);
        if first == last || !parts.iter().zip(sorts).all(is_new) {
            return None;
        }
        let form = store.make(Op::List, parts);
        goal = Split { law: goal, variable: item, focus: None }.goal(store, form).ok()??;
        before = store.make(Op::List, &[&items[..index], &[first]].concat());
        before = store.instantiate(before, &[[item, form]])?;
    }
    let before = store.args(before).to_vec();
    let position = store.position_after(&before);
    let pair = interleavings(store, &goal)?;
    for (side, term) in [&mut goal.left, &mut goal.right].into_iter().zip(pair) {
        let TermView::Si { strategy, history, threads } = store.view(term) else { return None };
        let turn = store.build(Op::Turn, &[strategy, history, position, threads])?;
        *side = if *side == term { turn } else { store.with_operands(*side, &[turn]) };
    }
    Some(goal)
}

impl Kernel<'_> {
    /// Takes the law's goal for each of its contenders, in order, and concludes the law.
    pub fn turns(
        &self,
        store: &mut Store,
        law: &Equation,
        premises: &[&Theorem],
    ) -> Result<Theorem, Refusal> {
        let mut grounds = Grounds { conditions: law.conditions.clone(), ..Grounds::default() };
        let needed =
            if store.op(law.left) == Op::Proj { &["prSI1", "P1", "P5"][..] } else { &["prSI1"] };
        for name in needed {
            grounds.axioms.insert(self.theory.counterpart(name).ok_or(Refusal::NoTurns)?);
        }
        let items = contenders(store, law).ok_or(Refusal::NotInterleaved)?;
        let taken = store.variables(&law.terms());
        for (index, &item) in items.iter().enumerate() {
            store.budget.check()?;
            let premise = premises.get(index).ok_or(Refusal::MissingCase(item))?;
            let mut parts = store.variables(&premise.sides);
            parts.retain(|part| !taken.contains(part));
            let goal = turn_goal(store, law, index, &parts);
            premise.require(&goal.ok_or(Refusal::OtherSides(premise.sides))?)?;
            grounds.rest_on(&premise.grounds);
        }
        Ok(Theorem::new(law.sides(), grounds))
    }
}
