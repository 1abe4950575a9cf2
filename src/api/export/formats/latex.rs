//! Terms and tables as LaTeX. The math is inline, so that TeX breaks long formulas itself.

use crate::base::limits::Limit;
use crate::language::syntax::latex::{Latex, breakable, escape, fragment, meadow_law};
use crate::language::syntax::print::Printer;
use crate::language::syntax::{Equation, Relation};
use crate::language::term::{Store, Term};
use crate::logic::theory::{Form, Scheme, Theory};

/// A shared term gets a name if it has more symbols than this.
const SMALL: usize = 8;

/// A term, and then the definitions of its shared parts.
pub(in crate::api::export) fn term(store: &Store, term: Term) -> Result<String, Limit> {
    let mut printer = Printer::with(Latex, store, &[term], SMALL);
    let mut math = String::new();
    printer.write(term, &mut math)?;
    let mut out = format!("${}$", breakable(&math));
    for (index, named) in printer.named.clone().into_iter().rev().enumerate() {
        math.clear();
        printer.write(named, &mut math)?;
        math.push_str(" = ");
        printer.write_body(named, &mut math)?;
        out += if index == 0 { ", where\n\n" } else { "\n\n" };
        out += &format!("${}$", breakable(&math));
    }
    Ok(fragment(&(out + "\n")))
}

/// Each table as a heading and a list of its axioms.
pub(in crate::api::export) fn tables(theory: &Theory, store: &Store) -> Result<String, Limit> {
    let (mut laws, mut parts) = (theory.laws.iter(), Vec::new());
    for table in theory.tables.iter().filter(|table| !table.axioms().is_empty()) {
        let title = if table.title().is_empty() { table.file() } else { table.title() };
        let mut out = format!("\\subsection*{{{}}}\n", escape(title));
        out.push_str(
            "\\begin{list}{}{\\leftmargin=4.5em \\labelwidth=4em \\itemsep=0pt \\raggedright}\n",
        );
        for (axiom, law) in table.axioms().iter().zip(laws.by_ref()) {
            let formula = match &law.form {
                _ if law.is_numeric(store) && axiom.when.is_none() => {
                    format!("${}$", meadow_law(&axiom.law))
                }
                Form::Equation(compiled) => equation(store, &compiled.equation)?,
                Form::Scheme(which) => scheme(*which).into(),
            };
            out += &format!("\\item[{{{}}}\\hfill] {formula}\n", escape(&law.name));
        }
        parts.push(out + "\\end{list}\n");
    }
    Ok(fragment(&parts.join("\n")))
}

fn equation(store: &Store, equation: &Equation) -> Result<String, Limit> {
    let math = |term| {
        let mut out = String::new();
        Printer::with(Latex, store, &[], SMALL).write(term, &mut out).map(|()| breakable(&out))
    };
    let mut out = format!("${} = {}$", math(equation.left)?, math(equation.right)?);
    for (index, condition) in equation.conditions.iter().enumerate() {
        let relation = match condition.relation {
            Relation::Equal => "=",
            Relation::NotEqual => r"\neq",
            Relation::Less => "<",
            Relation::AtMost => r"\leq",
            Relation::In => r"\in",
            Relation::NotIn => r"\notin",
            Relation::Accepts => r"\text{ is accepted by }",
            Relation::Refuses => r"\text{ is refused by }",
        };
        let word = if index == 0 { r"\quad if" } else { "and" };
        let [left, right] = condition.args;
        out += &format!(" {word}~${} {relation} {}$", math(left)?, math(right)?);
    }
    Ok(out)
}

fn scheme(scheme: Scheme) -> &'static str {
    match scheme {
        Scheme::Rdp => {
            r"$\langle X \mid E \rangle = \langle t \mid E \rangle$ \quad if~$X = t \in E$"
        }
        Scheme::Rsp => {
            r"$E \Rightarrow X = \langle X \mid E \rangle$ \quad if~$X \in \mathrm{V}(E)$"
        }
        Scheme::Fair => {
            r"$E \Rightarrow \tau_{\mathsf{tau}}(X) = r$ \quad if~$r$ is the fair solution of $E$ for $X$"
        }
    }
}
