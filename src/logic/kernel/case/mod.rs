//! What is known in one case of a certificate, and what is evident from it.

mod numbers;
mod signs;

pub(crate) use signs::Signs;

use self::numbers::{CaseValue, Numbers};
use crate::base::algebra::Polynomial;
use crate::base::limits::Limit;
use crate::language::syntax::{Condition, Relation};
use crate::language::term::{Has, Op, Sort, Store, Term, TermView};
use crate::logic::theory::holds;

/// A conjunction of conditions, and what has been noted to follow from them.
#[derive(Clone, Default)]
pub(crate) struct Case {
    facts: Vec<Condition>,
    /// The numeric facts that are not yet wholly recorded as the sign of a polynomial.
    waiting: Vec<Condition>,
    replacements: Vec<[Term; 2]>,
    numbers: Numbers,
    is_absurd: bool,
}

impl Case {
    pub fn assume(&mut self, store: &mut Store, condition: Condition) -> Result<(), Limit> {
        let mut pending = vec![self.restated(store, condition)];
        while let Some(fact @ Condition { relation, args: [a, b] }) = pending.pop() {
            if self.facts.contains(&fact) {
                continue;
            }
            self.facts.push(fact);
            if as_sign(store, fact).is_some() {
                self.waiting.push(fact);
            } else if relation == Relation::Equal && has_like_parts(store, [a, b]) {
                let parts = store.args(a).iter().zip(store.args(b));
                pending.extend(parts.map(|(&a, &b)| Condition { relation, args: [a, b] }));
            } else if relation == Relation::NotIn && store.op(b) == Op::Foci {
                let differs = |&b| Condition { relation: Relation::NotEqual, args: [a, b] };
                pending.extend(store.args(b).iter().map(differs));
            }
        }
        self.settle(store)
    }

    /// Records the signs that are evident of a term, for the polynomial that it works out to.
    pub fn note(&mut self, store: &mut Store, term: Term) -> Result<(), Limit> {
        let term = self.current(store, term);
        let signs = self.numbers.signs(store, term)?;
        self.numbers.record(store, term, signs)?;
        self.settle(store)
    }

    /// Replaces a variable from now on, if it is evidently equal to the value.
    pub fn put(&mut self, store: &mut Store, variable: Term, value: Term) -> Result<bool, Limit> {
        let equal = Condition { relation: Relation::Equal, args: [variable, value] };
        let (Op::Var(sort), Some(true)) = (store.op(variable), self.truth(store, equal)?) else {
            return Ok(false);
        };
        let value = self.current(store, value);
        self.replacements.push([variable, value]);
        self.waiting.clear();
        for fact in
            std::mem::take(&mut self.facts).into_iter().chain(Condition::bounds(value, sort))
        {
            self.assume(store, fact)?;
        }
        Ok(true)
    }

    /// Records the waiting facts, each of which may decide an inverse in another, and looks for a
    /// fact that is evidently false.
    fn settle(&mut self, store: &mut Store) -> Result<(), Limit> {
        loop {
            let before = self.numbers.known.clone();
            for fact in std::mem::take(&mut self.waiting) {
                if let Some((term, signs)) = as_sign(store, fact)
                    && !self.numbers.record(store, term, signs)?
                {
                    self.waiting.push(fact);
                }
            }
            if self.waiting.is_empty() || self.numbers.known == before {
                break;
            }
        }
        for fact in self.facts.clone() {
            self.is_absurd |= self.stated(fact.negated())
                || as_sign(store, fact).is_none() && self.evident(store, fact)? == Some(false);
        }
        Ok(())
    }

    pub fn is_absurd(&self) -> bool {
        self.is_absurd || self.numbers.is_absurd
    }

    /// A term after all replacements. One that would make it ill formed is left out.
    pub fn current(&self, store: &mut Store, term: Term) -> Term {
        let replace = |term, pair: &[Term; 2]| store.instantiate(term, &[*pair]).unwrap_or(term);
        self.replacements.iter().fold(term, replace)
    }

    fn restated(&self, store: &mut Store, Condition { relation, args }: Condition) -> Condition {
        Condition { relation, args: args.map(|arg| self.current(store, arg)) }
    }

