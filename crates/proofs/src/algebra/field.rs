//! Arithmetic modulo a prime below 2^24, carried out exactly in doubles: one, or one in each lane.
//!
//! A reduced residue is at most p/2 + 1 < 2^23 in absolute value, so a sum of up to 64 products is
//! an integer of at most 2^52 and nothing is rounded, with or without fused multiplication.

use std::sync::LazyLock;

use super::lanes::Doubles;
use super::modular::{entry, inverse, primes_below};
use crate::graph::Matrix;

/// The products that may be summed before [`Field::reduce`].
pub const MAX_PRODUCTS: usize = 64;

/// Each of the [`primes`] has more bits than this.
pub const PRIME_BITS: u64 = 23;

/// Adding and subtracting this rounds a number below 2^51 to the nearest integer.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// The primes between 2^23 and 2^24, from the largest down. Their product exceeds 2^(12·10^6).
pub fn primes() -> impl Iterator<Item = u64> {
    static FIRST: LazyLock<Vec<u64>> = LazyLock::new(|| primes_below(1 << 24).take(64).collect());
    let later = primes_below(FIRST[FIRST.len() - 1]).take_while(|&p| p > 1 << PRIME_BITS);
    FIRST.iter().copied().chain(later)
}

/// The primes that divide no entry of the matrix, so that its support is the same modulo each.
pub fn primes_for(matrix: &Matrix) -> impl Iterator<Item = u64> + '_ {
    primes().filter(|&p| (0..matrix.size()).all(|edge| entry(matrix, edge, p) != 0))
}

/// The integers modulo an odd prime.
#[derive(Debug, Clone, Copy)]
pub struct Field<V = f64> {
    minus_p: V,
    reciprocal: V,
}

impl<V: Doubles> Field<V> {
    #[inline(always)]
    pub fn new(p: V) -> Self {
        Self {
            minus_p: p.filled(0.0) - p,
            reciprocal: p.filled(1.0) / p,
        }
    }

    #[inline(always)]
    pub fn constant(self, value: f64) -> V {
        self.minus_p.filled(value)
    }

    /// The reduced residue of an integer of at most 2^52. It is 0 exactly for a multiple of p.
    #[inline(always)]
    pub fn reduce(self, x: V) -> V {
        let rounder = self.constant(ROUNDER);
        let quotient = x.times_plus(self.reciprocal, rounder) - rounder;
        quotient.times_plus(self.minus_p, x)
    }
}

impl Field {
    pub fn prime(self) -> u64 {
        -self.minus_p as u64
    }

    /// The inverse of a residue that is not zero.
    pub fn invert(self, x: f64) -> f64 {
        let p = self.prime();
        self.reduce(inverse((x as i64).rem_euclid(p as i64) as u64, p) as f64)
    }

    /// The numerators of the matrix, edge by edge.
    pub fn weights(self, matrix: &Matrix) -> Vec<f64> {
        let weight = |edge| self.reduce(entry(matrix, edge, self.prime()) as f64);
        (0..matrix.size()).map(weight).collect()
    }

    /// Inverts a square matrix, given by rows, by Gauss and Jordan. `None` if it is singular.
    pub fn inverse(self, mut rows: Vec<Vec<f64>>) -> Option<Vec<Vec<f64>>> {
        let n = rows.len();
        for (i, row) in rows.iter_mut().enumerate() {
            row.extend((0..n).map(|j| f64::from(i == j)));
        }
        for k in 0..n {
            let at = (k..n).find(|&i| rows[i][k] != 0.0)?;
            rows.swap(k, at);
            let scale = self.invert(rows[k][k]);
            let pivot: Vec<f64> = rows[k].iter().map(|x| self.reduce(x * scale)).collect();
            for row in rows.iter_mut().filter(|row| row[k] != 0.0) {
                let factor = row[k];
                for (x, y) in row.iter_mut().zip(&pivot).skip(k) {
                    *x = self.reduce(*x - factor * y);
                }
            }
            rows[k] = pivot;
        }
        Some(rows.iter().map(|row| row[n..].to_vec()).collect())
    }
}
