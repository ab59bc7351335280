//! The `report` command.

use std::path::PathBuf;

use super::output::say;
use super::run::tell;
use crate::error::Result;
use crate::{experiment, report};

/// Make figures and tables of a finished run: one web page, and files to input in LaTeX
#[derive(clap::Args)]
#[command(after_help = "Example:
  signings report results/quickstart
  cd results/quickstart && pdflatex report.tex")]
pub struct Args {
    /// The folder of results, which also gets the report
    dir: PathBuf,
}

pub fn run(args: Args) -> Result<()> {
    let warn = |warning: &str| say(format_args!("warning: {warning}"));
    let _lock = experiment::lock_for_report(&args.dir, tell)?;
    experiment::doubts(&args.dir)
        .iter()
        .for_each(|doubts| warn(doubts));
    let names = report::write(&args.dir, warn)?;
    say(format!("Wrote in {}:", args.dir.display()));
    names.iter().for_each(|name| say(format!("  {name}")));
    Ok(())
}
