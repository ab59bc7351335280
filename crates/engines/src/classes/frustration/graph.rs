//! Signed graphs with whole weights, and the two ways to make one smaller.

use std::collections::BTreeMap;

use crate::graph::{Adjacency, Matrix};

/// Stands for no vertex or edge.
pub const NONE: usize = usize::MAX;

/// A vertex with more neighbours than this is not looked at for a heavy edge.
const LOW_DEGREE: usize = 8;

/// A simple graph. An edge that is negative after switching costs the magnitude of its weight.
pub struct Graph {
    pub support: Matrix,
    pub adjacency: Adjacency,
    pub weights: Vec<i32>,
}

/// A vertex, the neighbour that it follows, and whether exactly one of them is switched.
pub type Merger = (usize, usize, bool);

impl Graph {
    /// From edges with the lower end first.
    pub fn new(order: usize, mut edges: Vec<(usize, usize, i32)>) -> Self {
        edges.sort_unstable();
        let support = Matrix::from_edges(order, edges.iter().map(|&(u, v, _)| (u, v)))
            .expect("the edges are distinct");
        Self {
            adjacency: Adjacency::new(&support),
            weights: edges.iter().map(|edge| edge.2).collect(),
            support,
        }
    }

    /// The signs of a matrix, without its loops.
    pub fn of(matrix: &Matrix) -> Self {
        let sign = |edge| 1 - 2 * i32::from(matrix.is_negative(edge));
        let edges = matrix.edges().enumerate().filter(|(_, (u, v))| u != v);
        let edges = edges.map(|(edge, (u, v))| (u, v, sign(edge)));
        Self::new(matrix.order(), edges.collect())
    }

    pub fn order(&self) -> usize {
        self.support.order()
    }

    pub fn size(&self) -> usize {
        self.weights.len()
    }

    pub fn arcs(&self, v: usize) -> impl Iterator<Item = (usize, i32)> {
        (self.adjacency.arcs(v)).map(|(u, edge)| (u, self.weights[edge]))
    }

    pub fn total(&self) -> usize {
        self.weights.iter().map(|w| w.unsigned_abs() as usize).sum()
    }

    pub fn is_frustrated(&self, edge: usize, switched: &[bool]) -> bool {
        let (u, v) = self.support.edge(edge);
        switched[u] ^ switched[v] ^ (self.weights[edge] < 0)
    }

    pub fn cost(&self, switched: &[bool]) -> usize {
        let frustrated = (0..self.size()).filter(|&edge| self.is_frustrated(edge, switched));
        (frustrated.map(|edge| self.weights[edge].unsigned_abs() as usize)).sum()
    }

    /// The switching that leaves just the edges of a spanning forest negative that are `wanted` so.
    pub fn switching(&self, wanted: &dyn Fn(usize) -> bool) -> Vec<bool> {
        let (mut switched, mut seen) = (vec![false; self.order()], vec![false; self.order()]);
        let (mut queue, mut head) = (Vec::with_capacity(self.order()), 0);
        for root in 0..self.order() {
            queue.extend((!std::mem::replace(&mut seen[root], true)).then_some(root));
            while let Some(&u) = queue.get(head) {
                head += 1;
                for (v, edge) in self.adjacency.arcs(u) {
                    if !std::mem::replace(&mut seen[v], true) {
                        switched[v] = switched[u] ^ (self.weights[edge] < 0) ^ wanted(edge);
                        queue.push(v);
                    }
                }
            }
        }
        switched
    }

    /// Merges each vertex of low degree along an edge that weighs as much as all its others: some best
    /// switching leaves that edge positive. This strips trees and paths, and changes every cost that
    /// remains possible by one constant. The mergers come in order, and leave their vertices isolated.
    pub fn merged(&self) -> (Self, Vec<Merger>) {
        let n = self.order();
        let mut around = Vec::from_iter((0..n).map(|v| BTreeMap::from_iter(self.arcs(v))));
        let (mut waiting, mut mergers) = (Vec::from_iter(0..n), Vec::new());
        while let Some(v) = waiting.pop() {
            if around[v].len() > LOW_DEGREE {
                continue;
            }
            let total: i64 = around[v].values().map(|&w| i64::from(w.abs())).sum();
            let is_heavy = |&(_, &w): &(&usize, &i32)| 2 * i64::from(w.abs()) >= total;
            let Some((&leader, &heavy)) = around[v].iter().find(is_heavy) else {
                continue;
            };
            mergers.push((v, leader, heavy < 0));
            for (u, weight) in std::mem::take(&mut around[v]) {
                around[u].remove(&v);
                waiting.push(u);
                let sum = around[u].get(&leader).unwrap_or(&0) + heavy.signum() * weight;
                for (a, b) in [(u, leader), (leader, u)] {
                    match sum {
                        _ if u == leader => None,
                        0 => around[a].remove(&b),
                        _ => around[a].insert(b, sum),
                    };
                }
            }
        }
        let mut edges = Vec::new();
        for (u, own) in around.iter().enumerate() {
            edges.extend(own.range(u..).map(|(&v, &weight)| (u, v, weight)));
        }
        (Self::new(n, edges), mergers)
    }

