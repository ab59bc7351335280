//! The depth-first search over the inner signs, for all thresholds together.
//!
//! The upper levels run in doubles, on every threshold. The last few run in singles, on a *window*
//! of as many thresholds as a vector holds. A class that meets one threshold meets the higher ones,
//! so another window is needed only if some class meets the lowest of this one, or misses the highest.
//! What singles leave unclear runs again in doubles, and what those leave is a [`Doubt`].

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::step::{Node, Triple, delta, eliminate, on_side};
use crate::algebra::cholesky::single::packed;
use crate::integer::ones;
use crate::kernels::schur::float::Float;
use crate::kernels::schur::lanes::trailing::MAX_ORDER;
use crate::kernels::schur::lanes::tree::InnerSigns;

/// Singles start at the least order that has so many signs below it, but at most at this order.
const WINDOW_SIGNS: usize = 6;
const WINDOW_ORDER: usize = 8;

/// The most lanes that a vector has.
const WIDEST: usize = 16;

/// The open entries of the tail, as the search reads them.
pub struct Shape {
    pub tree: InnerSigns,
    /// The order at which singles start.
    pub window: usize,
    /// For each order up to that, what each choice adds to its last row.
    rows: Vec<Vec<[f32; WINDOW_ORDER]>>,
    /// For each order, the number of signs below a node.
    signs: Vec<usize>,
    singles: Triple<f32>,
    doubles: Triple<f64>,
}

impl Shape {
    /// For a tail of at least four vertices, without open loops.
    pub fn new(tree: InnerSigns) -> Self {
        let top = tree.columns.len().min(WINDOW_ORDER);
        let window = (4..top).find(|&order| tree.signs(order) >= WINDOW_SIGNS);
        let window = window.unwrap_or(top);
        let rows = (0..window).map(|vertex| Self::rows(&tree, vertex));
        Self {
            rows: [Vec::new()].into_iter().chain(rows).collect(),
            signs: Vec::from_iter((0..=tree.columns.len()).map(|order| tree.signs(order))),
            singles: Self::triple(&tree),
            doubles: Self::triple(&tree),
            window,
            tree,
        }
    }

    fn rows<F: Float, const N: usize>(tree: &InnerSigns, vertex: usize) -> Vec<[F; N]> {
        let row = |choice| {
            let mut row = [0.0; N];
            tree.fill_row(vertex, choice, &mut row);
            row.map(F::of)
        };
        (0..1 << tree.columns[vertex].len()).map(row).collect()
    }

    fn triple<F: Float>(tree: &InnerSigns) -> Triple<F> {
        Triple {
            rows: Self::rows(tree, 2),
            reach: [0, 1].map(|column| F::of(tree.open[packed(2, column)].abs())),
            last: F::of(tree.open[packed(1, 0)]),
        }
    }

    /// How often the leaves count each class.
    fn repeats(&self) -> f32 {
        2.0 - self.signs[2] as f32
    }
}

/// A threshold, and the least of some classes that differ only among the first three vertices.
pub type Doubt = (usize, u64);

/// What a search found.
#[derive(Default)]
pub struct Found {
    /// For each threshold, the classes that meet it and are in no doubt.
    pub holding: Vec<u64>,
    pub doubts: Vec<Doubt>,
}

/// One node in doubles for each order. A node is a list of rows, each with a number for every
/// threshold: 1 where the threshold is alive, and then for each side the margin and the triangle.
pub struct Search<'a, const SIDES: usize> {
    shape: &'a Shape,
    thresholds: usize,
    /// The length of a row.
    stride: usize,
    /// Where the node of each order starts.
    starts: Vec<usize>,
    store: Vec<f64>,
    /// The first threshold of the next window.
    guess: usize,
    /// What singles left unclear in this window: some signs, and a mask of lanes.
    unclear: Vec<(u64, u64)>,
    /// For each threshold, the classes counted in windows, and the nodes that pass whole from it on.
    counted: Vec<f32>,
    passed: Vec<u64>,
    doubts: Vec<Doubt>,
}

/// The row of the margin on a side. The triangle follows it.
#[inline(always)]
fn margin_row(order: usize, side: usize) -> usize {
    1 + side * (1 + packed(order, 0))
}

#[inline(always)]
fn load<S: Simd>(simd: S, store: &[f64], at: usize) -> S::f64s {
    S::f64s::from_slice(simd, &store[at..at + S::f64s::LEN])
}

#[inline(always)]
fn save<S: Simd>(_: S, store: &mut [f64], at: usize, vector: S::f64s) {
    vector.store_slice(&mut store[at..at + S::f64s::LEN]);
}

