//! One step of Lanczos's three-term recurrence, on one matrix or on one in each lane. Nothing is
//! fused or reordered, so every CPU gives the same bits.

use crate::algebra::lanes::Doubles;
use crate::graph::Adjacency;

/// Rows of a matrix, with the columns numbered as in the vector that they multiply.
#[derive(Default)]
pub struct Rows {
    lengths: Vec<u32>,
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
    pub fn start(one: V, start: &[f64], rows: &Rows) -> [Self; 2] {
        let norm = one.filled(start.iter().map(|x| x * x).sum::<f64>().sqrt());
        let cells = start.iter().map(|&x| one.filled(x)).collect();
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
        for (u, edge) in adjacency.arcs(vertex) {
            self.columns.push(place(u));
            self.edges.push(edge as u32);
        }
    }

    /// Moves the pair of the current and the previous vector on by one, and gives α. `entries` are
    /// in the order of the edges. The half-size block of a bipartite matrix is not `square`.
    #[inline(always)]
    pub fn step<V: Doubles>(
        &self,
        entries: impl Iterator<Item = V>,
        square: bool,
        vectors: &mut [Vector<V>; 2],
    ) -> V {
        let [current, previous] = vectors;
        let zero = current.norm.filled(0.0);
        let (scale, back) = (
            zero.filled(1.0) / current.norm,
            current.norm / previous.norm,
        );
        let mut arcs = self.columns.iter().zip(entries);
        let (mut alpha, mut length) = (zero, zero);
        for (row, (cell, &count)) in previous.cells.iter_mut().zip(&self.lengths).enumerate() {
            let mut sum = zero;
            for (&column, entry) in arcs.by_ref().take(count as usize) {
                sum = sum + entry * current.cells[column as usize];
            }
            *cell = sum * scale - back * *cell;
            if square {
                alpha = alpha + *cell * current.cells[row] * scale;
            } else {
                length = length + *cell * *cell;
            }
        }
        if square {
            for (cell, &x) in previous.cells.iter_mut().zip(&current.cells) {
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
