//! `prta export`, and the delivery of a file that it shares with `prta draw`.

use std::path::{Path, PathBuf};

use clap::{ValueEnum, ValueHint};
use prta::{Status, export};
use serde_json::json;

use super::CommandResult;
use crate::argument::TermArgument;
use crate::failure::Failure;
use crate::options::GlobalOptions;
use crate::output::Output;
use crate::overwrite::OverwriteGuard;

/// Write a term or the tables for another tool: LaTeX, PRISM or mCRL2
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  prta export latex 'hide(tau -> S +[1/3] D)'
  prta export latex --tables --standalone -o axioms.tex
  prta export prism die.pglb --minimise -o die.prism
  prta export aldebaran 'rec X { X = a -> (X +[1/2] S) }'")]
pub struct ExportArgs {
    #[arg(ignore_case = true)]
    format: ExportFormat,
    /// A term, @FILE, a .pglb file, or - for standard input
    #[arg(allow_hyphen_values = true, required_unless_present = "tables")]
    term: Option<TermArgument>,
    /// Write the axiom tables in place of a term (LaTeX)
    #[arg(long, conflicts_with = "term")]
    tables: bool,
    /// Write a whole document (LaTeX)
    #[arg(long)]
    standalone: bool,
    /// Merge the states that are equal threads (PRISM, Aldebaran)
    #[arg(long, alias = "minimize")]
    minimise: bool,
    /// Write to FILE in place of standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Replace FILE even if it is an input, or prta did not write it
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum ExportFormat {
    /// The term as written, in the paper's notation
    #[value(alias = "tex")]
    Latex,
    /// The thread's graph, for PRISM and Storm
    Prism,
    /// The thread's graph, for mCRL2
    #[value(alias = "aut")]
    Aldebaran,
}

impl ExportArgs {
    pub fn run(self, options: &GlobalOptions, output: &Output) -> CommandResult {
        let format = match self.format {
            ExportFormat::Latex if self.minimise => {
                return Err(Failure::new(
                    "LaTeX shows a term as written; `prta normalize` minimises one",
                ));
            }
            ExportFormat::Latex => export::Format::Latex,
            _ if self.tables || self.standalone => {
                return Err(Failure::new("--tables and --standalone are for LaTeX only"));
            }
            ExportFormat::Prism => export::Format::Prism,
            ExportFormat::Aldebaran => export::Format::Aldebaran,
        };
        let (context, mut how) = (options.context()?, export::Options::default());
        (how.minimise, how.standalone) = (self.minimise, self.standalone);
        output.progress("exporting");
        let export = match &self.term {
            Some(term) => context.export(term.read("term")?, format, &how)?,
            None => context.export_tables(&how)?,
        };
        let (path, guard) =
            (self.output.as_deref(), OverwriteGuard::new(&context, &self.term, self.force));
        deliver(&self.format, export.text(), export.needs_fair(), path, &guard, output)
    }
}

/// Saves or prints the contents of a file. The path `-` is standard output.
pub(super) fn deliver(
    format: &impl ValueEnum,
    text: &str,
    fair: bool,
    path: Option<&Path>,
    guard: &OverwriteGuard,
    output: &Output,
) -> CommandResult {
    let path = path.filter(|path| path.as_os_str() != "-");
    if let Some(path) = path {
        guard.save(path, text, output)?;
    }
    let shown = if path.is_none() { Some(text) } else { None };
    if output.is_json() {
        let format = format.to_possible_value().map(|value| value.get_name().to_owned());
        let file = path.map(|path| path.display().to_string());
        output
            .report(&json!({ "format": format, "text": shown, "file": file, "fair": fair }), || "");
        return Ok(Status::Holds);
    }
    output.write(shown.unwrap_or_default());
    if fair {
        output.complain(super::FAIR_NOTE);
    }
    Ok(Status::Holds)
}
