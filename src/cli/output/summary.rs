//! The summary of a finished run on standard output.

use std::fs::File;
use std::io;
use std::path::Path;

use super::progress::say;
use super::readable::{self, SPREAD, SUMMARY_COLUMNS};
use super::table::Table;
use crate::error::{Error, Result};
use crate::experiment::{Manifest, SUMMARY};
use crate::report::stored::Stored;
use crate::words::counted;

/// Rows that a terminal shows.
const SHOWN: usize = 200;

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
    stored.each_summary_row(|row| {
        match rows.len() {
            SHOWN => more += 1,
            _ => rows.push(readable::summary(row, &stored.bounds)?),
        }
        Ok(())
    })?;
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
