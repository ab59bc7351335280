//! The factorisation of [`lanes`](super::lanes) for a small factor, in 32 lanes of single precision.
//!
//! There the time goes to indices, stores and the wait for pivots, and not to products. So each cell
//! is summed in registers and stored once: first from a list of its products in the sparse rows, and
//! then, in the core, in a strip with its neighbour. It loses its products one by one.

use std::ops::Range;

use fearless_simd::{f32x16, mask32x16, prelude::*, u32x16};

use super::panels::{MAX_WIDTH, Pattern};
use super::single::packed;
use crate::algebra::lanes::TINY_SINGLE;

/// Two vectors of sixteen share each index.
pub const WIDTH: usize = 32;

type Wide<S> = [f32x16<S>; 2];

macro_rules! both {
    ($half:ident => $value:expr) => {
        [
            {
                let $half = 0;
                $value
            },
            {
                let $half = 1;
                $value
            },
        ]
    };
}

/// A factor of more cells is faster in panels. The last cell holds zeros.
const MAX_CELLS: usize = 1 << 12;
const ZERO: u16 = MAX_CELLS as u16 - 1;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Cell([[f32; 16]; 2]);

impl Cell {
    /// `value`, negated in the lanes of a mask.
    #[inline(always)]
    pub fn signed<S: Simd>(simd: S, value: f32, negated: u32) -> Self {
        let bits = u32x16::simd_from(simd, std::array::from_fn(|lane| 1 << lane));
        let value = f32x16::splat(simd, value);
        Self::of(
            both!(half => (bits & (negated >> (16 * half))).simd_eq(bits).select(-value, value)),
        )
    }

    pub fn lane(&self, lane: usize) -> f32 {
        self.0.as_flattened()[lane]
    }

    #[inline(always)]
    fn of<S: Simd>(value: Wide<S>) -> Self {
        Self(both!(half => value[half].into()))
    }

    #[inline(always)]
    fn get<S: Simd>(&self, simd: S) -> Wide<S> {
        both!(half => f32x16::simd_from(simd, self.0[half]))
    }
}

pub type Cells = [Cell; MAX_CELLS];

/// Vertices are numbered from the last to be eliminated. Row i has its entries left of the diagonal
/// and then the diagonal, which is stored inverted. The first rows are full.
pub struct SmallPattern {
    core: usize,
    /// The first cell of each row, and the end of the last.
    starts: Vec<usize>,
    /// The column of each cell.
    columns: Vec<u16>,
    /// For each cell: itself if the matrix has an entry there and else [`ZERO`], and its `products`.
    sums: Vec<(u16, Range<u32>)>,
    products: Vec<[u16; 2]>,
}

impl SmallPattern {
    /// `None` if the factor is too large, or a vertex is in more than [`MAX_WIDTH`] rows.
    pub fn new(pattern: &Pattern) -> Option<Self> {
        let n = pattern.order();
        let (mut starts, mut columns, mut uses) = (vec![0], Vec::new(), vec![0; n]);
        for column in (0..n).rev() {
            for &row in pattern.column(column).iter().rev() {
                uses[row as usize] += 1;
                if columns.len() == ZERO.into() || uses[row as usize] > MAX_WIDTH {
                    return None;
                }
                columns.push((n - 1 - row as usize) as u16);
            }
            starts.push(columns.len());
        }
        let is_full = |&row: &usize| starts[row + 1] == packed(row + 1, 0);
        let mut small = Self {
            core: (0..n).take_while(is_full).count(),
            starts,
            columns,
            sums: Vec::new(),
            products: Vec::new(),
        };
        let mut lists = vec![Vec::new(); small.columns.len()];
        for &[start, end] in small.starts[small.core..].array_windows() {
            for (a, b) in (start..end - 1).flat_map(|a| (start..=a).map(move |b| (a, b))) {
                let target = small.cell(small.columns[a].into(), small.columns[b].into());
                lists[target].push([a as u16, b as u16]);
            }
        }
        for list in lists {
            let first = small.products.len() as u32;
            small.products.extend(list);
            small.sums.push((ZERO, first..small.products.len() as u32));
        }
        Some(small)
    }

    fn cell(&self, i: usize, j: usize) -> usize {
        let (start, end) = (self.starts[i.max(j)], self.starts[i.max(j) + 1]);
        let place = self.columns[start..end].binary_search(&(i.min(j) as u16));
        start + place.expect("elimination fills the entry")
    }

    /// Notes that the matrix has an entry that joins two rows, and gives the cell to load it into.
    pub fn enter(&mut self, i: usize, j: usize) -> usize {
        let cell = self.cell(i, j);
        self.sums[cell].0 = cell as u16;
        cell
    }

