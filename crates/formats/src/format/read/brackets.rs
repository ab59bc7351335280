//! Lists in brackets, as Python, JSON, Mathematica, SageMath and MATLAB print them.
//!
//! `[[0, 1], [1, 0]]`, `{{0, 1}, {1, 0}}`, `[0 1; 1 0]` and a `[0 1]` on each line are matrices.
//! `{0: [1], 1: []}` is an adjacency list. With `--format edges`, the rows are edges.

use super::adjacency::Lists;
use super::basics::{
    Delimiter, Fault, Format, Lines, Parsed, ReadOptions, Record, Row, limits, number, on, quoted,
    refuse,
};
use super::dense::Dense;
use super::edge_list::rows::EdgeList;
use super::entries::Mirror;
use super::grid::Cells;
use super::stated::Stated;
use crate::format::text::row::closer;

/// What may stand before the bracket without changing the matrix.
const WRAPPERS: [&str; 12] = [
    "np", "numpy", "sympy", "torch", "array", "matrix", "tensor", "graph", "zz", "qq", "rr",
    "edgeview",
];

/// `line` without the likes of `A =`, `A <-` and `Out[3]=` at its start.
pub fn after_assignment(line: &str) -> &str {
    let line = line.trim_start();
    let prompt = line
        .strip_prefix("Out[")
        .and_then(|rest| rest.split_once(']'));
    let line = prompt.map_or(line, |(_, rest)| rest.trim_start_matches([':', '=']));
    let (before, _) = line.split_at(line.find(['[', '{', '(']).unwrap_or(line.len()));
    let arrow = before
        .find('<')
        .filter(|&at| before[at..].starts_with("<-"));
    let start = before
        .rfind('=')
        .map(|at| at + 1)
        .or(arrow.map(|at| at + 2));
    line[start.unwrap_or(0)..].trim_start()
}

/// The words before the first bracket of `line`, and the line from there on.
fn split_call(line: &str) -> Option<(impl Iterator<Item = &str> + Clone, &str)> {
    let line = after_assignment(line);
    let (call, list) = line.split_at(line.find(['[', '{'])?);
    let call = call.rsplit('=').next().unwrap_or(call);
    let words = call.split(['.', '(', ',', ' ', '\t']);
    Some((words.filter(|word| !word.is_empty()), list))
}

/// `line` from its first bracket on, if it is a tuple or only the likes of `A = np.array(` or
/// `Matrix(4, 4,` come before.
pub fn opening(line: &str) -> Option<&str> {
    let tuple = line.trim().trim_end_matches(',');
    if tuple.starts_with('(') && tuple.find(')') == Some(tuple.len() - 1) {
        return Some(line);
    }
    let (words, list) = split_call(line)?;
    let is_known = |word: &str| WRAPPERS.iter().any(|x| word.eq_ignore_ascii_case(x));
    let mut rest = words.clone().skip_while(|word| is_known(word)).peekable();
    let is_call = rest.peek().is_none()
        || words
            .take(2)
            .any(|word| word.eq_ignore_ascii_case("matrix"));
    (is_call && rest.all(|word| number::size(word).is_some())).then_some(list)
}

pub fn read(lines: &mut Lines, stated: &Stated, options: &ReadOptions) -> Parsed<Record> {
    let (start, first) = lines.peek_data()?.unwrap_or_default();
    let words = split_call(first).into_iter().flat_map(|(words, _)| words);
    let sizes = Vec::from_iter(words.filter_map(number::size).take(3));
    let mut record = if options.format == Some(Format::Edges) {
        let options = ReadOptions {
            header: Some(false),
            ..options.clone()
        };
        let mut edges = EdgeList::new(&[], Delimiter::Space, stated, &options)?;
        while lines.peek_data()?.is_some() {
            scan(lines, &mut |row, _| edges.push(row))?;
        }
        edges.finish(&[])?
    } else {
        read_rows(lines, options)?
    };
    let order = match (&sizes[..], options.biadjacency) {
        (&[rows, columns], true) => Some(rows.saturating_add(columns)),
        (&[rows, columns], false) => Some(if rows == columns { rows } else { usize::MAX }),
        _ => sizes.first().copied().filter(|_| !options.biadjacency),
    };
    if options.format != Some(Format::Edges)
        && order.is_some_and(|order| order != record.matrix.order())
    {
        return refuse!(start => "the rows do not have the sizes that stand before them");
    }
    record.line = start;
    Ok(record)
}

