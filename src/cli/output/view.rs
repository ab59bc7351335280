//! Which columns of a verb's rows are printed, and in what words on a terminal.

use csv::StringRecord;

use super::readable;
use super::table::Table;
use crate::cli::input::Inputs;
use crate::error::Result;
use crate::experiment::table::{Columns, Row};
use crate::format::Origin;
use crate::prove::Statistic;
use crate::report::labels::{Bounds, unusual_negative};
use crate::report::number::{self, Decimal, Round};
use crate::request::table::form::Form;
use crate::request::{MatrixKind, Method, Request, Verb};

#[rustfmt::skip]
const SAMPLE_COLUMNS: [&str; 8] = [
    "total", "fraction", "ci_low", "ci_high", "confidence", "certified", "undecided",
    "negative_probability",
];

/// Puts a row into words for people.
type Rewording = Box<dyn Fn(StringRecord) -> Result<Vec<String>> + Send>;

pub struct View {
    pub table: Table,
    rewording: Option<Rewording>,
}

impl View {
    /// For a distribution, this looks at the first inputs.
    pub fn new(request: &Request, form: &Form, inputs: &mut Inputs) -> Result<Self> {
        let (all, verb) = (&form.columns[..], &request.verbs[0]);
        let (columns, for_people) = (Columns::new(all.iter().copied()), form.is_for_people);
        let mut rewording: Option<Rewording> = None;
        let table = match (verb, verb.task().and_then(|task| task.quantity())) {
            (_, Some(quantity)) => {
                let first = Vec::from_iter(inputs.by_ref().take(2));
                let is_sampled = request.settings.method == Method::Sample;
                let mut names = of_distribution(quantity.statistic(), first.len() > 1, is_sampled);
                names.extend(
                    (verb.matrix() != MatrixKind::Adjacency && !for_people).then_some("matrix"),
                );
                let rest = std::mem::replace(inputs, Box::new(std::iter::empty()));
                *inputs = Box::new(first.into_iter().chain(rest));
                let table = Table::showing(if for_people { &names } else { all }, &names, &[]);
                rewording = Some(Box::new(move |cells| {
                    let row = columns.row(cells);
                    names.iter().map(|name| frequency(&row, name)).collect()
                }));
                table
            }
            (Verb::Tally(_), _) if for_people => {
                let tasks = Vec::from_iter(request.verbs.iter().filter_map(Verb::task).cloned());
                let bounds = Bounds::of_tasks(&tasks);
                rewording = Some(Box::new(move |cells| {
                    Ok(readable::result(&columns.row(cells), &bounds)?.into())
                }));
                Table::new(&readable::RESULT_COLUMNS)
            }
            (Verb::Find { .. }, _) if for_people => {
                // People read the bound beside the property.
                let place = |name| all.iter().position(|&own| own == name);
                let mut names = all.to_vec();
                if let Some((answer, bound)) = place("answer").zip(place("bound")) {
                    names[answer..bound + 3].rotate_right(3);
                }
                Table::showing(all, &names, &[])
            }
            (Verb::Enumerate { .. }, _) => {
                Table::with_optional(all, &["graph", "n", "m", "bound_value"])
            }
            (Verb::Optimize { .. }, _) if for_people => {
                let names = Vec::from_iter(all.iter().copied().filter(|&name| name != "command"));
                Table::showing(all, &names, &[])
            }
            _ => Table::new(all),
        };
        table.check()?;
        let rewording = rewording.filter(|_| for_people);
        Ok(Self { table, rewording })
    }

    pub fn print(&mut self, row: StringRecord) -> Result<()> {
        match &self.rewording {
            Some(reword) => self.table.row(reword(row)?),
            None => self.table.record(&row),
        }
    }

    pub fn print_cells(&mut self, cells: &[&str]) -> Result<()> {
        match self.rewording {
            Some(_) => self.print(cells.into()),
            None => self.table.cells(cells),
        }
    }

    pub fn finish(self) -> Result<()> {
        self.table.finish()
    }
}

fn of_distribution(
    statistic: Statistic,
    has_several_graphs: bool,
    is_sampled: bool,
) -> Vec<&'static str> {
    let (for_people, mut names) = (Table::is_for_people(), Vec::new());
    if has_several_graphs {
        names.extend(Origin::COLUMNS);
        names.extend((!for_people).then_some("graph"));
    }
    names.extend(match statistic {
        Statistic::Inertia if for_people => &["positive", "negative", "zero", "count"][..],
        Statistic::Inertia => &["value", "positive", "negative", "zero", "count"],
        binned if binned.has_bins() && for_people => &["low", "high", "count"],
        binned if binned.has_bins() => &["low", "high", "count", "low_value", "high_value"],
        _ => &["value", "count"],
    });
    names.extend(match (is_sampled, for_people) {
        (false, false) => &[][..],
        (false, true) => &["fraction"],
        (true, false) => &SAMPLE_COLUMNS,
        (true, true) => &["fraction", "interval", "note"],
    });
    names
}

/// A cell of a distribution, for people.
fn frequency(row: &Row, column: &str) -> Result<String> {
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
