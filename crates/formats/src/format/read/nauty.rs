//! graph6 and sparse6, a graph a line, as `formats.txt` of nauty defines them.
//!
//! Both pack six bits into each character from `?` to `~`. Time is linear in the line, and memory
//! in the edges. Signs may follow, one for each edge and each with its magnitude unless that is 1.

use super::basics::{Error, Matrix, Result, limits, number, refuse, words};
use super::entries::{Entries, PARALLEL};
use crate::format::text::six_bit::{self, BIAS};

const INCREMENTAL: &str =
    "an incremental sparse6 line has no signs, and follows a graph without any";
const HEADERS: [&str; 3] = [">>graph6<<", ">>sparse6<<", ">>digraph6<<"];

/// `line` without a header such as `>>graph6<<`.
pub fn strip_header(line: &str) -> &str {
    let stripped = HEADERS.iter().find_map(|header| line.strip_prefix(header));
    stripped.map_or(line, str::trim_start)
}

/// Whether `line` is a header alone, or a report that a nauty program wrote beside its graphs.
pub fn is_remark(line: &str) -> bool {
    line.starts_with('>')
        && (line.starts_with(">A ") || line.starts_with(">Z ") || strip_header(line).is_empty())
}

/// Whether `line` has only characters of these formats.
pub fn is_six_bit(line: &str) -> bool {
    let line = line.trim();
    let body = line.strip_prefix([':', ';', '&']).unwrap_or(line);
    !body.is_empty() && body.bytes().all(|byte| (BIAS..=126).contains(&byte))
}

/// Whether `line` is surely meant as one of these formats, at no cost in memory.
pub fn is_graph(line: &str) -> bool {
    let (support, signs) = words::split_before(line, is_sign);
    let are_signs = signs
        .chars()
        .all(|c| is_sign(c) || c == '/' || c.is_ascii_digit());
    let line = if are_signs { support } else { line };
    let has_length =
        |(n, body): (usize, &[u8])| body.len() == (n * n.saturating_sub(1) / 2).div_ceil(6);
    strip_header(line).len() < line.len()
        || is_six_bit(line)
            && (line.starts_with([':', '&'])
                || !line.starts_with(';') && split_order(line.as_bytes()).is_ok_and(has_length))
}

/// Reads one line. An incremental line gives its differences from the `previous` graph.
#[inline]
pub fn decode(line: &str, previous: Option<&Matrix>) -> Result<Matrix> {
    // Signs and digits are no characters of either format.
    match line.as_bytes() {
        [_, .., ..BIAS | 127..] if line.contains(is_sign) => signed(line),
        _ => unsigned(line, previous),
    }
}

fn is_sign(c: char) -> bool {
    matches!(c, '+' | '-' | '−')
}

#[cold]
fn signed(line: &str) -> Result<Matrix> {
    let (support, signs) = words::split_before(line, is_sign);
    if support.starts_with(';') {
        return refuse!(_ => "{INCREMENTAL}");
    }
    let support = unsigned(support, None)?;
    let (count, size) = (signs.matches(is_sign).count(), support.size());
    if count != size {
        return refuse!(_ => "the graph has {size} edges, but {count} signs follow it");
    }
    let mut entries = Entries::default();
    let parts = signs.matches(is_sign).zip(signs.split(is_sign).skip(1));
    for ((u, v), (sign, magnitude)) in support.edges().zip(parts) {
        let weight =
            number::parse(&[sign, if magnitude.is_empty() { "1" } else { magnitude }].concat())?;
        if weight.to_integer() == Some(0) {
            return refuse!(_ => "edge ({u},{v}) has the magnitude 0");
        }
        entries
            .push(u as u32, v as u32, weight, 0)
            .map_err(|fault| fault.error)?;
    }
    entries
        .into_matrix(support.order())
        .map_err(|fault| fault.error)
}

fn unsigned(line: &str, previous: Option<&Matrix>) -> Result<Matrix> {
    match line.as_bytes() {
        [b'&', ..] => refuse!(_ =>
            "this is digraph6, and a directed graph has no symmetric matrix; nauty's underlyingg gives its undirected graph"),
        // networkx spends a bit on each vertex number even at order 1, and so writes its loop thus.
        b":@N" => Matrix::from_edges(1, [(0, 0)]),
        [b':', ..] => {
            let (n, body) = split_order(six_bit(line, 1, "sparse6")?)?;
            let matrix = Matrix::from_edges(n, sparse_edges(n, body)?);
            matrix.map_err(|error| Error::input(format!("{error}: {PARALLEL}")))
        }
        [b';', ..] => {
            let previous = previous.ok_or_else(|| {
                Error::input("an incremental sparse6 line needs a graph before it")
            })?;
            if !previous.is_graph() {
                return refuse!(_ => "{INCREMENTAL}");
            }
            let n = previous.order();
            let mut edges: Vec<_> = sparse_edges(n, six_bit(line, 1, "sparse6")?)?.collect();
            edges.extend(previous.edges());
            edges.sort();
            let odd = edges
                .chunk_by(|a, b| a == b)
                .filter(|run| run.len() % 2 == 1);
            limits::EDGES.check(odd.clone().count())?;
            Matrix::from_edges(n, odd.map(|run| run[0]))
        }
        _ => {
            let (n, body) = split_order(six_bit(line, 0, "graph6")?)?;
            dense(n, body)
        }
    }
}

