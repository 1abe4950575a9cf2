//! Arranges a derivation with inductions as lemmas whose proofs nest.

use std::collections::BTreeSet;

use super::placement::{Placement, Reliance};
use super::straighten::straighten;
use super::{By, Cases, Derivation, Fact, FactId};
use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::language::syntax::certificate::{CaseMove, Certificate};
use crate::language::syntax::script::{
    Arguments, Citation, Content, FormCase, LocalLemma, MAX_PROOF_DEPTH, Premise, ProofBody, Step,
    Tactic, WhenCase,
};
use crate::language::term::{Store, Term};
use crate::logic::kernel::Induction;
use crate::logic::meadow;
use crate::logic::theory::Theory;

struct Nester<'a> {
    theory: &'a Theory,
    store: &'a mut Store,
    placement: Placement,
    /// What the inductions around the place at hand provide.
    provided: Vec<Reliance>,
    /// The name of each lemma and hypothesis that is in sight.
    names: Vec<Option<Term>>,
    /// How many lemmas have been named.
    count: usize,
}

/// Whether a derivation has facts that only nested proofs can state.
pub(super) fn is_nested(derivation: &Derivation) -> bool {
    let nests = |it: &Fact| matches!(it, Fact::Split(_) | Fact::Turns(_) | Fact::Induction { .. });
    derivation.facts.iter().any(nests)
}

/// The lemmas of a derivation that the kernel accepts. The last is its goal.
pub(super) fn nest(
    theory: &Theory,
    store: &mut Store,
    derivation: &Derivation,
) -> Result<Vec<Content>> {
    let straight = straighten(theory, store, derivation);
    let straight = straight.map_err(|limit| Error::reached(limit, &store.budget))?;
    let (placement, count) = (Placement::new(store, straight), derivation.facts.len());
    let (provided, names) = (Vec::new(), vec![None; count]);
    let mut nester = Nester { theory, store, placement, provided, names, count: 0 };
    let lemmas = nester.lemmas(count.saturating_sub(1), 0)?;
    Ok(lemmas.into_iter().map(|(_, lemma)| lemma.content).collect())
}

