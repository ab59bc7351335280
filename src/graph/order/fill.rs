//! An elimination order by least approximate mean fill, in time near the size of the factor.
//!
//! Eliminating a vertex leaves its neighbours a clique, which is kept as a list and never as edges
//! (the quotient graph). Degrees are bounded as in the AMD of Amestoy, Davis and Duff.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::take;

use crate::graph::adjacency::Adjacency;
use crate::graph::matrix::Matrix;

/// Once a pivot meets this share of what is left, dense arithmetic on the rest is faster.
const DENSE_SHARE: f64 = 0.8;

/// A pivot with no more neighbours than this never starts the dense core.
const SMALL: usize = 8;

/// Scores are fill per vertex, in units of 1/PRECISION.
const PRECISION: usize = 16;

/// The vertices in their order, and for each one before the dense core, its later neighbours.
pub struct Elimination {
    pub order: Vec<u32>,
    pub columns: Vec<Vec<u32>>,
}

impl Elimination {
    /// The number of entries below the diagonal in each column of the factor.
    pub fn heights(&self) -> impl Iterator<Item = u64> {
        let core = (0..self.order.len() - self.columns.len()).rev();
        self.columns
            .iter()
            .map(Vec::len)
            .chain(core)
            .map(|height| height as u64)
    }

    /// The multiply-adds of one factorisation.
    pub fn operations(&self) -> u64 {
        self.heights().map(|height| (height + 1).pow(2) / 2).sum()
    }
}

struct Quotient {
    /// For each vertex, the neighbours that share no clique with it.
    neighbours: Vec<Vec<u32>>,
    /// For each vertex, the cliques that hold it.
    cliques: Vec<Vec<u32>>,
    /// The members of the clique that each pivot left, in the order of the pivots.
    columns: Vec<Vec<u32>>,
    /// For each clique, whether a later one contains it.
    absorbed: Vec<bool>,
    /// For each clique, the last step that met it, and its members outside that step's clique.
    outside: Vec<(u32, u32)>,
    /// For each vertex, the last step that met it.
    met: Vec<u32>,
}

/// An order that ends with `tail`, read from its end. `None` as soon as the factor is sure to have
/// more than `limit` entries.
pub fn eliminate(matrix: &Matrix, tail: &[usize], limit: usize) -> Option<Elimination> {
    let n = matrix.order();
    let mut graph = Quotient::new(matrix);
    // A hub waits for the core: rescoring it at every step would take quadratic time.
    let score = |degree: usize| (degree <= 10 * n.isqrt()).then(|| PRECISION * pairs(degree));
    let mut scores: Vec<_> = graph
        .neighbours
        .iter()
        .map(|list| score(list.len()))
        .collect();
    tail.iter().for_each(|&v| scores[v] = None);
    let mut queue: BinaryHeap<_> = (0..)
        .zip(&scores)
        .filter_map(|(v, &score)| Some(Reverse((score?, v))))
        .collect();
    let (mut order, mut entries) = (Vec::new(), 0);
    while let Some(Reverse((score, pivot))) = queue.pop() {
        crate::stop::check();
        if scores[pivot as usize] != Some(score) {
            continue;
        }
        let size = graph.remove(pivot);
        if entries + pairs(size) > limit {
            return None;
        }
        if size > SMALL && size as f64 >= DENSE_SHARE * (n - order.len()) as f64 {
            graph.columns.pop();
            break;
        }
        entries += size + 1;
        scores[pivot as usize] = None;
        order.push(pivot);
        let members = graph.columns[order.len() - 1].iter().copied();
        let members: Vec<u32> = members.filter(|&v| scores[v as usize].is_some()).collect();
        graph.measure_overlaps(&members);
        let mut members: Vec<_> = members.into_iter().map(|v| (graph.join(v), v)).collect();
        members.sort_unstable();
        // Twins leave together, so they share the fill of the first and are no part of its degree.
        for twins in members.chunk_by(|a, b| a.0 == b.0) {
            let (outside, _) = twins[0].0;
            let inside = size - twins.len();
            let degree = (inside + outside).min(n - order.len() - twins.len());
            let fill = PRECISION * (pairs(degree) - pairs(inside)) / twins.len();
            for &(_, v) in twins {
                if scores[v as usize].replace(fill) != Some(fill) {
                    queue.push(Reverse((fill, v)));
                }
            }
        }
    }
    let mut left = vec![true; n];
    order.iter().for_each(|&v| left[v as usize] = false);
    tail.iter().for_each(|&v| left[v] = false);
    order.extend((0..n as u32).filter(|&v| left[v as usize]));
    order.extend(tail.iter().rev().map(|&v| v as u32));
    Some(Elimination {
        order,
        columns: graph.columns,
    })
}

fn pairs(n: usize) -> usize {
    n * n.saturating_sub(1) / 2
}

impl Quotient {
    fn new(matrix: &Matrix) -> Self {
        let (n, adjacency) = (matrix.order(), Adjacency::new(matrix));
        let others = |v| {
            adjacency
                .neighbours(v)
                .filter(|&u| u != v)
                .map(|u| u as u32)
                .collect()
        };
        Self {
            neighbours: (0..n).map(others).collect(),
            cliques: vec![Vec::new(); n],
            columns: Vec::new(),
            absorbed: vec![false; n],
            outside: vec![(u32::MAX, 0); n],
            met: vec![u32::MAX; n],
        }
    }

    /// Replaces `pivot` and its cliques by one new clique, and gives the size of that.
    fn remove(&mut self, pivot: u32) -> usize {
        let step = self.columns.len() as u32;
        let mut members = take(&mut self.neighbours[pivot as usize]);
        for clique in take(&mut self.cliques[pivot as usize]) {
            if !std::mem::replace(&mut self.absorbed[clique as usize], true) {
                members.extend(&self.columns[clique as usize]);
            }
        }
        self.met[pivot as usize] = step;
        members.retain(|&v| std::mem::replace(&mut self.met[v as usize], step) != step);
        members.shrink_to_fit();
        self.columns.push(members);
        self.columns[step as usize].len()
    }

    fn measure_overlaps(&mut self, members: &[u32]) {
        let step = self.columns.len() as u32 - 1;
        for &clique in members.iter().flat_map(|&v| &self.cliques[v as usize]) {
            let outside = &mut self.outside[clique as usize];
            if outside.0 != step {
                *outside = (step, self.columns[clique as usize].len() as u32);
            }
            outside.1 -= 1;
        }
    }

    /// Puts `v` in the newest clique, and bounds the number of its neighbours outside that.
    /// Also gives a hash of its neighbourhood, which twins share.
    fn join(&mut self, v: u32) -> (usize, u64) {
        let step = self.columns.len() as u32 - 1;
        let neighbours = &mut self.neighbours[v as usize];
        neighbours.retain(|&u| self.met[u as usize] != step);
        let mut degree = neighbours.len();
        self.cliques[v as usize].retain(|&clique| {
            let (absorbed, outside) = (
                &mut self.absorbed[clique as usize],
                self.outside[clique as usize].1,
            );
            *absorbed |= outside == 0;
            degree += if *absorbed { 0 } else { outside as usize };
            !*absorbed
        });
        self.cliques[v as usize].push(step);
        let parts = self.cliques[v as usize].iter().chain(&*neighbours);
        (
            degree,
            parts.fold(0, |hash: u64, &part| {
                hash.wrapping_mul(0x9e37_79b9_7f4a_7c15)
                    .wrapping_add(u64::from(part) + 1)
            }),
        )
    }
}
