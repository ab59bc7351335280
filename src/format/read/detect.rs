//! Which reader a text needs: by the option, by what its first lines show, or else by its name.

use super::shape::MOST_TITLES;
use super::stated::{self, Stated};
use super::table::Table;
use super::{
    adjacency, brackets, dimacs, expression, foreign, genreg, gml, graphml, latex, metis, nauty,
    octave, pajek, printed, showg, sparse,
};
use crate::error::{Error, Result};
use crate::format::options::{Choice, DecimalMark, Delimiter, Format, ReadOptions};
use crate::format::text::fault::{Parsed, refuse};
use crate::format::text::lines::Lines;
use crate::format::text::row::is_numeral;
use crate::format::text::{directive, number};

/// How far to look for the problem line of DIMACS, past its comments.
const MOST_REMARKS: usize = 4_000;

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
    fn of(line: &str, next: &str) -> Option<Self> {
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
    fn suits(self, format: Format) -> bool {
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
            Self::Colon | Self::Genreg => format == Format::Adjacency,
            _ => Self::for_format(format).is_some_and(|kind| kind.name() == self.name()),
        }
    }

    /// `None` for the formats that are tables.
    fn for_format(format: Format) -> Option<Self> {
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

/// Steps over what comes before the data. That fills in `stated`, and any option that it implies.
pub fn detect(
    lines: &mut Lines,
    name: &str,
    stated: &mut Stated,
    options: &mut ReadOptions,
) -> Parsed<Kind> {
    lines.peek_data()?;
    if octave::is_saved(lines.remarks(), options) {
        return Ok(Kind::Octave);
    }
    skip_sizes(lines, options)?;
    stated.gather(lines, options)?;
    if lines.peek(0)?.is_none()
        && options.vertices.is_none()
        && stated.order.is_none_or(|order| !order.is_plain)
    {
        return refuse(
            lines.number(),
            "the input is empty: it holds no graph or matrix",
        );
    }
    let name = name.to_lowercase();
    let extension = name
        .trim_end_matches(".gz")
        .rsplit_once('.')
        .unwrap_or_default()
        .1;
    if options.format.is_none() {
        foreign::check(lines, extension, stated.last.as_ref())?;
    }
    let mark = first_mark(lines)?
        .filter(|(_, kind)| options.format.is_none_or(|format| kind.suits(format)));
    if let Some((line, _)) = mark {
        lines.skip_to(line);
        stated.gather(lines, options)?;
    }
    let format = options.format.or(stated.format).or(by_extension(extension));
    let is_open = options.header.is_none()
        && options.weight.as_ref().is_none_or(|name| name == "none")
        && options.ends.is_none()
        && !options.biadjacency;
    let format = match (
        mark.map(|(_, kind)| kind),
        format.and_then(Kind::for_format),
    ) {
        (Some(Kind::Colon), _) => Some(Format::Adjacency),
        (Some(Kind::Printed), _)
            if options.format.is_none() && !options.biadjacency && printed::is_tall(lines)? =>
        {
            Some(Format::Edges)
        }
        (Some(Kind::Latex), _)
            if stated
                .last
                .as_ref()
                .is_some_and(|title| title.is_title && latex::is_factor(&title.text)) =>
        {
            return refuse(
                lines.number(),
                "a factor stands before the matrix; multiply it in",
            );
        }
        (Some(kind), _) | (None, Some(kind)) => return Ok(kind),
        _ if format.is_none() && is_damaged_graph6(lines)? => return Ok(Kind::Nauty),
        _ if is_open && showg::is_quiet(lines)? => return Ok(Kind::Showg { is_quiet: true }),
        _ if is_open && format.is_none() && metis::fits(lines, extension == "graph")? => {
            return Ok(Kind::Metis);
        }
        _ => format,
    };
    Ok(Table::detect(lines, format, stated, options)?.map_or(Kind::Printed, Kind::Table))
}

/// Steps over lines such as `vertices: 5`, which may be what the user calls the header.
fn skip_sizes(lines: &mut Lines, options: &mut ReadOptions) -> Parsed<()> {
    let mut has_sizes = false;
    for _ in 0..MOST_TITLES {
        match lines.peek_data()? {
            Some((number, line)) if stated::is_sizes(line) => lines.skip_to(number + 1),
            Some((_, line))
                if has_sizes
                    && options.header == Some(true)
                    && words(line).take(2).all(is_numeral) =>
            {
                options.header = Some(false)
            }
            _ => break,
        }
        has_sizes = true;
    }
    Ok(())
}

fn by_extension(extension: &str) -> Option<Format> {
    Some(match extension {
        "g6" | "s6" | "d6" | "graph6" | "sparse6" => Format::Graph6,
        "edges" | "edgelist" | "el" | "ncol" => Format::Edges,
        "mat" => Format::Matrix,
        "mtx" | "mm" => Format::MatrixMarket,
        "col" | "clq" | "dimacs" => Format::Dimacs,
        "adjlist" => Format::Adjacency,
        "metis" => Format::Metis,
        "graphml" => Format::Graphml,
        "gml" => Format::Gml,
        _ => return None,
    })
}

/// Such a text is better refused as graph6 than as a table.
fn is_damaged_graph6(lines: &mut Lines) -> Parsed<bool> {
    Ok(lines
        .peek(0)?
        .is_some_and(|(_, line)| nauty::is_six_bit(line))
        && lines
            .peek(1)?
            .is_none_or(|(_, line)| nauty::is_six_bit(line)))
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || ",;:\"".contains(c))
        .filter(|word| !word.is_empty())
}

