//! Switching classes as vectors over GF(2): a class is the list of signs of the fundamental cycles.
//!
//! Negating an edge adds a fixed vector to the class. Any edges whose vectors form a basis can
//! therefore serve as the free signs, with all others positive, and each kernel picks its own.

use crate::graph::{Diagonal, Forest, Matrix};

/// The most free signs that a connected matrix may have: classes and their numbers fit in a `u128`.
pub const MAX_RANK: usize = 120;

/// The switching classes of an induced subgraph, in the edge numbers of the whole matrix.
pub struct CycleSpace {
    /// The edges outside a spanning forest: edge `i` of these has the vector `1 << i`.
    pub chords: Vec<usize>,
    /// For each edge, the fundamental cycles through it. Zero outside the subgraph.
    pub vectors: Vec<u128>,
}

impl CycleSpace {
    /// For the subgraph on the vertices that are `inside`, of rank at most [`MAX_RANK`].
    pub fn new(matrix: &Matrix, diagonal: Diagonal, inside: impl Fn(usize) -> bool) -> Self {
        let within = |&edge: &usize| inside(matrix.edge(edge).0) && inside(matrix.edge(edge).1);
        let mut edges = Vec::with_capacity(matrix.size());
        edges.extend(diagonal.signable_edges(matrix).filter(within));
        let subgraph = (edges.len() < matrix.size()).then(|| {
            Matrix::from_edges(matrix.order(), edges.iter().map(|&edge| matrix.edge(edge)))
                .expect("a subgraph has distinct edges")
        });
        let support = subgraph.as_ref().unwrap_or(matrix);
        let forest = Forest::new(support);
        let mut space = Self {
            chords: Vec::with_capacity(edges.len()),
            vectors: vec![0; matrix.size()],
        };
        for ((&edge, cycles), in_forest) in edges
            .iter()
            .zip(forest.cycles(support))
            .zip(forest.contains)
        {
            space.vectors[edge] = cycles;
            space.chords.extend((!in_forest).then_some(edge));
        }
        space
    }

    pub fn rank(&self) -> usize {
        self.chords.len()
    }

    /// The class of the signing that negates every edge: zero exactly for a bipartite graph.
    pub fn negation(&self) -> u128 {
        self.vectors.iter().fold(0, |sum, vector| sum ^ vector)
    }
}

/// The number of free signs: 2 to this power is the number of switching classes.
pub fn rank(matrix: &Matrix, diagonal: Diagonal) -> usize {
    diagonal.signable_edges(matrix).count() - Forest::new(matrix).size()
}

/// The signable edges outside a spanning forest: their signs name the switching classes.
pub fn free_edges(matrix: &Matrix, diagonal: Diagonal) -> Vec<usize> {
    let forest = Forest::new(matrix);
    let signable = diagonal.signable_edges(matrix);
    signable.filter(|&edge| !forest.contains[edge]).collect()
}

/// A subspace that grows by one vector at a time.
#[derive(Clone, Default)]
pub struct Span(Vec<u128>);

impl Span {
    /// The same for two vectors exactly when they differ by one of this space.
    pub fn reduced(&self, vector: u128) -> u128 {
        self.0
            .iter()
            .fold(vector, |rest, basis| rest.min(rest ^ basis))
    }

    pub fn contains(&self, vector: u128) -> bool {
        self.reduced(vector) == 0
    }

    /// Adds `vector`, and says whether that made the space larger.
    pub fn insert(&mut self, vector: u128) -> bool {
        let rest = self.reduced(vector);
        if rest != 0 {
            self.0.reserve(if self.0.is_empty() { 32 } else { 1 });
            self.0.push(rest);
        }
        rest != 0
    }

    /// How much the dimension would grow by `vectors`.
    pub fn gain(&mut self, vectors: impl Iterator<Item = u128>) -> usize {
        let before = self.0.len();
        let gain = vectors.filter(|&vector| self.insert(vector)).count();
        self.0.truncate(before);
        gain
    }
}
