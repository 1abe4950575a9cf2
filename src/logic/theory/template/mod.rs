//! An equation compiled to a straight-line program, which matches its sides and builds them.
//!
//! Each distinct subterm of the equation has one slot. Matching fills slots from the root down,
//! and building fills them from the variables up, so neither recurses.

mod build;
mod cuts;
mod fit;
mod open;
mod program;

use rustc_hash::FxHashMap;

pub(crate) use build::holds;
pub(crate) use open::{Origin, differ_in_data, require_probability};
pub(crate) use program::{Program, Registers};

use self::open::OpenInstance;
use crate::language::syntax::{Equation, Relation};
use crate::language::term::{Has, Op, Sort, Store, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
enum Slot {
    Closed(Term),
    Var(Sort),
    Node(Op, Box<[usize]>),
}

/// A slot that is a symbol over other slots.
#[derive(Clone, Debug, PartialEq, Eq)]
struct SlotNode {
    slot: usize,
    op: Op,
    args: Box<[usize]>,
}

/// A slot, with the slots below it, arguments first.
#[derive(Clone, Debug, PartialEq, Eq)]
struct SlotTree {
    root: usize,
    order: Vec<usize>,
    /// Those that are neither variables nor closed, which matching and building must visit.
    nodes: Vec<SlotNode>,
    /// Whether one of them is a function.
    computes: bool,
}

/// A relation that must hold between two terms.
#[derive(Clone, Debug, PartialEq, Eq)]
struct SideCondition {
    relation: Relation,
    first: SlotTree,
    second: SlotTree,
}

/// Two templates are equal when their equations differ only in the names of variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Template {
    slots: Vec<Slot>,
    sides: [SlotTree; 2],
    conditions: Vec<SideCondition>,
    /// The variable `n` of an interleaving law: the number of threads on its left-hand side.
    arity: Option<usize>,
    /// The slots that depend on the index of `choose { ... for i }`, arguments first.
    indexed: Vec<usize>,
    indexed_nodes: Vec<SlotNode>,
    /// The closed slots filled, and no others.
    blank: Vec<Filled>,
}

/// A slot's term. A run of threads is the items `start..end` of a list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Filled {
    term: Option<Term>,
    start: u32,
    end: u32,
}

/// Scratch space for one use of a template.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bindings {
    slots: Vec<Filled>,
    /// There is none unless conditions may be owed.
    open: Option<OpenInstance>,
}

/// Each variable of an equation, with its slot.
pub(crate) type VariableSlots = Vec<(Term, usize)>;

pub(crate) const LEFT: usize = 0;
pub(crate) const RIGHT: usize = 1;

impl Bindings {
    #[inline]
    pub fn get(&self, slot: usize) -> Option<Term> {
        self.slots[slot].term
    }

    fn run<'a>(&self, store: &'a Store, slot: usize) -> Option<&'a [Term]> {
        let Filled { term, start, end } = self.slots[slot];
        Some(&store.args(term?)[start as usize..end as usize])
    }
}

