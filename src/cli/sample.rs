//! The `sample` command.

use num_rational::Ratio;

use super::flags::{PropertyArgs, Swept, probabilities, whole_number};
use super::input::Graphs;
use super::output::print_results;
use crate::error::Result;
use crate::experiment::{Method, Settings, Task, Topic};
use crate::sample::Design;

/// Estimate the fraction of signings that have a property, with an interval
#[derive(clap::Args)]
#[command(after_help = "Examples:
  signings sample --family regular-bipartite:n=200,d=3 --property ramanujan --samples 10000
  signings sample graphs.g6 --property invertible --samples 1e9 --width 0.01 --seed 7")]
pub struct Args {
    #[command(flatten)]
    properties: PropertyArgs,

    /// Random signings to draw for each graph; with --width, the most to draw
    #[arg(long, value_name = "N", value_parser = whole_number)]
    samples: u64,

    /// Least probability that an interval holds the true fraction
    #[arg(long, value_name = "C", default_value_t = Design::new(1).confidence)]
    confidence: f64,

    /// Stop once the interval is no wider than this; it keeps its confidence
    #[arg(long, value_name = "W")]
    width: Option<f64>,

    /// Judge eigenvalue bounds by Lanczos iteration: for the largest graphs, but without proof
    #[arg(long)]
    lanczos: bool,

    /// Probability that each sign is negative: 0.1, 1/3, or a list or a range
    #[arg(long, value_name = "P", default_value = "1/2", value_parser = probabilities)]
    negative: Swept<Ratio<u64>>,

    #[command(flatten)]
    graphs: Graphs,
}

pub fn run(args: Args) -> Result<()> {
    let Args {
        samples,
        confidence,
        width,
        lanczos,
        ..
    } = args;
    let design = Design {
        samples,
        seed: args.graphs.seed,
        confidence,
        width,
        lanczos,
        ..Design::new(samples)
    };
    design.check()?;
    let settings = Settings {
        method: Method::Sample,
        design,
        ..Settings::default()
    };
    let topics = args
        .properties
        .questions()?
        .into_iter()
        .map(Topic::Property);
    print_results(
        &args.graphs,
        &Task::all(topics, &args.negative.0),
        &settings,
    )
}
