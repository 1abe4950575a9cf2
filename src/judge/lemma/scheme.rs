//! Citations of RSP and FAIR, whose arguments a writer may leave out.

use rustc_hash::FxHashMap;

use super::{Checker, Objection};
use crate::base::error::Status;
use crate::language::syntax::script::Citation;
use crate::language::term::{Op, Term};
use crate::logic::kernel::{Rule, Solution, Theorem};
use crate::logic::proof::{Proved, splice};
use crate::logic::theory::Scheme;

/// What one citation of a scheme has to work with.
pub(super) struct Use<'c> {
    scheme: Scheme,
    pub specification: Option<Term>,
    /// The premises that it names, each with its variable or solution if that is given.
    pub named: Vec<(&'c Theorem, Option<Term>)>,
    /// The equations that may serve as premises, by their left-hand sides, latest first: the named
    /// ones, or else all earlier lemmas. Each is there in both directions.
    known: FxHashMap<Term, Vec<Theorem>>,
}

impl Use<'_> {
    pub fn starting_at(&self, term: Term) -> &[Theorem] {
        self.known.get(&term).map_or(&[], Vec::as_slice)
    }
}

impl<'c> Checker<'c, '_> {
    fn prepare(&self, citation: &Citation) -> Result<Use<'c>, Objection> {
        let scheme = self.scheme(self.cited(citation)?);
        let scheme = scheme.ok_or_else(|| {
            Objection::new("only RSP and FAIR can prove a lemma that states no equation")
        })?;
        let mut named = Vec::new();
        for premise in citation.arguments.iter().flat_map(|arguments| &arguments.premises) {
            let Rule::Theorem(theorem) = self.cited(&premise.lemma)? else {
                let name = self.store.text(premise.lemma.name);
                return Err(Objection::new(format!(
                    "a premise is a lemma that states an equation, and `{name}` is not"
                )));
            };
            named.push((theorem, premise.role));
        }
        let mut premises: Vec<&Theorem> = named.iter().map(|premise| premise.0).collect();
        if premises.is_empty() {
            premises.extend(self.earlier.iter().flatten().rev().filter_map(Proved::theorem));
        }
        let mut known: FxHashMap<Term, Vec<Theorem>> = FxHashMap::default();
        let backwards = premises.iter().map(|theorem| theorem.symmetry());
        for theorem in premises.iter().map(|&theorem| theorem.clone()).chain(backwards) {
            known.entry(theorem.sides()[0]).or_default().push(theorem);
        }
        let specification = citation.arguments.as_ref().and_then(|given| given.specification);
        Ok(Use { scheme, specification, named, known })
    }

    /// All that a citation concludes when no step shows what it is meant for.
    pub(super) fn solution(&mut self, citation: &Citation) -> Result<Solution, Objection> {
        let cited = self.prepare(citation)?;
        match (cited.scheme, cited.specification) {
            (Scheme::Fair, _) if cited.named.is_empty() => {
                Err(Objection::new("FAIR needs its premises here, as in `FAIR(first, second)`"))
            }
            (Scheme::Fair, _) => self.fair_solution(&cited, None),
            (_, Some(specification)) => self.rsp_solution(&cited, specification, None),
            (_, None) => Err(Objection::new(
                "RSP needs its specification here, as in `RSP(rec { X = a -> X }; X: premise)`",
            )),
        }
    }

    /// The theorem of a step that uses a scheme at one or more positions.
    pub(super) fn by_scheme(
        &mut self,
        citation: &Citation,
        pair @ [from, to]: [Term; 2],
    ) -> Result<Theorem, Objection> {
        let cited = self.prepare(citation)?;
        let (links, objection) = self.at_positions(&cited, pair)?;
        let mut chain = Theorem::reflexivity(from);
        for link in &links {
            let ends = link.sides();
            let rest = [chain.sides()[1], to];
            let next = splice(self.store, rest, |_, pair| (pair == ends).then_some(ends[1]));
            if next != rest[0] {
                chain = self.extend(&chain, next, Rule::Theorem(link))?;
            }
        }
        if chain.sides() == pair && !links.is_empty() {
            return Ok(chain);
        }
        let objection = objection.unwrap_or_else(|| {
            let name = self.store.text(citation.name);
            Objection::new(format!("this step is not a use of {name}")).with(match cited.scheme {
                Scheme::Fair => "it concludes equations with `hide(...)` on one side",
                _ => "it concludes equations with `rec X { ... }` on one side",
            })
        });
        Err(self.hinted(objection, pair))
    }

    /// The outermost differences that the scheme justifies, and its first failure on another.
    fn at_positions(
        &mut self,
        cited: &Use<'_>,
        pair: [Term; 2],
    ) -> Result<(Vec<Theorem>, Option<Objection>), Objection> {
        let Self { theory, kernel, script, mode, earlier, .. } = self;
        let (mut links, mut failures) = (Vec::new(), Vec::<Objection>::new());
        splice(self.store, pair, |store, [a, b]| {
            let mut checker = Checker { theory, kernel, store, script, mode: *mode, earlier };
            for (ends, backwards) in [([a, b], false), ([b, a], true)] {
                let outcome = match cited.scheme {
                    _ if failures.last().is_some_and(|last| last.status != Status::Fails) => None,
                    Scheme::Fair => checker.fair_equation(cited, ends),
                    _ => checker.rsp_equation(cited, ends),
                };
                match outcome {
                    Some(Ok(link)) => {
                        links.push(if backwards { link.symmetry() } else { link });
                        return Some(b);
                    }
                    Some(Err(objection)) => failures.push(objection),
                    None => {}
                }
            }
            None
        });
        match failures.pop_if(|last| last.status != Status::Fails) {
            Some(limit) => Err(limit),
            None => Ok((links, failures.into_iter().next())),
        }
    }

    /// What a scheme in a list of rules contributes to the search.
    pub(super) fn for_search(
        &mut self,
        citation: &Citation,
        pair: [Term; 2],
    ) -> Result<Vec<Proved>, Objection> {
        let cited = self.prepare(citation)?;
        let (links, _) = self.at_positions(&cited, pair)?;
        if !links.is_empty() {
            return Ok(links.into_iter().map(Proved::Theorem).collect());
        } else if cited.scheme == Scheme::Rsp && citation.arguments.is_none() {
            return Ok(Vec::new());
        } else if cited.scheme != Scheme::Fair || !cited.named.is_empty() {
            return Ok(vec![Proved::Solution(self.solution(citation)?)]);
        }
        let mut hidden = self.store.subterms(&pair, |_| true);
        hidden.retain(|&term| self.store.op(term) == Op::Hide);
        let solved = hidden.into_iter().map(|term| {
            let [thread] = self.store.parts(term);
            self.fair_solution(&cited, Some(thread))
        });
        Ok(solved.flatten().map(Proved::Solution).collect())
    }

    /// Extends a chain by RDP until its last term is no recursion constant.
    pub(super) fn unfolded(&mut self, mut chain: Theorem) -> Result<Theorem, Objection> {
        while let Some(next) = self.store.unfold(chain.sides()[1]) {
            chain = self.by_role(&chain, next, "RDP")?;
        }
        Ok(chain)
    }

    /// Extends a chain by the axiom that says what the shipped one of this name does.
    pub(super) fn by_role(
        &mut self,
        chain: &Theorem,
        to: Term,
        role: &str,
    ) -> Result<Theorem, Objection> {
        match self.theory.playing([role]) {
            _ if chain.sides()[1] == to => Ok(chain.clone()),
            Some([law]) => self.extend(chain, to, Rule::Axiom(law)),
            None => Err(Objection::new(format!("the tables lack {role}"))),
        }
    }
}
