//! Adjacency lists: a vertex and its neighbours on each line, with or without a colon between.

use std::collections::HashMap;

use super::basics::{
    Comments, Delimiter, Lines, Number, Parsed, ReadOptions, Record, Row, is_numeral, number, on,
    quoted, refuse,
};
use super::entries::{Entries, Mirror};
use super::names::{NAMED, Names, Order};

pub const HINT: &str = "if each line is a vertex and its neighbours, give --format adjacency";

#[derive(Default)]
pub struct Lists {
    names: Names,
    entries: Entries,
    /// The line of each vertex that has a list.
    heads: HashMap<u32, u64>,
    start: u64,
    /// The first neighbour of a numbered vertex that seems to carry a sign or a weight.
    odd: Option<(u64, String)>,
}

impl Lists {
    pub fn push(&mut self, row: &Row) -> Parsed<()> {
        let line = row.line;
        if row.attributes.is_some() || row.fields().any(|name| name.starts_with('{')) {
            return refuse!(line => "an adjacency list has no weights; write an edge list instead");
        }
        if self.heads.is_empty() {
            self.start = line;
        }
        let u = self.names.id(&row[0]).map_err(on(line))?;
        if let Some(earlier) = self.heads.insert(u, line) {
            return refuse!(line =>
                "vertex {} already has its list on line {earlier}", quoted(&row[0]));
        }
        for name in row.fields().skip(1) {
            let v = self.names.id(name).map_err(on(line))?;
            if u < NAMED
                && v >= NAMED
                && self.odd.is_none()
                && number::size(name).is_none()
                && name.starts_with(|c: char| c.is_ascii_digit() || "(+-−".contains(c))
                && !name.ends_with(char::is_alphabetic)
            {
                self.odd = Some((line, name.into()));
            }
            self.entries.push(u, v, Number::integer(1), line)?;
        }
        Ok(())
    }

    pub fn finish(mut self, mirror: Mirror, options: &ReadOptions) -> Parsed<Record> {
        if let Some((line, name)) = self.odd.filter(|_| options.format.is_none()) {
            return refuse!(line =>
                "{} is an odd name for a vertex, and an adjacency list has no signs or weights; write an edge list, or give --format adjacency if it is a name", quoted(&name));
        }
        let is_complete = self.heads.len() == self.names.len();
        let found = match is_complete {
            true => Order::Named,
            false => Order::Unknown,
        };
        let order = options.vertices.map_or(found, Order::Stated);
        let (order, labels) = self
            .names
            .resolve(&mut self.entries, order)
            .map_err(on(self.start))?;
        self.entries
            .into_record(order, mirror, labels, self.start, options)
    }
}

/// The vertex before a colon, and what follows. Names such as `chr1:5` have no such colon.
pub fn split_head(line: &str) -> Option<(&str, &str)> {
    let (head, rest) = line.split_once(':')?;
    let head = head.trim();
    let is_apart = rest.is_empty()
        || rest.starts_with([' ', '\t', '[', ';'])
        || number::natural(head).is_some();
    let is_name = !head.is_empty() && !head.contains([' ', '\t', ',', ';', '{']);
    (is_apart && is_name && !rest.contains(':')).then_some((head, rest))
}

/// Makes `row` the vertex before a colon and the neighbours after it.
pub fn fill(row: &mut Row, line: u64, head: &str, rest: &str) -> Parsed<()> {
    row.start(line);
    let remark = rest
        .find(" #")
        .filter(|_| row.comments == Comments::Skipped);
    let rest = &rest[..remark.unwrap_or(rest.len())];
    let neighbours = rest.split(|c: char| c.is_whitespace() || ",;[]".contains(c));
    let mut names = std::iter::once(head)
        .chain(neighbours)
        .filter(|name| !name.is_empty());
    names
        .try_for_each(|name| row.push(name.trim_matches(['"', '\''])))
        .map_err(on(line))
}

/// Reads one graph. The next starts where the first vertex comes again after a blank line.
///
/// Where the format `is_guessed` from ragged rows alone, every vertex must have a line.
pub fn read(
    lines: &mut Lines,
    delimiter: Delimiter,
    is_guessed: bool,
    options: &ReadOptions,
) -> Parsed<Record> {
    let (mut lists, mut row) = (Lists::default(), Row::default());
    // The first vertex, and whether a colon follows it.
    let mut first: Option<(String, bool)> = None;
    let (mut previous, mut first_width) = (0, 0);
    row.comments = lines.comments();
    while let Some((number, line)) = lines.peek_data()? {
        let parts = split_head(line);
        match parts {
            Some((head, rest)) => fill(&mut row, number, head, rest)?,
            None => row.split(number, line, delimiter).map_err(on(number))?,
        }
        if row.len() > 0 {
            match &first {
                None => (first, first_width) = (Some((row[0].into(), parts.is_some())), row.len()),
                Some((head, _)) if *head == row[0] && number > previous + 1 => break,
                Some((_, has_colon)) if *has_colon != parts.is_some() => {
                    return refuse!(number =>
                        "some lines have a colon after their vertex, and others do not");
                }
                Some(_) => {}
            }
            lists.push(&row)?;
            previous = number;
        }
        lines.next()?;
    }
    if lists.heads.is_empty() {
        return refuse!(lines.number() => "there is no adjacency list");
    } else if is_guessed && lists.heads.len() < lists.names.len() {
        return refuse!(lists.start =>
            "the rows make neither a square matrix nor an edge list; {HINT}");
    }
    let (head, has_colon) = first.unwrap_or_default();
    let others = lists.heads.len() - 1;
    let is_count = first_width == 1
        && !has_colon
        && number::size(&head) == Some(others)
        && lists.names.contains("0");
    let is_words = !is_numeral(&head)
        && lists.names.words() == first_width
        && lists.names.len() > 2 * first_width;
    let mut record = lists.finish(Mirror::AllOrNone, options)?;
    if options.header.is_none() && others > 1 && (is_count || is_words) {
        let message = format!(
            "{} is read as a vertex, but its line could be a header; give --header no or --header yes",
            quoted(&head)
        );
        record.warn("first row", record.line, message);
    }
    Ok(record)
}
