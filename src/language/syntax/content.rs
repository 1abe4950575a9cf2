//! What a statement of a script says, and the tree of its proof.
//!
//! The reader limits the depth of that tree, so walks over it may recurse.

use std::ops::Range;

use super::certificate::{CaseMove, Certificate};
use super::{Condition, Equation};
use crate::language::term::Term;

/// How deep cases, inductions and local lemmas may nest.
pub(crate) const MAX_PROOF_DEPTH: usize = 100;

#[derive(Clone)]
pub(crate) enum Content {
    Check {
        law: Equation,
        equal: bool,
    },
    Lemma {
        name: Term,
        law: Equation,
        proof: ProofBody,
    },
    /// `lemma NAME by RSP(...)` or `by FAIR(...)`, which stands for all that the rule concludes.
    Solution {
        name: Term,
        rule: Citation,
    },
}

/// The proof of one goal: a lemma, or a case of it.
#[derive(Clone)]
pub(crate) struct ProofBody {
    /// The head of the lemma, the case or the induction whose goal it proves.
    pub span: Range<usize>,
    /// They are visible only within it.
    pub lemmas: Vec<LocalLemma>,
    pub tactic: Tactic,
}

#[derive(Clone)]
pub(crate) struct LocalLemma {
    pub span: Range<usize>,
    pub content: Content,
}

/// A `certificate` is what follows `because`.
#[derive(Clone)]
pub(crate) enum Tactic {
    Chain {
        first: Term,
        steps: Vec<Step>,
        certificate: Option<Certificate>,
    },
    /// `by RULES`, as one step from side to side. There are none for `by auto`.
    Rules(Vec<Citation>),
    /// `by CASES(...)`
    Premises {
        premises: Vec<Citation>,
        certificate: Option<Certificate>,
    },
    /// `by TURNS(...)`
    Turns(Vec<Citation>),
    /// `induction on x, y below N as IH`
    Induction {
        variables: Vec<Term>,
        ceiling: Option<Term>,
        hypothesis: Term,
        body: Box<ProofBody>,
    },
    /// `cases on u at f`
    Forms {
        variable: Term,
        focus: Option<Term>,
        cases: Vec<FormCase>,
        otherwise: Option<Box<ProofBody>>,
    },
    /// `cases`, with `case when C`
    Conditions {
        cases: Vec<WhenCase>,
        otherwise: Option<Box<ProofBody>>,
        certificate: Option<Certificate>,
    },
}

#[derive(Clone)]
pub(crate) struct FormCase {
    pub form: Term,
    pub body: ProofBody,
}

#[derive(Clone)]
pub(crate) struct WhenCase {
    pub conditions: Vec<Condition>,
    pub body: ProofBody,
}

#[derive(Clone)]
pub(crate) struct Step {
    pub to: Term,
    pub span: Range<usize>,
    /// Empty for `by auto`.
    pub by: Vec<Citation>,
}

/// The name of an axiom or lemma, with the arguments that RSP and FAIR take.
#[derive(Clone)]
pub(crate) struct Citation {
    pub name: Term,
    /// The statement of the lemma, if the name is that of an earlier one that is not local.
    pub lemma: Option<usize>,
    pub arguments: Option<Box<Arguments>>,
}

#[derive(Clone, Default)]
pub(crate) struct Arguments {
    pub specification: Option<Term>,
    pub premises: Vec<Premise>,
}

/// `X: lemma` for RSP, and `lemma: solution` for FAIR. The lemma may stand alone.
#[derive(Clone)]
pub(crate) struct Premise {
    pub lemma: Citation,
    /// The variable's name, or the solution.
    pub role: Option<Term>,
}

impl Content {
    /// The name of a lemma.
    pub fn name(&self) -> Option<Term> {
        match *self {
            Self::Check { .. } => None,
            Self::Lemma { name, .. } | Self::Solution { name, .. } => Some(name),
        }
    }

    /// The equation that is stated, if one is.
    pub fn law(&self) -> Option<&Equation> {
        match self {
            Self::Check { law, .. } | Self::Lemma { law, .. } => Some(law),
            Self::Solution { .. } => None,
        }
    }