impl<'a, const SIDES: usize> Search<'a, SIDES> {
    pub fn new(shape: &'a Shape, thresholds: usize) -> Self {
        let stride = thresholds.next_multiple_of(8).max(WIDEST);
        let sizes = (0..shape.signs.len()).map(|order| stride * margin_row(order, SIDES));
        let store = vec![0.0; sizes.clone().sum::<usize>() + 8];
        let aligned = store.as_ptr().align_offset(64).min(8);
        let starts = sizes.scan(aligned, |end, size| {
            Some(std::mem::replace(end, *end + size))
        });
        Self {
            shape,
            thresholds,
            stride,
            starts: starts.collect(),
            store,
            guess: 0,
            unclear: Vec::new(),
            counted: vec![0.0; stride],
            passed: vec![0; thresholds + 1],
            doubts: Vec::new(),
        }
    }

    /// Sets the root for a threshold: on each side a margin and a triangle, or `None` if all fail.
    pub fn set_root(&mut self, threshold: usize, root: Option<&[f64]>) {
        let start = self.starts[self.starts.len() - 1] + threshold;
        let mut cells = self.store[start..].iter_mut().step_by(self.stride);
        *cells.next().expect("a node has rows") = f64::from(root.is_some());
        cells
            .zip(root.unwrap_or_default())
            .for_each(|(cell, &entry)| *cell = entry);
    }

    /// Searches below the roots.
    pub fn run<S: Simd>(&mut self, simd: S) -> Found {
        self.counted.fill(0.0);
        self.passed.fill(0);
        self.descend(simd, self.starts.len() - 1, 0);
        let (mut passed, below) = (0, self.shape.signs[self.shape.window]);
        let holding = (0..self.thresholds).map(|threshold| {
            passed += self.passed[threshold] << below;
            passed + (self.counted[threshold] / self.shape.repeats()) as u64
        });
        Found {
            holding: holding.collect(),
            doubts: std::mem::take(&mut self.doubts),
        }
    }

    #[simd]
    fn descend<S: Simd>(&mut self, simd: S, order: usize, signs: u64) {
        if order == self.shape.window {
            return self.cover(simd, signs);
        }
        for choice in 0..1 << self.shape.tree.columns[order - 1].len() {
            if self.branch(simd, order, choice, 0..self.thresholds) {
                self.descend(
                    simd,
                    order - 1,
                    signs | choice << self.shape.signs[order - 1],
                );
            }
        }
    }

    /// Makes a child of the node of `order` in doubles, and says whether any of the lanes is alive.
    #[simd]
    fn branch<S: Simd>(&mut self, simd: S, order: usize, choice: u64, lanes: Range<usize>) -> bool {
        let (zero, stride, kept) = (S::f64s::splat(simd, 0.0), self.stride, order - 1);
        let (mut row, mut any) = ([0.0; MAX_ORDER], false);
        self.shape.tree.fill_row(kept, choice, &mut row);
        let (child, parent) = self.store.split_at_mut(self.starts[order]);
        let (child, mut column) = (&mut child[self.starts[kept]..], [zero; MAX_ORDER]);
        for at in lanes.step_by(S::f64s::LEN) {
            let mut alive = load(simd, parent, at).simd_gt(0.0);
            for side in 0..SIDES {
                if alive.all_false() {
                    break;
                }
                let from = &parent[margin_row(order, side) * stride + at..];
                let to = &mut child[margin_row(kept, side) * stride + at..];
                let (margin, last) = (load(simd, from, 0), &from[(1 + packed(kept, 0)) * stride..]);
                let (pivot, mut squares) = (load(simd, last, kept * stride), zero);
                for (i, entry) in column[..kept].iter_mut().enumerate() {
                    *entry = load(simd, last, i * stride) + on_side(row[i], side);
                    squares = entry.mul_add(*entry, squares);
                }
                let grown = margin
                    * eliminate::<S, f64>(
                        simd,
                        #[inline(always)]
                        |place| load(simd, from, (1 + place) * stride),
                        &column[..kept],
                        (zero - 1.0) / pivot,
                        #[inline(always)]
                        |place, entry| save(simd, to, (1 + place) * stride, entry),
                    );
                let mut lowest = zero;
                for i in 0..kept {
                    lowest = lowest.min(load(simd, to, (1 + packed(i, i)) * stride));
                }
                // In a semidefinite matrix, no column is longer than its pivot and the trace allow.
                let is_long = squares.simd_gt(margin * (margin + 1.0) * (2 * order) as f64);
                let positive = pivot.simd_gt(0.0);
                alive &= !(pivot.simd_lt(-margin)
                    | positive & lowest.simd_lt(-grown)
                    | !positive & is_long);
                save(simd, to, 0, positive.select(grown, zero + f64::INFINITY));
            }
            save(simd, child, at, alive.select(zero + 1.0, zero));
            any |= alive.any_true();
        }
        any
    }