fn read_rows(lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
    let bare = |width| Dense::bare(width, Cells::plain(), options);
    let (mut dense, mut lists): (Option<Dense>, Option<Lists>) = (None, None);
    let mut are_rows_apart = false;
    for idle in 0.. {
        // SageMath and SymPy put each row in brackets of its own, with none around them all.
        are_rows_apart |= scan(lines, &mut |row, kind| match kind {
            Kind::Keyed if options.biadjacency => refuse!(row.line =>
                "--biadjacency does not apply to lists of neighbours"),
            Kind::Keyed if dense.is_none() => lists.get_or_insert_default().push(row),
            _ if options.format == Some(Format::Adjacency) => refuse!(row.line =>
                "lists of neighbours need their vertices as keys, as in `{{0: [1, 2]}}`"),
            Kind::Tuple if options.format.is_none() => refuse!(row.line =>
                "the tuples could be edges or rows; give --format edges or --format nested"),
            Kind::Tuple | Kind::List if lists.is_none() => dense
                .get_or_insert_with(|| bare(row.len()))
                .push(row)
                .map_err(|fault| hinted(fault, row)),
            _ => refuse!(row.line => "some lists have a key, and others do not"),
        })?;
        limits::VERTICES.check(idle)?;
        let last = lines.number();
        let goes_on = |(next, _): (u64, &str)| !options.biadjacency || next == last + 1;
        if !are_rows_apart
            || dense.as_ref().is_none_or(Dense::is_full)
            || !lines.peek_data()?.is_some_and(goes_on)
        {
            break;
        }
    }
    match lists {
        Some(lists) => lists.finish(Mirror::Optional, options),
        None => dense.unwrap_or_else(|| bare(0)).finish(),
    }
}

fn hinted(fault: Fault, row: &Row) -> Fault {
    match row.len() {
        2 | 3 => fault.adding("if the lists are edges, give --format edges"),
        _ => fault,
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    List,
    Tuple,
    /// A dictionary's key, and then its list.
    Keyed,
}

/// Hands over the rows up to the bracket that closes the first. True if any row stood directly
/// within that bracket.
fn scan(lines: &mut Lines, emit: &mut dyn FnMut(&Row, Kind) -> Parsed<()>) -> Parsed<bool> {
    let mut scanner = Scanner {
        closers: Vec::new(),
        row: Row::default(),
        kind: Kind::List,
        previous: ',',
        is_flat: false,
        emit,
    };
    while let Some((number, line)) = lines.next_data()? {
        let mut rest = line;
        if scanner.closers.is_empty() {
            let Some(list) = opening(line) else {
                return refuse!(number =>
                    "expected a list in brackets, not {}", quoted(line.trim()));
            };
            rest = list;
        }
        while !rest.is_empty() {
            rest = scanner.step(rest.trim_start(), number)?;
            if scanner.closers.is_empty() {
                return check_tail(rest, number).map(|()| scanner.is_flat);
            }
        }
        if scanner.previous == 'x' {
            scanner.end_flat_row()?;
        }
    }
    refuse!(lines.number() => "the input ends before the brackets close")
}

/// Whether `tail` is only options such as `, dtype=float64` that leave the entries as they are.
/// Maple's `shape = [symmetric]` fills in a triangle, which `is_symmetric` then tells.
pub fn are_harmless_options(tail: &str, is_symmetric: &mut bool) -> bool {
    let mut options = tail
        .split(',')
        .map(str::trim)
        .filter(|option| !option.is_empty());
    options.all(|option| {
        let (key, value) = option.split_once('=').unwrap_or_default();
        let pair = (key.trim(), value.trim().trim_matches(['[', ']']));
        *is_symmetric |= pair == ("shape", "symmetric");
        match pair.0 {
            "shape" => matches!(pair.1, "symmetric" | ""),
            "dtype" | "datatype" | "storage" | "order" | "sparse" => !value.contains(')'),
            _ => false,
        }
    })
}

/// After the list, `)`, `;` and `, dtype=float64)` are harmless, but `/2` is not.
fn check_tail(tail: &str, line: u64) -> Parsed<()> {
    let code = tail.split('#').next().unwrap_or(tail);
    let rest = code.trim_matches([')', ';', ':', ',', ' ', '\t']);
    if are_harmless_options(rest, &mut false) {
        return Ok(());
    }
    refuse!(line => "{} follows the closing bracket", quoted(rest))
}

struct Scanner<'a> {
    closers: Vec<char>,
    row: Row,
    kind: Kind,
    /// The last mark, or `x` after an entry. An opening bracket counts as a comma.
    previous: char,
    is_flat: bool,
    emit: &'a mut dyn FnMut(&Row, Kind) -> Parsed<()>,
}

