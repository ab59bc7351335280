//! The tables made from `summary.csv`, one for each property, and the exact counts in full.

use std::collections::{BTreeSet, VecDeque};

use num_bigint::BigInt;

use super::listing::{FirstRows, source};
use crate::error::Result;
use crate::experiment::table::Row;
use crate::experiment::{RESULTS, SUMMARY};
use crate::report::document::Align::{Left, Right};
use crate::report::document::Table;
use crate::report::figure::points::Certainty;
use crate::report::labels::{Bounds, CaptionTerms, PropertyKind, has_interval, unusual_negative};
use crate::report::number::{self, Decimal, Round, interval};
use crate::report::text::Text;

const INTERVAL_COLUMN: usize = 5;

#[derive(Default)]
pub struct SummaryTables {
    parts: Vec<PropertyTables>,
}

struct PropertyTables {
    kind: PropertyKind,
    terms: CaptionTerms,
    means: FirstRows<Vec<Text>>,
    /// The rows that stand for one graph, counted exactly.
    singles: FirstRows<SourceKey>,
    counts: Vec<Vec<Text>>,
    /// Rows of `means` for one sampled graph of a random family. The summary has no interval for
    /// the family, but the results have one for the graph.
    lone: VecDeque<(SourceKey, usize)>,
    confidences: BTreeSet<String>,
}

impl SummaryTables {
    /// Takes in a row of the summary.
    pub fn add(&mut self, row: &Row, bounds: &Bounds) -> Result<()> {
        let part = self.part(PropertyKind::of(row)?);
        part.terms
            .add(row.get("bound"), row.get("negative_probability"));
        if row.get("instances") == "1" && Certainty::of(row) == Certainty::Exact {
            part.singles.push(|| Ok(key(row)))?;
        }
        let at = part.means.kept.len();
        part.means.push(|| {
            if has_interval(row) {
                let level = row.find("confidence").filter(|level| !level.is_empty());
                part.confidences.extend(level.map(str::to_owned));
            } else if row.get("method") == "sample" {
                part.lone.push_back((key(row), at));
            }
            mean_cells(row, bounds)
        })
    }

    /// Takes in a row of the results, once the summary is in.
    pub fn add_result(&mut self, row: &Row, bounds: &Bounds) -> Result<()> {
        let part = self.part(PropertyKind::of(row)?);
        // The two tables are in one order.
        if let Some(&(_, at)) = part.lone.front().filter(|(next, _)| *next == key(row)) {
            part.means.kept[at][INTERVAL_COLUMN] = interval(row)?;
            part.confidences.insert(row.get("confidence").to_owned());
            part.lone.pop_front();
        }
        let next = part.singles.kept.get(part.counts.len());
        if next.is_some_and(|next| *next == key(row)) {
            part.counts.push(vec![
                source(row, bounds),
                Text::plain(row.get("n")),
                own_bound(row),
                number::integer(&row.parse::<BigInt>("count")?),
                number::total(&row.parse("total")?),
                number::fraction(row, "fraction", "log10_fraction")?,
            ]);
        }
        Ok(())
    }

    fn part(&mut self, kind: PropertyKind) -> &mut PropertyTables {
        let known = self.parts.iter().position(|part| part.kind == kind);
        let at = known.unwrap_or_else(|| {
            self.parts.push(PropertyTables {
                kind,
                terms: CaptionTerms::default(),
                means: FirstRows::default(),
                singles: FirstRows::default(),
                counts: Vec::new(),
                lone: VecDeque::new(),
                confidences: BTreeSet::new(),
            });
            self.parts.len() - 1
        });
        &mut self.parts[at]
    }

    pub fn tables(self) -> Vec<Table> {
        self.parts
            .into_iter()
            .flat_map(PropertyTables::tables)
            .collect()
    }
}

impl PropertyTables {
    fn tables(self) -> Vec<Table> {
        let (name, adjective) = (self.kind.name(), self.kind.adjective());
        let mut caption = Text::plain("The fraction is the mean over a row's graphs.");
        if !self.confidences.is_empty() {
            let levels = Vec::from_iter(self.confidences).join(" or ");
            caption = caption
                + Text::plain(&format!(
                    " Intervals have confidence {levels} and are rounded outwards."
                ))
                + " That of one graph is Clopper–Pearson, for that graph alone. That of several is \
                   for the true mean, and is valid however the graphs differ.";
        }
        let columns = [
            ("source", Left),
            ("*n*", Right),
            ("graphs", Right),
            ("method", Left),
            ("fraction", Left),
            ("interval", Left),
            ("least", Left),
            ("lower bounds", Left),
        ];
        let caption = caption + self.terms.explained(self.kind) + self.means.omission(SUMMARY);
        let title = format!("Summary of {adjective} signings");
        let (file, rows) = (format!("summary-{name}"), self.means.kept);
        let summary = Table::new(file, &title, caption, &columns, rows);
        if self.counts.is_empty() {
            return vec![summary];
        }
        let columns = [
            ("graph", Left),
            ("*n*", Right),
            ("bound", Right),
            ("count", Right),
            ("of", Left),
            ("fraction", Left),
        ];
        let caption =
            Text::plain("Every signing is accounted for.") + self.singles.omission(RESULTS);
        let title = format!("Exact counts of {adjective} signings");
        let (file, rows) = (format!("counts-{name}"), self.counts);
        vec![summary, Table::new(file, &title, caption, &columns, rows)]
    }
}

/// What a row of the results shares with its row of the summary, within one property.
type SourceKey = [String; 4];

fn key(row: &Row) -> SourceKey {
    [
        row.get("block").into(),
        row.source(),
        row.get("bound").into(),
        unusual_negative(row).unwrap_or_default().into(),
    ]
}

/// The value of a bound that the graph determines.
fn own_bound(row: &Row) -> Text {
    match row.get("bound") {
        "cover" | "matching" => Text::plain(row.get("bound_value")),
        _ => Text::default(),
    }
}

fn mean_cells(row: &Row, bounds: &Bounds) -> Result<Vec<Text>> {
    let interval = has_interval(row).then(|| interval(row)).transpose()?;
    let least = match row.get("instances") {
        "1" => Text::default(),
        _ => row
            .parse::<Decimal>("min_fraction")?
            .fraction(Round::Nearest),
    };
    let method = match (row.get("method"), row.get("certified")) {
        ("sample", "true") => "sampled",
        (method, "true") => method,
        _ if !["", "0"].contains(&row.get("undecided_instances")) => "some undecided",
        _ => "uncertified",
    };
    let verdict = match (row.get("bound_holds"), row.get("sharp_bound_holds")) {
        _ if row.get("bounded_instances") == "0" => "",
        ("false", _) | (_, "false") => "violated",
        ("true", "true") => "hold",
        _ => "undecided",
    };
    let order: f64 = row.parse("mean_n")?;
    Ok(vec![
        source(row, bounds),
        number::plain((order * 10.0).round() / 10.0),
        Text::plain(row.get("instances")),
        Text::plain(method),
        number::fraction(row, "mean_fraction", "log10_mean_fraction")?,
        interval.unwrap_or_default(),
        least,
        Text::plain(verdict),
    ])
}