    /// Counts below the node at which singles start, in as few windows as it can.
    #[inline(always)]
    fn cover<S: Simd>(&mut self, simd: S, signs: u64) {
        let (width, all) = (S::f32s::LEN, self.thresholds);
        let (mut low, mut high) = (self.guess, all.min(self.guess + width));
        let (mut none, mut whole) = self.window(simd, signs, low..high);
        while none == low && low > 0 {
            let lanes = low.saturating_sub(width)..low;
            let (own_none, own_whole) = self.window(simd, signs, lanes.clone());
            whole = if whole == low { own_whole } else { whole };
            (none, low) = (own_none, lanes.start);
        }
        while whole == high && high < all {
            let lanes = high..all.min(high + width);
            let (own_none, own_whole) = self.window(simd, signs, lanes.clone());
            none = if none == high { own_none } else { none };
            (whole, high) = (own_whole, lanes.end);
        }
        self.passed[high] += 1;
        // The next node will be like this one.
        let centred = (none + whole + 1).saturating_sub(width) / 2;
        self.guess = centred.min(all.saturating_sub(width));
    }

    /// Counts for some thresholds. Gives the end of the first ones, which every class is proved to
    /// miss, and the start of the last ones, which every class is proved to meet.
    #[simd]
    fn window<S: Simd>(&mut self, simd: S, signs: u64, lanes: Range<usize>) -> (usize, usize) {
        let first = lanes.start.min(self.stride - S::f32s::LEN);
        let used = ((1 << lanes.len()) - 1) << (lanes.start - first);
        let mut counts = match self.shape.window {
            4 => self.narrow::<S, 10>(simd, signs, first, used),
            5 => self.narrow::<S, 15>(simd, signs, first, used),
            6 => self.narrow::<S, 21>(simd, signs, first, used),
            7 => self.narrow::<S, 28>(simd, signs, first, used),
            _ => self.narrow::<S, 36>(simd, signs, first, used),
        };
        let mut doubted = 0;
        while let Some((signs, unclear)) = self.unclear.pop() {
            for offset in [0, S::f64s::LEN] {
                let these = unclear >> offset & ((1 << S::f64s::LEN) - 1);
                if these != 0 {
                    let (more, doubts) = self.recheck(simd, signs, first + offset, these);
                    let zero = S::f64s::splat(simd, 0.0);
                    counts += if offset == 0 {
                        more.narrow(zero)
                    } else {
                        zero.narrow(more)
                    };
                    doubted |= doubts << offset;
                }
            }
        }
        let counted = &mut self.counted[first..first + S::f32s::LEN];
        (S::f32s::from_slice(simd, counted) + counts).store_slice(counted);
        let all = self.shape.repeats() * (1u64 << self.shape.signs[self.shape.window]) as f32;
        let some = (counts.simd_gt(0.0).to_bitmask() | doubted) >> (lanes.start - first);
        let short = (counts.simd_lt(all).to_bitmask() & used) >> (lanes.start - first);
        (
            lanes.end.min(lanes.start + some.trailing_zeros() as usize),
            lanes.start + (u64::BITS - short.leading_zeros()) as usize,
        )
    }

    /// Rounds a window of the node to singles, and counts below it.
    #[inline(always)]
    fn narrow<S: Simd, const TRIANGLE: usize>(
        &mut self,
        simd: S,
        signs: u64,
        first: usize,
        used: u64,
    ) -> S::f32s {
        let (order, stride, zero) = (self.shape.window, self.stride, S::f32s::splat(simd, 0.0));
        let store = &self.store[self.starts[order] + first..];
        let alive = single(simd, store, 0).simd_gt(0.0) & S::mask32s::from_bitmask(simd, used);
        let mut node = Node {
            entries: [[zero; TRIANGLE]; SIDES],
            margins: [zero; SIDES],
        };
        for (side, entries) in node.entries.iter_mut().enumerate() {
            let rows = &store[margin_row(order, side) * stride..];
            // A live node has no diagonal entry below minus its margin, so no entry above 2 plus that.
            node.margins[side] = single(simd, rows, 0) * 1.01 + 2.01 * delta(order);
            for (place, entry) in entries.iter_mut().enumerate() {
                *entry = single(simd, rows, (1 + place) * stride);
            }
            for v in 0..order {
                entries[packed(v, v)] -= delta(order);
            }
        }
        self.below(simd, &node, alive, signs)
    }