fn six_bit<'a>(line: &'a str, skip: usize, format: &str) -> Result<&'a [u8]> {
    let bytes = &line.as_bytes()[skip..];
    match bytes.iter().position(|byte| !(BIAS..=126).contains(byte)) {
        None => Ok(bytes),
        Some(at) => refuse!(_ =>
            "{:?} in column {} is not a character of {format}", line[skip + at..].chars().next().unwrap_or_default(), skip + at + 1),
    }
}

fn split_order(bytes: &[u8]) -> Result<(usize, &[u8])> {
    let parts = match bytes {
        [126, 126, rest @ ..] => rest.split_at_checked(6),
        [126, rest @ ..] => rest.split_at_checked(3),
        _ => bytes.split_at_checked(1),
    };
    let (digits, body) =
        parts.ok_or_else(|| Error::input("the line is truncated within its number of vertices"))?;
    let n = digits
        .iter()
        .fold(0, |n, byte| n << 6 | usize::from(byte - BIAS));
    Ok((limits::VERTICES.check(n)?, body))
}

fn dense(n: usize, body: &[u8]) -> Result<Matrix> {
    let bits = n * n.saturating_sub(1) / 2;
    let length = bits.div_ceil(6);
    if body.len() != length {
        let fault = match body.len() < length {
            true => "truncated",
            false => "too long",
        };
        return refuse!(_ =>
            "the line is {fault}: graph6 for {n} vertices has {length} characters after the order, not {}", body.len());
    }
    let padding = |last: &u8| (last - BIAS) & ((1 << (6 * length - bits)) - 1);
    if body.last().map_or(0, padding) != 0 {
        return refuse!(_ => "the line is damaged: graph6 pads its last character with zeros");
    }
    let size = body
        .iter()
        .map(|byte| (byte - BIAS).count_ones() as usize)
        .sum();
    limits::afford(16 * limits::EDGES.check(size)?)?;
    // Column `v` starts at bit `first`; `rest` is what is left of the character before `next`.
    let (mut v, mut first, mut next, mut rest) = (0, 0, 0, 0u8);
    let edges = (0..size).map(|_| {
        while rest == 0 {
            (rest, next) = (body[next] - BIAS, next + 1);
        }
        let high = rest.ilog2() as usize;
        rest ^= 1 << high;
        let bit = 6 * next - 1 - high;
        while bit >= first + v {
            (first, v) = (first + v, v + 1);
        }
        (bit - first, v)
    });
    Matrix::from_edges(n, edges)
}

/// The edges of a sparse6 body. The format has no length to check, but what follows the last edge
/// must be padding: less than a character, and all ones after its first bit.
fn sparse_edges(n: usize, body: &[u8]) -> Result<impl Iterator<Item = (usize, usize)>> {
    let k = six_bit::width(n);
    let mut edges: Vec<(u32, u32)> = Vec::new();
    let (mut v, mut buffer, mut held, mut read, mut used) = (0, 0u64, 0, 0, 0);
    'line: for byte in body {
        buffer = buffer << 6 | u64::from(byte - BIAS);
        held += 6;
        while held > k {
            held -= k + 1;
            read += k as usize + 1;
            v += (buffer >> (held + k) & 1) as usize;
            let x = (buffer >> held) as usize & ((1 << k) - 1);
            if v.max(x) >= n {
                break 'line;
            } else if x > v {
                v = x;
            } else {
                if edges.last() == Some(&(x as u32, v as u32)) {
                    return refuse!(_ => "edge ({x},{v}) is given twice: {PARALLEL}");
                }
                limits::EDGES.check(edges.len() + 1)?;
                limits::reserve(&mut edges, 1)?;
                edges.push((x as u32, v as u32));
                used = read;
            }
        }
    }
    limits::afford(16 * edges.len())?;
    let spare = 6 * body.len() - used;
    let ones = |count: usize| (body[body.len() - 1] - BIAS).trailing_ones() as usize >= count;
    if spare >= 6 || (spare > 1 && !ones(spare - 1)) {
        return refuse!(_ =>
            "the line is truncated or too long: it does not end as sparse6 for {n} vertices does");
    }
    Ok(edges.into_iter().map(|(u, v)| (u as usize, v as usize)))
}
