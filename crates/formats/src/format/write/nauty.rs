//! graph6 and sparse6, as `formats.txt` of nauty defines them.

use std::io::Write;

use num_traits::{One, Signed};

use crate::error::{Error, Result};
use crate::format::limits;
use crate::format::text::six_bit::{self, BIAS};
use crate::graph::Matrix;

/// Up to this order a simple graph is always written as graph6.
const SMALL: usize = 100;

/// One line without its newline: graph6, or sparse6 for loops and for large graphs that it makes
/// shorter. `None` if an entry is neither 0 nor 1.
pub fn encode(matrix: &Matrix) -> Option<String> {
    let (n, m) = (matrix.order(), matrix.size());
    let is_sparse =
        n > SMALL && (m + n.min(m) / 2) * (six_bit::width(n) as usize + 1) < n * (n - 1) / 2;
    matrix
        .is_graph()
        .then(|| match is_sparse || matrix.loops() > 0 {
            true => sparse6(matrix),
            false => graph6(matrix),
        })
}

/// graph6 or sparse6 of the edges, and then a sign for each, with its magnitude unless that is 1.
/// If every entry is 1 there are no signs. `open` reads it back.
///
/// The text for a matrix is the same in every release.
pub fn signed_graph6(matrix: &Matrix) -> String {
    let (n, m) = (matrix.order(), matrix.size());
    let mut line = match matrix.loops() > 0 || (n > 62 && 32 * m < n * n) {
        true => sparse6(matrix),
        false => graph6(matrix),
    };
    for edge in 0..if matrix.is_graph() { 0 } else { m } {
        let magnitude = matrix.weight(edge).abs();
        line.push(if matrix.is_negative(edge) { '-' } else { '+' });
        line.extend((!magnitude.is_one()).then(|| magnitude.to_string()));
    }
    line
}

/// One line in just the format that was asked for, since some readers take only that one.
pub fn write(matrix: &Matrix, is_sparse: bool, out: &mut dyn Write) -> Result<()> {
    let problem = match () {
        () if !matrix.is_graph() => "graph6 and sparse6 hold no signs or weights; write graphml",
        () if is_sparse => return Ok(writeln!(out, "{}", sparse6(matrix))?),
        () if matrix.loops() > 0 => "graph6 holds no loops; write sparse6",
        () if matrix.order().pow(2) / 12 > limits::LINE.most => {
            "the graph is too large for graph6; write sparse6"
        }
        () => return Ok(writeln!(out, "{}", graph6(matrix))?),
    };
    Err(Error::input(problem))
}

pub fn graph6(matrix: &Matrix) -> String {
    let n = matrix.order();
    let mut bits = Bits::starting("", n);
    let start = bits.text.len();
    bits.text
        .resize(start + (n * n.saturating_sub(1) / 2).div_ceil(6), BIAS);
    for (u, v) in matrix.edges() {
        let bit = v * (v - 1) / 2 + u;
        bits.text[start + bit / 6] += 32 >> (bit % 6);
    }
    bits.finish()
}

pub fn sparse6(matrix: &Matrix) -> String {
    let n = matrix.order();
    let k = six_bit::width(n);
    let mut edges: Vec<u64> = matrix
        .edges()
        .map(|(u, v)| (v as u64) << 32 | u as u64)
        .collect();
    edges.sort_unstable();
    let mut bits = Bits::starting(":", n);
    let mut current = 0;
    for edge in edges {
        let (u, v) = (edge as u32 as usize, (edge >> 32) as usize);
        if v > current + 1 {
            bits.push(1 << k | v, k + 1);
        }
        bits.push(usize::from(v == current + 1) << k | u, k + 1);
        current = v;
    }
    let padding = (6 - bits.held) % 6;
    // Ones alone would step to the last vertex and then spell a loop on it.
    let spells_loop = padding > k && n == 1 << k && current + 2 == n;
    bits.push((1 << (padding - u32::from(spells_loop))) - 1, padding);
    bits.finish()
}

struct Bits {
    text: Vec<u8>,
    buffer: u64,
    held: u32,
}

impl Bits {
    fn starting(prefix: &str, n: usize) -> Self {
        let (escape, digits) = match n {
            0..=62 => ("", 1),
            63..=258_047 => ("~", 3),
            _ => ("~~", 6),
        };
        let mut bits = Self {
            text: [prefix, escape].concat().into(),
            buffer: 0,
            held: 0,
        };
        bits.push(n, 6 * digits);
        bits
    }

    fn push(&mut self, value: usize, width: u32) {
        self.buffer = self.buffer << width | value as u64;
        self.held += width;
        while self.held >= 6 {
            self.held -= 6;
            self.text.push(BIAS + (self.buffer >> self.held & 63) as u8);
        }
    }

    fn finish(self) -> String {
        String::from_utf8(self.text).expect("the characters are ASCII")
    }
}
