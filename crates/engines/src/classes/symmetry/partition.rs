//! An ordered partition of a coloured graph's vertices, which can be refined and restored.
//!
//! Every step depends on the places of cells and never on the names of vertices, so it commutes
//! with isomorphisms. Hashes only decide which cells split: a collision leaves a cell coarser.

use std::collections::VecDeque;

/// Scrambles a word. No two words give the same result.
pub fn mix(x: u64) -> u64 {
    let x = (x ^ x >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (x ^ x >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

/// An undirected graph without loops whose vertices and edges have colours.
#[derive(Clone)]
pub struct Coloured {
    pub colours: Vec<u32>,
    /// The neighbours of each vertex in increasing order, each with the colour of the edge.
    pub arcs: Vec<Vec<(u32, u32)>>,
}

/// Each cell is a run of `vertices`, and is named by the place where that run starts.
pub struct Partition {
    pub vertices: Vec<u32>,
    place: Vec<u32>,
    cell: Vec<u32>,
    /// Where each cell ends.
    end: Vec<u32>,
    /// The cells that were split off, oldest first.
    splits: Vec<u32>,
    /// The cells whose neighbours are still to be counted.
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    sums: Vec<u64>,
    touched: Vec<u32>,
}

impl Partition {
    /// The partition by colour, refined until no cell splits.
    pub fn new(graph: &Coloured) -> Self {
        let n = graph.colours.len();
        let mut vertices: Vec<u32> = (0..n as u32).collect();
        vertices.sort_by_key(|&v| graph.colours[v as usize]);
        let mut partition = Self {
            place: vec![0; n],
            cell: vec![0; n],
            end: vec![n as u32; n],
            splits: Vec::new(),
            queue: VecDeque::new(),
            is_queued: vec![false; n],
            sums: vec![0; n],
            touched: Vec::new(),
            vertices,
        };
        for at in (0..n).rev() {
            let colour = |at: usize| graph.colours[partition.vertices[at] as usize];
            let is_start = at == 0 || colour(at - 1) != colour(at);
            partition.place[partition.vertices[at] as usize] = at as u32;
            if is_start && at > 0 {
                partition.split(0, at as u32);
            }
            if is_start {
                partition.enqueue(at as u32);
            }
        }
        partition.refine(graph, |_| true);
        partition
    }

    /// The cells in order, each with its first place.
    pub fn cells(&self) -> impl Iterator<Item = (usize, &[u32])> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let start = next;
            next = *self.end.get(start)? as usize;
            Some((start, &self.vertices[start..next]))
        })
    }

    /// A mark that [`Self::restore`] can go back to.
    pub fn mark(&self) -> usize {
        self.splits.len()
    }

    pub fn restore(&mut self, mark: usize) {
        for at in self.splits.drain(mark..).rev() {
            let (at, end) = (at as usize, self.end[at as usize]);
            let start = self.cell[self.vertices[at - 1] as usize];
            for &v in &self.vertices[at..end as usize] {
                self.cell[v as usize] = start;
            }
            self.end[start as usize] = end;
        }
    }

    /// Gives `vertex` a cell of its own, and refines.
    ///
    /// Each split is reported as a word with its place in the upper half. The lower half is zero
    /// for the first split alone. If `report` declines one, the work stops there and is false.
    pub fn individualise(
        &mut self,
        graph: &Coloured,
        vertex: u32,
        mut report: impl FnMut(u64) -> bool,
    ) -> bool {
        let start = self.cell[vertex as usize];
        let last = self.end[start as usize] - 1;
        if !report(u64::from(last) << 32) {
            return false;
        }
        self.put(vertex, last);
        self.split(start, last);
        self.enqueue(last);
        self.refine(graph, report)
    }

    fn refine(&mut self, graph: &Coloured, mut report: impl FnMut(u64) -> bool) -> bool {
        let (mut touched, mut wanted) = (std::mem::take(&mut self.touched), true);
        while let Some(start) = self.queue.pop_front() {
            self.is_queued[start as usize] = false;
            if !wanted {
                continue;
            }
            for &u in &self.vertices[start as usize..self.end[start as usize] as usize] {
                for &(v, colour) in &graph.arcs[u as usize] {
                    let (cell, sum) = (self.cell[v as usize], &mut self.sums[v as usize]);
                    if self.end[cell as usize] > cell + 1 {
                        touched.extend((*sum == 0).then_some(v));
                        *sum += mix(u64::from(colour) + 1) >> 32 | 1;
                    }
                }
            }
            touched.sort_unstable_by_key(|&v| (self.cell[v as usize], self.sums[v as usize]));
            let mut rest = &touched[..];
            while let (true, Some(&first)) = (wanted, rest.first()) {
                let in_cell = |&v: &u32| self.cell[v as usize] == self.cell[first as usize];
                let (own, later) = rest.split_at(rest.partition_point(in_cell));
                wanted = self.divide(own, &mut report);
                rest = later;
            }
            touched.drain(..).for_each(|v| self.sums[v as usize] = 0);
        }
        self.touched = touched;
        wanted
    }

    /// Splits one cell by the sums of its `touched` vertices, which come in increasing order.
    fn divide(&mut self, touched: &[u32], report: &mut impl FnMut(u64) -> bool) -> bool {
        let start = self.cell[touched[0] as usize];
        let end = self.end[start as usize];
        let first = end - touched.len() as u32;
        for (at, &v) in (first..end).zip(touched).rev() {
            self.put(v, at);
        }
        for at in (first.max(start + 1)..end).rev() {
            let [before, sum] =
                [at - 1, at].map(|at| self.sums[self.vertices[at as usize] as usize]);
            if before != sum {
                self.split(start, at);
                if !report(u64::from(at) << 32 | mix(sum) >> 32 | 1) {
                    return false;
                }
            }
        }
        // The sums against the largest piece follow from the others (Hopcroft).
        let pieces = std::iter::successors(Some(start), |&at| {
            Some(self.end[at as usize]).filter(|&next| next < end)
        });
        let largest = pieces.max_by_key(|&at| self.end[at as usize] - at);
        let spared = largest.filter(|_| !self.is_queued[start as usize]);
        let mut at = start;
        while at < end {
            if Some(at) != spared {
                self.enqueue(at);
            }
            at = self.end[at as usize];
        }
        true
    }

    fn put(&mut self, vertex: u32, at: u32) {
        let (from, other) = (self.place[vertex as usize], self.vertices[at as usize]);
        self.vertices.swap(from as usize, at as usize);
        (self.place[other as usize], self.place[vertex as usize]) = (from, at);
    }

    fn split(&mut self, start: u32, at: u32) {
        let end = std::mem::replace(&mut self.end[start as usize], at);
        self.end[at as usize] = end;
        for &v in &self.vertices[at as usize..end as usize] {
            self.cell[v as usize] = at;
        }
        self.splits.push(at);
    }

    fn enqueue(&mut self, start: u32) {
        if !std::mem::replace(&mut self.is_queued[start as usize], true) {
            self.queue.push_back(start);
        }
    }
}
