//! The kinds of text that have a reader: what marks each, and which options it can obey.

use super::basics::{DecimalMark, Delimiter, Error, Format, ReadOptions, Result, directive};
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
        let name = self.name();
        let is_table = matches!(self, Self::Table(_));
        let is_edges =
            name == "edges" || (name == "nested" && options.format == Some(Format::Edges));
        let has_attributes = matches!(self, Self::Graphml | Self::Gml | Self::Pajek);
        let has_rows = matches!(
            name,
            "matrix"
                | "matrix-market"
                | "nested"
                | "octave"
                | "printed"
                | "sparse"
                | "latex"
                | "expression"
        );
        let names_weight = options
            .weight
            .as_ref()
            .is_some_and(|weight| weight != "none");
        let is_spaced = matches!(
            name,
            "matrix-market" | "dimacs" | "metis" | "showg" | "pajek" | "octave" | "printed"
        );
        let own_delimiter = if is_spaced {
            Some(Delimiter::Space)
        } else {
            (name == "nested").then_some(Delimiter::Comma)
        };
        let is_numbered = matches!(self, Self::Metis | Self::Showg { is_quiet: true });
        let ignored = [
            (
                "--header yes",
                options.header == Some(true) && !is_table && !is_numbered && name != "latex",
            ),
            ("--header no", options.header == Some(false) && is_numbered),
            (
                "--weight NAME",
                names_weight && !is_edges && !has_attributes,
            ),
            ("--ends", options.ends.is_some() && !is_edges),
            (
                "--biadjacency",
                options.biadjacency && !is_edges && !has_rows,
            ),
            (
                "--delimiter",
                options.delimiter.is_some() && options.delimiter != own_delimiter && !is_table,
            ),
            (
                "--decimal comma",
                options.decimal == Some(DecimalMark::Comma) && !is_table,
            ),
            (
                "--comments no",
                options.comments == Some(false) && !is_table,
            ),
        ];
        match ignored.iter().find(|(_, is_ignored)| *is_ignored) {
            Some((flag, _)) => Err(Error::input(format!(
                "{flag} does not apply: this is read as `{name}`; leave the option out, or see --format"
            ))),
            None => Ok(()),
        }
    }
}
