//! The formats that a signed matrix is written in, and how several of them stand in one output.

use std::io::Write;
use std::path::Path;

use super::{dot, edges, graphml, matrix, matrix_market, nauty, tikz};
use crate::choice::Choice;
use crate::error::Result;
use crate::format::labels::Labels;
use crate::format::options::Delimiter;
use crate::format::text::fault::refuse;
use crate::graph::Matrix;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum OutputFormat {
    /// Several matrices follow one another, each under its banner.
    #[default]
    MatrixMarket,
    /// It holds one matrix, since nothing would tell networkx where the next starts.
    Edges,
    /// Several matrices have a blank line between them.
    Matrix,
    /// Several matrices are the graphs of one document.
    Graphml,
    /// Several matrices are graphs that follow one another.
    Dot,
    /// Several matrices are the pages of one document.
    Tikz,
    /// A graph on each line, without signs or loops.
    Graph6,
    /// A graph on each line, without signs.
    Sparse6,
}

/// An [`OutputFormat`] by its name, where those that hold no signs may be chosen too.
#[derive(Clone, Copy)]
pub struct GraphFormat(pub OutputFormat);

impl Choice for GraphFormat {
    #[rustfmt::skip]
    const ALL: &[Self] = {
        use OutputFormat::*;
        &[
            Self(MatrixMarket), Self(Edges), Self(Matrix), Self(Graphml), Self(Dot), Self(Tikz),
            Self(Graph6), Self(Sparse6),
        ]
    };

    fn spellings(self) -> &'static [&'static str] {
        self.0.spellings()
    }
}

impl Choice for OutputFormat {
    /// Those that hold a signing.
    const ALL: &[Self] = &[
        Self::MatrixMarket,
        Self::Edges,
        Self::Matrix,
        Self::Graphml,
        Self::Dot,
        Self::Tikz,
    ];

    fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::MatrixMarket => &["matrix-market", "mtx"],
            Self::Edges => &["edges", "edgelist", "edge-list"],
            Self::Matrix => &["matrix", "dense"],
            Self::Graphml => &["graphml"],
            Self::Dot => &["dot"],
            Self::Tikz => &["tikz"],
            Self::Graph6 => &["graph6", "g6"],
            Self::Sparse6 => &["sparse6", "s6"],
        }
    }
}

fn extension(path: &Path) -> String {
    let extension = path.extension().unwrap_or_default();
    extension.to_string_lossy().to_lowercase()
}

impl OutputFormat {
    /// The format that comes nearest to what the name of a file promises, if it promises anything.
    pub fn suggested_by(path: &Path) -> Option<Self> {
        Some(match extension(path).as_str() {
            "mtx" | "mm" => Self::MatrixMarket,
            "edges" | "edgelist" | "el" | "ncol" => Self::Edges,
            "csv" | "tsv" | "mat" | "matrix" | "npy" | "xlsx" => Self::Matrix,
            "graphml" | "xml" | "gml" | "gexf" | "net" | "json" => Self::Graphml,
            "dot" | "gv" | "svg" | "png" => Self::Dot,
            "tex" | "tikz" | "pdf" => Self::Tikz,
            _ => return None,
        })
    }

    /// Refuses a format that cannot hold more than one matrix.
    pub fn check_several(self) -> Result<()> {
        match self {
            Self::Edges => refuse!(_ =>
                "an edge list holds one matrix; for several, choose another --output-format"),
            _ => Ok(()),
        }
    }

    /// What stands before the first matrix and after the last.
    fn frame(self) -> (&'static str, &'static str) {
        match self {
            Self::Graphml => (graphml::OPENING, graphml::CLOSING),
            Self::Tikz => (tikz::OPENING, tikz::CLOSING),
            _ => ("", ""),
        }
    }
}

/// Writes signed matrices one after another. The output is whole only after [`Writer::finish`].
pub struct Writer<W> {
    format: OutputFormat,
    delimiter: Delimiter,
    out: W,
    has_matrix: bool,
}

impl<W: Write> Writer<W> {
    /// A writer to `out`. Its tables have commas or tabs if `path` ends in `.csv` or `.tsv`.
    pub fn new(format: OutputFormat, path: &Path, mut out: W) -> Result<Self> {
        let delimiter = match extension(path).as_str() {
            "csv" => Delimiter::Comma,
            "tsv" => Delimiter::Tab,
            _ => Delimiter::Space,
        };
        out.write_all(format.frame().0.as_bytes())?;
        Ok(Self {
            format,
            delimiter,
            out,
            has_matrix: false,
        })
    }

    pub fn write(&mut self, signed: &Matrix, labels: &Labels) -> Result<()> {
        let out = &mut self.out;
        let is_line = matches!(self.format, OutputFormat::Graph6 | OutputFormat::Sparse6);
        if std::mem::replace(&mut self.has_matrix, true) && !is_line {
            self.format.check_several()?;
            writeln!(out)?;
        }
        match self.format {
            OutputFormat::MatrixMarket => matrix_market::write(signed, labels, out),
            OutputFormat::Edges => edges::write(signed, labels, self.delimiter, out),
            OutputFormat::Matrix => matrix::write(signed, labels, self.delimiter, out),
            OutputFormat::Graphml => graphml::write(signed, labels, out),
            OutputFormat::Dot => dot::write(signed, labels, out),
            OutputFormat::Tikz => tikz::write(signed, labels, out),
            OutputFormat::Graph6 => nauty::write(signed, false, out),
            OutputFormat::Sparse6 => nauty::write(signed, true, out),
        }
    }

    pub fn finish(mut self) -> Result<()> {
        self.out.write_all(self.format.frame().1.as_bytes())?;
        Ok(self.out.flush()?)
    }
}