    /// The blocks with their vertices. Only the first vertex of each can be in an earlier one.
    pub fn blocks(&self) -> Vec<(Self, Vec<usize>)> {
        let tree = DepthFirst::new(&self.adjacency, self.size());
        let (mut block_of, mut members) = (vec![NONE; self.size()], Vec::<Vec<usize>>::new());
        for &edge in tree.finished.iter().rev() {
            let tail = tree.ends[edge][0];
            block_of[edge] = if tree.lowest[edge][0] == tree.height[tail] {
                members.push(Vec::new());
                members.len() - 1
            } else {
                block_of[tree.parent[tail]]
            };
            members[block_of[edge]].push(edge);
        }
        let mut place = vec![NONE; self.order()];
        let block = |edges: Vec<usize>| {
            let (mut vertices, mut own) = (Vec::new(), Vec::with_capacity(edges.len()));
            for edge in edges {
                let [u, v] = tree.ends[edge].map(|end| {
                    if vertices.get(place[end]) != Some(&end) {
                        place[end] = vertices.len();
                        vertices.push(end);
                    }
                    place[end]
                });
                own.push((u.min(v), u.max(v), self.weights[edge]));
            }
            (Self::new(vertices.len(), own), vertices)
        };
        members.into_iter().map(block).collect()
    }
}

/// A depth-first forest. Its edges point away from the roots, and all others back towards them.
pub struct DepthFirst {
    pub height: Vec<usize>,
    /// For each vertex, the edge of the forest that leads to it.
    pub parent: Vec<usize>,
    /// For each edge, its tail and its head.
    pub ends: Vec<[usize; 2]>,
    /// For each edge, the two lowest heights that it leads back to, or else that of its tail.
    pub lowest: Vec<[usize; 2]>,
    /// The edges, each after all that lie beyond it.
    pub finished: Vec<usize>,
}

impl DepthFirst {
    pub fn new(adjacency: &Adjacency, size: usize) -> Self {
        let mut tree = Self {
            height: vec![NONE; adjacency.order()],
            parent: vec![NONE; adjacency.order()],
            ends: vec![[NONE; 2]; size],
            lowest: vec![[NONE; 2]; size],
            finished: Vec::with_capacity(size),
        };
        let mut path = Vec::new();
        for root in 0..adjacency.order() {
            if tree.height[root] == NONE {
                tree.height[root] = 0;
                path.push((root, adjacency.arcs(root)));
            }
            while let Some(&mut (u, ref mut arcs)) = path.last_mut() {
                let Some((v, edge)) = arcs.find(|&(_, edge)| tree.ends[edge][0] == NONE) else {
                    path.pop();
                    if u != root {
                        tree.finish(tree.parent[u]);
                    }
                    continue;
                };
                tree.ends[edge] = [u, v];
                tree.lowest[edge] = [tree.height[v].min(tree.height[u]), tree.height[u]];
                if tree.height[v] == NONE {
                    (tree.height[v], tree.parent[v]) = (tree.height[u] + 1, edge);
                    path.push((v, adjacency.arcs(v)));
                } else {
                    tree.finish(edge);
                }
            }
        }
        tree
    }

    fn finish(&mut self, edge: usize) {
        self.finished.push(edge);
        let own = self.lowest[edge];
        if let Some([first, second]) = self.lowest.get_mut(self.parent[self.ends[edge][0]]) {
            for height in own {
                if height < *first {
                    (*first, *second) = (height, *first);
                } else if height > *first {
                    *second = height.min(*second);
                }
            }
        }
    }
}
