//! A term's normal form, from its head and the normal forms of that head's operands.

use super::classes::Summand;
use super::log::{Chain, Link};
use super::worklist::{Attempt, Found, Reach, Rewriter, Task};
use crate::base::number::Number;
use crate::engines::graph::{Arm, Split};
use crate::engines::halt::Halt;
use crate::language::term::{Has, Op, Term};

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
        let split = self.number_choice(head)?;
        let distribution = self.spreader.spread(self.store, split)?;
        Ok(self.classes.add(self.store, &distribution))
    }

    /// A head that is not a choice, with the classes of its operands.
    #[inline]
    fn summand(&mut self, head: Term) -> Attempt<Summand> {
        let [x, middle, y] = self.store.parts(head);
        Ok(match self.store.op(head) {
            Op::Post => Summand::Post(middle, self.class(x)?, self.class(y)?),
            Op::Fork => Summand::Fork(self.class(x)?, self.class(middle)?, self.class(y)?),
            _ => Summand::Constant(self.arrange(head)?.to),
        })
    }

    /// Hands a choice to the spreader, after the choices among its operands' heads.
    #[inline]
    pub fn number_choice(&mut self, choice: Term) -> Attempt<Split> {
        if self.is_done(Task::Leaves, choice) {
            return Ok(self.choices.get(choice));
        }
        let [x, weight, y] = self.store.parts(choice);
        let (first, second) = (self.arm(x)?, self.arm(y)?);
        let split = self.spreader.add(first, weight, second);
        self.choices.set(choice, split);
        self.entries.entry(choice).done |= Task::Leaves as u8;
        Ok(split)
    }

    #[inline]
    fn arm(&mut self, operand: Term) -> Attempt<Arm<Summand>> {
        let head = self.head(operand)?.to;
        if !self.is_sum(head) {
            return self.summand(head).map(Arm::Leaf);
        }
        self.require(Task::Leaves, head).map(|()| Arm::Split(self.choices.get(head)))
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
