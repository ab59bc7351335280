//! The stream of records in one input. It ends after its first error.

use std::fs::File;
use std::path::Path;

use super::basics::{
    Comments, Delimiter, Error, Fault, Labels, Lines, Matrix, Parsed, ReadOptions, Record, Result,
    Warning, limits, on, refuse,
};
use super::graphml::Document;
use super::kind::Kind;
use super::stated::Stated;
use super::{
    adjacency, brackets, detect, dimacs, expression, genreg, gml, latex, matrix_market, metis,
    nauty, octave, pajek, plantri, printed, showg, sparse,
};
use crate::format::origin;
use crate::format::text::encoding::Source;

/// What the commands spend on a vertex, with room for their lists to double. A few bytes of a file
/// can state millions of vertices, and only here can a cap on memory still end in a message.
const VERTEX_BYTES: usize = 400;

/// Reads the graphs or matrices of a file, or of standard input for `-`, one at a time.
///
/// An error names the file, the line and the cause, and is the last item.
///
/// ```
/// # use signings_formats::api as signings;
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("triangle.csv");
/// std::fs::write(&path, "source,target,weight\na,b,1\nb,c,0.5\nc,a,-1\n")?;
/// for record in signings::open(&path, &signings::ReadOptions::default())? {
///     let record = record?;
///     assert_eq!(record.labels.name(2), "c");
///     assert_eq!(record.matrix.entry(1, 2).to_string(), "1/2");
/// }
/// # Ok::<(), signings_proofs::api::Error>(())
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
    document: Document,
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
        let comments = match options.comments {
            Some(false) => Comments::None,
            _ => Comments::Skipped,
        };
        let lines = Lines::new(source, options.encoding.as_deref());
        Ok(Self {
            lines: lines
                .map_err(|error| error.at(origin::place(&name, 0)))?
                .with_comments(comments),
            name,
            options: options.clone(),
            kind: None,
            previous: Previous::Line(String::new()),
            document: Document::default(),
            raised: Vec::new(),
            has_ended: false,
        })
    }

    fn read(&mut self) -> Parsed<Option<Record>> {
        let (lines, mut stated) = (&mut self.lines, Stated::default());
        let kind = match self.kind {
            Some(Kind::Graphml) => return self.document.read(lines, &self.options),
            Some(_) if lines.peek_data()?.is_none() => return Ok(None),
            Some(kind @ Kind::Table(_)) => {
                stated.gather(lines, &mut ReadOptions::default())?;
                kind
            }
            Some(kind) => kind,
            None => {
                let kind = detect::detect(lines, &self.name, &mut stated, &mut self.options)?;
                let start = lines.peek(0)?.unwrap_or_default().0;
                kind.check(&self.options).map_err(on(start))?;
                *self.kind.insert(kind)
            }
        };
        let options = &self.options;
        let mut record = match kind {
            Kind::Nauty => match self.read_nauty()? {
                None => return refuse!(_ => "the input is empty: it holds no graph"),
                record => return Ok(record),
            },
            Kind::Graphml => return self.document.read(lines, options),
            Kind::MatrixMarket => matrix_market::read(lines, options)?,
            Kind::Dimacs => dimacs::read(lines, options)?,
            Kind::Metis => metis::read(lines, options)?,
            Kind::Showg { is_quiet } => showg::read(lines, is_quiet, options)?,
            Kind::Genreg => genreg::read(lines, options)?,
            Kind::Plantri => plantri::read(lines, options)?,
            Kind::Gml => gml::read(lines, options)?,
            Kind::Pajek => pajek::read(lines, options)?,
            Kind::Octave => octave::read(lines, options)?,
            Kind::Printed => printed::read(lines, options)?,
            Kind::Sparse => sparse::read(lines, options)?,
            Kind::Latex => latex::read(lines, options)?,
            Kind::Expression => expression::read(lines, options)?,
            Kind::Brackets => brackets::read(lines, &stated, options)?,
            Kind::Colon => adjacency::read(lines, Delimiter::Space, false, options)?,
            Kind::Table(table) => table.read(lines, &stated, options)?,
        };
        // The other formats state their sizes themselves, so their comments speak of something else.
        if let Kind::Table(_) | Kind::Brackets | Kind::Sparse | Kind::Expression = kind {
            stated.compare(&mut record, options);
        }
        if matches!(kind, Kind::Table(_)) && !options.biadjacency {
            stated.apply_names(&mut record, kind.name() != "matrix")?;
        }
        Ok(Some(record))
    }

    #[inline(always)]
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

    #[cold]
    fn keep_new(&mut self, warnings: &mut Vec<Warning>) {
        for warning in std::mem::take(warnings) {
            if !self.raised.contains(&warning.topic) {
                self.raised.push(warning.topic);
                warnings.push(warning.in_file(&self.name));
            }
        }
        warnings.sort_by_key(Warning::line);
    }

    /// Passes on the warnings that are new, and holds the record to a stated number of vertices.
    fn check(&mut self, record: &mut Record) -> Parsed<()> {
        record.reading.format = self.kind.map_or("", Kind::name);
        // Distinct names stay distinct in any code page, but they are printed.
        if record.labels.first().is_none()
            && !self.raised.contains(&"encoding")
            && let Some((line, likely)) = self.lines.doubtful_code_page()
        {
            let message = format!(
                "the text is not UTF-8 and is read as windows-1252, but it may be {}; give --encoding NAME",
                likely.to_lowercase()
            );
            record.warn("encoding", line, message);
        }
        if !record.warnings.is_empty() {
            self.keep_new(&mut record.warnings);
        }
        limits::afford(VERTEX_BYTES * record.matrix.order()).map_err(on(record.line))?;
        match (self.options.vertices, record.matrix.order()) {
            (Some(stated), order) if stated != order => refuse!(record.line =>
                "this has {order} vertices, not the {stated} stated"),
            _ => Ok(()),
        }
    }
}

impl Iterator for Reader {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        let mut record = match self.kind {
            Some(Kind::Nauty) => self.read_nauty(),
            _ => self.read(),
        };
        if let Ok(Some(found)) = &mut record
            && let Err(fault) = self.check(found)
        {
            record = Err(fault);
        }
        self.has_ended = !matches!(record, Ok(Some(_)));
        let place =
            |line: Option<u64>| origin::place(&self.name, line.unwrap_or(self.lines.number()));
        let placed = |fault: Fault| fault.error.at(place(fault.line));
        record.map_err(placed).transpose()
    }
}
