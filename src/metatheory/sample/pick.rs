//! Sources of choices: a seeded generator, and an odometer that makes every choice in turn.

use fastrand::Rng;

/// Makes the choices of some code that draws a sample.
pub(crate) trait Pick {
    /// An index below `count`, which is positive. Chance follows `weight`, which is positive too.
    fn weighted(&mut self, count: usize, weight: impl Fn(usize) -> usize) -> usize;

    /// An index below `count`, which is positive.
    fn below(&mut self, count: usize) -> usize {
        self.weighted(count, |_| 1)
    }

    fn one_of<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        if items.is_empty() {
            return None;
        }
        Some(items[self.below(items.len())].clone())
    }

    /// How much of `total` the first of `takers` gets. The last one gets all.
    fn share(&mut self, total: usize, takers: usize) -> usize {
        match takers {
            0 | 1 => total,
            _ => self.weighted(total + 1, |own| (total - own + 1).pow(takers.min(5) as u32 - 2)),
        }
    }
}

impl Pick for Rng {
    fn weighted(&mut self, count: usize, weight: impl Fn(usize) -> usize) -> usize {
        // `Rng::usize` would give other terms on a 32-bit machine.
        let drawn = self.u64(..(0..count).map(&weight).sum::<usize>() as u64) as usize;
        let mut sum = 0;
        for index in 0..count {
            sum += weight(index);
            if sum > drawn {
                return index;
            }
        }
        0
    }
}

/// The generator of one job, which does not depend on what other jobs there are.
pub(crate) fn rng(seed: u64, job: &str) -> Rng {
    let mix = |mut rng: Rng, byte: u8| Rng::with_seed(rng.u64(..) ^ u64::from(byte));
    job.bytes().fold(Rng::with_seed(seed), mix)
}

/// Takes drawing code through all of its sequences of choices, one on each run.
#[derive(Default)]
pub(crate) struct Odometer {
    /// The choices of this run.
    digits: Vec<Digit>,
    /// How many of them have been asked for.
    read: usize,
}

struct Digit {
    chosen: usize,
    alternatives: usize,
}

impl Odometer {
    /// Turns to the next sequence, unless that was the last.
    pub fn advance(&mut self) -> bool {
        self.read = 0;
        while let Some(Digit { chosen, alternatives }) = self.digits.pop() {
            if chosen + 1 < alternatives {
                self.digits.push(Digit { chosen: chosen + 1, alternatives });
                return true;
            }
        }
        false
    }
}

impl Pick for Odometer {
    fn weighted(&mut self, count: usize, _: impl Fn(usize) -> usize) -> usize {
        if self.read == self.digits.len() {
            self.digits.push(Digit { chosen: 0, alternatives: count });
        }
        self.read += 1;
        self.digits[self.read - 1].chosen
    }
}

/// One of the two sources, for drawing code that is run with both.
pub(crate) enum Either<'a> {
    Every(&'a mut Odometer),
    Chance(&'a mut Rng),
}

impl Pick for Either<'_> {
    fn weighted(&mut self, count: usize, weight: impl Fn(usize) -> usize) -> usize {
        match self {
            Self::Every(odometer) => odometer.weighted(count, weight),
            Self::Chance(rng) => rng.weighted(count, weight),
        }
    }
}

/// All that `draw` can give, if that is no more than `most` samples, and otherwise so many random
/// ones. It gets a few tries for each, as it may give none.
pub(crate) fn all_or_some<T>(
    rng: &mut Rng,
    most: usize,
    mut draw: impl FnMut(&mut Either<'_>) -> Option<T>,
) -> Vec<T> {
    let tries = 10 * most;
    let (mut found, mut odometer) = (Vec::new(), Odometer::default());
    for _ in 0..tries {
        found.extend(draw(&mut Either::Every(&mut odometer)));
        if found.len() > most {
            break;
        } else if !odometer.advance() {
            return found;
        }
    }
    (0..tries).filter_map(|_| draw(&mut Either::Chance(rng))).take(most).collect()
}
