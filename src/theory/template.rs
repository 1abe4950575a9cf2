//! An equation compiled to a straight-line program, which matches its sides and builds them.
//!
//! Each distinct subterm of the equation has one slot. Matching fills slots from the root down,
//! and building fills them from the variables up, so neither recurses.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::syntax::{Equation, Relation};
use crate::term::{Has, Op, Sort, Store, Term, Terms};

#[derive(Clone, Debug, PartialEq, Eq)]
enum Slot {
    Closed(Term),
    Var(Sort),
    Node(Op, SmallVec<[usize; 4]>),
}

/// A slot, with the slots below it, arguments first.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Part {
    root: usize,
    order: Vec<usize>,
}

/// Two templates are equal when their equations differ only in the names of variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Template {
    slots: Vec<Slot>,
    sides: [Part; 2],
    conditions: Vec<(Relation, [Part; 2])>,
    /// The variable `n` of an interleaving law: the number of threads on its left-hand side.
    arity: Option<usize>,
    /// The slots that depend on the index of `choose { ... for i }`, arguments first.
    indexed: Vec<usize>,
}

/// A slot's term. A run of threads is the items `start..end` of a list.
#[derive(Clone, Copy, Default)]
struct Filled {
    term: Option<Term>,
    start: u32,
    end: u32,
}

/// Scratch space for one use of a template.
#[derive(Clone, Default)]
pub(crate) struct Bindings(Vec<Filled>);

pub(crate) const LEFT: usize = 0;
pub(crate) const RIGHT: usize = 1;

impl Bindings {
    #[inline]
    pub fn get(&self, slot: usize) -> Option<Term> {
        self.0[slot].term
    }

    fn run<'a>(&self, store: &'a Store, slot: usize) -> Option<&'a [Term]> {
        let Filled { term, start, end } = self.0[slot];
        Some(&store.args(term?)[start as usize..end as usize])
    }
}

impl Template {
    /// Compiles an equation. Also gives each variable with its slot.
    pub fn compile(
        store: &Store,
        equation: &Equation,
    ) -> Result<(Self, Vec<(Term, usize)>), &'static str> {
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
                if let Op::Var(sort) = store.op(term) {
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
        let part = |root: Term| Part::new(&slots, slot_of[&root], &indexed);
        let sides = [part(equation.left), part(equation.right)];
        let conditions =
            equation.conditions.iter().map(|c| (c.relation, c.args.map(part))).collect();
        let counts_threads = |&&(variable, slot): &&(Term, usize)| {
            matches!(store.op(equation.left), Op::Si | Op::Turn)
                && store.text(variable) == "n"
                && store.sort(variable) == Sort::Number
                && !sides[LEFT].order.contains(&slot)
        };
        let arity = variables.iter().find(counts_threads).map(|&(_, slot)| slot);
        Ok((Self { slots, sides, conditions, arity, indexed }, variables))
    }

    /// Empties the bindings, and sizes them for this template.
    #[inline]
    pub fn reset(&self, bindings: &mut Bindings) {
        bindings.0.clear();
        bindings.0.resize(self.slots.len(), Filled::default());
    }

    /// Fills a slot, unless it holds another term or is a variable of another sort.
    /// A run of threads is given as a list.
    #[inline]
    pub fn bind(&self, store: &Store, slot: usize, term: Term, bindings: &mut Bindings) -> bool {
        let fits = match self.slots[slot] {
            Slot::Closed(closed) => closed == term,
            Slot::Var(Sort::Probability) => store.value(term).is_some_and(|p| p.is_probability()),
            Slot::Var(Sort::Natural) => store.value(term).is_some_and(|n| n.is_natural()),
            Slot::Var(Sort::Threads) => {
                return bind_run(store, slot, term, 0..store.args(term).len(), bindings);
            }
            _ => true,
        };
        fits && *bindings.0[slot].term.get_or_insert(term) == term
    }

    /// Fills the slots of one side from a term of the same shape. What functions compute, and
    /// the conditions, are not checked.
    pub fn fit(&self, store: &mut Store, side: usize, term: Term, bindings: &mut Bindings) -> bool {
        let Part { root, order } = &self.sides[side];
        if matches!(self.slots[*root], Slot::Var(sort) if store.sort(term) != sort) {
            return false;
        }
        let mut turn = None;
        let fits = self.bind(store, *root, term, bindings)
            && order.iter().rev().all(|&slot| match (&self.slots[slot], bindings.get(slot)) {
                (Slot::Node(op, args), Some(subject)) => {
                    self.split(store, (*op, args), subject, &mut turn, bindings)
                }
                _ => true,
            });
        match self.arity {
            Some(slot) if fits && side == LEFT => {
                let threads = store.args(term).last().map_or(0, |&list| store.args(list).len());
                let threads = store.natural(threads);
                self.bind(store, slot, threads, bindings)
            }
            _ => fits,
        }
    }

