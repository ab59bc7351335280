//! METIS: a line `n m`, and then the neighbours of vertex 1, of vertex 2 and so on, a line each.
//!
//! A blank line is an isolated vertex. A third number in the first line has a digit each for the
//! sizes of vertices, their weights and the weights of edges; a fourth counts a vertex's weights.

use std::collections::HashSet;

use super::basics::{Labels, Lines, Number, Parsed, ReadOptions, Record, limits, number, refuse};
use super::entries::{Entries, Mirror};
use super::weights::ONE;

struct Header {
    order: usize,
    size: usize,
    /// The numbers on a line that describe its vertex.
    skipped: usize,
    is_weighted: bool,
}

impl Header {
    fn new(line: &str) -> Option<Self> {
        let (order, size, code, weights) = match number::sizes(line)?[..] {
            [n, m] => (n, m, 0, 1),
            [n, m, code] | [n, m, code, 0] => (n, m, code, 1),
            [n, m, code @ (10 | 11 | 110 | 111), weights @ 1..=1000] => (n, m, code, weights),
            _ => return None,
        };
        let skipped = code / 100 + code / 10 % 10 * weights;
        matches!(code, 0 | 1 | 10 | 11 | 100 | 101 | 110 | 111).then_some(Self {
            order,
            size,
            skipped,
            is_weighted: code % 10 == 1,
        })
    }

    /// Hands over each neighbour on `line` with its weight.
    fn neighbours(
        &self,
        line: &str,
        mut take: impl FnMut(u32, Number) -> Parsed<()>,
    ) -> Parsed<()> {
        let mut words = line.split_whitespace();
        for _ in 0..self.skipped {
            number::parse(words.next().unwrap_or_default())?;
        }
        while let Some(word) = words.next() {
            let weight = self.is_weighted.then(|| words.next().unwrap_or_default());
            let weight = weight.map_or(Ok(ONE), number::parse)?;
            take(number::index(word, 1, self.order)?, weight)?;
        }
        Ok(())
    }
}

/// Whether the lines ahead are METIS, which nothing marks but that its lists agree with each other.
/// A file that `is_named` like one needs less proof, so that its faults are told as those of METIS.
pub fn fits(lines: &mut Lines, is_named: bool) -> Parsed<bool> {
    let Some(header) = lines
        .peek(0)?
        .and_then(|(_, line)| Header::new(line))
        .filter(|header| header.size > 0)
    else {
        return Ok(false);
    };
    let is_whole = lines.look_ahead(64)?;
    let (mut arcs, mut widths, mut vertex) = (HashSet::new(), HashSet::new(), 0);
    let mut previous = lines.ahead().next().map_or(0, |(number, _)| number);
    for (number, line) in lines.ahead().skip(1) {
        vertex += number - previous - u64::from(line.starts_with('%'));
        previous = number;
        let is_new = |v: u32, _| match u64::from(v) + 1 {
            v if v != vertex && arcs.insert((vertex, v)) => Ok(()),
            _ => refuse!(number => "a neighbour is given twice"),
        };
        if !line.starts_with('%') {
            if line.len() > 1 << 20 || header.neighbours(line, is_new).is_err() {
                return Ok(false);
            }
            widths.insert(line.split_whitespace().count());
        }
    }
    let mut within = arcs
        .iter()
        .filter(|&&(_, v)| is_whole || v <= vertex)
        .peekable();
    let is_ragged = widths.len() > 1 || widths.iter().any(|&width| width > 3);
    let is_cubic = widths.contains(&3) && header.size.checked_mul(2) == header.order.checked_mul(3);
    let has_proof = match is_whole {
        true => header.size.checked_mul(2) == Some(arcs.len()),
        false => within.peek().is_some() || is_ragged || is_cubic,
    };
    Ok((is_named && is_ragged)
        || (has_proof
            && vertex <= header.order as u64
            && within.all(|&(u, v)| arcs.contains(&(v, u)))))
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
    let Some((start, Some(header))) = lines.next_data()?.map(|(at, line)| (at, Header::new(line)))
    else {
        return refuse!(lines.number() =>
            "expected the numbers of vertices and edges, with which METIS starts");
    };
    let (order, size) = (
        limits::VERTICES.check(header.order)?,
        limits::EDGES.check(header.size)?,
    );
    let (mut entries, mut vertex, mut previous, mut idle) = (Entries::default(), 0, start, 0);
    while let Some((at, line)) = lines.next()? {
        let is_comment = line.trim_start().starts_with('%');
        vertex += at - previous - u64::from(is_comment);
        previous = at;
        idle = limits::BLANK_LINES.check(if is_comment { idle + 1 } else { 0 })?;
        if is_comment {
            continue;
        } else if vertex > order as u64 {
            return refuse!(at =>
                "there are more lines than the {order} vertices announced; in METIS a blank line is a vertex too");
        }
        header.neighbours(line, |v, weight| {
            entries.push(vertex as u32 - 1, v, weight, at)
        })?;
    }
    let listed = entries.len();
    if listed != 2 * size && !(listed == size && options.undirected) {
        return refuse!(start =>
            "METIS lists each of the {size} edges announced at both its ends, but {listed} neighbours follow");
    }
    let mut record =
        entries.into_record(order, Mirror::Required, Labels::numbered(1), start, options)?;
    record.reading.header = Some(start);
    let found = vertex + lines.count() - previous;
    if found < order as u64 && options.vertices.is_none() {
        let message = format!(
            "this line states {order} vertices, but only {found} have a line; if the others are isolated, give --vertices {order}"
        );
        record.warn("stated order", start, message);
    }
    record
        .reading
        .dropped
        .extend((header.skipped > 0).then(|| "weights of vertices".into()));
    Ok(record)
}
