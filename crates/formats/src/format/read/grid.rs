//! What the readers of matrices share: entries in any spelling, and the step from a table with
//! rows and columns to a symmetric matrix or a bipartite graph.

use std::collections::HashSet;

use super::basics::{
    Decimals, Delimiter, Labels, Number, Parsed, ReadOptions, Record, Warning, limits, number, on,
    plain, quoted, refuse, words,
};
use super::entries::{Entries, Mirror, SIDES};

/// The entries of a table, read a cell at a time. Zeros are not stored.
pub struct Cells {
    pub entries: Entries,
    decimals: Decimals,
    /// The first line with a minus alone, which may also mean that there is no entry.
    dash: Option<u64>,
    has_plus: bool,
    has_digits: bool,
    /// Whether all is as in a Hadamard or a conference matrix that is written with `1` and `-`.
    is_published: bool,
}

impl Cells {
    pub fn new(entries: Entries, decimals: Decimals) -> Self {
        Self {
            entries,
            decimals,
            dash: None,
            has_plus: false,
            has_digits: false,
            is_published: true,
        }
    }

    /// Cells whose numbers have a decimal point and are not rounded.
    pub fn plain() -> Self {
        Self::new(Entries::default(), Decimals::new(None, Delimiter::Space))
    }

    #[inline]
    pub fn push(&mut self, row: usize, column: usize, field: &str, line: u64) -> Parsed<()> {
        if field == "0" {
            return Ok(());
        }
        let entry = match words::entry(field) {
            Some(entry) => {
                self.has_plus |= entry == 1;
                self.is_published &= (row, column) != (0, 0);
                self.dash = self
                    .dash
                    .or((words::bare_sign(field) == Some(-1)).then_some(line));
                Number::integer(entry)
            }
            None => {
                self.has_digits = true;
                self.is_published &= field == "1";
                self.decimals.parse(field, line)?
            }
        };
        match entry.to_integer() {
            Some(0) => Ok(()),
            _ => self.entries.push(row as u32, column as u32, entry, line),
        }
    }

    pub fn finish(self, grid: Grid, options: &ReadOptions) -> Parsed<Record> {
        self.decimals.finish()?;
        let mut record = grid.finish(self.entries, options)?;
        let is_clear =
            !self.has_digits || self.has_plus || (self.is_published && !options.biadjacency);
        if let Some(line) = self.dash.filter(|_| !is_clear && options.format.is_none()) {
            let message = "a `-` among numbers is read as -1; if it stands for no entry, write 0, or else confirm it with --format matrix";
            record.warn("dash", line, message);
        }
        Ok(record)
    }
}

/// The sizes of a table, and the names of its rows and columns where it has any.
pub struct Grid {
    pub rows: usize,
    pub columns: usize,
    pub row_names: Vec<Box<str>>,
    pub column_names: Vec<Box<str>>,
    /// The number of the first row and column, where they have no names.
    pub first: usize,
    pub mirror: Mirror,
    pub start: u64,
    /// The line to blame if it is not square.
    pub end: u64,
}

impl Grid {
    pub fn new(rows: usize, columns: usize, first: usize, start: u64) -> Self {
        Self {
            rows,
            columns,
            row_names: Vec::new(),
            column_names: Vec::new(),
            first,
            mirror: Mirror::Required,
            start,
            end: start,
        }
    }

    /// Refuses sizes that can make no graph, before any entry is read.
    pub fn check(&self, options: &ReadOptions) -> Parsed<()> {
        let (rows, columns) = (self.rows, self.columns);
        if rows != columns && !options.biadjacency {
            return refuse!(self.end =>
                "the matrix is not square: it has {rows} rows of {columns} entries; {SIDES}");
        }
        let order = rows.saturating_add(if options.biadjacency { columns } else { 0 });
        limits::VERTICES.check(order).map_err(on(self.end))?;
        Ok(())
    }

    pub fn finish(self, mut entries: Entries, options: &ReadOptions) -> Parsed<Record> {
        self.check(options)?;
        for names in [&self.row_names, &self.column_names]
            .into_iter()
            .filter(|names| !names.is_empty())
        {
            let mut seen = HashSet::new();
            if let Some(name) = names.iter().find(|name| !seen.insert(&***name)) {
                return refuse!(self.start => "the label {} is used twice", quoted(name));
            }
        }
        let labels = |names: Vec<Box<str>>| match names.is_empty() {
            true => Labels::numbered(self.first),
            false => Labels::named(names),
        };
        if options.biadjacency {
            if self.mirror != Mirror::Required {
                entries.add_mirrors()?;
            }
            let sides = [
                (self.rows, labels(self.row_names)),
                (self.columns, labels(self.column_names)),
            ];
            return entries.into_bipartite(sides, self.start, options);
        }
        let warning = self.compare_labels()?.filter(|_| options.format.is_none());
        let names = Some(self.row_names).filter(|names| !names.is_empty());
        let names = names.unwrap_or(self.column_names);
        let mut record =
            entries.into_record(self.rows, self.mirror, labels(names), self.start, options)?;
        record.warnings.extend(warning);
        Ok(record)
    }

    /// Rows and columns must be the same vertices in the same order.
    fn compare_labels(&self) -> Parsed<Option<Warning>> {
        if self.column_names.is_empty() {
            return Ok(None);
        }
        let pairs = self.row_names.iter().zip(&self.column_names);
        let pairs = || pairs.clone().filter(|(row, column)| row != column);
        let rows: HashSet<&str> = self.row_names.iter().map(|name| &**name).collect();
        if let Some((row, column)) = pairs().find(|(_, column)| rows.contains(&***column)) {
            let (row, column) = (quoted(row), quoted(column));
            return refuse!(self.start =>
                "the rows and columns are in different orders: row {row} stands where column {column} does; {SIDES}");
        }
        // R rewrites the names of columns, and people abridge them.
        let is_alike = |row: &str, column: &str| {
            let (row, column) = (plain(row), plain(column));
            row.starts_with(&column) || column.strip_prefix('x') == Some(&row)
        };
        let differing = pairs().find(|(row, column)| !is_alike(row, column));
        let differing = differing
            .filter(|_| !are_defaults(&self.row_names) && !are_defaults(&self.column_names));
        Ok(differing.map(|(row, column)| {
            let (row, column) = (quoted(row), quoted(column));
            let message = format!("row {row} and column {column} are read as one vertex; {SIDES}, or else --format matrix");
            Warning::new("labels", self.start, message)
        }))
    }
}

/// Whether `names` are what a program makes up, such as `1`, `V1` or `Var1` and so on.
fn are_defaults(names: &[Box<str>]) -> bool {
    let counts =
        |stem: &str| number::counts(names.iter().map(|x| x.strip_prefix(stem).unwrap_or("")));
    ["", "V", "X", "x", "Var", "Column"].into_iter().any(counts)
}
