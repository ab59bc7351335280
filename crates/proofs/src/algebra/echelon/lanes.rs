//! Gaussian elimination modulo a prime on one dense matrix in each lane: k³/3 multiplications.
//!
//! Nothing is inverted. Within a panel each entry is brought up to date only when it is needed
//! (Crout's order), scaled by the product P of the panel's pivots so far. With d_t the pivots and
//! w_t the product of those after d_t, that entry is P·a_ij − Σ w_t·l_it·u_tj.

use fearless_simd::{f64x4, prelude::*};

use crate::algebra::field::Field;
use crate::algebra::lanes::{LANES, Lanes};
use crate::algebra::product::Product;
use crate::integer::ones;

const WIDTH: usize = 12;

/// The cells that [`eliminate`] needs for a matrix of order `k`.
pub fn cells(k: usize) -> usize {
    k.saturating_mul(k + 2 * WIDTH)
}

/// For each singular lane, the first column that depends on those before it.
pub type Dependent = [Option<usize>; LANES];

/// Eliminates in the given `lanes` of the k × k matrix at the start of `cells`. The rows before a
/// lane's dependent column are left in echelon form, on and above the diagonal.
#[inline(always)]
pub fn eliminate<S: Simd>(
    field: Field<f64x4<S>>,
    k: usize,
    mut lanes: u64,
    cells: &mut [Lanes],
) -> Dependent {
    let simd = field.constant(0.0).simd;
    let mut dependent = [None; LANES];
    for first in (0..k).step_by(WIDTH) {
        crate::stop::check();
        let end = k.min(first + WIDTH);
        let mut panel = Panel {
            field,
            k,
            first,
            scale: field.constant(1.0),
            weights: [field.constant(1.0); WIDTH],
        };
        for j in first..end {
            panel.update_column(j, cells);
            for lane in ones(lanes & cells[j * k + j].mask(|pivot| pivot == 0.0)) {
                if !exchange_rows(cells, k, (first, j), lane) {
                    dependent[lane] = Some(j);
                    lanes &= !(1 << lane);
                }
            }
            if lanes == 0 {
                return dependent;
            }
            panel.update_row(j, cells);
            let pivot = cells[j * k + j].get(simd);
            panel.scale = field.reduce(panel.scale * pivot);
            for weight in &mut panel.weights[..j - first] {
                *weight = field.reduce(*weight * pivot);
            }
        }
        panel.update_rest(end, cells);
    }
    dependent
}

/// Brings a non-zero entry of column `j` to the diagonal in one lane, if there is one.
fn exchange_rows(cells: &mut [Lanes], k: usize, (first, j): (usize, usize), lane: usize) -> bool {
    let (own, below) = cells[j * k..k * k].split_at_mut(k);
    let Some(other) = below.chunks_exact_mut(k).find(|row| row[j].0[lane] != 0.0) else {
        return false;
    };
    for (a, b) in own[first..].iter_mut().zip(&mut other[first..]) {
        std::mem::swap(&mut a.0[lane], &mut b.0[lane]);
    }
    true
}

struct Panel<S: Simd> {
    field: Field<f64x4<S>>,
    k: usize,
    first: usize,
    scale: f64x4<S>,
    weights: [f64x4<S>; WIDTH],
}

impl<S: Simd> Panel<S> {
    /// −w_t times the entries at `start`, `start + stride`, …, for the first `depth` pivots.
    #[inline(always)]
    fn weighted(
        &self,
        cells: &[Lanes],
        start: usize,
        stride: usize,
        depth: usize,
    ) -> [f64x4<S>; WIDTH] {
        let mut factors = self.weights;
        for (t, factor) in factors[..depth].iter_mut().enumerate() {
            *factor = self
                .field
                .reduce(-*factor * cells[start + t * stride].get(self.scale.simd));
        }
        factors
    }

    #[inline(always)]
    fn update_column(&self, j: usize, cells: &mut [Lanes]) {
        let (simd, k, depth) = (self.scale.simd, self.k, j - self.first);
        let factors = self.weighted(cells, self.first * k + j, k, depth);
        for row in cells[j * k..k * k].chunks_exact_mut(k) {
            let mut sum = self.scale * row[j].get(simd);
            for (factor, entry) in factors.iter().zip(&row[self.first..j]) {
                sum = factor.mul_add(entry.get(simd), sum);
            }
            row[j].set(self.field.reduce(sum));
        }
    }

    #[inline(always)]
    fn update_row(&self, j: usize, cells: &mut [Lanes]) {
        let (simd, k, depth) = (self.scale.simd, self.k, j - self.first);
        let factors = self.weighted(cells, j * k + self.first, 1, depth);
        let (above, own) = cells[self.first * k..(j + 1) * k].split_at_mut(depth * k);
        for (column, cell) in own.iter_mut().enumerate().skip(j + 1) {
            let mut sum = self.scale * cell.get(simd);
            for (t, factor) in factors[..depth].iter().enumerate() {
                sum = factor.mul_add(above[t * k + column].get(simd), sum);
            }
            cell.set(self.field.reduce(sum));
        }
    }

    /// Updates the rows and columns from `end` on, after a whole panel.
    #[inline(always)]
    fn update_rest(&self, end: usize, cells: &mut [Lanes]) {
        let (field, scale, k) = (self.field, self.scale, self.k);
        let (matrix, spare) = cells.split_at_mut(k * k);
        let (left, right) = spare[..2 * (k - end) * WIDTH].split_at_mut((k - end) * WIDTH);
        for (at, (left, right)) in (end..).zip(
            left.as_chunks_mut::<WIDTH>()
                .0
                .iter_mut()
                .zip(right.as_chunks_mut::<WIDTH>().0),
        ) {
            left.copy_from_slice(&matrix[at * k + self.first..][..WIDTH]);
            let factors = self.weighted(matrix, self.first * k + at, k, WIDTH);
            right
                .iter_mut()
                .zip(factors)
                .for_each(|(cell, factor)| cell.set(factor));
        }
        let product = Product {
            left,
            right,
            depth: WIDTH,
            lower: false,
        };
        product.apply(
            scale.simd,
            matrix,
            (|i| (end + i) * k, |j| end + j),
            #[inline(always)]
            |cell, sum| field.reduce(scale.mul_add(cell, sum)),
        );
    }
}