    /// Fills a node's arguments from a subject. `turn` is the position that the last `si` gave.
    #[inline]
    fn split(
        &self,
        store: &mut Store,
        (op, args): (Op, &[usize]),
        subject: Term,
        turn: &mut Option<usize>,
        bindings: &mut Bindings,
    ) -> bool {
        match op {
            Op::List if store.op(subject) == op => {
                return self.split_list(store, args, subject, *turn, bindings).is_some();
            }
            Op::Turn if store.op(subject) == op => *turn = store.count(store.args(subject)[2]),
            Op::Encap if self.is_focusless(args[0], bindings) => {
                return self.bind(store, args[1], subject, bindings);
            }
            Op::Add if store.op(subject) == Op::Number => {
                return self.split_successor(store, args, subject, bindings);
            }
            _ if store.op(subject) != op => return op.is_function(),
            _ => {}
        }
        let parts = store.args(subject);
        parts.len() == args.len()
            && args.iter().zip(parts).all(|(&slot, &part)| self.bind(store, slot, part, bindings))
    }

    /// Whether a set is `[f]` for the `f` of an action that has no focus.
    fn is_focusless(&self, set: usize, bindings: &Bindings) -> bool {
        matches!(&self.slots[set], Slot::Node(_, foci) if foci.len() == 1 && bindings.get(foci[0]) == Some(Term::NO_FOCUS))
    }

    /// Solves `n + k` for a natural number `n` that is not yet known.
    fn split_successor(
        &self,
        store: &mut Store,
        args: &[usize],
        sum: Term,
        bindings: &mut Bindings,
    ) -> bool {
        for [variable, addend] in [[args[0], args[1]], [args[1], args[0]]] {
            if let (Slot::Var(Sort::Natural), &Slot::Closed(k)) =
                (&self.slots[variable], &self.slots[addend])
                && let Some(difference) =
                    store.value(sum).zip(store.value(k)).map(|(sum, k)| sum - k)
            {
                let n = store.number(difference);
                return self.bind(store, variable, n, bindings);
            }
        }
        true
    }

    /// Of two runs that are both unknown, the first ends just before the position `turn`.
    fn split_list(
        &self,
        store: &Store,
        args: &[usize],
        list: Term,
        turn: Option<usize>,
        bindings: &mut Bindings,
    ) -> Option<()> {
        let items = store.args(list);
        let is_run = |slot: usize| matches!(self.slots[slot], Slot::Var(Sort::Threads));
        let mut at = 0;
        for (index, &slot) in args.iter().enumerate() {
            if !is_run(slot) {
                self.bind(store, slot, *items.get(at)?, bindings).then_some(())?;
                at += 1;
                continue;
            }
            let length = |slot| {
                if is_run(slot) { bindings.run(store, slot).map(<[_]>::len) } else { Some(1) }
            };
            let rest: Option<usize> = args[index + 1..].iter().map(|&later| length(later)).sum();
            let end = match (length(slot), rest) {
                (Some(known), _) => at + known,
                (None, Some(rest)) => items.len().checked_sub(rest)?,
                (None, None) => turn?.checked_sub(1)?,
            };
            (at <= end && end <= items.len() && bind_run(store, slot, list, at..end, bindings))
                .then_some(())?;
            at = end;
        }
        (at == items.len()).then_some(())
    }

    /// Whether the side conditions hold. One of the form `p = ...` gives `p` a value if it has none.
    pub fn admits(&self, store: &mut Store, bindings: &mut Bindings) -> bool {
        self.conditions.iter().all(|(relation, [first, second])| {
            let Some(b) = self.build_part(store, second, bindings, &mut Store::build) else {
                return false;
            };
            if *relation == Relation::Equal && matches!(self.slots[first.root], Slot::Var(_)) {
                return self.bind(store, first.root, b, bindings);
            }
            let Some(a) = self.build_part(store, first, bindings, &mut Store::build) else {
                return false;
            };
            let order = || store.value(a).zip(store.value(b)).map(|(a, b)| a.cmp(b));
            match relation {
                _ if store.has(a, Has::VARIABLE) || store.has(b, Has::VARIABLE) => false,
                Relation::Equal => a == b,
                Relation::NotEqual => a != b,
                Relation::Less => order().is_some_and(|order| order.is_lt()),
                Relation::AtMost => order().is_some_and(|order| order.is_le()),
                Relation::In => store.args(b).contains(&a),
                Relation::NotIn => !store.args(b).contains(&a),
                Relation::Refuses => store.serve(a, b).is_none(),
            }
        })
    }

    /// Builds one side. A function's slot that [`Template::fit`] filled must have that value.
    pub fn build(&self, store: &mut Store, side: usize, bindings: &mut Bindings) -> Option<Term> {
        self.build_part(store, &self.sides[side], bindings, &mut Store::build)
    }

    #[inline]
    fn build_part(
        &self,
        store: &mut Store,
        part: &Part,
        bindings: &mut Bindings,
        make: &mut impl FnMut(&mut Store, Op, &[Term]) -> Option<Term>,
    ) -> Option<Term> {
        self.fill(store, &part.order, bindings, make)?;
        bindings.get(part.root)
    }

