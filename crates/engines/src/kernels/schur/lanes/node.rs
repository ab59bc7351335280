//! The arithmetic on a vector of search nodes. A node is its margin, then a packed triangle.
//!
//! The triangle is a Schur complement of M − δI, and the true one of M exceeds it by less than half the
//! margin times I. An elimination with multipliers l makes such a bound 1 + ‖l‖² times as large.
//! A node means something only if its margin is in [0, 1): a negative one marks it as rejected, and
//! any other as doubtful. Every test is written so that a NaN proves nothing.
//!
//! A node that means something has no entry above [`MAX_ENTRY`] in magnitude. Its diagonal started
//! at no more than 1 and only fell, and a node with a diagonal entry below −2 is rejected. So each
//! fell by at most 3, and by Cauchy and Schwarz no other entry moved by more. An overflow or a NaN
//! on the way makes the margin one too.

use fearless_simd::SimdFloatElement;
use fearless_simd::prelude::*;

use crate::algebra::cholesky::single::packed;

/// Nodes are worked on in blocks of this many.
pub const BLOCK: usize = 64;

/// A row holds two blocks, and room to store one more vector.
pub const ROOM: usize = 2 * BLOCK + 8;

/// Nodes above this order carry a second triangle, for M + 3δI, and the trace of the difference gives
/// their margin. A long product of 1 + ‖l‖² would be far too large.
pub const SMALL_ORDER: usize = 10;

/// A little more than the bound above.
pub const MAX_ENTRY: f64 = 4.1;

/// Pivots above this can be multiplied together with no harm from underflow.
const TINY: f64 = 1e-50;

/// The numbers in a node.
#[inline(always)]
pub const fn size(order: usize) -> usize {
    1 + packed(order, 0) * if order > SMALL_ORDER { 2 } else { 1 }
}

/// The factor of A in the matrix of each side: tI − A, then tI + A.
#[inline(always)]
pub fn sign(side: usize) -> f64 {
    1.0 - 2.0 * side as f64
}

/// One number of each node in a queue.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct LaneRow<F = f64>(pub [F; ROOM]);

impl<F: SimdFloatElement> LaneRow<F> {
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, at: usize) -> F::Native<S> {
        F::Native::<S>::from_slice(simd, &self.0[at..at + F::Native::<S>::LEN])
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, _: S, at: usize, vector: F::Native<S>) {
        vector.store_slice(&mut self.0[at..at + F::Native::<S>::LEN]);
    }
}

/// Up to [`BLOCK`] nodes of a queue.
#[derive(Clone, Copy)]
pub struct Block {
    pub first: usize,
    pub len: usize,
}

impl Block {
    /// The offset within the block of each vector of `width` lanes.
    #[inline(always)]
    pub fn offsets(self, width: usize) -> impl Iterator<Item = usize> {
        (0..self.len.min(BLOCK).div_ceil(width)).map(move |vector| vector * width)
    }

    /// The place in the queue of the vector at `offset`. The `min` only spares bounds checks.
    #[inline(always)]
    pub fn at(self, offset: usize) -> usize {
        (self.first + offset).min(2 * BLOCK)
    }

    #[inline(always)]
    pub fn lanes(self) -> u64 {
        u64::MAX >> (BLOCK - self.len)
    }
}

/// Adds `sign` times `row` to the last row of the triangles at `at`, and hands each entry of its
/// Schur complement to `put`. Returns the pivot and 1 + ‖l‖².
#[inline(always)]
pub fn complement<S: Simd>(
    simd: S,
    triangle: &[LaneRow],
    at: usize,
    row: &[f64],
    sign: f64,
    mut put: impl FnMut(usize, usize, S::f64s),
) -> (S::f64s, S::f64s) {
    let order = row.len() - 1;
    let (kept, last) = triangle[..packed(order + 1, 0)].split_at(packed(order, 0));
    let pivot = last[order].get(simd, at) + sign * row[order];
    let mut growth = S::f64s::splat(simd, 1.0);
    let inverse = -growth / pivot;
    let mut column = [growth; SMALL_ORDER];
    for i in 0..order {
        let entry = last[i].get(simd, at) + sign * row[i];
        let multiplier = entry * inverse;
        growth = multiplier.mul_add(multiplier, growth);
        column[i % SMALL_ORDER] = entry;
        for j in 0..=i {
            let other = if order <= SMALL_ORDER {
                column[j]
            } else {
                last[j].get(simd, at) + sign * row[j]
            };
            put(
                i,
                j,
                multiplier.mul_add(other, kept[packed(i, j)].get(simd, at)),
            );
        }
    }
    (pivot, growth)
}

