//! How long vectors grow.
//!
//! Pages that are not yet written cost nothing, but each move to a larger block writes all of the old
//! one again. So a vector that may come to hold millions of items grows by more than the usual twofold.

use std::ops::Range;

const FACTOR: usize = 8;
/// Shorter vectors are cheap to move, and longer ones would ask for too much address space.
const LENGTHS: Range<usize> = 1 << 12..1 << 23;

pub(crate) trait Grow<T> {
    /// Reserves room for `length` items in all.
    fn make_room(&mut self, length: usize);

    /// [`Vec::push`], after making room.
    fn add(&mut self, item: T);
}

impl<T> Grow<T> for Vec<T> {
    #[inline]
    fn make_room(&mut self, length: usize) {
        if length > self.capacity() {
            enlarge(self, length);
        }
    }

    #[inline]
    fn add(&mut self, item: T) {
        self.make_room(self.len() + 1);
        self.push(item);
    }
}

#[cold]
fn enlarge<T>(vector: &mut Vec<T>, length: usize) {
    let had = vector.len();
    if !LENGTHS.contains(&length) || vector.try_reserve_exact(length * FACTOR - had).is_err() {
        vector.reserve(length - had);
    }
}
