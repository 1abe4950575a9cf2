//! Terms and tables as LaTeX. The math is inline, so that TeX breaks long formulas itself.

use crate::limits::Limit;
use crate::syntax::latex::{Latex, escape, meadow_law};
use crate::syntax::print::Printer;
use crate::syntax::{Equation, Relation};
use crate::term::{Store, Term};
use crate::theory::{Form, Scheme, Theory};

/// A shared term gets a name if it has more symbols than this.
const SMALL: usize = 8;

/// A term, and then the definitions of its shared parts.
pub(super) fn term(store: &Store, term: Term) -> Result<String, Limit> {
    let mut printer = Printer::with(Latex, store, &[term], SMALL);
    let mut out = String::from("$");
    printer.write(term, &mut out)?;
    for (index, named) in printer.named.clone().into_iter().rev().enumerate() {
        out.push_str(if index == 0 { "$, where\n\n$" } else { "$\n\n$" });
        printer.write(named, &mut out)?;
        out.push_str(" = ");
        printer.write_body(named, &mut out)?;
    }
    Ok(wrap(&(out + "$\n")))
}

/// Each table as a heading and a list of its axioms.
pub(super) fn tables(theory: &Theory, store: &Store) -> Result<String, Limit> {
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
    Ok(wrap(&parts.join("\n")))
}

/// A whole document with this body.
pub(super) fn document(body: &str) -> String {
    let preamble = "\\documentclass{article}\n\\usepackage{amsmath, amssymb}\n";
    format!("{preamble}\\begin{{document}}\n\\raggedright\n{body}\\end{{document}}\n")
}

fn equation(store: &Store, equation: &Equation) -> Result<String, Limit> {
    let math = |term| {
        let mut out = String::new();
        Printer::with(Latex, store, &[], SMALL).write(term, &mut out).map(|()| out)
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
            Relation::Refuses => r"\text{ is refused by }",
        };
        let word = if index == 0 { r"\quad if" } else { "and" };
        out += &format!(
            " {word}~${} {relation} {}$",
            math(condition.args[0])?,
            math(condition.args[1])?
        );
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

/// Breaks long lines at a space, because TeX limits their length.
fn wrap(text: &str) -> String {
    const WIDTH: usize = 80;
    let mut column = 0;
    let mut chars = text.chars().peekable();
    let next = || {
        let c = chars.next()?;
        // An empty line would end the paragraph.
        let breaks =
            c == ' ' && column >= WIDTH && chars.peek().is_some_and(|c| !c.is_whitespace());
        column = if breaks || c == '\n' { 0 } else { column + 1 };
        Some(if breaks { '\n' } else { c })
    };
    std::iter::from_fn(next).collect()
}
