//! The `distribution` command.

use super::input::Graphs;
use super::output::{Table, answer_all};
use crate::count::{Engine, Statistic};
use crate::error::Result;
use crate::experiment::table::row::histogram_columns;
use crate::experiment::{Settings, Task, Topic, parse_statistic};
use crate::format::Origin;
use crate::graph::Diagonal;

/// Count exactly the signings that give each determinant, or each rank
#[derive(clap::Args)]
#[command(after_help = "Examples:
  signings distribution determinant --family all-ones:n=5
  signings distribution rank graphs.g6 > ranks.csv")]
pub struct Args {
    /// What to tabulate
    #[arg(value_name = "determinant|rank", value_parser = parse_statistic)]
    statistic: Statistic,

    /// Whether diagonal entries take signs
    #[arg(long, value_name = "signed|fixed", default_value_t = Diagonal::Signed)]
    diagonal: Diagonal,

    /// Which engines may count; the answer is the same
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,

    #[command(flatten)]
    graphs: Graphs,
}

pub fn run(args: Args) -> Result<()> {
    let mut inputs = args.graphs.read()?;
    let first: Vec<_> = inputs.by_ref().take(2).collect();
    let is_shown = |name: &&str| {
        ["value", "count"].contains(name)
            || (first.len() > 1 && (Origin::COLUMNS.contains(name) || *name == "graph"))
    };
    let (names, places): (Vec<_>, Vec<usize>) = histogram_columns()
        .into_iter()
        .zip(0..)
        .filter(|(name, _)| is_shown(name))
        .unzip();
    let mut table = Table::new(&names);
    let task = Task::from(Topic::Distribution(args.statistic, args.diagonal));
    let inputs = first.into_iter().chain(inputs);
    answer_all(
        &args.graphs,
        inputs,
        &[task],
        &Settings::exact(args.engine),
        |cells| table.row(places.iter().map(|&place| &cells[place])),
    )?;
    table.finish()
}
