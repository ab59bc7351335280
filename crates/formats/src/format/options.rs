//! The choice of format, and the options that settle what a file leaves open.

use serde::{Deserialize, Serialize};

use crate::choice::Choice;
use crate::error::{Error, Result, suggestion};

/// A file format.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// graph6 and sparse6, a graph a line
    #[serde(alias = "g6", alias = "sparse6", alias = "s6")]
    Graph6,
    /// Two vertices a line, and perhaps a weight
    #[serde(alias = "edgelist", alias = "edge-list")]
    Edges,
    /// A row a line, in CSV, TSV or spaces
    #[serde(alias = "dense")]
    Matrix,
    /// Matrix Market, coordinate or array
    #[serde(alias = "mtx")]
    MatrixMarket,
    /// Rows as lists in a list, in square or curly brackets
    Nested,
    /// DIMACS: `p edge N M`, then `e U V`
    #[serde(alias = "pace")]
    Dimacs,
    /// A vertex and its neighbours on each line
    #[serde(alias = "adjlist", alias = "adjacency-list")]
    Adjacency,
    /// METIS: `N M`, then the neighbours of each vertex in turn
    Metis,
    /// GraphML
    Graphml,
    /// GML
    Gml,
    /// Pajek: `*Vertices N`, then `*Edges`
    Pajek,
}

impl Choice for Format {
    const ALL: &[Self] = &[
        Self::Graph6,
        Self::Edges,
        Self::Matrix,
        Self::MatrixMarket,
        Self::Nested,
        Self::Dimacs,
        Self::Adjacency,
        Self::Metis,
        Self::Graphml,
        Self::Gml,
        Self::Pajek,
    ];

    fn help(self) -> Option<&'static str> {
        Some(match self {
            Self::Graph6 => "graph6 and sparse6, a graph a line",
            Self::Edges => "Two vertices a line, and perhaps a weight",
            Self::Matrix => "A row a line, in CSV, TSV or spaces",
            Self::MatrixMarket => "Matrix Market, coordinate or array",
            Self::Nested => "Rows as lists in a list, in square or curly brackets",
            Self::Dimacs => "DIMACS: `p edge N M`, then `e U V`",
            Self::Adjacency => "A vertex and its neighbours on each line",
            Self::Metis => "METIS: `N M`, then the neighbours of each vertex in turn",
            Self::Graphml => "GraphML",
            Self::Gml => "GML",
            Self::Pajek => "Pajek: `*Vertices N`, then `*Edges`",
        })
    }

    fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::Graph6 => &["graph6", "g6", "sparse6", "s6"],
            Self::Edges => &["edges", "edgelist", "edge-list"],
            Self::Matrix => &["matrix", "dense"],
            Self::MatrixMarket => &["matrix-market", "mtx"],
            Self::Nested => &["nested"],
            Self::Dimacs => &["dimacs", "pace"],
            Self::Adjacency => &["adjacency", "adjlist", "adjacency-list"],
            Self::Metis => &["metis"],
            Self::Graphml => &["graphml"],
            Self::Gml => &["gml"],
            Self::Pajek => &["pajek"],
        }
    }
}

/// What separates the fields of a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Delimiter {
    #[serde(alias = ",")]
    Comma,
    #[serde(alias = ";")]
    Semicolon,
    #[serde(alias = "\t")]
    Tab,
    #[serde(alias = "|")]
    Bar,
    #[serde(alias = " ")]
    Space,
}

impl Choice for Delimiter {
    const ALL: &[Self] = &[
        Self::Comma,
        Self::Semicolon,
        Self::Tab,
        Self::Bar,
        Self::Space,
    ];

    fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::Comma => &["comma", ","],
            Self::Semicolon => &["semicolon", ";"],
            Self::Tab => &["tab", "\t"],
            Self::Bar => &["bar", "|"],
            Self::Space => &["space", " "],
        }
    }
}

impl Delimiter {
    /// `None` for any run of white space.
    pub(super) fn mark(self) -> Option<char> {
        match self {
            Self::Comma => Some(','),
            Self::Semicolon => Some(';'),
            Self::Tab => Some('\t'),
            Self::Bar => Some('|'),
            Self::Space => None,
        }
    }

    /// The delimiter of a line such as `sep=;`, which Excel obeys.
    pub(super) fn declared(line: &str) -> Option<Self> {
        let mark = line.trim_matches('"').strip_prefix("sep=")?;
        Self::named(mark).ok()
    }
}

