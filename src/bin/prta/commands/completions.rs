//! `prta completions`.

use clap_complete::Shell;
use prta::Status;
use serde_json::json;

use super::CommandResult;
use crate::Cli;
use crate::output::Output;

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  source <(prta completions bash)
  prta completions fish > ~/.config/fish/completions/prta.fish")]
pub struct CompletionsArgs {
    /// The shell to complete in
    shell: Shell,
}

impl CompletionsArgs {
    pub fn run(self, output: &Output) -> CommandResult {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::grammar(), "prta", &mut script);
        let script = String::from_utf8_lossy(&script);
        output.report(&json!({ "script": script }), || &script);
        Ok(Status::Holds)
    }
}
