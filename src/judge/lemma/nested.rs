//! Walks the tree of a proof: local lemmas, inductions and cases, each with its goal.

use std::ops::Range;

use super::{Checker, Fault, LocalName, Mode, Objection};
use crate::base::error::Status;
use crate::base::source::Source;
use crate::language::syntax::certificate::CaseMove;
use crate::language::syntax::print::{brief, brief_law, conditions};
use crate::language::syntax::script::{
    Citation, Content, FormCase, ProofBody, Script, Step, Tactic, WhenCase,
};
use crate::language::syntax::{Condition, Equation};
use crate::language::term::{Sort, Store, Term};
use crate::logic::kernel::{Induction, Kernel, Refusal, Split, Theorem};
use crate::logic::proof::Proved;
use crate::logic::theory::Theory;

type Walked<T = Theorem> = Result<T, Box<Fault>>;

/// The check of one statement. It ends at the first fault, and its lists then hold leftovers.
pub(super) struct ProofWalk<'w, 'a> {
    pub theory: &'a Theory,
    pub kernel: &'w mut Kernel<'a>,
    pub store: &'w mut Store,
    pub script: &'w Script,
    pub source: &'w Source,
    pub mode: Mode,
    /// The earlier statements, and then what `locals` names.
    pub proved: &'w mut Vec<Result<Proved, Status>>,
    pub locals: Vec<LocalName>,
    /// The cases on the way from the innermost lemma to the goal.
    pub trail: Vec<String>,
}

