//! One step of Lanczos's three-term recurrence, on one matrix or on one in each lane. Nothing is
//! fused or reordered, so every CPU gives the same bits.

use std::iter::repeat;
use std::ops::Range;

use crate::algebra::lanes::Doubles;
use crate::graph::Adjacency;

/// Rows of a matrix, with the columns numbered as in the vector that they multiply.
#[derive(Default)]
pub struct Rows {
    lengths: Vec<u32>,
    irregular: bool,
    columns: Vec<u32>,
    /// The edge of each entry, row by row.
    pub edges: Vec<u32>,
}

/// A Lanczos vector times its β, which saves the pass that would divide.
pub struct Vector<V> {
    pub cells: Vec<V>,
    pub norm: V,
}

impl<V: Doubles> Vector<V> {
    /// The first vector, in as many lanes as `one` has, and the zero vector before it.
    #[inline(always)]
    pub fn start(one: V, cells: Vec<V>, rows: &Rows) -> [Self; 2] {
        let norm = cells
            .iter()
            .fold(one.filled(0.0), |sum, &x| sum + x * x)
            .square_root();
        let zeros = vec![one.filled(0.0); rows.lengths.len()];
        [
            Self { cells, norm },
            Self {
                cells: zeros,
                norm: one,
            },
        ]
    }
}

impl Rows {
    /// Appends the row of `vertex`, with each neighbour in its `place`.
    pub fn push(&mut self, adjacency: &Adjacency, vertex: usize, place: impl Fn(usize) -> u32) {
        self.lengths.push(adjacency.degree(vertex) as u32);
        self.irregular |= self.lengths.last() != self.lengths.first();

        for (u, edge) in adjacency.arcs(vertex) {
            self.columns.push(place(u));
            self.edges.push(edge as u32);
        }
    }

    /// Moves the pair of the current and the previous vector on by one, and gives α. `entries` are
    /// asked for by their places among the edges. The half-size block of a bipartite matrix is not
    /// `square`.
    #[inline(always)]
    pub fn step<V: Doubles, I: Iterator<Item = V>>(
        &self,
        entries: impl Fn(Range<usize>) -> I,
        square: bool,
        vectors: &mut [Vector<V>; 2],
    ) -> V {
        // Rows of a known short length are unrolled, which saves a third of the time.
        match self.lengths.first() {
            Some(3) if !self.irregular => self.step_by(repeat(3), entries, square, vectors),
            Some(4) if !self.irregular => self.step_by(repeat(4), entries, square, vectors),
            _ => self.step_by(self.lengths.iter().copied(), entries, square, vectors),
        }
    }

    #[inline(always)]
    fn step_by<V: Doubles, I: Iterator<Item = V>>(
        &self,
        lengths: impl Iterator<Item = u32>,
        entries: impl Fn(Range<usize>) -> I,
        square: bool,
        vectors: &mut [Vector<V>; 2],
    ) -> V {
        let [current, previous] = vectors;
        let zero = current.norm.filled(0.0);
        let (scale, back) = (
            zero.filled(1.0) / current.norm,
            current.norm / previous.norm,
        );
        let (columns, cells) = (&self.columns[..], &current.cells[..]);
        let rows = previous.cells.iter_mut();
        let (mut alpha, mut length, mut end) = (zero, zero, 0);
        for (row, (cell, count)) in rows.zip(lengths).enumerate() {
            let places = end..end + count as usize;
            end = places.end;
            let mut sum = zero;
            for (&column, entry) in columns[places.clone()].iter().zip(entries(places)) {
                sum = sum + entry * cells[column as usize];
            }
            *cell = sum * scale - back * *cell;
            if square {
                alpha = alpha + *cell * cells[row] * scale;
            } else {
                length = length + *cell * *cell;
            }
        }
        if square {
            for (cell, &x) in previous.cells.iter_mut().zip(cells) {
                *cell = *cell - alpha * scale * x;
                length = length + *cell * *cell;
            }
        }
        // Where the Krylov space ends, β is tiny but can still be divided by.
        previous.norm = (length + zero.filled(1e-200)).square_root();
        std::mem::swap(current, previous);
        alpha
    }
}
