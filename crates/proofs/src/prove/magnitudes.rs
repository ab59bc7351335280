//! Bounds on the value of every signing, from the magnitudes of the entries, in linear time.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::sides::Sides;
use crate::algebra::real::Real;
use crate::graph::{Adjacency, Diagonal, Forest, Matrix};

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

/// A value that the spectral radius of a signed matrix does not exceed, from Gershgorin's discs for
/// its square. It is attained if the rows are orthogonal. `None` as soon as it is seen to be well above
/// `most`, which for most matrices is in the first row.
pub fn ceiling_by_square(signed: &Matrix, most: f64) -> Option<Real> {
    let entry = |edge| {
        signed
            .small_numerator(edge)
            .filter(|x| x.unsigned_abs() >> 30 == 0)
    };
    let most = (most * signed.denominator().to_f64()?).powi(2) * 1.001;
    let (adjacency, mut largest) = (Adjacency::new(signed), 0);
    let (mut row, mut reached) = (vec![0i128; signed.order()], Vec::new());
    for u in 0..signed.order() {
        crate::stop::check();
        for (w, first) in adjacency.arcs(u) {
            for (v, second) in adjacency.arcs(w) {
                row[v] += i128::from(entry(first)? * entry(second)?);
                reached.push(v);
            }
        }
        let sum: i128 = reached
            .drain(..)
            .map(|v| std::mem::take(&mut row[v]).abs())
            .sum();
        largest = Some(sum.max(largest)).filter(|&sum| sum as f64 <= most)?;
    }
    let unit = BigRational::new_raw(BigInt::one(), signed.denominator().clone());
    Some(Real::surd(unit, largest.into()))
}
