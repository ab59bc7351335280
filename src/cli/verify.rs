//! The `verify` command.

use std::path::PathBuf;
use std::sync::Arc;

use super::choice::choice;
use super::output::{Progress, Table, say};
use crate::count::Engine;
use crate::error::Result;
use crate::experiment::{self, Selection};

/// Compute a finished run again, by another engine where affordable, and fail on any difference
#[derive(clap::Args)]
#[command(after_help = "Examples:
  signings verify results/quickstart
  signings verify results/sweep --rows 100 --seed 7")]
pub struct Args {
    /// Folder of the results
    dir: PathBuf,

    /// Compute only so many rows, drawn at random [default: all]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u64).range(1..))]
    rows: Option<u64>,

    /// Seed of that choice, and of the relabelling of the graphs
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,

    /// Use this engine whatever it costs
    #[arg(long, value_parser = choice::<Engine>())]
    engine: Option<Engine>,
}

pub fn run(
    Args {
        dir,
        rows,
        seed,
        engine,
    }: Args,
) -> Result<()> {
    if let Some(doubts) = experiment::doubts(&dir) {
        say(format!("warning: {doubts}"));
    }
    let meter = Arc::default();
    let progress = Progress::logged("verifying", &meter);
    let verified = experiment::verify(&dir, &Selection { rows, seed, engine }, &meter)?;
    drop(progress);
    let mut table = Table::new(&["rows", "check"]);
    for (way, rows) in &verified.ways {
        table.row([&rows.to_string(), *way])?;
    }
    table.finish()?;
    let checked: u64 = verified.ways.values().sum();
    say(format!(
        "Verified {checked} of {} rows, the summary and the checksums of {}",
        verified.rows,
        dir.display()
    ));
    Ok(())
}
