//! Lists in brackets, as Python, JSON, Mathematica, SageMath and MATLAB print them.
//!
//! `[[0, 1], [1, 0]]`, `{{0, 1}, {1, 0}}`, `[0 1; 1 0]` and a `[0 1]` on each line are matrices.
//! `{0: [1], 1: []}` is an adjacency list. With `--format edges`, the rows are edges.

use super::adjacency::Lists;
use super::dense::Dense;
use super::edge_list::EdgeList;
use super::entries::Mirror;
use crate::format::options::{Delimiter, Format, ReadOptions};
use crate::format::record::Record;
use crate::format::text::decimals::Decimals;
use crate::format::text::fault::{Parsed, on, quoted, refuse};
use crate::format::text::lines::Lines;
use crate::format::text::row::Row;

/// What may stand before the bracket without changing the matrix.
const WRAPPERS: [&str; 12] = [
    "np", "numpy", "sympy", "torch", "array", "matrix", "tensor", "graph", "zz", "qq", "rr",
    "edgeview",
];

/// `line` from its first bracket on, if it is a tuple or only the likes of `A = np.array(` come
/// before.
pub fn opening(line: &str) -> Option<&str> {
    let tuple = line.trim().trim_end_matches(',');
    if tuple.starts_with('(') && tuple.find(')') == Some(tuple.len() - 1) {
        return Some(line);
    }
    let (before, list) = line.split_at(line.find(['[', '{'])?);
    let call = before.rsplit('=').next().unwrap_or(before);
    let mut words = call
        .split(['.', '(', ',', ' ', '\t'])
        .filter(|word| !word.is_empty());
    words
        .all(|word| {
            WRAPPERS
                .iter()
                .any(|known| word.eq_ignore_ascii_case(known))
        })
        .then_some(list)
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
    let start = lines.peek_data()?.map_or(0, |(number, _)| number);
    let mut record = if options.format == Some(Format::Edges) {
        let options = ReadOptions {
            header: Some(false),
            ..options.clone()
        };
        let mut edges = EdgeList::new(&options, Delimiter::Space);
        while lines.peek_data()?.is_some() {
            scan(lines, &mut |row, _| edges.push(row))?;
        }
        edges.finish()?
    } else {
        read_rows(lines, options)?
    };
    record.line = start;
    Ok(record)
}

fn read_rows(lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
    let bare = |width| Dense::bare(width, Decimals::new(None, Delimiter::Space));
    let (mut dense, mut lists): (Option<Dense>, Option<Lists>) = (None, None);
    loop {
        let is_flat = scan(lines, &mut |row, kind| match kind {
            Kind::Keyed if dense.is_none() => lists.get_or_insert_default().push(row),
            Kind::Tuple if options.format.is_none() => refuse(
                row.line,
                "the tuples could be edges or rows; give --format edges or --format nested",
            ),
            Kind::Tuple | Kind::List if lists.is_none() => {
                dense.get_or_insert_with(|| bare(row.len())).push(row)
            }
            _ => refuse(row.line, "some lists have a key, and others do not"),
        })?;
        // SageMath puts each row in brackets of its own, with none around them all.
        if !is_flat || dense.as_ref().is_none_or(Dense::is_square) || lines.peek_data()?.is_none() {
            break;
        }
    }
    match lists {
        Some(lists) => lists.finish(Mirror::Optional, options),
        None => dense.unwrap_or_else(|| bare(0)).finish(),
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
                return refuse(
                    number,
                    format!("expected a list in brackets, not {}", quoted(line.trim())),
                );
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
    refuse(lines.number(), "the input ends before the brackets close")
}

/// After the list, `)`, `;` and `, dtype=float64)` are harmless, but `/2` is not.
fn check_tail(tail: &str, line: u64) -> Parsed<()> {
    let rest = tail.trim_start_matches([')', ';', ',', ' ', '\t']);
    let is_keyword =
        rest.starts_with("dtype=") && rest.trim_end().find(')') == Some(rest.trim_end().len() - 1);
    if rest.is_empty() || rest.starts_with('#') || is_keyword {
        return Ok(());
    }
    refuse(
        line,
        format!("{} follows the closing bracket", quoted(rest)),
    )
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
                return refuse(line, "the lists are nested deeper than a matrix's");
            }
            '[' | '{' | '(' if depth == 0 || self.row.len() == 0 || self.previous == ':' => {
                if self.previous != ':' {
                    self.row.start(line);
                    self.kind = if mark == '(' { Kind::Tuple } else { Kind::List };
                }
                self.closers.push(if mark == '[' {
                    ']'
                } else if mark == '{' {
                    '}'
                } else {
                    ')'
                });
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
                return refuse(line, format!("unexpected {}", quoted(text)));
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
            (self.emit)(
                &self.row,
                if self.closers == [')'] {
                    Kind::Tuple
                } else {
                    Kind::List
                },
            )?;
            self.row.start(0);
        }
        Ok(())
    }
}

/// A word, a quoted name, or a call such as `Fraction(1, 3)`.
fn entry_length(text: &str) -> usize {
    let through = |from: usize, marks: &[char]| {
        text[from..]
            .find(marks)
            .map_or(text.len(), |at| from + at + 1)
    };
    if let quote @ (b'"' | b'\'') = text.as_bytes()[0] {
        return through(1, &[quote.into()]);
    }
    match text.find(|c: char| c.is_whitespace() || "[]{}():;,".contains(c)) {
        Some(end) if text[end..].starts_with(['(', '[']) => through(end, &[')', ']']),
        end => end.unwrap_or(text.len()),
    }
}
