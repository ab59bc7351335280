//! Dense matrices, a row at a time, with or without labels for the rows and the columns.
//!
//! Zeros are not stored. Labels that count from 0 or 1 look like entries, so they are read as such
//! and dropped at the end if they are the one row or column that keeps the table from being square.

use std::collections::HashSet;

use super::entries::{Entries, Mirror};
use super::names::vertex_number;
use crate::format::labels::Labels;
use crate::format::limits;
use crate::format::record::Record;
use crate::format::text::decimals::Decimals;
use crate::format::text::fault::{Parsed, on, quoted, refuse};
use crate::format::text::number;
use crate::format::text::row::{Row, is_numeral};

pub struct Dense {
    header: Option<Row>,
    has_row_labels: bool,
    /// Whether numbers may yet turn out to be labels.
    may_count: bool,
    /// Whether it is left to the reader to tell labels from entries.
    is_guessed: bool,
    /// The number of entries in a row.
    width: usize,
    rows: usize,
    start: u64,
    last: u64,
    first_row_counts_from: Option<usize>,
    first_column: Row,
    entries: Entries,
    decimals: Decimals,
}

/// Whether `first` labels the columns of a matrix that continues with `second`.
pub fn is_header(first: &Row, second: &Row) -> bool {
    let is_word = |field: &&str| !field.is_empty() && !is_numeral(field);
    // One word among many numbers is a slip in an entry.
    let words = first.fields().skip(1).filter(is_word).count();
    let lacks_corner = first.len() + 1 == second.len() && first[0] == second[0];
    first[0].is_empty()
        || (words > 0 && 2 * words + 1 >= first.len())
        || (lacks_corner && first.is_set_off)
        || (is_word(&&first[0])
            && (lacks_corner || first.get(1).is_none_or(|label| *label == second[0])))
}

impl Dense {
    /// A matrix without labels, whose rows have `width` entries.
    pub fn bare(width: usize, decimals: Decimals) -> Self {
        Self {
            header: None,
            has_row_labels: false,
            may_count: false,
            is_guessed: false,
            width,
            rows: 0,
            start: 0,
            last: 0,
            first_row_counts_from: None,
            first_column: Row::default(),
            entries: Entries::default(),
            decimals,
        }
    }

    /// A matrix whose first row of entries is `first`, which is yet to be pushed.
    pub fn new(header: Option<Row>, first: &Row, is_guessed: bool, decimals: Decimals) -> Self {
        let has_row_labels = !is_numeral(&first[0]) && !first[0].is_empty() && first.len() > 1
            || header.as_ref().is_some_and(|header| {
                header[0].is_empty()
                    || header.len() + 1 == first.len()
                    || header.get(1) == Some(&first[0])
            });
        Self {
            is_guessed,
            may_count: is_guessed && header.is_none() && !has_row_labels,
            start: header.as_ref().map_or(0, |header| header.line),
            header,
            has_row_labels,
            ..Self::bare(first.len() - usize::from(has_row_labels), decimals)
        }
    }

    pub fn is_square(&self) -> bool {
        self.rows >= self.width
    }

    /// Whether one more row would make the first one a header.
    pub fn could_grow(&self) -> bool {
        self.rows == self.width && self.first_row_counts_from.is_some()
    }

    /// Whether the first column is labels, if the rows end here.
    pub fn could_shrink(&self) -> bool {
        self.may_count
            && self.rows > 2
            && self.rows + 1 == self.width
            && self.first_column.is_count()
    }

