//! The `enumerate` command.

use super::flags::{OutputArgs, QuestionArgs, whole_number};
use super::input::Graphs;
use super::output::print_answers;
use crate::enumerate::UpTo;
use crate::error::Result;
use crate::prove::Property;
use crate::request::ListingOptions;

/// List the signings, or one from each class, with their spectra if you like
///
/// Each row is a class. `negative_edges` lists the entries to multiply by -1 for one of its
/// signings, and `signings` says how many it holds. Rows stream in an order that depends on the
/// input alone, and `--output` gets the signed matrix of each in turn. Without a property, loops
/// take signs unless `--diagonal fixed` is given.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  signings enumerate --family petersen --up-to isomorphism --spectrum
  signings enumerate --family hypercube:d=5 --property radius --bound 'sqrt(5)'
  geng -c 7 | signings enumerate --up-to isomorphism > classes.csv")]
pub struct Args {
    /// Which signings count as the same; `isomorphism` includes switching
    #[arg(long, value_name = "switching|isomorphism|nothing", default_value_t)]
    up_to: UpTo,

    /// Only classes that are invertible, singular, psd, bounded, radius, ramanujan or ramanujan-upper
    #[arg(long, short, value_name = "P")]
    property: Option<Property>,

    #[command(flatten)]
    question: QuestionArgs,

    /// At most this many rows for each graph and bound
    #[arg(long, value_name = "K", value_parser = whole_number)]
    limit: Option<u64>,

    /// Add the exact characteristic polynomial, the eigenvalues and the inertia
    #[arg(long)]
    spectrum: bool,

    /// Add the frustration index, and show each class by a signing with the fewest negative edges
    #[arg(long)]
    frustration: bool,

    /// Steps of work allowed for the frustration index of each class [default: 2e10]
    #[arg(long, value_name = "STEPS", value_parser = whole_number)]
    budget: Option<u64>,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    graphs: Graphs,
}

pub fn run(args: Args) -> Result<()> {
    let mut options = args.question.options();
    options.enumerate = Some(ListingOptions {
        up_to: args.up_to,
        property: args.property,
        spectrum: args.spectrum,
        frustration: args.frustration,
        limit: args.limit,
    });
    options.budget = args.budget;
    print_answers(options, &args.graphs, args.output.destination())
}
