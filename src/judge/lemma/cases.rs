//! Conditions: what steps owe, lemmas by CASES, and steps that fit a rule only case by case.

use super::{Checker, Objection};
use crate::base::limits::Limit;
use crate::judge::law::{is_vacuous, values_against};
use crate::language::syntax::certificate::{CaseMove, Certificate};
use crate::language::syntax::print::{condition, conditions};
use crate::language::syntax::script::Citation;
use crate::language::syntax::{Condition, Equation, Relation};
use crate::language::term::{Op, Sort, Term, Terms};
use crate::logic::kernel::{Case, Refusal, Rule, Theorem, congruence};
use crate::logic::meadow::{self, Search};

/// The most variables whose shapes are tried for one step.
const MOST_SHAPED: usize = 4;

/// A step that is being proved shape by shape.
struct ShapedStep<'r> {
    rule: Rule<'r>,
    pair: [Term; 2],
    /// The conditions of the case at hand.
    given: Vec<Condition>,
    premises: Vec<Theorem>,
    certificate: Certificate,
}

impl<'c> Checker<'c, '_> {
    pub(super) fn owes_nothing(&self, theorem: &Theorem) -> bool {
        theorem.conditions().iter().all(|owed| self.given.contains(owed))
    }

    /// The same equation under the statement's conditions, if its own follow from those.
    pub(super) fn discharged(&mut self, theorem: Theorem) -> Result<Theorem, Objection> {
        if self.owes_nothing(&theorem) {
            return Ok(theorem);
        }
        let law = self.as_law(theorem.sides());
        let found = self.search(&law, &[&theorem]).map_err(|limit| self.limited(limit))?;
        match found {
            Search::Found(certificate) => self.combined(&law, &[&theorem], Some(&certificate)),
            Search::Open(case) => Err(self.unmet(&theorem, &case)),
        }
    }

    pub(super) fn as_law(&self, [left, right]: [Term; 2]) -> Equation {
        Equation { left, right, conditions: self.given.to_vec() }
    }

    fn search(&mut self, law: &Equation, premises: &[&Theorem]) -> Result<Search, Limit> {
        let owed: Vec<_> = premises.iter().map(|premise| premise.conditions()).collect();
        if owed.iter().any(|owed| owed.iter().all(|it| law.conditions.contains(it))) {
            return Ok(Search::Found(vec![CaseMove::Done]));
        }
        meadow::certificate(self.store, &law.conditions, &owed, &law.terms())
    }

    /// Names the first condition of a theorem that was not found to follow.
    fn unmet(&mut self, theorem: &Theorem, case: &[Condition]) -> Objection {
        let mut owed = theorem.conditions().iter().copied();
        let culprit = owed.find(|&it| meadow::follows(self.store, self.given, it) != Ok(true));
        let is_bound =
            culprit.is_some_and(|it| self.store.op(it.args[1]) == Op::Var(Sort::Ceiling));
        if let Some(culprit) = culprit.filter(|_| !is_bound)
            && let Some(values) = values_against(self.store, self.given, culprit)
        {
            let needed = condition(self.store, culprit);
            return Objection::new(format!(
                "this step needs `{needed}`, which is false for {values}"
            ));
        }
        let needed = match culprit {
            Some(culprit) => condition(self.store, culprit),
            None => conditions(self.store, theorem.conditions()),
        };
        let reason = match self.given {
            [] => "to hold for all values".into(),
            given => format!("to follow from `{}`", conditions(self.store, given)),
        };
        let message = format!("this step needs `{needed}`, which was not found {reason}");
        if is_bound {
            let plain = "a hypothesis holds only of smaller terms, and this one is not known to be";
            return Objection::new(plain).with(message);
        }
        let objection = Objection::new(message);
        if case.is_empty() {
            return objection;
        }
        objection.with(format!("the case that is left: {}", conditions(self.store, case)))
    }

    /// The law by CASES. A certificate that is left out is searched for.
    pub(super) fn combined(
        &mut self,
        law: &Equation,
        premises: &[&Theorem],
        certificate: Option<&[CaseMove]>,
    ) -> Result<Theorem, Objection> {
        let certificate = match certificate {
            Some(certificate) => certificate.to_vec(),
            None => match self.search(law, premises).map_err(|limit| self.limited(limit))? {
                Search::Found(certificate) => certificate,
                Search::Open(case) if case.is_empty() => {
                    return Err(Objection::new("no premise covers the general case"));
                }
                Search::Open(case) => {
                    let case = conditions(self.store, &case);
                    let message = format!("no premise was found to cover the case `{case}`");
                    return Err(Objection::new(message));
                }
            },
        };
        let theorem = self.kernel.cases(self.store, law, premises, &certificate);
        theorem.map_err(|refusal| Objection::refused(self.store, &refusal))
    }

    fn premise(&self, citation: &Citation) -> Result<&'c Theorem, Objection> {
        if let Rule::Theorem(theorem) = self.cited(citation)? {
            return Ok(theorem);
        }
        let name = self.store.text(citation.name);
        Err(Objection::new(format!(
            "a premise is a lemma that states an equation, and `{name}` is not"
        )))
    }

    pub(super) fn by_turns(
        &mut self,
        law: &Equation,
        cited: &[Citation],
    ) -> Result<Theorem, Objection> {
        let premises: Vec<_> = cited.iter().map(|it| self.premise(it)).collect::<Result<_, _>>()?;
        let theorem = self.kernel.turns(self.store, law, &premises);
        theorem.map_err(|refusal| Objection::refused(self.store, &refusal))
    }

    pub(super) fn by_cases(
        &mut self,
        law: &Equation,
        cited: &[Citation],
        certificate: Option<&[CaseMove]>,
    ) -> Result<Theorem, Objection> {
        let mut premises = Vec::new();
        for citation in cited {
            let theorem = self.premise(citation)?;
            let [left, right] = theorem.sides();
            if law.sides() == [left, right] || law.sides() == [right, left] {
                premises.push(theorem.clone());
            } else {
                // A premise may be more general, or have its variables in other sorts.
                let instance = self.instance(Rule::Theorem(theorem), law.sides());
                let other = || Objection::refused(self.store, &Refusal::OtherSides([left, right]));
                premises.push(instance.ok_or_else(other)?);
            }
        }
        self.combined(law, &premises.iter().collect::<Vec<_>>(), certificate)
    }

    /// The pair as an instance of a rule, with what that owes.
    fn instance(&mut self, rule: Rule<'_>, pair @ [left, right]: [Term; 2]) -> Option<Theorem> {
        // Any two numbers differ only in data, so every law of numbers would fit.
        let may_be_loose = self.store.sort(left) != Sort::Number;
        let mut fits = |is_loose| {
            matches!(self.kernel.instance(self.store, pair, rule, is_loose), Ok(Some(_)))
        };
        if !(fits(false) || may_be_loose && fits(true)) {
            return None;
        }
        self.kernel.step(self.store, &Theorem::reflexivity(left), right, rule).ok()
    }

    /// Whether the law is an instance of a rule, under its own conditions.
    pub(super) fn covers(&mut self, rule: Rule<'_>, law: &Equation) -> bool {
        let instance = self.instance(rule, law.sides());
        instance.is_some_and(|instance| self.combined(law, &[&instance], None).is_ok())
    }

    /// The step, if the rule justifies it for each shape of its actions and depths that the
    /// conditions allow.
    pub(super) fn by_shapes(
        &mut self,
        rule: Rule<'_>,
        pair: [Term; 2],
    ) -> Result<Option<Theorem>, Objection> {
        let step = self.shaped_step(rule, pair, self.given.to_vec());
        let Some(step) = step.map_err(|limit| self.limited(limit))? else { return Ok(None) };
        let premises: Vec<_> = step.premises.iter().collect();
        self.combined(&self.as_law(pair), &premises, Some(&step.certificate)).map(Some)
    }

    /// A condition on the shape of one action or depth, with which the rule would justify the step.
    pub(super) fn missing_condition(
        &mut self,
        rule: Rule<'_>,
        pair: [Term; 2],
    ) -> Option<Condition> {
        for variable in self.shaped_variables(pair) {
            let is_action = self.store.op(variable) == Op::Var(Sort::Action);
            let args = [variable, if is_action { Term::TAU } else { Term::ZERO }];
            for relation in [Relation::NotEqual, Relation::Equal] {
                let missing = Condition { relation, args };
                let given = [self.given, &[missing]].concat();
                if !is_vacuous(self.store, &given)
                    && self.shaped_step(rule, pair, given).ok()?.is_some()
                {
                    return Some(missing);
                }
            }
        }
        None
    }

    fn shaped_step<'r>(
        &mut self,
        rule: Rule<'r>,
        pair: [Term; 2],
        given: Vec<Condition>,
    ) -> Result<Option<ShapedStep<'r>>, Limit> {
        let variables = self.shaped_variables(pair);
        if variables.is_empty() || pair[0] == pair[1] {
            return Ok(None);
        }
        let mut step =
            ShapedStep { rule, pair, given, premises: Vec::new(), certificate: Vec::new() };
        Ok(self.split(&mut step, Some(pair), &variables)?.then_some(step))
    }

    /// The first variables for actions and depths in the parts where two terms differ.
    fn shaped_variables(&mut self, pair: [Term; 2]) -> Vec<Term> {
        let has_shapes = |op| matches!(op, Op::Var(Sort::Action | Sort::Natural));
        let (mut variables, mut inner) = (Vec::new(), vec![pair]);
        if !self.store.variables(&pair).iter().any(|&it| has_shapes(self.store.op(it))) {
            return variables;
        }
        while let Some(below) = congruence(self.store, inner[inner.len() - 1])
            && let Some(&next) = below.iter().find(|[a, b]| a != b)
        {
            inner.push(next);
        }
        inner.reverse();
        variables = self.store.variables(inner.as_flattened());
        variables.retain(|&it| has_shapes(self.store.op(it)));
        variables.truncate(MOST_SHAPED);
        variables
    }

    /// Covers the case at hand by the shapes of the first variable. `shaped` is the pair with the
    /// shapes so far put in, if that gives terms.
    fn split(
        &mut self,
        step: &mut ShapedStep<'_>,
        shaped: Option<[Term; 2]>,
        variables: &[Term],
    ) -> Result<bool, Limit> {
        let Some((&variable, others)) = variables.split_first() else { return Ok(false) };
        let [left, right] = step.pair;
        let avoid = Equation { left, right, conditions: step.given.clone() }.terms();
        let sorts: &[_] = match self.store.op(variable) {
            Op::Var(Sort::Action) => &[("f", Sort::Focus), ("m", Sort::Method)],
            _ => &[("k", Sort::Natural)],
        };
        let parts: Terms = sorts
            .iter()
            .map(|&(stem, sort)| self.store.fresh_variable(stem, sort, &avoid))
            .collect();
        let shapes = Case::shapes(self.store, variable, &parts).unwrap_or_default();
        step.certificate.push(CaseMove::Shape { variable, parts });
        for shape in shapes {
            let mut put = |side| self.store.instantiate(side, &[shape.args]);
            let shaped = shaped.and_then(|[from, to]| Some([put(from)?, put(to)?]));
            step.given.push(shape);
            if !self.close(step, shaped)? && !self.split(step, shaped, others)? {
                return Ok(false);
            }
            step.given.pop();
        }
        Ok(true)
    }

    /// Closes the case at hand, if the rule justifies the step in it or it is absurd.
    fn close(
        &mut self,
        step: &mut ShapedStep<'_>,
        shaped: Option<[Term; 2]>,
    ) -> Result<bool, Limit> {
        let [left, right] = step.pair;
        let premise = shaped.and_then(|[from, to]| {
            let moves = [(from, Rule::Meadow), (to, step.rule), (right, Rule::Meadow)];
            moves.into_iter().try_fold(Theorem::reflexivity(left), |chain, (next, rule)| {
                if chain.sides()[1] == next {
                    return Some(chain);
                }
                self.kernel.step(self.store, &chain, next, rule).ok()
            })
        });
        let law = Equation { left, right, conditions: step.given.clone() };
        let owed: Vec<_> = premise.iter().map(Theorem::conditions).collect();
        let found = meadow::certificate(self.store, &law.conditions, &owed, &law.terms())?;
        let Search::Found(certificate) = found else { return Ok(false) };
        step.certificate.extend(certificate);
        step.premises.extend(premise);
        Ok(true)
    }
}
