//! Giving a kind of service or strategy another name, so that its own can get a new meaning.

use rustc_hash::FxHashMap;

use super::{Op, Store, Term, TermView, Terms};

/// New names for kinds of services and strategies. It remembers the terms that it has seen.
#[derive(Default)]
pub(crate) struct Renaming {
    pub services: FxHashMap<Term, Term>,
    pub strategies: FxHashMap<Term, Term>,
    done: FxHashMap<Term, Term>,
}

impl Renaming {
    pub fn apply(&mut self, store: &mut Store, root: Term) -> Term {
        for term in store.subterms(&[root], |term| !self.done.contains_key(&term)) {
            let mut args: Terms = store.args(term).iter().map(|arg| self.done[arg]).collect();
            match (store.op(term), &mut args[..]) {
                (Op::Named | Op::Reply | Op::Derive, [_, service]) => {
                    *service = renamed(store, *service, &self.services)
                }
                (Op::Si | Op::Turn, [strategy, ..]) => {
                    *strategy = renamed(store, *strategy, &self.strategies)
                }
                _ => {}
            }
            let is_same = *args == *store.args(term);
            self.done.insert(term, if is_same { term } else { store.make(store.op(term), &args) });
        }
        // A condition can have a service on its own.
        renamed(store, self.done[&root], &self.services)
    }
}

fn renamed(store: &mut Store, call: Term, names: &FxHashMap<Term, Term>) -> Term {
    if let TermView::Call { name, values } = store.view(call)
        && let Some(&new) = names.get(&name)
    {
        return store.make(Op::Call, &[new, values]);
    }
    call
}

impl Store {
    /// Forgets what services and strategies have answered, once a name has lost its meaning.
    pub fn forget_answers(&mut self) {
        self.answers = Default::default();
    }
}