impl Template {
    /// Compiles a law of a table.
    pub fn compile(
        store: &Store,
        equation: &Equation,
    ) -> Result<(Self, VariableSlots), &'static str> {
        Self::new(store, equation, |variable| equation.counts_threads(store, variable))
    }

    /// Compiles a theorem, in which `n` is a variable like any other.
    pub fn of_theorem(
        store: &Store,
        equation: &Equation,
    ) -> Result<(Self, VariableSlots), &'static str> {
        Self::new(store, equation, |_| false)
    }

    fn new(
        store: &Store,
        equation: &Equation,
        counts_threads: impl Fn(Term) -> bool,
    ) -> Result<(Self, VariableSlots), &'static str> {
        let mut roots = vec![equation.left, equation.right];
        roots.extend(equation.conditions.iter().flat_map(|condition| condition.args));
        let (mut slots, mut variables) = (Vec::new(), Vec::new());
        let mut slot_of: FxHashMap<Term, usize> = FxHashMap::default();
        let mut place = |term: Term, slots: &mut Vec<Slot>, slot: Option<Slot>| {
            *slot_of.entry(term).or_insert_with(|| {
                slots.push(slot.unwrap_or(Slot::Closed(term)));
                slots.len() - 1
            })
        };
        for &root in &roots {
            for term in store.subterms(&[root], |term| store.has(term, Has::VARIABLE)) {
                if store.op(term) == Op::Var(Sort::Ceiling) {
                    place(term, &mut slots, None);
                } else if let Op::Var(sort) = store.op(term) {
                    variables.push((term, place(term, &mut slots, Some(Slot::Var(sort)))));
                } else {
                    let args =
                        store.args(term).iter().map(|&arg| place(arg, &mut slots, None)).collect();
                    place(term, &mut slots, Some(Slot::Node(store.op(term), args)));
                }
            }
            place(root, &mut slots, None);
        }
        variables.sort_by_key(|&(_, slot)| slot);
        variables.dedup();
        let indexed = indexed_slots(&slots)?;
        if roots.iter().any(|root| indexed.contains(&slot_of[root])) {
            return Err("the index of `for` must not occur outside its `choose`");
        }
        let part = |root: Term| SlotTree::new(&slots, slot_of[&root], &indexed);
        let sides = [part(equation.left), part(equation.right)];
        let conditions = equation
            .conditions
            .iter()
            .map(|condition| {
                let [first, second] = condition.args.map(part);
                SideCondition { relation: condition.relation, first, second }
            })
            .collect();
        let interleaves = matches!(store.op(equation.left), Op::Si | Op::Turn);
        let count = variables.iter().find(|&&(variable, _)| counts_threads(variable));
        let mut arity = count.map(|&(_, slot)| slot);
        match arity {
            Some(slot) => slots[slot] = Slot::Var(Sort::Natural),
            // A `for` needs the count whether or not the law names it.
            None if interleaves && !indexed.is_empty() => {
                arity = Some(slots.len());
                slots.push(Slot::Var(Sort::Natural));
            }
            None => {}
        }
        let closed = |slot: &Slot| if let Slot::Closed(term) = *slot { Some(term) } else { None };
        let blank = slots.iter().map(|slot| Filled { term: closed(slot), start: 0, end: 0 });
        let (blank, indexed_nodes) = (blank.collect(), nodes_among(&slots, &indexed));
        Ok((Self { slots, sides, conditions, arity, indexed, indexed_nodes, blank }, variables))
    }

    /// What the law turns `term` into, read from left to right.
    pub fn rewrite(&self, store: &mut Store, term: Term, bindings: &mut Bindings) -> Option<Term> {
        self.reset(bindings);
        if !self.fit(store, LEFT, term, bindings) || !self.admits(store, bindings) {
            return None;
        }
        if self.sides[LEFT].computes {
            self.build(store, LEFT, bindings)?;
        }
        self.build(store, RIGHT, bindings)
    }

    /// Whether `left = right` is an instance. Matching only guesses the variables: both sides are
    /// then built afresh from them and compared.
    pub fn has_instance(
        &self,
        store: &mut Store,
        left: Term,
        right: Term,
        bindings: &mut Bindings,
    ) -> bool {
        // Matching a set of foci on the right may bind a name wrongly, where a condition would give
        // the right one. So the second attempt matches only the left.
        for reads_right in [true, false] {
            self.reset(bindings);
            if !self.fit(store, LEFT, left, bindings) {
                return false;
            } else if reads_right && !self.fit(store, RIGHT, right, bindings) {
                continue;
            }
            self.keep_variables(bindings);
            if self.admits(store, bindings)
                && self.build(store, LEFT, bindings) == Some(left)
                && self.build(store, RIGHT, bindings) == Some(right)
            {
                return true;
            }
        }
        false
    }

    /// Empties the slots that are built from others.
    fn keep_variables(&self, bindings: &mut Bindings) {
        for (slot, filled) in self.slots.iter().zip(&mut bindings.slots) {
            if matches!(slot, Slot::Node(..)) {
                filled.term = None;
            }
        }
    }

    /// Whether the law gives this variable its value, so that an instance need not.
    pub fn determines(&self, slot: usize) -> bool {
        let defined = |SideCondition { relation, first, .. }: &SideCondition| {
            *relation == Relation::Equal && first.root == slot
        };
        self.arity == Some(slot)
            || self.indexed.contains(&slot)
            || !self.sides[LEFT].order.contains(&slot) && self.conditions.iter().any(defined)
    }
}

fn indexed_slots(slots: &[Slot]) -> Result<Vec<usize>, &'static str> {
    let mut indices = slots.iter().filter_map(|slot| match slot {
        Slot::Node(Op::Each, args) => Some(args[0]),
        _ => None,
    });
    let mut indexed: Vec<usize> = indices.next().into_iter().collect();
    if indices.next().is_some() {
        return Err("a law may hold only one `for`");
    }
    for (index, slot) in slots.iter().enumerate() {
        if matches!(slot, Slot::Node(op, args) if *op != Op::Each && args.iter().any(|arg| indexed.contains(arg)))
        {
            indexed.push(index);
        }
    }
    Ok(indexed)
}

fn nodes_among(slots: &[Slot], order: &[usize]) -> Vec<SlotNode> {
    let node = |&slot: &usize| match &slots[slot] {
        Slot::Node(op, args) => Some(SlotNode { slot, op: *op, args: args.clone() }),
        _ => None,
    };
    order.iter().filter_map(node).collect()
}

impl SlotTree {
    /// Later arguments are listed first, so that matching, which runs backwards, takes a
    /// term's arguments from left to right.
    fn new(slots: &[Slot], root: usize, indexed: &[usize]) -> Self {
        let (mut order, mut seen) = (Vec::new(), vec![false; slots.len()]);
        let mut stack = vec![(root, false)];
        while let Some((slot, entered)) = stack.pop() {
            if entered {
                if !indexed.contains(&slot) {
                    order.push(slot);
                }
            } else if !std::mem::replace(&mut seen[slot], true) {
                stack.push((slot, true));
                if let Slot::Node(_, args) = &slots[slot] {
                    stack.extend(args.iter().map(|&arg| (arg, false)));
                }
            }
        }
        let nodes = nodes_among(slots, &order);
        Self { root, order, computes: nodes.iter().any(|node| node.op.is_function()), nodes }
    }
}
