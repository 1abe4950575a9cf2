//! Steps by lemmas, and the casts that let them take any finite thread.

use super::evaluate::{Evaluator, Extent, Partial};
use crate::base::limits::Limit;
use crate::engines::log::{ChainLink, Justification, OpenChain};
use crate::language::term::{Sort, Term};
use crate::logic::meadow;

impl Evaluator<'_> {
    /// The latest lemma that changes the term, and whose conditions follow from the case.
    pub fn by_lemma(&mut self, term: Term, only_eager: bool) -> Result<Option<ChainLink>, Limit> {
        'lemmas: for (index, lemma) in self.lemmas.iter().enumerate().rev() {
            if only_eager && !lemma.is_eager {
                continue;
            }
            let Some((to, owed)) = lemma.rewrite(self.store, term) else { continue };
            if to == term || lemma.is_permutation && to > term {
                continue;
            }
            for condition in owed {
                let case = &mut self.assumptions.case;
                let holds = match case.truth(self.store, condition)? {
                    Some(truth) => truth,
                    None => meadow::follows(self.store, case.facts(), condition)?,
                };
                if !holds {
                    continue 'lemmas;
                }
            }
            return Ok(Some(ChainLink { to, by: Some(Justification::Given(index as u32)) }));
        }
        Ok(None)
    }

    /// Takes the cast off a thread that is basic, or that is shown to be by lemmas about its parts.
    pub fn uncast(&mut self, cast: Term, sort: Sort, thread: Term) -> Partial<Option<ChainLink>> {
        let inner = self.below(cast, Extent::Whole, None)?;
        if inner.to != cast {
            return Ok(Some(inner));
        }
        let is_operator = self.store.op(thread).is_operator();
        let narrower = if is_operator && sort == Sort::PrBtaNt {
            self.as_basic(thread, &[Sort::PrBta])?
        } else {
            None
        };
        let sorts = if is_operator { &[Sort::PrBta, Sort::PrBtaNt][..] } else { &[sort] };
        let marked = match narrower {
            Some(link) => link,
            None => {
                let mut links = Vec::new();
                for operand in self.store.operands(thread) {
                    let Some(link) = self.as_basic(operand, sorts)? else { return Ok(None) };
                    links.push(link);
                }
                self.with_operands(thread, &links)
            }
        };
        let recast = self.store.with_operands(cast, &[marked.to]);
        let by = if self.store.is_basic(marked.to, sort) {
            Some(Justification::Basic)
        } else if let Some(link) = self.by_lemma(recast, false)?.filter(|link| link.to == marked.to)
        {
            link.by
        } else {
            self.wanted.push([recast, marked.to]);
            return Ok(None);
        };
        let mut chain = OpenChain::new(cast);
        chain.then(recast, marked.by);
        chain.then(marked.to, by);
        chain.then(thread, marked.by);
        Ok(Some(self.log.close(chain)))
    }

    /// A family as it is, and a thread as a basic term of one of these sorts, by a cast if need be.
    fn as_basic(&mut self, term: Term, sorts: &[Sort]) -> Partial<Option<ChainLink>> {
        if self.store.sort(term) != Sort::Thread
            || sorts.iter().any(|&it| self.store.is_basic(term, it))
        {
            return Ok(Some(ChainLink::bare(term)));
        }
        for &sort in sorts {
            let Some(cast) = self.store.cast(sort, term) else { continue };
            let back = self.result(Extent::Head, cast)?;
            if back.to == term {
                return Ok(Some(ChainLink { to: cast, by: back.by }));
            }
        }
        Ok(None)
    }
}
