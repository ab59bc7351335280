//! The register-blocked matrix product, lane by lane, in which both eliminations spend their time.

use std::array::from_fn;

use fearless_simd::prelude::*;

use super::lanes::{Lanes, Precision};

/// The first `depth` cells of `N` consecutive rows, which are `stride` apart. Past the last row of
/// `cells` that one repeats, so a tile over the edge needs no code of its own.
#[inline(always)]
pub fn rows<const N: usize>(
    cells: &[Lanes],
    first: usize,
    stride: usize,
    depth: usize,
) -> [&[Lanes]; N] {
    let last = &cells[cells.len() - stride..];
    let mut rows = [&last[..depth]; N];
    for (i, row) in (first..).zip(&mut rows) {
        if let Some(cells) = cells.get(i * stride..i * stride + depth) {
            *row = cells;
        }
    }
    rows
}

/// Twelve sums, three factors and one more fill the sixteen registers of AVX2.
pub const TILE_ROWS: usize = 4;
pub const TILE_COLUMNS: usize = 3;

pub type Tile<P> = [[<P as Precision>::Vector; TILE_COLUMNS]; TILE_ROWS];

/// The dot product of each row of `left` with each row of `right`. All have the same length.
#[inline(always)]
pub fn tile<P: Precision>(
    simd: P,
    left: [&[Lanes]; TILE_ROWS],
    right: [&[Lanes]; TILE_COLUMNS],
) -> Tile<P> {
    let mut sums = [[simd.constant(0.0); TILE_COLUMNS]; TILE_ROWS];
    for k in 0..left[0].len() {
        let factors = [
            right[0][k].get(simd),
            right[1][k].get(simd),
            right[2][k].get(simd),
        ];
        for (sums, row) in sums.iter_mut().zip(left) {
            let entry = row[k].get(simd);
            for (sum, factor) in sums.iter_mut().zip(factors) {
                *sum = entry.mul_add(factor, *sum);
            }
        }
    }
    sums
}

/// The product of two matrices, each stored as rows of length `depth`, the second transposed.
pub struct Product<'a> {
    pub left: &'a [Lanes],
    pub right: &'a [Lanes],
    pub depth: usize,
    /// Whether only entries (i, j) with j ≤ i are needed. A few more are computed all the same.
    pub lower: bool,
}

impl Product<'_> {
    /// Replaces `target[row(i) + column(j)]` by `combine` of it and entry (i, j) of the product.
    #[inline(always)]
    pub fn apply<P: Precision>(
        self,
        simd: P,
        target: &mut [Lanes],
        (row, column): (impl Fn(usize) -> usize, impl Fn(usize) -> usize),
        combine: impl Fn(P::Vector, P::Vector) -> P::Vector,
    ) {
        let (height, width) = (self.left.len() / self.depth, self.right.len() / self.depth);
        for i in (0..height).step_by(TILE_ROWS) {
            crate::stop::check();
            let left = rows(self.left, i, self.depth, self.depth);
            let starts: [usize; TILE_ROWS] = from_fn(|at| row((i + at).min(height - 1)));
            let end = if self.lower {
                width.min(i + TILE_ROWS)
            } else {
                width
            };
            let mut j = 0;
            while j < end {
                let mut sums = tile(simd, left, rows(self.right, j, self.depth, self.depth));
                let columns: [usize; TILE_COLUMNS] = from_fn(|at| column((j + at).min(width - 1)));
                // All reads come before all writes, so a repeated entry is written twice alike.
                for (sums, start) in sums.iter_mut().zip(starts) {
                    for (sum, column) in sums.iter_mut().zip(columns) {
                        *sum = combine(target[start + column].get(simd), *sum);
                    }
                }
                for (sums, start) in sums.into_iter().zip(starts) {
                    for (sum, column) in sums.into_iter().zip(columns) {
                        target[start + column].set(sum);
                    }
                }
                j += TILE_COLUMNS;
            }
        }
    }
}
