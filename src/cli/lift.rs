//! The `lift` command.

use super::input::Graphs;
use super::output::print_answers;
use crate::error::Result;
use crate::request::Options;

const AFTER_HELP: &str = "\
Examples:
  signings lift --family complete-bipartite:a=3,b=3 --steps 11 > cubic-12288.s6
  signings lift --family petersen --steps 4 --seed 2
  signings lift signed.mtx --own-signs";

/// Double a graph again and again, by 2-lifts that are proved Ramanujan
///
/// Each step keeps the old eigenvalues and adds only ones with |λ| ≤ 2√(Δ−1), so a Ramanujan graph
/// such as K_{d,d} stays one. Writes the last graph for each input, a graph a line, in graph6 or
/// sparse6.
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    #[command(flatten)]
    graphs: Graphs,

    /// How many times to double
    #[arg(long, value_name = "K", required_unless_present = "own_signs")]
    steps: Option<u32>,

    /// First take the 2-lift that the input's signs define; --steps then counts further lifts
    #[arg(long)]
    own_signs: bool,
}

pub fn run(args: Args) -> Result<()> {
    let options = Options {
        lift: Some(args.steps.unwrap_or(0)),
        own_signs: args.own_signs,
        ..Options::default()
    };
    print_answers(options, &args.graphs, None)
}
