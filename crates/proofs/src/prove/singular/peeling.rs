//! Reduces Bx = 0 to a small dense system, by pivots that no signing can cancel.
//!
//! A row with one unknown left solves for it, and its pivot is an entry of B itself. When there is
//! no such row an unknown is declared *free*. Every unknown becomes a combination of the k free
//! ones, and the k rows that solved for nothing are the *core*: singular exactly when B is.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::blocks::{Square, transpose};

/// A row of B. Unknowns are numbered in *slots*: the free ones, then the others as they are solved.
pub struct Equation {
    /// The edge at the unknown that this row solves for. `None` in the core.
    pub pivot: Option<u32>,
    /// The other entries: pairs of an earlier slot and an edge.
    pub terms: Vec<(u32, u32)>,
}

pub struct Peeling {
    /// The order of the core.
    pub free: usize,
    /// The rows that solve, in the order of their slots, and then the core.
    pub equations: Vec<Equation>,
}

/// Rows with two unknowns left join them into clusters. Freeing one unknown solves its cluster, so
/// the largest goes first.
struct Peeler<'a> {
    rows: &'a Square,
    columns: Square,
    known: Vec<bool>,
    /// For each row, how many unknowns it has left.
    left: Vec<usize>,
    /// Rows by how many unknowns they had left.
    shortest: BinaryHeap<Reverse<(usize, usize)>>,
    leader: Vec<usize>,
    sizes: Vec<usize>,
    largest: BinaryHeap<(usize, usize)>,
}

impl Peeling {
    /// For a matrix with no empty column.
    pub fn new(rows: &Square) -> Self {
        let n = rows.len();
        let mut peeler = Peeler::new(rows);
        let (mut free, mut solved) = (Vec::new(), Vec::new());
        let mut pivots = vec![None; n];
        while let Some((left, row)) = peeler.shortest_row() {
            let (mut column, edge) = peeler.unknowns(row).next().expect("the row has one left");
            if left == 1 {
                pivots[row] = Some(edge);
                solved.push((row, column));
            } else {
                column = peeler.largest_cluster().unwrap_or(column);
                free.push(column);
            }
            peeler.learn(column);
        }
        let mut slot = vec![0; n];
        let in_order = free.iter().chain(solved.iter().map(|(_, column)| column));
        (0..)
            .zip(in_order)
            .for_each(|(index, &column)| slot[column] = index);
        let core = (0..n).filter(|&row| pivots[row].is_none());
        let equations = solved.iter().map(|&(row, _)| row).chain(core).map(|row| {
            let others = rows[row]
                .iter()
                .filter(|&&(_, edge)| Some(edge) != pivots[row]);
            Equation {
                pivot: pivots[row],
                terms: others
                    .map(|&(column, edge)| (slot[column as usize], edge))
                    .collect(),
            }
        });
        Self {
            free: free.len(),
            equations: equations.collect(),
        }
    }
}

impl<'a> Peeler<'a> {
    fn new(rows: &'a Square) -> Self {
        let n = rows.len();
        let mut peeler = Self {
            rows,
            columns: transpose(rows),
            known: vec![false; n],
            left: rows.iter().map(Vec::len).collect(),
            shortest: BinaryHeap::new(),
            leader: (0..n).collect(),
            sizes: vec![1; n],
            largest: BinaryHeap::new(),
        };
        (0..n).for_each(|row| peeler.enqueue(row));
        peeler
    }

    fn unknowns(&self, row: usize) -> impl Iterator<Item = (usize, u32)> {
        let entries = self.rows[row]
            .iter()
            .map(|&(column, edge)| (column as usize, edge));
        entries.filter(|&(column, _)| !self.known[column])
    }

    fn learn(&mut self, column: usize) {
        self.known[column] = true;
        for (row, _) in std::mem::take(&mut self.columns[column]) {
            self.left[row as usize] -= 1;
            self.enqueue(row as usize);
        }
    }

    fn enqueue(&mut self, row: usize) {
        if self.left[row] > 0 {
            self.shortest.push(Reverse((self.left[row], row)));
        }
        if self.left[row] == 2 {
            let ends: Vec<usize> = self.unknowns(row).map(|(column, _)| column).collect();
            let (a, b) = (self.find(ends[0]), self.find(ends[1]));
            if a != b {
                self.leader[a] = b;
                self.sizes[b] += self.sizes[a];
                self.largest.push((self.sizes[b], b));
            }
        }
    }

    fn find(&mut self, mut column: usize) -> usize {
        while self.leader[column] != column {
            self.leader[column] = self.leader[self.leader[column]];
            column = self.leader[column];
        }
        column
    }

    fn shortest_row(&mut self) -> Option<(usize, usize)> {
        loop {
            let &Reverse((left, row)) = self.shortest.peek()?;
            if self.left[row] == left {
                return Some((left, row));
            }
            self.shortest.pop();
        }
    }

    fn largest_cluster(&mut self) -> Option<usize> {
        std::iter::from_fn(|| self.largest.pop())
            .map(|(_, column)| column)
            .find(|&column| !self.known[column])
    }
}
