//! Citations of RSP and FAIR, whose arguments a writer may leave out.

use rustc_hash::FxHashMap;

use super::{Checker, Objection};
use crate::base::error::Status;
use crate::language::syntax::script::Citation;
use crate::language::term::{Term, TermView};
use crate::logic::kernel::{Rule, Solution, Theorem};
use crate::logic::proof::{Proved, splice};
use crate::logic::theory::Scheme;

/// A premise that a citation names.
pub(super) struct NamedPremise<'c> {
    pub theorem: &'c Theorem,
    /// Its variable for RSP, or its solution for FAIR, if that is given.
    pub label: Option<Term>,
}

/// The outermost differences of a step, as far as a scheme justifies them.
struct SchemeUses {
    links: Vec<Theorem>,
    /// Why the scheme does not justify another one.
    first_failure: Option<Objection>,
}

/// What one citation of a scheme has to work with.
pub(super) struct Use<'c> {
    scheme: Scheme,
    pub specification: Option<Term>,
    pub named: Vec<NamedPremise<'c>>,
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
            named.push(NamedPremise { theorem, label: premise.role });
        }
        let mut premises: Vec<&Theorem> = named.iter().map(|premise| premise.theorem).collect();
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
        let SchemeUses { links, first_failure } = self.at_positions(&cited, pair)?;
        let mut chain = Theorem::reflexivity(from);
        for link in &links {
            let ends = link.sides();
            let rest = [chain.sides()[1], to];
            let next =
                splice(self.store, rest, |_, pair| if pair == ends { Some(ends[1]) } else { None });
            if next != rest[0] {
                chain = self.extend(&chain, next, Rule::Theorem(link))?;
            }
        }
        if chain.sides() == pair && !links.is_empty() {
            return Ok(chain);
        }
        let objection = first_failure.unwrap_or_else(|| {
            let name = self.store.text(citation.name);
            Objection::new(format!("this step is not a use of {name}")).with(match cited.scheme {
                Scheme::Fair => "it concludes equations with `hide(...)` on one side",
                _ => "it concludes equations with `rec X { ... }` on one side",
            })
        });
        Err(self.hinted(objection, pair))
    }

    /// Tries the scheme at each difference, from the outside in and in both directions.
    fn at_positions(&mut self, cited: &Use<'_>, pair: [Term; 2]) -> Result<SchemeUses, Objection> {
        let Self { theory, kernel, script, mode, earlier, locals, given, .. } = self;
        let (mut links, mut failures) = (Vec::new(), Vec::<Objection>::new());
        splice(self.store, pair, |store, [a, b]| {
            let mut checker =
                Checker { theory, kernel, store, script, mode: *mode, earlier, locals, given };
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
            None => Ok(SchemeUses { links, first_failure: failures.into_iter().next() }),
        }
    }

    /// What a scheme in a list of rules contributes to the search.
    pub(super) fn for_search(
        &mut self,
        citation: &Citation,
        pair: [Term; 2],
    ) -> Result<Vec<Proved>, Objection> {
        let cited = self.prepare(citation)?;
        let links = self.at_positions(&cited, pair)?.links;
        if !links.is_empty() {
            return Ok(links.into_iter().map(Proved::Theorem).collect());
        } else if cited.scheme == Scheme::Rsp && citation.arguments.is_none() {
            return Ok(Vec::new());
        } else if cited.scheme != Scheme::Fair || !cited.named.is_empty() {
            return Ok(vec![Proved::Solution(self.solution(citation)?)]);
        }
        let mut solved = Vec::new();
        for term in self.store.subterms(&pair, |_| true) {
            if let TermView::Hide { thread } = self.store.view(term)
                && let Ok(solution) = self.fair_solution(&cited, Some(thread))
            {
                solved.push(Proved::Solution(solution));
            }
        }
        Ok(solved)
    }

    /// Extends a chain by RDP until its last term is no recursion constant.
    pub(super) fn unfolded(&mut self, mut chain: Theorem) -> Result<Theorem, Objection> {
        while let Some(next) = self.store.unfold(chain.sides()[1]) {
            chain = self.by_shipped(&chain, next, "RDP")?;
        }
        Ok(chain)
    }

    /// Extends a chain by the axiom that says what the shipped one of this name does.
    pub(super) fn by_shipped(
        &mut self,
        chain: &Theorem,
        to: Term,
        name: &str,
    ) -> Result<Theorem, Objection> {
        if chain.sides()[1] == to {
            return Ok(chain.clone());
        }
        match self.theory.counterpart(name) {
            Some(law) => self.extend(chain, to, Rule::Axiom(law)),
            None => Err(Objection::new(format!("the tables lack {name}"))),
        }
    }
}
