//! The `frustration` command.

use super::flags::{BudgetArgs, OutputArgs};
use super::input::Graphs;
use super::output::print_answers;
use crate::error::Result;
use crate::request::Options;

/// Find the fewest negative edges that a switching of a signed graph leaves
///
/// That number is proved to lie between `frustration_low` and `frustration_high`, which are equal
/// where `optimal` is `true`. Switching the vertices `switched` leaves just the `frustrated_edges`
/// negative. Weights do not matter, and a negative loop counts as one.
#[derive(clap::Args)]
#[command(after_help = "Example:
  signings minimize --family petersen --output best.mtx
  signings frustration best.mtx")]
pub struct Args {
    #[command(flatten)]
    graphs: Graphs,

    #[command(flatten)]
    budget: BudgetArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: Args) -> Result<()> {
    let options = Options {
        frustration: true,
        budget: Some(args.budget.budget),
        ..Options::default()
    };
    print_answers(options, &args.graphs, args.output.destination())
}
