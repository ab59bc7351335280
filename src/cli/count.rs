//! The `count` command.

use super::flags::PropertyArgs;
use super::input::Graphs;
use super::output::print_results;
use crate::count::Engine;
use crate::error::Result;
use crate::experiment::Settings;

/// Count exactly the signings that have a property
#[derive(clap::Args)]
#[command(after_help = "Examples:
  signings count --family petersen --property invertible,ramanujan
  geng -c 8 | signings count --property radius --bound 'sqrt(8)' > counts.csv")]
pub struct Args {
    #[command(flatten)]
    properties: PropertyArgs,

    /// Which engines may count; the answer is the same
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,

    #[command(flatten)]
    graphs: Graphs,
}

pub fn run(args: Args) -> Result<()> {
    print_results(
        &args.graphs,
        args.properties.questions()?,
        &Settings::exact(args.engine),
    )
}
