//! Sparse LDLᵀ of one matrix, with the pattern worked out once. It pivots on the diagonal, in a
//! fixed order, and its caller looks at each pivot: so it tests definiteness, counts eigenvalues,
//! or stops at a Schur complement.
//!
//! Vertices are numbered from the last to be eliminated. Row i holds its entries left of the diagonal
//! and then the diagonal, each in a numbered *slot*. The first rows are full, so the Schur complement
//! on them is a packed triangle at the start of the slots.

use crate::algebra::lanes::dot;
use crate::algebra::number::Number;
use crate::graph::Matrix;
use crate::graph::order::fill::{Elimination, eliminate};

/// The place of entry `(i, j)`, with `j <= i`, in a packed lower triangle.
#[inline(always)]
pub const fn packed(i: usize, j: usize) -> usize {
    i * (i + 1) / 2 + j
}

/// What to do with a row, having seen it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pivot {
    Use,
    /// Deletes the row and its column from the matrix.
    Skip,
    Stop,
}

pub struct Cholesky {
    /// The number of full rows.
    core: usize,
    /// The first slot of each row, and the end of the last.
    starts: Vec<usize>,
    /// The numbers below `core`, for the full rows, and then the column of each later slot.
    columns: Vec<u32>,
    /// The vertex of each row.
    vertices: Vec<u32>,
    pub edge_slots: Vec<usize>,
    pub diagonal_slots: Vec<usize>,
}

impl Cholesky {
    /// The vertices of `tail` become the first rows. `None` if there are more than `limit` slots.
    pub fn new(matrix: &Matrix, tail: &[usize], limit: usize) -> Option<Self> {
        let n = matrix.order();
        let Elimination { order, columns } = eliminate(matrix, tail, limit)?;
        let mut row_of = vec![0; n];
        for (row, &v) in (0..).zip(order.iter().rev()) {
            row_of[v as usize] = row;
        }
        let core = n - columns.len();
        let mut pattern = Self {
            core,
            starts: (0..=core).map(|i| packed(i, 0)).collect(),
            columns: (0..core as u32).collect(),
            vertices: order.into_iter().rev().collect(),
            edge_slots: Vec::new(),
            diagonal_slots: Vec::new(),
        };
        pattern.starts.reserve(columns.len());
        pattern
            .columns
            .reserve(columns.iter().map(|later| later.len() + 1).sum());
        for (row, later) in (core as u32..).zip(columns.iter().rev()) {
            let first = pattern.columns.len();
            pattern
                .columns
                .extend(later.iter().map(|&v| row_of[v as usize]));
            pattern.columns[first..].sort_unstable();
            pattern.columns.push(row);
            pattern.starts.push(pattern.slots() + later.len() + 1);
        }
        let slot = |u: usize, v: usize| {
            let (i, j) = (row_of[u].max(row_of[v]) as usize, row_of[u].min(row_of[v]));
            pattern.starts[i] + pattern.columns(i).partition_point(|&column| column < j)
        };
        let edge_slots = matrix.edges().map(|(u, v)| slot(u, v)).collect();
        let diagonal_slots = (0..n).map(|v| slot(v, v)).collect();
        (pattern.slots() <= limit).then_some(Self {
            edge_slots,
            diagonal_slots,
            ..pattern
        })
    }