impl Scanner<'_> {
    /// Takes one mark or entry off `text`.
    fn step<'t>(&mut self, text: &'t str, line: u64) -> Parsed<&'t str> {
        let Some(mark) = text.chars().next().filter(|&mark| mark != '#') else {
            return Ok("");
        };
        let depth = self.closers.len();
        match mark {
            '[' | '{' | '(' if depth == 2 => {
                return refuse!(line => "the lists are nested deeper than a matrix's");
            }
            '[' | '{' | '(' if depth == 0 || self.row.len() == 0 || self.previous == ':' => {
                if self.previous != ':' {
                    self.row.start(line);
                    self.kind = if mark == '(' { Kind::Tuple } else { Kind::List };
                }
                self.closers.push(closer(mark));
            }
            ']' | '}' | ')' if self.closers.last() == Some(&mark) && self.previous != ':' => {
                if depth == 2 {
                    (self.emit)(&self.row, self.kind)?;
                    self.row.start(line);
                }
                self.end_flat_row()?;
                self.closers.pop();
            }
            ':' if depth == 1 && self.row.len() == 1 && self.previous == 'x' => {
                self.kind = Kind::Keyed
            }
            ';' if depth == 1 && self.previous != ':' => self.end_flat_row()?,
            ',' if !matches!(self.previous, ',' | ':') => {}
            _ if "[]{}():;,".contains(mark) || self.previous == ':' => {
                return refuse!(line => "unexpected {}", quoted(text));
            }
            _ => {
                let (entry, rest) = text.split_at(entry_length(text));
                if self.row.len() == 0 {
                    self.row.line = line;
                }
                self.row
                    .push(entry.trim_matches(['"', '\'']))
                    .map_err(on(line))?;
                self.previous = 'x';
                return Ok(rest);
            }
        }
        self.previous = if "[{(".contains(mark) { ',' } else { mark };
        Ok(&text[1..])
    }

    fn end_flat_row(&mut self) -> Parsed<()> {
        if self.closers.len() == 1 && self.row.len() > 0 {
            self.is_flat = true;
            let is_tuple = self.closers == [')'];
            (self.emit)(&self.row, if is_tuple { Kind::Tuple } else { Kind::List })?;
            self.row.start(0);
        }
        Ok(())
    }
}

/// A word, a quoted name, or a call such as `Fraction(1, 3)`.
fn entry_length(text: &str) -> usize {
    let through = |from, marks: &[char]| Some(from + text[from..].find(marks)? + 1);
    if let quote @ (b'"' | b'\'') = text.as_bytes()[0] {
        return through(1, &[quote.into()]).unwrap_or(text.len());
    }
    let end = match text.find(|c: char| c.is_whitespace() || "[]{}():;,".contains(c)) {
        Some(end) if text[end..].starts_with(['(', '[']) => through(end, &[')', ']']),
        end => end,
    };
    end.unwrap_or(text.len())
}
