//! The `find` command.

use std::path::PathBuf;

use super::flags::{BudgetArgs, OutputArgs, QuestionArgs};
use super::input::Graphs;
use super::output::print_answers;
use crate::error::{Error, Result};
use crate::prove::Property;

/// Find a signing with a property, or prove that there is none
///
/// `answer` is `yes`, `no` (both proved) or `unknown` (the budget is spent), and `proof` says what
/// it rests on. `negative_edges` lists the entries to multiply by -1, whatever sign they have in
/// the input. Vertices are named as the input names them.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  signings find invertible --family petersen
  signings find radius --bound 'sqrt(3)' --family hypercube:d=3 --output cube.mtx
  signings find psd --family 'partition:b=[3,1,1,2,2,1]'")]
pub struct Args {
    /// invertible, singular, psd, bounded, radius, ramanujan or ramanujan-upper, or several with
    /// commas between
    #[arg(value_name = "PROPERTY", required_unless_present = "property")]
    first: Option<PathBuf>,

    /// The same, as `count` takes it
    #[arg(
        long,
        short,
        alias = "properties",
        value_delimiter = ',',
        value_name = "P[,P…]"
    )]
    property: Vec<Property>,

    #[command(flatten)]
    graphs: Graphs,

    #[command(flatten)]
    question: QuestionArgs,

    #[command(flatten)]
    budget: BudgetArgs,

    /// Print the answer without its witnesses; for `invertible`, only a matching is then needed
    #[arg(long, conflicts_with = "output")]
    decide: bool,

    /// Write a proof of each answer to this file, for scripts/check_certificate.py; a name that
    /// ends in .gz compresses it
    #[arg(long, value_name = "FILE", conflicts_with = "decide")]
    certificate: Option<PathBuf>,

    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(mut args: Args) -> Result<()> {
    match args.first {
        Some(names) if args.property.is_empty() => {
            let names = names.to_string_lossy();
            args.property = names.split(',').map(str::parse).collect::<Result<_>>()?;
        }
        Some(_) if !args.graphs.family.is_empty() => {
            return Err(Error::input(
                "with --property and --family, there is no place for another property or a file",
            ));
        }
        file => drop(args.graphs.files.splice(..0, file)),
    }
    let mut options = args.question.options();
    (options.find, options.decide) = (args.property, args.decide);
    options.budget = Some(args.budget.budget);
    options.certificate = args.certificate;
    print_answers(options, &args.graphs, args.output.destination())
}
