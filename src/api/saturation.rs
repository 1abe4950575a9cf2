//! The axioms as rewrites for [`egg`], to run beside rules of your own.
//!
//! ```
//! use prta::Context;
//! use prta::saturation::egg::{Runner, rewrite};
//!
//! let context = Context::new()?;
//! let (analysis, mut rewrites) = context.saturation();
//! rewrites.push(rewrite!("twice"; "(sd (sd ?x))" => "(sd ?x)"));
//!
//! let (left, right) = ("sd(sd(a -> S))", "a -> D");
//! let mut runner: Runner<_, _> = Runner::new(analysis)
//!     .with_expr(&context.expression(left)?)
//!     .with_expr(&context.expression(right)?)
//!     .run(&rewrites);
//! let certificate = context.certify(&mut runner.egraph, left, right)?;
//! assert!(certificate.axioms().contains(&"DT2".to_owned()));
//! # Ok::<(), prta::Error>(())
//! ```

pub use egg;
use egg::RecExpr;

use crate::api::query::{Context, Session};
use crate::base::error::{Error, Result};
use crate::base::source::Source;
pub use crate::engines::egraph::{Analysis, EGraph, Facts, Node, Rewrite};
use crate::engines::egraph::{Decided, Spelling, add, explain, forward_rewrites};
use crate::judge::decide::derive;
use crate::language::syntax::print::{brief, to_text};
use crate::language::term::{Sort, Store, Term};
use crate::logic::proof::{CheckedProof, Derivation};
use crate::logic::theory::Theory;

/// A proof of an outcome of saturation, which the kernel has accepted.
#[derive(Clone, Debug)]
pub struct Certificate {
    axioms: Vec<String>,
    script: String,
}

impl Certificate {
    /// The names of the axioms that it rests on, in the order of the tables.
    pub fn axioms(&self) -> &[String] {
        &self.axioms
    }

    /// The proof as a script, which [`Context::verify`] accepts.
    pub fn script(&self) -> &str {
        &self.script
    }
}

impl Context {
    /// An analysis for an e-graph or a runner, and the rewrites that go with it: one for each
    /// equational axiom and for RDP, from left to right, under the axiom's name.
    ///
    /// The rewrites do nothing beside another analysis, or once a limit of this context is reached.
    /// Those for the laws that the analysis decides only merge terms that are there.
    pub fn saturation(&self) -> (Analysis, Vec<Rewrite>) {
        let Session { theory, store, .. } = self.session();
        let analysis = Analysis::new(store, Decided::under(&theory)).for_a_user(&theory);
        let rewrites = forward_rewrites(&theory, &analysis);
        (analysis, rewrites)
    }

    /// A closed thread or family as an expression for egg.
    pub fn expression(&self, term: impl Into<Source>) -> Result<RecExpr<Node>, Error> {
        let mut session = self.session();
        let stated = session.read(&term.into())?;
        let store = &mut session.store;
        require_operand(store, stated.term).map_err(|error| stated.blame(error))?;
        let expression = Spelling::default().expression(store, stated.term);
        expression.map_err(|limit| Error::reached(limit, &store.budget))
    }

    /// The term that an expression stands for, such as one that egg has extracted.
    pub fn term(&self, expression: &RecExpr<Node>) -> Result<String, Error> {
        let store = &mut self.session().store;
        let term = Spelling::default().term_of(store, expression)?;
        to_text(store, term).map_err(|limit| Error::reached(limit, &store.budget))
    }

    /// Has the kernel check why two terms are in one class of an e-graph with this context's analysis.
    ///
    /// Nothing is taken on trust from a rule of your own: the rewriter derives each use of one from
    /// the tables. If it cannot, or if the terms are in two classes, the error says so.
    pub fn certify(
        &self,
        egraph: &mut EGraph,
        left: impl Into<Source>,
        right: impl Into<Source>,
    ) -> Result<Certificate, Error> {
        let mut session = self.session();
        let sides = session.read_pair([&left.into(), &right.into()])?.map(|side| side.term);
        require_operand(&session.store, sides[0])?;
        if !egraph.analysis.is_under(&session.theory) {
            return Err(Error::new("this e-graph has the analysis of another context"));
        }
        let store = &mut egraph.analysis.store;
        store.budget = self.budget();
        store.signature = session.store.signature.clone();
        let own = store.import(&session.store, sides);
        let found = derivation(self.theory(), egraph, own)?;

        // The kernel works on this context's terms, whatever the e-graph was made from.
        let found = found.imported(&mut egraph.analysis.store, &mut session.store);
        let proof = CheckedProof::new(&session.theory, &mut session.store, found, sides)?;
        let script = proof.script(&session.theory, &session.store)?;
        Ok(Certificate { axioms: proof.basis().axioms.clone(), script })
    }
}

fn require_operand(store: &Store, term: Term) -> Result<()> {
    match store.sort(term) {
        Sort::Thread | Sort::Family => Ok(()),
        sort => Err(Error::new(format!("expected a thread or a family, found {}", sort.noun()))),
    }
}

/// The derivation behind the unions that join two terms.
fn derivation(theory: &Theory, egraph: &mut EGraph, sides: [Term; 2]) -> Result<Derivation> {
    for side in sides {
        add(egraph, side).map_err(|limit| Error::reached(limit, &egraph.analysis.store.budget))?;
    }
    egraph.rebuild();
    let explanation = explain(egraph, sides);
    let store = &mut egraph.analysis.store;
    let explanation = explanation
        .map_err(|limit| Error::reached(limit, &store.budget))?
        .ok_or_else(|| Error::unknown("the e-graph does not have the sides in one class"))?;
    let mut foreign = Vec::new();
    for step in explanation.foreign_steps() {
        let [from, to] = step.ends.map(|end| brief(store, end));
        let has_one_sort = store.sort(step.ends[0]) == store.sort(step.ends[1]);
        let found = if has_one_sort { derive(theory, store, step.ends)? } else { None };
        let rule =
            step.rule.map_or("a rule of your own".into(), |name| format!("the rule `{name}`"));
        foreign.push(found.ok_or_else(|| {
            Error::unknown(format!(
                "{rule} joins `{from}` and `{to}`, for which no derivation was found"
            ))
        })?);
    }
    let whole =
        explanation.complete(theory, store, foreign).map_err(|halt| halt.into_error(store))?;
    whole.ok_or_else(|| Error::unknown("no derivation was found"))
}
