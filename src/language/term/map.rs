//! Tables indexed by terms.

use rustc_hash::FxHashMap;

use super::Term;
use crate::base::growth::Grow;

/// A value for each term, which is the default until it is set.
#[derive(Clone, Default)]
pub(crate) struct TermMap<T>(Vec<T>);

impl<T: Copy + Default> TermMap<T> {
    #[inline]
    pub fn get(&self, term: Term) -> T {
        self.0.get(term.index()).copied().unwrap_or_default()
    }

    #[inline]
    pub fn set(&mut self, term: Term, value: T) {
        *self.entry(term) = value;
    }

    #[inline]
    pub fn entry(&mut self, term: Term) -> &mut T {
        if term.index() >= self.0.len() {
            self.lengthen(term.index() + 256);
        }
        &mut self.0[term.index()]
    }

    #[cold]
    fn lengthen(&mut self, length: usize) {
        self.0.make_room(length);
        self.0.resize(length, T::default());
    }
}

/// Terms numbered from 0, in the order in which they were first seen.
#[derive(Default)]
pub(crate) struct Numbering {
    pub terms: Vec<Term>,
    numbers: FxHashMap<Term, u32>,
}

impl Numbering {
    pub fn number(&mut self, term: Term) -> u32 {
        *self.numbers.entry(term).or_insert_with(|| {
            self.terms.push(term);
            self.terms.len() as u32 - 1
        })
    }

    pub fn get(&self, term: Term) -> Option<u32> {
        self.numbers.get(&term).copied()
    }
}
