//! Tables, which only their shape makes an edge list, a matrix or an adjacency list.
//!
//! The first rows decide. Where they make a table small enough for two readings, both are tried.

use super::basics::{
    Cause, Comments, Decimals, Delimiter, Fault, Format, Lines, Parsed, ReadOptions, Record,
    Remark, Row, Warning, directive, is_numeral, number, plain, refuse, words,
};
use super::dense::Dense;
use super::edge_list::rows::{self, EdgeList};
use super::entries::{Entries, SIDES};
use super::grid::Cells;
use super::shape::{self, Guess, MOST_TITLES};
use super::stated::{self, Size, Stated};
use super::{adjacency, columns, printed};
use crate::format::text::row;

/// The rows that decide, unless they are long.
const HEAD: usize = 64;
const EITHER: &str =
    "this small table could be an edge list or a matrix; give --format edges or --format matrix";

#[derive(Debug, Clone, Copy)]
pub struct Table {
    delimiter: Delimiter,
    shape: Shape,
    /// What else the first rows could be. An error points to each.
    rivals: [Option<Rival>; 3],
    /// The line of a header that was stepped over.
    header: Option<u64>,
}

/// A reading that the first rows do not rule out, by the reason that speaks for it.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Rival {
    /// The first column counts the rows, so the ends may follow it.
    Counted,
    /// Each row starts with a new vertex, so the rest may be its neighbours.
    NewHeads,
    /// All fields are 0, 1 or -1, as in a biadjacency matrix.
    AllSigns,
    /// The table is narrow and not square, so its rows may be edges.
    Narrow,
}

