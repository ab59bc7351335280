//! What a certifier's verdict costs in time and in memory, from the matrix's size and entries alone.

use libm::log2;

use super::criterion::Criterion;
use crate::algebra::lanes::Lanes;
use crate::budget::MAX_BYTES;
use crate::error::Error;
use crate::graph::Matrix;

/// The most vectors that one thread's factorisation may hold: 2 GiB. It is the same on every
/// machine, so that what is refused does not depend on where it runs.
pub const MAX_CELLS: usize = MAX_BYTES as usize / size_of::<Lanes>();

pub fn too_large(matrix: &Matrix, advice: &str) -> Error {
    Error::input(format!(
        "proved verdicts on this matrix of order {} need more than 2 GiB for each thread; {advice}",
        matrix.order()
    ))
}

/// Modelled core-seconds for each signing of a full block.
///
/// It takes the graph for an expander, the worst case: grids and disconnected graphs are cheaper.
pub fn verdict(matrix: &Matrix, criterion: &Criterion) -> f64 {
    let (n, m) = (matrix.order() as f64, matrix.size() as f64);
    let core = dense_core(n, m);
    let nanoseconds = match criterion.threshold() {
        None => 2.0 * (n + m) + 0.1 * core * m + 0.004 * core * core * core,
        Some(_) => 4.0 * (n + m) + 2.0 * core * core + 0.015 * core * core * core,
    };
    1e-9 * (10.0 + nanoseconds)
}

/// About the order of the dense matrix that sparse elimination leaves of a random graph.
pub fn dense_core(n: f64, m: f64) -> f64 {
    if m > n { n * (m - n) / (m + n) } else { 0.0 }
}

/// Every minor on these rows, each given by its edges, is below 2 to this power (Hadamard): the sum
/// of log₂ of the rows' lengths, rounded up by far more than its error.
pub fn hadamard_bits<Row: Iterator<Item = usize> + Clone>(
    matrix: &Matrix,
    rows: impl Iterator<Item = Row>,
) -> f64 {
    let row_bits = |edges: Row| {
        let squares = edges
            .clone()
            .map(|edge| matrix.small_numerator(edge).map(|x| x as f64 * x as f64));
        match squares.sum::<Option<f64>>() {
            Some(square) => log2(square.max(1.0)) / 2.0,
            None => {
                let longest = edges.clone().map(|edge| matrix.bits(edge)).max();
                longest.unwrap_or(0) as f64 + log2(edges.count() as f64) / 2.0
            }
        }
    };
    rows.map(row_bits).sum::<f64>() * (1.0 + 1e-6) + 1e-6
}
