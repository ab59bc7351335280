//! The choice of format, and the options that settle what a file leaves open.

use serde::{Deserialize, Serialize};

use crate::choice::Choice;
use crate::error::{Error, Result, suggestion};

/// Defines an enum, and its names on the command line and in configs, from one table.
macro_rules! choices {
    ($(#[$meta:meta])* $kind:ident {
        $($(#[doc = $help:literal])? $(@$default:ident)? $value:ident = $name:literal $(| $other:literal)*,)*
    }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
        pub enum $kind {
            $($(#[doc = $help])? $(#[$default])? #[serde(rename = $name $(, alias = $other)*)] $value,)*
        }

        impl Choice for $kind {
            const ALL: &[Self] = &[$(Self::$value),*];

            fn spellings(self) -> &'static [&'static str] {
                match self { $(Self::$value => &[$name $(, $other)*],)* }
            }

            fn help(self) -> Option<&'static str> {
                match self { $(Self::$value => None $(.or(Some($help.trim())))?,)* }
            }
        }
    };
}

choices! {
    /// A file format.
    #[non_exhaustive]
    Format {
        /// graph6 and sparse6, a graph a line
        Graph6 = "graph6" | "g6" | "sparse6" | "s6",
        /// Two vertices a line, and perhaps a weight
        Edges = "edges" | "edgelist" | "edge-list",
        /// A row a line, in CSV, TSV or spaces
        Matrix = "matrix" | "dense",
        /// Matrix Market, coordinate or array
        MatrixMarket = "matrix-market" | "mtx",
        /// Rows as lists in a list, in square or curly brackets
        Nested = "nested",
        /// DIMACS: `p edge N M`, then `e U V`
        Dimacs = "dimacs" | "pace",
        /// A vertex and its neighbours on each line
        Adjacency = "adjacency" | "adjlist" | "adjacency-list",
        /// METIS: `N M`, then the neighbours of each vertex in turn
        Metis = "metis",
        /// GraphML
        Graphml = "graphml",
        /// GML
        Gml = "gml",
        /// Pajek: `*Vertices N`, then `*Edges`
        Pajek = "pajek",
    }
}

choices! {
    /// What separates the fields of a table.
    #[non_exhaustive]
    #[allow(missing_docs)]
    Delimiter {
        Comma = "comma" | ",",
        Semicolon = "semicolon" | ";",
        Tab = "tab" | "\t",
        Bar = "bar" | "|",
        Space = "space" | " ",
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

choices! {
    /// What separates the whole part of a number from its fraction. The other mark may group thousands.
    #[allow(missing_docs)]
    DecimalMark {
        Point = "point" | ".",
        Comma = "comma" | ",",
    }
}

choices! {
    /// What becomes of two opposite arcs whose weights differ. Two that agree are one edge of that weight.
    #[derive(Default)]
    #[non_exhaustive]
    Opposite {
        /// The file is refused
        @default Refuse = "refuse",
        /// They are one edge, with the mean of their weights
        Mean = "mean",
        /// They are one edge, with the sum of their weights
        Sum = "sum",
        /// They are no edge
        Drop = "drop",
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
    #[rustfmt::skip]
    pub const KEYS: &[&str] = &[
        "format", "header", "vertices", "weight", "delimiter", "decimal", "encoding", "ends",
        "biadjacency", "undirected", "comments", "signs_only", "opposite",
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
