//! A largest 2-matching, and the independent set that proves it largest (Tutte), in linear time
//! from a largest matching of the double cover.

use super::adjacency::Adjacency;
use super::matching::CoverMatching;

/// Disjoint edges and odd cycles. It is perfect if no vertex is exposed.
#[derive(Debug, Clone, Default)]
pub struct TwoMatching {
    pub pairs: Vec<(usize, usize)>,
    /// Odd cycles, as their vertices in order. A loop is a cycle of one vertex.
    pub cycles: Vec<Vec<usize>>,
    pub exposed: Vec<usize>,
}

impl TwoMatching {
    /// The cover's matching falls into paths and cycles; all but the odd cycles split into pairs.
    pub fn new(order: usize, cover: &CoverMatching) -> Self {
        let mut result = Self::default();
        let mut seen = vec![false; order];
        let mut walk = Vec::new();
        let path_starts = (0..order).filter(|&v| cover.row_of(v).is_none());
        for start in path_starts.chain(0..order) {
            let mut next = Some(start);
            walk.clear();
            while let Some(v) = next.filter(|&v| !seen[v]) {
                seen[v] = true;
                walk.push(v);
                next = cover.column_of(v);
            }
            if walk.len() % 2 == 1 && next.is_some() {
                result.cycles.push(walk.clone());
            } else {
                result.add_path(&walk);
            }
        }
        result
    }

    /// Pairs off consecutive vertices, and exposes the last if their number is odd.
    pub fn add_path(&mut self, path: &[usize]) {
        let (pairs, rest) = path.as_chunks();
        self.exposed.extend(rest);
        self.pairs.extend(pairs.iter().map(|&[u, v]| (u, v)));
    }

    /// Every edge used, a pair once.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let around = |cycle: &'_ Vec<usize>, i: usize| (cycle[i], cycle[(i + 1) % cycle.len()]);
        let cycles = self.cycles.iter();
        let cycles = cycles.flat_map(move |cycle| (0..cycle.len()).map(move |i| around(cycle, i)));
        self.pairs.iter().copied().chain(cycles)
    }
}

/// An independent set with fewer neighbours than members. Its rows are dependent under every signing.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeficientSet {
    /// Vertices without loops, no two of them adjacent, in increasing order.
    pub vertices: Vec<usize>,
    /// All their neighbours, in increasing order.
    pub neighbours: Vec<usize>,
}

impl DeficientSet {
    /// The rows that alternating paths reach from the first `roots` free ones. That many of them
    /// are left over when each neighbour has taken one.
    #[doc(hidden)]
    pub fn new(adjacency: &Adjacency, cover: &CoverMatching, roots: usize) -> Self {
        let n = adjacency.order();
        let free = (0..n).filter(|&row| cover.column_of(row).is_none());
        let mut rows: Vec<usize> = free.take(roots).collect();
        let mut is_neighbour = vec![false; n];
        let mut head = 0;
        while let Some(&row) = rows.get(head) {
            head += 1;
            for column in adjacency.neighbours(row) {
                if !std::mem::replace(&mut is_neighbour[column], true) {
                    rows.extend(cover.row_of(column));
                }
            }
        }
        // No vertex is reached both as a row and as a column: by symmetry, that would join a free
        // row to a free column.
        rows.sort_unstable();
        Self {
            vertices: rows,
            neighbours: (0..n).filter(|&v| is_neighbour[v]).collect(),
        }
    }
}
