//! Steps that use a lemma about basic threads at a thread that only equals one.
//!
//! The kernel lets only a basic term stand for a `prBTA` variable. So the step goes by way of the
//! cast `prBTA(t)`, which is basic, and needs a theorem `prBTA(t) = t`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checker, Mode, Objection};
use crate::engines::model::normal_form;
use crate::judge::law::may_go_on;
use crate::language::syntax::print::brief;
use crate::language::syntax::script::Citation;
use crate::language::term::{Has, Op, Replacement, Sort, Store, Term};
use crate::logic::kernel::{Rule, Theorem, congruence};

/// The memory for showing that a thread equals a basic term. One that does not may unfold for ever.
const CLOSURE_BYTES: u64 = 16 << 20;

/// A thread that is not basic, where a lemma has a variable of this sort.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct CastSite {
    thread: Term,
    sort: Sort,
}

impl Checker<'_, '_> {
    /// The step, if casts make it a use of the rule. It is an objection if one cannot be taken off.
    pub(super) fn by_casts(
        &mut self,
        citation: &Citation,
        rule: Rule<'_>,
        pair: [Term; 2],
    ) -> Result<Option<Theorem>, Objection> {
        let Rule::Theorem(lemma) = rule else { return Ok(None) };
        let sites = sites(self.store, lemma.sides(), pair);
        let mut stages = vec![pair];
        for &site in &sites {
            let [from, to] = stages[stages.len() - 1].map(|side| marked(self.store, side, site));
            let (Some(from), Some(to)) = (from, to) else { return Ok(None) };
            stages.push([from, to]);
        }
        let [from, to] = stages[stages.len() - 1];
        let used = self.kernel.step(self.store, &Theorem::reflexivity(from), to, rule);
        let Some(used) = used.ok().filter(|_| !sites.is_empty()) else { return Ok(None) };
        let mut ends = pair.map(Theorem::reflexivity);
        for (&site, stage) in sites.iter().zip(&stages[1..]) {
            let closure = self.closure(site)?.ok_or_else(|| self.not_basic(citation, site))?;
            for (end, &next) in ends.iter_mut().zip(stage) {
                *end = self.towards(end, next, Rule::Theorem(&closure))?;
            }
        }
        let [ahead, behind] = ends;
        let most = self.towards(&ahead, to, Rule::Theorem(&used))?;
        self.towards(&most, pair[1], Rule::Theorem(&behind)).map(Some)
    }

    /// Extends a chain to a term, unless it ends there.
    fn towards(&mut self, chain: &Theorem, to: Term, rule: Rule<'_>) -> Result<Theorem, Objection> {
        if chain.sides()[1] == to { Ok(chain.clone()) } else { self.extend(chain, to, rule) }
    }

    /// That a thread equals its cast: from earlier lemmas, or else by a search if one is allowed.
    fn closure(
        &mut self,
        site @ CastSite { thread, sort }: CastSite,
    ) -> Result<Option<Theorem>, Objection> {
        let lemmas: Vec<_> = self.earlier.iter().flatten().map(|lemma| lemma.rule()).collect();
        let found = self.closure_by_parts(site, &lemmas)?;
        let Some(cast) = self.store.cast(sort, thread).filter(|_| found.is_none()) else {
            return Ok(found);
        };
        if self.mode == Mode::Verify || matches!(self.store.op(thread), Op::Var(_)) {
            return Ok(None);
        }
        if self.store.has(thread, Has::VARIABLE) {
            return self.by_short_induction([cast, thread], CLOSURE_BYTES);
        }
        // The model only proposes the basic term. It meets a limit if the states are infinitely many.
        let normal = self.store.within(CLOSURE_BYTES, |store| normal_form(store, thread));
        may_go_on(&self.store.budget).map_err(|limit| self.limited(limit))?;
        let basic = normal.ok().map(|it| it.term).filter(|&it| self.store.is_basic(it, sort));
        let Some(basic) = basic else { return Ok(None) };
        let Some(found) = self.derivation([thread, basic], self.store.budget.left())? else {
            return Ok(None);
        };
        let inner = self.certified(&found, &[])?;
        Ok(self.uncast(sort, &inner, Rule::Basic))
    }

    /// Works up from the basic parts. Each other part is a constructor over casts, or has a lemma.
    fn closure_by_parts(
        &mut self,
        CastSite { thread, sort }: CastSite,
        lemmas: &[Rule<'_>],
    ) -> Result<Option<Theorem>, Objection> {
        let store = &*self.store;
        let is_about_casts = |rule: &Rule<'_>| {
            let Rule::Theorem(lemma) = rule else { return false };
            lemma.sides().iter().any(|&side| store.as_cast(side).is_some())
        };
        let rules: Vec<_> =
            lemmas.iter().copied().filter(is_about_casts).chain([Rule::Basic]).collect();
        let mut known = FxHashMap::<Term, Theorem>::default();
        for part in store.subterms(&[thread], |part| store.op(part) != Op::Specification) {
            self.store.budget.check().map_err(|limit| self.limited(limit))?;
            if self.store.sort(part) != Sort::Thread
                || is_plainly_basic(self.store, part, sort, &known)
            {
                continue;
            }
            let mut inner = Theorem::reflexivity(part);
            let mut operands = self.store.operands(part);
            for index in 0..operands.len() {
                let Some(below) = known.get(&operands[index]) else { continue };
                operands[index] = below.sides()[0];
                let next = self.store.with_operands(part, &operands);
                inner = self.extend(&inner, next, Rule::Theorem(below))?;
            }
            for inner in [Theorem::reflexivity(part), inner] {
                if let Some(found) =
                    rules.iter().rev().find_map(|&it| self.uncast(sort, &inner, it))
                {
                    known.insert(part, found);
                    break;
                }
            }
        }
        Ok(known.remove(&thread))
    }

