//! A small proof as a chain of equalities, in plain text or LaTeX.

use std::collections::BTreeSet;
use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::flatten::{Steps, flatten};
use super::{Basis, By, Fact, FactId, Proof};
use crate::error::{Error, Result, counted};
use crate::limits::Limit;
use crate::syntax::latex::{Latex, escape};
use crate::syntax::print::{Notation, Plain, Printer};
use crate::term::{Op, Store, Term};
use crate::theory::{LawId, Theory};

/// A proof with more steps or distinct subterms than this is not even tried.
const MOST_PARTS: usize = 5000;
const MOST_LINES: usize = 120;
/// A longer run of steps that only rearrange a choice or a family is shown as one.
const LONGEST_RUN: usize = 3;
/// A shared term with more symbols than this gets a name.
const SMALL: usize = 12;
/// Reasons are aligned after terms that are no wider than this.
const WIDTH: usize = 72;

/// How an explanation is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Text,
    /// For a document that loads `amsmath` and `amssymb`.
    Latex,
}

/// A chain, or one conclusion of RSP or FAIR, with the number by which later ones cite it.
struct Block {
    label: Option<usize>,
    first: Term,
    lines: Vec<(Term, String)>,
}

/// A line in some notation: its label, its term, and its reason unless it starts a block.
type Row = (Option<usize>, String, Option<String>);

impl Proof {
    /// The proof as one chain, after the premises of RSP and FAIR if it needs them, and then the
    /// axioms that it uses. Of a large proof it gives only the size and the axioms.
    pub fn explain(&self, theory: &Theory, store: &mut Store, style: Style) -> Result<String> {
        let shown = self.blocks(theory, store).and_then(|found| {
            let text = |(blocks, basis): (Vec<Block>, Basis)| match style {
                Style::Text => Ok((text(&rows(Plain, store, &blocks)?), basis)),
                Style::Latex => Ok((latex(&rows(Latex, store, &blocks)?), basis)),
            };
            found.map(text).transpose()
        });
        let shown = shown.map_err(|limit| Error::reached(limit, &store.budget))?;
        let comment = if style == Style::Latex { "% " } else { "" };
        let (chain, basis) = shown.unwrap_or_else(|| {
            let steps = counted(self.steps(), "step");
            let advice = "is too large to show; --proof FILE writes it";
            (format!("{comment}The proof, of {steps}, {advice}.\n"), self.basis.clone())
        });
        Ok(format!("{chain}{comment}It rests on {basis}.\n"))
    }

    /// What is to be shown, unless it is too much, and what that rests on now that detours are gone.
    fn blocks(
        &self,
        theory: &Theory,
        store: &mut Store,
    ) -> Result<Option<(Vec<Block>, Basis)>, Limit> {
        let facts = &self.derivation.facts;
        if self.steps() > MOST_PARTS || store.subterms(&self.terms(), |_| true).len() > MOST_PARTS {
            return Ok(None);
        }
        let Some(flat) = flatten(theory, store, facts)? else { return Ok(None) };
        let labels = labels(facts, &flat);
        let cite = |id: FactId| format!("({})", labels[id].unwrap_or_default());
        let start = |id: FactId| match facts[id] {
            Fact::Chain { first, .. } => first,
            _ => Term::DEAD,
        };
        let (mut blocks, mut laws) = (Vec::new(), BTreeSet::new());
        for (id, fact) in facts.iter().enumerate() {
            let (label, goal) = (labels[id], id + 1 == facts.len());
            let (rule, concluded): (_, Vec<_>) = match fact {
                _ if label.is_none() && !goal => continue,
                Fact::Chain { first, .. } => {
                    laws.extend(flat[id].iter().filter_map(|step| law(step.1)));
                    let lines = lines(theory, &flat[id], cite);
                    blocks.push(Block { label, first: *first, lines });
                    continue;
                }
                Fact::Rsp { specification, premises } => {
                    let mut constant = |name| store.make(Op::Rec, &[name, *specification]);
                    ("RSP", premises.iter().map(|&(x, id)| (id, start(id), constant(x))).collect())
                }
                Fact::Fair { premises } => {
                    let mut hidden = |id| store.make(Op::Hide, &[start(id)]);
                    ("FAIR", premises.iter().map(|&(id, r)| (id, hidden(id), r)).collect())
                }
            };
            laws.extend(theory.playing([rule]).into_iter().flatten());
            let premises: Vec<_> = concluded.iter().map(|&(id, ..)| cite(id)).collect();
            let reason = format!("{rule} from {}", premises.join(", "));
            for (index, (_, first, last)) in concluded.into_iter().enumerate() {
                let label = label.filter(|_| index == 0);
                blocks.push(Block { label, first, lines: vec![(last, reason.clone())] });
            }
        }
        let lines: usize = blocks.iter().map(|block| block.lines.len() + 1).sum();
        Ok((lines <= MOST_LINES).then(|| (blocks, Basis::of(theory, laws))))
    }
}

