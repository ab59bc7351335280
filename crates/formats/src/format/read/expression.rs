//! Matrices as expressions that do not spell out their rows as lists:
//!
//! - Mathematica's `SparseArray[{{1, 2} -> 1, …}, {4, 4}]`, its packed form, and `ArrayRules`;
//! - Maple's `Matrix(4, 4, {(1, 2) = 1, …})` and `<<0, 1>|<1, 0>>`;
//! - one flat list and the sizes, as in `Matrix(2, 2, [0, 1, 1, 0])` and R's `dput`.

use super::basics::{
    Lines, Parsed, ReadOptions, Record, limits, number, on, quoted, refuse, words,
};
use super::brackets;
use super::entries::Mirror;
use super::grid::{Cells, Grid};
use crate::format::limits::Limit;

#[derive(Clone, Copy)]
enum Form {
    Rules,
    SparseArray,
    Sized,
    Angles,
    Structure,
}

/// The form that `line` starts, and the line from there on.
fn opening(line: &str) -> Option<(Form, &str)> {
    let text = brackets::after_assignment(line);
    let start = String::from_iter(text.chars().take(100).filter(|c| !c.is_whitespace()));
    fn after_digits<'t>(text: &'t str, mark: &str) -> Option<&'t str> {
        text.trim_start_matches(|c: char| c.is_ascii_digit())
            .strip_prefix(mark)
    }
    let sized = start
        .get(..7)
        .filter(|name| name.eq_ignore_ascii_case("matrix("))
        .and_then(|_| after_digits(after_digits(&start[7..], ",")?, ","));
    let rule = || after_digits(after_digits(start.strip_prefix("{{")?, ",")?, "}->");
    let form = match sized.map(str::as_bytes) {
        // Rows in lists may also start on the next line.
        Some([b'{', ..]) => Form::Sized,
        Some([b'[', next, ..]) if *next != b'[' => Form::Sized,
        _ if start.starts_with("SparseArray[") => Form::SparseArray,
        _ if start.starts_with("structure(c(") || start.starts_with("matrix(c(") => Form::Structure,
        _ if start.starts_with("<<") => Form::Angles,
        _ => rule().map(|_| Form::Rules)?,
    };
    Some((form, text))
}

pub fn is_start(line: &str) -> bool {
    opening(line).is_some()
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
    let Some((start, Some((form, first)))) =
        lines.next_data()?.map(|(at, line)| (at, opening(line)))
    else {
        return refuse!(lines.number() => "expected another matrix like the one above");
    };
    let (open, close) = match form {
        Form::Angles => ("<", ">"),
        _ => ("([{", ")]}"),
    };
    let step = |c| i64::from(open.contains(c)) - i64::from(close.contains(c));
    let depth_of = |line: &str| line.chars().map(step).sum::<i64>();
    let (mut text, mut depth, mut previous) = (first.to_owned(), depth_of(first), start);
    while depth > 0 {
        let Some((at, line)) = lines.next_data()? else {
            return refuse!(lines.number() => "the input ends before the brackets close");
        };
        limits::LINE.check(text.len() + line.len() + (at - previous) as usize)?;
        text.extend((previous..at).map(|_| '\n'));
        text.push_str(line);
        (depth, previous) = (depth + depth_of(line), at);
    }
    let mut cursor = Cursor {
        rest: &text,
        line: start,
        cells: Cells::plain(),
        grid: Grid::new(0, 0, 1, start),
    };
    match form {
        Form::Rules => cursor.rules_alone(options)?,
        Form::SparseArray => cursor.sparse_array(options)?,
        Form::Sized => cursor.sized()?,
        Form::Angles => cursor.angles()?,
        Form::Structure => cursor.structure()?,
    }
    if !cursor.rest.trim_matches([';', ':', ' ', '\t']).is_empty() {
        return cursor.unexpected();
    }
    let Cursor { cells, grid, .. } = cursor;
    let (rows, columns) = (grid.rows, grid.columns);
    if cells.entries.any(|u, v| u >= rows || v >= columns) {
        return refuse!(start => "an entry lies outside the {rows} rows and {columns} columns");
    }
    cells.finish(grid, options)
}

struct Cursor<'t> {
    rest: &'t str,
    line: u64,
    cells: Cells,
    grid: Grid,
}

impl<'t> Cursor<'t> {
    fn unexpected<T>(&self) -> Parsed<T> {
        refuse!(self.line => "unexpected {}", quoted(self.rest.lines().next().unwrap_or_default()))
    }

    /// Steps over `marks` if they come next, with any spaces before and between them.
    fn eat(&mut self, marks: &str) -> bool {
        let (mut rest, mut line) = (self.rest, self.line);
        for mark in marks.split(' ') {
            let next = rest.trim_start();
            line += rest[..rest.len() - next.len()].matches('\n').count() as u64;
            let Some(after) = next.strip_prefix(mark) else {
                return false;
            };
            rest = after;
        }
        (self.rest, self.line) = (rest, line);
        true
    }

