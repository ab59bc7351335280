//! Largest matchings of the bipartite double cover: Karp and Sipser's greedy start, finished by
//! push and relabel. O(m n) at worst, and a few passes over the edges in practice.
//!
//! The cover joins row `u` to column `v` where the entry is non-zero. Its perfect matchings are the
//! non-zero terms of the determinant, so there is one exactly when there is a perfect 2-matching.

use std::collections::VecDeque;

use super::adjacency::Adjacency;

const NONE: u32 = u32::MAX;

/// A largest matching of rows to columns.
#[derive(Debug, Clone)]
pub struct CoverMatching {
    column_of: Vec<u32>,
    row_of: Vec<u32>,
}

impl CoverMatching {
    pub fn new(adjacency: &Adjacency) -> Self {
        let mates = greedy_mates(adjacency);
        let mut matching = Self {
            column_of: mates.clone(),
            row_of: mates,
        };
        matching.push_and_relabel(adjacency);
        matching
    }

    pub fn column_of(&self, row: usize) -> Option<usize> {
        (self.column_of[row] != NONE).then_some(self.column_of[row] as usize)
    }

    pub fn row_of(&self, column: usize) -> Option<usize> {
        (self.row_of[column] != NONE).then_some(self.row_of[column] as usize)
    }

    /// The number of unmatched rows: zero exactly when there is a perfect 2-matching.
    pub fn deficiency(&self) -> usize {
        self.column_of
            .iter()
            .filter(|&&column| column == NONE)
            .count()
    }

    /// Each free row takes the column that seems nearest to a free one, and frees that column's row.
    ///
    /// A label never exceeds the true distance, so a row is given up only if it has no augmenting path.
    fn push_and_relabel(&mut self, adjacency: &Adjacency) {
        let n = adjacency.order();
        let free = (0..n).filter(|&row| self.column_of[row] == NONE && adjacency.degree(row) > 0);
        let mut free: VecDeque<usize> = free.collect();
        let period = (0..n).map(|v| adjacency.degree(v)).sum::<usize>() / 2;
        let (mut label, mut scanned) = (Vec::new(), period);
        while let Some(row) = free.pop_front() {
            if scanned >= period {
                (label, scanned) = (self.distances(adjacency), 0);
            }
            scanned += adjacency.degree(row);
            let (mut nearest, mut least, mut second) = (0, NONE, NONE);
            for column in adjacency.neighbours(row) {
                second = second.min(label[column].max(least));
                if label[column] < least {
                    (nearest, least) = (column, label[column]);
                }
            }
            if least as usize >= n {
                continue;
            }
            if let Some(evicted) = self.row_of(nearest) {
                self.column_of[evicted] = NONE;
                free.push_back(evicted);
            }
            (self.column_of[row], self.row_of[nearest]) = (nearest as u32, row as u32);
            label[nearest] = second.saturating_add(1);
        }
    }

    /// For each column, the fewest rows on an alternating path from it to a free column.
    fn distances(&self, adjacency: &Adjacency) -> Vec<u32> {
        let n = adjacency.order() as u32;
        // Indexed by row, a visit touches one array where it would touch two.
        let mut by_row = vec![NONE; n as usize];
        let mut label = vec![NONE; n as usize];
        let mut level: Vec<u32> = (0..n)
            .filter(|&c| self.row_of[c as usize] == NONE)
            .collect();
        let (mut rows, mut distance) = (Vec::new(), 0);
        while !level.is_empty() {
            crate::stop::check();
            for column in level.drain(..) {
                label[column as usize] = distance;
                for row in adjacency.neighbours(column as usize) {
                    if by_row[row] == NONE {
                        by_row[row] = distance;
                        rows.push(row as u32);
                    }
                }
            }
            let columns = rows.drain(..).map(|row| self.column_of[row as usize]);
            level.extend(columns.filter(|&column| column != NONE));
            distance += 1;
        }
        label
    }
}

/// A maximal matching of the graph itself, in which a vertex with one choice left chooses first.
/// A looped vertex may be its own mate.
fn greedy_mates(adjacency: &Adjacency) -> Vec<u32> {
    let n = adjacency.order();
    let mut mate = vec![NONE; n];
    // The number of free neighbours of a free vertex; zero once it is matched.
    let mut choices: Vec<u32> = (0..n).map(|v| adjacency.degree(v) as u32).collect();
    let mut forced: VecDeque<usize> = (0..n).filter(|&v| choices[v] == 1).collect();
    let mut unforced = 0..n;
    while let Some(u) = forced.pop_front().or_else(|| unforced.next()) {
        if choices[u] == 0 {
            continue;
        }
        let free = adjacency.neighbours(u).filter(|&v| choices[v] > 0);
        let v = free.min_by_key(|&v| choices[v]).expect("u has a choice");
        (mate[u], mate[v], choices[u], choices[v]) = (v as u32, u as u32, 0, 0);
        for end in [u, v].into_iter().take(if u == v { 1 } else { 2 }) {
            for w in adjacency.neighbours(end) {
                choices[w] = choices[w].saturating_sub(1);
                if choices[w] == 1 {
                    forced.push_back(w);
                }
            }
        }
    }
    mate
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{any_matrix, cases};

    /// Kuhn's search for one augmenting path.
    fn augments(graph: &Adjacency, row: usize, row_of: &mut [usize], seen: &mut [bool]) -> bool {
        graph.neighbours(row).any(|column| {
            let taken = !std::mem::replace(&mut seen[column], true)
                && (row_of[column] == usize::MAX || augments(graph, row_of[column], row_of, seen));
            if taken {
                row_of[column] = row;
            }
            taken
        })
    }

    #[test]
    fn is_a_matching_as_large_as_kuhns() {
        for (n, m, count) in [(8, 12, 1500), (40, 80, 500), (150, 330, 40)] {
            cases("matching", count, |rng| {
                let matrix = any_matrix(rng, n, m);
                let (graph, n) = (Adjacency::new(&matrix), matrix.order());
                let matching = CoverMatching::new(&graph);
                for row in 0..n {
                    if let Some(column) = matching.column_of(row) {
                        assert!(matrix.edge_between(row, column).is_some());
                        assert_eq!(matching.row_of(column), Some(row));
                    }
                }
                let mut row_of = vec![usize::MAX; n];
                let free =
                    (0..n).filter(|&row| !augments(&graph, row, &mut row_of, &mut vec![false; n]));
                assert_eq!(matching.deficiency(), free.count(), "{matrix:?}");
            });
        }
    }
}
