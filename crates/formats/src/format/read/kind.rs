//! The kinds of text that have a reader: what marks each, and which options it can obey.

use super::basics::{DecimalMark, Delimiter, Format, ReadOptions, Result, directive, refuse};
use super::table::Table;
use super::{
    adjacency, brackets, dimacs, expression, genreg, gml, graphml, latex, nauty, pajek, plantri,
    printed, showg, sparse,
};
use crate::choice::Choice;

#[derive(Debug, Clone, Copy)]
pub enum Kind {
    Nauty,
    MatrixMarket,
    Dimacs,
    Metis,
    Showg {
        is_quiet: bool,
    },
    Genreg,
    Plantri,
    Graphml,
    Gml,
    Pajek,
    Octave,
    Printed,
    Sparse,
    Latex,
    Expression,
    Brackets,
    /// An adjacency list with colons, before its table is looked at.
    Colon,
    Table(Table),
}

impl Kind {
    /// The kind that a line shows by something that no plain table has.
    pub fn of(line: &str, next: &str) -> Option<Self> {
        let line = line.trim();
        // Brackets are characters of graph6 too, and start its lines for 28 and 60 vertices.
        let is_bracketed = || line.len() <= 4 || !nauty::is_six_bit(line);
        let starts_entries =
            || sparse::entry(line).is_some() && (next.is_empty() || sparse::entry(next).is_some());
        Some(match () {
            () if directive::is_banner(line) => Self::MatrixMarket,
            () if nauty::is_graph(line) => Self::Nauty,
            () if dimacs::problem(line).is_some() => Self::Dimacs,
            () if showg::heading(line).is_some() => Self::Showg { is_quiet: false },
            () if genreg::is_heading(line) && adjacency::split_head(next).is_some() => Self::Genreg,
            () if plantri::split(line).is_some() => Self::Plantri,
            () if graphml::is_start(line) => Self::Graphml,
            () if gml::is_start(line, next) => Self::Gml,
            () if pajek::is_start(line) => Self::Pajek,
            () if sparse::is_heading(line) || starts_entries() => Self::Sparse,
            () if printed::is_start(line) => Self::Printed,
            () if latex::opening(line).is_some() => Self::Latex,
            () if expression::is_start(line) => Self::Expression,
            () if brackets::opening(line).is_some() && is_bracketed() => Self::Brackets,
            () => adjacency::split_head(line).map(|_| Self::Colon)?,
        })
    }

    /// Whether a text with this mark is still of this kind when the user calls it `format`.
    pub fn suits(self, format: Format) -> bool {
        match self {
            Self::Showg { .. } | Self::Brackets => {
                matches!(
                    format,
                    Format::Edges | Format::Matrix | Format::Nested | Format::Adjacency
                )
            }
            Self::Sparse => matches!(format, Format::Edges | Format::Matrix),
            Self::Printed | Self::Latex | Self::Expression => {
                matches!(format, Format::Matrix | Format::Nested)
            }
            Self::Colon | Self::Genreg | Self::Plantri => format == Format::Adjacency,
            _ => Self::for_format(format).is_some_and(|kind| kind.name() == self.name()),
        }
    }

    /// `None` for the formats that are tables.
    pub fn for_format(format: Format) -> Option<Self> {
        Some(match format {
            Format::Graph6 => Self::Nauty,
            Format::MatrixMarket => Self::MatrixMarket,
            Format::Dimacs => Self::Dimacs,
            Format::Nested => Self::Brackets,
            Format::Metis => Self::Metis,
            Format::Graphml => Self::Graphml,
            Format::Gml => Self::Gml,
            Format::Pajek => Self::Pajek,
            Format::Edges | Format::Matrix | Format::Adjacency => return None,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Nauty => "graph6",
            Self::MatrixMarket => "matrix-market",
            Self::Dimacs => "dimacs",
            Self::Metis => "metis",
            Self::Showg { .. } => "showg",
            Self::Genreg => "genreg",
            Self::Plantri => "plantri",
            Self::Graphml => "graphml",
            Self::Gml => "gml",
            Self::Pajek => "pajek",
            Self::Octave => "octave",
            Self::Printed => "printed",
            Self::Sparse => "sparse",
            Self::Latex => "latex",
            Self::Expression => "expression",
            Self::Brackets => "nested",
            Self::Colon => "adjacency",
            Self::Table(table) => table.format().name(),
        }
    }

    /// Refuses an option that this kind of text could only ignore.
    pub fn check(self, options: &ReadOptions) -> Result<()> {
        use Kind::*;
        let (name, is_table) = (self.name(), matches!(self, Table(_)));
        let is_edges =
            name == "edges" || (name == "nested" && options.format == Some(Format::Edges));
        let is_shown = matches!(
            self,
            Brackets | Octave | Printed | Sparse | Latex | Expression
        );
        let has_rows = is_edges || is_shown || matches!(name, "matrix" | "matrix-market");
        let has_names = is_edges || matches!(self, Graphml | Gml | Pajek);
        let is_numbered = matches!(self, Metis | Showg { is_quiet: true });
        let has_header = is_table || is_numbered || name == "latex";
        let delimiter = match self {
            MatrixMarket | Dimacs | Metis | Showg { .. } | Pajek | Octave | Printed => {
                Some(Delimiter::Space)
            }
            Brackets => Some(Delimiter::Comma),
            _ => None,
        };
        let flag = match () {
            () if options.header == Some(true) && !has_header => "--header yes",
            () if options.header == Some(false) && is_numbered => "--header no",
            () if options.weight.is_some() && !options.drops_weights() && !has_names => {
                "--weight NAME"
            }
            () if options.ends.is_some() && !is_edges => "--ends",
            () if options.biadjacency && !has_rows => "--biadjacency",
            () if is_table => return Ok(()),
            () if options.delimiter.is_some() && options.delimiter != delimiter => "--delimiter",
            () if options.decimal == Some(DecimalMark::Comma) => "--decimal comma",
            () if options.comments == Some(false) => "--comments no",
            () => return Ok(()),
        };
        refuse!(_ =>
            "{flag} does not apply: this is read as `{name}`; leave the option out, or see --format")
    }
}