    fn fill(
        &self,
        store: &mut Store,
        order: &[usize],
        bindings: &mut Bindings,
        make: &mut impl FnMut(&mut Store, Op, &[Term]) -> Option<Term>,
    ) -> Option<()> {
        let mut parts = Terms::new();
        for &slot in order {
            let term = match (&self.slots[slot], bindings.get(slot)) {
                (&Slot::Closed(term), _) => term,
                (Slot::Var(_), known) => known?,
                (Slot::Node(op, _), Some(_)) if !op.is_function() => continue,
                (Slot::Node(Op::Each, args), _) => self.each(store, args, bindings, make)?,
                (Slot::Node(op, args), _) => {
                    parts.clear();
                    for &arg in args {
                        match self.slots[arg] {
                            Slot::Var(Sort::Threads) => {
                                parts.extend_from_slice(bindings.run(store, arg)?)
                            }
                            _ => parts.push(bindings.get(arg)?),
                        }
                    }
                    make(store, *op, &parts)?
                }
            };
            (*bindings.0[slot].term.get_or_insert(term) == term).then_some(())?;
        }
        Some(())
    }

    /// The right-nested choice over the positions 1 to n.
    fn each(
        &self,
        store: &mut Store,
        args: &[usize],
        bindings: &mut Bindings,
        make: &mut impl FnMut(&mut Store, Op, &[Term]) -> Option<Term>,
    ) -> Option<Term> {
        let mut arms = SmallVec::<[_; 8]>::new();
        for position in 1..=store.count(bindings.get(self.arity?)?)? {
            self.indexed.iter().for_each(|&slot| bindings.0[slot].term = None);
            bindings.0[args[0]].term = Some(store.natural(position));
            self.fill(store, &self.indexed, bindings, make)?;
            let weight =
                store.value(bindings.get(args[1])?).filter(|weight| weight.is_probability())?;
            arms.push((weight.clone(), bindings.get(args[2])?));
        }
        let total: crate::Number = arms.iter().map(|(weight, _)| weight).sum();
        total.is_one().then(|| store.choose(&arms))
    }

    /// What the law turns `term` into, read from `side` to the other. `make` builds each new node.
    #[inline]
    pub fn rewrite(
        &self,
        store: &mut Store,
        (side, term): (usize, Term),
        bindings: &mut Bindings,
        make: &mut impl FnMut(&mut Store, Op, &[Term]) -> Option<Term>,
    ) -> Option<Term> {
        self.reset(bindings);
        (self.fit(store, side, term, bindings) && self.admits(store, bindings)).then_some(())?;
        if self.sides[side]
            .order
            .iter()
            .any(|&slot| matches!(self.slots[slot], Slot::Node(op, _) if op.is_function()))
        {
            self.build(store, side, bindings)?;
        }
        self.build_part(store, &self.sides[1 - side], bindings, make)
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
        self.reset(bindings);
        if !self.fit(store, LEFT, left, bindings) || !self.fit(store, RIGHT, right, bindings) {
            return false;
        }
        for (slot, filled) in self.slots.iter().zip(&mut bindings.0) {
            filled.term = filled.term.filter(|_| matches!(slot, Slot::Var(_)));
        }
        self.admits(store, bindings)
            && self.build(store, LEFT, bindings) == Some(left)
            && self.build(store, RIGHT, bindings) == Some(right)
    }

    /// Whether the law gives this variable its value, so that an instance need not.
    pub fn determines(&self, slot: usize) -> bool {
        let defined = |(relation, [first, _]): &(Relation, [Part; 2])| {
            *relation == Relation::Equal && first.root == slot
        };
        self.arity == Some(slot)
            || self.indexed.contains(&slot)
            || !self.sides[LEFT].order.contains(&slot) && self.conditions.iter().any(defined)
    }
}

fn bind_run(
    store: &Store,
    slot: usize,
    list: Term,
    range: std::ops::Range<usize>,
    bindings: &mut Bindings,
) -> bool {
    if let Some(known) = bindings.run(store, slot) {
        return *known == store.args(list)[range];
    }
    bindings.0[slot] =
        Filled { term: Some(list), start: range.start as u32, end: range.end as u32 };
    true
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

impl Part {
    /// Later arguments are listed first, so that matching, which runs backwards, takes a
    /// term's arguments from left to right.
    fn new(slots: &[Slot], root: usize, indexed: &[usize]) -> Self {
        let (mut order, mut seen) = (Vec::new(), vec![false; slots.len()]);
        let mut stack = vec![(root, false)];
        while let Some((slot, entered)) = stack.pop() {
            if entered {
                order.extend((!indexed.contains(&slot)).then_some(slot));
            } else if !std::mem::replace(&mut seen[slot], true) {
                stack.push((slot, true));
                if let Slot::Node(_, args) = &slots[slot] {
                    stack.extend(args.iter().map(|&arg| (arg, false)));
                }
            }
        }
        Self { root, order }
    }
}
