//! The summary of a finished run, for those who show it.

use std::path::Path;

use super::folder::{RESULTS, SUMMARY};
use super::manifest::{Manifest, TABLE_VERSION};
use crate::error::Result;
use crate::experiment::table::{self, Columns, Row, summary};

fn is_search(row: &Row) -> bool {
    !row.get("command").is_empty()
}

/// Hands over the rows of `summary.csv` for searches.
pub fn each_search_summary(folder: &Path, visit: &mut dyn FnMut(&Row) -> Result<()>) -> Result<()> {
    let rows = table::read(&folder.join(SUMMARY))?;
    rows.filter(|row| row.as_ref().map_or(true, is_search))
        .try_for_each(|row| visit(&row?))
}

/// Hands over the rows of `summary.csv` for counts and samples, as this release writes them.
///
/// Those of an earlier release are made again from `results.csv`, so that `ci_low` and `ci_high`
/// always hold an interval whose confidence is guaranteed.
pub fn each_summary_row(
    manifest: &Manifest,
    folder: &Path,
    mut visit: impl FnMut(&Row) -> Result<()>,
) -> Result<()> {
    if !manifest.has_earlier_tables() {
        let rows = table::read(&folder.join(SUMMARY))?;
        return rows
            .filter(|row| !row.as_ref().is_ok_and(is_search))
            .try_for_each(|row| visit(&row?));
    }
    let columns = Columns::new(summary::COLUMNS);
    summary::summarize(
        &manifest.parse_config()?,
        &folder.join(RESULTS),
        TABLE_VERSION,
        |cells| visit(&columns.row(cells.into())),
    )
}
