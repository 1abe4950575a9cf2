//! Finds the premises of RSP among given lemmas and unfoldings by RDP.

use rustc_hash::{FxHashMap, FxHashSet};

use super::scheme::Use;
use super::{Checker, Objection};
use crate::base::error::Status;
use crate::language::syntax::print::brief;
use crate::language::term::{Has, Op, Store, Term, TermView};
use crate::logic::kernel::{Refusal, Rule, Solution, Theorem, congruence};

/// The thread that each variable's name is taken to stand for.
type ThreadsByName = FxHashMap<Term, Term>;

/// The variable at which the search for premises starts, and the thread that it stands for.
#[derive(Clone, Copy)]
pub(super) struct RootVariable {
    name: Term,
    thread: Term,
}

impl Checker<'_, '_> {
    /// `thread = constant` by RSP, unless that is not of the form that RSP concludes.
    pub(super) fn rsp_equation(
        &mut self,
        cited: &Use<'_>,
        [thread, constant]: [Term; 2],
    ) -> Option<Result<Theorem, Objection>> {
        let TermView::Rec { name, specification } = self.store.view(constant) else { return None };
        if cited.specification.is_some_and(|given| given != specification) {
            return None;
        }
        let root = RootVariable { name, thread };
        let objection = match self.solving(cited, root, specification) {
            Ok(theorem) => return Some(Ok(theorem)),
            Err(objection) => objection,
        };
        // The equations that the variable does not depend on need no premises.
        if let Some(part) = reached(self.store, name, specification)
            && part != specification
            && objection.status == Status::Fails
            && let Ok(chain) = self.solving(cited, root, part)
        {
            return Some(self.widened(&chain, name, part, specification));
        }
        Some(Err(objection))
    }

    fn solving(
        &mut self,
        cited: &Use<'_>,
        root: RootVariable,
        specification: Term,
    ) -> Result<Theorem, Objection> {
        let solution = self.rsp_solution(cited, specification, Some(root))?;
        let constant = self.store.make(Op::Rec, &[root.name, specification]);
        self.extend(&Theorem::reflexivity(root.thread), constant, Rule::Solution(&solution))
    }

    /// Extends a chain from the constant for `root` in `part` to that in the larger specification
    /// `whole`, whose constants solve the smaller one too.
    fn widened(
        &mut self,
        chain: &Theorem,
        root: Term,
        part: Term,
        whole: Term,
    ) -> Result<Theorem, Objection> {
        let mut premises = Vec::new();
        for [name, _] in self.store.equations(part).to_vec() {
            let constant = self.store.make(Op::Rec, &[name, whole]);
            let body = self.store.unfold(constant).unwrap_or(constant);
            premises.push((name, self.by_shipped(&Theorem::reflexivity(constant), body, "RDP")?));
        }
        let premises: Vec<_> = premises.iter().map(|(name, premise)| (*name, premise)).collect();
        let solution = self.kernel.rsp(self.store, part, &premises);
        let solution = solution.map_err(|refusal| Objection::refused(self.store, &refusal))?;
        let constant = self.store.make(Op::Rec, &[root, whole]);
        self.extend(chain, constant, Rule::Solution(&solution))
    }

