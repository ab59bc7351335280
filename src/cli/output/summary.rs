//! The summary of a finished run on standard output.

use std::collections::HashMap;
use std::fs::File;
use std::io;
use std::path::Path;

use super::progress::say;
use super::readable::{self, SPREAD, SUMMARY_COLUMNS};
use super::table::Table;
use crate::error::{Error, Result};
use crate::experiment::table::Row;
use crate::experiment::{Manifest, RESULTS, SUMMARY};
use crate::report::stored::Stored;
use crate::words::counted;

/// Rows that a terminal shows.
const SHOWN: usize = 200;
/// The columns that tell a row of the summary from the others.
#[rustfmt::skip]
const QUESTION: [&str; 5] = ["block", "parameters", "property", "bound", "negative_probability"];

/// A pipe gets the file as it is. A shard has no summary, and prints nothing.
pub fn print_summary(manifest: &Manifest, folder: &Path) -> Result<()> {
    let path = folder.join(SUMMARY);
    if !manifest.files.contains_key(SUMMARY) {
        return Ok(());
    } else if !Table::is_for_people() {
        return print_file(&path);
    }
    // All rows are at hand before the first is printed, so that they get one layout.
    let (stored, mut rows, mut more) = (Stored::new(folder, manifest)?, Vec::new(), 0);
    // One random graph gives no interval for its family, but its sample has its own.
    let mut lone = HashMap::new();
    let key = |row: &Row| QUESTION.map(|column| row.get(column).to_owned());
    stored.each_summary_row(|row| {
        if rows.len() == SHOWN {
            more += 1;
            return Ok(());
        } else if row.get("method") == "sample" && row.get("interval").is_empty() {
            lone.insert(key(row), rows.len());
        }
        rows.push(readable::summary(row, &stored.bounds)?);
        Ok(())
    })?;
    if !lone.is_empty() {
        stored.each_row(RESULTS, |row| match lone.get(&key(row)) {
            Some(&at) => readable::add_own_interval(&mut rows[at], row),
            None => Ok(()),
        })?;
    }
    let mut table = Table::with_optional(&SUMMARY_COLUMNS, &[SPREAD]);
    rows.into_iter().try_for_each(|cells| table.row(cells))?;
    table.finish()?;
    if more > 0 {
        say(format!(
            "… and {} in {}",
            counted(more, "more row"),
            path.display()
        ));
    }
    Ok(())
}

fn print_file(path: &Path) -> Result<()> {
    if Table::is_plain() {
        io::copy(&mut File::open(path)?, &mut io::stdout().lock())?;
        return Ok(());
    }
    let damaged = |error: csv::Error| Error::failure(error.to_string()).at(path.display());
    let mut file = csv::Reader::from_reader(File::open(path)?);
    let mut table = Table::new(&Vec::from_iter(file.headers().map_err(damaged)?));
    for row in file.records() {
        table.record(&row.map_err(damaged)?)?;
    }
    table.finish()
}
