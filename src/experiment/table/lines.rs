//! The tables of a results folder: writing a row as a line, and reading rows by column name.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use csv::StringRecord;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::request::table::row::{histogram_columns, result_columns};

/// The header lines of `results.csv` and `histograms.csv`. A journal names them, so that its lines
/// can be read after columns have been added.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Layout {
    pub results: String,
    pub histograms: String,
}

impl Layout {
    /// The config's block, from 1, comes before the columns of a command, and the name of the
    /// graph's file after them.
    pub fn present() -> Self {
        let header = |columns: Vec<&str>| format!("block,{},graph_file", columns.join(","));
        Self {
            results: header(result_columns()),
            histograms: header(histogram_columns()),
        }
    }

    /// Of the results, and of the histograms.
    pub fn columns(&self) -> [Columns; 2] {
        [&self.results, &self.histograms].map(|header| Columns::new(header.split(',')))
    }

    /// That of the journals of version 1, which do not name it.
    pub fn first() -> Self {
        let start = "block,family,parameters,instance,file,line,graph,n,m";
        Self {
            results: format!(
                "{start},property,bound,diagonal,method,count,total,fraction,log10_fraction,\
                 ci_low,ci_high,confidence,certified,log10_bound_count,log10_bound_fraction,\
                 bound_holds,log10_sharp_bound_fraction,sharp_bound_holds,components,cycle_rank,\
                 min_degree,max_degree,loops,bipartite,perfect_2_matching,graph_file"
            ),
            histograms: format!("{start},statistic,diagonal,value,count,graph_file"),
        }
    }
}

pub fn stored_lines(block: usize, rows: &[StringRecord], graph_file: &str) -> String {
    let block = (block + 1).to_string();
    let rows = rows
        .iter()
        .map(|row| [block.as_str()].into_iter().chain(row).chain([graph_file]));
    String::from_utf8(csv_lines(rows)).expect("cells are text")
}

pub fn csv_lines(
    rows: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<[u8]>>>,
) -> Vec<u8> {
    let mut csv = csv::WriterBuilder::new()
        .buffer_capacity(512)
        .from_writer(Vec::new());
    for cells in rows {
        csv.write_record(cells).expect("the rows are of one table");
    }
    csv.into_inner().expect("memory takes any row")
}

/// The `graph_file` of stored lines, which is never quoted.
pub fn graph_file_of(lines: &str) -> &str {
    lines.trim_end().rsplit(',').next().unwrap_or_default()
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
        self.cells.get(*self.columns.0.get(column)?)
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
    let name = path.display().to_string();
    let failed = move |error: csv::Error| Error::failure(error.to_string()).at(&name);
    let mut reader = csv::Reader::from_path(path).map_err(&failed)?;
    let columns = Columns::new(reader.headers().map_err(&failed)?);
    Ok(reader
        .into_records()
        .map(move |cells| Ok(columns.row(cells.map_err(&failed)?))))
}
