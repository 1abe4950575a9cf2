//! A term's normal form, from its head and the normal forms of that head's operands.

use smallvec::smallvec;

use super::classes::Head;
use super::log::{Chain, Link};
use super::rewriter::{Attempt, Found, Reach, Rewriter, Task};
use crate::graph::Shape;
use crate::halt::Halt;
use crate::term::{Has, Op, Store, Term};

impl Rewriter<'_> {
    pub fn settle(&mut self, term: Term) -> Attempt<Found> {
        let head = self.head(term)?;
        if head.to != term {
            Ok(Found::Via(head))
        } else if self.has_class(term) {
            self.classify(term).map(Found::Class)
        } else {
            self.arrange(term).map(Found::Term)
        }
    }

    /// An innermost part of these normal forms that has an operator on top, if there is one.
    /// It is an error if some part is a fork under use or abstraction.
    pub fn stuck_part(&self, forms: &[Term]) -> Result<Option<Term>, Halt> {
        let mut parts = self.store.subterms(forms, |part| self.store.has(part, Has::OPERATOR));
        parts.retain(|&part| self.entries.get(part).stuck);
        let meets_fork = |&&part: &&Term| {
            matches!(self.store.op(part), Op::Use | Op::Hide)
                && self.store.op(self.store.args(part)[0]) == Op::Fork
        };
        parts.iter().find(meets_fork).map_or(Ok(parts.first().copied()), |&at| Err(Halt::Fork(at)))
    }

    /// Whether a head is a choice that stands for a distribution.
    #[inline]
    fn is_sum(&self, head: Term) -> bool {
        self.rules.choice.is_some() && self.store.as_choice(head).is_some()
    }

    /// The e-class of a thread's head.
    fn classify(&mut self, head: Term) -> Attempt<egg::Id> {
        let [x, middle, y] = self.store.parts(head);
        let (head, operands) = match self.store.op(head) {
            Op::Post => (Head::Post(middle), smallvec![self.class(x)?, self.class(y)?]),
            Op::Fork => {
                (Head::Fork, smallvec![self.class(x)?, self.class(middle)?, self.class(y)?])
            }
            Op::Choice if self.is_sum(head) => return self.distribute(head),
            _ => (Head::Constant(self.arrange(head)?.to), smallvec![]),
        };
        Ok(self.classes.add(self.store, head, operands))
    }

    /// The e-class of a choice. The choices within it get none.
    fn distribute(&mut self, choice: Term) -> Attempt<egg::Id> {
        self.settle_leaves(choice)?;
        let entries = &self.entries;
        let shape = |store: &Store, term| {
            let head = entries.get(term).head.unwrap_or(term);
            match store.as_choice(head) {
                Some(_) => Shape::Split(head),
                None => Shape::Leaf(usize::from(entries.get(head).class) as u32),
            }
        };
        let distribution = self.spreader.spread(self.store, choice, shape)?;
        Ok(self.classes.add_sum(self.store, distribution))
    }

    #[inline]
    pub fn settle_leaves(&mut self, choice: Term) -> Attempt<Found> {
        let [x, _, y] = self.store.parts(choice);
        for operand in [x, y] {
            let head = self.head(operand)?.to;
            self.require(if self.is_sum(head) { Task::Leaves } else { Task::Normal }, head)?;
        }
        Ok(Found::Nothing)
    }

    /// The normal form of a head as a term, in which choices and compositions are tries.
    fn arrange(&mut self, head: Term) -> Attempt<Link> {
        let op = self.store.op(head);
        if op.is_operator() || op == Op::Post && self.reach == Reach::Shallow {
            return Ok(Link::bare(head));
        }
        let inner = self.with_results(head, |this, _, operand| this.normal(operand).map(Some))?;
        let merged = match op {
            Op::Choice if self.is_sum(head) => self.merge(inner.to),
            Op::Compose => self.compose(inner.to),
            _ => None,
        };
        let mut chain = Chain::new(head);
        [Some(inner), merged].into_iter().flatten().for_each(|link| chain.then(link.to, link.by));
        Ok(self.log.close(chain))
    }
}