    /// All terms that it mentions.
    pub fn terms(&self) -> Vec<Term> {
        self.clone().terms_mut().into_iter().map(|term| *term).collect()
    }

    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        let (law, proof) = match self {
            Self::Check { law, .. } => (law, Vec::new()),
            Self::Lemma { law, proof, .. } => (law, proof.terms_mut()),
            Self::Solution { rule, .. } => return rule.terms_mut(),
        };
        let conditions = law.conditions.iter_mut().flat_map(|condition| &mut condition.args);
        [&mut law.left, &mut law.right].into_iter().chain(proof).chain(conditions).collect()
    }

    /// The bodies of its proof and of its local lemmas, at any depth.
    pub fn bodies(&self) -> Vec<&ProofBody> {
        let Self::Lemma { proof, .. } = self else { return Vec::new() };
        let mut all = vec![proof];
        let mut next = 0;
        while let Some(&body) = all.get(next) {
            all.extend(body.tactic.branches());
            for local in &body.lemmas {
                if let Self::Lemma { proof, .. } = &local.content {
                    all.push(proof);
                }
            }
            next += 1;
        }
        all
    }

    /// The rules that it cites, premises included.
    pub fn citations(&self) -> Vec<&Citation> {
        let (bodies, mut direct) = (self.bodies(), Vec::new());
        let locals = bodies.iter().flat_map(|body| &body.lemmas).map(|local| &local.content);
        for content in locals.chain([self]) {
            if let Self::Solution { rule, .. } = content {
                direct.push(rule);
            }
        }
        for body in bodies {
            match &body.tactic {
                Tactic::Chain { steps, .. } => direct.extend(steps.iter().flat_map(|it| &it.by)),
                Tactic::Rules(rules)
                | Tactic::Turns(rules)
                | Tactic::Premises { premises: rules, .. } => direct.extend(rules),
                _ => {}
            }
        }
        let premises = direct.iter().flat_map(|it| &it.arguments).flat_map(|it| &it.premises);
        direct.iter().copied().chain(premises.map(|premise| &premise.lemma)).collect()
    }
}

impl ProofBody {
    pub fn new(span: Range<usize>, tactic: Tactic) -> Self {
        Self { span, lemmas: Vec::new(), tactic }
    }

    pub fn terms(&self) -> Vec<Term> {
        self.clone().terms_mut().into_iter().map(|term| *term).collect()
    }

    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        let locals = self.lemmas.iter_mut().flat_map(|local| local.content.terms_mut());
        let mut terms: Vec<_> = locals.collect();
        let mut moves = None;
        match &mut self.tactic {
            Tactic::Chain { first, steps, certificate } => {
                terms.push(first);
                terms.extend(steps.iter_mut().flat_map(Step::terms_mut));
                moves = certificate.as_mut();
            }
            Tactic::Rules(rules) => terms.extend(rules.iter_mut().flat_map(Citation::terms_mut)),
            Tactic::Turns(_) => {}
            Tactic::Premises { certificate, .. } => moves = certificate.as_mut(),
            Tactic::Induction { variables, ceiling, body, .. } => {
                terms.extend(variables.iter_mut().chain(ceiling).chain(body.terms_mut()));
            }
            Tactic::Forms { variable, focus, cases, otherwise } => {
                terms.extend([variable].into_iter().chain(focus));
                for FormCase { form, body } in cases {
                    terms.extend([form].into_iter().chain(body.terms_mut()));
                }
                terms.extend(otherwise.iter_mut().flat_map(|body| body.terms_mut()));
            }
            Tactic::Conditions { cases, otherwise, certificate } => {
                for WhenCase { conditions, body } in cases {
                    terms.extend(conditions.iter_mut().flat_map(|it| &mut it.args));
                    terms.extend(body.terms_mut());
                }
                terms.extend(otherwise.iter_mut().flat_map(|body| body.terms_mut()));
                moves = certificate.as_mut();
            }
        }
        terms.extend(moves.into_iter().flatten().flat_map(CaseMove::terms_mut));
        terms
    }
}

impl Tactic {
    /// The bodies directly below it, in the order in which they are written.
    pub fn branches(&self) -> Vec<&ProofBody> {
        match self {
            Self::Chain { .. } | Self::Rules(_) | Self::Turns(_) | Self::Premises { .. } => {
                Vec::new()
            }
            Self::Induction { body, .. } => vec![body],
            Self::Forms { cases, otherwise, .. } => {
                cases.iter().map(|case| &case.body).chain(otherwise.as_deref()).collect()
            }
            Self::Conditions { cases, otherwise, .. } => {
                cases.iter().map(|case| &case.body).chain(otherwise.as_deref()).collect()
            }
        }
    }
}

impl Step {
    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        self.by.iter_mut().flat_map(Citation::terms_mut).chain([&mut self.to]).collect()
    }
}

impl Citation {
    fn terms_mut(&mut self) -> Vec<&mut Term> {
        let Some(arguments) = self.arguments.as_deref_mut() else { return Vec::new() };
        let roles = arguments.premises.iter_mut().filter_map(|premise| premise.role.as_mut());
        roles.chain(&mut arguments.specification).collect()
    }
}
