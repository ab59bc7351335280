//! What the tables share: their greatest length, and the cell that says what a row is about.

use crate::error::Result;
use crate::experiment::table::Row;
use crate::report::labels::{self, Bounds};
use crate::report::text::{Text, abridged};
use crate::words::counted;

/// Of any table. The rest is in the CSV files.
pub const MOST_ROWS: usize = 200;
/// Of the name of a family or file, in characters.
pub const LONGEST_SOURCE: usize = 100;

/// The first rows of a table, and how many there are in all.
#[derive(Default)]
pub struct FirstRows<T> {
    pub kept: Vec<T>,
    pub count: u64,
}

impl<T> FirstRows<T> {
    pub fn push(&mut self, item: impl FnOnce() -> Result<T>) -> Result<()> {
        self.count += 1;
        if self.kept.len() < MOST_ROWS {
            self.kept.push(item()?);
        }
        Ok(())
    }

    /// The sentence that owns up to rows left out.
    pub fn omission(&self, file: &str) -> Text {
        let all = counted(self.count, "row");
        let words = format!(" These are the first {MOST_ROWS} of {all}; `{file}` has all.");
        Text::default().and_if(self.count > self.kept.len() as u64, &words)
    }
}

/// The family or file, with what else sets the row's question apart.
pub fn source(row: &Row, bounds: &Bounds) -> Text {
    let mut words = abridged(&labels::source(row), LONGEST_SOURCE);
    if let Some(bound) = bounds.typed(row) {
        words += &format!(", bound {}", abridged(bound, 40));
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
    Text::plain(&words)
}
