//! A small proof as a chain of equalities, in plain text or LaTeX.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::CheckedProof;
use super::narrate::{NarratedPart, Narration, Phrase, Telling, narrate};
use super::nest::{is_nested, nest};
use super::outline::{ProofBlock, ProofOutline};
use crate::base::error::{Error, Result, counted};
use crate::base::limits::Limit;
use crate::language::syntax::latex::{Latex, breakable, escape, fragment, page_parts};
use crate::language::syntax::print::{Notation, Plain, Printer};
use crate::language::syntax::script::Content;
use crate::language::term::{Has, Op, Replacement, Store, Term};
use crate::logic::theory::Theory;

/// A shared term with more symbols than this gets a name.
const SMALL: usize = 24;
/// The reason for a wider term than this goes on the next line.
const WIDTH: usize = 80;

const NO_CASES: &str = "No values meet the conditions.\n";

/// How an explanation is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Text,
    /// For a document that loads `amsmath` and `amssymb`.
    Latex,
}

/// A line of a proof. Its term is a [`Term`] at first, and then text in some notation.
struct ProofLine<T> {
    /// The conditions of the case that starts here, if one does.
    case: Option<String>,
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
    /// The conditions of the law, or nothing.
    given: String,
    rows: Vec<ProofLine<String>>,
    definitions: Vec<Abbreviation<String>>,
}

