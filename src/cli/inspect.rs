//! The `inspect` command.

use super::flags::{BoundArgs, BudgetArgs};
use super::input::Graphs;
use super::output::print_answers;
use crate::error::Result;

/// Describe a matrix as it is signed: determinant, inertia, extreme eigenvalues, balance
///
/// Every cell is proved. The smallest and the largest eigenvalue each lie between a `_low` and a
/// `_high` column. What the budget does not reach on a large matrix is `unknown`. The last
/// columns tell how a file was read. `--bound` adds the verdicts `bounded` and `radius`, in a row for
/// each bound.
#[derive(clap::Args)]
#[command(after_help = "Example:
  signings find ramanujan --family petersen --output signed.mtx
  signings inspect signed.mtx")]
pub struct Args {
    #[command(flatten)]
    graphs: Graphs,

    #[command(flatten)]
    threshold: BoundArgs,

    #[command(flatten)]
    budget: BudgetArgs,

    /// Print the characteristic polynomial and all eigenvalues instead
    #[arg(long, conflicts_with = "budget")]
    spectrum: bool,
}

pub fn run(args: Args) -> Result<()> {
    let mut options = args.threshold.options();
    (options.inspect, options.spectrum) = (!args.spectrum, args.spectrum);
    options.budget = Some(args.budget.budget);
    print_answers(options, &args.graphs, None)
}
