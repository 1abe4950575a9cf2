//! `prta axioms`: showing the tables, and writing the built-in ones out.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use prta::{Context, Status, Table};
use serde_json::json;

use super::{CommandResult, axioms_test};
use crate::options::GlobalOptions;
use crate::output::{Output, make_folder};
use crate::overwrite::OverwriteGuard;

/// Show, test or write out the axiom tables
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  prta axioms list
  prta axioms init mine
  prta axioms test --axioms mine")]
pub struct AxiomsArgs {
    #[command(subcommand)]
    command: AxiomsCommand,
}

#[derive(clap::Subcommand)]
enum AxiomsCommand {
    /// Show the tables in force
    #[command(after_help = "Examples:\n  prta axioms list\n  prta axioms list --axioms mine")]
    List,
    Test(axioms_test::AxiomsTestArgs),
    /// Write the built-in tables to a folder, as a start for your own
    #[command(after_help = "Examples:\n  prta axioms init mine\n  prta axioms test --axioms mine")]
    Init {
        /// The folder, which is made if need be
        #[arg(value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
        folder: PathBuf,
        /// Replace tables that are already there
        #[arg(long)]
        force: bool,
    },
}

impl AxiomsArgs {
    pub fn run(self, options: &GlobalOptions, output: &Output) -> CommandResult {
        match self.command {
            AxiomsCommand::List => list(options.context()?.tables(), output),
            AxiomsCommand::Test(args) => args.run(options, output),
            AxiomsCommand::Init { folder, force } => {
                init(&options.context()?, &folder, force, output)
            }
        }
    }
}

fn list(tables: &[Table], output: &Output) -> CommandResult {
    let json = |t: &Table| json!({ "file": t.file(), "title": t.title(), "axioms": t.axioms() });
    output.report(&json!({ "tables": tables.iter().map(json).collect::<Vec<_>>() }), || {
        tables.iter().map(layout).collect::<Vec<_>>().join("\n")
    });
    Ok(Status::Holds)
}

fn layout(table: &Table) -> String {
    let mut text = match table.title() {
        "" => format!("{}\n", table.file()),
        title => format!("{title} ({})\n", table.file()),
    };
    let width = table.axioms().iter().map(|axiom| axiom.name.chars().count()).max().unwrap_or(0);
    let tidy = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    for axiom in table.axioms() {
        let when = axiom.when.as_ref().map(|when| format!("  if {}", tidy(when)));
        let (name, law, when) = (&axiom.name, tidy(&axiom.law), when.unwrap_or_default());
        let _ = writeln!(text, "  {name:width$}  {law}{when}");
    }
    text
}

fn init(context: &Context, folder: &Path, force: bool, output: &Output) -> CommandResult {
    let files: Vec<_> =
        context.table_files().map(|(name, text)| (folder.join(name), text)).collect();
    // A table that is there already is left alone, so it may be an input.
    let is_missing = |path: &Path, text: &str| {
        !path.is_file() || !std::fs::read(path).is_ok_and(|old| old == text.as_bytes())
    };
    let missing: Vec<_> = files.iter().filter(|(path, text)| is_missing(path, text)).collect();
    let guard = OverwriteGuard::new(context, [], force);
    for (path, _) in &missing {
        guard.check(path, |_| false, "holds another table")?;
    }
    make_folder(folder)?;
    for (path, text) in &missing {
        output.save(path, text)?;
    }
    let paths: Vec<_> = files.iter().map(|(path, _)| path.display().to_string()).collect();
    output.report(&json!({ "files": paths }), || {
        format!("wrote {} tables to {}", paths.len(), folder.display())
    });
    Ok(Status::Holds)
}
