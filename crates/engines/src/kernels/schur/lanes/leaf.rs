//! The last four vertices of the search, where most of the time goes: every class, with no pruning.
//!
//! Each block runs in single precision first. What stays unclear there, about one class in a
//! thousand, runs again in double precision.
//!
//! **The test.** Let B be a node with all its signs chosen, m its margin and μ = m/2. The true Schur
//! complement lies between B and B + μI, and the diagonal of B is at most 1. Let p and q be the first
//! two pivots, let [a, b; b, c] be q times the complement that they leave, and let g = 6m/p. Then pq,
//! pa and pc are principal minors of B, its determinant is p(ac − b²)/q, and a, c ≤ q ≤ 1. A class
//! is *clear* if p > 6m, q > g and |D| > g, where D = min(a, ac) − b². So μ < 1/12 and g < 1 there.
//!
//! **Acceptance.** If D > 0, then a > 0 and ac > b², so all four pivots are positive.
//!
//! **Rejection.** Suppose that B + μI is semidefinite. A principal submatrix that holds the first
//! pivot, and the second if it is larger, has at most two negative eigenvalues (interlacing). If
//! its determinant is negative it has exactly one, which is at least −μ. The others, at most three,
//! sum to at most its order plus μ, so their product is below 2.6. Hence no such minor is below
//! −2.6μ, and each of the following contradicts the supposition.
//! - p < −m, or p > 6m and q < −g, so that pq < −12μ.
//! - D < −g and a ≥ 0. As c ≤ 1, D is ac − b², so the determinant is below −12μ.
//! - D < −g and a < 0. As c ≤ 1, D is a − b². If a or c is below −g/4, then pa or pc is below −3μ.
//!   If neither is, then b² > 3g/4 and ac < g/16, so the determinant is below −8μ.
//!
//! **Rounding.** The computed p, q, a, b, c and D are the exact ones of a matrix B + E. An entry in the
//! row of the last vertex meets at most 10, 12, 7 and 3 roundings, from the diagonal outwards and
//! with the narrowing of the input; no other row has more. Of these 32, seven act on an entry that
//! lacks its open part. Only a class that is accepted or should not be rejected matters, and there
//! the leading 2 × 2 block is above 6μI, so no term exceeds (7/6)(1 + μ) < 1.3 in magnitude, or 2.3
//! without its open part. So ‖E‖ is below [`ROUNDINGS`] times the unit roundoff. In doubles the δ of
//! the whole matrix has room for that. In singles the node is lowered by [`SINGLE_DELTA`], and its
//! margin raised to match.
//!
//! **No NaN is dropped.** A vector `min` may ignore one. But a lane can be clear only if its margin
//! is in [[`LEAST_MARGIN`], 1), its entries are at most [`MAX_ENTRY`] and p > 6m. Then no number
//! below exceeds 16(MAX_ENTRY + 1)^8/p⁴, which is finite in either precision, so no NaN arises. In every
//! other lane the gate is infinite, and nothing is above that. Debug builds assert these premises.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::float::{Float, Mask, Vector, splat};
use super::node::{self, BLOCK, Block, LaneRow, MAX_ENTRY, ROOM};
use super::tree::InnerSigns;
use crate::algebra::cholesky::single::packed;
use crate::integer::ones;
use crate::route::Outcome::Taken;
use crate::routes;

pub const ORDER: usize = 4;
const SIZE: usize = node::size(ORDER);

/// The roundings of a row, each times the magnitude that it acts on.
const ROUNDINGS: f64 = 25.0 * 1.3 + 7.0 * 2.3;

/// At least ‖E‖ in single precision, whose unit roundoff is half its epsilon.
const SINGLE_DELTA: f32 = 32.0 * f32::EPSILON;

/// No margin is smaller: it is at least δ, which is at least 256 times the unit roundoff.
const LEAST_MARGIN: f64 = 128.0 * f64::EPSILON;

const _: () = {
    assert!(ROUNDINGS * f32::EPSILON as f64 / 2.0 < SINGLE_DELTA as f64);
    assert!(4.0 * ROUNDINGS * f64::EPSILON / 2.0 < LEAST_MARGIN);
    let term = (MAX_ENTRY + 1.0) * (MAX_ENTRY + 1.0) / (24.0 * SINGLE_DELTA as f64);
    assert!(16.0 * term * term * term * term < f32::MAX as f64);
};

/// What rounding adds to a node: its margin grows, and its diagonal falls. Adding −0 costs nothing.
const SHIFTS: [f32; SIZE] = {
    let (d, o) = (-SINGLE_DELTA, -0.0);
    [4.0 * SINGLE_DELTA, d, o, d, o, o, d, o, o, o, d]
};

