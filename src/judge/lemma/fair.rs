//! Finds the premises of FAIR, and fits its solutions to a step.

use rustc_hash::FxHashSet;

use super::scheme::Use;
use super::solve::solutions;
use super::{Checker, Objection};
use crate::base::error::Status;
use crate::base::limits::Limit;
use crate::language::syntax::print::brief;
use crate::language::syntax::{Condition, Relation};
use crate::language::term::{Has, Op, Replacement, Sort, Store, Term, TermView};
use crate::logic::kernel::{self, Rule, Share, Solution, Theorem, leaves};
use crate::logic::meadow;

/// A loop of `tau`: its equations, and for each where it leads, as `hide(exit)` or `D`.
struct Loop {
    premises: Vec<Theorem>,
    solutions: Vec<Term>,
}

/// A use of an axiom on the way to hiding the ends of a choice, and what it leaves in their places.
struct HidingStage {
    axiom: &'static str,
    stop: Term,
    dead: Term,
}

impl Checker<'_, '_> {
    /// `hidden = target` by FAIR, unless that is not of the form that FAIR concludes. The target
    /// may have `S` and `D` where the solution has `hide(S)` and `hide(D)`.
    pub(super) fn fair_equation(
        &mut self,
        cited: &Use<'_>,
        [hidden, target]: [Term; 2],
    ) -> Option<Result<Theorem, Objection>> {
        let TermView::Hide { thread } = self.store.view(hidden) else { return None };
        Some(self.solving_loop(cited, hidden, thread, target))
    }

    /// The same, where `hidden` is `hide(thread)`.
    fn solving_loop(
        &mut self,
        cited: &Use<'_>,
        hidden: Term,
        thread: Term,
        target: Term,
    ) -> Result<Theorem, Objection> {
        let mut found = self.find_loop(cited, Some(thread), Some(target))?;
        let Some(own) = found.premises.iter().position(|p| p.sides()[0] == thread) else {
            let thread = brief(self.store, thread);
            return Err(Objection::new(format!("FAIR lacks a premise for `{thread}`")));
        };
        let solved = found.solutions[own];
        let mut owing = None;
        for chain in [Theorem::reflexivity(target), self.hiding_ends(target, solved)?] {
            found.solutions[own] = chain.sides()[1];
            match self.conclude_loop(&found) {
                Ok(solution) => {
                    let link = self.extend(&chain, hidden, Rule::Solution(&solution))?.symmetry();
                    // With open weights, the kernel takes a wrong solution too, at a false condition.
                    if let Ok(link) = self.discharged(link.clone()) {
                        return Ok(link);
                    }
                    owing = Some(link);
                }
                Err(objection) if objection.status == Status::Fails => {}
                Err(limit) => return Err(limit),
            }
        }
        if let Some(link) = owing {
            return Ok(link);
        }
        found.solutions[own] = solved;
        self.conclude_loop(&found)?;
        let objection = Objection::new("this is not the solution that FAIR gives");
        Err(objection.contrasting(self.store, solved, target))
    }

    /// What FAIR concludes from the named premises, or else from the loop that `root` enters.
    pub(super) fn fair_solution(
        &mut self,
        cited: &Use<'_>,
        root: Option<Term>,
    ) -> Result<Solution, Objection> {
        let found = self.find_loop(cited, root, None)?;
        self.conclude_loop(&found)
    }

    fn conclude_loop(&mut self, found: &Loop) -> Result<Solution, Objection> {
        let premises: Vec<_> = found.premises.iter().zip(found.solutions.iter().copied()).collect();
        let solution = self.kernel.fair(self.store, &premises);
        solution.map_err(|refusal| Objection::refused(self.store, &refusal))
    }

    /// Solutions that the writer gave are kept. They and `target` show where the loop is left.
    fn find_loop(
        &mut self,
        cited: &Use<'_>,
        root: Option<Term>,
        target: Option<Term>,
    ) -> Result<Loop, Objection> {
        let given: Vec<Term> = cited.named.iter().filter_map(|premise| premise.label).collect();
        let mut premises: Vec<Theorem> =
            cited.named.iter().map(|named| named.theorem.clone()).collect();
        if !premises.is_empty() && given.len() == premises.len() {
            return Ok(Loop { premises, solutions: given });
        }
        let mut exits = FxHashSet::default();
        for solution in given.into_iter().chain(target) {
            let arms = arms(self.store, solution).map_err(|limit| self.limited(limit))?;
            for (arm, _) in arms {
                if let TermView::Hide { thread } = self.store.view(arm) {
                    exits.insert(thread);
                }
            }
        }
        if premises.is_empty() {
            premises = self.loop_premises(cited, root, &exits)?;
        }
        let premises = self.with_settled_weights(premises, &exits)?;
        let solved = solutions(self.store, self.given, &premises, &exits);
        let mut solutions = solved.map_err(|limit| self.limited(limit))?;
        for (solution, premise) in solutions.iter_mut().zip(&cited.named) {
            *solution = premise.label.unwrap_or(*solution);
        }
        Ok(Loop { premises, solutions })
    }

