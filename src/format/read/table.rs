//! Tables, which only their shape makes an edge list, a matrix or an adjacency list.
//!
//! The first rows decide. Where they make a table small enough for two readings, both are tried.

use super::adjacency;
use super::dense::{self, Dense};
use super::edge_list::EdgeList;
use super::shape::{self, Guess, MOST_TITLES};
use crate::format::options::{Delimiter, Format, ReadOptions};
use crate::format::record::Record;
use crate::format::text::decimals::Decimals;
use crate::format::text::fault::{Fault, Parsed, refuse};
use crate::format::text::lines::{self, Lines};
use crate::format::text::row::{self, Row};

/// The rows that decide, unless they are long.
const HEAD: usize = 64;

#[derive(Debug, Clone, Copy)]
pub struct Table {
    delimiter: Delimiter,
    shape: Shape,
    /// Whether an error should point to the reading as an adjacency list.
    could_be_lists: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Shape {
    Edges,
    Matrix,
    /// Rows of zeros and ones with nothing between them.
    Packed,
    Lists {
        is_guessed: bool,
    },
}

impl Table {
    /// Finds the delimiter and the shape, where `format` leaves it open, and steps over a title.
    pub fn detect(
        lines: &mut Lines,
        format: Option<Format>,
        options: &ReadOptions,
    ) -> Parsed<Self> {
        let declared = lines
            .peek_data()?
            .and_then(|(_, line)| Delimiter::declared(line));
        if declared.is_some() {
            lines.next()?;
        }
        let is_whole = lines.look_ahead(HEAD)?;
        let head: Vec<(u64, &str)> = lines
            .ahead()
            .filter(|(_, line)| !lines::is_comment(line))
            .collect();
        let texts: Vec<&str> = head.iter().map(|&(_, line)| line).collect();
        let delimiter = options
            .delimiter
            .or(declared)
            .unwrap_or_else(|| row::detect_delimiter(&texts));
        let table = |shape| Self {
            delimiter,
            shape,
            could_be_lists: false,
        };
        if format == Some(Format::Adjacency) {
            return Ok(table(Shape::Lists { is_guessed: false }));
        }
        let rows: Vec<Row> = head
            .iter()
            .filter_map(|&(number, line)| cut(number, line, delimiter))
            .collect();
        if format.is_none() && options.header.is_none() && shape::must_be_lists(&rows) {
            return Ok(table(Shape::Lists { is_guessed: true }));
        }
        let titles =
            (0..rows.len().min(MOST_TITLES)).take_while(|&at| shape::is_title(&rows[at..]));
        let rows = &rows[titles.count()..];
        if let Some(first) = rows.first() {
            lines.skip_to(first.line);
        }
        let shape = match (format, shape::guess(rows, is_whole, delimiter, options)) {
            (Some(Format::Edges), _) => Shape::Edges,
            _ if shape::is_packed(rows) => Shape::Packed,
            (Some(_), _) | (None, Guess::Matrix) => Shape::Matrix,
            (None, Guess::Edges) => Shape::Edges,
            (
                None,
                Guess::Either {
                    has_header,
                    is_square,
                },
            ) => {
                let small = Self {
                    could_be_lists: rows[0].len() > 2 && shape::could_be_lists(rows),
                    ..table(Shape::Matrix)
                };
                small
                    .try_both(lines, has_header, is_square, options)
                    .map_err(|fault| small.hinted(fault))?
            }
        };
        let is_open = format.is_none()
            && rows.len() > 1
            && rows.iter().any(|row| !matches!(row.len(), 2 | 3));
        Ok(Self {
            could_be_lists: is_open && shape::could_be_lists(rows),
            ..table(shape)
        })
    }

