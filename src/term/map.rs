//! A dense table indexed by terms.

use super::Term;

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
        if term.index() >= self.0.len() {
            self.0.resize(term.index() + 256, T::default());
        }
        self.0[term.index()] = value;
    }
}
