//! One law of a table: an equation, compiled, or a scheme.

use std::sync::{Arc, OnceLock};

use super::schemes::Scheme;
use super::template::{Program, Template, VariableSlots};
use crate::language::syntax::Equation;
use crate::language::term::{Sort, Store};

#[derive(Clone)]
pub(crate) struct Compiled {
    pub equation: Equation,
    pub template: Template,
    pub variables: VariableSlots,
    program: OnceLock<Option<Program>>,
}

impl Compiled {
    /// The faster form of the template, if it has one. It is compiled when it is first wanted.
    #[inline]
    pub fn program(&self) -> Option<&Program> {
        self.program.get_or_init(|| Program::compile(&self.template)).as_ref()
    }
}

#[derive(Clone)]
pub(crate) enum Form {
    Equation(Arc<Compiled>),
    Scheme(Scheme),
}

impl Form {
    pub fn equation(store: &Store, equation: Equation) -> Result<Self, &'static str> {
        let (template, variables) = Template::compile(store, &equation)?;
        Ok(Self::Equation(Arc::new(Compiled {
            equation,
            template,
            variables,
            program: OnceLock::new(),
        })))
    }

    pub(super) fn says_the_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Equation(a), Self::Equation(b)) => a.template == b.template,
            (Self::Scheme(a), Self::Scheme(b)) => a == b,
            _ => false,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Law {
    pub name: String,
    pub form: Form,
}

impl Law {
    pub fn compiled(&self) -> Option<&Compiled> {
        match &self.form {
            Form::Equation(compiled) => Some(compiled),
            Form::Scheme(_) => None,
        }
    }

    /// Whether it is a law of numbers. Weights are evaluated, so no thread depends on one.
    pub fn is_numeric(&self, store: &Store) -> bool {
        self.compiled().is_some_and(|compiled| store.sort(compiled.equation.left) == Sort::Number)
    }
}
