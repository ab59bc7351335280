//! The `inspect` command.

use super::flags::BudgetArgs;
use super::input::Graphs;
use super::output::rows;
use crate::error::Result;
use crate::format::{Input, number, spreadsheet_text};
use crate::prove::{Bound, Enclosure, Property, Question};
use crate::solve::{Inspection, inspect_with};

/// Describe a matrix as it is signed: determinant, inertia, extreme eigenvalues, balance
///
/// Every cell is proved. The smallest and the largest eigenvalue each lie between a `_low` and a
/// `_high` column. What the budget does not reach on a large matrix is `unknown`. The last
/// columns tell how a file was read.
#[derive(clap::Args)]
#[command(after_help = "Example:
  signings find ramanujan --family petersen --output signed.mtx
  signings inspect signed.mtx")]
pub struct Args {
    #[command(flatten)]
    graphs: Graphs,

    /// Add the verdicts `bounded` and `radius` at this exact bound: 2.5, -1, 5/2, sqrt(8)
    #[arg(long, allow_hyphen_values = true)]
    bound: Option<Bound>,

    #[command(flatten)]
    budget: BudgetArgs,
}

type Cell = fn(&Inspection) -> String;

const COLUMNS: [(&str, Cell); 21] = [
    ("determinant", |facts| {
        known(facts.determinant.as_ref().map(number::write))
    }),
    ("rank", |facts| known(facts.rank)),
    ("positive", |facts| {
        known(facts.inertia.map(|inertia| inertia.positive))
    }),
    ("zero", |facts| {
        known(facts.inertia.map(|inertia| inertia.zero))
    }),
    ("negative", |facts| {
        known(facts.inertia.map(|inertia| inertia.negative))
    }),
    ("smallest_low", |facts| end(&facts.smallest, false)),
    ("smallest_high", |facts| end(&facts.smallest, true)),
    ("largest_low", |facts| end(&facts.largest, false)),
    ("largest_high", |facts| end(&facts.largest, true)),
    ("invertible", |facts| known(facts.invertible)),
    ("psd", |facts| known(facts.psd)),
    ("ramanujan", |facts| known(facts.ramanujan)),
    ("ramanujan_upper", |facts| known(facts.ramanujan_upper)),
    ("balanced", |facts| facts.balanced.to_string()),
    ("bipartite", |facts| facts.bipartite.to_string()),
    ("components", |facts| facts.components.to_string()),
    ("loops", |facts| facts.loops.to_string()),
    ("negative_entries", |facts| {
        facts.negative_entries.to_string()
    }),
    ("min_degree", |facts| facts.min_degree.to_string()),
    ("max_degree", |facts| facts.max_degree.to_string()),
    ("deficiency", |facts| facts.deficiency.to_string()),
];

const READING: [&str; 5] = [
    "format",
    "header",
    "columns_used",
    "columns_dropped",
    "numbering",
];

/// How the file was read. A family has no such cells.
fn reading(input: &Input) -> [String; 5] {
    let reading = &input.reading;
    if reading.format.is_empty() {
        return Default::default();
    }
    let list = |names: &[String]| spreadsheet_text(&names.join(", ")).into_owned();
    [
        reading.format.into(),
        reading
            .header
            .map_or("none".into(), |line| format!("line {line}")),
        list(&reading.used),
        list(&reading.dropped),
        input.labels.numbering().into(),
    ]
}

fn known(fact: Option<impl ToString>) -> String {
    fact.map_or("unknown".into(), |fact| fact.to_string())
}

fn end(enclosure: &Option<Enclosure>, upper: bool) -> String {
    let end = |ends: &Enclosure| number::write(if upper { &ends.high } else { &ends.low });
    enclosure.as_ref().map(end).unwrap_or_default()
}

pub fn run(args: Args) -> Result<()> {
    let effort = args.budget.effort(&args.graphs);
    let (mut columns, mut further) = (COLUMNS.map(|(name, _)| name).to_vec(), Vec::new());
    if let Some(bound) = &args.bound {
        columns.extend(["bounded", "radius"]);
        further.extend([
            Question::with_bound(Property::Bounded, bound.clone())?,
            Question::with_bound(Property::Radius, bound.clone())?,
        ]);
    }
    columns.extend(READING);
    rows::tabulate(&args.graphs, &columns, None, |input| {
        let posed = further.iter().map(|question| question.pose(&input.matrix));
        let (facts, verdicts) =
            inspect_with(&input.matrix, &posed.collect::<Result<Vec<_>>>()?, &effort);
        let cells = COLUMNS.iter().map(|(_, cell)| cell(&facts));
        Ok((
            cells
                .chain(verdicts.into_iter().map(known))
                .chain(reading(input))
                .collect(),
            None,
        ))
    })
}
