//! The `report` command.

use std::path::PathBuf;

use super::output::say;
use crate::error::Result;
use crate::report;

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
    let names = report::write(&args.dir, |warning| say(format_args!("warning: {warning}")))?;
    say(format!("Wrote in {}:", args.dir.display()));
    names.iter().for_each(|name| say(format!("  {name}")));
    Ok(())
}
