//! An elimination order by least approximate fill, in time near the size of the factor.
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

/// The same in stages, where a core that starts too soon would join two of the cuts.
const STAGED_DENSE_SHARE: f64 = 0.97;

/// A pivot with no more neighbours than this never starts the dense core.
const SMALL: usize = 8;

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
    in_stages(
        &Adjacency::new(matrix),
        tail,
        &vec![0; matrix.order()],
        limit,
    )
}

/// The same, where no vertex outside the dense core may come before one of an earlier stage.
pub fn in_stages(
    adjacency: &Adjacency,
    tail: &[usize],
    stages: &[u8],
    limit: usize,
) -> Option<Elimination> {
    let n = adjacency.order();
    let mut graph = Quotient::new(adjacency);
    let dense_share = if stages.iter().any(|&stage| stage > 0) {
        STAGED_DENSE_SHARE
    } else {
        DENSE_SHARE
    };
    // The stage, then the fill, then the vertex.
    let key = |v: u32, fill: usize| {
        u64::from(stages[v as usize]) << 60 | (fill as u64).min((1 << 29) - 1) << 31 | u64::from(v)
    };
    // A hub waits for the core: rescoring it at every step would take quadratic time.
    let first_key = |(v, list): (u32, &Vec<u32>)| {
        (list.len() <= 10 * n.isqrt()).then(|| key(v, list.len().pow(2)))
    };
    let mut keys = Vec::from_iter((0..).zip(&graph.neighbours).map(first_key));
    tail.iter().for_each(|&v| keys[v] = None);
    // Keys mostly rise. The queue learns of that only when an old one comes up.
    let mut queue: BinaryHeap<_> = keys.iter().flatten().copied().map(Reverse).collect();
    let (mut order, mut entries, mut members) = (Vec::with_capacity(n), 0, Vec::new());
    while let Some(Reverse(old)) = queue.pop() {
        let pivot = old as u32 % (1 << 31);
        if keys[pivot as usize] != Some(old) {
            queue.extend(keys[pivot as usize].filter(|&key| key > old).map(Reverse));
            continue;
        }
        crate::stop::check();
        let size = graph.remove(pivot);
        if entries + pairs(size) > limit {
            return None;
        }
        if size > SMALL && size as f64 >= dense_share * (n - order.len()) as f64 {
            graph.columns.pop();
            break;
        }
        entries += size + 1;
        keys[pivot as usize] = None;
        order.push(pivot);
        members.clear();
        let clique = graph.columns[order.len() - 1].iter();
        members.extend(
            clique
                .filter(|&&v| keys[v as usize].is_some())
                .map(|&v| (v, 0)),
        );
        graph.measure_overlaps(members.iter().map(|&(v, _)| v));
        members
            .iter_mut()
            .for_each(|(v, outside)| *outside = graph.join(*v));
        // A member with no neighbour outside the clique leaves at once, and adds no fill.
        for &(v, _) in members.iter().filter(|&&(_, outside)| outside == 0) {
            entries += graph.shorten(v) + 1;
            keys[v as usize] = None;
            order.push(v);
        }
        let inside = graph.columns[order.len() - 1].len().saturating_sub(1);
        for &(v, outside) in members.iter().filter(|&&(_, outside)| outside > 0) {
            graph.cliques[v as usize].push(order.len() as u32 - 1);
            let degree = (inside + outside).min(n - order.len() - 1);
            let new = key(v, (degree - inside) * degree);
            queue.extend((keys[v as usize].replace(new) > Some(new)).then_some(Reverse(new)));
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
    fn new(adjacency: &Adjacency) -> Self {
        let n = adjacency.order();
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
            columns: Vec::with_capacity(n),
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

        self.columns.push(members);
        self.columns[step as usize].len()
    }

    fn measure_overlaps(&mut self, members: impl Iterator<Item = u32>) {
        let step = self.columns.len() as u32 - 1;
        for &clique in members.flat_map(|v| &self.cliques[v as usize]) {
            let outside = &mut self.outside[clique as usize];
            if outside.0 != step {
                *outside = (step, self.columns[clique as usize].len() as u32);
            }
            outside.1 -= 1;
        }
    }

    /// Drops from the lists of a member of the newest clique all that this covers, and bounds the
    /// number of its other neighbours.
    fn join(&mut self, v: u32) -> usize {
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
        degree
    }

    /// Eliminates a member of the newest clique that is in no other, and gives the size of the rest.
    fn shorten(&mut self, v: u32) -> usize {
        let mut rest = self.columns[self.columns.len() - 1].clone();
        rest.swap_remove(rest.iter().position(|&u| u == v).expect("it is a member"));
        self.columns.push(rest);
        self.columns[self.columns.len() - 1].len()
    }
}
