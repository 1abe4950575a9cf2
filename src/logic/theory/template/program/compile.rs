//! From a template to its steps, in the order in which the template would work.

use super::{BUILT, Body, Each, OPENED, Piece, Program, Register, Step};
use crate::language::syntax::Relation;
use crate::language::term::{Op, Sort};
use crate::logic::theory::template::{LEFT, Node, Part, RIGHT, Slot, Template};

#[derive(Clone)]
struct Compiler<'a> {
    template: &'a Template,
    steps: Vec<Step>,
    /// Where the term of each slot is, from the step on that gives it one.
    places: Vec<Option<Piece>>,
    /// For the list of an interleaving whose turn has been given, where that position is.
    turns: Vec<Option<Register>>,
    /// The slots that need not be taken apart, because another step has checked them.
    checked: Vec<bool>,
    /// The nodes that steps build.
    built: Vec<&'a Node>,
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
        for (relation, parts) in &template.conditions {
            compiler.condition(*relation, parts)?;
        }
        let guard = std::mem::take(&mut compiler.steps).into();
        let for_prefix = compiler.clone().body_for_prefix();
        Some(Self { guard, body: compiler.body()?, for_prefix })
    }
}

impl<'a> Compiler<'a> {
    /// Adds a step that writes to this many new registers, and gives the first of them.
    fn write(&mut self, count: usize, step: impl FnOnce(Register) -> Step) -> Option<Register> {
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
            (Some(Piece::One(register)), _) => Some(register),
            (_, &Slot::Closed(term)) => self.write(1, |into| Step::Load { term, into }),
            _ => None,
        }
    }

    /// Makes a register's term that of a slot. `sure` is a sort that it is known to have.
    fn bind(&mut self, slot: usize, register: Register, sure: Option<Sort>) -> Option<()> {
        let step = match (&self.template.slots[slot], self.places[slot]) {
            (&Slot::Closed(term), _) => Some(Step::Is(register, term)),
            (Slot::Var(Sort::Threads), _) => return None,
            (_, Some(_)) => Some(Step::Same(register, self.register(slot)?)),
            (&Slot::Var(sort @ (Sort::Probability | Sort::Natural)), _) if Some(sort) != sure => {
                Some(Step::Fits(register, sort))
            }
            _ => None,
        };
        self.steps.extend(step);
        self.places[slot].get_or_insert(Piece::One(register));
        Some(())
    }

    /// Binds a node's arguments to the registers from `first` on.
    fn bind_all(&mut self, Node { op, args, .. }: &Node, first: Register) -> Option<()> {
        (args.len() <= OPENED).then_some(())?;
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
        below.iter().rev().try_for_each(|node| self.split(node))?;
        if let Some(slot) = self.template.arity {
            let list = root.args.len() as Register - 1;
            let length = self.write(1, |into| Step::Length { list, into })?;
            self.bind(slot, length, Some(Sort::Natural))?;
        }
        Some(())
    }

    fn split(&mut self, node: &Node) -> Option<()> {
        let (slots, from) = (&self.template.slots, self.register(node.slot)?);
        let (op, arity) = (node.op, node.args.len().try_into().ok()?);
        let is_run = |slot: usize| slots[slot] == Slot::Var(Sort::Threads);
        match (op, &*node.args) {
            _ if self.checked[node.slot] => Some(()),
            (Op::List, &[run]) if is_run(run) => self.bind_run(run, Piece::All { list: from }),
            (Op::List, &[before, item, after]) if is_run(before) && is_run(after) => {
                let (list, position) = (from, self.turns[node.slot]?);
                let found = self.write(1, |into| Step::Item { list, position, into })?;
                self.bind(item, found, None)?;
                self.bind_run(before, Piece::Before { list, position })?;
                self.bind_run(after, Piece::After { list, position })
            }
            (Op::Add, &[n, k]) if slots[n] == Slot::Var(Sort::Natural) => {
                let Slot::Closed(amount) = slots[k] else { return None };
                let difference = self.write(1, |into| Step::Subtract { from, amount, into })?;
                self.bind(n, difference, None)
            }
            _ if op.is_function() => None,
            _ => {
                let focus = if op == Op::Encap { self.known_focus(node.args[0]) } else { None };
                let first = self.write(OPENED, |into| match focus {
                    Some(focus) => Step::OpenEncap { from, focus, into },
                    None => Step::Open { from, op, arity, into },
                })?;
                self.checked[node.args[0]] |= focus.is_some();
                self.bind_all(node, first)
            }
        }
    }

    fn bind_run(&mut self, slot: usize, piece: Piece) -> Option<()> {
        self.places[slot].replace(piece).is_none().then_some(())
    }

    /// Where f is, for a set `[f]` whose f has been matched.
    fn known_focus(&mut self, set: usize) -> Option<Register> {
        match &self.template.slots[set] {
            Slot::Node(_, foci) if foci.len() == 1 => self.register(foci[0]),
            _ => None,
        }
    }

    fn condition(&mut self, relation: Relation, [first, second]: &'a [Part; 2]) -> Option<()> {
        let b = self.part(second)?;
        if relation == Relation::Equal && matches!(self.template.slots[first.root], Slot::Var(_)) {
            return self.bind(first.root, b, None);
        }
        let a = self.part(first)?;
        self.steps.push(Step::Holds(relation, a, b));
        Some(())
    }

    fn body(mut self) -> Option<Body> {
        let result = self.part(&self.template.sides[RIGHT])?;
        Some(Body { steps: self.steps.into(), result })
    }

    /// Most laws do the same to both operands of an action, and in a prefix those are one term.
    fn body_for_prefix(mut self) -> Option<([Register; 2], Body)> {
        let mut nodes = self.template.sides[LEFT].nodes.iter();
        let post = nodes.find(|node| node.op == Op::Post && node.args[0] != node.args[2])?;
        let (x, y) = (post.args[0], post.args[2]);
        let (Piece::One(first), Piece::One(second)) = (self.places[x]?, self.places[y]?) else {
            return None;
        };
        self.places[y] = self.places[x];
        Some(([first, second], self.body()?))
    }

    fn part(&mut self, part: &'a Part) -> Option<Register> {
        part.nodes.iter().try_for_each(|node| self.build(node))?;
        self.register(part.root)
    }

    /// Where a node is that has been built from the same symbol and registers. A register keeps its
    /// term, except within a law's one `for`, whose index occurs nowhere else.
    fn twin(&self, node: &Node) -> Option<Piece> {
        let same = |&a: &usize, &b: &usize| {
            a == b || self.places[a].is_some() && self.places[a] == self.places[b]
        };
        let twin = self.built.iter().find(|other| {
            (other.op, other.args.len()) == (node.op, node.args.len())
                && other.args.iter().zip(&node.args).all(|(a, b)| same(a, b))
        })?;
        self.places[twin.slot]
    }

    fn build(&mut self, node: &'a Node) -> Option<()> {
        let &Node { slot, op, ref args } = node;
        self.places[slot] = self.places[slot].or_else(|| self.twin(node));
        let built = if self.places[slot].is_some() {
            return Some(());
        } else if op == Op::Each {
            self.each(args)?
        } else if op == Op::List {
            let piece =
                |&arg: &usize| self.places[arg].or_else(|| self.register(arg).map(Piece::One));
            let pieces = args.iter().map(piece).collect::<Option<_>>()?;
            self.write(1, |into| Step::List { pieces, into })?
        } else {
            let mut registers = [0; BUILT];
            for (position, &arg) in args.iter().enumerate() {
                *registers.get_mut(position)? = self.register(arg)?;
            }
            let (arity, args) = (args.len() as u8, registers);
            self.write(1, |into| match op.is_function() {
                true => Step::Evaluate { op, arity, args, into },
                false => Step::Build { op, arity, args, into },
            })?
        };
        self.places[slot] = Some(Piece::One(built));
        self.built.push(node);
        Some(())
    }

    fn each(&mut self, args: &[usize]) -> Option<Register> {
        let (count, index) = (self.register(self.template.arity?)?, self.reserve(1)?);
        let outer = std::mem::take(&mut self.steps);
        self.places[args[0]] = Some(Piece::One(index));
        self.template.indexed_nodes.iter().try_for_each(|node| self.build(node))?;
        let (weight, thread) = (self.register(args[1])?, self.register(args[2])?);
        let steps = std::mem::replace(&mut self.steps, outer).into();
        self.write(1, |into| Step::Each(Each { count, index, steps, weight, thread, into }.into()))
    }
}