    fn expect(&mut self, marks: &str) -> Parsed<()> {
        if self.eat(marks) {
            Ok(())
        } else {
            self.unexpected()
        }
    }

    /// A number or a name. R marks its integers with an `L`.
    fn word(&mut self) -> &'t str {
        self.eat("");
        let is_mark = |c: char| c.is_whitespace() || ",=|()[]{}<>".contains(c);
        let (word, rest) = words::split_before(self.rest, is_mark);
        self.rest = rest;
        word.strip_suffix('L')
            .filter(|digits| number::is_numeric(digits))
            .unwrap_or(word)
    }

    fn size(&mut self, limit: Limit) -> Parsed<usize> {
        let word = self.word();
        match number::size(word) {
            Some(size) => limit.check(size).map_err(on(self.line)),
            None => refuse!(self.line => "expected a whole number, not {}", quoted(word)),
        }
    }

    fn pair(&mut self, open: &str, close: &str) -> Parsed<(usize, usize)> {
        self.expect(open)?;
        let first = self.size(limits::VERTICES)?;
        self.expect(",")?;
        let second = self.size(limits::VERTICES)?;
        self.expect(close).map(|()| (first, second))
    }

    /// Reads items with commas between them, up to the mark `close`, and counts them.
    fn list(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self, usize) -> Parsed<()>,
    ) -> Parsed<usize> {
        let mut count = 0;
        while !self.eat(close) {
            self.expect(if count > 0 { "," } else { "" })?;
            item(self, limits::EDGES.check(count)?)?;
            count += 1;
        }
        Ok(count)
    }

    /// Reads the entry of a row and a column that count from 1.
    fn entry(&mut self, (row, column): (usize, usize)) -> Parsed<()> {
        let word = self.word();
        match row.checked_sub(1).zip(column.checked_sub(1)) {
            Some((row, column)) => self.cells.push(row, column, word, self.line),
            None => refuse!(self.line => "rows and columns are numbered from 1"),
        }
    }

    /// Reads `{{1, 2} -> 1, …}`, which shows no rows or columns beyond its last entries.
    fn rules_alone(&mut self, options: &ReadOptions) -> Parsed<()> {
        self.expect("{")?;
        self.list("}", |cursor, _| {
            if !cursor.eat("{ _ , _ } -> 0") {
                let place = cursor.pair("{", "} ->")?;
                cursor.grid.rows = cursor.grid.rows.max(place.0);
                cursor.grid.columns = cursor.grid.columns.max(place.1);
                cursor.entry(place)?;
            }
            Ok(())
        })?;
        if !options.biadjacency {
            let used = self.grid.rows.max(self.grid.columns);
            let order = used.max(options.vertices.unwrap_or(0));
            (self.grid.rows, self.grid.columns) = (order, order);
        }
        Ok(())
    }

    fn sparse_array(&mut self, options: &ReadOptions) -> Parsed<()> {
        self.expect("SparseArray [")?;
        if !self.eat("Automatic ,") {
            self.rules_alone(options)?;
            if self.eat(",") {
                (self.grid.rows, self.grid.columns) = self.pair("{", "}")?;
                self.eat(", 0");
            }
            return self.expect("]");
        }
        // The packed form: where each row starts, the column of each entry, and the entries.
        (self.grid.rows, self.grid.columns) = self.pair("{", "}")?;
        self.expect(", 0")?;
        self.eat(".");
        self.expect(", { 1 , { {")?;
        let (mut starts, mut columns) = (Vec::new(), Vec::new());
        self.list("}", |cursor, _| {
            cursor.size(limits::EDGES).map(|start| starts.push(start))
        })?;
        self.expect(", {")?;
        self.list("}", |cursor, _| {
            cursor.expect("{")?;
            columns.push(cursor.size(limits::VERTICES)?);
            cursor.expect("}")
        })?;
        let row = |at: usize| starts.partition_point(|&start| start <= at);
        let place = |at: usize| (row(at), columns.get(at).copied().unwrap_or(0));
        self.expect("} ,")?;
        let count = if self.eat("Pattern") {
            for (u, v) in (0..columns.len()).map(place) {
                let (u, v) = (u.wrapping_sub(1), v.wrapping_sub(1));
                self.cells.push(u, v, "1", self.line)?;
            }
            columns.len()
        } else {
            self.expect("{")?;
            self.list("}", |cursor, at| cursor.entry(place(at)))?
        };
        if count != columns.len() || starts.last() != Some(&count) || !starts.is_sorted() {
            return refuse!(self.line => "the lists within this SparseArray do not agree");
        }
        self.expect("} ]")
    }

    fn sized(&mut self) -> Parsed<()> {
        self.word();
        let (rows, columns) = self.pair("(", ",")?;
        (self.grid.rows, self.grid.columns) = (rows, columns);
        let mut is_symmetric = false;
        if self.eat("{") {
            self.list("}", |this, _| {
                this.pair("(", ") =").and_then(|at| this.entry(at))
            })?;
        } else {
            self.expect("[")?;
            let count = self.flat("]")?;
            self.arrange(count, true)?;
        }
        self.eat("");
        let tail = self.rest.rsplit_once(')').map_or("", |(tail, _)| tail);
        if !brackets::are_harmless_options(tail, &mut is_symmetric) {
            return self.unexpected();
        } else if is_symmetric {
            self.grid.mirror = Mirror::AllOrNone;
        }
        self.rest = &self.rest[tail.len()..];
        self.expect(")")
    }

    /// Reads a list as one long row, and counts its entries.
    fn flat(&mut self, close: &str) -> Parsed<usize> {
        self.list(close, |cursor, at| cursor.entry((1, at + 1)))
    }

    /// Breaks the long row up into the rows, or the columns, of the matrix.
    fn arrange(&mut self, count: usize, is_by_row: bool) -> Parsed<()> {
        let (rows, columns) = (self.grid.rows, self.grid.columns);
        if count != rows * columns {
            return refuse!(self.line =>
                "{count} entries do not fill {rows} rows and {columns} columns");
        }
        let (rows, columns) = (rows as u32, columns as u32);
        self.cells.entries.relocate(|_, at| match is_by_row {
            true => Some((at / columns, at % columns)),
            false => Some((at % rows, at / rows)),
        });
        Ok(())
    }

    /// Maple puts bars between columns and commas between rows, at either depth.
    fn angles(&mut self) -> Parsed<()> {
        self.expect("<")?;
        let (mut outer, mut inner, mut are_rows) = (0, 0, false);
        while outer == 0 || !self.eat(">") {
            if outer > 0 && !self.eat("|") {
                self.expect(",")?;
                are_rows = true;
            }
            self.expect("<")?;
            let mut count = 0;
            while count == 0 || self.eat(",") || self.eat("|") {
                count = limits::DENSE.check(count + 1)?;
                self.entry((count, outer + 1))?;
            }
            if outer > 0 && count != inner {
                return refuse!(self.line => "the matrix is not rectangular");
            }
            self.expect(">")?;
            (outer, inner) = (limits::DENSE.check(outer + 1)?, count);
        }
        let turned = |u, v| if are_rows { (v, u) } else { (u, v) };
        (self.grid.rows, self.grid.columns) = turned(inner, outer);
        self.cells
            .entries
            .relocate(|u, v| Some(if are_rows { (v, u) } else { (u, v) }));
        Ok(())
    }

    /// Reads R's `structure(c(…), dim = c(4L, 4L))` or `matrix(c(…), nrow = 4)`.
    fn structure(&mut self) -> Parsed<()> {
        self.word();
        self.expect("( c (")?;
        let (count, mut sizes, mut is_by_row) = (self.flat(")")?, [None, None], false);
        while self.eat(",") {
            if self.eat("dim = c") || self.eat(".Dim = c") {
                let (rows, columns) = self.pair("(", ")")?;
                sizes = [Some(rows), Some(columns)];
            } else if self.eat("dimnames = list (") || self.eat(".Dimnames = list (") {
                self.grid.row_names = self.names()?;
                self.expect(",")?;
                self.grid.column_names = self.names()?;
                self.expect(")")?;
            } else if self.eat("byrow =") {
                is_by_row = matches!(self.word(), "TRUE" | "T");
            } else {
                let is_second = self.eat("ncol =") || (!self.eat("nrow =") && sizes[0].is_some());
                sizes[usize::from(is_second)] = Some(self.size(limits::VERTICES)?);
            }
        }
        let other = |size: Option<usize>| count.checked_div(size.unwrap_or(1)).unwrap_or(0);
        self.grid.rows = sizes[0].unwrap_or(other(sizes[1]));
        self.grid.columns = sizes[1].unwrap_or(other(Some(self.grid.rows)));
        let fits = |names: &[Box<str>], size| [0, size].contains(&names.len());
        if !fits(&self.grid.row_names, self.grid.rows)
            || !fits(&self.grid.column_names, self.grid.columns)
        {
            return refuse!(self.line => "the names do not match the numbers of rows and columns");
        }
        self.arrange(count, is_by_row)?;
        self.expect(")")
    }

    fn names(&mut self) -> Parsed<Vec<Box<str>>> {
        let mut names = Vec::new();
        if !self.eat("NULL") {
            self.expect("c (")?;
            self.list(")", |cursor, count| {
                limits::DENSE.check(count)?;
                cursor.expect("\"")?;
                let (name, rest) = cursor.rest.split_once('"').unwrap_or_default();
                names.push(name.into());
                cursor.rest = rest;
                Ok(())
            })?;
        }
        Ok(names)
    }
}
