//! A term's normal form, from its head and the normal forms of that head's operands.

use std::cell::RefCell;

use super::classes::Summand;
use super::log::{Chain, Link};
use super::rewriter::{Attempt, Found, Reach, Rewriter, Task};
use crate::graph::{Shape, flatten_tiny, gather};
use crate::halt::Halt;
use crate::limits::Limit;
use crate::number::Number;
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
    pub fn is_sum(&self, head: Term) -> bool {
        self.rules.choice.is_some() && self.store.is_choice(head)
    }

    /// The e-class of a thread's head. The choices and heads within a choice get none.
    fn classify(&mut self, head: Term) -> Attempt<egg::Id> {
        if !self.is_sum(head) {
            let only = self.summand(head)?;
            return Ok(self.classes.add(self.store, &[(only, Number::ONE)]));
        }
        self.settle_leaves(head)?;
        let heads = self.heads(head)?;
        let mut distribution = Vec::with_capacity(heads.len());
        for (head, weight) in heads {
            distribution.push((self.summand(Term::at(head as usize))?, weight));
        }
        gather(&mut distribution);
        Ok(self.classes.add(self.store, &distribution))
    }

    /// A choice's distribution over its heads, by their indices.
    fn heads(&mut self, choice: Term) -> Result<Vec<(u32, Number)>, Limit> {
        let (entries, leaders) = (&self.entries, RefCell::new(&mut self.leaders));
        let shape = |store: &Store, term, key: &dyn Fn(&Store, Term) -> Term| {
            let head = entries.get(term).head.unwrap_or(term);
            if store.is_choice(head) {
                Shape::Split(head)
            } else {
                Shape::Leaf(key(store, head).index() as u32)
            }
        };
        // In a large choice, one head speaks for all that are equal to it.
        let leader = |store: &Store, head| {
            let [x, action, y] = store.parts(head);
            if store.op(head) != Op::Post {
                return head;
            }
            let summand = Summand::post(action, [x, y].map(|next| entries.get(next).class));
            *leaders.borrow_mut().entry(summand).or_insert(head)
        };
        match flatten_tiny(self.store, choice, &|store, term| shape(store, term, &|_, head| head)) {
            Some(heads) => Ok(heads),
            None => {
                self.spreader.spread(self.store, choice, |store, term| shape(store, term, &leader))
            }
        }
    }

    /// A head that is not a choice, with the classes of its operands.
    #[inline]
    fn summand(&mut self, head: Term) -> Attempt<Summand> {
        let [x, middle, y] = self.store.parts(head);
        Ok(match self.store.op(head) {
            Op::Post => Summand::post(middle, [self.class(x)?, self.class(y)?]),
            Op::Fork => Summand::fork([self.class(x)?, self.class(middle)?, self.class(y)?]),
            _ => Summand::constant(self.arrange(head)?.to),
        })
    }

    #[inline]
    pub fn settle_leaves(&mut self, choice: Term) -> Attempt<Found> {
        let [x, _, y] = self.store.parts(choice);
        for operand in [x, y] {
            let head = self.head(operand)?.to;
            if self.is_sum(head) {
                self.require(Task::Leaves, head)?;
            } else {
                self.summand(head)?;
            }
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
