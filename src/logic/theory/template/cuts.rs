//! The ways to share a list out among the runs of a theorem, tried one after another.

/// The lengths that one attempt gives to the runs whose lengths are not forced.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Cuts {
    cuts: Vec<Cut>,
    /// How many of them this attempt has asked for.
    asked: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Cut {
    length: usize,
    most: usize,
}

impl Cuts {
    /// The length of the next such run.
    pub fn length(&mut self, most: usize) -> usize {
        if self.asked == self.cuts.len() {
            self.cuts.push(Cut { length: 0, most });
        }
        self.asked += 1;
        self.cuts[self.asked - 1].length
    }

    pub fn is_forced(&self) -> bool {
        self.asked == 0
    }

    /// Goes on to the next attempt, if there is one.
    pub fn advance(&mut self) -> bool {
        self.cuts.truncate(std::mem::take(&mut self.asked));
        while let Some(Cut { length, most }) = self.cuts.pop() {
            if length < most {
                self.cuts.push(Cut { length: length + 1, most });
                return true;
            }
        }
        false
    }
}