    pub fn value(&mut self, store: &mut Store, term: Term) -> Result<CaseValue, Limit> {
        let term = self.current(store, term);
        self.numbers.value(store, term)
    }

    pub fn signs(&mut self, store: &mut Store, term: Term) -> Result<Signs, Limit> {
        let term = self.current(store, term);
        self.numbers.signs(store, term)
    }

    /// Whether a condition holds throughout the case or nowhere in it, if either is evident.
    pub fn truth(&mut self, store: &mut Store, claim: Condition) -> Result<Option<bool>, Limit> {
        let claim = self.restated(store, claim);
        if self.stated(claim) {
            Ok(Some(true))
        } else if self.stated(claim.negated()) {
            Ok(Some(false))
        } else {
            self.evident(store, claim)
        }
    }

    fn stated(&self, claim @ Condition { relation, args: [a, b] }: Condition) -> bool {
        self.facts.contains(&claim)
            || matches!(relation, Relation::Equal | Relation::NotEqual)
                && self.facts.contains(&Condition { relation, args: [b, a] })
    }

    /// The truth of a condition by its parts.
    fn evident(&mut self, store: &mut Store, claim: Condition) -> Result<Option<bool>, Limit> {
        let Condition { relation, args: [a, b] } = claim;
        if let Some((term, wanted)) = as_sign(store, claim) {
            return Ok(among(self.numbers.signs(store, term)?, wanted));
        } else if !store.has(a, Has::VARIABLE) && !store.has(b, Has::VARIABLE) {
            let is_order = matches!(relation, Relation::Less | Relation::AtMost);
            return Ok((!is_order).then(|| holds(store, relation, a, b)));
        }
        let positive = match relation {
            Relation::Equal | Relation::NotEqual => self.same(store, [a, b])?,
            Relation::In | Relation::NotIn if store.op(b) == Op::Foci => {
                let mut found = Vec::new();
                for focus in store.args(b).to_vec() {
                    found.push(self.same(store, [a, focus])?.map(|same| !same));
                }
                all(&found).map(|absent| !absent)
            }
            Relation::Accepts | Relation::Refuses if b == store.empty_service() => Some(false),
            Relation::Accepts | Relation::Refuses => {
                let Some(chance) = store.toss(a, b) else { return Ok(None) };
                let mut found = Vec::new();
                for term in [chance, store.complement(chance)] {
                    found.push(among(self.numbers.signs(store, term)?, Signs::NOT_NEGATIVE));
                }
                all(&found)
            }
            _ => None,
        };
        let negates = matches!(relation, Relation::NotEqual | Relation::NotIn | Relation::Refuses);
        Ok(positive.map(|positive| positive != negates))
    }

    /// Whether two actions, foci, methods or services are the same.
    fn same(&mut self, store: &mut Store, pair: [Term; 2]) -> Result<Option<bool>, Limit> {
        let (mut pending, mut found) = (vec![pair], Vec::new());
        while let Some(args @ [a, b]) = pending.pop() {
            let equal = Condition { relation: Relation::Equal, args };
            // A variable or a function may have any value of its sort, and a set any order.
            let is_fixed = |term| {
                let op = store.op(term);
                store.sort(term) == Sort::Number
                    || matches!(op, Op::Name | Op::NoFocus | Op::Tau | Op::Action)
                    || matches!(op, Op::Call | Op::List)
            };
            let are_fixed = is_fixed(a) && is_fixed(b);
            if a == b {
                continue;
            } else if self.stated(equal.negated()) || args.contains(&Term::NO_FOCUS) {
                return Ok(Some(false));
            } else if let Some((difference, zero)) = as_sign(store, equal) {
                found.push(among(self.numbers.signs(store, difference)?, zero));
            } else if args.iter().any(|&set| store.op(set) == Op::Domain) {
                let foci = store.subterms(&args, |_| true);
                let is_focus = |&it: &Term| matches!(store.op(it), Op::Name | Op::Var(Sort::Focus));
                let differs = |focus| {
                    has_focus(store, a, focus)
                        .zip(has_focus(store, b, focus))
                        .is_some_and(|(a, b)| a != b)
                };
                let are_apart = foci.into_iter().filter(is_focus).any(differs);
                found.push(if are_apart {
                    Some(false)
                } else {
                    self.stated(equal).then_some(true)
                });
            } else if has_like_parts(store, args) {
                pending.extend(store.args(a).iter().zip(store.args(b)).map(|(&a, &b)| [a, b]));
            } else {
                found.push(if are_fixed {
                    Some(false)
                } else {
                    self.stated(equal).then_some(true)
                });
            }
        }
        Ok(all(&found))
    }

