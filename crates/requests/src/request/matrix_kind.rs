//! Which matrix of a graph is asked about, and the way from its signings back to the graph's.

use std::borrow::Cow;

use crate::format::Choice;
use crate::graph::Matrix;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub enum MatrixKind {
    #[default]
    Adjacency,
    Laplacian,
}

impl Choice for MatrixKind {
    const ALL: &[Self] = &[Self::Adjacency, Self::Laplacian];

    fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::Adjacency => &["adjacency"],
            Self::Laplacian => &["laplacian"],
        }
    }
}

impl MatrixKind {
    /// The engines take a Laplacian as any matrix whose diagonal is fixed.
    pub fn of(self, graph: &Matrix) -> Cow<'_, Matrix> {
        match self {
            Self::Adjacency => Cow::Borrowed(graph),
            Self::Laplacian => Cow::Owned(graph.laplacian()),
        }
    }
}

/// For each edge of a graph that is no loop, its number in the Laplacian.
pub struct Places(Vec<Option<usize>>);

impl Places {
    /// `None` if the matrix that was asked about is the graph's own.
    pub fn new(kind: MatrixKind, graph: &Matrix, asked: &Matrix) -> Option<Self> {
        let place = |(u, v)| asked.edge_between(u, v).filter(|_| u != v);
        (kind == MatrixKind::Laplacian).then(|| Self(graph.edges().map(place).collect()))
    }

    /// Turns a signing of the Laplacian into that of the graph.
    pub fn restore(&self, negative: &mut Vec<bool>) {
        let sign = |place: &Option<usize>| place.is_some_and(|edge| negative[edge]);
        *negative = self.0.iter().map(sign).collect();
    }
}
