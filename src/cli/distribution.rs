//! The `distribution` command.

use super::choice::choice;
use super::flags::{DesignArgs, MatrixArgs, Swept, bounds, whole_number};
use super::input::Graphs;
use super::output::print_answers;
use crate::count::Engine;
use crate::error::Result;
use crate::graph::Diagonal;
use crate::prove::{Bound, Statistic};
use crate::request::Options;

/// Tabulate a statistic over all signings, exactly or from a sample
///
/// `determinant` and `rank` have a row for each value. `spectrum` has one for each characteristic
/// polynomial, given by its coefficients from the highest degree down, and `inertia` one for each
/// triple of positive, negative and zero eigenvalues. `largest`, `smallest` and `radius` put that
/// eigenvalue λ into bins, and count the signings with low < λ ≤ high.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  signings distribution determinant --family all-ones:n=5
  signings distribution spectrum graphs.g6 > spectra.csv
  signings distribution radius --family petersen --bins '[2.5,2.7,sqrt(8)]'
  signings distribution largest --family regular:n=1000,d=3 --samples 1000")]
pub struct Args {
    /// determinant, rank, spectrum, inertia, largest, smallest or radius
    statistic: Statistic,

    /// The increasing edges of the bins, as '[2,2.5,sqrt(8)]' or '{from=2,to=3,step=0.05}'
    /// [default: chosen from each graph]
    #[arg(long, value_name = "EDGES", allow_hyphen_values = true, value_parser = bounds)]
    bins: Option<Swept<Bound>>,

    /// Whether diagonal entries take signs [default: fixed for a statistic with bins, else signed]
    #[arg(long, value_name = "signed|fixed")]
    diagonal: Option<Diagonal>,

    #[command(flatten)]
    matrix: MatrixArgs,

    /// Which engines may count; the answer is the same
    #[arg(long, value_parser = choice::<Engine>(), default_value = "auto")]
    engine: Engine,

    /// Draw this many random signings instead of counting all; with --width, the most to draw
    #[arg(long, value_name = "N", value_parser = whole_number)]
    samples: Option<u64>,

    #[command(flatten)]
    design: DesignArgs,

    #[command(flatten)]
    graphs: Graphs,
}

pub fn run(args: Args) -> Result<()> {
    let mut options = Options {
        distributions: vec![args.statistic],
        bins: args.bins.map(|edges| edges.0),
        diagonal: args.diagonal,
        ..args.matrix.options()
    };
    args.design.set(&mut options, args.samples);
    options.settings.engine = args.engine;
    print_answers(options, &args.graphs, None)
}
