//! Results for a terminal: the columns that people look at, in the words and numbers of a report.

use num_bigint::{BigInt, BigUint};

use crate::error::Result;
use crate::experiment::table::Row;
use crate::format::Origin;
use crate::report::labels::{self, Bounds, has_interval, unguarded};
use crate::report::number::{self, Decimal, Round};
use crate::request::table::number::power_of_ten;

/// A longer graph6 string is left to the source to stand for.
const LONGEST_CODE: usize = 15;
/// A greater number of all signings is shown as a power of two.
const LARGEST_TOTAL: u32 = 999_999;

#[rustfmt::skip]
pub const RESULT_COLUMNS: [&str; 11] = [
    "source", "graph", "n", "m", "property", "count", "total", "fraction", "interval",
    "paper's bound", "note",
];

pub const SPREAD: &str = "least … greatest";
#[rustfmt::skip]
pub const SUMMARY_COLUMNS: [&str; 9] = [
    "source", "property", "method", "graphs", "fraction", "interval", SPREAD, "paper's bound",
    "note",
];

/// A row of `count` or `sample`.
pub fn result(row: &Row, bounds: &Bounds) -> Result<[String; 11]> {
    let is_exact = row.get("method") == "exact";
    let graph = Some(row.get("graph")).filter(|code| code.len() <= LONGEST_CODE);
    let total: BigUint = row.parse("total")?;
    Ok([
        origin(Origin::COLUMNS.map(|column| row.get(column))),
        graph.unwrap_or_default().into(),
        row.get("n").into(),
        row.get("m").into(),
        question(row, bounds),
        number::integer(&row.parse::<BigInt>("count")?).in_line(),
        match is_exact && total > LARGEST_TOTAL.into() {
            true => number::total(&total).in_line(),
            false => total.to_string(),
        },
        number::fraction(row, "fraction", "log10_fraction")?.in_line(),
        interval(row, !is_exact || row.get("certified") == "false")?,
        paper_bound(row),
        note(row),
    ])
}

/// A row of the summary.
pub fn summary(row: &Row, bounds: &Bounds) -> Result<[String; 9]> {
    let end = |column| -> Result<String> {
        let end: Decimal = row.parse(column)?;
        Ok(end.fraction(Round::Nearest).in_line())
    };
    Ok([
        labels::source(row),
        question(row, bounds),
        row.get("method").into(),
        row.get("instances").into(),
        number::fraction(row, "mean_fraction", "log10_mean_fraction")?.in_line(),
        interval(row, has_interval(row))?,
        match row.get("instances") {
            "1" => String::new(),
            _ => format!("{} … {}", end("min_fraction")?, end("max_fraction")?),
        },
        paper_bound(row),
        note(row),
    ])
}

/// Gives a row of the summary the interval of its only graph, from that graph's row of the results.
pub fn add_own_interval(cells: &mut [String; 9], row: &Row) -> Result<()> {
    let [.., own, _, _, note] = cells;
    *own = interval(row, true)?;
    *note += if note.is_empty() { "" } else { "; " };
    *note += "interval of this graph alone";
    Ok(())
}

/// The cells that say where a graph is from, as one.
pub fn origin([family, parameters, instance, file, line]: [&str; 5]) -> String {
    match (family, parameters, instance) {
        ("", ..) if file == "-" => format!("line {line}"),
        ("", ..) => format!("{}:{line}", unguarded(file)),
        (_, "", _) => family.to_owned(),
        (.., "0") => format!("{family}:{parameters}"),
        _ => format!("{family}:{parameters} #{instance}"),
    }
}

fn question(row: &Row, bounds: &Bounds) -> String {
    let mut words = row.get("property").to_owned();
    match (bounds.typed(row), row.get("strict") == "true") {
        (Some(bound), false) => words += &format!(" ≤ {bound}"),
        (Some(bound), true) => words += &format!(" < {bound}"),
        (None, true) => words += ", strict",
        (None, false) => {}
    }
    if ["cover", "matching"].contains(&row.get("bound"))
        && let Ok(value) = row.parse::<f64>("bound_value")
    {
        words += &format!(" ≈ {}", number::approximate(value).in_line());
    }
    if labels::is_laplacian(row) {
        words += ", Laplacian";
    }
    if let Some(negative) = labels::unusual_negative(row) {
        words += &format!(", negative {negative}");
    }
    if let Some(diagonal) = labels::unusual_diagonal(row) {
        words += &format!(", diagonal {diagonal}");
    }
    words
}

fn interval(row: &Row, has_one: bool) -> Result<String> {
    Ok(match has_one {
        true => number::interval(row)?.in_line(),
        false => String::new(),
    })
}

/// As a fraction of all signings.
fn paper_bound(row: &Row) -> String {
    row.parse("log10_bound_fraction")
        .map_or(String::new(), |log10| power_of_ten(log10, 2))
}

/// Whatever is out of the ordinary.
fn note(row: &Row) -> String {
    let some = |column| row.find(column).filter(|&count| count != "0");
    let doubt = match (some("undecided"), some("undecided_instances")) {
        (Some(signings), _) => Some(format!("{signings} undecided")),
        (_, Some(_)) => Some("some undecided".to_owned()),
        _ => (row.get("certified") == "false").then(|| "not proved".to_owned()),
    };
    let failure = (row.get("bound_holds") == "false").then(|| "below the paper's bound".to_owned());
    Vec::from_iter(doubt.into_iter().chain(failure)).join("; ")
}