impl CheckedProof {
    /// The proof as one chain, after the premises of RSP and FAIR if it needs them, and then the
    /// axioms that it uses. Of a large proof it gives only the size and the axioms.
    pub fn explain(&self, theory: &Theory, store: &mut Store, style: Style) -> Result<String> {
        let option =
            if style == Style::Latex { r"\texttt{-{}-proof FILE}" } else { "--proof FILE" };
        let shown = if is_nested(&self.derivation) {
            let lemmas = nest(theory, store, &self.derivation)?;
            let found = narrated(store, &lemmas, style, option);
            found.map(|found| found.map(|text| (text, self.basis.clone())))
        } else {
            self.outline(theory, store).and_then(|found| {
                let text = |outline: ProofOutline| match style {
                    Style::Text => Ok((text(&rows(Plain, store, &outline)?), outline.basis)),
                    Style::Latex => {
                        let chains = latex(&rows(Latex, store, &outline)?);
                        Ok((format!("{DEFINITIONS}{chains}"), outline.basis))
                    }
                };
                found.map(text).transpose()
            })
        };
        let shown = shown.map_err(|limit| Error::reached(limit, &store.budget))?;
        let (chain, basis) = shown.unwrap_or_else(|| {
            let steps = counted(self.steps(), "step");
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

/// A proof by induction, or its outline, unless even that is too large.
fn narrated(
    store: &Store,
    lemmas: &[Content],
    style: Style,
    option: &str,
) -> Result<Option<String>, Limit> {
    let (found, mut out) = match style {
        Style::Text => (narrate(Plain, store, lemmas)?, String::new()),
        Style::Latex => (narrate(Latex, store, lemmas)?, String::from(DEFINITIONS)),
    };
    let Some(Narration { parts, is_whole }) = found else { return Ok(None) };
    for (index, NarratedPart { level, telling }) in parts.into_iter().enumerate() {
        let is_apart = level == 0 && index > 0;
        match (telling, style) {
            (Telling::Sentence(phrases), Style::Text) => {
                let _ = write!(out, "{}{:2$}", if is_apart { "\n" } else { "" }, "", 2 * level);
                out.extend(phrases.into_iter().map(|(Phrase::Words(it) | Phrase::Math(it))| it));
                out.push('\n');
            }
            (Telling::Sentence(phrases), Style::Latex) => {
                let gap = if is_apart { "\\medskip" } else { "" };
                let _ =
                    write!(out, "{gap}\\noindent\\hangindent{}em\\hspace*{{{level}em}}", level + 2);
                out.extend(phrases.into_iter().map(|phrase| match phrase {
                    Phrase::Words(words) => escape(&words),
                    Phrase::Math(math) => format!("${}$", formula(&math)),
                }));
                out.push_str("\\par\n");
            }
            (Telling::Chain(first, later), _) => {
                let line = |term, reason| ProofLine { case: None, label: None, term, reason };
                let later = later.into_iter().map(|(term, reason)| line(term, Some(reason)));
                let rows = [line(first, None)].into_iter().chain(later).collect();
                let chain = WrittenProof { given: String::new(), rows, definitions: Vec::new() };
                if style == Style::Latex {
                    out.extend([&latex(&chain), "\\par\n"]);
                    continue;
                }
                for line in text(&chain).lines() {
                    // A chain has a margin of its own.
                    let _ = writeln!(out, "{:1$}{line}", "", 2 * level.saturating_sub(1));
                }
            }
        }
    }
    if !is_whole {
        let _ = writeln!(out, "This is an outline; {option} writes all the steps.");
    }
    Ok(Some(out))
}

/// The lines of the blocks, and the name and body of each shared term.
fn rows(
    notation: impl Notation,
    store: &mut Store,
    outline: &ProofOutline,
) -> Result<WrittenProof, Limit> {
    let (mut lines, mut cases) = (Vec::new(), BTreeMap::new());
    for case in &outline.cases {
        if !case.conditions.is_empty() {
            cases.insert(lines.len(), &case.conditions);
        }
        for &ProofBlock { label, first, lines: ref later } in &case.blocks {
            lines.push(ProofLine { case: None, label, term: first, reason: None });
            for (term, reason) in later.iter().cloned() {
                lines.push(ProofLine { case: None, label: None, term, reason: Some(reason) });
            }
        }
    }
    let specifications = name_specifications(store, lines.iter_mut().map(|line| &mut line.term));
    let roots = lines.iter().map(|line| line.term).chain(specifications.iter().map(|it| it.body));
    let roots: Vec<Term> = roots.collect();
    let mut printer = Printer::with(notation, store, &roots, SMALL);
    let (mut given, mut rows) = (String::new(), Vec::new());
    printer.conditions(&outline.given, &mut given)?;
    for (index, ProofLine { label, term, reason, .. }) in lines.into_iter().enumerate() {
        let (mut case, mut text) = (None, String::new());
        if let Some(conditions) = cases.get(&index) {
            printer.conditions(conditions, case.insert(String::new()))?;
        }
        printer.write_body(term, &mut text)?;
        rows.push(ProofLine { case, label, term: text, reason });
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
    Ok(WrittenProof { given, rows, definitions })
}

/// Puts names E1, E2, ... in place of the specifications that have several equations, as the paper
/// does, and of those with variables that stand in several lines. The terms are then fit only for
/// printing.
fn name_specifications<'t>(
    store: &mut Store,
    terms: impl Iterator<Item = &'t mut Term>,
) -> Vec<Abbreviation<Term>> {
    let mut named: Vec<Abbreviation<Term>> = Vec::new();
    let terms: Vec<_> = terms.collect();
    let (mut seen, mut repeated) = (BTreeSet::new(), BTreeSet::new());
    for term in &terms {
        let open = store.subterms(&[**term], |part| store.has(part, Has::VARIABLE));
        let specifications = open.into_iter().filter(|&part| store.op(part) == Op::Specification);
        repeated.extend(specifications.filter(|&part| !seen.insert(part)));
    }
    for term in terms {
        let short = store.substitute(*term, |store, part| {
            if store.op(part) != Op::Specification
                || store.equations(part).len() == 1 && !repeated.contains(&part)
            {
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

fn text(WrittenProof { given, rows, definitions }: &WrittenProof) -> String {
    let steps = rows.iter().filter(|row| row.reason.is_some());
    let width =
        steps.map(|row| row.term.width()).filter(|&width| width <= WIDTH).max().unwrap_or(0);
    let labels = rows.iter().filter_map(|row| row.label).max();
    let margin = labels.map_or(2, |most| most.to_string().len() + 3);
    let mut out = String::new();
    if !given.is_empty() {
        let _ = writeln!(out, "Assume {given}.");
    }
    if rows.is_empty() {
        out.push_str(NO_CASES);
    }
    for (index, ProofLine { case, label, term, reason }) in rows.iter().enumerate() {
        if let Some(case) = case {
            let _ = writeln!(out, "{}Case {case}:", if index == 0 { "" } else { "\n" });
        }
        let label = label.map(|number| format!("({number})")).unwrap_or_default();
        let _ = match reason {
            None if index == 0 || case.is_some() => writeln!(out, "{label:margin$}{term}"),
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

fn latex(WrittenProof { given, rows, definitions }: &WrittenProof) -> String {
    let display = |lines: Vec<String>| {
        format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n", lines.join(" \\\\\n"))
    };
    let (mut out, mut lines) = (String::new(), Vec::new());
    if !given.is_empty() {
        let _ = writeln!(out, "Assume ${}$.\\par", breakable(given));
    }
    for ProofLine { case, label, term, reason } in rows {
        if let Some(case) = case {
            if !lines.is_empty() {
                out += &display(std::mem::take(&mut lines));
            }
            let _ = writeln!(out, "Case ${}$:", breakable(case));
        }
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
    out += &if rows.is_empty() { NO_CASES.into() } else { display(lines) };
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
