//! The `canonical` command.

use super::input::Graphs;
use super::output::print_answers;
use crate::error::Result;
use crate::request::Options;

/// Tell signed graphs apart up to switching and renumbering
///
/// `canonical` is equal for two inputs exactly when switching and renumbering turn one into the other.
/// It is the same in every release, and every command reads it as a signed graph. `automorphisms`
/// counts the renumberings that a switching undoes, and `sign_symmetric` tells whether the graph is
/// the same as its negative.
#[derive(clap::Args)]
#[command(after_help = "Example:
  signings minimize --family petersen --output best.mtx
  signings canonical best.mtx")]
pub struct Args {
    #[command(flatten)]
    graphs: Graphs,
}

pub fn run(args: Args) -> Result<()> {
    let options = Options {
        canonical: true,
        ..Options::default()
    };
    print_answers(options, &args.graphs, None)
}
