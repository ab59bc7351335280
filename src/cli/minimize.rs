//! The `minimize` command.

use super::flags::{BudgetArgs, OutputArgs};
use super::input::Graphs;
use super::output::print_answers;
use crate::error::Result;
use crate::graph::Diagonal;
use crate::request::Options;
use crate::solve::Objective;

/// Find the signing of least spectral radius or largest eigenvalue
///
/// `negative_edges` lists the entries to multiply by -1. The value of that signing lies between
/// `value_low` and `value_high`; `optimal` is `true` where it is proved that none is smaller.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  signings minimize --family hypercube:d=3
  signings minimize --objective largest --family regular:n=40,d=3 --instances 5")]
pub struct Args {
    #[command(flatten)]
    graphs: Graphs,

    /// What to make small
    #[arg(long, value_name = "radius|largest", default_value_t)]
    objective: Objective,

    /// Whether diagonal entries take signs
    #[arg(long, value_name = "signed|fixed", default_value_t = Diagonal::Fixed)]
    diagonal: Diagonal,

    #[command(flatten)]
    budget: BudgetArgs,

    /// Write a proof of each answer to this file, for scripts/check_certificate.py; a name that
    /// ends in .gz compresses it
    #[arg(long, value_name = "FILE")]
    certificate: Option<std::path::PathBuf>,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: Args) -> Result<()> {
    let options = Options {
        minimize: vec![args.objective],
        diagonal: Some(args.diagonal),
        budget: Some(args.budget.budget),
        certificate: args.certificate,
        ..Options::default()
    };
    print_answers(options, &args.graphs, args.output.destination())
}
