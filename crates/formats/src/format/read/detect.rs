//! Which reader a text needs: by the option, by what its first lines show, or else by its name.

use super::basics::{Format, Lines, Parsed, ReadOptions, Remark, is_numeral, number, refuse};
use super::kind::Kind;
use super::shape::MOST_TITLES;
use super::stated::{self, Stated};
use super::table::Table;
use super::{adjacency, dimacs, foreign, latex, metis, nauty, octave, printed, showg};

/// How far to look for the problem line of DIMACS, past its comments.
const MOST_REMARKS: usize = 4_000;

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
        return refuse!(lines.number() => "the input is empty: it holds no graph or matrix");
    }
    let name = name.to_lowercase();
    let parts = name.trim_end_matches(".gz").rsplit_once('.');
    let extension = parts.unwrap_or_default().1;
    let is_factor = |title: &Remark| title.is_title && latex::is_factor(&title.text);
    if options.format.is_none() {
        foreign::check(lines, extension, stated.last())?;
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
        (Some(Kind::Latex), _) if stated.last().is_some_and(is_factor) => {
            return refuse!(lines.number() => "a factor stands before the matrix; multiply it in");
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
    let is_six_bit = |(_, line): (u64, &str)| nauty::is_six_bit(line);
    Ok(lines.peek(0)?.is_some_and(is_six_bit) && lines.peek(1)?.is_none_or(is_six_bit))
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
