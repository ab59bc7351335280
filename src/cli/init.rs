//! The `init` command.

use std::io::Write;
use std::path::PathBuf;

use super::output::say;
use crate::error::{Error, Result};
use crate::files;

const STARTER: &str = include_str!("starter.toml");

/// Write a config to start from, with every key explained
#[derive(clap::Args)]
#[command(after_help = "Example:
  signings init cubic.toml && signings run cubic.toml")]
pub struct Args {
    /// Where to write it; `-` for standard output
    #[arg(default_value = "experiment.toml")]
    file: PathBuf,

    /// The same, as a flag
    #[arg(
        long,
        short,
        alias = "output",
        value_name = "FILE",
        conflicts_with = "file"
    )]
    out: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<()> {
    let file = args.out.unwrap_or(args.file);
    if file.as_os_str() == "-" {
        return Ok(std::io::stdout().write_all(STARTER.as_bytes())?);
    }
    let name = file.display();
    if file.symlink_metadata().is_ok() {
        return Err(Error::input(format!("{name} exists; give another name")));
    }
    files::write(&file, STARTER.as_bytes())
        .map_err(|error| Error::input(format!("cannot create {error}")))?;
    say(format!(
        "Wrote {name}; edit it, and give it to `signings run`"
    ));
    Ok(())
}
