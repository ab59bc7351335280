//! The `minimize` command.

use super::flags::{BudgetArgs, OutputArgs};
use super::input::Graphs;
use super::output::rows::negative_edges;
use crate::error::Result;
use crate::format::number;
use crate::graph::Diagonal;
use crate::solve::{Objective, minimize};

/// Find the signing of least spectral radius or largest eigenvalue
///
/// `negative_edges` lists the entries to multiply by -1. The value of that signing lies between
/// `value_low` and `value_high`; `optimal` is `true` where it is proved that none is smaller.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  signings minimize --family hypercube:d=3
  signings minimize --objective largest --family regular:n=40,d=3 --instances 5")]
pub struct Args {
    #[command(flatten)]
    graphs: Graphs,

    /// What to make small
    #[arg(long, value_name = "radius|largest", default_value_t)]
    objective: Objective,

    /// Whether diagonal entries take signs
    #[arg(long, value_name = "signed|fixed", default_value_t = Diagonal::Fixed)]
    diagonal: Diagonal,

    #[command(flatten)]
    budget: BudgetArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: Args) -> Result<()> {
    let columns = [
        "objective",
        "value_low",
        "value_high",
        "optimal",
        "negative_edges",
    ];
    let effort = args.budget.effort(&args.graphs);
    args.output.tabulate(&args.graphs, &columns, |input| {
        let best = minimize(&input.matrix, args.objective, args.diagonal, &effort)?;
        let cells = vec![
            args.objective.to_string(),
            number::write(&best.value.low),
            number::write(&best.value.high),
            best.optimal.to_string(),
            negative_edges(input, &best.negative),
        ];
        Ok(vec![(cells, Some(best.negative))])
    })
}
