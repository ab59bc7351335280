//! The shape of the search: which entries of the trailing block have open signs, and the bit of each.

use crate::algebra::cholesky::single::packed;

/// The inner signs of the trailing block.
#[derive(Clone)]
pub struct InnerSigns {
    /// A packed triangle: the magnitude of each entry whose sign is an inner one, or else zero.
    pub open: Vec<f64>,
    /// For each vertex, the columns of its inner signs, in the order of their bits.
    pub columns: Vec<Vec<usize>>,
}

impl InnerSigns {
    /// From the slot and the magnitude of each entry with an inner sign, among `order` vertices.
    pub fn new(order: usize, inner: impl Iterator<Item = (usize, f64)>) -> Option<Self> {
        let mut tree = Self {
            open: vec![0.0; packed(order, 0)],
            columns: vec![Vec::new(); order],
        };
        for (slot, magnitude) in inner {
            let vertex = (0..order).rfind(|&vertex| packed(vertex, 0) <= slot)?;
            tree.open[slot] = magnitude;
            tree.columns[vertex].push(slot - packed(vertex, 0));
        }
        Some(tree)
    }

    /// The number of inner signs among the first `order` vertices.
    pub fn signs(&self, order: usize) -> usize {
        self.columns[..order].iter().map(Vec::len).sum()
    }

    /// What a choice of the signs of `vertex` adds to its row of tI − A.
    #[inline(always)]
    pub fn fill_row(&self, vertex: usize, choice: u64, row: &mut [f64]) {
        for (bit, &column) in self.columns[vertex].iter().enumerate() {
            let magnitude = self.open[packed(vertex, column)];
            row[column] = if choice >> bit & 1 == 1 {
                magnitude
            } else {
                -magnitude
            };
        }
    }
}
