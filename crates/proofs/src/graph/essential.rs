//! The edges that lie in a perfect 2-matching, which are all that a determinant depends on, and the
//! Dulmage–Mendelsohn blocks that they form. Linear after the matching.

use super::adjacency::Adjacency;
use super::matching::CoverMatching;
use super::matrix::Matrix;

/// `matrix` without the edges that lie in no perfect 2-matching; `None` if it has none at all.
pub fn essential_part(matrix: &Matrix) -> Option<Matrix> {
    let adjacency = Adjacency::new(matrix);
    Some(Blocks::new(&adjacency, &CoverMatching::new(&adjacency))?.essential_part(matrix))
}

/// The fully indecomposable blocks of a matrix, whose determinants multiply.
///
/// Let a row lead to the rows matched to its columns. An entry can enter the matching exactly when
/// it lies on a cycle of this digraph, so the blocks are its strong components (Kosaraju).
pub struct Blocks {
    /// The column matched to each row.
    pub column_of: Vec<usize>,
    /// The row matched to each column.
    pub row_of: Vec<usize>,
    /// For each row, the first row of its block.
    root: Vec<usize>,
    /// The rows, block by block.
    rows: Vec<usize>,
}

impl Blocks {
    /// `None` unless the matching is perfect.
    pub fn new(adjacency: &Adjacency, matching: &CoverMatching) -> Option<Self> {
        let n = adjacency.order();
        let column_of: Vec<usize> = (0..n)
            .map(|row| matching.column_of(row))
            .collect::<Option<_>>()?;
        let row_of: Vec<usize> = (0..n)
            .map(|column| matching.row_of(column))
            .collect::<Option<_>>()?;
        let (mut root, mut rows) = (vec![usize::MAX; n], Vec::with_capacity(n));
        for first in finishing_order(adjacency, &row_of).into_iter().rev() {
            if root[first] != usize::MAX {
                continue;
            }
            let mut head = rows.len();
            root[first] = first;
            rows.push(first);
            while let Some(&row) = rows.get(head) {
                head += 1;
                for other in adjacency.neighbours(column_of[row]) {
                    if root[other] == usize::MAX {
                        root[other] = first;
                        rows.push(other);
                    }
                }
            }
        }
        Some(Self {
            column_of,
            row_of,
            root,
            rows,
        })
    }

    /// The rows of each block.
    pub fn rows(&self) -> impl Iterator<Item = &[usize]> {
        self.rows.chunk_by(|&u, &v| self.root[u] == self.root[v])
    }

    /// Whether a row and a column belong to the same block.
    pub fn contains(&self, row: usize, column: usize) -> bool {
        self.root[row] == self.root[self.row_of[column]]
    }

    /// `matrix` with only the entries inside the blocks.
    pub fn essential_part(&self, matrix: &Matrix) -> Matrix {
        let edges = matrix.edges().enumerate();
        let kept = edges.filter_map(|(edge, (u, v))| self.contains(u, v).then_some((u, v, edge)));
        matrix.rearranged(matrix.order(), kept.collect())
    }
}

fn finishing_order(adjacency: &Adjacency, row_of: &[usize]) -> Vec<usize> {
    let mut seen = vec![false; row_of.len()];
    let (mut finished, mut path) = (Vec::new(), Vec::new());
    for root in 0..row_of.len() {
        if !std::mem::replace(&mut seen[root], true) {
            path.push((root, adjacency.neighbours(root)));
        }
        while let Some((row, columns)) = path.last_mut() {
            if let Some(next) = columns
                .map(|column| row_of[column])
                .find(|&next| !seen[next])
            {
                seen[next] = true;
                path.push((next, adjacency.neighbours(next)));
            } else {
                finished.push(*row);
                path.pop();
            }
        }
    }
    finished
}
