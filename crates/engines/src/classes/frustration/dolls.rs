//! Branch and bound over nested subgraphs, each of whose optima bounds the later searches (the
//! "Russian dolls" of Verfaillie, Lemaître and Schiex). About 2^(n/2) nodes for random signs.
//!
//! The *gain* of a switching is the sum of the weights after it. The vertices below `v` can add at most
//! their own best gain, and the magnitudes of the *fields* that the other vertices put on them.

use super::graph::Graph;
use crate::budget::{Budget, Spent};

const LANES: usize = 8;
const MAX_ORDER: usize = 256;

/// The steps of a node, and of each vector of its fields.
const NODE: (u64, u64) = (14, 3);

type Lanes = [i16; LANES];

/// A search that can be continued, from its last whole subgraph.
pub struct Dolls {
    vertices: Vec<usize>,
    width: usize,
    /// Row `v` has the weights from `v` to the vertices below it.
    rows: Vec<Lanes>,
    /// Row `v` has the fields on the vertices below `v`, from all the others.
    fields: Vec<Lanes>,
    /// The best gains of the first 0, 1, 2, … vertices, and the signs of the last of those.
    gains: Vec<i32>,
    best: Vec<i16>,
    signs: Vec<i16>,
    record: i32,
}

impl Dolls {
    /// `None` for a graph that is too large. No sum of fields exceeds the total weight.
    pub fn new(graph: &Graph) -> Option<Self> {
        let n = graph.order();
        if n > MAX_ORDER || graph.total() > i16::MAX as usize {
            return None;
        }
        // Fields should grow early, so the search takes next the vertex most tied to those it has.
        let degree = |v| graph.arcs(v).map(|arc| arc.1.abs()).sum();
        let mut ties: Vec<(i32, i32)> = (0..n).map(|v| (0, degree(v))).collect();
        let (mut vertices, mut place, width) = (vec![0; n], vec![0; n], n.div_ceil(LANES));
        for at in (0..n).rev() {
            let v = (0..n).max_by_key(|&v| ties[v])?;
            (vertices[at], place[v], ties[v].0) = (v, at, i32::MIN);
            (graph.arcs(v)).for_each(|(u, weight)| ties[u].0 += weight.abs());
        }
        let mut rows = vec![[0; LANES]; n * width];
        for ((u, v), &weight) in graph.support.edges().zip(&graph.weights) {
            let (low, high) = (place[u].min(place[v]), place[u].max(place[v]));
            rows[high * width..].as_flattened_mut()[low] = weight as i16;
        }
        Some(Self {
            vertices,
            width,
            fields: rows.clone(),
            rows,
            gains: vec![0; n.min(1) + 1],
            best: vec![1; n],
            signs: vec![1; n],
            record: 0,
        })
    }

    /// The vertices that are not yet in a solved subgraph.
    pub fn left(&self) -> usize {
        self.vertices.len() + 1 - self.gains.len()
    }

    pub fn best(&mut self, budget: &mut Budget) -> Result<Vec<bool>, Spent> {
        while self.left() > 0 {
            let v = self.gains.len() - 1;
            let (row, known) = (v * self.width..(v + 1) * self.width, self.best.clone());
            let weights = self.rows[row.clone()].as_flattened().iter();
            let field: i16 = weights
                .zip(&known)
                .map(|(weight, sign)| weight * sign)
                .sum();
            self.best[v] = if field < 0 { -1 } else { 1 };
            self.record = self.gains[v] + i32::from(field.abs());
            self.fields[row.clone()].copy_from_slice(&self.rows[row]);
            if self.descend(v - 1, 0, budget).is_err() {
                self.best = known;
                return Err(Spent);
            }
            self.gains.push(self.record);
        }
        let mut switched = vec![false; self.best.len()];
        (self.vertices.iter().zip(&self.best)).for_each(|(&v, &sign)| switched[v] = sign < 0);
        Ok(switched)
    }

    /// Tries both signs of `v`, where those above it have the `gain` among themselves.
    fn descend(&mut self, v: usize, gain: i32, budget: &mut Budget) -> Result<(), Spent> {
        let (here, above, vectors) = (v * self.width, (v + 1) * self.width, v.div_ceil(LANES));
        budget.pay(NODE.0 + NODE.1 * vectors as u64)?;
        let field = std::mem::take(&mut self.fields[above + v / LANES][v % LANES]);
        let mut sums = [[0i16; LANES]; 2];
        for (fields, row) in self.fields[above..][..vectors]
            .iter()
            .zip(&self.rows[here..])
        {
            for lane in 0..LANES {
                sums[0][lane] += (fields[lane] + row[lane]).abs();
                sums[1][lane] += (fields[lane] - row[lane]).abs();
            }
        }
        let sums = [sums[0].iter().sum::<i16>(), sums[1].iter().sum()];
        let bounds = [sums[0] + field, sums[1] - field];
        let first = usize::from(bounds[1] > bounds[0]);
        for side in [first, 1 - first] {
            if gain + i32::from(bounds[side]) + self.gains[v] <= self.record {
                break;
            }
            let sign = 1 - 2 * side as i16;
            let gain = gain + i32::from(sign * field);
            self.signs[v] = sign;
            if v == 0 {
                self.record = gain;
                self.best.copy_from_slice(&self.signs);
                break;
            }
            for at in 0..vectors {
                let (fields, row) = (self.fields[above + at], self.rows[here + at]);
                self.fields[here + at] =
                    std::array::from_fn(|lane| fields[lane] + sign * row[lane]);
            }
            self.descend(v - 1, gain, budget)?;
        }
        Ok(())
    }
}
