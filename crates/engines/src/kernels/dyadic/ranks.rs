//! The ranks of single classes, where the kernel modulo 2 is too large for a leaf.
//!
//! All odd pivots are eliminated with one class in each lane. What is left goes to Smith's normal
//! form over the 2-adic integers: the powers of two in the first k pivots add up to the least in any
//! minor of order k. That is below the length of the word unless all those minors are zero.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::search::{Layout, head};
use super::tower::Parities;
use crate::algebra::cholesky::single::packed;
use crate::classes::cost;
use crate::classes::cube::Cube;
use crate::classes::meter;
use crate::classes::scaling;
use crate::graph::Matrix;
use crate::kernels::words::Word;
use crate::routes;
use crate::simd::dispatch;

pub struct Ranks {
    layout: Layout,
    /// The rows that no odd pivot removes, and the row that pads, if there is one.
    left: usize,
    padding: usize,
    bits: f64,
}

impl Ranks {
    /// `None` if a minor may not fit in 63 bits.
    pub fn new(cube: &Cube) -> Option<Self> {
        let (matrix, (vertices, left)) =
            (&cube.matrix, Parities::new(&cube.matrix)?.by_odd_pivots());
        let bits = Some(scaling::bits(matrix)).filter(|&bits| bits < 63.0)?;
        let bits = bits.max(if routes::LONG_WORDS.is_taken(bits >= 32.0) {
            32.0
        } else {
            0.0
        });
        Some(Self {
            layout: Layout::new(matrix, &vertices, &cube.free)?,
            padding: vertices.len() - matrix.order(),
            left,
            bits,
        })
    }

    /// Modelled seconds for one class, if the matrix is suitable.
    pub fn rate(matrix: &Matrix) -> Option<f64> {
        let (n, left) = (
            matrix.order() as f64,
            Parities::new(matrix)?.nullity(0) as f64,
        );
        let slowdown = match scaling::bits(matrix) {
            ..32.0 => 1.0,
            ..63.0 => 6.0,
            _ => return None,
        };
        let products = slowdown * cost::DYADIC_PRODUCT * n * n * (n + 30.0) / 6.0;
        Some(products + cost::STEP * (30.0 + left * left * left / 2.0))
    }

    pub fn of(&self, level: Level, classes: &[u128]) -> Vec<usize> {
        meter::record(|| {
            cost::DYADIC_PRODUCT * (classes.len() * self.layout.order.pow(3)) as f64 / 6.0
        });
        dispatch!(level, simd => match self.bits < 32.0 {
            true => self.in_words::<_, i32>(simd, classes),
            false => self.in_words::<_, i64>(simd, classes),
        })
    }

    #[simd]
    fn in_words<S: Simd, T: Word>(&self, simd: S, classes: &[u128]) -> Vec<usize> {
        let (left, mut ranks) = (self.left, Vec::with_capacity(classes.len()));
        let (unused, mut rest) = (64 - 8 * size_of::<T>() as u32, Vec::new());
        for classes in classes.chunks(T::Native::<S>::LEN) {
            crate::stop::check();
            let (matrix, _) = head::<S, T>(simd, &self.layout, classes.iter().copied(), left);
            for lane in 0..classes.len() {
                let entry =
                    |i: usize, j: usize| matrix[packed(i.max(j), i.min(j))].as_slice()[lane].into();
                rest.clear();
                rest.extend((0..left * left).map(|at| entry(at / left, at % left)));
                ranks.push(
                    self.layout.order - self.padding + rank(&mut rest, left, 64 - unused) - left,
                );
            }
        }
        ranks
    }
}

/// The rank of a square matrix that is known modulo 2^`bits`, if no minor has so many twos but zero.
fn rank(entries: &mut [i64], order: usize, mut bits: u32) -> usize {
    for rank in 0..order {
        let twos = entries
            .iter()
            .fold(0, |any, entry| any | entry)
            .trailing_zeros();
        let Some(at) = entries
            .iter()
            .position(|entry| twos < bits && entry.trailing_zeros() == twos)
        else {
            return rank;
        };
        bits -= twos;
        let (row, column, odd) = (at - at % order, at % order, entries[at] >> twos);
        // The pivot's own row comes last, and becomes zero.
        for other in (1..=order).map(|step| (row + step * order) % (order * order)) {
            let multiplier = entries[other + column] >> twos;
            for j in (0..order).filter(|_| multiplier != 0) {
                entries[other + j] = entries[other + j]
                    .wrapping_mul(odd)
                    .wrapping_sub(multiplier.wrapping_mul(entries[row + j]));
            }
        }
    }
    order
}