    /// The premises with 0 or 1 for each weight that the statement's conditions make so. The kernel
    /// takes an arm with an open weight for a way out of the loop.
    fn with_settled_weights(
        &mut self,
        mut premises: Vec<Theorem>,
        exits: &FxHashSet<Term>,
    ) -> Result<Vec<Theorem>, Objection> {
        let given = self.given;
        if given.is_empty() {
            return Ok(premises);
        }
        let states: FxHashSet<Term> = premises.iter().map(|premise| premise.sides()[0]).collect();
        for premise in &mut premises {
            let body = premise.sides()[1];
            let settled = self.store.substitute(body, |store, part| {
                let is_leaf = part != body && states.contains(&part) || exits.contains(&part);
                match store.view(part) {
                    _ if is_leaf || !store.has(part, Has::VARIABLE) => Replacement::With(part),
                    TermView::Choice { .. } | TermView::Post { action: Term::TAU, .. } => {
                        Replacement::Descend
                    }
                    _ if store.sort(part) == Sort::Number => {
                        Replacement::With(settled_weight(store, given, part))
                    }
                    _ => Replacement::With(part),
                }
            });
            if let Some(settled) = settled.filter(|&settled| settled != body) {
                *premise = self.extend(premise, settled, Rule::Meadow)?;
            }
        }
        Ok(premises)
    }

    /// An equation that starts with `tau` for `root` and each thread that it leads to, if an earlier
    /// lemma or RDP gives one.
    fn loop_premises(
        &mut self,
        cited: &Use<'_>,
        root: Option<Term>,
        exits: &FxHashSet<Term>,
    ) -> Result<Vec<Theorem>, Objection> {
        let (mut premises, mut pending) = (Vec::new(), Vec::from_iter(root));
        let mut seen: FxHashSet<Term> = root.into_iter().collect();
        while let Some(thread) = pending.pop() {
            let mut candidates = cited.starting_at(thread).to_vec();
            candidates.push(self.unfolded(Theorem::reflexivity(thread))?);
            for candidate in candidates {
                // A thread with a lemma of its own is not looked into.
                let is_leaf = |_: &Store, term, guarded: bool| {
                    guarded && !cited.starting_at(term).is_empty() || exits.contains(&term)
                };
                let reached = leaves(self.store, candidate.sides()[1], is_leaf, &mut Vec::new());
                let mut next = reached.map_err(|limit| self.limited(limit))?;
                next.retain(|&(_, guarded), _| guarded);
                if !next.is_empty() {
                    let next = next.into_keys().map(|(term, _)| term);
                    pending.extend(next.filter(|term| !exits.contains(term) && seen.insert(*term)));
                    premises.push(candidate);
                    break;
                }
            }
        }
        Ok(premises)
    }

    /// `target = t`, where t has `hide(S)` for each `S` that is an arm of the target, and `hide(D)`
    /// for as much of each `D` as the solution has.
    fn hiding_ends(&mut self, target: Term, solved: Term) -> Result<Theorem, Objection> {
        let [hidden_stop, hidden_dead] =
            [Term::STOP, Term::DEAD].map(|end| self.store.make(Op::Hide, &[end]));
        let arms = arms(self.store, solved).map_err(|limit| self.limited(limit))?;
        let [hidden, plain] = [hidden_dead, Term::DEAD].map(|end| {
            let weight = arms.iter().find(|(arm, _)| *arm == end);
            weight.map_or(Term::ZERO, |(_, weight)| weight.term(self.store))
        });
        // What `D` becomes: first a choice between two copies of it, of which one is then hidden.
        let (split, dead) = if hidden == Term::ZERO {
            (Term::DEAD, Term::DEAD)
        } else if plain == Term::ZERO {
            (Term::DEAD, hidden_dead)
        } else {
            let both = self.store.sum(hidden, plain);
            let share = self.store.quotient(hidden, both);
            let mut choice = |first| self.store.make(Op::Choice, &[first, share, Term::DEAD]);
            (choice(Term::DEAD), choice(hidden_dead))
        };
        let stages = [
            HidingStage { axiom: "prA3", stop: Term::STOP, dead: split },
            HidingStage { axiom: "TA2", stop: Term::STOP, dead },
            HidingStage { axiom: "TA1", stop: hidden_stop, dead },
        ];
        let mut chain = Theorem::reflexivity(target);
        for stage in stages {
            let next = self.store.substitute(target, |store, term| match store.op(term) {
                Op::Stop => Replacement::With(stage.stop),
                Op::Dead => Replacement::With(stage.dead),
                Op::Choice => Replacement::Descend,
                _ => Replacement::With(term),
            });
            chain = self.by_shipped(&chain, next.unwrap_or(target), stage.axiom)?;
        }
        Ok(chain)
    }
}

fn settled_weight(store: &mut Store, given: &[Condition], weight: Term) -> Term {
    let follows = |&end: &Term| {
        let equal = Condition { relation: Relation::Equal, args: [weight, end] };
        meadow::follows(store, given, equal) == Ok(true)
    };
    [Term::ZERO, Term::ONE].into_iter().find(follows).unwrap_or(weight)
}

/// What the choices at the top of a term choose between.
fn arms(store: &mut Store, term: Term) -> Result<Vec<(Term, Share)>, Limit> {
    let found = kernel::arms(store, term, &mut Vec::new())?;
    Ok(found.into_iter().map(|((arm, _), weight)| (arm, weight)).collect())
}
