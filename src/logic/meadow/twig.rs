//! One case of a certificate that is being found, and what a move does to it.

use crate::base::algebra::Unknown;
use crate::base::limits::Limit;
use crate::language::syntax::Condition;
use crate::language::syntax::certificate::CaseMove;
use crate::language::term::{Store, Term};
use crate::logic::kernel::Case;

#[derive(Clone, Default)]
pub(super) struct Twig {
    pub case: Case,
    /// What the splits and shapes on the way here assumed.
    pub path: Vec<Condition>,
    /// The negations of goals among those, the latest first.
    pub denied: Vec<Condition>,
    /// The terms whose variables cannot be the parts of a shape.
    pub mentioned: Vec<Term>,
    /// How much of the path there was when no simple point was found in the case. What came after
    /// is guesswork, which would not help a reader.
    pub sampled_at: Option<usize>,
    pub eliminated: Vec<Unknown>,
    pub shapes: usize,
    pub subdivisions: usize,
}

impl Twig {
    pub fn root(
        store: &mut Store,
        hypotheses: &[Condition],
        avoid: &[Term],
    ) -> Result<Self, Limit> {
        let mut root = Self { mentioned: avoid.to_vec(), ..Self::default() };
        for &hypothesis in hypotheses {
            root.mentioned.extend(hypothesis.args);
            root.case.assume(store, hypothesis)?;
        }
        Ok(root)
    }

    /// The cases that a move leaves, in the kernel's order. There are none if it is not allowed.
    pub fn follow(mut self, store: &mut Store, step: &CaseMove) -> Result<Vec<Self>, Limit> {
        let conditions = match *step {
            CaseMove::Note(term) => {
                self.case.note(store, term)?;
                return Ok(vec![self]);
            }
            CaseMove::Put { variable, value } if self.case.put(store, variable, value)? => {
                self.mentioned.extend([variable, value]);
                // What was noted of the variable is lost.
                self.eliminated.clear();
                return Ok(vec![self]);
            }
            CaseMove::Split(condition) => vec![condition, condition.negated()],
            CaseMove::Shape { variable, ref parts } => {
                Case::shapes(store, variable, parts).unwrap_or_default()
            }
            CaseMove::Put { .. } | CaseMove::Done => Vec::new(),
        };
        let mut twigs = vec![self; conditions.len()];
        for (twig, condition) in twigs.iter_mut().zip(conditions) {
            twig.mentioned.extend(condition.args);
            twig.path.push(condition);
            twig.case.assume(store, condition)?;
        }
        Ok(twigs)
    }

    /// Whether the case is absurd, or all conditions of some alternative are evident in it.
    pub fn is_closed(
        &mut self,
        store: &mut Store,
        alternatives: &[&[Condition]],
    ) -> Result<bool, Limit> {
        if self.case.is_absurd() {
            return Ok(true);
        }
        'alternatives: for &alternative in alternatives {
            for &condition in alternative {
                if self.case.truth(store, condition)? != Some(true) {
                    continue 'alternatives;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }
}

pub(super) struct Advance {
    pub moves: Vec<CaseMove>,
    /// The cases that they leave.
    pub twigs: Vec<Twig>,
}

/// Makes the moves of a plan, unless nothing was learnt.
pub(super) fn advance(
    store: &mut Store,
    twig: Twig,
    plan: Option<Vec<CaseMove>>,
) -> Result<Option<Advance>, Limit> {
    let Some(moves) = plan else { return Ok(None) };
    let (known, facts) = (twig.case.known().to_vec(), twig.case.facts().len());
    let mut twigs = vec![twig];
    for step in &moves {
        let Some(twig) = twigs.pop() else { return Ok(None) };
        twigs = twig.follow(store, step)?;
    }
    let is_idle = |Twig { case, .. }: &Twig| {
        !case.is_absurd() && case.known() == known && case.facts().len() == facts
    };
    let is_put = matches!(moves[..], [CaseMove::Put { .. }]);
    if twigs.is_empty() || !is_put && twigs.iter().any(is_idle) {
        return Ok(None);
    }
    Ok(Some(Advance { moves, twigs }))
}
