//! Bounds on the value of every signing, from the magnitudes of the entries, in linear time.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::sides::Sides;
use crate::algebra::real::Real;
use crate::graph::{Diagonal, Forest, Matrix};

/// The least and the greatest that a signing can make σ·a for a loop a, with σ at its worst.
fn loop_range(entry: BigInt, sides: Sides, diagonal: Diagonal) -> [BigInt; 2] {
    match (sides, diagonal) {
        (Sides::Both, _) => [entry.abs(), entry.abs()],
        (_, Diagonal::Signed) => [-entry.abs(), entry.abs()],
        (Sides::Upper, Diagonal::Fixed) => [entry.clone(), entry],
        (Sides::Lower, Diagonal::Fixed) => [-&entry, -entry],
    }
}

/// The largest sum over a row of what `term` makes of each edge.
fn largest_row_sum(matrix: &Matrix, term: impl Fn(usize) -> BigInt) -> BigInt {
    let mut sums = vec![BigInt::zero(); matrix.order()];
    for (edge, (u, v)) in matrix.edges().enumerate() {
        let term = term(edge);
        if u != v {
            sums[v] += &term;
        }
        sums[u] += term;
    }
    sums.into_iter().max().unwrap_or_default()
}

/// A value that no signing exceeds: the right end of Gershgorin's discs.
pub fn ceiling(matrix: &Matrix, sides: Sides, diagonal: Diagonal) -> BigRational {
    if matrix.is_simple_graph() {
        return BigInt::from(matrix.max_degree()).into();
    }
    let largest = largest_row_sum(matrix, |edge| {
        if matrix.is_loop(edge) {
            let [_, greatest] = loop_range(matrix.numerator(edge), sides, diagonal);
            greatest
        } else {
            matrix.numerator(edge).abs()
        }
    });
    BigRational::new(largest, matrix.denominator().clone())
}

/// A value that no signing is below. For a spectral radius it is the greatest length of a row;
/// otherwise the best Rayleigh quotient of a unit vector, or of ±1 on the ends of an edge.
pub fn floor(matrix: &Matrix, sides: Sides, diagonal: Diagonal) -> Real {
    let unit = BigRational::new_raw(BigInt::one(), matrix.denominator().clone());
    if sides == Sides::Both || Forest::new(matrix).bipartite {
        let square = if matrix.is_graph() {
            matrix.max_degree().into()
        } else {
            largest_row_sum(matrix, |edge| matrix.numerator(edge).pow(2))
        };
        return Real::surd(unit, square);
    }
    let mut least = vec![BigInt::ZERO; matrix.order()];
    for (edge, (v, _)) in matrix.edges().enumerate().filter(|(_, (u, v))| u == v) {
        [least[v], _] = loop_range(matrix.numerator(edge), sides, diagonal);
    }
    let links = matrix.edges().enumerate().filter(|(_, (u, v))| u != v);
    let pairs =
        links.map(|(edge, (u, v))| &least[u] + &least[v] + 2 * matrix.numerator(edge).abs());
    let twice: Option<BigInt> = pairs.chain(least.iter().map(|x| 2 * x)).max();
    (unit * twice.unwrap_or_default() / BigInt::from(2)).into()
}
