//! The `minimize` command.

use std::path::PathBuf;

use super::flags::BudgetArgs;
use super::input::Graphs;
use super::output::rows::{self, negative_edges};
use crate::format::number;
use crate::solve::{Objective, minimize};
use crate::{Diagonal, Result};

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

    /// Write the signed matrix to this file, as Matrix Market; the input must be one matrix
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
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
    let writer: rows::Writer = &|matrix, _, out| crate::format::write_matrix_market(matrix, out);
    let output = args.output.as_deref().map(|path| (path, writer));
    rows::tabulate(&args.graphs, &columns, output, |input| {
        let best = minimize(&input.matrix, args.objective, args.diagonal, &effort)?;
        let cells = vec![
            args.objective.to_string(),
            number::write(&best.value.low),
            number::write(&best.value.high),
            best.optimal.to_string(),
            negative_edges(input, &best.negative),
        ];
        Ok((cells, Some(best.negative)))
    })
}