/// Eliminates the last vertex of the `nodes` at `from`, with `sign` times `row` added to its row,
/// into the `children` at `to`. No open loop is larger than `slack`.
#[inline(always)]
pub fn eliminate<S: Simd>(
    simd: S,
    (nodes, from): (&[LaneRow], usize),
    row: &[f64],
    sign: f64,
    slack: f64,
    (children, to): (&mut [LaneRow], usize),
) {
    let order = row.len() - 1;
    let (one, margin) = (S::f64s::splat(simd, 1.0), nodes[0].get(simd, from));
    let (mut trace, mut lowest) = (S::f64s::splat(simd, 0.0), one);
    let (pivot, growth) = complement(
        simd,
        &nodes[1..],
        from,
        row,
        sign,
        #[inline(always)]
        |i, j, entry| {
            children[1 + packed(i, j)].set(simd, to, entry);
            if i == j {
                (trace, lowest) = (trace - entry, lowest.min(entry));
            }
        },
    );
    let meaningful = margin.simd_lt(1.0);
    let (mut sound, mut grown) = (meaningful & pivot.simd_gt(0.0), margin * growth);
    if order >= SMALL_ORDER {
        let (raised, _) = complement(
            simd,
            &nodes[1 + packed(order + 1, 0)..],
            from,
            row,
            sign,
            #[inline(always)]
            |i, j, entry| {
                if order > SMALL_ORDER {
                    children[1 + packed(order, 0) + packed(i, j)].set(simd, to, entry);
                }
                if i == j {
                    trace += entry;
                }
            },
        );
        (sound, grown) = (sound & raised.simd_gt(0.0), trace.abs() * 2.0);
    }
    // A tiny pivot makes the margin large, but some diagonal entry far more negative.
    let hopeless = sound & grown.simd_lt(1.0) & (lowest + slack).simd_lt(-grown);
    let rejected = margin.simd_lt(0.0) | meaningful & pivot.simd_lt(-margin) | hopeless;
    children[0].set(simd, to, rejected.select(-one, sound.select(grown, one)));
}

/// What is proved of some lanes, as bit masks. A lane that is not sound is accepted by no test.
#[derive(Clone, Copy, Default)]
pub struct Verdict {
    pub sound: u64,
    pub accepted: u64,
    pub rejected: u64,
}

impl Verdict {
    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        Self {
            sound: self.sound & other.sound,
            accepted: self.accepted & other.accepted,
            rejected: self.rejected | other.rejected,
        }
    }
}

/// Tries to accept the whole subtrees of the nodes at `at`, whose open entries have the magnitudes
/// `open`. The order is at least 3.
#[inline(always)]
pub fn classify<S: Simd>(
    simd: S,
    nodes: &[LaneRow],
    at: usize,
    order: usize,
    open: &[f64],
    work: &mut [S::f64s],
) -> Verdict {
    let (margin, entries) = (nodes[0].get(simd, at), &nodes[1..=packed(order, 0)]);
    let (work, open) = (&mut work[..entries.len()], &open[..entries.len()]);
    let (dead, meaningful) = (margin.simd_lt(0.0), margin.simd_lt(1.0));
    // The comparison matrix, with its off-diagonal entries stored negated.
    for i in 0..order {
        for place in packed(i, 0)..packed(i, i) {
            work[place] = entries[place].get(simd, at).abs() + open[place];
        }
        work[packed(i, i)] = entries[packed(i, i)].get(simd, at) - open[packed(i, i)];
    }
    let mut accepted = meaningful;
    for k in (3..order).rev() {
        let (kept, last) = work.split_at_mut(packed(k, 0));
        accepted &= last[k].simd_gt(0.0);
        if order > SMALL_ORDER && accepted.all_false() {
            break;
        }
        let inverse = S::f64s::splat(simd, 1.0) / last[k];
        for i in 0..k {
            let multiplier = last[i] * inverse;
            for j in 0..i {
                kept[packed(i, j)] = multiplier.mul_add(last[j], kept[packed(i, j)]);
            }
            kept[packed(i, i)] = (-multiplier).mul_add(last[i], kept[packed(i, i)]);
        }
    }
    // The last three rows need no division: each Schur complement is scaled by its pivot.
    let pivot = work[5];
    let a = work[0].mul_sub(pivot, work[3] * work[3]);
    let b = work[1].mul_add(pivot, work[3] * work[4]);
    let c = work[2].mul_sub(pivot, work[4] * work[4]);
    accepted &= pivot.simd_gt(TINY) & a.simd_gt(TINY) & (a * c).simd_gt(b * b);
    let (dead, meaningful) = (dead.to_bitmask(), meaningful.to_bitmask());
    Verdict {
        sound: meaningful & !dead,
        accepted: accepted.to_bitmask() & !dead,
        rejected: dead,
    }
}
