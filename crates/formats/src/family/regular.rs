//! Random simple regular graphs, bipartite or not, in expected time linear in the edges.
//!
//! Past half the largest degree the complement is drawn instead. Then small degrees use the pairing
//! model with rejection, which is exactly uniform; the rest use a switch chain of fixed length,
//! which is approximately so. The sides of a bipartite graph are `0..n/2` and `n/2..n`.

use std::collections::HashSet;
use std::hash::{BuildHasherDefault, Hasher};

use rand_chacha::ChaCha8Rng;

use super::draw::{below, shuffle};
use super::named::circulant;
use crate::error::Result;
use crate::graph::Matrix;

pub type Edge = (u32, u32);

pub fn draw(rng: &mut ChaCha8Rng, n: usize, d: usize, bipartite: bool) -> Result<Matrix> {
    let largest = if bipartite {
        n / 2
    } else {
        n.saturating_sub(1)
    };
    if 2 * d > largest {
        let complement = draw(rng, n, largest - d, bipartite)?;
        let mut missing = complement.edges().peekable();
        let first = |u| if bipartite { n / 2 } else { u + 1 };
        let all = (0..largest).flat_map(|u| (first(u)..n).map(move |v| (u, v)));
        return Matrix::from_edges(n, all.filter(|edge| missing.next_if_eq(edge).is_none()));
    }
    // A pairing is simple with probability near exp(−(d²−1)/4), or exp(−(d−1)²/2) if bipartite.
    let edges = if d <= 4 || (d == 5 && n <= 1000) {
        pairing(rng, n, d, bipartite)
    } else {
        let mut edges = relabelled_circulant(rng, n, d, bipartite);
        let sweeps = sweeps(edges.len(), d, largest);
        switch(rng, &mut edges, sweeps, bipartite);
        edges
    };
    Matrix::from_edges(n, edges.into_iter().map(|(u, v)| (u as usize, v as usize)))
}

/// The length of the chain on `m` edges, where a vertex has `d` of `largest` possible neighbours.
/// Dense graphs refuse more switches, and small ones can afford many.
pub fn sweeps(m: usize, d: usize, largest: usize) -> usize {
    (6 + 48 * d / largest).max((1 << 15) / m)
}

/// A uniform connected 2-regular graph, which rejection would need about √n draws to find.
pub fn cycle(rng: &mut ChaCha8Rng, n: usize, bipartite: bool) -> Result<Matrix> {
    let names = permutation(rng, n, bipartite);
    let visit = |i: usize| {
        names[if bipartite {
            i / 2 + i % 2 * (n / 2)
        } else {
            i
        }] as usize
    };
    Matrix::from_edges(n, (0..n).map(|i| (visit(i), visit((i + 1) % n))))
}

/// Pairs `d` stubs of each vertex at random, starting again at the first loop or double edge.
pub(super) fn pairing(rng: &mut ChaCha8Rng, n: usize, d: usize, bipartite: bool) -> Vec<Edge> {
    let m = n * d / 2;
    let mut stubs: Vec<u32> = (0..2 * m).map(|stub| (stub / d) as u32).collect();
    let mut edges = Vec::with_capacity(m);
    // The least vertex with stubs left goes next, so a double edge shows among the last d edges.
    let mut left = vec![0u8; n];
    'attempt: while edges.len() < m {
        edges.clear();
        left.fill(d as u8);
        let mut pool = &mut stubs[if bipartite { m } else { 0 }..];
        for u in 0..if bipartite { n / 2 } else { n } {
            // The pool still holds the stubs that were paired from their own end: those of the
            // vertices before `u`, and `spent` of its own. They are dropped as they turn up.
            let mut spent = 0;
            while left[u] > 0 {
                left[u] -= 1;
                spent += 1;
                let v = loop {
                    pool.swap(0, below(rng, pool.len()));
                    let v = pool[0] as usize;
                    pool = &mut pool[1..];
                    if v == u && below(rng, spent + usize::from(left[u])) < spent {
                        spent -= 1;
                    } else if v >= u {
                        break v;
                    }
                };
                let edge = (u as u32, v as u32);
                if u == v || edges[edges.len().saturating_sub(d)..].contains(&edge) {
                    continue 'attempt;
                }
                left[v] -= 1;
                edges.push(edge);
            }
        }
    }
    edges
}

/// A uniform permutation of the vertices that keeps the sides, if any.
fn permutation(rng: &mut ChaCha8Rng, n: usize, bipartite: bool) -> Vec<u32> {
    let mut names: Vec<u32> = (0..n as u32).collect();
    let (left, right) = names.split_at_mut(if bipartite { n / 2 } else { 0 });
    shuffle(rng, left);
    shuffle(rng, right);
    names
}

pub(super) fn relabelled_circulant(
    rng: &mut ChaCha8Rng,
    n: usize,
    d: usize,
    bipartite: bool,
) -> Vec<Edge> {
    let names = permutation(rng, n, bipartite);
    let rename = |(u, v): (usize, usize)| (names[u], names[v]);
    let half = n / 2;
    if bipartite {
        let row = |u| (0..d).map(move |jump| (u, half + (u + jump) % half));
        (0..half).flat_map(row).map(rename).collect()
    } else {
        let jumps = (1..=d / 2).chain((d % 2 == 1).then_some(half));
        circulant(n, jumps).map(rename).collect()
    }
}

/// Offers each edge in turn a swap of ends with a random other. Each step is its own inverse, so
/// the uniform distribution is stationary.
pub(super) fn switch(rng: &mut ChaCha8Rng, edges: &mut [Edge], sweeps: usize, bipartite: bool) {
    let key = |u: u32, v: u32| u64::from(u.min(v)) << 32 | u64::from(u.max(v));
    let mut present: HashSet<u64, BuildHasherDefault<Folded>> =
        edges.iter().map(|&(u, v)| key(u, v)).collect();
    let m = edges.len();
    for i in (0..sweeps).flat_map(|_| 0..m) {
        crate::stop::check();
        let choice = below(rng, 2 * m);
        let j = choice / 2;
        if !bipartite && choice % 2 == 1 {
            edges[j] = (edges[j].1, edges[j].0);
        }
        let ((a, b), (c, d)) = (edges[i], edges[j]);
        if a == d || c == b || present.contains(&key(a, d)) || present.contains(&key(c, b)) {
            continue;
        }
        present.remove(&key(a, b));
        present.remove(&key(c, d));
        present.insert(key(a, d));
        present.insert(key(c, b));
        (edges[i], edges[j]) = ((a, d), (c, b));
    }
}

/// One folded multiplication: enough for keys that are random already.
#[derive(Default)]
struct Folded(u64);

impl Hasher for Folded {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word) * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
