//! A small proof as a chain of equalities, in plain text or LaTeX.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::CheckedProof;
use super::outline::{ProofBlock, ProofOutline};
use crate::base::error::{Error, Result, counted};
use crate::base::limits::Limit;
use crate::language::syntax::latex::{Latex, breakable, escape, fragment, page_parts};
use crate::language::syntax::print::{Notation, Plain, Printer};
use crate::language::term::{Op, Replacement, Store, Term};
use crate::logic::theory::Theory;

/// A shared term with more symbols than this gets a name.
const SMALL: usize = 24;
/// The reason for a wider term than this goes on the next line.
const WIDTH: usize = 80;

/// How an explanation is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Text,
    /// For a document that loads `amsmath` and `amssymb`.
    Latex,
}

/// A line of a proof. Its term is a [`Term`] at first, and then text in some notation.
struct ProofLine<T> {
    label: Option<usize>,
    term: T,
    /// There is none for the first line of a block.
    reason: Option<String>,
}

/// A name that stands for a shared term or a specification.
struct Abbreviation<T> {
    name: T,
    body: T,
}

/// A proof with its terms written in some notation.
struct WrittenProof {
    rows: Vec<ProofLine<String>>,
    definitions: Vec<Abbreviation<String>>,
}

impl CheckedProof {
    /// The proof as one chain, after the premises of RSP and FAIR if it needs them, and then the
    /// axioms that it uses. Of a large proof it gives only the size and the axioms.
    pub fn explain(&self, theory: &Theory, store: &mut Store, style: Style) -> Result<String> {
        let shown = self.outline(theory, store).and_then(|found| {
            let text = |ProofOutline { blocks, basis }| match style {
                Style::Text => Ok((text(&rows(Plain, store, &blocks)?), basis)),
                Style::Latex => Ok((latex(&rows(Latex, store, &blocks)?), basis)),
            };
            found.map(text).transpose()
        });
        let shown = shown.map_err(|limit| Error::reached(limit, &store.budget))?;
        let (chain, basis) = shown.unwrap_or_else(|| {
            let steps = counted(self.steps(), "step");
            let option =
                if style == Style::Latex { r"\texttt{-{}-proof FILE}" } else { "--proof FILE" };
            let advice = format!("is too large to show; {option} writes it");
            (format!("The proof, of {steps}, {advice}.\n"), self.basis.clone())
        });
        Ok(match style {
            Style::Text => format!("{chain}It rests on {basis}.\n"),
            Style::Latex => {
                let basis = escape(&basis.to_string());
                fragment(&format!(
                    "{{\\par\\raggedright\\allowdisplaybreaks\n{chain}It rests on {basis}.\\par}}\n"
                ))
            }
        })
    }
}

/// The lines of the blocks, and the name and body of each shared term.
fn rows(
    notation: impl Notation,
    store: &mut Store,
    blocks: &[ProofBlock],
) -> Result<WrittenProof, Limit> {
    let mut lines = Vec::new();
    for block in blocks {
        lines.push(ProofLine { label: block.label, term: block.first, reason: None });
        for (term, reason) in &block.lines {
            lines.push(ProofLine { label: None, term: *term, reason: Some(reason.clone()) });
        }
    }
    let specifications = name_specifications(store, lines.iter_mut().map(|line| &mut line.term));
    let roots = lines.iter().map(|line| line.term).chain(specifications.iter().map(|it| it.body));
    let roots: Vec<Term> = roots.collect();
    let mut printer = Printer::with(notation, store, &roots, SMALL);
    let mut rows = Vec::new();
    for ProofLine { label, term, reason } in lines {
        let mut text = String::new();
        printer.write_body(term, &mut text)?;
        rows.push(ProofLine { label, term: text, reason });
    }
    let mut definitions = Vec::new();
    let shared: Vec<_> =
        printer.named.iter().map(|&term| Abbreviation { name: term, body: term }).collect();
    for Abbreviation { name: short, body: term } in specifications.into_iter().chain(shared) {
        let [mut name, mut body] = [String::new(), String::new()];
        printer.write(short, &mut name)?;
        printer.write_body(term, &mut body)?;
        definitions.push(Abbreviation { name, body });
    }
    Ok(WrittenProof { rows, definitions })
}

