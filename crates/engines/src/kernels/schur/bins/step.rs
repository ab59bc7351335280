//! The arithmetic on one node of the tree, with a threshold in each lane.
//!
//! A node is a packed triangle B with a diagonal of at most 1, and a *margin* m. However its open
//! signs are chosen, the true Schur complement lies between B and B + mI. An elimination with
//! multipliers l makes the margin 1 + ‖l‖² times as large. A pivot below −m proves that every class
//! under the node fails. Any other pivot that is not positive makes the margin infinite, and then
//! nothing below is proved. An overflow or a NaN does the same, as it reaches the multipliers first.
//!
//! **Rounding.** Let u be the unit roundoff, and let a node of order k start with entries of at most
//! 2, the open ones included. If all pivots are positive, the computed ones are exact for a matrix
//! whose rows are off by less than (k² + 6k + 4)·u in sum. Otherwise, let G be the product of the
//! factors 1 + ‖l‖² so far. All that was subtracted has a norm below G − 1, so the step that leaves
//! order j errs by less than (max(2j, 5) + 4√j)·uG, which later steps magnify as they do the margin.
//! So [`delta`] covers both, if the diagonal is lowered by it and the margin raised by twice as much.
//!
//! **The last two rows.** For [a, b; b, c] let D = min(a, ac) − b², and let g = m·(2.1 + 1.1m). If
//! D > 0, both pivots are positive. If D < −g and a ≥ 0, then D = ac − b², as c ≤ 1, and so
//! (a + m)(c + m) < b². If D < −g and a < 0, then either a or c is below −m, or else
//! b² > m·(1 + m) ≥ (a + m)(c + m). In each case the class fails.

use fearless_simd::prelude::*;

use crate::algebra::cholesky::single::packed;
use crate::kernels::schur::float::{Float, Mask, Vector, splat};

/// More than single precision can move a node of this order, with its narrowing.
pub fn delta(order: usize) -> f32 {
    (order * order + 8 * order + 8) as f32 * f32::EPSILON / 2.0
}

/// An open entry of tI − A, as it stands on one of the sides tI − A and tI + A.
#[inline(always)]
pub fn on_side<F: Float>(entry: F, side: usize) -> F {
    if side == 0 { entry } else { -entry }
}

/// Eliminates the last vertex of a triangle, given its `column` with the open entries added and −1
/// over its pivot. Hands each entry of the complement to `put`, and gives 1 + ‖l‖².
#[inline(always)]
pub fn eliminate<S: Simd, F: Float>(
    simd: S,
    entry: impl Fn(usize) -> Vector<F, S>,
    column: &[Vector<F, S>],
    inverse: Vector<F, S>,
    mut put: impl FnMut(usize, Vector<F, S>),
) -> Vector<F, S> {
    let mut growth = splat::<S, F>(simd, 1.0);
    for i in 0..column.len() {
        let multiplier = column[i] * inverse;
        growth = multiplier.mul_add(multiplier, growth);
        for (j, &other) in column[..=i].iter().enumerate() {
            put(packed(i, j), multiplier.mul_add(other, entry(packed(i, j))));
        }
    }
    growth
}

/// A node of the first vertices, on each side.
#[derive(Clone, Copy)]
pub struct Node<V, const SIDES: usize, const TRIANGLE: usize> {
    pub entries: [[V; TRIANGLE]; SIDES],
    pub margins: [V; SIDES],
}

/// The open entries among the first three vertices.
pub struct Triple<F> {
    /// What each choice adds to the row of the third vertex.
    pub rows: Vec<[F; 2]>,
    /// The magnitudes of those.
    pub reach: [F; 2],
    /// The open entry between the first two, or zero. Both of its signs are counted in any case.
    pub last: F,
}

impl<F: Float> Triple<F> {
    /// In each lane that is `alive`, either the number of classes that hold, or a mark that some
    /// are not proved either way.
    #[inline(always)]
    pub fn count<S: Simd, const SIDES: usize>(
        &self,
        simd: S,
        node: &Node<Vector<F, S>, SIDES, 6>,
        mut alive: Mask<F, S>,
    ) -> (Vector<F, S>, Mask<F, S>) {
        let (zero, one) = (splat::<S, F>(simd, 0.0), splat::<S, F>(simd, 1.0));
        let (mut inverses, mut margin, mut positive) = ([zero; SIDES], zero, alive);
        for (side, entries) in node.entries.iter().enumerate() {
            alive &= !entries[5].simd_lt(-node.margins[side]);
            positive &= entries[5].simd_gt(zero);
            inverses[side] = -one / entries[5];
            let x = (entries[3].abs() + self.reach[0]) * inverses[side];
            let y = (entries[4].abs() + self.reach[1]) * inverses[side];
            margin = x
                .mul_add(x, y.mul_add(y, one))
                .mul_add(node.margins[side], margin);
        }
        let (mut count, mut nearest) = (zero, splat::<S, F>(simd, f64::INFINITY));
        for row in &self.rows {
            let mut least = [zero; 2];
            for (side, entries) in node.entries.iter().enumerate() {
                let x = entries[3] + on_side(row[0], side);
                let y = entries[4] + on_side(row[1], side);
                let (lx, ly) = (x * inverses[side], y * inverses[side]);
                let (a, c) = (lx.mul_add(x, entries[0]), ly.mul_add(y, entries[2]));
                let (b, product) = (ly.mul_add(x, entries[1]), a.min(a * c));
                let open = on_side(self.last, side);
                for (least, b) in least.iter_mut().zip([b + open, b - open]) {
                    let d = (-b).mul_add(b, product);
                    *least = if side == 0 { d } else { least.min(d) };
                }
            }
            for d in least {
                count += d.simd_gt(zero).select(one, zero);
            }
            nearest = nearest.min(least[0].abs().min(least[1].abs()));
        }
        let gate = margin * margin.mul_add(splat::<S, F>(simd, 1.1), splat::<S, F>(simd, 2.1));
        let clear = positive & nearest.simd_gt(gate);
        (clear.select(count, zero), alive & !clear)
    }
}