impl<'a> ProofWalk<'_, 'a> {
    pub fn statement(&mut self, content: &Content, span: &Range<usize>) -> Walked<Proved> {
        let proved = self.content(content, span)?;
        if self.locals.is_empty() && proved.theorem().is_some_and(Theorem::is_hypothetical) {
            let objection = Objection::new("this rests on a hypothesis outside its induction");
            return Err(self.fault(objection, span, &[], None));
        }
        Ok(proved)
    }

    fn content(&mut self, content: &Content, span: &Range<usize>) -> Walked<Proved> {
        match content {
            Content::Check { .. } => {
                let objection = Objection::new("the kernel alone cannot decide a `check`")
                    .with("help: state it as a lemma, or run `prta replay`");
                Err(self.fault(objection, span, &[], None))
            }
            Content::Solution { rule, .. } => {
                let solution = self.checker(&[]).solution(rule).map(Proved::Solution);
                solution.map_err(|it| self.fault(it, span, std::slice::from_ref(rule), None))
            }
            Content::Lemma { law, proof, .. } => {
                let outer = std::mem::take(&mut self.trail);
                let theorem = self.body(proof, law)?;
                self.trail = outer;
                Ok(Proved::Theorem(theorem))
            }
        }
    }

    fn checker<'c>(&'c mut self, given: &'c [Condition]) -> Checker<'c, 'a> {
        let Self { theory, kernel, store, script, mode, proved, locals, .. } = self;
        Checker { theory, kernel, store, script, mode: *mode, earlier: proved, locals, given }
    }

    /// Brings the hypothesis of an induction in sight.
    pub fn assume(&mut self, induction: &Induction, name: Term, span: &Range<usize>) -> Walked<()> {
        let hypothesis = self.kernel.hypothesis(self.store, induction);
        let hypothesis = hypothesis.map_err(|it| self.refused(&it, span, &induction.law))?;
        self.declare(
            LocalName { name, ceiling: Some(induction.ceiling) },
            Proved::Theorem(hypothesis),
        );
        Ok(())
    }

    fn declare(&mut self, local: LocalName, proved: Proved) {
        self.locals.push(local);
        self.proved.push(Ok(proved));
    }

    fn forget(&mut self, count: usize) {
        self.locals.truncate(self.locals.len() - count);
        self.proved.truncate(self.proved.len() - count);
    }

    fn body(&mut self, body: &ProofBody, goal: &Equation) -> Walked {
        let span = &body.span;
        self.store.budget.check().map_err(|limit| self.refused(&limit.into(), span, goal))?;
        for local in &body.lemmas {
            let proved = self.content(&local.content, &local.span)?;
            if let Some(name) = local.content.name() {
                self.declare(LocalName { name, ceiling: None }, proved);
            }
        }
        let theorem = match &body.tactic {
            Tactic::Chain { first, steps, certificate } => {
                self.chain(*first, steps, certificate.as_deref(), span, goal)
            }
            Tactic::Rules(_) if goal.left == goal.right => {
                self.chain(goal.left, &[], None, span, goal)
            }
            Tactic::Rules(rules) => {
                let step = Step { to: goal.right, span: span.clone(), by: rules.clone() };
                self.chain(goal.left, &[step], None, span, goal)
            }
            Tactic::Premises { premises, certificate } => {
                let mut checker = self.checker(&goal.conditions);
                let theorem = checker.by_cases(goal, premises, certificate.as_deref());
                theorem.map_err(|objection| self.fault(objection, span, &[], Some(goal)))
            }
            Tactic::Turns(premises) => {
                let theorem = self.checker(&goal.conditions).by_turns(goal, premises);
                theorem.map_err(|objection| self.fault(objection, span, &[], Some(goal)))
            }
            Tactic::Induction { variables, ceiling, hypothesis, body } => {
                let ceiling = ceiling.unwrap_or_else(|| self.fresh_ceiling(body, goal));
                let induction =
                    Induction { law: goal.clone(), variables: variables.clone(), ceiling };
                self.induction(&induction, *hypothesis, body)
            }
            Tactic::Forms { variable, focus, cases, otherwise } => {
                let split = Split { law: goal.clone(), variable: *variable, focus: *focus };
                self.forms(&split, cases, otherwise.as_deref(), span)
            }
            Tactic::Conditions { cases, otherwise, certificate } => {
                let premises = self.distinction(cases, otherwise.as_deref(), goal)?;
                let premises: Vec<_> = premises.iter().collect();
                let mut checker = self.checker(&goal.conditions);
                let theorem = checker.combined(goal, &premises, certificate.as_deref());
                theorem.map_err(|objection| self.fault(objection, span, &[], Some(goal)))
            }
        }?;
        self.forget(body.lemmas.len());
        Ok(theorem)
    }

    fn chain(
        &mut self,
        first: Term,
        steps: &[Step],
        certificate: Option<&[CaseMove]>,
        span: &Range<usize>,
        goal: &Equation,
    ) -> Walked {
        let mut chain = Theorem::reflexivity(first);
        for step in steps {
            let longer = self.checker(&goal.conditions).step(&chain, step, certificate.is_some());
            chain = longer.map_err(|it| self.fault(it, &step.span, &step.by, Some(goal)))?;
        }
        let what = if self.trail.is_empty() { "lemma" } else { "goal" };
        let theorem = self.checker(&goal.conditions).conclude(&chain, goal, certificate, what);
        theorem.map_err(|objection| self.fault(objection, span, &[], Some(goal)))
    }

    fn fresh_ceiling(&mut self, body: &ProofBody, goal: &Equation) -> Term {
        let mut avoid = [goal.terms(), body.terms()].concat();
        avoid.extend(self.locals.iter().filter_map(|local| local.ceiling));
        self.store.fresh_variable("N", Sort::Ceiling, &avoid)
    }

    fn induction(&mut self, induction: &Induction, name: Term, body: &ProofBody) -> Walked {
        let (law, span) = (&induction.law, &body.span);
        self.require_in_goal(&induction.variables, span, law)?;
        let goal = induction.goal(self.store).map_err(|it| self.refused(&it, span, law))?;
        self.assume(induction, name, span)?;
        let premise = self.body(body, &goal)?;
        self.forget(1);
        let theorem = self.kernel.induction(self.store, induction, &premise);
        theorem.map_err(|refusal| self.refused(&refusal, span, law))
    }

    /// A variable that an outer case has replaced is still in sight, but it means nothing there.
    fn require_in_goal(&self, wanted: &[Term], span: &Range<usize>, goal: &Equation) -> Walked<()> {
        let own = self.store.variables(&goal.terms());
        let Some(&absent) = wanted.iter().find(|it| !own.contains(it)) else { return Ok(()) };
        let message = format!("the goal has no variable `{}`", brief(self.store, absent));
        Err(self.fault(Objection::new(message), span, &[], Some(goal)))
    }

    fn forms(
        &mut self,
        split: &Split,
        cases: &[FormCase],
        otherwise: Option<&ProofBody>,
        span: &Range<usize>,
    ) -> Walked {
        let law = &split.law;
        self.require_in_goal(&[split.variable], span, law)?;
        let forms = split.forms(self.store).map_err(|it| self.refused(&it, span, law))?;
        let (mut left, mut arms) = (forms.clone(), Vec::new());
        for FormCase { form: given, body } in cases {
            let found = left.iter().position(|&form| split.is_variant(self.store, form, *given));
            let Some(index) = found.filter(|_| self.reused(split, *given).is_none()) else {
                let objection = self.misfit(split, &forms, *given);
                return Err(self.fault(objection, &body.span, &[], Some(law)));
            };
            left.remove(index);
            arms.push((*given, Some(body)));
        }
        // A missing case comes first, since it is quick to tell.
        let place = if otherwise.is_some() { arms.len() } else { 0 };
        arms.splice(place..place, left.into_iter().map(|form| (form, otherwise)));
        let mut premises = Vec::new();
        for (form, body) in arms {
            let goal = split.goal(self.store, form).map_err(|it| self.refused(&it, span, law))?;
            let Some(goal) = goal else { continue };
            let case =
                format!("{} = {}", brief(self.store, split.variable), brief(self.store, form));
            let Some(body) = body else {
                let objection = Objection::new(format!("the case `{case}` is missing"));
                self.trail.push(case);
                return Err(self.fault(objection, span, &[], Some(&goal)));
            };
            self.trail.push(case);
            premises.push((form, self.body(body, &goal)?));
            self.trail.pop();
        }
        let premises: Vec<_> = premises.iter().map(|(form, theorem)| (*form, theorem)).collect();
        self.kernel.split(self.store, split, &premises).map_err(|it| self.refused(&it, span, law))
    }

    /// A variable of a pattern whose name the goal has already, for a variable or a constant.
    fn reused(&self, split: &Split, pattern: Term) -> Option<Term> {
        let taken = self.store.subterms(&split.law.terms(), |_| true);
        let is_new = |it: &Term| *it != split.variable && Some(*it) != split.focus;
        let is_taken = |it: &Term| self.store.args(*it).iter().any(|name| taken.contains(name));
        self.store.variables(&[pattern]).into_iter().filter(is_new).find(is_taken)
    }

    /// Why a pattern is none of the forms that are left.
    fn misfit(&mut self, split: &Split, forms: &[Term], pattern: Term) -> Objection {
        let [variable, given] = [split.variable, pattern].map(|term| brief(self.store, term));
        if let Some(reused) = self.reused(split, pattern) {
            let name = brief(self.store, reused);
            return Objection::new(format!("a pattern needs new names, and the goal has `{name}`"));
        } else if forms.iter().any(|&form| split.is_variant(self.store, form, pattern)) {
            return Objection::new(format!("there is already a case for `{given}`"))
                .with("help: inner cases need `end` before the next outer one");
        }
        let forms: Vec<_> = forms.iter().map(|&form| brief(self.store, form)).collect();
        Objection::new(format!("`{given}` is not one of the general forms of `{variable}`")).with(
            format!("help: with any new names, each used once, they are `{}`", forms.join("`, `")),
        )
    }

    /// The goal under the conditions of each case. `otherwise` denies those that stand alone.
    fn distinction(
        &mut self,
        cases: &[WhenCase],
        otherwise: Option<&ProofBody>,
        goal: &Equation,
    ) -> Walked<Vec<Theorem>> {
        let single = cases.iter().filter(|case| case.conditions.len() == 1);
        let denied: Vec<_> = single.map(|case| case.conditions[0].negated()).collect();
        let stated = cases.iter().map(|case| (&case.conditions, &case.body));
        let mut premises = Vec::new();
        for (own, body) in stated.chain(otherwise.map(|body| (&denied, body))) {
            let law = Equation { conditions: [&goal.conditions[..], own].concat(), ..*goal };
            self.trail.push(if own.is_empty() {
                "otherwise".into()
            } else {
                conditions(self.store, own)
            });
            premises.push(self.body(body, &law)?);
            self.trail.pop();
        }
        Ok(premises)
    }

    fn refused(&self, refusal: &Refusal, span: &Range<usize>, goal: &Equation) -> Box<Fault> {
        self.fault(Objection::refused(self.store, refusal), span, &[], Some(goal))
    }

    /// Places an objection. Within a case or an induction, it adds the goal and the hypotheses.
    fn fault(
        &self,
        mut objection: Objection,
        span: &Range<usize>,
        cited: &[Citation],
        goal: Option<&Equation>,
    ) -> Box<Fault> {
        let store = &*self.store;
        if !self.trail.is_empty() {
            objection = objection.with(format!("in the case {}", self.trail.join(", ")));
        }
        let locals = self.locals.iter().zip(&self.proved[self.proved.len() - self.locals.len()..]);
        let hypotheses: Vec<_> = locals.filter(|(local, _)| local.ceiling.is_some()).collect();
        if let Some(goal) = goal.filter(|_| !self.trail.is_empty() || !hypotheses.is_empty()) {
            objection = objection.with(format!("goal: {}", brief_law(store, goal)));
        }
        for (local, proved) in hypotheses {
            let Ok(Proved::Theorem(theorem)) = proved else { continue };
            let [left, right] = theorem.sides();
            let law = brief_law(
                store,
                &Equation { left, right, conditions: theorem.conditions().to_vec() },
            );
            objection = objection.with(format!("hypothesis {}: {law}", store.text(local.name)));
        }
        let is_local = |it: &Citation| self.locals.iter().any(|local| local.name == it.name);
        let axioms = cited.iter().filter(|it| it.lemma.is_none() && !is_local(it));
        let axioms = axioms.map(|citation| store.text(citation.name).to_owned()).collect();
        Box::new(objection.at(self.source.place(span.clone()), axioms))
    }
}