/// The first line with a mark, if only remarks and titles come before it.
fn first_mark(lines: &mut Lines) -> Parsed<Option<(u64, Kind)>> {
    let mut titles: Vec<Vec<String>> = Vec::new();
    let (comments, mut follows_remarks) = (lines.comments(), false);
    for at in 0..MOST_REMARKS {
        // A stream of graphs is not kept waiting for its second line.
        let is_graph = lines
            .peek(at)?
            .is_some_and(|(_, line)| nauty::is_graph(line.trim()));
        let next = if is_graph { None } else { lines.peek(at + 1)? };
        let next: String = next.unwrap_or_default().1.chars().take(1000).collect();
        let Some((number, line)) = lines.peek(at)? else {
            break;
        };
        let mark = Kind::of(line, &next);
        follows_remarks |= dimacs::is_comment(line);
        let is_idle = words(line).next().is_none()
            || showg::is_remark(line)
            || (line.contains(['\\', '$']) && latex::is_wrapping(line));
        if dimacs::is_comment(line) || comments.include(line) || (mark.is_none() && is_idle) {
            continue;
        }
        let start: Vec<String> = words(line)
            .take(16)
            .map(|word| word.chars().take(100).collect())
            .collect();
        let first = start.first().map_or("", String::as_str);
        let is_wordy = first.contains(char::is_alphabetic) && !number::is_numeric(first);
        // Then the lines above are no titles, but the lists of other vertices.
        let recurs = is_wordy && titles.iter().flatten().any(|word| word == first);
        // Tells `a: b c` from `Title: the paw`.
        let is_colon_next =
            next.is_empty() || comments.include(&next) || adjacency::split_head(&next).is_some();
        match mark {
            Some(Kind::Nauty | Kind::Colon) if recurs || follows_remarks => break,
            // A lone word above graph6 may be a damaged graph.
            Some(Kind::Nauty) if titles.iter().any(|title| title.len() == 1) => break,
            Some(Kind::Colon) if is_wordy && !is_colon_next => {}
            Some(mark) => return Ok(Some((number, mark))),
            None if is_wordy
                && (start.len() > 2
                    || !nauty::is_graph(first)
                    || line.trim_end().ends_with('=')) => {}
            None => break,
        }
        titles.push(start);
        if titles.len() > MOST_TITLES {
            break;
        }
    }
    Ok(None)
}
