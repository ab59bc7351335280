//! The commands `minimize` and `maximize`.

use super::flags::{BudgetArgs, MatrixArgs, OutputArgs};
use super::input::Graphs;
use super::output::print_answers;
use crate::error::Result;
use crate::graph::Diagonal;
use crate::request::Options;
use crate::solve::Objective;

/// Find the signing of least spectral radius, or with the least of another value
///
/// `negative_edges` lists the entries to multiply by -1. The value of that signing lies between
/// `value_low` and `value_high`, and `value_exact` gives it as --bound takes it. `optimal` is `true`
/// where it is proved that none is smaller.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  signings minimize --family hypercube:d=3
  signings minimize --objective largest --family regular:n=40,d=3 --instances 5")]
pub struct Least {
    #[command(flatten)]
    args: Args,

    /// Write a proof of each answer to this file, for scripts/check_certificate.py; a name that
    /// ends in .gz compresses it
    #[arg(long, value_name = "FILE")]
    certificate: Option<std::path::PathBuf>,
}

/// Find the signing of greatest determinant, or with the greatest of another value
///
/// The columns are those of `minimize`. `optimal` is `true` where it is proved that no signing has a
/// greater value.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  signings maximize --objective determinant --family all-ones:n=8
  signings maximize --objective rank --family complete-bipartite:a=3,b=5")]
pub struct Greatest {
    #[command(flatten)]
    args: Args,
}

#[derive(clap::Args)]
struct Args {
    #[command(flatten)]
    graphs: Graphs,

    /// radius, largest (the eigenvalue), determinant (its absolute value), rank or frustration, or
    /// several with commas between
    #[arg(
        long,
        value_name = "O[,O…]",
        value_delimiter = ',',
        default_value = "radius"
    )]
    objective: Vec<Objective>,

    /// Whether diagonal entries take signs [default: fixed for radius and largest, else signed]
    #[arg(long, value_name = "signed|fixed")]
    diagonal: Option<Diagonal>,

    #[command(flatten)]
    matrix: MatrixArgs,

    #[command(flatten)]
    budget: BudgetArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn minimize(Least { args, certificate }: Least) -> Result<()> {
    let options = Options {
        minimize: args.objective.clone(),
        certificate,
        ..args.options()
    };
    print_answers(options, &args.graphs, args.output.destination())
}

pub fn maximize(Greatest { args }: Greatest) -> Result<()> {
    let options = Options {
        maximize: args.objective.clone(),
        ..args.options()
    };
    print_answers(options, &args.graphs, args.output.destination())
}

impl Args {
    fn options(&self) -> Options {
        Options {
            diagonal: self.diagonal,
            budget: Some(self.budget.budget),
            ..self.matrix.options()
        }
    }
}
