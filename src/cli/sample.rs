//! The `sample` command.

use super::flags::{DesignArgs, PropertyArgs, whole_number};
use super::input::Graphs;
use super::output::print_answers;
use crate::error::Result;

/// Estimate the fraction of signings that have a property, with an interval
#[derive(clap::Args)]
#[command(after_help = "Examples:
  signings sample --family regular-bipartite:n=200,d=3 --property ramanujan --samples 10000
  signings sample --family gnp:n=300,degree=3 --property radius --bound cover --samples 1000
  signings sample graphs.g6 --property invertible --samples 1e9 --width 0.01 --seed 7")]
pub struct Args {
    #[command(flatten)]
    properties: PropertyArgs,

    /// Random signings to draw for each graph; with --width, the most to draw
    #[arg(long, value_name = "N", value_parser = whole_number)]
    samples: u64,

    #[command(flatten)]
    design: DesignArgs,

    #[command(flatten)]
    graphs: Graphs,
}

pub fn run(args: Args) -> Result<()> {
    let mut options = args.properties.options();
    args.design.set(&mut options, Some(args.samples));
    print_answers(options, &args.graphs, None)
}
