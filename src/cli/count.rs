//! The `count` command.

use super::choice::choice;
use super::flags::PropertyArgs;
use super::input::Graphs;
use super::output::print_answers;
use crate::count::Engine;
use crate::error::Result;
use crate::request::Settings;

/// Count exactly the signings that have a property
#[derive(clap::Args)]
#[command(after_help = "Examples:
  signings count --family petersen --property invertible,ramanujan
  signings count --family grid:a=3,b=4 --property radius --bound '[cover,matching]' --strict
  geng -c 8 | signings count --property radius --bound 'sqrt(8)' > counts.csv")]
pub struct Args {
    #[command(flatten)]
    properties: PropertyArgs,

    /// Which engines may count; the answer is the same
    #[arg(long, value_parser = choice::<Engine>(), default_value = "auto")]
    engine: Engine,

    #[command(flatten)]
    graphs: Graphs,
}

pub fn run(args: Args) -> Result<()> {
    let mut options = args.properties.options();
    options.settings = Settings::exact(args.engine);
    print_answers(options, &args.graphs, None)
}
