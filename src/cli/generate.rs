//! The `generate` command.

use super::input;
use super::output::destination::Lines;
use crate::error::Result;
use crate::format;

const AFTER_HELP: &str = "\
Families and their keys:
  regular, regular-bipartite   n, d        cycle, path, complete, all-ones   n
  biregular                    a, b, d     complete-bipartite, grid          a, b
  gnp                          n, p        c4-union                          k
  gnp, by its mean degree      n, degree   hypercube                         d
  gnm                          n, m        generalized-petersen              n, k
  bipartite-gnp                a, b, p     partition[-nsd|-bounded]          b
  circulant                    n, jumps    petersen, heawood

Random families also take connected=true and matchable=true. A list or a range sweeps a key.

Examples:
  signings generate --family regular-bipartite:n=40,d=3 --instances 10
  signings generate --family 'gnp:n={from=10,to=20,step=5},p=[0.3,0.5],connected=true'
  signings generate --family 'partition:b=[3,1,1,2,2,1]'";

/// Write the graphs of a family, one a line
///
/// The format is graph6, or sparse6 for large sparse graphs and for loops. Matrices with other
/// entries than 0 and 1 are written as Matrix Market.
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// The family and its parameters, as name:key=value,…; may be repeated
    #[arg(long, value_name = "SPEC", required = true)]
    family: Vec<String>,

    /// Graphs to draw for each choice of a random family's parameters
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    instances: u64,

    /// Seed of the random families
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
}

pub fn run(args: Args) -> Result<()> {
    let mut out = Lines::default();
    for input in input::generated(&args.family, args.instances, args.seed)? {
        let (matrix, mut text) = (input?.matrix, Vec::new());
        match format::encode(&matrix) {
            Some(line) => text = (line + "\n").into_bytes(),
            None => format::write_matrix_market(&matrix, &mut text)?,
        }
        out.add(&text)?;
    }
    out.flush()
}