/// The rows that one side of a block needs for its work. The first three hold the triangle of the
/// last two vertices times the second pivot, the next two their entries in the third vertex's row.
const STAGE: usize = 9;
/// The open entry between the last two vertices, times the second pivot.
const OPEN: usize = 5;
/// 6 times the margin over the first pivot, where that is clearly positive, or else infinity.
/// A later pivot or product of pivots that is larger in magnitude makes its minor clear.
const GATE: usize = 6;
/// The gate where the second pivot is above it, or else infinity.
const LAST_GATE: usize = 7;
/// −1 over the first pivot.
const INVERSE: usize = 8;

type Counts<F, S> = <Mask<F, S> as SimdMask<S>>::Ints;

trait Real: Float {
    fn total<S: Simd>(counts: Counts<Self, S>) -> u64;
    /// The mask of the lanes that are zero.
    fn zeros<S: Simd>(counts: Counts<Self, S>) -> u64;
}

impl Real for f32 {
    #[inline(always)]
    fn total<S: Simd>(counts: Counts<Self, S>) -> u64 {
        counts.reduce_sum() as u64
    }

    #[inline(always)]
    fn zeros<S: Simd>(counts: Counts<Self, S>) -> u64 {
        counts.simd_eq(0).to_bitmask()
    }
}

impl Real for f64 {
    #[inline(always)]
    fn total<S: Simd>(counts: Counts<Self, S>) -> u64 {
        counts.reduce_sum() as u64
    }

    #[inline(always)]
    fn zeros<S: Simd>(counts: Counts<Self, S>) -> u64 {
        counts.simd_eq(0).to_bitmask()
    }
}

/// The choices of signs for the last four vertices, whose loops are never inner signs.
pub struct Leaves {
    single: Precision<f32>,
    double: Precision<f64>,
    /// A block in single precision.
    rounded: Vec<LaneRow<f32>>,
    /// Whether the entry between the last two vertices has a sign to choose.
    last_is_open: bool,
}

struct Precision<F> {
    /// What each choice adds to the rows of the fourth and the third vertex.
    fourth: Vec<[F; 3]>,
    third: Vec<[F; 2]>,
    /// The magnitude of the open entry between the last two vertices, or zero.
    last: F,
    stage: Vec<LaneRow<F>>,
}

impl Leaves {
    /// With the memory of `spare` ones, if there are any.
    pub fn new(tree: &InnerSigns, spare: Option<Self>) -> Self {
        let (single, double, mut rounded) = spare
            .map(|spare| (spare.single.stage, spare.double.stage, spare.rounded))
            .unwrap_or_default();
        rounded.resize(2 * SIZE, LaneRow([0.0; ROOM]));
        Self {
            single: Precision::new(tree, single),
            double: Precision::new(tree, double),
            rounded,
            last_is_open: !tree.columns[1].is_empty(),
        }
    }

    /// The number of accepted classes below a block of nodes. Calls `doubt` with each choice for
    /// the fourth vertex and lane whose classes are neither counted nor rejected. A search that
    /// `lists` has no use for the number, and hears of all that are not rejected.
    #[simd]
    pub fn count<S: Simd, const SIDES: usize>(
        &mut self,
        simd: S,
        nodes: &[LaneRow],
        block: Block,
        lists: bool,
        doubt: &mut dyn FnMut(usize, usize),
    ) -> u64 {
        let (nodes, rounded) = (&nodes[..SIDES * SIZE], &mut self.rounded[..SIDES * SIZE]);
        debug_assert!(
            nodes
                .chunks(SIZE)
                .all(|nodes| meets_the_premises(simd, nodes, block))
        );
        for side in 0..SIDES {
            let (nodes, rounded) = (&nodes[side * SIZE..], &mut rounded[side * SIZE..]);
            for offset in block.offsets(S::f32s::LEN) {
                let (low, high) = (block.at(offset), block.at(offset + S::f64s::LEN));
                for (place, shift) in SHIFTS.into_iter().enumerate() {
                    let entries = nodes[place]
                        .get(simd, low)
                        .narrow(nodes[place].get(simd, high));
                    rounded[place].set(simd, offset % BLOCK, entries + shift);
                }
            }
        }
        let mut unclear = [0; 8];
        let choices = 0..self.single.fourth.len();
        let mut accepted = self.single.count::<S, SIDES>(
            simd,
            rounded,
            Block { first: 0, ..block },
            choices.clone(),
            lists,
            &mut unclear,
        );
        for choice in choices {
            for lane in ones(unclear[choice]) {
                if lists {
                    doubt(choice, lane);
                    continue;
                }
                routes::DOUBLE_LEAVES.note(Taken, true);
                let node = Block {
                    first: block.at(lane),
                    len: 1,
                };
                accepted += self.double.count::<S, SIDES>(
                    simd,
                    nodes,
                    node,
                    choice..choice + 1,
                    false,
                    &mut unclear,
                );
                if unclear[choice] != 0 {
                    doubt(choice, lane);
                }
            }
        }
        // Where the last entry has no sign to choose, both of its "signs" were counted.
        accepted >> u32::from(!self.last_is_open)
    }
}