    /// The premise for `root` shows the threads of the variables in its body, and so on. The first
    /// premise that fits is taken.
    pub(super) fn rsp_solution(
        &mut self,
        cited: &Use<'_>,
        specification: Term,
        root: Option<RootVariable>,
    ) -> Result<Solution, Objection> {
        let mut labelled = FxHashMap::default();
        for premise in &cited.named {
            let Some(name) = premise.label else { continue };
            if self.store.body(specification, name).is_none()
                || labelled.insert(name, premise.theorem).is_some()
            {
                return Err(Objection::refused(self.store, &Refusal::Unmatched(name)));
            }
        }
        // Premises that are given in full need no search, which would not see past a pile of `sd`.
        let full: Vec<_> =
            cited.named.iter().filter_map(|it| Some((it.label?, it.theorem))).collect();
        let starts_at = |root: RootVariable| {
            labelled.get(&root.name).is_some_and(|it| it.sides()[0] == root.thread)
        };
        let mut bad_pile = None;
        if root.is_none_or(starts_at) && full.len() == self.store.equations(specification).len() {
            match self.kernel.rsp(self.store, specification, &full) {
                Ok(solution) => return Ok(solution),
                Err(refusal @ (Refusal::Unfixed(_) | Refusal::Lacks(_))) => {
                    bad_pile = Some(Objection::refused(self.store, &refusal));
                }
                Err(_) => {}
            }
        }
        let mut threads: ThreadsByName =
            root.map(|root| (root.name, root.thread)).into_iter().collect();
        let mut pending: Vec<Term> =
            self.store.equations(specification).iter().rev().map(|&[name, _]| name).collect();
        pending.extend(root.map(|root| root.name));
        let mut premises: FxHashMap<Term, Theorem> = FxHashMap::default();
        while let Some(name) = pending.pop() {
            let Some(body) = self.store.body(specification, name) else { continue };
            if premises.contains_key(&name) {
                continue;
            }
            let candidates = candidates(cited, labelled.get(&name).copied(), threads.get(&name));
            let mut found = None;
            for candidate in candidates {
                let mut guesses = ThreadsByName::from_iter([(name, candidate.sides()[0])]);
                if let Some(premise) =
                    self.shaped(cited, &candidate, body, &threads, &mut guesses)?
                {
                    found = Some((premise, guesses));
                    break;
                }
            }
            let Some((premise, guesses)) = found else {
                return Err(bad_pile.unwrap_or_else(|| self.missing_premise(name, body, &threads)));
            };
            pending.extend(guesses.keys());
            threads.extend(guesses);
            premises.insert(name, premise);
        }
        let premises: Vec<_> = premises.iter().map(|(&name, premise)| (name, premise)).collect();
        let solution = self.kernel.rsp(self.store, specification, &premises);
        solution.map_err(|refusal| Objection::refused(self.store, &refusal))
    }

    fn missing_premise(&mut self, name: Term, body: Term, threads: &ThreadsByName) -> Objection {
        let mut thread = |store: &mut Store, name| {
            Some(threads.get(&name).copied().unwrap_or_else(|| store.make(Op::Bound, &[name])))
        };
        let sides = [thread(self.store, name), self.store.bind(body, &mut thread)];
        let [left, right] = sides.map(|side| brief(self.store, side.unwrap_or(body)));
        Objection::new(format!("RSP lacks a premise for `{}`", self.store.text(name)))
            .with(format!("expected: a lemma that states `{left} = {right}`"))
    }

    /// Extends a chain until its last term is `body` with threads for its variables. A variable
    /// that has no thread yet gets the one that stands in its place, as a guess.
    fn shaped(
        &mut self,
        cited: &Use<'_>,
        chain: &Theorem,
        body: Term,
        threads: &ThreadsByName,
        guesses: &mut ThreadsByName,
    ) -> Result<Option<Theorem>, Objection> {
        let root = [body, chain.sides()[1]];
        let mut done: FxHashMap<[Term; 2], Theorem> = FxHashMap::default();
        let mut stack = vec![(root, None)];
        while let Some((pair @ [pattern, term], opened)) = stack.pop() {
            let link = match opened {
                Some(opened) => Some(self.with_operands(opened, pattern, &done)?),
                None if done.contains_key(&pair) => continue,
                None if !self.store.has(pattern, Has::BOUND) => self.link(cited, term, pattern)?,
                None => {
                    let TermView::Bound { name } = self.store.view(pattern) else {
                        let opened = self.unfolded(Theorem::reflexivity(term))?;
                        let opened = self.respelled(opened, pattern);
                        let Some(below) = congruence(self.store, [pattern, opened.sides()[1]])
                        else {
                            return Ok(None);
                        };
                        stack.push((pair, Some(opened)));
                        stack.extend(below.into_iter().rev().map(|pair| (pair, None)));
                        continue;
                    };
                    let known = threads.get(&name).copied();
                    let thread = known.unwrap_or_else(|| *guesses.entry(name).or_insert(term));
                    self.link(cited, term, thread)?
                }
            };
            let Some(link) = link else { return Ok(None) };
            done.insert(pair, link);
        }
        let link = &done[&root];
        self.extend(chain, link.sides()[1], Rule::Theorem(link)).map(Some)
    }

