//! Dense matrices, a row at a time, with or without labels for the rows and the columns.
//!
//! Labels that count from 0 or 1 look like entries, so they are read as such and dropped at the
//! end if they are the one row or column that keeps the table from being square.

use super::basics::{Parsed, ReadOptions, Record, Row, limits, number, on, quoted, refuse, words};
use super::entries::SIDES;
use super::grid::{Cells, Grid};
use super::names::vertex_number;
use super::role::Role;

pub struct Dense<'a> {
    options: &'a ReadOptions,
    header: Option<Row>,
    has_row_labels: bool,
    /// Whether numbers may yet turn out to be labels.
    may_count: bool,
    /// The number of entries in a row.
    width: usize,
    rows: usize,
    start: u64,
    last: u64,
    first_row_counts_from: Option<usize>,
    first_column: Row,
    cells: Cells,
}

/// Whether `first` labels the columns of a matrix that continues with `second`.
pub fn is_header(first: &Row, second: &Row) -> bool {
    let is_word = |field: &&str| !field.is_empty() && !words::is_entry(field);
    // One word among many numbers is a slip in an entry.
    let words = first.fields().skip(1).filter(is_word).count();
    let lacks_corner = first.len() + 1 == second.len() && first[0] == second[0];
    first[0].is_empty()
        || (words > 0 && 2 * words + 1 >= first.len())
        || (lacks_corner && first.is_set_off)
        || (is_word(&&first[0])
            && (lacks_corner || first.get(1).is_none_or(|label| *label == second[0])))
}

impl<'a> Dense<'a> {
    /// A matrix without labels, whose rows have `width` entries.
    pub fn bare(width: usize, cells: Cells, options: &'a ReadOptions) -> Self {
        Self {
            options,
            header: None,
            has_row_labels: false,
            may_count: false,
            width,
            rows: 0,
            start: 0,
            last: 0,
            first_row_counts_from: None,
            first_column: Row::default(),
            cells,
        }
    }

    /// A matrix that starts with `first`, a header or a row. The `second` is yet to be pushed.
    pub fn starting(
        first: Row,
        second: Option<&Row>,
        cells: Cells,
        options: &'a ReadOptions,
    ) -> Parsed<Self> {
        let second =
            second.filter(|second| options.header.unwrap_or_else(|| is_header(&first, second)));
        let (header, row) = second.map_or((None, &first), |second| (Some(&first), second));
        let has_row_labels = !words::is_entry(&row[0]) && !row[0].is_empty() && row.len() > 1
            || header.is_some_and(|header| {
                header[0].is_empty()
                    || header.len() + 1 == row.len()
                    || header.get(1) == Some(&row[0])
            });
        let is_open = match options.header {
            None => options.biadjacency || header.is_none(),
            Some(has_header) => options.biadjacency && has_header,
        };
        let mut dense = Self {
            may_count: is_open && !has_row_labels,
            start: first.line,
            has_row_labels,
            ..Self::bare(row.len() - usize::from(has_row_labels), cells, options)
        };
        match second {
            Some(_) => dense.header = Some(first),
            None => dense.push(&first)?,
        }
        Ok(dense)
    }

    /// Whether it has all its rows. The rows of a biadjacency matrix may always go on.
    pub fn is_full(&self) -> bool {
        self.rows >= self.width && !self.options.biadjacency
    }

    pub fn has_labels(&self) -> bool {
        self.header.is_some() || self.has_row_labels
    }

    /// Whether one more row would make the first one a header.
    pub fn could_grow(&self) -> bool {
        self.rows == self.width && self.first_row_counts_from.is_some()
    }

