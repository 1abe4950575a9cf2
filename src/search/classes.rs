//! Congruence closure over the store's terms, which remembers why it merged each two classes.
//!
//! The oldest term of a class represents it. A term whose parts all represent their classes is a
//! *node*; any other is merged with the node that it amounts to, so the store is the only index.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::with_parts;
use crate::kernel::positions;
use crate::limits::Limit;
use crate::number::Number;
use crate::proof::By;
use crate::term::{Store, Term};

const BYTES_PER_ENTRY: usize = 128;

/// Why two terms are equal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    /// They are an instance of this rule.
    Rule(By),
    /// Their parts were equal already.
    Congruence,
}

/// The sides of the goal that a class has been reached from, one bit each.
pub(super) type Sides = u8;
const BOTH: Sides = 0b11;

type Id = u32;

struct Entry {
    term: Term,
    class: Id,
    /// The reasons form a tree in each class. This is the edge towards its root.
    link: Option<(Id, Reason)>,
    is_node: bool,
    /// A rule has equated the term with one of its own parts.
    collapsed: bool,
}

#[derive(Default)]
struct Class {
    oldest: Id,
    members: SmallVec<[Id; 2]>,
    /// The entries that have the representative as a part.
    users: SmallVec<[Id; 2]>,
    sides: Sides,
}

#[derive(Default)]
pub(super) struct Classes {
    ids: FxHashMap<Term, Id>,
    entries: Vec<Entry>,
    /// Each entry starts with the class of its own index, which is emptied when it is merged away.
    classes: Vec<Class>,
    /// The entries that may have stopped being nodes.
    suspects: Vec<Id>,
    /// The bits of the longest weight, if any is long.
    pub longest: usize,
    /// A term with a weight of more bits is never a node, so a law that squares weights stops.
    pub most_bits: Option<usize>,
}

impl Classes {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// What has been charged to the budget.
    pub fn bytes(&self) -> u64 {
        (self.len() * BYTES_PER_ENTRY) as u64
    }

    fn entry(&self, term: Term) -> &Entry {
        &self.entries[self.ids[&term] as usize]
    }

    fn class(&self, term: Term) -> &Class {
        &self.classes[self.entry(term).class as usize]
    }

    /// The representative of a term that has been added.
    pub fn find(&self, term: Term) -> Term {
        self.entries[self.class(term).oldest as usize].term
    }

    /// Whether both terms have been added, and are known to be equal.
    pub fn same(&self, pair: [Term; 2]) -> bool {
        let [a, b] = pair.map(|term| Some(self.entries[*self.ids.get(&term)? as usize].class));
        a.is_some() && a == b
    }

    pub fn sides(&self, term: Term) -> Sides {
        self.class(term).sides
    }

    pub fn is_common(&self, term: Term) -> bool {
        self.sides(term) == BOTH
    }

    /// The nodes of a term's class, with or without those that have collapsed.
    pub fn nodes(&self, term: Term, collapsed: bool) -> impl Iterator<Item = Term> {
        let members = self.class(term).members.iter().map(|&id| &self.entries[id as usize]);
        members.filter(move |e| e.is_node && (collapsed || !e.collapsed)).map(|entry| entry.term)
    }

    /// How many terms [`Classes::nodes`] goes through.
    pub fn size(&self, term: Term) -> usize {
        self.class(term).members.len()
    }

    pub fn is_node(&self, term: Term, collapsed: bool) -> bool {
        let entry = self.entry(term);
        entry.is_node && (collapsed || !entry.collapsed)
    }

    pub fn collapse(&mut self, term: Term) {
        self.entries[self.ids[&term] as usize].collapsed = true;
    }

    /// Adds a term with its subterms, as reached from `sides`.
    pub fn add(&mut self, store: &mut Store, root: Term, sides: Sides) -> Result<(), Limit> {
        let mut stack: SmallVec<[_; 16]> = smallvec![(root, false)];
        while let Some((term, entered)) = stack.pop() {
            store.budget.check()?;
            if entered {
                self.insert(store, term, sides);
                continue;
            }
            if let Some(&id) = self.ids.get(&term) {
                let class = &mut self.classes[self.entries[id as usize].class as usize];
                if class.sides & sides == sides {
                    continue;
                }
                class.sides |= sides;
            } else {
                stack.push((term, true));
            }
            stack.extend(positions(store, term).into_iter().map(|part| (part, false)));
        }
        self.restore(store)
    }

