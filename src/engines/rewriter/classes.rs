//! The e-graph of normal forms: one e-class for each thread, modulo prA1 to prA4.
//!
//! Each class has one e-node: a distribution over heads whose operands are classes. So threads
//! that those laws equate are the same e-node. A redex joins the class of what it rewrites to
//! without an e-node of its own; the rewriter keeps that membership.

use std::rc::Rc;

use egg::{EGraph, Id, Language};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::language::term::{Op, Store, Term};

/// What egg holds for a class, and for each operand of its e-node.
const BYTES_PER_CLASS: usize = 480;
const BYTES_PER_OPERAND: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Head {
    /// `S`, `D`, a variable, or a term to which no law applies.
    Constant(Term),
    /// A postconditional composition with this action, whose operands are one class.
    Prefix(Term),
    /// Any other.
    Post(Term),
    Fork,
}

/// A [`Head`] with the classes of its operands.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Summand {
    Constant(Term),
    Post(Term, Id, Id),
    Fork(Id, Id, Id),
}

/// The heads of a distribution with their weights, which many e-nodes may share.
type Outline = [(Head, Number)];
type Operands = SmallVec<[Id; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Node {
    outline: u32,
    /// The operands of all the heads, in order.
    operands: Operands,
}

impl Head {
    fn arity(self) -> usize {
        match self {
            Self::Constant(_) => 0,
            Self::Prefix(_) => 1,
            Self::Post(_) => 2,
            Self::Fork => 3,
        }
    }

    fn term(self, store: &mut Store, operands: &[Term]) -> Term {
        match self {
            Self::Constant(term) => term,
            Self::Prefix(action) => store.prefix(action, operands[0]),
            Self::Post(action) => store.make(Op::Post, &[operands[0], action, operands[1]]),
            Self::Fork => store.make(Op::Fork, &operands[..3]),
        }
    }
}

impl Summand {
    /// Its head. Its operands are added to the list.
    #[inline]
    fn take_apart(self, operands: &mut Operands) -> Head {
        let (head, own) = match self {
            Self::Constant(term) => return Head::Constant(term),
            Self::Post(action, x, y) if x == y => (Head::Prefix(action), [x; 3]),
            Self::Post(action, x, y) => (Head::Post(action), [x, y, y]),
            Self::Fork(x, z, y) => (Head::Fork, [x, z, y]),
        };
        own[..head.arity()].iter().for_each(|&operand| operands.push(operand));
        head
    }
}

impl Language for Node {
    type Discriminant = u32;

    fn discriminant(&self) -> u32 {
        self.outline
    }

    fn matches(&self, other: &Self) -> bool {
        self.outline == other.outline
    }

    fn children(&self) -> &[Id] {
        &self.operands
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.operands
    }
}

#[derive(Default)]
pub(super) struct Classes {
    graph: EGraph<Node, ()>,
    outlines: Vec<Rc<Outline>>,
    outline_index: FxHashMap<Rc<Outline>, u32>,
    /// The one term that stands for each class, for those that have been asked for one.
    terms: Vec<Option<Term>>,
}

impl Classes {
    /// The class of a distribution whose summands are distinct and in order.
    pub fn add(&mut self, store: &mut Store, distribution: &[(Summand, Number)]) -> Id {
        let mut operands = Operands::new();
        let heads = distribution
            .iter()
            .map(|(own, weight)| (own.take_apart(&mut operands), weight.clone()));
        let outline: SmallVec<[_; 4]> = heads.collect();
        let outline = self.outline_index.get(&*outline).copied().unwrap_or_else(|| {
            outline.iter().for_each(|(_, weight)| store.budget.hold(weight));
            let (shared, index) = (Rc::<Outline>::from(outline.into_vec()), self.outlines.len());
            self.outlines.push(Rc::clone(&shared));
            self.outline_index.insert(shared, index as u32);
            index as u32
        });
        let bytes = BYTES_PER_CLASS + operands.len() * BYTES_PER_OPERAND;
        let class = self.graph.add(Node { outline, operands });
        if usize::from(class) == self.terms.len() {
            self.terms.push(None);
            store.budget.charge(bytes);
        }
        class
    }

    /// The term that stands for a class. `made` is told of each class that gets its term now.
    pub fn term(
        &mut self,
        store: &mut Store,
        class: Id,
        mut made: impl FnMut(Id, Term),
    ) -> Result<Term, Limit> {
        let mut pending = vec![class];
        while let Some(&next) = pending.last() {
            store.budget.check()?;
            let known = |class: &Id| self.terms[usize::from(*class)];
            if known(&next).is_some() {
                pending.pop();
                continue;
            }
            let Node { outline, operands } = self.graph.id_to_node(next);
            let Some(parts) = operands.iter().map(known).collect::<Option<Vec<_>>>() else {
                pending.extend(operands.iter().filter(|operand| known(operand).is_none()));
                continue;
            };
            let (mut arms, mut rest) = (Vec::new(), &parts[..]);
            for (head, weight) in &*self.outlines[*outline as usize] {
                arms.push((head.term(store, rest), weight.clone()));
                rest = &rest[head.arity()..];
            }
            let (term, _) = balanced(store, &arms)?;
            self.terms[usize::from(next)] = Some(term);
            made(next, term);
        }
        Ok(self.terms[usize::from(class)].unwrap_or(Term::DEAD))
    }
}

/// A choice of logarithmic depth among weighted threads, and their total weight.
fn balanced(store: &mut Store, arms: &[(Term, Number)]) -> Result<(Term, Number), Limit> {
    store.budget.check()?;
    if let [only] = arms {
        return Ok(only.clone());
    }
    let (low, high) = arms.split_at(arms.len() / 2);
    let ((x, first), (y, second)) = (balanced(store, low)?, balanced(store, high)?);
    let total = &first + &second;
    Ok((store.choice(x, &first / &total, y), total))
}
