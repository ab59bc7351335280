//! The tables of a results folder: writing a row as a line, and reading rows by column name.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use csv::StringRecord;

use crate::error::{Error, Result};
use crate::request::table::row::LAST;

pub fn stored_lines(block: usize, rows: &[StringRecord], graph_file: &str) -> String {
    let block = (block + 1).to_string();
    let rows = rows.iter().map(|row| {
        let (cells, at) = (Vec::from_iter(row), row.len() - LAST.len());
        [&[block.as_str()], &cells[..at], &[graph_file], &cells[at..]].concat()
    });
    String::from_utf8(csv_lines(rows)).expect("cells are text")
}

pub(super) fn writer() -> csv::Writer<Vec<u8>> {
    csv::WriterBuilder::new()
        .buffer_capacity(512)
        .from_writer(Vec::new())
}

pub fn csv_lines(
    rows: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<[u8]>>>,
) -> Vec<u8> {
    let mut csv = writer();
    for cells in rows {
        csv.write_record(cells).expect("the rows are of one table");
    }
    csv.into_inner().expect("memory takes any row")
}

/// The `graph_file` of stored lines, which has so many cells `after` it. None of those is ever quoted.
pub fn graph_file_of(lines: &str, after: usize) -> &str {
    lines.trim_end().rsplit(',').nth(after).unwrap_or_default()
}

/// The position of each column.
#[derive(Clone)]
pub struct Columns(Arc<HashMap<String, usize>>);

impl Columns {
    pub fn new<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self(Arc::new(
            names.into_iter().map(str::to_owned).zip(0..).collect(),
        ))
    }

    pub fn place(&self, column: &str) -> Option<usize> {
        self.0.get(column).copied()
    }

    /// The rows of stored lines that have these columns.
    pub fn rows(&self, lines: &str) -> Result<Vec<Row>> {
        let mut reader = csv::ReaderBuilder::new();
        let reader = reader
            .has_headers(false)
            .buffer_capacity(512)
            .from_reader(lines.as_bytes());
        let rows = reader.into_records().map(|cells| match cells {
            Ok(cells) if cells.len() == self.0.len() => Ok(self.row(cells)),
            _ => Err(Error::failure("a stored row does not fit its columns")),
        });
        rows.collect()
    }

    pub fn row(&self, cells: StringRecord) -> Row {
        Row {
            columns: self.clone(),
            cells,
        }
    }
}

#[derive(Clone)]
pub struct Row {
    columns: Columns,
    pub cells: StringRecord,
}

impl Row {
    /// `None` if the table has no such column.
    pub fn find(&self, column: &str) -> Option<&str> {
        self.cells.get(self.place(column)?)
    }

    pub fn place(&self, column: &str) -> Option<usize> {
        self.columns.place(column)
    }

    /// The byte of its file at which it starts.
    pub fn offset(&self) -> u64 {
        self.cells.position().map_or(0, csv::Position::byte)
    }

    pub fn get(&self, column: &str) -> &str {
        self.find(column).unwrap_or_default()
    }

    pub fn parse<T: std::str::FromStr>(&self, column: &str) -> Result<T> {
        let cell = self.get(column);
        let refuse = |_| {
            Error::failure(format!(
                "`{column}` cannot be {}",
                crate::format::quoted(cell)
            ))
        };
        cell.parse().map_err(refuse)
    }

    /// The line of its file, from 1.
    pub fn line(&self) -> u64 {
        self.cells.position().map_or(0, csv::Position::line)
    }

    /// The family with its parameters, or the file.
    pub fn source(&self) -> String {
        match (self.get("family"), self.get("parameters")) {
            ("", _) => self.get("file").to_owned(),
            (family, "") => family.to_owned(),
            (family, parameters) => format!("{family}:{parameters}"),
        }
    }

    /// The instance, or the line of the graph's file.
    pub fn position(&self) -> &str {
        self.get(if self.get("family").is_empty() {
            "line"
        } else {
            "instance"
        })
    }
}

pub fn read(path: &Path) -> Result<impl Iterator<Item = Result<Row>> + use<>> {
    read_from(path, 0)
}

/// The rows from the one that starts at a byte, or all if that is 0.
pub fn read_from(path: &Path, offset: u64) -> Result<impl Iterator<Item = Result<Row>> + use<>> {
    let name = path.display().to_string();
    let failed = move |error: csv::Error| Error::failure(error.to_string()).at(&name);
    let mut reader = csv::Reader::from_path(path).map_err(&failed)?;
    let columns = Columns::new(reader.headers().map_err(&failed)?);
    if offset > 0 {
        reader
            .seek(csv::Position::new().set_byte(offset).clone())
            .map_err(&failed)?;
    }
    Ok(reader
        .into_records()
        .map(move |cells| Ok(columns.row(cells.map_err(&failed)?))))
}
