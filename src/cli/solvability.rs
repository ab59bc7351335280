//! The `solvability` command.

use super::input::Graphs;
use super::output::print_answers;
use crate::error::Result;
use crate::request::Options;

/// Find the fewest edges to add so that some signing is invertible
///
/// `index` is their number, or `none` for the 1×1 zero matrix, and `added_edges` lists them. Any
/// non-zero weights on them will do. `deficiency` is n less the largest rank of a signing.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  signings solvability --family complete-bipartite:a=2,b=5")]
pub struct Args {
    #[command(flatten)]
    graphs: Graphs,
}

pub fn run(args: Args) -> Result<()> {
    let options = Options {
        solvability: true,
        ..Options::default()
    };
    print_answers(options, &args.graphs, None)
}
