//! The characteristic polynomial from its residues, each by Hessenberg's method in O(n³).

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::field::{Field, MAX_PRODUCTS, PRIME_BITS, primes};
use super::modular::combine;
use super::polynomial::Polynomial;
use crate::budget::cube;
use crate::graph::Matrix;

/// Above this many bits the primes could run out.
const MAX_BITS: u64 = 1 << 20;

/// No coefficient is longer than this. Each is a sum of principal minors, so by Hadamard's
/// inequality it is at most the product of 1 + |row| over all rows.
fn coefficient_bits(matrix: &Matrix) -> u64 {
    let mut squares = vec![BigInt::zero(); matrix.order()];
    for (edge, (u, v)) in matrix.edges().enumerate() {
        let square = matrix.numerator(edge).pow(2);
        if u != v {
            squares[v] += &square;
        }
        squares[u] += square;
    }
    // The number 1 + |row| is below (⌊16·|row|⌋ + 17)/16, and its eighth power gives eighths of a bit.
    let eighths = |square: BigInt| ((square << 8u8).sqrt() + 17u8).pow(8).bits() - 32;
    squares.into_iter().map(eighths).sum::<u64>().div_ceil(8)
}

/// The modelled steps of [`characteristic`], if it can be used.
pub fn steps(matrix: &Matrix) -> Option<u64> {
    let bits = Some(coefficient_bits(matrix)).filter(|&bits| bits <= MAX_BITS)?;
    let (n, m) = (matrix.order() as u64, matrix.size() as u64);
    let residues = m * (50 + matrix.largest_numerator().bits() / 8) + n * (600 + bits / 8);
    Some(
        cube(matrix.order())
            .saturating_add(residues)
            .saturating_mul(bits / (PRIME_BITS - 1) + 1),
    )
}

/// det(xI − B) for the matrix B of numerators, where [`steps`] allows it.
pub fn characteristic(matrix: &Matrix) -> Polynomial {
    let (n, bits) = (matrix.order(), coefficient_bits(matrix));
    let (mut coefficients, mut modulus) = (vec![BigInt::zero(); n + 1], BigInt::one());
    let mut primes = primes();
    while modulus.bits() <= bits + 1 {
        let p = primes.next().expect("the coefficients are short enough");
        let (field, mut rows) = (Field::new(p as f64), vec![vec![0.0; n]; n]);
        for ((u, v), weight) in matrix.edges().zip(field.weights(matrix)) {
            (rows[u][v], rows[v][u]) = (weight, weight);
        }
        reduce(field, &mut rows);
        for (c, residue) in coefficients.iter_mut().rev().zip(expand(field, &rows)) {
            combine(c, &modulus, (residue as i64).rem_euclid(p as i64) as u64, p);
        }
        modulus *= p;
    }
    Polynomial(coefficients)
}

fn subtract(field: Field, row: &mut [f64], factor: f64, other: &[f64]) {
    if factor != 0.0 {
        row.iter_mut()
            .zip(other)
            .for_each(|(x, y)| *x = field.reduce(*x - factor * y));
    }
}

/// Clears all entries below the subdiagonal, by similarity transformations.
fn reduce(field: Field, rows: &mut [Vec<f64>]) {
    for k in 1..rows.len() {
        crate::stop::check();
        let Some(pivot) = (k..rows.len()).find(|&i| rows[i][k - 1] != 0.0) else {
            continue;
        };
        rows.swap(k, pivot);
        rows.iter_mut().for_each(|row| row.swap(k, pivot));
        let (upper, lower) = rows.split_at_mut(k + 1);
        let inverse = field.invert(upper[k][k - 1]);
        let factors = Vec::from_iter(lower.iter().map(|row| field.reduce(row[k - 1] * inverse)));
        for (row, &factor) in lower.iter_mut().zip(&factors) {
            subtract(field, &mut row[k - 1..], factor, &upper[k][k - 1..]);
        }
        for row in rows.iter_mut() {
            let blocks = row[k + 1..]
                .chunks(MAX_PRODUCTS)
                .zip(factors.chunks(MAX_PRODUCTS));
            row[k] = blocks.fold(row[k], |sum, (xs, ys)| {
                field.reduce(xs.iter().zip(ys).fold(sum, |sum, (x, y)| sum + x * y))
            });
        }
    }
}

/// The characteristic polynomial of a Hessenberg matrix from the constant up, by its leading minors.
fn expand(field: Field, rows: &[Vec<f64>]) -> Vec<f64> {
    let mut minors = vec![vec![1.0]];
    for k in 0..rows.len() {
        crate::stop::check();
        let (mut next, mut below) = ([&[0.0], &minors[k][..]].concat(), 1.0);
        for i in (0..=k).rev() {
            subtract(
                field,
                &mut next,
                field.reduce(below * rows[i][k]),
                &minors[i],
            );
            below = field.reduce(below * rows[i][i.saturating_sub(1)]);
        }
        minors.push(next);
    }
    minors.swap_remove(rows.len())
}
