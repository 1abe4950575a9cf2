//! Makes a chain shorter to read. The kernel confirms each step that this module makes up.

use rustc_hash::FxHashMap;

use super::By;
use super::flatten::Steps;
use crate::base::limits::Limit;
use crate::language::syntax::Condition;
use crate::language::term::{Store, Term, Terms};
use crate::logic::kernel::{Kernel, Rule, Theorem, congruence};
use crate::logic::theory::Theory;

/// How many steps back a shortcut is looked for.
const REACH: usize = 16;

struct Shortener<'a> {
    kernel: Kernel<'a>,
    store: &'a mut Store,
    /// What a new step may owe.
    given: &'a [Condition],
    /// One more than there are rules.
    terms: Vec<Term>,
    rules: Vec<By>,
}

/// A chain with the same ends, without detours, in which an axiom is used at all the positions
/// that are ready for it at once.
pub(super) fn shorten(
    theory: &Theory,
    store: &mut Store,
    given: &[Condition],
    first: Term,
    steps: &Steps,
) -> Result<Steps, Limit> {
    let mut steps = steps.clone();
    for reorder in [false, true] {
        let kernel = Kernel::new(theory);
        let mut chain = Shortener { kernel, store, given, terms: vec![first], rules: Vec::new() };
        for (to, by) in steps {
            chain.store.budget.check()?;
            if !(chain.cut_across(to, by) || reorder && chain.join_earlier(to, by)) {
                chain.terms.push(to);
                chain.rules.push(by);
            }
        }
        steps = chain.terms.into_iter().skip(1).zip(chain.rules).collect();
    }
    Ok(steps)
}

impl Shortener<'_> {
    fn works(&mut self, from: Term, to: Term, by: By) -> bool {
        let By::Law(law) = by else { return false };
        let step = self.kernel.step(self.store, &Theorem::reflexivity(from), to, Rule::Axiom(law));
        step.is_ok_and(|step| step.conditions().iter().all(|owed| self.given.contains(owed)))
    }

    /// Ends the chain at `to`, if it has been there or one step reaches it from an earlier term.
    fn cut_across(&mut self, to: Term, by: By) -> bool {
        if let Some(same) = self.terms.iter().position(|&term| term == to) {
            self.terms.truncate(same + 1);
            self.rules.truncate(same);
            return true;
        }
        for start in self.rules.len().saturating_sub(REACH)..self.rules.len() {
            let (from, rules) = (self.terms[start], [by, self.rules[start]]);
            if let Some(rule) = rules.into_iter().find(|&rule| self.works(from, to, rule)) {
                self.terms.splice(start + 1.., [to]);
                self.rules.splice(start.., [rule]);
                return true;
            }
        }
        false
    }

    /// Moves a new step back, past steps at other positions, into the earliest use of its axiom.
    fn join_earlier(&mut self, to: Term, by: By) -> bool {
        // The terms from the end backwards, as they are if the new step has already been taken.
        let (mut changed, mut joined) = (vec![to], 0);
        let mut after = to;
        for index in (0..self.rules.len()).rev() {
            let (before, rule) = (self.terms[index], self.rules[index]);
            if rule == by && self.works(before, after, by) {
                joined = changed.len();
            }
            match merge(self.store, self.terms[index + 1], before, after) {
                Some(earlier) if self.works(earlier, after, rule) => after = earlier,
                _ => break,
            }
            changed.push(after);
        }
        for (term, new) in self.terms.iter_mut().rev().zip(&changed[..joined]) {
            *term = *new;
        }
        joined > 0
    }
}

/// `base` with both the changes that lead to `one` and those that lead to `other`, unless they
/// overlap.
fn merge(store: &mut Store, base: Term, one: Term, other: Term) -> Option<Term> {
    let root = [base, one, other];
    let mut done: FxHashMap<[Term; 3], Term> = FxHashMap::default();
    let mut stack = vec![root];
    while let Some(&triple @ [base, one, other]) = stack.last() {
        let merged = if base == one || base == other {
            if base == one { other } else { one }
        } else {
            let pairs =
                congruence(store, [base, one])?.into_iter().zip(congruence(store, [base, other])?);
            let below: Vec<_> = pairs.map(|([base, one], [_, other])| [base, one, other]).collect();
            let operands: Option<Terms> =
                below.iter().map(|part| done.get(part).copied()).collect();
            let Some(operands) = operands else {
                stack.extend(below.into_iter().filter(|part| !done.contains_key(part)));
                continue;
            };
            store.with_operands(base, &operands)
        };
        done.insert(triple, merged);
        stack.pop();
    }
    done.get(&root).copied()
}