    /// From `t = u`, and a rule that takes the cast off `u`, that the cast of `t` equals `t`.
    fn uncast(&mut self, sort: Sort, inner: &Theorem, rule: Rule<'_>) -> Option<Theorem> {
        let [thread, other] = inner.sides();
        let (cast, recast) = (self.store.cast(sort, thread)?, self.store.cast(sort, other)?);
        let chain = self.towards(&Theorem::reflexivity(cast), recast, Rule::Theorem(inner)).ok()?;
        let chain = self.extend(&chain, other, rule).ok()?;
        let chain = self.towards(&chain, thread, Rule::Theorem(inner)).ok()?;
        self.discharged(chain).ok()
    }

    fn not_basic(&self, citation: &Citation, CastSite { thread, sort }: CastSite) -> Objection {
        let store = &*self.store;
        let (name, shown) = (store.text(citation.name), brief(store, thread));
        let word = sort.keyword().unwrap_or_default();
        let objection = Objection::new(format!(
            "`{name}` holds only of {word} threads, and `{shown}` was not shown to equal one"
        ));
        let parts = store.subterms(&[thread], |_| true);
        let has = |op| parts.iter().any(|&part| store.op(part) == op);
        // An interleaving removes the forks of its threads.
        let outside = store.subterms(&[thread], |it| !matches!(store.op(it), Op::Si | Op::Turn));
        let forks =
            outside.iter().any(|&it| matches!(store.op(it), Op::Fork | Op::Var(Sort::PrBtaNt)));
        objection.with(if has(Op::Var(Sort::Thread)) {
            "a variable of the sort `thread` may be infinite, and the lemma is about finite threads"
                .into()
        } else if sort == Sort::PrBta && forks {
            "it may fork, and a prBTA thread does not; the sort prBTAnt allows forks".into()
        } else if store.has(thread, Has::RECURSION) {
            "a `rec` may be infinite, and the lemma is about finite threads".into()
        } else {
            format!("help: first prove a lemma that has `{word}({shown}) = {shown}` as an instance")
        })
    }
}

/// Whether a part is basic at its top, over operands that needed no cast.
fn is_plainly_basic(
    store: &Store,
    part: Term,
    sort: Sort,
    known: &FxHashMap<Term, Theorem>,
) -> bool {
    !store.operands(part).iter().any(|it| known.contains_key(it)) && store.is_basic(part, sort)
}

/// What the variables of a lemma for basic threads would stand for in a step, if that is not basic.
/// A thread comes before its parts.
fn sites(store: &mut Store, [left, right]: [Term; 2], pair: [Term; 2]) -> Vec<CastSite> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![pair], FxHashSet::default());
    while let Some(pair @ [a, b]) = pending.pop() {
        let values = matched(store, vec![[left, a], [right, b]])
            .or_else(|| matched(store, vec![[left, b], [right, a]]));
        let Some(values) = values else {
            let below = congruence(store, pair).into_iter().flatten();
            pending.extend(below.filter(|&[a, b]| a != b && seen.insert([a, b])));
            continue;
        };
        for (variable, thread) in values {
            if let Op::Var(sort @ (Sort::PrBta | Sort::PrBtaNt)) = store.op(variable)
                && !store.is_basic(thread, sort)
            {
                found.push(CastSite { thread, sort });
            }
        }
    }
    found.sort_unstable_by(|a, b| b.cmp(a));
    found.dedup();
    found
}

/// The values of the variables for threads and families that make each `[pattern, term]` alike in
/// its operators. The kernel compares the rest.
fn matched(store: &Store, mut pending: Vec<[Term; 2]>) -> Option<FxHashMap<Term, Term>> {
    let (mut values, mut seen) = (FxHashMap::default(), FxHashSet::default());
    while let Some(pair @ [pattern, term]) = pending.pop() {
        if !seen.insert(pair) {
            continue;
        } else if matches!(store.op(pattern), Op::Var(_)) {
            if *values.entry(pattern).or_insert(term) != term {
                return None;
            }
            continue;
        }
        let [own, others] = pair.map(|it| store.operands(it));
        if store.op(pattern) != store.op(term) || own.len() != others.len() {
            return None;
        }
        pending.extend(own.into_iter().zip(others).map(<[Term; 2]>::from));
    }
    Some(values)
}

/// A term with a cast around each occurrence of a thread, outside other casts and specifications.
fn marked(store: &mut Store, whole: Term, CastSite { thread, sort }: CastSite) -> Option<Term> {
    let cast = store.cast(sort, thread)?;
    store.substitute(whole, |store, part| match store.op(part) {
        _ if part == thread => Replacement::With(cast),
        Op::Rec => Replacement::With(part),
        _ if store.as_cast(part).is_some() => Replacement::With(part),
        _ => Replacement::Descend,
    })
}