    pub fn push(&mut self, row: &Row) -> Parsed<()> {
        let (line, skip) = (row.line, usize::from(self.has_row_labels));
        limits::DENSE
            .check(self.width.saturating_sub(1))
            .map_err(on(line))?;
        if row.len() != self.width + skip || row.attributes.is_some() {
            let (found, width) = (row.len().saturating_sub(skip), self.width);
            return refuse(
                line,
                format!(
                    "the matrix is not square: this row has {found} entries, but the first has {width}"
                ),
            );
        } else if self.is_square() && !self.could_grow() {
            return refuse(
                line,
                format!(
                    "the matrix is not square: it has {} columns, but more rows",
                    self.width
                ),
            );
        }
        if self.rows == 0 && self.may_count && row.len() > 2 && row.is_count() {
            self.first_row_counts_from = Some(usize::from(&row[0] == "1"));
        }
        if self.start == 0 {
            self.start = line;
        }
        if self.has_row_labels || self.may_count {
            self.first_column.push(&row[0])?;
        }
        for (column, field) in row
            .fields()
            .skip(skip)
            .enumerate()
            .filter(|&(_, field)| field != "0")
        {
            let entry = self.decimals.parse(field, line).map_err(|mut fault| {
                fault.error = fault.error.at(format!("column {}", column + skip + 1));
                fault
            })?;
            if entry.to_integer() != Some(0) {
                self.entries
                    .push(self.rows as u32, column as u32, entry, line)?;
            }
        }
        (self.rows, self.last) = (self.rows + 1, line);
        Ok(())
    }

    pub fn finish(mut self) -> Parsed<Record> {
        let labels =
            if let (Some(first), true) = (self.first_row_counts_from, self.rows > self.width) {
                self.entries
                    .relocate(|row, column| Some((row.checked_sub(1)?, column)));
                Labels::numbered(first)
            } else if self.could_shrink() {
                self.entries
                    .relocate(|row, column| Some((row, column.checked_sub(1)?)));
                Labels::numbered(usize::from(&self.first_column[0] == "1"))
            } else if self.is_square() {
                self.labels()?
            } else {
                let (rows, width) = (self.rows, self.width);
                return refuse(
                    self.last,
                    format!("the matrix is not square: it has {rows} rows of {width} entries"),
                );
            };
        self.decimals.finish()?;
        let matrix =
            self.entries
                .into_matrix(self.rows.min(self.width), Mirror::Required, &labels)?;
        Ok(Record::new(matrix, labels, self.start))
    }

    /// The labels of the rows, or else of the columns.
    fn labels(&self) -> Parsed<Labels> {
        let mut columns = Vec::new();
        if let Some(header) = &self.header {
            let corner = usize::from(self.has_row_labels && header.len() > self.width);
            columns = header.fields().skip(corner).collect();
            if columns.len() != self.width {
                return refuse(
                    header.line,
                    format!(
                        "there are {} labels for {} columns",
                        columns.len(),
                        self.width
                    ),
                );
            }
        }
        let names = match (self.has_row_labels, &self.header) {
            (true, _) => self.first_column.fields().collect(),
            (false, Some(_)) => columns.clone(),
            (false, None) => return Ok(Labels::default()),
        };
        // In a symmetric matrix whose first entry is damaged, the first row and column agree too.
        if let Some(name) = names.iter().find(|name| {
            self.is_guessed
                && is_numeral(name)
                && number::size(name).is_none()
                && vertex_number(name).is_none()
        }) {
            let name = quoted(name);
            return refuse(
                self.start,
                format!(
                    "the first entry is not a number, and {name} is no likely label; if it is one, give --header yes"
                ),
            );
        }
        let mut seen = HashSet::new();
        if let Some(name) = names.iter().find(|name| !seen.insert(**name)) {
            return refuse(
                self.start,
                format!("the label {} is used twice", quoted(name)),
            );
        }
        match names
            .iter()
            .zip(&columns)
            .find(|(row, column)| row != column && seen.contains(*column))
        {
            Some((row, column)) => refuse(
                self.start,
                format!(
                    "the rows and columns are in different orders: row {} stands where column {} does",
                    quoted(row),
                    quoted(column)
                ),
            ),
            None => Ok(Labels::named(names.into_iter().map(Box::from).collect())),
        }
    }
}