    /// Factors the loaded entries plus a `diagonal`, in place. Gives the lanes that never stop.
    #[inline(always)]
    pub fn factor<S: Simd>(&self, simd: S, diagonal: &[f32], cells: &mut Cells) -> u64 {
        let mut running = [mask32x16::splat(simd, true); 2];
        for (row, &[start, end]) in self.starts.array_windows().enumerate().rev() {
            // The diagonal goes first, so that the other cells hide the wait for its root.
            let inverse;
            if row >= self.core {
                inverse = pivot(
                    simd,
                    self.sum(simd, cells, end - 1),
                    diagonal[row],
                    &mut running,
                );
                for cell in start..end - 1 {
                    cells[cell % MAX_CELLS] = scaled(self.sum(simd, cells, cell), inverse);
                }
            } else {
                if row % 2 == 0 {
                    let [own] = self.strip(simd, cells, row, row);
                    inverse = pivot(simd, own, diagonal[row], &mut running);
                } else {
                    let [left, own] = self.strip(simd, cells, row, row - 1);
                    inverse = pivot(simd, own, diagonal[row], &mut running);
                    cells[end - 2] = scaled(left, inverse);
                }
                for first in (0..row / 2).rev().map(|strip| 2 * strip) {
                    let [left, right] = self.strip(simd, cells, row, first);
                    cells[start + first] = scaled(left, inverse);
                    cells[start + first + 1] = scaled(right, inverse);
                }
            }
            cells[end - 1] = Cell::of(inverse);
        }
        running[0].to_bitmask() | running[1].to_bitmask() << 16
    }

    /// The entry of the matrix, less its products in the sparse rows.
    #[inline(always)]
    fn sum<S: Simd>(&self, simd: S, cells: &Cells, cell: usize) -> Wide<S> {
        let (entry, Range { start, end }) = self.sums[cell].clone();
        let mut sum = cells[usize::from(entry) % MAX_CELLS].get(simd);
        for pair in &self.products[start as usize..end as usize] {
            let [a, b] = both!(at => cells[usize::from(pair[at]) % MAX_CELLS].get(simd));
            sum = less(sum, a, b);
        }
        sum
    }

    /// `N` entries of a full row from the column `first` on, less all their products. Two of them and
    /// their factor fill the registers of AVX2.
    #[inline(always)]
    fn strip<S: Simd, const N: usize>(
        &self,
        simd: S,
        cells: &Cells,
        row: usize,
        first: usize,
    ) -> [Wide<S>; N] {
        let mut sums = [Cell::default().get(simd); N];
        for (at, sum) in sums.iter_mut().enumerate() {
            *sum = self.sum(simd, cells, packed(row, first + at));
        }
        let (mut later, mut length) = (&cells[packed(row + 1, 0)..packed(self.core, 0)], row + 2);
        while let Some((other, rest)) = later.split_at_checked(length) {
            let factor = other[row].get(simd);
            for (sum, entry) in sums.iter_mut().zip(&other[first..first + N]) {
                *sum = less(*sum, factor, entry.get(simd));
            }
            (later, length) = (rest, length + 1);
        }
        sums
    }

    /// Gives each lane that stopped its vector, as [`substitute`](super::lanes::substitute) does.
    #[inline(always)]
    pub fn substitute<S: Simd>(&self, simd: S, cells: &Cells, x: &mut [Cell]) {
        let [zero, one] = both!(value => f32x16::splat(simd, value as f32));
        for (row, &[start, end]) in self.starts.array_windows().enumerate() {
            let mut sum = [zero; 2];
            for (entry, &column) in cells[start..end - 1].iter().zip(&self.columns[start..]) {
                sum = less(sum, x[usize::from(column)].get(simd), entry.get(simd));
            }
            // A lane stopped at the last row whose inverse is zero.
            let (inverse, mut stop) = (cells[end - 1].get(simd), [one; 2]);
            if let Some(end) = self.starts.get(row + 2) {
                stop =
                    both!(half => cells[end - 1].get(simd)[half].simd_eq(zero).select(zero, one));
            }
            x[row] = Cell::of(
                both!(half => inverse[half].simd_eq(zero).select(stop[half], sum[half] * inverse[half])),
            );
        }
    }
}

/// The inverse of the root of a pivot, or zero in the lanes that are no longer `running`.
#[inline(always)]
fn pivot<S: Simd>(
    simd: S,
    sum: Wide<S>,
    diagonal: f32,
    running: &mut [mask32x16<S>; 2],
) -> Wide<S> {
    let [zero, one] = both!(value => f32x16::splat(simd, value as f32));
    both!(half => {
        let pivot = sum[half] + diagonal;
        running[half] &= pivot.simd_gt(TINY_SINGLE as f32);
        running[half].select(one / pivot.sqrt(), zero)
    })
}

#[inline(always)]
fn less<S: Simd>(from: Wide<S>, a: Wide<S>, b: Wide<S>) -> Wide<S> {
    both!(half => (-a[half]).mul_add(b[half], from[half]))
}

#[inline(always)]
fn scaled<S: Simd>(sum: Wide<S>, inverse: Wide<S>) -> Cell {
    Cell::of(both!(half => sum[half] * inverse[half]))
}