    /// The classes that hold below a node in singles.
    #[inline(always)]
    fn below<S: Simd, const TRIANGLE: usize>(
        &mut self,
        simd: S,
        node: &Node<S::f32s, SIDES, TRIANGLE>,
        alive: S::mask32s,
        signs: u64,
    ) -> S::f32s {
        let (entries, margins) = (node.entries.as_flattened(), &node.margins);
        match TRIANGLE {
            10 => self.children::<S, 3, 6>(simd, entries, margins, alive, signs),
            15 => self.children::<S, 4, 10>(simd, entries, margins, alive, signs),
            21 => self.children::<S, 5, 15>(simd, entries, margins, alive, signs),
            28 => self.children::<S, 6, 21>(simd, entries, margins, alive, signs),
            _ => self.children::<S, 7, 28>(simd, entries, margins, alive, signs),
        }
    }

    /// The same for a node whose children have this `ORDER` and `TRIANGLE`, so that the loops unroll.
    #[simd]
    fn children<S: Simd, const ORDER: usize, const TRIANGLE: usize>(
        &mut self,
        simd: S,
        entries: &[S::f32s],
        margins: &[S::f32s; SIDES],
        mut alive: S::mask32s,
        signs: u64,
    ) -> S::f32s {
        let (shape, size, zero) = (self.shape, packed(ORDER + 1, 0), S::f32s::splat(simd, 0.0));
        let entries = &entries[..SIDES * size];
        let (mut margins, mut inverses, mut counts) = (*margins, [zero; SIDES], zero);
        for side in 0..SIDES {
            let pivot = entries[side * size + size - 1];
            alive &= !pivot.simd_lt(-margins[side]);
            margins[side] = pivot
                .simd_gt(0.0)
                .select(margins[side], S::f32s::splat(simd, f32::INFINITY));
            inverses[side] = S::f32s::splat(simd, -1.0) / pivot;
        }
        if alive.all_false() {
            return zero;
        }
        for (choice, row) in (0..).zip(&shape.rows[ORDER + 1]) {
            let mut child = Node {
                entries: [[zero; TRIANGLE]; SIDES],
                margins,
            };
            for side in 0..SIDES {
                let (entries, mut column) = (&entries[side * size..][..size], [zero; ORDER]);
                for i in 0..ORDER {
                    column[i] = entries[TRIANGLE + i] + on_side(row[i], side);
                }
                child.margins[side] *= eliminate::<S, f32>(
                    simd,
                    #[inline(always)]
                    |place| entries[place],
                    &column,
                    inverses[side],
                    #[inline(always)]
                    |place, entry| child.entries[side][place] = entry,
                );
            }
            let signs = signs | choice << shape.signs[ORDER];
            if ORDER > 3 {
                counts += self.below(simd, &child, alive, signs);
                continue;
            }
            let mut triple = Node {
                entries: [[zero; 6]; SIDES],
                margins: child.margins,
            };
            for (to, from) in triple.entries.iter_mut().zip(&child.entries) {
                to.copy_from_slice(&from[..6]);
            }
            let (count, unclear) = shape.singles.count(simd, &triple, alive);
            counts += count;
            if unclear.any_true() {
                self.unclear.push((signs, unclear.to_bitmask()));
            }
        }
        counts
    }

    /// Counts again in doubles, below one node of order three and for some `lanes` from `first` on.
    /// Gives the counts, and the lanes that are still in doubt.
    #[inline(always)]
    fn recheck<S: Simd>(
        &mut self,
        simd: S,
        signs: u64,
        first: usize,
        lanes: u64,
    ) -> (S::f64s, u64) {
        let (shape, zero) = (self.shape, S::f64s::splat(simd, 0.0));
        for order in (4..=shape.window).rev() {
            let choice = (signs % (1 << shape.signs[order])) >> shape.signs[order - 1];
            self.branch(simd, order, choice, first..first + 1);
        }
        let store = &self.store[self.starts[3] + first..];
        let mut node = Node {
            entries: [[zero; 6]; SIDES],
            margins: [zero; SIDES],
        };
        for (side, entries) in node.entries.iter_mut().enumerate() {
            let rows = &store[margin_row(3, side) * self.stride..];
            node.margins[side] = load(simd, rows, 0);
            for (place, entry) in entries.iter_mut().enumerate() {
                *entry = load(simd, rows, (1 + place) * self.stride);
            }
        }
        let alive = load(simd, store, 0).simd_gt(0.0) & S::mask64s::from_bitmask(simd, lanes);
        let (counts, unclear) = shape.doubles.count(simd, &node, alive);
        let doubts = ones(unclear.to_bitmask()).map(|lane| (first + lane, signs));
        self.doubts.extend(doubts);
        (counts, unclear.to_bitmask())
    }
}

#[inline(always)]
fn single<S: Simd>(simd: S, store: &[f64], at: usize) -> S::f32s {
    load(simd, store, at).narrow(load(simd, store, at + S::f64s::LEN))
}