/// Puts names E1, E2, ... in place of the specifications that have several equations, as the paper
/// does. The terms are then fit only for printing.
fn name_specifications<'t>(
    store: &mut Store,
    terms: impl Iterator<Item = &'t mut Term>,
) -> Vec<Abbreviation<Term>> {
    let mut named: Vec<Abbreviation<Term>> = Vec::new();
    for term in terms {
        let short = store.substitute(*term, |store, part| {
            if store.op(part) != Op::Specification || store.equations(part).len() == 1 {
                return Replacement::Descend;
            }
            if let Some(known) = named.iter().find(|known| known.body == part) {
                return Replacement::With(known.name);
            }
            let name = store.name(&format!("E{}", named.len() + 1));
            named.push(Abbreviation { name, body: part });
            Replacement::With(name)
        });
        *term = short.unwrap_or(*term);
    }
    named
}

fn text(WrittenProof { rows, definitions }: &WrittenProof) -> String {
    let steps = rows.iter().filter(|row| row.reason.is_some());
    let width =
        steps.map(|row| row.term.width()).filter(|&width| width <= WIDTH).max().unwrap_or(0);
    let labels = rows.iter().filter_map(|row| row.label).max();
    let margin = labels.map_or(2, |most| most.to_string().len() + 3);
    let mut out = String::new();
    for (index, ProofLine { label, term, reason }) in rows.iter().enumerate() {
        let label = label.map(|number| format!("({number})")).unwrap_or_default();
        let _ = match reason {
            None if index == 0 => writeln!(out, "{label:margin$}{term}"),
            None => writeln!(out, "\n{label:margin$}{term}"),
            Some(reason) if term.width() > WIDTH => {
                writeln!(
                    out,
                    "{label:margin$}= {term}\n{label:margin$}  {:width$}  by {reason}",
                    ""
                )
            }
            Some(reason) => {
                let gap = width.saturating_sub(term.width());
                writeln!(out, "{label:margin$}= {term}{:gap$}  by {reason}", "")
            }
        };
    }
    for (index, Abbreviation { name, body }) in definitions.iter().enumerate() {
        let _ = writeln!(out, "{}  {name} = {body}", if index == 0 { "where\n" } else { "" });
    }
    out
}

/// `\prtaline` sets a term as a paragraph, whose lines end at a choice if they can. `\prtaby` puts a
/// reason at its right edge: on the last line if there is room, or else below.
const DEFINITIONS: &str = r"\providecommand{\prtaline}[1]{\parbox[t]{\dimexpr\linewidth-4em}{%
  \raggedright\binoppenalty=300 \strut#1\strut}}
\providecommand{\prtaby}[1]{\unskip\nobreak\hfill\penalty50\quad\null\nobreak\hfill{\small#1}}
";
/// A reason of more characters than this may take several lines.
const SHORT_REASON: usize = 40;

fn latex(WrittenProof { rows, definitions }: &WrittenProof) -> String {
    let display = |lines: Vec<String>| {
        format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n", lines.join(" \\\\\n"))
    };
    let mut lines = Vec::new();
    for ProofLine { label, term, reason } in rows {
        if let Some(reason) = reason {
            let space = if reason.len() <= SHORT_REASON { "~" } else { " " };
            let by = format!(r" \prtaby{{{}}}", escape(reason).replace(' ', space));
            lines.push(format!("={{}} {}", paragraphs(term, &by)));
            continue;
        }
        let gap = if lines.is_empty() { "" } else { "\\noalign{\\medskip}\n" };
        let tag = label.map(|number| format!(r" \tag{{{number}}}")).unwrap_or_default();
        lines.push(format!("{gap}{}{tag}", paragraphs(term, "")));
    }
    let mut out = format!("{DEFINITIONS}{}", display(lines));
    if !definitions.is_empty() {
        let line = |Abbreviation { name, body }: &Abbreviation<String>| {
            format!("{name} ={{}} {}", paragraphs(body, ""))
        };
        out += "where\n";
        out += &display(definitions.iter().map(line).collect());
    }
    out
}

/// A term and the text after it, in the second column. A page can end only between two rows, so
/// a long term takes several.
fn paragraphs(term: &str, after: &str) -> String {
    let parts = page_parts(&formula(term)).join("$} \\\\\n& \\prtaline{$");
    format!(r"& \prtaline{{${parts}${after}}}")
}

/// Math that keeps an action with what follows it, and a variable with its specification, if it can.
fn formula(math: &str) -> String {
    breakable(math).replace(r"\circ ", r"\circ\penalty900 ").replace(r"\mid ", r"\mid\penalty3000 ")
}
