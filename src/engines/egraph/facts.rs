//! What is kept beside the e-graph: the term of each e-node, the value of each e-class, and the
//! reason for each union.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::sync::Arc;

use egg::{Id, Symbol};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::guess::Guesses;
use super::node::Node;
use super::spelling::Spelling;
use crate::engines::graph::Residue;
use crate::language::term::{Op, Store, Term, TermMap};
use crate::logic::proof::By;
use crate::logic::theory::{Bindings, ChoiceLaws, LawId, Registers, Theory};

/// An e-graph of terms.
pub type EGraph = egg::EGraph<Node, Analysis>;

/// The [`egg::Analysis`] of terms. It merges the classes of finite threads that have one
/// distribution, and of families that have one service at each focus, if the tables have the laws
/// for that. It also keeps the reason for each union.
pub struct Analysis {
    pub(crate) store: Store,
    pub(super) decided: Decided,
    /// By the id of the e-node. With egg's own explanations on, some ids are not those of e-nodes.
    pub(super) members: Vec<Option<Member>>,
    /// For each term that has been added, an e-node that is the same up to congruence.
    pub(super) ids: TermMap<Option<Id>>,
    /// The term of the e-node that is being added, unless a library user adds it.
    pub(super) adding: Option<Term>,
    /// The first class to get each digest.
    pub(super) by_digest: FxHashMap<Residue, Id>,
    pub(super) weights: FxHashMap<Term, Residue>,
    /// How many values have been found.
    pub(super) clock: u32,
    /// Kept only if a proof may be wanted. egg tells of a union through a shared reference.
    pub(super) links: Option<RefCell<Vec<ProofLink>>>,
    /// The reason for the union that is being made, unless egg or a library user makes it.
    pub(super) linking: Cell<Option<ProofLink>>,
    /// Present if labels are texts.
    pub(super) spelling: Option<Spelling>,
    /// The tables that a library user's e-graph was made for.
    theory: Option<Arc<Theory>>,
    /// What a rewrite may put in the place of a variable that its matched side lacks.
    pub(super) guesses: Option<Guesses>,
    /// Whether the rewrite that is being applied may use those.
    pub(super) may_guess: bool,
    pub(super) bindings: Bindings,
    pub(super) registers: Box<Registers>,
    /// A rewrite names terms of this store, so it works only where it finds this same token.
    pub(super) token: Arc<()>,
}

/// The laws that the analysis decides in the place of rewrites.
#[derive(Clone, Copy, Default)]
pub(crate) struct Decided {
    /// Whether classes get forms and values at all.
    pub(super) values: bool,
    pub(super) choices: Option<ChoiceLaws>,
    /// Whether T1 will make a prefix of each `x <| tau |> y`.
    pub(super) tau: bool,
    pub(super) families: bool,
    pub(super) encapsulation: bool,
}

/// An e-node, as a member of its class.
pub(super) struct Member {
    pub term: Term,
    /// Whether an older e-node has turned out to be congruent to it.
    pub redundant: Cell<bool>,
    /// Whether a rule has equated it with one of its own operands.
    pub collapsed: Cell<bool>,
    /// What a law last made of it.
    pub result: Cell<Option<Id>>,
}

/// What the [`Analysis`] knows of an e-class.
#[derive(Debug)]
pub struct Facts {
    pub(super) members: SmallVec<[Id; 4]>,
    /// Its term stands for the class.
    pub(super) oldest: Id,
    /// The member that laws take apart: one with a constructor on top.
    pub(super) form: Option<Id>,
    /// Known once the operands of the form have values.
    pub(super) value: Option<ClassValue>,
    /// The sides of a search's goal that it has been reached from, one bit each.
    pub(super) sides: u8,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct ClassValue {
    pub key: Key,
    /// When it was found. A class keeps its earliest form, so forms never lead round in a circle.
    pub time: u32,
    /// Whether the class has been merged with those that have this value too.
    pub shared: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Key {
    /// Equal for equal distributions, and rarely for others. A distribution for each choice would
    /// take space quadratic in the number of its arms.
    Digest(Residue),
    /// A family's services, as a trie.
    Services(Term),
}

/// Why two terms are in one class.
#[derive(Clone, Copy)]
pub(super) struct ProofLink {
    pub ends: [Term; 2],
    pub cause: Cause,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    /// They are an instance of this rule.
    Rule(By),
    /// Their parts were equal already.
    Congruence,
    /// They are choices or compositions with the same leaves.
    Analysis,
    /// A library user says so, perhaps by a rewrite of this name.
    Foreign(Option<Symbol>),
}

impl Decided {
    /// All that these tables allow.
    pub fn under(theory: &Theory) -> Self {
        let families = theory.has_composition_laws();
        Self {
            values: true,
            choices: theory.choice_laws(),
            tau: theory.has_tau_law(),
            families,
            encapsulation: families && theory.has_encapsulation_laws(),
        }
    }

    pub(super) fn covers(self, theory: &Theory, law: LawId) -> bool {
        match theory.shipped_name(law) {
            Some("prA1" | "prA2" | "prA3" | "prA4") => self.choices.is_some(),
            Some("SFC1" | "SFC2" | "SFC3" | "SFC4") => self.families,
            Some("SFE1" | "SFE2" | "SFE3" | "SFE4") => self.encapsulation,
            _ => false,
        }
    }
}

impl Analysis {
    pub(crate) fn new(store: Store, decided: Decided) -> Self {
        Self {
            store,
            decided,
            members: Vec::new(),
            ids: TermMap::default(),
            adding: None,
            by_digest: FxHashMap::default(),
            weights: FxHashMap::default(),
            clock: 0,
            links: None,
            linking: Cell::new(None),
            spelling: None,
            theory: None,
            guesses: None,
            may_guess: false,
            bindings: Bindings::default(),
            registers: Box::default(),
            token: Arc::new(()),
        }
    }

    /// Keeps the reason for each union.
    pub(crate) fn recording(self) -> Self {
        Self { links: Some(RefCell::default()), ..self }
    }

    /// Labels e-nodes with texts, and keeps all that a later proof under these tables needs.
    pub(crate) fn for_a_user(self, theory: &Arc<Theory>) -> Self {
        let (spelling, theory) = (Some(Spelling::default()), Some(theory.clone()));
        Self { spelling, theory, ..self.recording() }
    }

    pub(crate) fn is_under(&self, theory: &Arc<Theory>) -> bool {
        self.theory.as_ref().is_some_and(|own| Arc::ptr_eq(own, theory))
    }

    pub(super) fn member(&self, node: Id) -> Option<&Member> {
        self.members.get(usize::from(node))?.as_ref()
    }

    /// The term of an e-node. The ids in [`Facts`] and in `ids` are all those of e-nodes.
    pub(super) fn term(&self, node: Id) -> Term {
        self.member(node).map_or(Term::DEAD, |member| member.term)
    }

    pub(super) fn note_result(&self, node: Id, result: Id) {
        if let Some(member) = self.member(node) {
            member.result.set(Some(result));
        }
    }

    pub(super) fn op(&self, node: Id) -> Op {
        self.store.op(self.term(node))
    }

    pub(super) fn record(&self, link: ProofLink) {
        if let Some(links) = &self.links {
            links.borrow_mut().push(link);
        }
    }
}

impl fmt::Debug for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Analysis").finish_non_exhaustive()
    }
}
