//! `prta draw`.

use std::path::PathBuf;

use clap::ValueHint;
use prta::export;

use super::CommandResult;
use super::export::deliver;
use crate::argument::TermArgument;
use crate::failure::Failure;
use crate::options::GlobalOptions;
use crate::output::Output;
use crate::overwrite::OverwriteGuard;

/// Draw a thread's graph, or two with the witness of their difference
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  prta draw 'a -> S +[1/3] D' -o thread.svg
  prta draw die.pglb --minimise --format dot | dot -Tpdf -o die.pdf
  prta draw 'a -> (S +[1/2] D)' 'a -> S +[1/2] a -> D' -o witness.svg")]
pub struct DrawArgs {
    /// A thread, @FILE, a .pglb file, or - for standard input
    #[arg(allow_hyphen_values = true)]
    term: TermArgument,
    /// A second thread, to draw beside it and compare with it
    other: Option<TermArgument>,
    /// The format; by default that of the output's extension, or SVG
    #[arg(long, ignore_case = true)]
    format: Option<DrawFormat>,
    /// Merge the states that are equal threads
    #[arg(long, alias = "minimize")]
    minimise: bool,
    /// Write to FILE in place of standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Replace FILE even if it is an input, or prta did not write it
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum DrawFormat {
    Svg,
    Dot,
}

impl DrawArgs {
    pub fn run(self, options: &GlobalOptions, output: &Output) -> CommandResult {
        let format = self.format.map_or_else(|| self.implied_format(), Ok)?;
        let (context, mut how) = (options.context()?, export::Options::default());
        how.minimise = self.minimise;
        output.progress("drawing");
        let drawing = match &self.other {
            None => context.draw(self.term.read("term")?, &how)?,
            Some(other) => {
                context.draw_pair(self.term.read("left")?, other.read("right")?, &how)?
            }
        };
        let text = match format {
            DrawFormat::Svg => drawing.to_svg()?,
            DrawFormat::Dot => drawing.to_dot(),
        };
        let guard =
            OverwriteGuard::new(&context, [&self.term].into_iter().chain(&self.other), self.force);
        deliver(&format, &text, drawing.needs_fair(), self.output.as_deref(), &guard, output)
    }

    fn implied_format(&self) -> Result<DrawFormat, Failure> {
        let extension = self.output.as_deref().and_then(|path| path.extension()?.to_str());
        match extension.map(str::to_ascii_lowercase).as_deref() {
            Some("dot" | "gv") => Ok(DrawFormat::Dot),
            Some("svg") | None => Ok(DrawFormat::Svg),
            Some(other) => Err(Failure::new(format!(
                "a drawing is SVG or DOT, not .{other}; name the file .svg or .dot, or give --format"
            ))),
        }
    }
}
