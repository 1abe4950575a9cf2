//! From a template to its steps, in the order in which the template would work.

use super::{BUILT, Body, Each, ListPiece, OPENED, PrefixBody, Program, ProgramStep, Register};
use crate::language::syntax::Relation;
use crate::language::term::{Op, Sort};
use crate::logic::theory::template::{
    LEFT, RIGHT, SideCondition, Slot, SlotNode, SlotTree, Template,
};

#[derive(Clone)]
struct Compiler<'a> {
    template: &'a Template,
    steps: Vec<ProgramStep>,
    /// Where the term of each slot is, from the step on that gives it one.
    places: Vec<Option<ListPiece>>,
    /// For the list of an interleaving whose turn has been given, where that position is.
    turns: Vec<Option<Register>>,
    /// The slots that need not be taken apart, because another step has checked them.
    checked: Vec<bool>,
    /// The nodes that steps build.
    built: Vec<&'a SlotNode>,
    free: Register,
}

impl Program {
    /// The program of a template. There is none for a very long law, or for a left-hand side that
    /// is closed, has a function other than `n + k`, or has runs other than in `xs...` and
    /// `xs..., x, ys...`.
    pub fn compile(template: &Template) -> Option<Self> {
        let slots = template.slots.len();
        let mut compiler = Compiler {
            template,
            steps: Vec::new(),
            places: vec![None; slots],
            turns: vec![None; slots],
            checked: vec![false; slots],
            built: Vec::new(),
            free: OPENED as Register,
        };
        compiler.fit()?;
        for condition in &template.conditions {
            compiler.condition(condition)?;
        }
        let guard = std::mem::take(&mut compiler.steps).into();
        let for_prefix = compiler.clone().body_for_prefix();
        Some(Self { guard, body: compiler.body()?, for_prefix })
    }
}

impl<'a> Compiler<'a> {
    /// Adds a step that writes to this many new registers, and gives the first of them.
    fn write(
        &mut self,
        count: usize,
        step: impl FnOnce(Register) -> ProgramStep,
    ) -> Option<Register> {
        let into = self.reserve(count)?;
        self.steps.push(step(into));
        Some(into)
    }

    fn reserve(&mut self, count: usize) -> Option<Register> {
        let next = self.free.checked_add(count.try_into().ok()?)?;
        Some(std::mem::replace(&mut self.free, next))
    }

    /// The register that holds a slot's term, if it has one yet.
    fn register(&mut self, slot: usize) -> Option<Register> {
        match (self.places[slot], &self.template.slots[slot]) {
            (Some(ListPiece::One(register)), _) => Some(register),
            (_, &Slot::Closed(term)) => self.write(1, |into| ProgramStep::Load { term, into }),
            _ => None,
        }
    }

    /// Makes a register's term that of a slot. `sure` is a sort that it is known to have.
    fn bind(&mut self, slot: usize, register: Register, sure: Option<Sort>) -> Option<()> {
        let step = match (&self.template.slots[slot], self.places[slot]) {
            (&Slot::Closed(term), _) => Some(ProgramStep::Is(register, term)),
            (Slot::Var(Sort::Threads), _) => return None,
            (_, Some(_)) => Some(ProgramStep::Same(register, self.register(slot)?)),
            (&Slot::Var(sort @ (Sort::Probability | Sort::Natural)), _) if Some(sort) != sure => {
                Some(ProgramStep::Fits(register, sort))
            }
            _ => None,
        };
        self.steps.extend(step);
        self.places[slot].get_or_insert(ListPiece::One(register));
        Some(())
    }

    /// Binds a node's arguments to the registers from `first` on.
    fn bind_all(&mut self, SlotNode { op, args, .. }: &SlotNode, first: Register) -> Option<()> {
        if args.len() > OPENED {
            return None;
        }
        for (position, &slot) in (0..).zip(args) {
            let sure = match (op, position) {
                (Op::Choice, 1) => Some(Sort::Probability),
                (Op::Turn, 2) => Some(Sort::Natural),
                _ => None,
            };
            self.bind(slot, first + position, sure)?;
        }
        if let (Op::Turn, &[.., list]) = (op, &**args) {
            self.turns[list] = Some(first + 2);
        }
        Some(())
    }

    fn fit(&mut self) -> Option<()> {
        let (root, below) = self.template.sides[LEFT].nodes.split_last()?;
        self.bind_all(root, 0)?;
        for node in below.iter().rev() {
            self.split(node)?;
        }
        if let Some(slot) = self.template.arity {
            let list = root.args.len() as Register - 1;
            let length = self.write(1, |into| ProgramStep::Length { list, into })?;
            self.bind(slot, length, Some(Sort::Natural))?;
        }
        Some(())
    }

