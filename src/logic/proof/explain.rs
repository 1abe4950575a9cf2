//! A small proof as a chain of equalities, in plain text or LaTeX.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::Proof;
use super::outline::{Block, Outline};
use crate::base::error::{Error, Result, counted};
use crate::base::limits::Limit;
use crate::language::syntax::latex::{Latex, breakable, escape, fragment, page_parts};
use crate::language::syntax::print::{Notation, Plain, Printer};
use crate::language::term::{Op, Store, Term};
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

/// A line in some notation: its label, its term, and its reason unless it starts a block.
type Row = (Option<usize>, String, Option<String>);

impl Proof {
    /// The proof as one chain, after the premises of RSP and FAIR if it needs them, and then the
    /// axioms that it uses. Of a large proof it gives only the size and the axioms.
    pub fn explain(&self, theory: &Theory, store: &mut Store, style: Style) -> Result<String> {
        let shown = self.outline(theory, store).and_then(|found| {
            let text = |Outline { blocks, basis }| match style {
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
    blocks: &[Block],
) -> Result<(Vec<Row>, Vec<[String; 2]>), Limit> {
    let mut lines = Vec::new();
    for block in blocks {
        lines.push((block.label, block.first, None));
        lines.extend(block.lines.iter().map(|(term, reason)| (None, *term, Some(reason.clone()))));
    }
    let specifications = name_specifications(store, lines.iter_mut().map(|line| &mut line.1));
    let roots = lines.iter().map(|line| line.1).chain(specifications.iter().map(|pair| pair[1]));
    let roots: Vec<Term> = roots.collect();
    let mut printer = Printer::with(notation, store, &roots, SMALL);
    let mut rows = Vec::new();
    for (label, term, reason) in lines {
        let mut text = String::new();
        printer.write_body(term, &mut text)?;
        rows.push((label, text, reason));
    }
    let mut definitions = Vec::new();
    let shared: Vec<_> = printer.named.iter().map(|&term| [term, term]).collect();
    for [short, term] in specifications.into_iter().chain(shared) {
        let [mut name, mut body] = [String::new(), String::new()];
        printer.write(short, &mut name)?;
        printer.write_body(term, &mut body)?;
        definitions.push([name, body]);
    }
    Ok((rows, definitions))
}

/// Puts names E1, E2, ... in place of the specifications that have several equations, as the paper
/// does. The terms are then fit only for printing.
fn name_specifications<'t>(
    store: &mut Store,
    terms: impl Iterator<Item = &'t mut Term>,
) -> Vec<[Term; 2]> {
    let mut named: Vec<[Term; 2]> = Vec::new();
    for term in terms {
        let short = store.replace(*term, |store, part| {
            if store.op(part) != Op::Specification || store.equations(part).len() == 1 {
                return None;
            }
            let index = named.iter().position(|pair| pair[1] == part).unwrap_or_else(|| {
                named.push([store.name(&format!("E{}", named.len() + 1)), part]);
                named.len() - 1
            });
            Some(Some(named[index][0]))
        });
        *term = short.unwrap_or(*term);
    }
    named
}

fn text((rows, definitions): &(Vec<Row>, Vec<[String; 2]>)) -> String {
    let steps = rows.iter().filter(|row| row.2.is_some());
    let width = steps.map(|row| row.1.width()).filter(|&width| width <= WIDTH).max().unwrap_or(0);
    let labels = rows.iter().filter_map(|row| row.0).max();
    let margin = labels.map_or(2, |most| most.to_string().len() + 3);
    let mut out = String::new();
    for (index, (label, term, reason)) in rows.iter().enumerate() {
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
    for (index, [name, body]) in definitions.iter().enumerate() {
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

fn latex((rows, definitions): &(Vec<Row>, Vec<[String; 2]>)) -> String {
    let display = |lines: Vec<String>| {
        format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n", lines.join(" \\\\\n"))
    };
    let mut lines = Vec::new();
    for (label, term, reason) in rows {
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
        let line = |[name, body]: &[String; 2]| format!("{name} ={{}} {}", paragraphs(body, ""));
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
