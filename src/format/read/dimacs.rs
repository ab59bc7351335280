//! DIMACS graphs: comments `c …`, one problem line `p edge N M`, then `e U V` for each edge.
//!
//! Vertices count from 1. An edge may carry a weight, and `a U V W` is an arc, which needs its
//! reverse. Lines that describe vertices or their geometry are skipped.

use super::entries::{Entries, Mirror};
use crate::algebra::decimal::Number;
use crate::format::labels::Labels;
use crate::format::limits;
use crate::format::record::Record;
use crate::format::text::fault::{Parsed, quoted, refuse};
use crate::format::text::lines::Lines;
use crate::format::text::number;

/// `c : a b` is left to the adjacency lists.
pub fn is_comment(line: &str) -> bool {
    let mut words = line.split_whitespace();
    words.next() == Some("c") && words.next() != Some(":")
}

/// The numbers of vertices and edges, if `line` is a problem line.
pub fn problem(line: &str) -> Option<(usize, usize)> {
    match line.split_whitespace().take(5).collect::<Vec<_>>()[..] {
        ["p", kind, n, m] if kind.starts_with(char::is_alphabetic) && kind != "cnf" => {
            Some((number::size(n)?, number::size(m)?))
        }
        _ => None,
    }
}

pub fn read(lines: &mut Lines) -> Parsed<Record> {
    let is_skipped = |line: &str| {
        matches!(
            line.split_whitespace().next(),
            Some("c" | "n" | "d" | "v" | "x")
        )
    };
    lines.skip_while(is_comment)?;
    let Some((start, Some((order, size)))) =
        lines.next_data()?.map(|(at, line)| (at, problem(line)))
    else {
        return refuse(
            lines.number(),
            "expected the DIMACS problem line, `p edge VERTICES EDGES`",
        );
    };
    limits::VERTICES
        .check(order)
        .and(limits::EDGES.check(size))?;
    let (mut entries, mut mirror) = (Entries::default(), Mirror::Optional);
    let mut idle = 0;
    while let Some((at, line)) = lines.next_data()? {
        let mut words = line.split_whitespace();
        match [(); 5].map(|()| words.next()) {
            [Some(kind @ ("e" | "a")), Some(u), Some(v), weight, None] => {
                if kind == "a" {
                    mirror = Mirror::Required;
                }
                let weight = weight.map_or(Ok(Number::integer(1)), number::parse)?;
                entries.push(
                    number::index(u, 1, order)?,
                    number::index(v, 1, order)?,
                    weight,
                    at,
                )?;
                idle = 0;
            }
            _ if is_skipped(line) => idle = limits::VERTICES.check(idle + 1)?,
            [Some("p"), ..] => {
                lines.put_back();
                break;
            }
            _ => {
                return refuse(
                    at,
                    format!("expected an edge, `e U V`, not {}", quoted(line.trim())),
                );
            }
        }
    }
    let (labels, listed) = (Labels::numbered(1), entries.len());
    let matrix = entries.into_matrix(order, mirror, &labels)?;
    // Files that give each edge both ways count it once or twice.
    if listed != size && (matrix.size(), listed + matrix.loops()) != (size, 2 * size) {
        return refuse(
            start,
            format!("the problem line announces {size} edges, but {listed} follow"),
        );
    }
    Ok(Record::new(matrix, labels, start))
}
