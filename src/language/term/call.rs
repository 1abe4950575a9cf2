//! Methods, services and strategies: a name with a list of values.
//!
//! The long state of a service that works only at its end, as a stack does, is a chain of lists,
//! each of which starts with the one before. Successive states then share all but the last.

use super::{Op, Store, Term, TermView, Terms};
use crate::language::value::Value;

/// How many values each list of a chain holds. The last list holds from this many to just under
/// twice as many.
const LINK: usize = 8;

impl Store {
    /// The name of a method, service or strategy. Any other term stands for itself.
    #[inline]
    pub fn callee(&self, call: Term) -> Term {
        if let TermView::Call { name, .. } = self.view(call) { name } else { call }
    }

    /// The list of its arguments, or the last list of their chain. Any other term has none.
    #[inline]
    pub fn list_of_values(&self, call: Term) -> Term {
        if let TermView::Call { values, .. } = self.view(call) { values } else { Term::EMPTY_LIST }
    }

    /// The arguments of a method, service or strategy.
    pub fn values(&self, call: Term) -> Vec<Value> {
        let (mut values, mut list) = (Vec::new(), Some(self.list_of_values(call)));
        while let Some((older, items)) = list.map(|list| self.top_of(list)) {
            values.extend(items.iter().rev().filter_map(|&item| self.as_value(item)));
            list = older;
        }
        values.reverse();
        values
    }

    pub(super) fn as_value(&self, term: Term) -> Option<Value> {
        match self.value(term) {
            Some(number) => Some(Value::Number(number.clone())),
            None => self.shared_text(term).cloned().map(Value::Name),
        }
    }

    /// The list before this one in a chain, if there is one, and this one's own values.
    pub(super) fn top_of(&self, list: Term) -> (Option<Term>, &[Term]) {
        match self.args(list) {
            [older, own @ ..] if self.op(*older) == Op::List => (Some(*older), own),
            own => (None, own),
        }
    }

    /// The method, service or strategy with this name and these arguments.
    pub fn call(&mut self, name: Term, values: Vec<Value>) -> Term {
        self.call_above(name, None, values)
    }

    /// The same, where the values follow those of a chain.
    pub(super) fn call_above(
        &mut self,
        name: Term,
        mut older: Option<Term>,
        values: Vec<Value>,
    ) -> Term {
        let mut items = Terms::new();
        for value in values {
            items.push(match value {
                Value::Name(text) => self.name(&text),
                Value::Number(number) => self.number(number),
            });
        }
        if let Some(list) = older.filter(|_| items.len() < LINK) {
            let (before, own) = self.top_of(list);
            items.insert_from_slice(0, own);
            older = before;
        }
        let is_chained = items.len() >= 2 * LINK
            && self.signature.services.get(self.text(name)).is_some_and(|kind| kind.is_stack());
        let links = if is_chained { items.len() / LINK - 1 } else { 0 };
        let (early, last) = items.split_at(links * LINK);
        for own in early.chunks(LINK).chain([last]) {
            older = Some(match older {
                None => self.make(Op::List, own),
                Some(older) => self.make(Op::List, &[&[older], own].concat()),
            });
        }
        self.make(Op::Call, &[name, older.unwrap_or(Term::EMPTY_LIST)])
    }
}
