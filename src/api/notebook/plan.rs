//! A derivation that goes by induction or by cases: the proof so far, and the cases that are open.

use std::fmt;

use crate::base::error::{Error, Result};
use crate::language::syntax::print::{brief, brief_law, condition};
use crate::language::syntax::script::{
    FormCase, MAX_PROOF_DEPTH, ProofBody, Step, Tactic, WhenCase,
};
use crate::language::syntax::{Condition, Equation, InductionHead};
use crate::language::term::{Sort, Store, Term};
use crate::logic::kernel::{Induction, Refusal, Split};
use crate::logic::proof::describe;

/// A case that a derivation has yet to prove. Its `Display` takes several lines.
#[derive(Clone, Debug, serde::Serialize)]
pub struct PendingCase {
    name: String,
    goal: String,
    hypotheses: Vec<String>,
}

impl PendingCase {
    /// What sets it apart, as `x = y <| a |> z, a = tau`. It is empty before the first split.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The equation to prove, with its conditions.
    pub fn goal(&self) -> &str {
        &self.goal
    }

    /// Each hypothesis that it may use, after its name and a colon.
    pub fn hypotheses(&self) -> &[String] {
        &self.hypotheses
    }
}

impl fmt::Display for PendingCase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.name.is_empty() {
            writeln!(f, "case {}", self.name)?;
        }
        write!(f, "  goal: {}", self.goal)?;
        self.hypotheses.iter().try_for_each(|hypothesis| write!(f, "\n  {hypothesis}"))
    }
}

#[derive(Clone)]
pub(super) struct ProofPlan {
    pub law: Equation,
    /// It has `by auto` for each case that is open.
    pub proof: ProofBody,
    /// The first is the one at hand. There is always one.
    pub open: Vec<UnprovedCase>,
}

/// An open case.
#[derive(Clone)]
pub(super) struct UnprovedCase {
    pub law: Equation,
    /// The inductions around it, each with the name of its hypothesis.
    pub hypotheses: Vec<(Term, Induction)>,
    trail: Vec<String>,
    /// The branches that lead to it from the whole proof.
    path: Vec<usize>,
}

fn unproved() -> ProofBody {
    ProofBody::new(0..0, Tactic::Rules(Vec::new()))
}

impl UnprovedCase {
    fn below(&self, branch: usize, law: Equation, case: Option<String>) -> Self {
        let mut gap = Self { law, ..self.clone() };
        gap.path.push(branch);
        gap.trail.extend(case);
        gap
    }

    pub fn described(&self, store: &Store) -> PendingCase {
        let hypothesis = |(name, Induction { law, variables, ceiling }): &(Term, Induction)| {
            let measure = |&it: &Term| match store.sort(it) {
                Sort::Number => brief(store, it),
                _ => format!("size({})", brief(store, it)),
            };
            let measure = variables.iter().map(measure).collect::<Vec<_>>().join(" + ");
            let joint = if law.stated_conditions(store).is_empty() { "when" } else { "and" };
            let (name, law, ceiling) =
                (store.text(*name), brief_law(store, law), brief(store, *ceiling));
            format!("{name}: {law} {joint} {measure} < {ceiling}")
        };
        PendingCase {
            name: self.trail.join(", "),
            goal: brief_law(store, &self.law),
            hypotheses: self.hypotheses.iter().map(hypothesis).collect(),
        }
    }
}

impl ProofPlan {
    pub fn new(law: Equation) -> Self {
        let whole = UnprovedCase {
            law: law.clone(),
            hypotheses: Vec::new(),
            trail: Vec::new(),
            path: Vec::new(),
        };
        Self { law, proof: unproved(), open: vec![whole] }
    }

    /// Proves the case at hand by a tactic, whose own cases take its place.
    fn fill(&mut self, tactic: Tactic, gaps: Vec<UnprovedCase>) {
        let mut body = &mut self.proof;
        for &branch in &self.open[0].path {
            body = match &mut body.tactic {
                Tactic::Induction { body, .. } => body,
                Tactic::Forms { cases, .. } => &mut cases[branch].body,
                Tactic::Conditions { cases, .. } => &mut cases[branch].body,
                _ => return,
            };
        }
        body.tactic = tactic;
        self.open.splice(..1, gaps);
    }

