//! The `distribution` command.

use super::choice::choice;
use super::flags::{DesignArgs, Swept, bounds, whole_number};
use super::input::Graphs;
use super::output::{Table, answer_all};
use crate::count::Engine;
use crate::error::{Error, Result};
use crate::experiment::table::{Columns, Row};
use crate::format::Origin;
use crate::graph::Diagonal;
use crate::prove::{Bound, Statistic};
use crate::report::labels::unusual_negative;
use crate::report::number::{self, Decimal, Round};
use crate::request::table::row::histogram_columns;
use crate::request::{Settings, Topic};

#[rustfmt::skip]
const SAMPLE_COLUMNS: [&str; 8] = [
    "total", "fraction", "ci_low", "ci_high", "confidence", "certified", "undecided",
    "negative_probability",
];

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
    if args.design.lanczos && !args.statistic.has_bins() {
        return Err(Error::input(
            "--lanczos estimates eigenvalues, so it goes with `largest`, `smallest` and `radius` only",
        ));
    }
    let bins = args.bins.as_ref().map(|edges| &edges.0[..]);
    let quantity = crate::request::quantity(args.statistic, args.diagonal, bins)?;
    let tasks = args.design.tasks([Topic::Distribution(quantity)]);
    let settings = match args.samples {
        None => Settings::exact(args.engine),
        Some(samples) => Settings {
            engine: args.engine,
            ..args.design.settings(samples, &args.graphs)?
        },
    };
    let mut inputs = args.graphs.read()?;
    let first: Vec<_> = inputs.by_ref().take(2).collect();
    let (names, for_people) = (args.columns(first.len() > 1), Table::is_for_people());
    let (columns, mut table) = (Columns::new(histogram_columns()), Table::new(&names));
    let inputs = first.into_iter().chain(inputs);
    answer_all(&args.graphs, inputs, &tasks, &settings, |cells| {
        let row = columns.row(cells);
        if !for_people {
            return table.row(names.iter().map(|name| row.get(name)));
        }
        let cells = names.iter().map(|name| readable(&row, name));
        table.row(cells.collect::<Result<Vec<_>>>()?)
    })?;
    table.finish()
}

impl Args {
    fn columns(&self, has_several_graphs: bool) -> Vec<&'static str> {
        let (for_people, mut names) = (Table::is_for_people(), Vec::new());
        if has_several_graphs {
            names.extend(Origin::COLUMNS);
            names.extend((!for_people).then_some("graph"));
        }
        names.extend(match self.statistic {
            Statistic::Inertia if for_people => &["positive", "negative", "zero", "count"][..],
            Statistic::Inertia => &["value", "positive", "negative", "zero", "count"],
            binned if binned.has_bins() && for_people => &["low", "high", "count"],
            binned if binned.has_bins() => &["low", "high", "count", "low_value", "high_value"],
            _ => &["value", "count"],
        });
        names.extend(match (self.samples, for_people) {
            (None, false) => &[][..],
            (None, true) => &["fraction"],
            (Some(_), false) => &SAMPLE_COLUMNS,
            (Some(_), true) => &["fraction", "interval", "note"],
        });
        names
    }
}

fn readable(row: &Row, column: &str) -> Result<String> {
    Ok(match column {
        "fraction" => row
            .parse::<Decimal>(column)?
            .fraction(Round::Nearest)
            .in_line(),
        "interval" => number::interval(row)?.in_line(),
        "note" => {
            let negative = unusual_negative(row).map(|negative| format!("negative {negative}"));
            let doubt = (row.get("certified") == "false").then(|| "not proved".to_owned());
            Vec::from_iter(negative.into_iter().chain(doubt)).join("; ")
        }
        _ => row.get(column).to_owned(),
    })
}
