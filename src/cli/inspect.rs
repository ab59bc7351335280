//! The `inspect` command.

use super::flags::{BoundArgs, BudgetArgs};
use super::input::Graphs;
use super::output::rows::{self, THRESHOLD_COLUMNS, threshold_cells};
use crate::error::Result;
use crate::format::{Input, number, spreadsheet_text};
use crate::prove::{Enclosure, Property};
use crate::request::pose::Poser;
use crate::solve::{Inspection, inspect_with};

/// Describe a matrix as it is signed: determinant, inertia, extreme eigenvalues, balance
///
/// Every cell is proved. The smallest and the largest eigenvalue each lie between a `_low` and a
/// `_high` column. What the budget does not reach on a large matrix is `unknown`. The last
/// columns tell how a file was read. `--bound` adds the verdicts `bounded` and `radius`, in a row for
/// each bound.
#[derive(clap::Args)]
#[command(after_help = "Example:
  signings find ramanujan --family petersen --output signed.mtx
  signings inspect signed.mtx")]
pub struct Args {
    #[command(flatten)]
    graphs: Graphs,

    #[command(flatten)]
    threshold: BoundArgs,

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

const BOUND_COLUMNS: [&str; 5] = {
    let [bound, value, strict] = THRESHOLD_COLUMNS;
    ["bounded", "radius", bound, value, strict]
};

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
    let (bounds, strict) = (args.threshold.bounds(), args.threshold.strict);
    // An inspection lets equality hold, so its verdicts are asked again where it must not.
    let again: &[_] = match strict {
        true => &[Property::Psd, Property::Ramanujan, Property::RamanujanUpper],
        false => &[],
    };
    let (further, added): (&[_], &[_]) = match bounds {
        [] => (&[], if strict { &["strict"] } else { &[] }),
        _ => (&[Property::Bounded, Property::Radius], &BOUND_COLUMNS),
    };
    let questions = crate::request::questions(&[again, further].concat(), bounds, None, strict)?;
    let columns = [&COLUMNS.map(|(name, _)| name), added, &READING].concat();
    rows::tabulate(&args.graphs, &columns, None, |input| {
        let mut poser = Poser::new(&input.matrix);
        let queries = questions.iter().map(|question| poser.pose(question));
        let queries = queries.collect::<Result<Vec<_>>>()?;
        let (mut facts, verdicts) = inspect_with(&input.matrix, &queries, &effort);
        if strict {
            facts.psd = verdicts[0].or(facts
                .inertia
                .map(|inertia| inertia.zero + inertia.negative == 0));
            (facts.ramanujan, facts.ramanujan_upper) = (verdicts[1], verdicts[2]);
        }
        let row = |added: Vec<String>| {
            let cells = COLUMNS.iter().map(|(_, cell)| cell(&facts));
            (cells.chain(added).chain(reading(input)).collect(), None)
        };
        if bounds.is_empty() {
            return Ok(vec![row(Vec::from_iter(strict.then(|| "true".into())))]);
        }
        let rows = (again.len()..again.len() + bounds.len()).map(|at| {
            let verdicts = [verdicts[at], verdicts[at + bounds.len()]].map(known);
            row([
                &verdicts[..],
                &threshold_cells(&questions[at], &queries[at]),
            ]
            .concat())
        });
        Ok(rows.collect())
    })
}
