//! The `completions` command.

use std::io::Write;

use crate::error::Result;

/// Write the script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = "Examples:
  source <(signings completions bash)
  signings completions fish > ~/.config/fish/completions/signings.fish")]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(args: Args) -> Result<()> {
    // The generator panics if its writer fails, and a pipe may be closed.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut super::command(), "signings", &mut script);
    Ok(std::io::stdout().write_all(&script)?)
}