impl Rival {
    fn advice(self) -> &'static str {
        match self {
            Self::Counted => "if the first column only numbers the edges, give --ends 2,3",
            Self::NewHeads => adjacency::HINT,
            Self::AllSigns => SIDES,
            Self::Narrow => {
                "if each row is an edge, name its weight as in --weight 3, or give --weight none"
            }
        }
    }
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
    /// `None` for a matrix that is printed in blocks of columns.
    pub fn detect(
        lines: &mut Lines,
        format: Option<Format>,
        stated: &mut Stated,
        options: &mut ReadOptions,
    ) -> Parsed<Option<Self>> {
        let declared = lines
            .peek_data()?
            .and_then(|(_, line)| Delimiter::declared(line));
        if declared.is_some() {
            lines.next()?;
        }
        let is_whole = lines.look_ahead(HEAD)?;
        let texts = lines.ahead().map(|(_, line)| line);
        let texts = Vec::from_iter(texts.filter(|line| !lines.comments().include(line)));
        let delimiter = options
            .delimiter
            .or(declared)
            .unwrap_or_else(|| row::detect_delimiter(&texts));
        let mut table = Self {
            delimiter,
            shape: Shape::Lists { is_guessed: false },
            rivals: [None; 3],
            header: None,
        };
        if format == Some(Format::Adjacency) {
            if options.header == Some(true) && stated.last().is_none_or(|last| !last.is_title) {
                table.header = lines.next_data()?.map(|(number, _)| number);
            }
            return Ok(Some(table));
        }
        let rows = head(lines, delimiter);
        let is_open = format.is_none() && options.ends.is_none() && !options.biadjacency;
        if is_open && options.header.is_none() && shape::must_be_lists(&rows) {
            table.shape = Shape::Lists { is_guessed: true };
            let is_counted = columns::counts_rows(&rows) && rows.iter().all(|row| row.len() == 3);
            table.rivals[0] = is_counted.then_some(Rival::Counted);
            return Ok(Some(table));
        } else if delimiter == Delimiter::Space
            && format != Some(Format::Edges)
            && printed::is_wrapped(&rows)
        {
            return Ok(None);
        }
        // A comment that opens a file of KONECT shows that all above it is titles.
        let opening = lines.ahead().take(MOST_TITLES).find(|(_, line)| {
            lines.comments().include(line) && stated::is_konect(directive::content(line))
        });
        let is_above = |at: usize| {
            opening.is_some_and(|(line, _)| rows[at].line < line) && !is_numeral(&rows[at][0])
        };
        let titles = (0..rows.len().min(MOST_TITLES))
            .take_while(|&at| is_above(at) || shape::is_title(&rows[at..]));
        let rows = &rows[titles.count()..];
        if let Some(first) = rows.first() {
            lines.skip_to(first.line);
            stated.gather(lines, options)?;
        }
        let width = rows.first().map_or(0, Row::len);
        let is_even = rows.iter().all(|row| row.len() == width);
        let may_count = is_even && rows.len() > 2 && matches!(width, 3 | 4);
        let is_counted = may_count && options.ends.is_none() && columns::counts_rows(rows);
        table.rivals[0] = is_counted.then_some(Rival::Counted);
        let is_plain = |size: Option<Size>| {
            size.is_some_and(|size| {
                size.is_plain && size.value == rows.len() && rows.iter().all(|row| row.len() < 4)
            })
        };
        let is_stated =
            rows::commented_header(rows, delimiter, stated).is_some() || is_plain(stated.size);
        let format = format.or(stated.format.filter(|&format| format == Format::Edges));
        table.shape = match format {
            Some(Format::Edges) => Shape::Edges,
            _ if shape::is_packed(rows) => Shape::Packed,
            Some(_) => Shape::Matrix,
            None if is_stated && !shape::are_signs(rows, 0) => Shape::Edges,
            None => match shape::guess(rows, is_whole, delimiter, options) {
                Guess::Matrix => Shape::Matrix,
                Guess::Edges => Shape::Edges,
                Guess::Unclear => return refuse(rows[0].line, EITHER),
                Guess::Either {
                    has_header,
                    is_square,
                } => {
                    let has_new_heads = rows[0].len() > 2 && shape::could_be_lists(rows);
                    table.rivals[1] = has_new_heads.then_some(Rival::NewHeads);
                    let shape = table.try_both(lines, has_header, is_square, stated, options);
                    shape.map_err(|fault| table.hinted(fault))?
                }
            },
        };
        let is_open = is_open && rows.len() > 1;

        let has_new_heads = is_open
            && rows.iter().any(|row| !matches!(row.len(), 2 | 3))
            && shape::could_be_lists(rows);
        let other_shape = match table.shape {
            _ if !is_open => None,
            Shape::Edges if !is_stated && is_even && rows.len() * width > 4 => {
                shape::are_signs(rows, 0).then_some(Rival::AllSigns)
            }
            Shape::Matrix if !is_counted && rows.len() != width && width < 10 => {
                (!shape::are_signs(&rows[1..], 1)).then_some(Rival::Narrow)
            }
            _ => None,
        };
        (table.rivals[1], table.rivals[2]) =
            (has_new_heads.then_some(Rival::NewHeads), other_shape);
        Ok(Some(table))
    }

    pub fn format(self) -> Format {
        match self.shape {
            Shape::Edges => Format::Edges,
            Shape::Matrix | Shape::Packed => Format::Matrix,
            Shape::Lists { .. } => Format::Adjacency,
        }
    }

    /// Reads the lines peeked at as a matrix and as an edge list, and takes the one that works.
    fn try_both(
        self,
        lines: &Lines,
        has_header: bool,
        is_square: bool,
        stated: &Stated,
        options: &ReadOptions,
    ) -> Parsed<Shape> {
        let start = lines.ahead().next().map_or(0, |(number, _)| number);
        let as_matrix = self.read_matrix(&mut lines.replay(), stated, options);
        let options = ReadOptions {
            header: Some(has_header),
            ..options.clone()
        };
        let rows = head(lines, self.delimiter);
        let edges = EdgeList::new(&rows, self.delimiter, stated, &options);
        let as_edges =
            edges.and_then(|edges| Self::read_edges(&mut lines.replay(), edges.on_trial()));
        let caption = stated
            .last()
            .map(|last| plain(&last.text))
            .unwrap_or_default();
        let is_called_matrix = caption.contains("matrix") && !caption.contains("edge");
        match (as_matrix, as_edges) {
            (Ok(_), Err(_)) => Ok(Shape::Matrix),
            (Ok(a), Ok(b)) if is_square && a.matrix == b.matrix => Ok(Shape::Matrix),
            (Ok(a), Ok(_)) if is_called_matrix || (has_header && a.matrix.is_simple_graph()) => {
                Ok(Shape::Matrix)
            }
            (Ok(_), Ok(_)) => refuse(start, EITHER),
            (Err(_), _) if !is_square => Ok(Shape::Edges),
            (Err(fault), Ok(_)) => {
                Err(fault.adding("if this small table is an edge list, give --format edges"))
            }
            (Err(a), Err(b)) if (a.cause, b.cause) == (Cause::Number, Cause::Number) => Err(a),
            (Err(a), Err(b)) => Err(a.adding(&format!(
                "nor is this an edge list: line {}: {}",
                b.line.unwrap_or(start),
                b.error
            ))),
        }
    }

    pub fn read(self, lines: &mut Lines, stated: &Stated, options: &ReadOptions) -> Parsed<Record> {
        let record = match self.shape {
            Shape::Edges => {
                let rows = head(lines, self.delimiter);
                let edges = EdgeList::new(&rows, self.delimiter, stated, options);
                edges.and_then(|edges| Self::read_edges(lines, edges))
            }
            Shape::Matrix | Shape::Packed => self.read_matrix(lines, stated, options),
            Shape::Lists { is_guessed } => {
                adjacency::read(lines, self.delimiter, is_guessed, options)
            }
        };
        let mut record = record.map_err(|fault| self.hinted(fault))?;
        record.reading.header = record.reading.header.or(self.header);
        if self.rivals.contains(&Some(Rival::AllSigns)) {
            let message = format!(
                "this table of zeros and ones is read as an edge list; {SIDES}, or else --format edges"
            );
            record.warn("sides", record.line, message);
        }
        Ok(record)
    }

    fn hinted(self, fault: Fault) -> Fault {
        let is_told = fault.cause == Cause::Lists;
        let rivals = self.rivals.into_iter().flatten();
        let rivals = rivals.filter(|&rival| !is_told || rival != Rival::NewHeads);
        rivals.fold(fault, |fault, rival| fault.adding(rival.advice()))
    }

    fn read_edges(lines: &mut Lines, mut edges: EdgeList) -> Parsed<Record> {
        edges.read(lines)?;
        edges.finish(&lines.take_remarks())
    }

    /// Becomes the next row of a matrix. False at the end.
    fn next_row(self, lines: &mut Lines, row: &mut Row) -> Parsed<bool> {
        let found = row.read(lines, self.delimiter)?;
        if found && self.shape == Shape::Packed && row.len() == 1 && !shape::is_prose(row) {
            let digits = row[0].to_owned();
            row.start(row.line);
            // Here a minus is surely an entry.
            let entry = |digit| {
                words::bare_sign(digit)
                    .filter(|&x| x < 0)
                    .map_or(digit, |_| "-1")
            };
            let mut entries = digits.split_inclusive(|_| true).map(entry);
            entries.try_for_each(|entry| row.push(entry))?;
        }
        Ok(found)
    }

    /// Reads one matrix. Another may follow after a blank line, a comment, a title or its order.
    fn read_matrix(
        self,
        lines: &mut Lines,
        stated: &Stated,
        options: &ReadOptions,
    ) -> Parsed<Record> {
        let (mut first, mut row) = (Row::default(), Row::default());
        let order = lines
            .peek_data()?
            .and_then(|(_, line)| number::size(line.trim()));
        if !self.next_row(lines, &mut first)? {
            return refuse!(lines.number() => "there is no matrix");
        }
        let mut has_row = self.next_row(lines, &mut row)?;
        let is_order = has_row
            && (shape::is_order_of(&first, &row)
                || (order == Some(row.len()) && first.len() < row.len()));
        let header = is_order.then_some(first.line);
        if is_order {
            first = row.clone();
            has_row = self.next_row(lines, &mut row)?;
        }
        // The user may well call that line the header.
        let is_used_up = is_order
            && options.header == Some(true)
            && first.fields().all(words::is_entry)
            && !first.is_count();
        let options = &ReadOptions {
            header: options.header.map(|header| header && !is_used_up),
            ..options.clone()
        };
        let cells = Cells::new(
            Entries::rounded(stated.denominator.clone()),
            Decimals::new(options.decimal, self.delimiter),
        );
        let mut previous = first.line;
        let mut dense = Dense::starting(first, has_row.then_some(&row), cells, options)?;
        while has_row {
            let is_prose = dense.is_full() && !dense.has_labels() && shape::is_prose(&row);
            let is_next =
                is_prose || (is_order && number::size(lines.current().1.trim()).is_some());
            let is_last = |lines: &mut Lines| lines.peek(0).map(|line| line.is_none());
            if dense.is_full()
                && (is_next || row.line > previous + 1 && !(dense.could_grow() && is_last(lines)?))
            {
                lines.put_back();
                if is_prose {
                    self.skip_prose(lines)?;
                }
                break;
            }
            dense.push(&row)?;
            previous = row.line;
            has_row = self.next_row(lines, &mut row)?;
        }
        let mut record = dense.finish()?;
        record.reading.header = record.reading.header.or(header);
        if options.biadjacency && options.comments.is_none() {
            record.warnings.extend(self.doubt_remarks(lines));
        }
        Ok(record)
    }

    fn skip_prose(self, lines: &mut Lines) -> Parsed<()> {
        for _ in 0..MOST_TITLES {
            let row = lines
                .peek_data()?
                .and_then(|(number, line)| cut(number, line, self.delimiter, Comments::Skipped));
            match row.filter(shape::is_prose) {
                Some(row) => lines.skip_to(row.line + 1),
                None => break,
            }
        }
        Ok(())
    }

    /// A square matrix would miss a row that is a comment, but a biadjacency matrix would not.
    fn doubt_remarks(self, lines: &Lines) -> Option<Warning> {
        let row = |x: &Remark| {
            cut(
                x.line,
                directive::content(&x.text),
                self.delimiter,
                Comments::Skipped,
            )
        };
        let rows = lines.remarks().iter().filter_map(row);
        let mut rows =
            rows.filter(|row| row.len() > 2 && row.fields().skip(1).all(words::is_entry));
        let message = "this line is skipped as a comment, but it looks like a row; give --comments yes if it is a comment, or --comments no if the mark is part of a name";
        rows.next()
            .map(|row| Warning::new("comment", row.line, message))
    }
}

/// The rows among the lines that have been peeked at.
fn head(lines: &Lines, delimiter: Delimiter) -> Vec<Row> {
    let comments = lines.comments();
    let texts = lines
        .ahead()
        .filter(|(_, line)| !comments.include(line))
        .take(HEAD);
    texts
        .filter_map(|(number, line)| cut(number, line, delimiter, comments))
        .collect()
}

/// A row of the head. A line that cannot be cut is refused when it is read, unless it is a title.
fn cut(number: u64, line: &str, delimiter: Delimiter, comments: Comments) -> Option<Row> {
    let mut row = Row::default();
    row.comments = comments;
    if row.split(number, line, delimiter).is_err() {
        row.start(number);
        row.push("?").ok()?;
    }
    (row.len() > 0).then_some(row)
}
