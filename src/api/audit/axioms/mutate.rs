//! The small changes that are made to a law: one symbol, operand or side condition at a time.

use crate::base::number::Number;
use crate::language::syntax::print::{Printer, brief};
use crate::language::syntax::{Condition, Equation, Relation};
use crate::language::term::{Op, Sort, Store, Term, Terms};
use crate::logic::theory::{Compiled, Form};

/// A law's parts are shared, so it can have far more positions than symbols.
const MAX_POSITIONS: usize = 100;

/// The different laws that one change makes of this one.
pub(super) fn mutants(store: &mut Store, law: &Compiled) -> Vec<Form> {
    let original = &law.equation;
    let variables: Vec<_> = law.variables.iter().map(|&(variable, _)| variable).collect();
    let mut equations = Vec::new();
    for right in changes(store, original.right, &variables) {
        equations.push(Equation { right, ..original.clone() });
    }
    for left in changes(store, original.left, &variables) {
        equations.push(Equation { left, ..original.clone() });
    }
    for (index, &condition) in original.conditions.iter().enumerate() {
        let changed = conditions(store, condition, &variables);
        for condition in changed.into_iter().map(Some).chain([None]) {
            let mut equation = original.clone();
            equation.conditions.splice(index..=index, condition);
            equations.push(equation);
        }
    }
    let (mut forms, mut templates) = (Vec::new(), vec![law.template.clone()]);
    for equation in equations {
        if let Ok(Form::Equation(compiled)) = Form::equation(store, equation)
            && !templates.contains(&compiled.template)
        {
            templates.push(compiled.template.clone());
            forms.push(Form::Equation(compiled));
        }
    }
    forms
}

fn conditions(store: &mut Store, condition: Condition, variables: &[Term]) -> Vec<Condition> {
    let Condition { relation, args: [a, b] } = condition;
    let others: &[_] = match relation {
        Relation::Equal => &[(Relation::NotEqual, [a, b])],
        Relation::NotEqual => &[(Relation::Equal, [a, b])],
        Relation::Less => &[(Relation::AtMost, [a, b]), (Relation::AtMost, [b, a])],
        Relation::AtMost => &[(Relation::Less, [a, b]), (Relation::Less, [b, a])],
        Relation::In => &[(Relation::NotIn, [a, b])],
        Relation::NotIn => &[(Relation::In, [a, b])],
        Relation::Refuses => &[],
    };
    let mut changed = others.to_vec();
    changed.extend(changes(store, a, variables).into_iter().map(|a| (relation, [a, b])));
    changed.extend(changes(store, b, variables).into_iter().map(|b| (relation, [a, b])));
    changed.into_iter().map(|(relation, args)| Condition { relation, args }).collect()
}

fn is_prefix(store: &Store, term: Term) -> bool {
    let [x, _, y] = store.parts(term);
    matches!(store.op(term), Op::Post | Op::Fork) && x == y
}

/// The well-formed terms that differ from `root` at one position.
fn changes(store: &mut Store, root: Term, variables: &[Term]) -> Vec<Term> {
    // Each term with the index of its parent, and its place among the parent's arguments.
    let mut positions = vec![(root, 0, 0)];
    let mut changed = Vec::new();
    for index in 0..MAX_POSITIONS {
        let Some(&(term, ..)) = positions.get(index) else { break };
        let arguments = match store.op(term) {
            Op::Var(_) | Op::Call | Op::Rec => 0..0,
            // The first argument of these is a name, or is not written.
            Op::Apply(_) | Op::Each | Op::Extend => 1..store.args(term).len(),
            _ if is_prefix(store, term) => 0..2,
            _ => 0..store.args(term).len(),
        };
        positions.extend(arguments.map(|place| (store.args(term)[place], index, place)));
        for replacement in replacements(store, term, variables) {
            changed.extend(put(store, &positions, index, replacement));
        }
    }
    changed
}