    /// Reads the lines peeked at as a matrix and as an edge list, and takes the one that works.
    fn try_both(
        self,
        lines: &Lines,
        has_header: bool,
        is_square: bool,
        options: &ReadOptions,
    ) -> Parsed<Shape> {
        let start = lines.ahead().next().map_or(0, |(number, _)| number);
        let as_matrix = self.read_matrix(&mut lines.replay(), options);
        let options = ReadOptions {
            header: Some(has_header),
            ..options.clone()
        };
        let as_edges = self.read_edges(
            &mut lines.replay(),
            EdgeList::new(&options, self.delimiter).on_trial(),
        );
        match (as_matrix, as_edges) {
            (Ok(_), Err(_)) => Ok(Shape::Matrix),
            (Ok(a), Ok(b)) if is_square && a.matrix == b.matrix => Ok(Shape::Matrix),
            (Ok(_), Ok(_)) => refuse(
                start,
                "this small table could be an edge list or a matrix; give --format edges or --format matrix",
            ),
            (Err(_), _) if !is_square => Ok(Shape::Edges),
            (Err(fault), Ok(_)) => {
                Err(fault.adding("if this small table is an edge list, give --format edges"))
            }
            (Err(a), Err(b)) if a.error.to_string().ends_with(&b.error.to_string()) => Err(a),
            (Err(a), Err(b)) => Err(a.adding(&format!(
                "nor is this an edge list: line {}: {}",
                b.line.unwrap_or(start),
                b.error
            ))),
        }
    }

    pub fn read(self, lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
        let record = match self.shape {
            Shape::Edges => self.read_edges(lines, EdgeList::new(options, self.delimiter)),
            Shape::Matrix | Shape::Packed => self.read_matrix(lines, options),
            Shape::Lists { is_guessed } => {
                adjacency::read(lines, self.delimiter, is_guessed, options)
            }
        };
        record.map_err(|fault| self.hinted(fault))
    }

    fn hinted(self, fault: Fault) -> Fault {
        if self.could_be_lists && !fault.error.to_string().contains("--format adjacency") {
            fault.adding(adjacency::HINT)
        } else {
            fault
        }
    }

    fn read_edges(self, lines: &mut Lines, mut edges: EdgeList) -> Parsed<Record> {
        let mut row = Row::default();
        while row.read(lines, self.delimiter)? {
            edges.push(&row)?;
        }
        edges.finish()
    }

    /// Reads one matrix. Another may follow after a blank line or a comment.
    fn read_matrix(self, lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
        let next = |lines: &mut Lines, row: &mut Row| -> Parsed<bool> {
            let found = row.read(lines, self.delimiter)?;
            if found && self.shape == Shape::Packed && row.len() == 1 {
                let digits = row[0].to_owned();
                row.start(row.line);
                digits
                    .split_inclusive(|_| true)
                    .try_for_each(|digit| row.push(digit))?;
            }
            Ok(found)
        };
        let (mut first, mut row) = (Row::default(), Row::default());
        if !next(lines, &mut first)? {
            return refuse(lines.number(), "there is no matrix");
        }
        let mut has_row = next(lines, &mut row)?;
        if has_row && shape::is_order_of(&first, &row) {
            first = row.clone();
            has_row = next(lines, &mut row)?;
        }
        let decimals = Decimals::new(options.decimal, self.delimiter);
        let is_guessed = options.header.is_none();
        let is_header = options
            .header
            .unwrap_or_else(|| has_row && dense::is_header(&first, &row));
        let mut previous = first.line;
        let mut dense;
        if is_header && has_row {
            dense = Dense::new(Some(first), &row, is_guessed, decimals);
        } else {
            dense = Dense::new(None, &first, is_guessed, decimals);
            dense.push(&first)?;
        }
        while has_row {
            let is_last = |lines: &mut Lines| lines.peek(0).map(|line| line.is_none());
            if dense.is_square()
                && row.line > previous + 1
                && !(dense.could_grow() && is_last(lines)?)
            {
                lines.put_back();
                break;
            }
            dense.push(&row)?;
            previous = row.line;
            has_row = next(lines, &mut row)?;
        }
        dense.finish()
    }
}

/// A row of the head. A line that cannot be cut is refused when it is read, unless it is a title.
fn cut(number: u64, line: &str, delimiter: Delimiter) -> Option<Row> {
    let mut row = Row::default();
    if row.split(number, line, delimiter).is_err() {
        row.start(number);
        row.push("?").ok()?;
    }
    (row.len() > 0).then_some(row)
}