    /// The forms that a variable can have, with `parts` for what they are made of.
    pub fn shapes(store: &mut Store, variable: Term, parts: &[Term]) -> Option<Vec<Condition>> {
        let sorts: Vec<Op> = parts.iter().map(|&part| store.op(part)).collect();
        let forms = match (store.op(variable), parts, &sorts[..]) {
            (Op::Var(Sort::Natural), &[less], [Op::Var(Sort::Natural)]) => {
                vec![Term::ZERO, store.make(Op::Add, &[less, Term::ONE])]
            }
            (
                Op::Var(Sort::Action),
                &[_, method],
                [Op::Var(Sort::Focus), Op::Var(Sort::Method)],
            ) => {
                let focusless = store.make(Op::Action, &[Term::NO_FOCUS, method]);
                vec![Term::TAU, store.make(Op::Action, parts), focusless]
            }
            _ => return None,
        };
        let is = |form| Condition { relation: Relation::Equal, args: [variable, form] };
        Some(forms.into_iter().map(is).collect())
    }

    pub fn known(&self) -> &[(Polynomial, Signs)] {
        &self.numbers.known
    }

    pub fn waiting(&self) -> &[Condition] {
        &self.waiting
    }

    pub fn facts(&self) -> &[Condition] {
        &self.facts
    }

    pub fn replacements(&self) -> &[[Term; 2]] {
        &self.replacements
    }
}

/// A relation between numbers, as a term and the signs that it allows that term.
pub(crate) fn as_sign(store: &mut Store, condition: Condition) -> Option<(Term, Signs)> {
    let Condition { relation, args: [a, b] } = condition;
    let signs = match relation {
        _ if store.sort(a) != Sort::Number || store.sort(b) != Sort::Number => return None,
        Relation::Equal => Signs::ZERO,
        Relation::NotEqual => Signs::NOT_ZERO,
        Relation::Less => Signs::POSITIVE,
        Relation::AtMost => Signs::NOT_NEGATIVE,
        _ => return None,
    };
    Some(if b == Term::ZERO { (a, signs.negated()) } else { (store.difference(b, a), signs) })
}

/// Whether a set of foci has this one, if the top of its family shows that.
fn has_focus(store: &Store, set: Term, focus: Term) -> Option<bool> {
    let TermView::Domain { family } = store.view(set) else {
        return store.args(set).contains(&focus).then_some(true);
    };
    let (mut pending, mut is_absent) = (vec![family], true);
    while let Some(part) = pending.pop() {
        match store.view(part) {
            TermView::Named { focus: own, .. } if own == focus => return Some(true),
            TermView::Compose { left, right } => pending.extend([left, right]),
            TermView::Encap { foci, .. } if store.args(foci).contains(&focus) => {}
            _ => is_absent = false,
        }
    }
    is_absent.then_some(false)
}

fn among(signs: Signs, wanted: Signs) -> Option<bool> {
    if signs.is_within(wanted) {
        Some(true)
    } else {
        (signs.and(wanted) == Signs::NONE).then_some(false)
    }
}

/// Whether two terms are equal just if their arguments are.
fn has_like_parts(store: &Store, [a, b]: [Term; 2]) -> bool {
    matches!(store.op(a), Op::Action | Op::Call | Op::List)
        && store.op(a) == store.op(b)
        && store.args(a).len() == store.args(b).len()
}

/// The conjunction of truths, some of which are not evident.
fn all(truths: &[Option<bool>]) -> Option<bool> {
    if truths.contains(&Some(false)) {
        Some(false)
    } else {
        (!truths.contains(&None)).then_some(true)
    }
}
