//! The summary of a finished run, for those who show it.

use std::path::Path;

use super::folder::{RESULTS, SUMMARY};
use super::manifest::{Manifest, TABLE_VERSION};
use crate::error::Result;
use crate::experiment::table::{self, Columns, Row, summary};

/// Hands over the rows of `summary.csv` as this release writes them.
///
/// Those of an earlier release are made again from `results.csv`, so that `ci_low` and `ci_high`
/// always hold an interval whose confidence is guaranteed.
pub fn each_summary_row(
    manifest: &Manifest,
    folder: &Path,
    mut visit: impl FnMut(&Row) -> Result<()>,
) -> Result<()> {
    if !manifest.has_earlier_tables() {
        return table::read(&folder.join(SUMMARY))?.try_for_each(|row| visit(&row?));
    }
    let columns = Columns::new(summary::COLUMNS);
    summary::summarize(
        &manifest.parse_config()?,
        &folder.join(RESULTS),
        TABLE_VERSION,
        |cells| visit(&columns.row(cells.into())),
    )
}