/// Numbers the uses of RSP and FAIR that the flattened goal needs, and their premises.
fn labels(facts: &[Fact], flat: &[Steps]) -> Vec<Option<usize>> {
    let mut cited = vec![false; facts.len()];
    for (id, fact) in facts.iter().enumerate().rev() {
        match fact {
            _ if !cited[id] && id + 1 < facts.len() => {}
            Fact::Chain { .. } => flat[id].iter().for_each(|step| {
                if let By::Fact(scheme) = step.1 {
                    cited[scheme] = true;
                }
            }),
            Fact::Rsp { premises, .. } => premises.iter().for_each(|p| cited[p.1] = true),
            Fact::Fair { premises } => premises.iter().for_each(|p| cited[p.0] = true),
        }
    }
    let mut numbers = 1..;
    cited.into_iter().map(|cited| if cited { numbers.next() } else { None }).collect()
}

fn law(by: By) -> Option<LawId> {
    if let By::Law(law) = by { Some(law) } else { None }
}

/// Each step with its reason.
fn lines(theory: &Theory, steps: &Steps, cite: impl Fn(FactId) -> String) -> Vec<(Term, String)> {
    let rearranges = |by| {
        let role = theory.role(law(by)?)?;
        ["prA", "SFC"].into_iter().find(|stem| role.starts_with(stem))
    };
    let reason = |by: By| match by {
        By::Law(law) => theory.laws[law].name.clone(),
        By::Fact(id) | By::Given(id) => cite(id),
    };
    let mut lines = Vec::new();
    for run in
        steps.chunk_by(|a, b| rearranges(a.1).is_some() && rearranges(a.1) == rearranges(b.1))
    {
        if run.len() <= LONGEST_RUN {
            lines.extend(run.iter().map(|&(term, by)| (term, reason(by))));
        } else {
            let used = |&law: &LawId| run.iter().any(|step| step.1 == By::Law(law));
            let names: Vec<_> =
                (0..theory.laws.len()).filter(used).map(By::Law).map(reason).collect();
            let times = if names.len() == 1 { ", repeatedly" } else { "" };
            lines.push((run[run.len() - 1].0, format!("{}{times}", names.join(", "))));
        }
    }
    lines
}

/// The lines of the blocks, and the name and body of each shared term.
fn rows(
    notation: impl Notation,
    store: &Store,
    blocks: &[Block],
) -> Result<(Vec<Row>, Vec<[String; 2]>), Limit> {
    let mut lines = Vec::new();
    for block in blocks {
        lines.push((block.label, block.first, None));
        lines.extend(block.lines.iter().map(|(term, reason)| (None, *term, Some(reason.clone()))));
    }
    let roots: Vec<Term> = lines.iter().map(|line| line.1).collect();
    let mut printer = Printer::with(notation, store, &roots, SMALL);
    let mut rows = Vec::new();
    for (label, term, reason) in lines {
        let mut text = String::new();
        printer.write_body(term, &mut text)?;
        rows.push((label, text, reason));
    }
    let mut definitions = Vec::new();
    for term in printer.named.clone() {
        let [mut name, mut body] = [String::new(), String::new()];
        printer.write(term, &mut name)?;
        printer.write_body(term, &mut body)?;
        definitions.push([name, body]);
    }
    Ok((rows, definitions))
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

fn latex((rows, definitions): &(Vec<Row>, Vec<[String; 2]>)) -> String {
    let line = |(label, term, reason): &Row| match (label, reason) {
        (_, Some(reason)) => format!("  & {{}} = {term} && \\text{{{}}}", escape(reason)),
        (Some(number), None) => format!("  & {term} \\tag{{{number}}}"),
        (None, None) => format!("  & {term}"),
    };
    let display = |lines: Vec<String>| {
        format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n", lines.join(" \\\\\n"))
    };
    let mut out = display(rows.iter().map(line).collect());
    if !definitions.is_empty() {
        out.push_str("where\n");
        out += &display(
            definitions.iter().map(|[name, body]| format!("  {name} &= {body}")).collect(),
        );
    }
    out
}