impl Nester<'_> {
    /// States the lemmas below a fact that are not in sight and can be stated here.
    fn lemmas(&mut self, root: FactId, depth: usize) -> Result<Vec<(FactId, LocalLemma)>> {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![root]);
        while let Some(id) = pending.pop() {
            if self.names[id].is_none() && reached.insert(id) {
                pending.extend(self.placement.cited(id));
            }
        }
        let mut lemmas = Vec::new();
        for id in reached {
            if self.placement.is_inner[id]
                || !self.placement.needs[id].iter().all(|it| self.provided.contains(it))
            {
                continue;
            }
            let stated =
                self.placement.law(id).map(|law| Ok::<_, Error>((law, self.body(id, depth)?)));
            let stated = stated.transpose()?;
            self.count += 1;
            let name = self.free_name(format!("l{}", self.count));
            let content = match stated {
                Some((law, proof)) => Content::Lemma { name, law, proof },
                None => Content::Solution { name, rule: self.scheme(id) },
            };
            self.names[id] = Some(name);
            lemmas.push((id, LocalLemma { span: 0..0, content }));
        }
        Ok(lemmas)
    }

    /// A name that hides no axiom.
    fn free_name(&mut self, mut name: String) -> Term {
        while self.theory.named(&name).is_some() {
            name.push('\'');
        }
        self.store.name(&name)
    }

    fn citation(&mut self, by: By) -> Citation {
        let name = match by {
            By::Law(law) => self.store.name(&self.theory.laws[law].name),
            // A proof is certified with no given rules, so it cites none.
            By::Fact(id) | By::Given(id) => self.names[id].unwrap_or_else(|| self.store.name("?")),
            By::Meadow => self.store.name("MEADOW"),
            By::Choice => self.store.name("CHOICE"),
            By::Basic => self.store.name("BASIC"),
        };
        Citation { name, lemma: None, arguments: None }
    }

    fn scheme(&mut self, id: FactId) -> Citation {
        let (rule, specification, roles) = match self.placement.facts[id].clone() {
            Fact::Rsp { specification, premises } => (
                "RSP",
                Some(specification),
                premises.iter().map(|&(name, id)| (id, name)).collect(),
            ),
            Fact::Fair { premises } => ("FAIR", None, premises),
            _ => ("?", None, Vec::new()),
        };
        let premise = |(id, role)| Premise { lemma: self.citation(By::Fact(id)), role: Some(role) };
        let premises = roles.into_iter().map(premise).collect();
        let arguments = Some(Box::new(Arguments { specification, premises }));
        Citation { name: self.store.name(rule), lemma: None, arguments }
    }

    /// The proof of a case: that of its premise, or else the premise's name.
    fn case(&mut self, premise: FactId, depth: usize) -> Result<ProofBody> {
        if self.placement.is_inner[premise] {
            return self.body(premise, depth + 1);
        }
        Ok(ProofBody::new(0..0, Tactic::Rules(vec![self.citation(By::Fact(premise))])))
    }

    fn body(&mut self, id: FactId, depth: usize) -> Result<ProofBody> {
        self.store.budget.check().map_err(|limit| Error::reached(limit, &self.store.budget))?;
        if depth >= MAX_PROOF_DEPTH {
            let message = format!("the proof nests deeper than the limit of {MAX_PROOF_DEPTH}");
            return Err(Error::unknown(message));
        }
        let tactic = match self.placement.facts[id].clone() {
            Fact::Chain { first, steps } => {
                let step = |(to, by)| Step { to, span: 0..0, by: vec![self.citation(by)] };
                Tactic::Chain {
                    first,
                    steps: steps.into_iter().map(step).collect(),
                    certificate: None,
                }
            }
            Fact::Cases(cases) => return self.cases(&cases, depth),
            Fact::Split(it) => {
                let case =
                    |&(form, premise)| Ok(FormCase { form, body: self.case(premise, depth)? });
                let cases = it.cases.iter().map(case).collect::<Result<_>>()?;
                let (variable, focus) = (it.split.variable, it.split.focus);
                Tactic::Forms { variable, focus, cases, otherwise: None }
            }
            Fact::Turns(it) => {
                Tactic::Turns(it.premises.iter().map(|&id| self.citation(By::Fact(id))).collect())
            }
            Fact::Induction { hypothesis, premise } => {
                self.by_induction(hypothesis, premise, depth)?
            }
            Fact::Rsp { .. } | Fact::Fair { .. } | Fact::Hypothesis(_) => {
                Tactic::Rules(vec![self.citation(By::Fact(id))])
            }
        };
        Ok(ProofBody::new(0..0, tactic))
    }

    /// A certificate, unless the checker finds it at once: it only tells conditions apart, or each
    /// condition of its one premise follows alone, as the bounds on sizes do.
    fn stated(&mut self, cases: &Cases) -> Result<Option<Certificate>, Limit> {
        let is_split = |it: &CaseMove| matches!(it, CaseMove::Split(_) | CaseMove::Done);
        let mut is_evident = cases.certificate.iter().all(is_split);
        if let ([only], false) = (&cases.premises[..], is_evident) {
            is_evident = true;
            for owed in self.placement.further_conditions(cases, *only) {
                is_evident =
                    is_evident && meadow::follows(self.store, &cases.law.conditions, owed)?;
            }
        }
        Ok(if is_evident { None } else { Some(cases.certificate.clone()) })
    }

    fn cases(&mut self, cases: &Cases, depth: usize) -> Result<ProofBody> {
        let certificate =
            self.stated(cases).map_err(|limit| Error::reached(limit, &self.store.budget))?;
        let own: Vec<_> =
            cases.premises.iter().map(|&it| self.placement.further_conditions(cases, it)).collect();
        if let [only] = cases.premises[..]
            && self.placement.is_inner[only]
            && matches!(self.placement.facts[only], Fact::Chain { .. })
        {
            let mut body = self.body(only, depth)?;
            if let Tactic::Chain { certificate: slot, .. } = &mut body.tactic {
                *slot = certificate;
            }
            return Ok(body);
        } else if let Some(general) = own.iter().position(Vec::is_empty) {
            return self.case(cases.premises[general], depth);
        } else if !cases.premises.iter().any(|&premise| self.placement.is_inner[premise]) {
            let premises = cases.premises.iter().map(|&id| self.citation(By::Fact(id))).collect();
            return Ok(ProofBody::new(0..0, Tactic::Premises { premises, certificate }));
        }
        let case =
            |(&premise, conditions)| Ok(WhenCase { conditions, body: self.case(premise, depth)? });
        let cases = cases.premises.iter().zip(own).map(case).collect::<Result<_>>()?;
        Ok(ProofBody::new(0..0, Tactic::Conditions { cases, otherwise: None, certificate }))
    }

    fn by_induction(&mut self, id: FactId, premise: FactId, depth: usize) -> Result<Tactic> {
        let Some(Induction { variables, ceiling, .. }) = self.placement.induction(id).cloned()
        else {
            return Err(Error::unknown("an induction lacks its hypothesis"));
        };
        let outer = self.provided.len();
        let around =
            self.provided.iter().filter(|it| matches!(it, Reliance::Hypothesis(_))).count();
        let hypothesis =
            self.free_name(if around == 0 { "IH".into() } else { format!("IH{}", around + 1) });
        self.provided.extend(self.placement.provided_by(id));
        self.names[id] = Some(hypothesis);
        let (stated, lemmas): (Vec<_>, Vec<_>) =
            self.lemmas(premise, depth + 2)?.into_iter().unzip();
        let mut body = Box::new(self.case(premise, depth)?);
        body.lemmas.splice(..0, lemmas);
        for local in stated.into_iter().chain([id]) {
            self.names[local] = None;
        }
        self.provided.truncate(outer);
        let is_mentioned = self.store.variables(&body.terms()).contains(&ceiling);
        Ok(Tactic::Induction {
            variables,
            ceiling: is_mentioned.then_some(ceiling),
            hypothesis,
            body,
        })
    }
}