    /// Proves the case at hand by a chain. If it was the last, only `law` and `proof` are of use.
    pub fn close(&mut self, steps: &[Step]) {
        let tactic = match steps {
            [only] if only.by.is_empty() => Tactic::Rules(Vec::new()),
            _ => {
                let steps = steps.iter().map(|step| Step { span: 0..0, ..step.clone() }).collect();
                Tactic::Chain { first: self.open[0].law.left, steps, certificate: None }
            }
        };
        self.fill(tactic, Vec::new());
    }

    /// The case at hand, if it has these variables and may be taken apart further.
    fn divisible(&self, store: &Store, wanted: &[Term]) -> Result<UnprovedCase> {
        let gap = &self.open[0];
        let own = store.variables(&gap.law.terms());
        if let Some(&absent) = wanted.iter().find(|it| !own.contains(it)) {
            return Err(Error::new(format!("the goal has no variable `{}`", brief(store, absent))));
        } else if gap.path.len() >= MAX_PROOF_DEPTH {
            return Err(Error::new(format!(
                "cases nest deeper than the limit of {MAX_PROOF_DEPTH}"
            )));
        }
        Ok(gap.clone())
    }

    /// With one variable, its cases are opened too.
    pub fn induction(&mut self, store: &mut Store, head: InductionHead) -> Result<()> {
        let InductionHead { variables, ceiling: named, hypothesis } = head;
        let gap = self.divisible(store, &variables)?;
        let ceiling =
            named.unwrap_or_else(|| store.fresh_variable("N", Sort::Ceiling, &gap.law.terms()));
        let induction = Induction { law: gap.law.clone(), variables: variables.clone(), ceiling };
        let goal = induction.goal(store).map_err(|refusal| refused(store, &refusal))?;
        let mut inner = gap.below(0, goal, None);
        inner.hypotheses.retain(|&(name, _)| name != hypothesis);
        inner.hypotheses.push((hypothesis, induction));
        let only = if let [only] = variables[..] { Some(only) } else { None };
        let body = Box::new(unproved());
        // Later steps may mention the ceiling, since goals show it.
        self.fill(
            Tactic::Induction { variables, ceiling: Some(ceiling), hypothesis, body },
            vec![inner],
        );
        only.map_or(Ok(()), |variable| self.forms(store, variable, None))
    }

    pub fn forms(&mut self, store: &mut Store, variable: Term, focus: Option<Term>) -> Result<()> {
        let gap = self.divisible(store, &[variable])?;
        let split = Split { law: gap.law.clone(), variable, focus };
        let (mut cases, mut gaps) = (Vec::new(), Vec::new());
        for form in split.forms(store).map_err(|refusal| refused(store, &refusal))? {
            if let Some(goal) = split.goal(store, form).map_err(|it| refused(store, &it))? {
                let case = format!("{} = {}", brief(store, variable), brief(store, form));
                gaps.push(gap.below(cases.len(), goal, Some(case)));
                cases.push(FormCase { form, body: unproved() });
            }
        }
        if gaps.is_empty() {
            return Err(Error::new("no form meets the conditions of the goal; try `auto`"));
        }
        self.fill(Tactic::Forms { variable, focus, cases, otherwise: None }, gaps);
        Ok(())
    }

    pub fn distinction(&mut self, store: &Store, asked: Condition) -> Result<()> {
        let gap = self.divisible(store, &[])?;
        let (mut cases, mut gaps) = (Vec::new(), Vec::new());
        for own in [asked, asked.negated()] {
            let mut law = gap.law.clone();
            law.conditions.push(own);
            gaps.push(gap.below(cases.len(), law, Some(condition(store, own))));
            cases.push(WhenCase { conditions: vec![own], body: unproved() });
        }
        self.fill(Tactic::Conditions { cases, otherwise: None, certificate: None }, gaps);
        Ok(())
    }

    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        let mut laws = vec![&mut self.law];
        for UnprovedCase { law, hypotheses, .. } in &mut self.open {
            laws.push(law);
            laws.extend(hypotheses.iter_mut().map(|(_, induction)| &mut induction.law));
        }
        let mut terms = self.proof.terms_mut();
        for Equation { left, right, conditions } in laws {
            terms.extend(conditions.iter_mut().flat_map(|it| &mut it.args).chain([left, right]));
        }
        terms
    }
}

fn refused(store: &Store, refusal: &Refusal) -> Error {
    Error::new(describe(store, refusal))
}