/// The root with another term at a position.
fn put(
    store: &mut Store,
    positions: &[(Term, usize, usize)],
    mut index: usize,
    mut term: Term,
) -> Option<Term> {
    while index > 0 {
        let (old, parent, place) = positions[index];
        let above = positions[parent].0;
        let mut args = Terms::from_slice(store.args(above));
        args[place] = term;
        if is_prefix(store, above) {
            args[2] = args[0];
        }
        // The operands of a declared operator have fixed sorts.
        let sorts = |list| store.args(list).iter().map(|&item| store.sort(item));
        if matches!(store.op(above), Op::Apply(_)) && !sorts(old).eq(sorts(term)) {
            return None;
        }
        (index, term) = (parent, store.build(store.op(above), &args)?);
    }
    Some(term)
}

/// What a slip of the pen could make of the top of a term.
fn replacements(store: &mut Store, term: Term, variables: &[Term]) -> Vec<Term> {
    let (op, args) = (store.op(term), Terms::from_slice(store.args(term)));
    let mut found = Vec::new();
    match (op, &args[..]) {
        (Op::Stop, _) => found.push(Term::DEAD),
        (Op::Dead | Op::Forking, _) => found.push(Term::STOP),
        (Op::Number, _) => {
            let value = store.value(term).cloned().unwrap_or_default();
            found.push(store.number(&value + &Number::ONE));
        }
        (Op::Var(sort), _) => {
            found.extend(variables.iter().filter(|&&other| other != term && store.op(other) == op));
            found.extend(match sort {
                Sort::Thread => Some(Term::STOP),
                Sort::Family => Some(Term::NO_SERVICES),
                Sort::Action => Some(Term::TAU),
                Sort::Service => Some(store.empty_service()),
                Sort::Number | Sort::Probability | Sort::Natural => Some(Term::ONE),
                _ => None,
            });
        }
        (Op::Post | Op::Fork, &[x, middle, y]) => found.extend(store.build(op, &[y, middle, x])),
        (Op::Choice, &[x, p, y]) => {
            found.extend(store.build(op, &[y, p, x]));
            found.extend(store.build(op, &[x, Term::ZERO, y]));
        }
        (Op::Add, _) => found.extend(store.build(Op::Mul, &args)),
        (Op::Mul, _) => found.extend(store.build(Op::Add, &args)),
        (Op::Named, _) => found.push(Term::NO_SERVICES),
        (Op::Derive, &[_, unchanged]) | (Op::Update, &[_, _, unchanged, ..]) => {
            found.push(unchanged)
        }
        (Op::Extend, &[_, unchanged, ..]) => found.push(unchanged),
        (Op::List, _) => {
            for at in 0..args.len() {
                let (mut shorter, mut swapped) = (args.clone(), args.clone());
                shorter.remove(at);
                swapped.swap(at, at.saturating_sub(1));
                let lists = [shorter, swapped].into_iter().filter(|items| !items.is_empty());
                found.extend(lists.map(|items| store.make(op, &items)));
            }
        }
        _ => {}
    }
    // The operator is left out.
    let operands = match op {
        Op::Add | Op::Mul | Op::Neg | Op::Inverse | Op::Sign => args,
        _ => store.operands(term),
    };
    found.extend(operands.into_iter().filter(|&operand| store.sort(operand) == store.sort(term)));
    found
}

/// A law as `axioms list` words it.
pub(super) fn wording(store: &Store, equation: &Equation) -> String {
    let show = |term| {
        let mut text = String::new();
        let mut printer = Printer::new(store, &[], usize::MAX);
        printer.write(term, &mut text).map_or_else(|_| brief(store, term), |()| text)
    };
    let conditions = equation.conditions.iter().map(|condition| {
        let [a, b] = condition.args.map(show);
        let b = if store.op(condition.args[1]) == Op::Foci { format!("[{b}]") } else { b };
        match condition.relation {
            Relation::Equal => format!("{a} = {b}"),
            Relation::NotEqual => format!("{a} != {b}"),
            Relation::Less => format!("{a} < {b}"),
            Relation::AtMost => format!("{a} <= {b}"),
            Relation::In => format!("{a} in {b}"),
            Relation::NotIn => format!("{a} not in {b}"),
            Relation::Refuses => format!("refuses({a}, {b})"),
        }
    });
    let law = format!("{} = {}", show(equation.left), show(equation.right));
    match conditions.collect::<Vec<_>>().join(" and ").as_str() {
        "" => law,
        conditions => format!("{law}  if {conditions}"),
    }
}
