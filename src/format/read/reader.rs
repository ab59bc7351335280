//! The stream of records in one input. It ends after its first error.

use std::fs::File;
use std::path::Path;

use super::detect::{self, Kind};
use super::{brackets, dimacs, matrix_market, nauty, showg};
use crate::error::{Error, Result};
use crate::format::labels::Labels;
use crate::format::options::ReadOptions;
use crate::format::origin;
use crate::format::record::Record;
use crate::format::text::encoding::Source;
use crate::format::text::fault::{Parsed, refuse};
use crate::format::text::lines::Lines;
use crate::graph::Matrix;

/// Reads the graphs or matrices of a file, or of standard input for `-`, one at a time.
///
/// An error names the file, the line and the cause, and is the last item.
///
/// ```
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("triangle.csv");
/// std::fs::write(&path, "source,target,weight\na,b,1\nb,c,0.5\nc,a,-1\n")?;
/// for record in signings::open(&path, &signings::ReadOptions::default())? {
///     let record = record?;
///     assert_eq!(record.labels.name(2), "c");
///     assert_eq!(record.matrix.entry(1, 2).to_string(), "1/2");
/// }
/// # Ok::<(), signings::Error>(())
/// ```
pub fn open(
    path: &Path,
    options: &ReadOptions,
) -> Result<impl Iterator<Item = Result<Record>> + Send + use<>> {
    Reader::open(path, options)
}

pub struct Reader {
    name: String,
    lines: Lines,
    options: ReadOptions,
    /// `None` before the first record.
    kind: Option<Kind>,
    previous: Previous,
    /// The topics of the warnings given so far.
    raised: Vec<&'static str>,
    has_ended: bool,
}

/// What an incremental sparse6 line builds on. Most files have none, so a line is only kept.
enum Previous {
    Line(String),
    Graph(Matrix),
}

impl Reader {
    pub fn open(path: &Path, options: &ReadOptions) -> Result<Self> {
        let name = path.display().to_string();
        if name == "-" {
            return Self::new(Box::new(std::io::stdin()), name, options);
        }
        let file = File::open(path)
            .map_err(|error| Error::input(format!("cannot open {name}: {error}")))?;
        Self::new(Box::new(file), name, options)
    }

    pub fn new(source: Source, name: String, options: &ReadOptions) -> Result<Self> {
        let lines = Lines::new(source, options.encoding.as_deref());
        Ok(Self {
            lines: lines.map_err(|error| error.at(origin::place(&name, 0)))?,
            name,
            options: options.clone(),
            kind: None,
            previous: Previous::Line(String::new()),
            raised: Vec::new(),
            has_ended: false,
        })
    }

    fn read(&mut self) -> Parsed<Option<Record>> {
        let lines = &mut self.lines;
        let kind = match self.kind {
            Some(Kind::Nauty) => return self.read_nauty(),
            Some(_) if lines.peek_data()?.is_none() => return Ok(None),
            Some(kind) => kind,
            None => *self
                .kind
                .insert(detect::detect(lines, &self.name, &mut self.options)?),
        };
        let record = match kind {
            Kind::Nauty => self
                .read_nauty()?
                .ok_or_else(|| Error::input("the input is empty: it holds no graph"))?,
            Kind::MatrixMarket => matrix_market::read(lines)?,
            Kind::Dimacs => dimacs::read(lines)?,
            Kind::Showg => showg::read(lines)?,
            Kind::Brackets => brackets::read(lines, &self.options)?,
            Kind::Table(table) => table.read(lines, &self.options)?,
        };
        Ok(Some(record))
    }

    fn read_nauty(&mut self) -> Parsed<Option<Record>> {
        if !self.lines.advance(nauty::is_remark)? {
            return Ok(None);
        }
        let (line, text) = self.lines.current();
        let text = nauty::strip_header(text.trim());
        let matrix = match (&mut self.previous, text.starts_with(';')) {
            (previous, true) => {
                let graph = match previous {
                    Previous::Line(old) if old.is_empty() => nauty::decode(text, None)?,
                    Previous::Line(old) => nauty::decode(text, Some(&nauty::decode(old, None)?))?,
                    Previous::Graph(old) => nauty::decode(text, Some(old))?,
                };
                *previous = Previous::Graph(graph.clone());
                graph
            }
            (previous, false) => {
                let graph = nauty::decode(text, None)?;
                match previous {
                    Previous::Line(old) => text.clone_into(old),
                    Previous::Graph(_) => *previous = Previous::Line(text.into()),
                }
                graph
            }
        };
        Ok(Some(Record::new(matrix, Labels::default(), line)))
    }

    /// A stated number of vertices must not be passed over in silence.
    fn check(&mut self, mut record: Record) -> Parsed<Record> {
        for warning in std::mem::take(&mut record.warnings) {
            if !self.raised.contains(&warning.topic) {
                self.raised.push(warning.topic);
                record.warnings.push(warning.in_file(&self.name));
            }
        }
        match (self.options.vertices, record.matrix.order()) {
            (Some(stated), order) if stated != order => refuse(
                record.line,
                format!("this has {order} vertices, not the {stated} stated"),
            ),
            _ => Ok(record),
        }
    }
}

impl Iterator for Reader {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        let record = self.read().transpose().map(|record| self.check(record?));
        self.has_ended = !matches!(record, Some(Ok(_)));
        Some(record?.map_err(|fault| {
            let line = fault.line.unwrap_or(self.lines.number());
            fault.error.at(origin::place(&self.name, line))
        }))
    }
}
