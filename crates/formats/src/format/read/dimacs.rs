//! DIMACS graphs: comments `c …`, one problem line `p edge N M`, then `e U V` for each edge.
//!
//! Vertices count from 1. An edge may carry a weight, and `a U V W` is an arc, which needs its
//! reverse. The PACE challenges leave out the `e`.

use super::basics::{
    Labels, Lines, Number, Parsed, ReadOptions, Record, limits, number, quoted, refuse, words,
};
use super::entries::{Entries, Mirror};
use super::weights::ONE;

/// The lines that hold no edges, by their letter.
#[rustfmt::skip]
const OTHER_LINES: [(&str, &str); 6] = [
    ("n", "weights of vertices"), ("d", "geometry"), ("v", "geometry or solution"),
    ("x", "parameters"), ("s", "solution"), ("l", "solution"),
];

/// `c : a b` is left to the adjacency lists.
pub fn is_comment(line: &str) -> bool {
    let mut words = line.split_whitespace();
    words.next() == Some("c") && words.next() != Some(":")
}

/// The numbers of vertices and edges, if `line` is a problem line.
pub fn problem(line: &str) -> Option<(usize, usize)> {
    match line.split_whitespace().take(6).collect::<Vec<_>>()[..] {
        ["p", kind, n, m] if kind.starts_with(char::is_alphabetic) && kind != "cnf" => {
            Some((number::size(n)?, number::size(m)?))
        }
        // A bipartite graph, with the sizes of its two sides.
        ["p", "ocr", a, b, m] => Some((
            number::size(a)?.saturating_add(number::size(b)?),
            number::size(m)?,
        )),
        _ => None,
    }
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Parsed<Record> {
    lines.skip_while(is_comment)?;
    let Some((start, Some((order, size)))) =
        lines.next_data()?.map(|(at, line)| (at, problem(line)))
    else {
        return refuse!(lines.number() =>
            "expected the DIMACS problem line, `p edge VERTICES EDGES`");
    };
    limits::VERTICES
        .check(order)
        .and(limits::EDGES.check(size))?;
    let (mut entries, mut mirror) = (Entries::default(), Mirror::Optional);
    let (mut idle, mut dropped) = (0, Vec::new());
    while let Some((at, line)) = lines.next_data()? {
        let mut words = line.split_whitespace();
        let (u, v, weight) = match [(); 5].map(|()| words.next()) {
            [Some(kind @ ("e" | "a")), Some(u), Some(v), weight, None] => {
                if kind == "a" {
                    mirror = Mirror::Required;
                }
                (u, v, weight)
            }
            [Some(u), Some(v), weight, None, _] if number::natural(u).is_some() => (u, v, weight),
            [Some("p"), ..] => {
                lines.put_back();
                break;
            }
            [letter, ..] => {
                let what = OTHER_LINES.iter().find(|other| Some(other.0) == letter);
                if what.is_none() && letter != Some("c") {
                    return refuse!(at => "expected an edge, `e U V`, not {}", quoted(line.trim()));
                }
                dropped.extend(what.map(|x| x.1).filter(|what| !dropped.contains(what)));
                idle = limits::VERTICES.check(idle + 1)?;
                continue;
            }
        };
        let mut weight = weight.map_or(Ok(ONE), |text| {
            words::sign(text).map_or_else(|| number::parse(text), |sign| Ok(Number::integer(sign)))
        })?;
        if options.drops_weights() && weight != ONE {
            weight = ONE;
            dropped.extend(Some("weights").filter(|what| !dropped.contains(what)));
        }
        let [u, v] = number::place([u, v], [order; 2])?;
        entries.push(u, v, weight, at)?;
        idle = 0;
    }
    let mut record = entries.into_record(order, mirror, Labels::numbered(1), start, options)?;
    let (matrix, listed) = (&record.matrix, record.listed);
    // Files that give each edge both ways count it once or twice.
    let is_kept = matrix.size() == size || !options.opposite.refuses();
    if listed != size && !(is_kept && listed + matrix.loops() == 2 * size) {
        return refuse!(start => "the problem line announces {size} edges, but {listed} follow");
    }
    record.reading.dropped = dropped.into_iter().map(String::from).collect();
    Ok(record)
}
