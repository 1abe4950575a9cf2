//! The rules of the axiom schemes that have premises, a file for each. RDP has none, so it is
//! checked as a step.
//!
//! A new scheme gets a file here, which starts by calling `invoke` and makes a
//! [`Solution`]. `theory/schemes.rs` has the wording by which a table names it.

mod fair;
mod rsp;

pub(crate) use fair::leaves;

use super::{Axioms, Kernel, Refusal, Solution, Theorem};
use crate::logic::theory::{Form, Scheme};

impl Kernel<'_> {
    /// The axioms of a conclusion by a scheme from these premises.
    fn invoke<'p>(
        &self,
        scheme: Scheme,
        premises: impl Iterator<Item = &'p Theorem>,
    ) -> Result<Axioms, Refusal> {
        let found = self
            .theory
            .laws
            .iter()
            .position(|law| matches!(law.form, Form::Scheme(s) if s == scheme));
        let mut axioms = Axioms::default();
        axioms.insert(found.ok_or(Refusal::Absent(scheme))?);
        for premise in premises {
            axioms.include(&premise.axioms);
        }
        Ok(axioms)
    }
}
