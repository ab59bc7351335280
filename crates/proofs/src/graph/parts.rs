//! Pieces of a matrix that can be signed one by one, and the way back to the whole.

use std::collections::HashMap;

use super::adjacency::Forest;
use super::matrix::Matrix;
use crate::integer::sort_by_number;

/// A principal submatrix of a larger matrix.
#[derive(Debug, Clone)]
pub struct Part {
    pub matrix: Matrix,
    /// The vertex of the whole that each vertex is.
    pub vertices: Vec<usize>,
}

impl Part {
    pub fn new(whole: &Matrix, vertices: Vec<usize>) -> Self {
        Self {
            matrix: whole.induced(&vertices),
            vertices,
        }
    }

    /// The connected components in the order of the whole, each with its vertices in that order.
    pub fn in_order(whole: &Matrix) -> impl ExactSizeIterator<Item = Self> + use<'_> {
        let components = Forest::new(whole).components.into_iter();
        components.map(|mut vertices| {
            vertices.sort_unstable();
            Self::new(whole, vertices)
        })
    }

    /// The connected components, small ones first, each numbered breadth first.
    pub fn components(whole: &Matrix) -> impl ExactSizeIterator<Item = Self> + use<'_> {
        let mut components = Forest::new(whole).components;
        sort_by_number(&mut components, &Vec::len);
        components
            .into_iter()
            .map(|vertices| Self::new(whole, vertices))
    }

    /// The components in groups of equal matrices, so that each is worked on once.
    pub fn kinds(whole: &Matrix) -> Vec<Vec<Self>> {
        let (mut kinds, mut known) = (Vec::<Vec<Self>>::new(), HashMap::new());
        for part in Self::components(whole) {
            let kind = known.get(&part.matrix).copied().unwrap_or_else(|| {
                known.insert(part.matrix.clone(), kinds.len());
                kinds.push(Vec::new());
                kinds.len() - 1
            });
            kinds[kind].push(part);
        }
        kinds
    }

    /// One component of each kind, beside the number of its copies.
    pub fn distinct(whole: &Matrix) -> Vec<(Matrix, usize)> {
        if Forest::new(whole).components.len() == 1 {
            return vec![(whole.clone(), 1)];
        }
        let counted = |mut kind: Vec<Self>| {
            let copies = kind.len();
            (kind.swap_remove(0).matrix, copies)
        };
        Self::kinds(whole).into_iter().map(counted).collect()
    }

    /// The number that each edge of this part has in the whole.
    pub fn edges<'a>(&'a self, whole: &'a Matrix) -> impl Iterator<Item = usize> + 'a {
        self.matrix.edges().map(|(u, v)| {
            let edge = whole.edge_between(self.vertices[u], self.vertices[v]);
            edge.expect("a part has only edges of the whole")
        })
    }

    /// Copies a signing of this part into a signing of the whole.
    pub fn copy_signs(&self, signs: &[bool], whole: &Matrix, negative: &mut [bool]) {
        for (edge, &sign) in self.edges(whole).zip(signs) {
            negative[edge] = sign;
        }
    }
}