/// Whether each node that means something is as the proofs at the top of this file need it.
#[inline(always)]
fn meets_the_premises<S: Simd>(simd: S, nodes: &[LaneRow], block: Block) -> bool {
    let mut broken = 0;
    for offset in block.offsets(S::f64s::LEN) {
        let get = |place: usize| nodes[place].get(simd, block.at(offset));
        let mut fine = get(0).simd_ge(LEAST_MARGIN);
        for place in 1..SIZE {
            fine &= get(place).abs().simd_le(MAX_ENTRY);
        }
        for v in 0..ORDER {
            fine &= get(1 + packed(v, v)).simd_le(1.0);
        }
        broken |= (get(0).simd_ge(0.0) & get(0).simd_lt(1.0) & !fine).to_bitmask() << offset;
    }
    broken & block.lanes() == 0
}

impl<F: Real> Precision<F> {
    fn new(tree: &InnerSigns, mut stage: Vec<LaneRow<F>>) -> Self {
        fn rows<F: Real, const VERTEX: usize>(tree: &InnerSigns) -> Vec<[F; VERTEX]> {
            let row = |choice| {
                let mut row = [0.0; VERTEX];
                tree.fill_row(VERTEX, choice, &mut row);
                row.map(F::of)
            };
            (0..1 << tree.columns[VERTEX].len()).map(row).collect()
        }
        debug_assert!(tree.open.iter().all(|&entry| entry <= 1.0));
        debug_assert!((0..ORDER).all(|v| tree.open[packed(v, v)] == 0.0));
        stage.resize(2 * STAGE, LaneRow([F::default(); ROOM]));
        Self {
            fourth: rows(tree),
            third: rows(tree),
            last: F::of(tree.open[packed(1, 0)]),
            stage,
        }
    }

    /// Counts under some `choices` for the fourth vertex, and notes for each the lanes left `unclear`.
    #[simd]
    fn count<S: Simd, const SIDES: usize>(
        &mut self,
        simd: S,
        nodes: &[LaneRow<F>],
        block: Block,
        choices: Range<usize>,
        lists: bool,
        unclear: &mut [u64; 8],
    ) -> u64 {
        let (nodes, stage) = (&nodes[..SIDES * SIZE], &mut self.stage[..SIDES * STAGE]);
        let width = Vector::<F, S>::LEN;
        let mut rejected = 0;
        for side in 0..SIDES {
            for offset in block.offsets(width) {
                let (from, to) = (
                    (&nodes[side * SIZE..], block.at(offset)),
                    (&mut stage[side * STAGE..], offset % BLOCK),
                );
                rejected |=
                    invert_first(simd, from, block.lanes() >> offset, to).to_bitmask() << offset;
            }
        }
        let mut accepted = Mask::<F, S>::splat(simd, false).to_vector();
        for choice in choices {
            let mut settled = rejected;
            for side in 0..SIDES {
                let row = self.fourth[choice].map(|entry| signed(entry, side));
                for offset in block.offsets(width) {
                    let (from, to) = (
                        (&nodes[side * SIZE..], block.at(offset)),
                        (&mut stage[side * STAGE..], offset % BLOCK),
                    );
                    settled |= eliminate_fourth(simd, from, row, signed(self.last, side), to)
                        .to_bitmask()
                        << offset;
                }
            }
            for offset in block.offsets(width) {
                let at = offset % BLOCK;
                let (count, clear) = match self.third[..] {
                    [first, second] => {
                        count_triples::<S, F, SIDES>(simd, stage, at, &[first, second])
                    }
                    _ => count_triples::<S, F, SIDES>(simd, stage, at, &self.third),
                };
                accepted -= count & clear.to_vector();
                let done = if lists {
                    F::zeros::<S>(count)
                } else {
                    u64::MAX
                };
                settled |= (clear.to_bitmask() & done) << offset;
            }
            unclear[choice] = block.lanes() & !settled;
        }
        F::total::<S>(accepted)
    }
}

