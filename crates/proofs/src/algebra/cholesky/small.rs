//! The factorisation of [`lanes`](super::lanes) for a factor that fits in the first-level cache.
//!
//! There the time goes to indices and to waiting for pivots, and not to products. So each cell holds
//! two vectors, the sparse columns follow a list of targets, and the core has no panels. Each entry
//! loses its products one by one.

use std::array::from_fn;

use fearless_simd::prelude::*;

use super::lanes::Running;
use super::panels::{MAX_WIDTH, Pattern};
use super::single::packed;
use crate::algebra::lanes::{Lanes, Precision};

pub const VECTORS: usize = 2;
pub type Cell = [Lanes; VECTORS];

/// Eight sums, two factors and two more leave four registers of AVX2 to spare.
const STRIP: usize = 4;

/// Vertices are numbered from the last to be eliminated. Row i has its entries left of the diagonal
/// and then the diagonal. The first rows are full.
pub struct SmallPattern {
    core: usize,
    /// The first cell of each row, and the end of the last.
    starts: Vec<usize>,
    /// The column of each cell.
    columns: Vec<u16>,
    /// The cell that loses each product of the sparse rows, in the order of elimination.
    targets: Vec<u16>,
}

impl SmallPattern {
    /// `None` if the factor has more than `limit` cells, or a vertex is in more than [`MAX_WIDTH`] rows.
    pub fn new(pattern: &Pattern, limit: u16) -> Option<Self> {
        let n = pattern.order();
        let (mut starts, mut columns, mut uses) = (vec![0], Vec::new(), vec![0; n]);
        for column in (0..n).rev() {
            for &row in pattern.column(column).iter().rev() {
                uses[row as usize] += 1;
                if columns.len() == limit.into() || uses[row as usize] > MAX_WIDTH {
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
            targets: Vec::new(),
        };
        let mut targets = Vec::new();
        for row in (small.core..n).rev() {
            let left = &small.columns[small.starts[row]..small.starts[row + 1] - 1];
            for (at, &i) in left.iter().enumerate() {
                let cell = |&j: &u16| small.cell(i.into(), j.into()) as u16;
                targets.extend(left[..=at].iter().map(cell));
            }
        }
        small.targets = targets;
        Some(small)
    }

    pub fn order(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn cells(&self) -> usize {
        self.columns.len()
    }

    /// The cell of the entry that joins two rows, which must be in the pattern.
    pub fn cell(&self, i: usize, j: usize) -> usize {
        let (start, end) = (self.starts[i.max(j)], self.starts[i.max(j) + 1]);
        let place = self.columns[start..end].binary_search(&(i.min(j) as u16));
        start + place.expect("elimination fills the entry")
    }

    /// Factors the given `lanes` of each vector in place, and sets `stops[i]` to 1 in those that stop
    /// at row i, and else to 0. Gives the lanes that never stop.
    #[inline(always)]
    pub fn factor<P: Precision>(
        &self,
        simd: P,
        lanes: [u64; VECTORS],
        cells: &mut [Cell],
        stops: &mut [Cell],
    ) -> [u64; VECTORS] {
        let mut running = [Running::new(simd, lanes[0]), Running::new(simd, lanes[1])];
        let mut targets = &self.targets[..];
        for row in (self.core..self.order()).rev() {
            let (earlier, own) = cells[..self.starts[row + 1]].split_at_mut(self.starts[row]);
            let (diagonal, left) = own.split_last_mut().expect("a row has its diagonal");
            let inverse = pivot(&mut running, diagonal, &mut stops[row]);
            for at in 0..left.len() {
                let entry = times(get(simd, &left[at]), inverse);
                set::<P>(&mut left[at], entry);
                let own = targets.split_off(..=at).expect("each product has a target");
                for (&target, other) in own.iter().zip(&*left) {
                    let cell = &mut earlier[usize::from(target)];
                    set::<P>(cell, less::<P>(get(simd, cell), entry, get(simd, other)));
                }
            }
        }
        for row in (0..self.core).rev() {
            let (own, later) = cells[..packed(self.core, 0)].split_at_mut(packed(row + 1, 0));
            let own = &mut own[packed(row, 0)..];
            // The strip with the diagonal goes first, so that the others hide the wait for its root.
            let first = row - row % STRIP;
            match row % STRIP {
                0 => strip::<P, 1>(simd, own, later, first, None),
                1 => strip::<P, 2>(simd, own, later, first, None),
                2 => strip::<P, 3>(simd, own, later, first, None),
                _ => strip::<P, STRIP>(simd, own, later, first, None),
            }
            let inverse = pivot(&mut running, &mut own[row], &mut stops[row]);
            for cell in &mut own[first..row] {
                set::<P>(cell, times(get(simd, cell), inverse));
            }
            for first in (0..row / STRIP).rev() {
                strip::<P, STRIP>(simd, own, later, STRIP * first, Some(inverse));
            }
        }
        [running[0].mask(), running[1].mask()]
    }

    /// Turns the `stops` into vectors, as [`substitute`](super::lanes::substitute) does.
    #[inline(always)]
    pub fn substitute<P: Precision>(&self, simd: P, cells: &[Cell], x: &mut [Cell]) {
        for (row, ends) in self.starts.array_windows().enumerate() {
            let &[start, end] = ends;
            let mut sum = [simd.constant(0.0); VECTORS];
            for (entry, &column) in cells[start..end - 1].iter().zip(&self.columns[start..]) {
                sum = less::<P>(sum, get(simd, entry), get(simd, &x[usize::from(column)]));
            }
            let (stop, share) = (get(simd, &x[row]), times(sum, get(simd, &cells[end - 1])));
            set::<P>(&mut x[row], [stop[0] + share[0], stop[1] + share[1]]);
        }
    }
}

type Pair<P> = [<P as Precision>::Vector; VECTORS];

/// Takes the products of the `later` full rows from `N` entries of the row `own`, and scales them.
#[inline(always)]
fn strip<P: Precision, const N: usize>(
    simd: P,
    own: &mut [Cell],
    mut later: &[Cell],
    first: usize,
    scale: Option<Pair<P>>,
) {
    let (row, own) = (own.len() - 1, &mut own[first..first + N]);
    let mut sums: [Pair<P>; N] = from_fn(
        #[inline(always)]
        |at| get(simd, &own[at]),
    );
    let mut length = row + 2;
    while let Some((other, rest)) = later.split_at_checked(length) {
        let factor = get(simd, &other[row]);
        for (sum, entry) in sums.iter_mut().zip(&other[first..first + N]) {
            *sum = less::<P>(*sum, factor, get(simd, entry));
        }
        (later, length) = (rest, length + 1);
    }
    for (cell, sum) in own.iter_mut().zip(sums) {
        set::<P>(
            cell,
            if let Some(scale) = scale {
                times(sum, scale)
            } else {
                sum
            },
        );
    }
}

#[inline(always)]
fn pivot<P: Precision>(
    running: &mut [Running<P>; VECTORS],
    cell: &mut Cell,
    stop: &mut Cell,
) -> Pair<P> {
    [
        running[0].pivot(&mut cell[0], &mut stop[0]),
        running[1].pivot(&mut cell[1], &mut stop[1]),
    ]
}

#[inline(always)]
fn get<P: Precision>(simd: P, cell: &Cell) -> Pair<P> {
    [cell[0].get(simd), cell[1].get(simd)]
}

#[inline(always)]
fn set<P: Precision>(cell: &mut Cell, value: Pair<P>) {
    cell[0].set(value[0]);
    cell[1].set(value[1]);
}

#[inline(always)]
fn times<V: Copy + std::ops::Mul<Output = V>>(a: [V; VECTORS], b: [V; VECTORS]) -> [V; VECTORS] {
    [a[0] * b[0], a[1] * b[1]]
}

#[inline(always)]
fn less<P: Precision>(from: Pair<P>, a: Pair<P>, b: Pair<P>) -> Pair<P> {
    [
        (-a[0]).mul_add(b[0], from[0]),
        (-a[1]).mul_add(b[1], from[1]),
    ]
}