    fn split(&mut self, node: &SlotNode) -> Option<()> {
        let (slots, from) = (&self.template.slots, self.register(node.slot)?);
        let (op, arity) = (node.op, node.args.len().try_into().ok()?);
        let is_run = |slot: usize| slots[slot] == Slot::Var(Sort::Threads);
        match (op, &*node.args) {
            _ if self.checked[node.slot] => Some(()),
            (Op::List, &[run]) if is_run(run) => self.bind_run(run, ListPiece::All { list: from }),
            (Op::List, &[before, item, after]) if is_run(before) && is_run(after) => {
                let (list, position) = (from, self.turns[node.slot]?);
                let found = self.write(1, |into| ProgramStep::Item { list, position, into })?;
                self.bind(item, found, None)?;
                self.bind_run(before, ListPiece::Before { list, position })?;
                self.bind_run(after, ListPiece::After { list, position })
            }
            (Op::Add, &[n, k]) if slots[n] == Slot::Var(Sort::Natural) => {
                let Slot::Closed(amount) = slots[k] else { return None };
                let difference =
                    self.write(1, |into| ProgramStep::Subtract { from, amount, into })?;
                self.bind(n, difference, None)
            }
            _ if op.is_function() => None,
            _ => {
                let set =
                    if let (Op::Encap, &[set, _]) = (op, &*node.args) { Some(set) } else { None };
                let focus = set.and_then(|set| self.known_focus(set));
                let first = self.write(OPENED, |into| match focus {
                    Some(focus) => ProgramStep::OpenEncap { from, focus, into },
                    None => ProgramStep::Open { from, op, arity, into },
                })?;
                if let Some(set) = set
                    && focus.is_some()
                {
                    self.checked[set] = true;
                }
                self.bind_all(node, first)
            }
        }
    }

    /// Fails for a run that occurs twice, since no step compares runs.
    fn bind_run(&mut self, slot: usize, piece: ListPiece) -> Option<()> {
        if self.places[slot].is_some() {
            return None;
        }
        self.places[slot] = Some(piece);
        Some(())
    }

    /// Where f is, for a set `[f]` whose f has been matched.
    fn known_focus(&mut self, set: usize) -> Option<Register> {
        match &self.template.slots[set] {
            Slot::Node(_, foci) if foci.len() == 1 => self.register(foci[0]),
            _ => None,
        }
    }

    fn condition(&mut self, condition: &'a SideCondition) -> Option<()> {
        let &SideCondition { relation, ref first, ref second } = condition;
        let b = self.part(second)?;
        if relation == Relation::Equal && matches!(self.template.slots[first.root], Slot::Var(_)) {
            return self.bind(first.root, b, None);
        }
        let a = self.part(first)?;
        self.steps.push(ProgramStep::Holds(relation, a, b));
        Some(())
    }

    fn body(mut self) -> Option<Body> {
        let result = self.part(&self.template.sides[RIGHT])?;
        Some(Body { steps: self.steps.into(), result })
    }

    /// Most laws do the same to both operands of an action, and in a prefix those are one term.
    fn body_for_prefix(mut self) -> Option<PrefixBody> {
        let mut nodes = self.template.sides[LEFT].nodes.iter();
        let (x, y) = nodes.find_map(|node| match (node.op, &*node.args) {
            (Op::Post, &[x, _, y]) if x != y => Some((x, y)),
            _ => None,
        })?;
        let (ListPiece::One(on_true), ListPiece::One(on_false)) =
            (self.places[x]?, self.places[y]?)
        else {
            return None;
        };
        self.places[y] = self.places[x];
        Some(PrefixBody { on_true, on_false, body: self.body()? })
    }

    fn part(&mut self, part: &'a SlotTree) -> Option<Register> {
        for node in &part.nodes {
            self.build(node)?;
        }
        self.register(part.root)
    }

    /// Where a node is that has been built from the same symbol and registers. A register keeps its
    /// term, except within a law's one `for`, whose index occurs nowhere else.
    fn twin(&self, node: &SlotNode) -> Option<ListPiece> {
        let same = |&a: &usize, &b: &usize| {
            a == b || self.places[a].is_some() && self.places[a] == self.places[b]
        };
        let twin = self.built.iter().find(|other| {
            (other.op, other.args.len()) == (node.op, node.args.len())
                && other.args.iter().zip(&node.args).all(|(a, b)| same(a, b))
        })?;
        self.places[twin.slot]
    }

    fn build(&mut self, node: &'a SlotNode) -> Option<()> {
        let &SlotNode { slot, op, ref args } = node;
        self.places[slot] = self.places[slot].or_else(|| self.twin(node));
        let built = if self.places[slot].is_some() {
            return Some(());
        } else if op == Op::Each {
            self.each(args)?
        } else if op == Op::List {
            let piece =
                |&arg: &usize| self.places[arg].or_else(|| self.register(arg).map(ListPiece::One));
            let pieces = args.iter().map(piece).collect::<Option<_>>()?;
            self.write(1, |into| ProgramStep::List { pieces, into })?
        } else {
            let mut registers = [0; BUILT];
            for (position, &arg) in args.iter().enumerate() {
                *registers.get_mut(position)? = self.register(arg)?;
            }
            let (arity, args) = (args.len() as u8, registers);
            self.write(1, |into| {
                if op.is_function() {
                    ProgramStep::Evaluate { op, arity, args, into }
                } else {
                    ProgramStep::Build { op, arity, args, into }
                }
            })?
        };
        self.places[slot] = Some(ListPiece::One(built));
        self.built.push(node);
        Some(())
    }

    fn each(&mut self, args: &[usize]) -> Option<Register> {
        let &[index_slot, weight, thread] = args else { return None };
        let (count, index) = (self.register(self.template.arity?)?, self.reserve(1)?);
        let outer = std::mem::take(&mut self.steps);
        self.places[index_slot] = Some(ListPiece::One(index));
        for node in &self.template.indexed_nodes {
            self.build(node)?;
        }
        let (weight, thread) = (self.register(weight)?, self.register(thread)?);
        let steps = std::mem::replace(&mut self.steps, outer).into();
        self.write(1, |into| {
            ProgramStep::Each(Each { count, index, steps, weight, thread, into }.into())
        })
    }
}