    /// Extends a chain by MEADOW, if that gives its last term the weight or action of the pattern.
    fn respelled(&mut self, chain: Theorem, pattern: Term) -> Theorem {
        let top = chain.sides()[1];
        if self.store.op(top) != self.store.op(pattern) {
            return chain;
        }
        let operands = self.store.operands(top);
        let next = self.store.with_operands(pattern, &operands);
        self.by_meadow(&chain, next).unwrap_or(chain)
    }

    fn by_meadow(&mut self, chain: &Theorem, to: Term) -> Option<Theorem> {
        let from = chain.sides()[1];
        if from == to || !self.store.has(from, Has::VARIABLE) && !self.store.has(to, Has::VARIABLE)
        {
            return None;
        }
        let longer = self.extend(chain, to, Rule::Meadow).ok()?;
        self.discharged(longer).ok()
    }

    /// Extends a chain by what `done` proves of each operand of its last term.
    fn with_operands(
        &mut self,
        mut chain: Theorem,
        pattern: Term,
        done: &FxHashMap<[Term; 2], Theorem>,
    ) -> Result<Theorem, Objection> {
        let top = chain.sides()[1];
        let mut operands = self.store.operands(top);
        for (index, part) in self.store.operands(pattern).into_iter().enumerate() {
            let link = &done[&[part, operands[index]]];
            if link.sides()[1] != operands[index] {
                operands[index] = link.sides()[1];
                let next = self.store.with_operands(top, &operands);
                chain = self.extend(&chain, next, Rule::Theorem(link))?;
            }
        }
        Ok(chain)
    }

    /// `from = to`, if they are the same, or one premise or one use of RDP or MEADOW apart.
    fn link(
        &mut self,
        cited: &Use<'_>,
        from: Term,
        to: Term,
    ) -> Result<Option<Theorem>, Objection> {
        if from == to || self.store.unfold(from) == Some(to) || self.store.unfold(to) == Some(from)
        {
            return self.by_shipped(&Theorem::reflexivity(from), to, "RDP").map(Some);
        }
        let known = cited.starting_at(from).iter().find(|known| known.sides()[1] == to).cloned();
        Ok(known.or_else(|| self.by_meadow(&Theorem::reflexivity(from), to)))
    }
}

/// The part of a specification that the variable of this name depends on.
fn reached(store: &mut Store, root: Term, specification: Term) -> Option<Term> {
    let (mut equations, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending = vec![store.make(Op::Bound, &[root])];
    while let Some(term) = pending.pop() {
        if !store.has(term, Has::BOUND) || !seen.insert(term) {
            continue;
        } else if let TermView::Bound { name } = store.view(term) {
            let body = store.body(specification, name)?;
            equations.push([name, body]);
            pending.push(body);
        } else {
            pending.extend(store.operands(term));
        }
    }
    store.specification(equations)
}

/// The equations that might start the premise for a variable with this label and thread.
fn candidates(cited: &Use<'_>, labelled: Option<&Theorem>, thread: Option<&Term>) -> Vec<Theorem> {
    let both_ways = |premise: &Theorem| [premise.clone(), premise.symmetry()];
    let mut all: Vec<Theorem> = match (labelled, thread) {
        (Some(premise), _) => both_ways(premise).into(),
        (None, Some(&thread)) => {
            [cited.starting_at(thread), &[Theorem::reflexivity(thread)]].concat()
        }
        (None, None) => cited.named.iter().flat_map(|premise| both_ways(premise.theorem)).collect(),
    };
    all.retain(|premise| thread.is_none_or(|&thread| premise.sides()[0] == thread));
    all
}