    pub fn push(&mut self, row: &Row) -> Parsed<()> {
        let (line, skip, width) = (row.line, usize::from(self.has_row_labels), self.width);
        limits::DENSE
            .check(width.saturating_sub(1))
            .and(limits::VERTICES.check(self.rows))
            .map_err(on(line))?;
        if row.len() != width + skip || row.attributes.is_some() {
            let found = row.len().saturating_sub(skip);
            let shape = match self.options.biadjacency {
                true => "rectangular",
                false => "square",
            };
            return refuse!(line =>
                "the matrix is not {shape}: this row has {found} entries, but the first has {width}");
        } else if self.is_full() && !self.could_grow() {
            return refuse!(line =>
                "the matrix is not square: it has {width} columns, but more rows; {SIDES}");
        }
        let is_first = self.rows == 0 && self.header.is_none();
        if is_first && self.may_count && row.len() > 2 && row.is_count() {
            self.first_row_counts_from = Some(usize::from(&row[0] == "1"));
        }
        if self.start == 0 {
            self.start = line;
        }
        if self.has_row_labels || self.may_count {
            self.first_column.push(&row[0])?;
        }
        for (column, field) in row.fields().skip(skip).enumerate() {
            if let Err(mut fault) = self.cells.push(self.rows, column, field, line) {
                fault.error = fault.error.at(format!("column {}", column + skip + 1));
                return Err(fault);
            }
        }
        (self.rows, self.last) = (self.rows + 1, line);
        Ok(())
    }

    pub fn finish(mut self) -> Parsed<Record> {
        let (options, is_sided) = (self.options, self.options.biadjacency);
        let mut grid = Grid {
            end: self.last,
            ..Grid::new(self.rows, self.width, 0, self.start)
        };
        [grid.row_names, grid.column_names] = self.names()?;
        let mut header = self.header.as_ref().map(|header| header.line);
        let numbers = self
            .first_row_counts_from
            .filter(|_| self.rows > if is_sided { 1 } else { self.width });
        let is_numbered = self.may_count
            && self.rows > 2
            && self.width > 1
            && (is_sided || self.rows + 1 == self.width)
            && self.first_column.is_count();
        if let Some(first) = numbers {
            self.cells
                .entries
                .relocate(|row, column| Some((row.checked_sub(1)?, column)));
            (grid.rows, grid.first, header) = (grid.rows - 1, first, Some(self.start));
        }
        if is_numbered {
            self.cells
                .entries
                .relocate(|row, column| Some((row, column.checked_sub(1)?)));
            (grid.columns, grid.first) = (
                grid.columns - 1,
                usize::from(&self.first_column[usize::from(numbers.is_some())] == "1"),
            );
            grid.column_names.drain(..grid.column_names.len().min(1));
        }
        let mut record = self.cells.finish(grid, options)?;
        record.reading.header = header;
        let names_numbers = self
            .header
            .is_some_and(|header| Role::of(&header[0]).is_aside());
        // No squareness confirms the guess here.
        if is_sided
            && options.header.is_none()
            && (numbers.is_some() || (is_numbered && !names_numbers))
        {
            let what = if numbers.is_some() { "row" } else { "column" };
            let message = format!(
                "the first {what} counts up, and is read as labels; give --header no if it holds entries, or else --header yes"
            );
            record.warn("first row", self.start, message);
        }
        Ok(record)
    }

    /// The labels of the rows and of the columns.
    fn names(&self) -> Parsed<[Vec<Box<str>>; 2]> {
        let rows = self.first_column.fields().filter(|_| self.has_row_labels);
        let rows: Vec<Box<str>> = rows.map(Box::from).collect();
        let mut columns: Vec<Box<str>> = Vec::new();
        if let Some(header) = &self.header {
            let corner = usize::from(self.has_row_labels && header.len() > self.width);
            columns.extend(header.fields().skip(corner).map(Box::from));
            if columns.len() != self.width {
                return refuse!(header.line =>
                    "there are {} labels for {} columns", columns.len(), self.width);
            }
        }
        // In a symmetric matrix whose first entry is damaged, the first row and column agree too.
        let is_entry = |name: &str| {
            words::is_entry(name) && number::size(name).is_none() && vertex_number(name).is_none()
        };
        let labels = if self.has_row_labels { &rows } else { &columns };
        match labels
            .iter()
            .find(|name| is_entry(name))
            .filter(|_| self.options.header.is_none())
        {
            Some(name) => refuse!(self.start =>
                "the first entry is not a number, and {} is no likely label; if it is one, give --header yes", quoted(name)),
            None => Ok([rows, columns]),
        }
    }
}
