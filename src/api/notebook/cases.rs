//! Stepping through an induction or a case distinction.

use super::Notebook;
use super::draft::{Draft, no_draft};
use super::plan::{PendingCase, ProofPlan};
use crate::api::query::Finding;
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::language::syntax::goal::{CaseHead, Goal};
use crate::language::syntax::script::Step;
use crate::language::syntax::{Equation, Scope};
use crate::language::term::Store;

impl Notebook<'_> {
    /// Proves the goal at hand by induction, given as `on x, y below N as IH`, of which only
    /// `on x` is needed. With one variable, the first of its cases is then at hand.
    pub fn induction(&mut self, on: impl Into<Source>) -> Result<(), Error> {
        let source = on.into();
        self.divide(|goal, plan, store, scope| {
            let head = goal.induction_head(&source, store, scope)?;
            plan.induction(store, head)
        })
    }

    /// Takes the goal at hand apart, by `on x`, `on u at f` or `when C`.
    pub fn split(&mut self, how: impl Into<Source>) -> Result<(), Error> {
        let source = how.into();
        self.divide(|goal, plan, store, scope| match goal.case_head(&source, store, scope)? {
            CaseHead::Forms { variable, focus } => plan.forms(store, variable, focus),
            CaseHead::When(condition) => plan.distinction(store, condition),
        })
    }

    fn divide(
        &mut self,
        divide: impl FnOnce(&Goal, &mut ProofPlan, &mut Store, &mut Scope) -> Result<()>,
    ) -> Result<()> {
        self.restart();
        let draft = self.draft.as_mut().ok_or_else(no_draft)?;
        let right = draft.goal.last.ok_or_else(no_end)?;
        if !draft.steps.is_empty() {
            return Err(Error::new("cases come before the first step; `undo` the steps"));
        }
        let law =
            Equation { left: draft.goal.first, right, conditions: draft.goal.conditions.clone() };
        let mut plan = draft.plan.clone().unwrap_or_else(|| ProofPlan::new(law));
        divide(&draft.goal, &mut plan, &mut self.session.store, &mut self.session.scope)?;
        draft.follow(&self.session.store, plan);
        Ok(())
    }

    /// The cases that are still open, of which the first is at hand. There are none before an
    /// [induction](Notebook::induction) or a [split](Notebook::split).
    pub fn open_cases(&self) -> Vec<PendingCase> {
        let plan = self.draft.as_ref().and_then(|draft| draft.plan.as_ref());
        plan.iter()
            .flat_map(|plan| &plan.open)
            .map(|gap| gap.described(&self.session.store))
            .collect()
    }

    /// Takes one step `by auto` to the term that is to be reached, unless that is the term at hand.
    pub fn auto(&mut self) -> Result<(), Box<Finding>> {
        self.restart();
        let draft = self.draft.as_ref().ok_or_else(no_draft).map_err(Finding::from)?;
        let to = draft.goal.last.ok_or_else(no_end).map_err(Finding::from)?;
        if to == draft.current() {
            return Ok(());
        }
        self.take(Step { to, span: 0..4, by: Vec::new() }, Source::new("<step>", "auto"))
    }

    /// Goes on to the next case, once the one at hand has reached its goal. After the last case
    /// comes [`Notebook::finish`] instead.
    pub fn next_case(&mut self) -> Result<(), Error> {
        let draft: &mut Draft = self.draft.as_mut().ok_or_else(no_draft)?;
        draft.require_arrival(&self.session.store)?;
        let plan = draft.plan.clone().filter(|plan| plan.open.len() > 1);
        let mut plan = plan.ok_or_else(|| Error::new("there is no further case"))?;
        plan.close(&draft.steps);
        draft.follow(&self.session.store, plan);
        Ok(())
    }
}

fn no_end() -> Error {
    Error::new("this needs a derivation with a term to reach, as in `derive X = Y`")
}
