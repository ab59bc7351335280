//! Where each entry of a Cholesky factor lives, worked out once for all signings.
//!
//! Consecutive columns with nearly the same rows form a *panel*: a dense block, stored by rows,
//! whose first rows are its own columns.

use std::ops::Range;

use crate::graph::order::fill::Elimination;

/// A square of this side, in lanes, stays in the second-level cache.
pub const MAX_WIDTH: usize = 72;

/// A column with no more entries than this below the diagonal is a panel by itself.
const THIN: usize = 16;

/// An update by one column is listed product by product if it has no more than this.
const MAX_LISTED: usize = 256;

/// A factor of this many cells stays in the second-level cache.
const CACHE_CELLS: usize = 1 << 13;

pub struct Panel {
    pub columns: Range<usize>,
    /// Its rows, as a range of [`Pattern::rows`].
    rows: Range<usize>,
    /// Its first cell.
    pub start: usize,
    /// Small updates, one product at a time and so without branches: the cell that loses it,
    /// counted from `start`, and the cells of its two factors.
    pub products: Vec<[u32; 3]>,
    /// All other updates.
    pub updates: Vec<Update>,
}

impl Panel {
    pub fn height(&self) -> usize {
        self.rows.len()
    }
}

/// What one panel takes from an earlier one: products of the rows of that from some row on.
pub struct Update {
    /// The source's first cell in that row.
    pub start: u32,
    pub depth: u32,
    /// How many rows there are, and how many of them are columns of the target.
    pub rows: u32,
    pub columns: u32,
    /// Where [`Pattern::places`] begins to give, for each, its row in the target.
    pub places: u32,
}

pub struct Pattern {
    /// For each vertex, its column.
    pub column_of: Vec<u32>,
    pub panels: Vec<Panel>,
    pub places: Vec<u32>,
    pub cells: usize,
    /// The cells that are loaded at the start. A later panel is loaded in its turn, and so is in
    /// the cache for its updates.
    pub eager: usize,
    rows: Vec<u32>,
    panel_of: Vec<u32>,
}

impl Pattern {
    /// `None` if the factor, or its index, would take the room of more than `limit` cells.
    pub fn new(Elimination { order, mut columns }: Elimination, limit: usize) -> Option<Self> {
        let n = order.len();
        let mut column_of = vec![0; n];
        (0..)
            .zip(order)
            .for_each(|(column, v)| column_of[v as usize] = column);
        for rows in &mut columns {
            rows.iter_mut()
                .for_each(|row| *row = column_of[*row as usize]);
            rows.sort_unstable();
        }
        let mut pattern = Self {
            column_of,
            panels: Vec::new(),
            // Most updates between wide panels keep the numbering of rows, and share this.
            places: (0..n as u32).collect(),
            cells: 0,
            eager: 0,
            rows: Vec::new(),
            panel_of: Vec::new(),
        };
        let mut first = 0;
        for (last, below) in columns.iter().enumerate() {
            let joins_next = columns.get(last + 1).is_some_and(|next| {
                let least = columns[first].len().saturating_sub(last + 1 - first);
                below.len() > THIN
                    && below[0] as usize == last + 1
                    && next.len() <= least + least / 8
            });
            if !joins_next || last + 1 - first == MAX_WIDTH {
                pattern.add_panel(first..last + 1, below.iter().copied());
                first = last + 1;
            }
        }
        let sparse_cells = pattern.cells;
        for first in (columns.len()..n).step_by(MAX_WIDTH) {
            let end = n.min(first + MAX_WIDTH);
            pattern.add_panel(first..end, end as u32..n as u32);
            if pattern.cells > limit {
                return None;
            }
        }
        pattern.eager = if pattern.cells <= CACHE_CELLS {
            pattern.cells
        } else {
            sparse_cells
        };
        let mut listed = 0;
        for source in 0..pattern.panels.len() {
            listed += pattern.link(source);
            if pattern.cells.max((pattern.places.len() + 3 * listed) / 8) > limit {
                return None;
            }
        }
        Some(pattern)
    }

    fn add_panel(&mut self, columns: Range<usize>, below: impl Iterator<Item = u32>) {
        let first_row = self.rows.len();
        self.rows
            .extend((columns.start as u32..columns.end as u32).chain(below));
        self.panel_of.resize(columns.end, self.panels.len() as u32);
        let (rows, start) = (first_row..self.rows.len(), self.cells);
        self.cells += rows.len() * columns.len();
        self.panels.push(Panel {
            columns,
            rows,
            start,
            updates: Vec::new(),
            products: Vec::new(),
        });
    }

    /// Tells the later panels what to take from `source`, and gives how many products that lists.
    fn link(&mut self, source: usize) -> usize {
        let (start, depth) = (self.panels[source].start, self.panels[source].columns.len());
        let rows = &self.rows[self.panels[source].rows.clone()];
        let (mut done, mut listed) = (depth, 0);
        while let rest @ [next, ..] = &rows[done..] {
            let target = &mut self.panels[self.panel_of[*next as usize] as usize];
            let target_rows = &self.rows[target.rows.clone()];
            let place = |row: &u32| target_rows.partition_point(|other| other < row) as u32;
            let columns = rest.partition_point(|&row| (row as usize) < target.columns.end);
            let start = (start + done * depth) as u32;
            if depth == 1 && rest.len() * columns <= MAX_LISTED {
                let (places, width): (Vec<u32>, _) = (
                    rest.iter().map(place).collect(),
                    target.columns.len() as u32,
                );
                for (i, row) in (start..).zip(&places) {
                    for (j, column) in (start..=i).zip(&places[..columns]) {
                        target.products.push([row * width + column, i, j]);
                        listed += 1;
                    }
                }
            } else {
                let mut places = 0;
                if !target_rows.starts_with(rest) {
                    places = self.places.len() as u32;
                    self.places.extend(rest.iter().map(place));
                }
                target.updates.push(Update {
                    start,
                    depth: depth as u32,
                    rows: rest.len() as u32,
                    columns: columns as u32,
                    places,
                });
            }
            done += columns;
        }
        listed
    }

    pub fn order(&self) -> usize {
        self.column_of.len()
    }

    pub fn rows(&self, panel: &Panel) -> &[u32] {
        &self.rows[panel.rows.clone()]
    }

    /// The rows of a column of the factor, from the diagonal down.
    pub fn column(&self, column: usize) -> &[u32] {
        let panel = &self.panels[self.panel_of[column] as usize];
        &self.rows(panel)[column - panel.columns.start..]
    }

    /// The cell of the entry that joins two columns, which must be in the pattern.
    pub fn cell(&self, i: u32, j: u32) -> usize {
        let (row, column) = (i.max(j), i.min(j) as usize);
        let panel = &self.panels[self.panel_of[column] as usize];
        let at = self
            .rows(panel)
            .binary_search(&row)
            .expect("elimination fills the entry");
        panel.start + at * panel.columns.len() + column - panel.columns.start
    }
}
