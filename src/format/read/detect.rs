//! Which reader a text needs: by the option, by what its first lines show, or else by its name.

use super::shape::MOST_TITLES;
use super::table::Table;
use super::{adjacency, brackets, dimacs, nauty, showg};
use crate::format::limits;
use crate::format::options::{Format, ReadOptions};
use crate::format::text::fault::{Parsed, refuse};
use crate::format::text::lines::{self, Lines};
use crate::format::text::{directive, number};

/// How far to look for the problem line of DIMACS, past its comments.
const MOST_REMARKS: usize = 4_000;

#[derive(Debug, Clone, Copy)]
pub enum Kind {
    Nauty,
    MatrixMarket,
    Dimacs,
    Showg,
    Brackets,
    Table(Table),
}

/// Steps over what comes before the data, and fills in any option that a comment there states.
pub fn detect(lines: &mut Lines, name: &str, options: &mut ReadOptions) -> Parsed<Kind> {
    let hint = preamble(lines, options)?.or_else(|| by_name(name));
    if lines.peek(0)?.is_none() && options.vertices.is_none() {
        return refuse(
            lines.number(),
            "the input is empty: it holds no graph or matrix",
        );
    }
    let mark = first_mark(lines)?
        .filter(|(_, mark)| options.format.is_none_or(|format| mark.suits(format)));
    if let Some((line, _)) = mark {
        lines.skip_to(line);
    }
    Ok(
        match (mark.map(|(_, mark)| mark), options.format.or(hint)) {
            (Some(Mark::Nauty), _) | (None, Some(Format::Graph6)) => Kind::Nauty,
            (Some(Mark::MatrixMarket), _) | (None, Some(Format::MatrixMarket)) => {
                Kind::MatrixMarket
            }
            (Some(Mark::Dimacs), _) | (None, Some(Format::Dimacs)) => Kind::Dimacs,
            (Some(Mark::Brackets), _) | (None, Some(Format::Nested)) => Kind::Brackets,
            (Some(Mark::Showg), _) => Kind::Showg,
            (Some(Mark::Colon), _) => {
                Kind::Table(Table::detect(lines, Some(Format::Adjacency), options)?)
            }
            (None, None) if is_damaged_graph6(lines)? => Kind::Nauty,
            (None, format) => Kind::Table(Table::detect(lines, format, options)?),
        },
    )
}

/// Reads the opening comments: networkx stamps its adjacency lists, and SNAP counts its vertices.
fn preamble(lines: &mut Lines, options: &mut ReadOptions) -> Parsed<Option<Format>> {
    let mut format = None;
    for _ in 0..limits::BLANK_LINES.most {
        let Some((_, line)) = lines.peek(0)?.filter(|(_, line)| lines::is_comment(line)) else {
            return Ok(format);
        };
        if line.starts_with("# GMT ") {
            format = Some(Format::Adjacency);
        } else if let Some((n, _)) = line
            .strip_prefix("# Nodes: ")
            .and_then(|rest| rest.split_once(" Edges: "))
        {
            options.vertices = options.vertices.or(number::size(n));
        }
        lines.next()?;
    }
    Err(limits::BLANK_LINES.exceeded().into())
}

fn by_name(name: &str) -> Option<Format> {
    let name = name.to_lowercase();
    Some(match name.trim_end_matches(".gz").rsplit_once('.')?.1 {
        "g6" | "s6" | "d6" | "graph6" | "sparse6" => Format::Graph6,
        "edges" | "edgelist" | "el" => Format::Edges,
        "mat" => Format::Matrix,
        "mtx" | "mm" => Format::MatrixMarket,
        "col" | "clq" | "dimacs" => Format::Dimacs,
        "adjlist" => Format::Adjacency,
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

/// What a line shows that no plain table has.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Mark {
    Nauty,
    MatrixMarket,
    Dimacs,
    Showg,
    Brackets,
    Colon,
}

impl Mark {
    fn of(line: &str) -> Option<Self> {
        let line = line.trim();
        // Brackets are characters of graph6 too, and start its lines for 28 and 60 vertices.
        let is_bracketed = || line.len() <= 4 || !nauty::is_six_bit(line);
        if directive::is_banner(line) {
            Some(Self::MatrixMarket)
        } else if nauty::is_graph(line) {
            Some(Self::Nauty)
        } else if dimacs::problem(line).is_some() {
            Some(Self::Dimacs)
        } else if showg::heading(line).is_some() {
            Some(Self::Showg)
        } else if brackets::opening(line).is_some() && is_bracketed() {
            Some(Self::Brackets)
        } else {
            adjacency::split_head(line).map(|_| Self::Colon)
        }
    }

    fn suits(self, format: Format) -> bool {
        match self {
            Self::Nauty => format == Format::Graph6,
            Self::MatrixMarket => format == Format::MatrixMarket,
            Self::Dimacs => format == Format::Dimacs,
            Self::Colon => format == Format::Adjacency,
            Self::Showg | Self::Brackets => {
                matches!(
                    format,
                    Format::Edges | Format::Matrix | Format::Nested | Format::Adjacency
                )
            }
        }
    }
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || ",;:\"".contains(c))
        .filter(|word| !word.is_empty())
}

/// The first line with a mark, if only remarks and titles come before it.
fn first_mark(lines: &mut Lines) -> Parsed<Option<(u64, Mark)>> {
    let mut titles: Vec<Vec<String>> = Vec::new();
    let mut follows_remarks = false;
    for at in 0..MOST_REMARKS {
        let Some((number, line)) = lines.peek(at)? else {
            break;
        };
        let mark = Mark::of(line);
        follows_remarks |= dimacs::is_comment(line);
        if dimacs::is_comment(line)
            || lines::is_comment(line)
            || (mark.is_none() && words(line).next().is_none())
        {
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
        match mark {
            Some(Mark::Nauty | Mark::Colon) if recurs || follows_remarks => break,
            // A lone word above graph6 may be a damaged graph.
            Some(Mark::Nauty) if titles.iter().any(|title| title.len() == 1) => break,
            Some(Mark::Colon) if is_wordy && !is_colon_next(lines, at)? => {}
            Some(mark) => return Ok(Some((number, mark))),
            None if is_wordy && (start.len() > 2 || !nauty::is_graph(first)) => {}
            None => break,
        }
        titles.push(start);
        if titles.len() > MOST_TITLES {
            break;
        }
    }
    Ok(None)
}

/// Tells `a: b c` from `Title: the paw`.
fn is_colon_next(lines: &mut Lines, at: usize) -> Parsed<bool> {
    let next = lines.peek(at + 1)?;
    Ok(next
        .is_none_or(|(_, line)| lines::is_comment(line) || adjacency::split_head(line).is_some()))
}
