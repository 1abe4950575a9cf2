//! Small infinite threads, on which a law that holds of all finite ones may fail.

use super::Grammar;
use super::generate::grows;
use super::grammar::{distinct, read};
use crate::language::term::{Op, Store, Term};

/// Loops that are seen or hidden, and are left by chance, by a reply or not at all.
const THREADS: [&str; 19] = [
    "rec X { X = a -> X }",
    "rec X { X = tau -> X }",
    "S",
    "D",
    "a -> S",
    "rec X { X = a -> X +[1/2] S }",
    "rec X { X = a -> X +[1/2] D }",
    "rec X { X = tau -> X +[1/2] S }",
    "rec X { X = tau -> X +[1/2] D }",
    "rec X { X = X <| a |> S }",
    "rec X { X = X <| a |> D }",
    "rec X { X = S <| a |> X }",
    "rec X { X = D <| a |> X }",
    "rec X { X = b -> X }",
    "rec X { X = a -> b -> X }",
    "rec X { X = a -> tau -> X }",
    "a -> rec X { X = tau -> X }",
    "rec X { X = f.get -> X }",
    "rec X { X = nt(S) -> a -> X }",
];

impl Grammar {
    /// Infinite threads, with a few finite ones to go with them. The simplest come first, and
    /// the last are loops of the actions that `terms` name.
    pub fn endless(&self, store: &mut Store, terms: &[Term]) -> Vec<Term> {
        let mut threads: Vec<_> = THREADS.iter().filter_map(|text| read(store, text)).collect();
        let mut own = Self { actions: Vec::new(), ..self.clone() };
        own.learn(store, terms);
        let name = store.name(&store.signature.variable_stem());
        let variable = store.make(Op::Bound, &[name]);
        for action in own.actions {
            if grows(store, action) {
                continue;
            }
            let body = store.prefix(action, variable);
            if let Some(specification) = store.specification(vec![[name, body]]) {
                threads.push(store.make(Op::Rec, &[name, specification]));
            }
        }
        distinct(threads)
    }
}