    /// The entry of a term whose parts have been added.
    fn insert(&mut self, store: &mut Store, term: Term, sides: Sides) -> Id {
        let fresh = self.entries.len() as Id;
        let id = *self.ids.entry(term).or_insert(fresh);
        if id == fresh {
            store.budget.charge(BYTES_PER_ENTRY);
            let numbers = store.args(term).iter().filter_map(|&arg| store.value(arg));
            let bits = numbers.map(Number::long_bits).max().unwrap_or(0);
            let is_node = self.most_bits.is_none_or(|most| bits <= most);
            self.longest = self.longest.max(bits);
            self.entries.push(Entry { term, class: id, link: None, is_node, collapsed: false });
            self.classes.push(Class {
                oldest: id,
                members: smallvec![id],
                users: smallvec![],
                sides,
            });
            for part in positions(store, term) {
                if self.find(part) != part {
                    self.suspects.push(id);
                    break;
                }
                let class = self.entry(part).class;
                self.classes[class as usize].users.push(id);
            }
        }
        id
    }

    /// Records that two added terms are an instance of a rule, with all that follows by congruence.
    pub fn merge(&mut self, store: &mut Store, pair: [Term; 2], by: By) -> Result<(), Limit> {
        self.join(pair.map(|term| self.ids[&term]), Reason::Rule(by));
        self.restore(store)
    }

    fn restore(&mut self, store: &mut Store) -> Result<(), Limit> {
        while let Some(id) = self.suspects.pop() {
            store.budget.check()?;
            let Entry { term, is_node: true, collapsed, .. } = self.entries[id as usize] else {
                continue;
            };
            let mut parts = positions(store, term);
            parts.iter_mut().for_each(|part| *part = self.find(*part));
            let node = with_parts(store, term, &parts);
            if node != term {
                let other = self.insert(store, node, 0);
                self.entries[id as usize].is_node = false;
                self.entries[other as usize].collapsed |= collapsed;
                self.join([id, other], Reason::Congruence);
            }
        }
        Ok(())
    }

    fn join(&mut self, mut pair: [Id; 2], reason: Reason) {
        let class = |id: Id| self.entries[id as usize].class as usize;
        pair.sort_by_key(|&id| self.classes[class(id)].members.len());
        let [from, into] = pair.map(class);
        if from == into {
            return;
        }
        // Turns the smaller class's tree round, so that it hangs from the new edge.
        let (mut at, mut link) = (pair[0], Some((pair[1], reason)));
        while let Some((next, reason)) =
            std::mem::replace(&mut self.entries[at as usize].link, link)
        {
            (at, link) = (next, Some((at, reason)));
        }
        let mut small = std::mem::take(&mut self.classes[from]);
        let large = &mut self.classes[into];
        small.members.iter().for_each(|&id| self.entries[id as usize].class = into as Id);
        large.members.append(&mut small.members);
        large.sides |= small.sides;
        if small.oldest < large.oldest {
            large.oldest = small.oldest;
            std::mem::swap(&mut large.users, &mut small.users);
        }
        self.suspects.extend(small.users);
    }

    /// The steps from one term to another of its class. Later merges never change them.
    pub fn path(&self, pair: [Term; 2]) -> Vec<(Term, Reason)> {
        let [mut up, mut down] = pair.map(|term| {
            let next = |entry: &&Entry| entry.link.map(|(id, _)| &self.entries[id as usize]);
            std::iter::successors(Some(self.entry(term)), next).collect::<Vec<_>>()
        });
        while up.last().zip(down.last()).is_some_and(|(a, b)| a.term == b.term) {
            up.pop();
            down.pop();
        }
        let up = up.iter().filter_map(|e| e.link);
        let down = down.iter().rev().filter_map(|entry| Some((entry.term, entry.link?.1)));
        up.map(|(id, reason)| (self.entries[id as usize].term, reason)).chain(down).collect()
    }
}
