//! The table of normal forms: one class for each thread, modulo prA1 to prA4.
//!
//! A class is a distribution over heads whose operands are classes, and each is stored once. So
//! threads that those laws equate get the same number. Which class a term is in, the worklist keeps.

use std::hash::BuildHasher;
use std::rc::Rc;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::base::limits::Limit;
use crate::base::number::Number;
use crate::language::term::{Op, Store, Term};

/// What the budget is charged for a class, and for each of its operands. That is more than the
/// table holds, and changing it moves the point at which a query reaches its limit of memory.
const BYTES_PER_CLASS: usize = 480;
const BYTES_PER_OPERAND: usize = 32;

/// The number of a class. It is above those of its operands.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct ClassId(u32);

impl ClassId {
    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Head {
    /// `S`, `D`, a variable, or a term to which no law applies.
    Constant(Term),
    /// A postconditional composition with this action, whose operands are one class.
    Prefix(Term),
    /// Any other.
    Post(Term),
    Fork,
}

/// A [`Head`] with the classes of its operands.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Summand {
    Constant(Term),
    Post { action: Term, on_true: ClassId, on_false: ClassId },
    Fork { on_true: ClassId, forked: ClassId, on_false: ClassId },
}

/// The heads of a distribution with their weights, which many classes may share.
type HeadWeights = [(Head, Number)];
type OperandClasses = SmallVec<[ClassId; 4]>;

#[derive(PartialEq, Eq, Hash)]
struct InternedForm {
    /// The place of its heads in [`NormalForms::outlines`].
    outline: u32,
    /// The operands of all the heads, in order.
    operands: OperandClasses,
}

impl Head {
    fn arity(self) -> usize {
        match self {
            Self::Constant(_) => 0,
            Self::Prefix(_) => 1,
            Self::Post(_) => 2,
            Self::Fork => 3,
        }
    }

    fn term(self, store: &mut Store, operands: &[Term]) -> Term {
        match self {
            Self::Constant(term) => term,
            Self::Prefix(action) => store.prefix(action, operands[0]),
            Self::Post(action) => store.make(Op::Post, &[operands[0], action, operands[1]]),
            Self::Fork => store.make(Op::Fork, &operands[..3]),
        }
    }
}

impl Summand {
    /// Its head. Its operands are added to the list.
    #[inline]
    fn take_apart(self, operands: &mut OperandClasses) -> Head {
        match self {
            Self::Constant(term) => Head::Constant(term),
            Self::Post { action, on_true, on_false } => {
                operands.push(on_true);
                if on_true == on_false {
                    return Head::Prefix(action);
                }
                operands.push(on_false);
                Head::Post(action)
            }
            Self::Fork { on_true, forked, on_false } => {
                operands.extend([on_true, forked, on_false]);
                Head::Fork
            }
        }
    }
}

#[derive(Default)]
pub(super) struct NormalForms {
    /// What each class is, and the classes by the hash of that.
    forms: Vec<InternedForm>,
    index: HashTable<ClassId>,
    outlines: Vec<Rc<HeadWeights>>,
    outline_index: FxHashMap<Rc<HeadWeights>, u32>,
    /// The one term that stands for each class, for those that have been asked for one.
    terms: Vec<Option<Term>>,
}

impl NormalForms {
    /// The class of a distribution whose summands are distinct and in order.
    pub fn add(&mut self, store: &mut Store, distribution: &[(Summand, Number)]) -> ClassId {
        let mut operands = OperandClasses::new();
        let heads = distribution
            .iter()
            .map(|(own, weight)| (own.take_apart(&mut operands), weight.clone()));
        let outline: SmallVec<[_; 4]> = heads.collect();
        let outline = self.outline_index.get(&*outline).copied().unwrap_or_else(|| {
            for (_, weight) in &outline {
                store.budget.hold(weight);
            }
            let (shared, index) =
                (Rc::<HeadWeights>::from(outline.into_vec()), self.outlines.len());
            self.outlines.push(Rc::clone(&shared));
            self.outline_index.insert(shared, index as u32);
            index as u32
        });
        self.intern(store, InternedForm { outline, operands })
    }

    fn intern(&mut self, store: &mut Store, form: InternedForm) -> ClassId {
        let is_same = |class: &ClassId| self.forms[class.index()] == form;
        let hash_of = |class: &ClassId| FxBuildHasher.hash_one(&self.forms[class.index()]);
        match self.index.entry(FxBuildHasher.hash_one(&form), is_same, hash_of) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(place) => {
                let class = ClassId(self.forms.len() as u32);
                place.insert(class);
                store.budget.charge(BYTES_PER_CLASS + form.operands.len() * BYTES_PER_OPERAND);
                self.forms.push(form);
                self.terms.push(None);
                class
            }
        }
    }

    /// The term that stands for a class. `made` is told of each class that gets its term now.
    pub fn term(
        &mut self,
        store: &mut Store,
        class: ClassId,
        mut made: impl FnMut(ClassId, Term),
    ) -> Result<Term, Limit> {
        let mut pending = vec![class];
        while let Some(&next) = pending.last() {
            store.budget.check()?;
            let known = |class: &ClassId| self.terms[class.index()];
            if known(&next).is_some() {
                pending.pop();
                continue;
            }
            let InternedForm { outline, operands } = &self.forms[next.index()];
            let Some(parts) = operands.iter().map(known).collect::<Option<Vec<_>>>() else {
                pending.extend(operands.iter().filter(|operand| known(operand).is_none()));
                continue;
            };
            let (mut arms, mut rest) = (Vec::new(), &parts[..]);
            for (head, weight) in &*self.outlines[*outline as usize] {
                arms.push((head.term(store, rest), weight.clone()));
                rest = &rest[head.arity()..];
            }
            let (term, _) = balanced(store, &arms)?;
            self.terms[next.index()] = Some(term);
            made(next, term);
        }
        Ok(self.terms[class.index()].unwrap_or(Term::DEAD))
    }
}

/// A choice of logarithmic depth among weighted threads, and their total weight.
fn balanced(store: &mut Store, arms: &[(Term, Number)]) -> Result<(Term, Number), Limit> {
    store.budget.check()?;
    if let [only] = arms {
        return Ok(only.clone());
    }
    let (low, high) = arms.split_at(arms.len() / 2);
    let ((x, first), (y, second)) = (balanced(store, low)?, balanced(store, high)?);
    let total = &first + &second;
    Ok((store.choice(x, &first / &total, y), total))
}