    pub fn order(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn slots(&self) -> usize {
        self.starts[self.order()]
    }

    pub fn vertex(&self, row: u32) -> usize {
        self.vertices[row as usize] as usize
    }

    /// The most entries in a row of L + Lᵀ.
    pub fn widest(&self) -> usize {
        let mut entries = Vec::from_iter((0..self.order()).map(|row| self.columns(row).len() - 1));
        for row in 0..self.order() {
            self.columns(row)
                .iter()
                .for_each(|&column| entries[column as usize] += 1);
        }
        entries.into_iter().max().unwrap_or(0)
    }

    /// The columns of a row, the diagonal last.
    fn columns(&self, row: usize) -> &[u32] {
        let length = self.starts[row + 1] - self.starts[row];
        let first = if row < self.core {
            0
        } else {
            self.core + self.starts[row] - self.starts[self.core]
        };
        &self.columns[first..][..length]
    }

    /// The multiply-adds that leave a Schur complement of order `kept`.
    pub fn operations(&self, kept: usize) -> u64 {
        let row = |i| packed(self.columns(i).len() - 1, 1) as u64;
        (kept..self.order()).map(row).sum()
    }

    /// Modelled steps of a whole factorisation in doubles.
    pub fn steps(&self) -> u64 {
        let sparse = self.operations(self.core);
        100 + 8 * self.slots() as u64 + 2 * sparse + (self.operations(0) - sparse) / 2
    }

    /// The slots of a matrix, from its entry on each edge and what is added to its diagonal.
    pub fn fill<T: Number>(
        &self,
        zero: T,
        edges: impl IntoIterator<Item = T>,
        shift: impl Fn(&T) -> T,
    ) -> Vec<T> {
        let mut slots = vec![zero; self.slots()];
        for (&slot, entry) in self.edge_slots.iter().zip(edges) {
            slots[slot] = entry;
        }
        for &slot in &self.diagonal_slots {
            slots[slot] = slots[slot].plus(&shift(&slots[slot]));
        }
        slots
    }

    /// Eliminates all but the first `kept` rows, and says whether it got that far. `look` sees the
    /// columns and the entries of each row in its turn, the pivot last.
    pub fn eliminate<T: Number>(
        &self,
        slots: &mut [T],
        kept: usize,
        mut look: impl FnMut(&[u32], &[T]) -> Pivot,
    ) -> bool {
        for k in (kept..self.order()).rev() {
            crate::stop::check();
            let (earlier, row) = slots[..self.starts[k + 1]].split_at_mut(self.starts[k]);
            let columns = self.columns(k);
            match look(columns, row) {
                Pivot::Use => {}
                Pivot::Skip => continue,
                Pivot::Stop => return false,
            }
            let (pivot, row) = row.split_last().expect("a row has its diagonal");
            for (at, (&i, entry)) in columns.iter().zip(row).enumerate() {
                let (i, multiplier) = (i as usize, entry.over(pivot));
                let target = &mut earlier[self.starts[i]..self.starts[i + 1]];
                let subtract =
                    |slot: &mut T, entry: &T| *slot = slot.minus(&multiplier.times(entry));
                let own = columns.iter().zip(&row[..=at]);
                if target.len() == at + 1 {
                    target
                        .iter_mut()
                        .zip(row)
                        .for_each(|(slot, entry)| subtract(slot, entry));
                } else if i < self.core {
                    own.for_each(|(&j, entry)| subtract(&mut target[j as usize], entry));
                } else {
                    let mut places = self.columns(i).iter().zip(target);
                    for (j, entry) in own {
                        let place = places.find(|&(column, _)| column == j);
                        subtract(place.expect("elimination fills the entry").1, entry);
                    }
                }
            }
        }
        true
    }

    /// Solves a system in place, by vertices, from the `slots` that a whole elimination left.
    pub fn solve(&self, slots: &[f64], values: &mut [f64]) {
        let mut x = Vec::from_iter(self.vertices.iter().map(|&v| values[v as usize]));
        let row = |k: usize| {
            let row = slots[self.starts[k]..self.starts[k + 1]].split_last();
            row.expect("a row has its diagonal")
        };
        for k in (0..self.order()).rev() {
            let (pivot, row) = row(k);
            let share = x[k] / pivot;
            if k < self.core {
                x.iter_mut()
                    .zip(row)
                    .for_each(|(x, entry)| *x -= entry * share);
            } else {
                let own = self.columns(k).iter().zip(row);
                own.for_each(|(&i, entry)| x[i as usize] -= entry * share);
            }
        }
        for k in 0..self.order() {
            let (pivot, row) = row(k);
            let sum = if k < self.core {
                dot(row, &x)
            } else {
                let own = self.columns(k).iter().zip(row);
                own.map(|(&i, entry)| entry * x[i as usize]).sum()
            };
            x[k] = (x[k] - sum) / pivot;
            values[self.vertices[k] as usize] = x[k];
        }
    }

    /// Eliminates all but the first `kept` rows, unless a pivot is not positive.
    pub fn has_positive_pivots(&self, slots: &mut [f64], kept: usize) -> bool {
        self.eliminate(slots, kept, |_, row| {
            if row[row.len() - 1] > 0.0 {
                Pivot::Use
            } else {
                Pivot::Stop
            }
        })
    }
}
