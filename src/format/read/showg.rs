//! What nauty's `showg` prints under `Graph 1, order 5.`: neighbours, a matrix (`-a`, `-A`) or
//! edges (`-e`). Long lists wrap, so the lines are read as one run of words.

use super::entries::{Entries, Mirror};
use crate::algebra::decimal::Number;
use crate::format::labels::Labels;
use crate::format::limits;
use crate::format::record::Record;
use crate::format::text::fault::{Parsed, quoted, refuse};
use crate::format::text::lines::Lines;
use crate::format::text::number;

/// The order that a heading announces.
pub fn heading(line: &str) -> Option<usize> {
    let (count, order) = line.trim().strip_prefix("Graph ")?.split_once(", order ")?;
    number::natural(count).and(number::size(order.strip_suffix('.')?))
}

enum Layout {
    /// The number of lists begun, and whether the last is still open.
    Lists(usize, bool),
    /// The number of edges announced, and the first end of an edge.
    Edges(usize, Option<u32>),
    /// The number of entries so far.
    Matrix(usize),
}

pub fn read(lines: &mut Lines) -> Parsed<Record> {
    let Some((start, Some(n))) = lines.next_data()?.map(|(at, line)| (at, heading(line))) else {
        return refuse(
            lines.number(),
            "expected a heading such as `Graph 1, order 5.`",
        );
    };
    limits::VERTICES.check(n)?;
    let first = lines.peek_data()?.map_or("", |(_, line)| line);
    let base = usize::from(first.trim_start().starts_with("1 :"));
    let mut layout = match first
        .split_whitespace()
        .take(3)
        .map(number::size)
        .collect::<Vec<_>>()[..]
    {
        _ if first.contains(':') => Layout::Lists(0, false),
        [Some(order), Some(size)] if order == n => {
            lines.next()?;
            Layout::Edges(size, None)
        }
        _ => Layout::Matrix(0),
    };
    let mut entries = Entries::default();
    while let Some((at, line)) = lines.next_data()? {
        if heading(line).is_some() {
            lines.put_back();
            break;
        }
        let mut add = |u, v| entries.push(u, v, Number::integer(1), at);
        let unexpected = || {
            refuse(
                at,
                format!("{} is not what showg prints here", quoted(line.trim())),
            )
        };
        match &mut layout {
            Layout::Lists(count, is_open) => {
                let rest = match (line.split_once(':'), *is_open) {
                    (Some((head, rest)), false)
                        if number::index(head.trim(), base, n)? as usize == *count =>
                    {
                        *count += 1;
                        rest
                    }
                    (None, true) => line,
                    _ => return unexpected(),
                };
                *is_open = !rest.trim_end().ends_with(';');
                for word in rest.trim_end().trim_end_matches(';').split_whitespace() {
                    add(*count as u32 - 1, number::index(word, base, n)?)?;
                }
            }
            Layout::Edges(_, pending) => {
                for word in line.split_whitespace() {
                    let v = number::index(word, 0, n)?;
                    match pending.take() {
                        Some(u) => add(u, v)?,
                        None => *pending = Some(v),
                    }
                }
            }
            Layout::Matrix(count) => {
                for digit in line.chars().filter(|c| !c.is_whitespace()) {
                    match digit {
                        '0' if *count < n * n => {}
                        '1' if *count < n * n => add((*count / n) as u32, (*count % n) as u32)?,
                        _ => return unexpected(),
                    }
                    *count += 1;
                }
            }
        }
    }
    let (is_whole, mirror) = match layout {
        Layout::Lists(count, is_open) => (count == n && !is_open, Mirror::AllOrNone),
        Layout::Edges(size, pending) => (
            entries.len() == size && pending.is_none(),
            Mirror::AllOrNone,
        ),
        Layout::Matrix(count) => (count == n * n, Mirror::Required),
    };
    if !is_whole {
        return refuse(
            start,
            format!("the graph of order {n} under this heading is incomplete"),
        );
    }
    let labels = Labels::numbered(base);
    Ok(Record::new(
        entries.into_matrix(n, mirror, &labels)?,
        labels,
        start,
    ))
}
