//! Exact changes of scale that keep every verdict on every signing, and the numbers of the edges.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::threshold::Threshold;
use crate::graph::Matrix;

/// Diagonal entries may differ by this many bits before their rows are rescaled.
const SPREAD: u64 = 6;

/// An integer matrix without a common factor, and the threshold that goes with it.
///
/// At the threshold 0 each row and its column may take a factor of their own, so there the diagonal
/// is also made level. Floating point then sees every row, however small it was.
pub fn rescaled(matrix: &Matrix, threshold: &Threshold) -> (Matrix, Threshold) {
    let (primitive, multiple) = matrix.primitive();
    if threshold.t.is_zero() && !primitive.is_graph() && primitive.loops() == primitive.order() {
        return (levelled(unsquared(primitive)), threshold.clone());
    }
    (primitive, threshold.times(&multiple.recip()))
}

fn diagonal(matrix: &Matrix) -> Vec<BigInt> {
    let loops = (0..matrix.size()).filter(|&edge| matrix.is_loop(edge));
    loops.map(|edge| matrix.numerator(edge).abs()).collect()
}

/// DAD for a positive diagonal D, without a common factor.
fn congruent(matrix: &Matrix, factors: &[BigInt]) -> Matrix {
    let entry = |(edge, (u, v)): (usize, (usize, usize))| {
        matrix.numerator(edge) * &factors[u] * &factors[v]
    };
    matrix
        .reweighted(
            matrix.edges().enumerate().map(entry).collect(),
            BigInt::one(),
        )
        .primitive()
        .0
}

/// Undoes a scaling of some rows and columns of a matrix whose diagonal was constant, so that its
/// ties stay in small integers.
fn unsquared(matrix: Matrix) -> Matrix {
    let diagonal = diagonal(&matrix);
    let largest = diagonal.iter().max().cloned().unwrap_or_default();
    let factor = |entry: &BigInt| {
        let root = (&largest * entry).sqrt();
        (&root * &root == &largest * entry).then(|| BigRational::new(root, entry.clone()))
    };
    let factors = Vec::from_iter(
        diagonal
            .iter()
            .map(|entry| factor(entry).unwrap_or_else(BigRational::one)),
    );
    let mut common = BigInt::one();
    for factor in &factors {
        common *= (factor * &common).denom();
        if common > largest {
            return matrix;
        }
    }
    let level = congruent(
        &matrix,
        &Vec::from_iter(factors.iter().map(|factor| (factor * &common).to_integer())),
    );
    if level.largest_numerator() < matrix.largest_numerator() {
        level
    } else {
        matrix
    }
}

/// Raises the small rows and columns by powers of two.
fn levelled(matrix: Matrix) -> Matrix {
    let lengths: Vec<u64> = diagonal(&matrix).iter().map(BigInt::bits).collect();
    let longest = lengths.iter().copied().max().unwrap_or(0);
    let shifts = Vec::from_iter(
        lengths
            .iter()
            .map(|length| (longest - length).saturating_sub(SPREAD) / 2),
    );
    if shifts.iter().all(Zero::is_zero) {
        return matrix;
    }
    congruent(
        &matrix,
        &Vec::from_iter(shifts.into_iter().map(|shift| BigInt::one() << shift)),
    )
}
