//! Representatives for the classes of an induced subgraph.

use super::group::MAX_ORDER;
use crate::classes::cube::Start;
use crate::classes::cycle_space::CycleSpace;
use crate::graph::{Diagonal, Matrix};

/// The most representatives to hold, at 32 bytes each.
pub const MAX_STARTS: usize = 10_000_000;

/// The classes of the subgraph on `subset`, one from each orbit: bit `i` negates `edges[i]`.
///
/// An orbit may be left out if every class that extends it is proved to fail.
#[derive(Clone)]
pub struct Orbits {
    pub subset: u128,
    pub edges: Vec<usize>,
    pub starts: Vec<Start>,
}

impl Orbits {
    /// The one class of the empty subgraph.
    pub fn trivial() -> Self {
        Self {
            subset: 0,
            edges: Vec::new(),
            starts: vec![Start {
                signs: 0,
                weight: 1,
            }],
        }
    }

    /// Whether the starts settle the sign of `edge`.
    pub fn contains(&self, matrix: &Matrix, edge: usize) -> bool {
        let (u, v) = matrix.edge(edge);
        v < MAX_ORDER && self.subset >> u & self.subset >> v & 1 == 1
    }
}

/// The classes of the subgraph on `subset`.
pub fn space_of(matrix: &Matrix, diagonal: Diagonal, subset: u128) -> CycleSpace {
    CycleSpace::new(matrix, diagonal, |v| subset >> v & 1 == 1)
}