#[inline(always)]
fn signed<F: Real>(entry: F, side: usize) -> F {
    if side == 0 { entry } else { -entry }
}

/// Stages what all choices share for the given `lanes` of the `nodes` at `from`; gives the rejected.
#[inline(always)]
fn invert_first<S: Simd, F: Real>(
    simd: S,
    (nodes, from): (&[LaneRow<F>], usize),
    lanes: u64,
    (stage, to): (&mut [LaneRow<F>], usize),
) -> Mask<F, S> {
    let (margin, pivot) = (nodes[0].get(simd, from), nodes[SIZE - 1].get(simd, from));
    let (inverse, threshold) = (splat::<S, F>(simd, -1.0) / pivot, margin * F::of(6.0));
    let sound = Mask::<F, S>::from_bitmask(simd, lanes)
        & margin.simd_ge(F::of(0.0))
        & margin.simd_lt(F::of(1.0));
    let gate = (sound & pivot.simd_gt(threshold))
        .select(-threshold * inverse, splat::<S, F>(simd, f64::INFINITY));
    stage[GATE].set(simd, to, gate);
    stage[INVERSE].set(simd, to, inverse);
    margin.simd_lt(F::of(0.0)) | sound & pivot.simd_lt(-margin)
}

/// Eliminates the fourth vertex of the `nodes` at `from` into the stage; gives the rejected lanes.
#[inline(always)]
fn eliminate_fourth<S: Simd, F: Real>(
    simd: S,
    (nodes, from): (&[LaneRow<F>], usize),
    row: [F; 3],
    open: F,
    (stage, to): (&mut [LaneRow<F>], usize),
) -> Mask<F, S> {
    let (kept, last) = nodes[1..SIZE].split_at(packed(3, 0));
    let column = [
        last[0].get(simd, from) + row[0],
        last[1].get(simd, from) + row[1],
        last[2].get(simd, from) + row[2],
    ];
    let (inverse, gate) = (stage[INVERSE].get(simd, to), stage[GATE].get(simd, to));
    let second = (column[2] * inverse).mul_add(column[2], kept[5].get(simd, from));
    for (i, j) in [(0, 0), (1, 0), (1, 1), (2, 0), (2, 1)] {
        let entry = (column[i] * inverse).mul_add(column[j], kept[packed(i, j)].get(simd, from));
        stage[packed(i, j)].set(simd, to, if i < 2 { entry * second } else { entry });
    }
    stage[OPEN].set(simd, to, second * open);
    stage[LAST_GATE].set(
        simd,
        to,
        second
            .simd_gt(gate)
            .select(gate, splat::<S, F>(simd, f64::INFINITY)),
    );
    second.simd_lt(-gate)
}

/// Minus the definite classes below each staged lane, and the lanes in which no minor is near zero.
#[inline(always)]
fn count_triples<S: Simd, F: Real, const SIDES: usize>(
    simd: S,
    stage: &[LaneRow<F>],
    at: usize,
    choices: &[[F; 2]],
) -> (Counts<F, S>, Mask<F, S>) {
    let all = Mask::<F, S>::splat(simd, true);
    let mut count = (!all).to_vector();
    let mut nearest = [splat::<S, F>(simd, f64::INFINITY); SIDES];
    for row in choices {
        let mut definite = [all; 2];
        for side in 0..SIDES {
            let rows = &stage[side * STAGE..];
            let (x, y) = (
                rows[3].get(simd, at) + signed(row[0], side),
                rows[4].get(simd, at) + signed(row[1], side),
            );
            let (a, c) = (
                (-x).mul_add(x, rows[0].get(simd, at)),
                (-y).mul_add(y, rows[2].get(simd, at)),
            );
            let (b, open) = (
                (-x).mul_add(y, rows[1].get(simd, at)),
                rows[OPEN].get(simd, at),
            );
            let product = a.min(a * c);
            let (plus, minus) = (
                (-(b + open)).mul_add(b + open, product),
                (-(b - open)).mul_add(b - open, product),
            );
            definite = [
                definite[0] & plus.simd_gt(F::of(0.0)),
                definite[1] & minus.simd_gt(F::of(0.0)),
            ];
            nearest[side] = nearest[side].min(plus.abs().min(minus.abs()));
        }
        count += definite[0].to_vector() + definite[1].to_vector();
    }
    let mut clear = all;
    for side in 0..SIDES {
        clear &= nearest[side].simd_gt(stage[side * STAGE + LAST_GATE].get(simd, at));
    }
    (count, clear)
}
