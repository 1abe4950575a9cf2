//! The rules of the axiom schemes that have premises, a file for each. RDP has none, so it is
//! checked as a step.
//!
//! A new scheme gets a file here, which starts by calling `invoke` and makes a
//! [`Solution`]. `theory/schemes.rs` has the wording by which a table names it.

mod fair;
mod rsp;

use super::{Grounds, Kernel, Refusal, Solution, Theorem};
use crate::logic::theory::{Form, Scheme};

impl Kernel<'_> {
    /// The grounds of a conclusion by a scheme from these premises.
    fn invoke<'p>(
        &self,
        scheme: Scheme,
        premises: impl Iterator<Item = &'p Theorem>,
    ) -> Result<Grounds, Refusal> {
        let found = self
            .theory
            .laws
            .iter()
            .position(|law| matches!(law.form, Form::Scheme(s) if s == scheme));
        let (mut grounds, mut conditions) = (Grounds::default(), Vec::new());
        grounds.axioms.insert(found.ok_or(Refusal::Absent(scheme))?);
        for premise in premises {
            grounds.rest_on(&premise.grounds);
            conditions.extend(premise.conditions());
        }
        grounds.owe(conditions);
        Ok(grounds)
    }
}
