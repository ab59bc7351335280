//! The frustration index of one signed matrix, with its switching.

use super::effort::Effort;
use crate::classes::frustration::{Switching, least};
use crate::graph::{Forest, Matrix};

/// The best switching found, and proved bounds on the frustration index.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frustration {
    /// No switching leaves fewer negative edges.
    pub low: usize,
    /// This switching leaves so many.
    pub high: usize,
    /// The vertices to switch, in increasing order: at most half of each component.
    pub switched: Vec<usize>,
    /// The edges that are negative afterwards.
    pub frustrated_edges: Vec<(usize, usize)>,
    /// The switching as a signing, for [`Matrix::signed`]: whether each edge is negated.
    pub negative: Vec<bool>,
}

impl Frustration {
    /// The frustration index, if the bounds meet.
    pub fn index(&self) -> Option<usize> {
        (self.low == self.high).then_some(self.low)
    }
}

/// The frustration index of a matrix as it is signed: the fewest negative edges over all switchings.
///
/// Only the signs of the entries matter, and a negative loop counts as one. If the budget ends
/// first, the result has the best switching found and a lower bound.
///
/// ```
/// # use signings_engines::api as signings;
/// use signings::{Effort, Matrix, frustration};
/// let square = Matrix::from_integers(4, [(0, 1, -1), (1, 2, -1), (2, 3, -1), (3, 0, 1)])?;
/// let found = frustration(&square, &Effort::default());
/// assert_eq!((found.index(), found.frustrated_edges.len()), (Some(1), 1));
/// # Ok::<(), signings::Error>(())
/// ```
pub fn frustration(matrix: &Matrix, effort: &Effort) -> Frustration {
    let Switching {
        mut switched,
        low,
        high,
    } = least(matrix, &mut effort.budget(), &mut effort.stream());
    for own in Forest::new(matrix).components {
        let count = own.iter().filter(|&&v| switched[v]).count();
        if 2 * count + usize::from(switched[own[0]]) > own.len() {
            own.iter().for_each(|&v| switched[v] ^= true);
        }
    }
    let negative = Vec::from_iter(matrix.edges().map(|(u, v)| switched[u] != switched[v]));
    let frustrated = (0..matrix.size()).filter(|&edge| negative[edge] != matrix.is_negative(edge));
    Frustration {
        low,
        high,
        switched: (0..matrix.order()).filter(|&v| switched[v]).collect(),
        frustrated_edges: frustrated.map(|edge| matrix.edge(edge)).collect(),
        negative,
    }
}