/// What separates the whole part of a number from its fraction. The other mark may group thousands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[allow(missing_docs)]
pub enum DecimalMark {
    #[serde(alias = ".")]
    Point,
    #[serde(alias = ",")]
    Comma,
}

impl Choice for DecimalMark {
    const ALL: &[Self] = &[Self::Point, Self::Comma];

    fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::Point => &["point", "."],
            Self::Comma => &["comma", ","],
        }
    }
}

/// What becomes of two opposite arcs whose weights differ. Two that agree are one edge of that weight.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Opposite {
    /// The file is refused.
    #[default]
    Refuse,
    /// They are one edge, with the mean of their weights.
    Mean,
    /// They are one edge, with the sum of their weights.
    Sum,
    /// They are no edge.
    Drop,
}

impl Choice for Opposite {
    const ALL: &[Self] = &[Self::Refuse, Self::Mean, Self::Sum, Self::Drop];

    fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::Refuse => &["refuse"],
            Self::Mean => &["mean"],
            Self::Sum => &["sum"],
            Self::Drop => &["drop"],
        }
    }
}

impl Opposite {
    pub(super) fn refuses(&self) -> bool {
        *self == Self::Refuse
    }
}

/// How to read a file. The default detects everything, and refuses what is ambiguous.
///
/// ```
/// # use signings_formats::api as signings;
/// let mut options = signings::ReadOptions::default();
/// options.format = Some(signings::Format::Edges);
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Format of the files, if not the one detected
    pub format: Option<Format>,

    /// Whether the first row of a table is a header
    pub header: Option<bool>,

    /// Number of vertices of an edge list, isolated ones included
    pub vertices: Option<usize>,

    /// Column or attribute that holds the weights, by name or number; `none` makes them all 1
    pub weight: Option<String>,

    /// What separates the fields of a table
    pub delimiter: Option<Delimiter>,

    /// Decimal mark of a table
    pub decimal: Option<DecimalMark>,

    /// Code page of text that is not Unicode, if not windows-1252
    pub encoding: Option<String>,

    /// The two columns of an edge list that hold the ends, by name or number, as in `2,3`
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ends: Option<String>,

    /// Rows are one side of a bipartite graph, and columns the other
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub biadjacency: bool,

    /// An arc, or an entry without its mirror, is an edge
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub undirected: bool,

    /// Whether lines of a table that start with # or % are comments, even if they look like data
    #[serde(skip_serializing_if = "Option::is_none")]
    pub comments: Option<bool>,

    /// Each weight becomes its sign, before opposite arcs are compared
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub signs_only: bool,

    /// What becomes of two opposite arcs that differ
    #[serde(skip_serializing_if = "Opposite::refuses")]
    pub opposite: Opposite,
}

impl ReadOptions {
    /// The names that [`ReadOptions::set`] takes: the flags, and the keys of a config block.
    #[doc(hidden)]
    pub const KEYS: &[&str] = &[
        "format",
        "header",
        "vertices",
        "weight",
        "delimiter",
        "decimal",
        "encoding",
        "ends",
        "biadjacency",
        "undirected",
        "comments",
        "signs_only",
        "opposite",
    ];

    /// Whether every weight is to be 1.
    pub(super) fn drops_weights(&self) -> bool {
        self.weight.as_deref() == Some("none")
    }

    /// Sets the option called `key` to a value spelt as on the command line.
    #[doc(hidden)]
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let expected = |what| Error::input(format!("expected {what}, not `{value}`"));
        let truth = || match value.to_lowercase().as_str() {
            "true" | "yes" => Ok(true),
            "false" | "no" => Ok(false),
            _ => Err(expected("true or false")),
        };
        match key {
            "format" => self.format = Some(Choice::named(value)?),
            "header" => self.header = Some(truth()?),
            "vertices" => {
                self.vertices = Some(value.parse().map_err(|_| expected("a whole number"))?)
            }
            "weight" => self.weight = Some(value.into()),
            "delimiter" => self.delimiter = Some(Choice::named(value)?),
            "decimal" => self.decimal = Some(Choice::named(value)?),
            "encoding" => self.encoding = Some(value.into()),
            "ends" => self.ends = Some(value.into()),
            "biadjacency" => self.biadjacency = truth()?,
            "undirected" => self.undirected = truth()?,
            "signs_only" => self.signs_only = truth()?,
            "opposite" => self.opposite = Choice::named(value)?,
            "comments" => self.comments = Some(truth()?),
            _ => {
                let hint = suggestion(key, Self::KEYS);
                return Err(Error::input(format!("unknown option `{key}`; {hint}")));
            }
        }
        Ok(())
    }
}
