//! Instances of the schemes RDP, RSP and FAIR.

use super::claim::Claimed;
use crate::base::number::Number;
use crate::language::term::{Op, Sort, Store, Term, TermView};
use crate::logic::kernel::{Kernel, Rule, Theorem};
use crate::logic::theory::{Scheme, Theory};
use crate::metatheory::sample::{BASIC, Grammar, Instance, Pick};

/// The size of `rec X { X = a -> X }`.
const LEAST_SIZE: usize = 3;

/// An instance whose specification has `extra` symbols more than the smallest.
pub(super) fn draw(
    builtin: &Theory,
    scheme: Scheme,
    store: &mut Store,
    pick: &mut impl Pick,
    grammar: &Grammar,
    extra: usize,
) -> Option<Claimed> {
    let (sides, premises) = match scheme {
        Scheme::Rdp => {
            let constant = grammar.constant(store, pick, LEAST_SIZE + extra)?;
            ([constant, store.unfold(constant)?], Vec::new())
        }
        Scheme::Rsp => rsp(store, pick, grammar, LEAST_SIZE + extra)?,
        Scheme::Fair => (fair(builtin, store, pick, grammar, extra)?, Vec::new()),
    };
    Some(Claimed { instance: Instance { values: Vec::new(), sides }, premises })
}

/// Threads that may solve a specification, with the premises which say that they do.
fn rsp(
    store: &mut Store,
    pick: &mut impl Pick,
    grammar: &Grammar,
    size: usize,
) -> Option<([Term; 2], Vec<[Term; 2]>)> {
    let constant = grammar.constant(store, pick, size)?;
    let TermView::Rec { name: root, specification } = store.view(constant) else { return None };
    let equations = store.equations(specification).to_vec();
    // Either the solution of the specification with each variable expanded once, or one small
    // thread for all variables, which only the premises rule out.
    let mut expanded = equations.clone();
    for [_, body] in &mut expanded {
        *body = store.bind(*body, |store, name| store.body(specification, name))?;
    }
    let expanded = store.specification(expanded)?;
    let stranger = match pick.weighted(2, |choice| [2, 1][choice]) {
        0 => None,
        _ => Some(grammar.tiny().constant(store, pick, LEAST_SIZE)?),
    };
    let thread = |store: &mut Store, name| {
        stranger.unwrap_or_else(|| store.make(Op::Rec, &[name, expanded]))
    };
    let mut premises = Vec::new();
    for [name, body] in equations {
        let unfolded = store.bind(body, |store, name| Some(thread(store, name)))?;
        premises.push([thread(store, name), unfolded]);
    }
    Some(([thread(store, root), constant], premises))
}

/// What the kernel concludes by FAIR about a loop of `tau` with up to three states.
fn fair(
    builtin: &Theory,
    store: &mut Store,
    pick: &mut impl Pick,
    grammar: &Grammar,
    extra: usize,
) -> Option<[Term; 2]> {
    let grammar = Grammar { operators: BASIC.into(), ..grammar.clone() };
    let states = (1 + extra).min(3);
    let stem = store.signature.variable_stem();
    let names: Vec<_> = (1..=states).map(|state| store.name(&format!("{stem}{state}"))).collect();
    // A row gives a state's chance of going on to each state, to each state's exit, and to D.
    let mut rows = vec![vec![Number::ZERO; 2 * states + 1]; states];
    let (mut equations, mut outcomes) = (Vec::new(), Vec::new());
    for (state, row) in rows.iter_mut().enumerate() {
        let weight = pick.one_of(&grammar.weights)?;
        let exit = grammar.term(store, pick, Sort::Thread, 1 + extra / 3);
        let first = pick.below(states);
        let second = Some(pick.below(states + 1)).filter(|&target| target < states);
        let p = store.value(weight)?.clone();
        row[second.unwrap_or(states + state)] = p.complement();
        row[first] = &row[first] + &p;
        let mut step = |target: usize| {
            let variable = store.make(Op::Bound, &[names[target]]);
            store.prefix(Term::TAU, variable)
        };
        let operands = [step(first), weight, second.map_or(exit, step)];
        equations.push([names[state], store.make(Op::Choice, &operands)]);
        outcomes.push(store.make(Op::Hide, &[exit]));
    }
    outcomes.push(Term::DEAD);
    solve(&mut rows);

    // Any one thread solves the equations of a loop that is never left. The kernel must refuse
    // that, and whatever else is not the fair solution.
    let guess = match pick.weighted(2, |choice| [3, 1][choice]) {
        0 => None,
        _ => Some(outcomes[0]),
    };
    let specification = store.specification(equations)?;
    let (mut kernel, rdp) = (Kernel::new(builtin), builtin.rdp()?);
    let mut premises = Vec::new();
    for (&name, row) in names.iter().zip(&rows) {
        let thread = store.make(Op::Rec, &[name, specification]);
        let unfolded = store.unfold(thread)?;
        let premise = kernel.step(store, &Theorem::reflexivity(thread), unfolded, Rule::Axiom(rdp));
        let arms = row[states..].iter().cloned().zip(outcomes.iter().copied());
        let arms: Vec<_> = arms.filter(|(weight, _)| !weight.is_zero()).collect();
        premises.push((premise.ok()?, guess.unwrap_or_else(|| store.choose(&arms))));
    }
    let given: Vec<_> = premises.iter().map(|(premise, solution)| (premise, *solution)).collect();
    kernel.fair(store, &given).ok()?;
    let &(premise, solution) = given.first()?;
    let [thread, _] = premise.sides();
    Some([store.make(Op::Hide, &[thread]), solution])
}

/// Eliminates the states from the rows. It is apart from the model's solver, which is the oracle.
fn solve(rows: &mut [Vec<Number>]) {
    for state in 0..rows.len() {
        let mut own = rows[state].clone();
        let leaving = std::mem::take(&mut own[state]).complement();
        for chance in &mut own {
            *chance = &*chance / &leaving;
        }
        if leaving.is_zero()
            && let Some(trapped) = own.last_mut()
        {
            *trapped = Number::ONE;
        }
        for row in rows.iter_mut() {
            let through = std::mem::take(&mut row[state]);
            for (sum, next) in row.iter_mut().zip(&own) {
                *sum = &*sum + &(&through * next);
            }
        }
        rows[state] = own;
    }
}
