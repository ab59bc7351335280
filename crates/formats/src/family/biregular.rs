//! Random simple bipartite graphs with one degree on each side, in expected time linear in the edges.
//!
//! The methods are those for regular graphs: the complement past half density, then the pairing
//! model for small degrees and the switch chain for the rest. The sides are `0..a` and `a..a + b`.

use rand_chacha::ChaCha8Rng;

use super::draw::{below, shuffle};
use super::regular::{Edge, sweeps, switch};
use crate::error::Result;
use crate::graph::Matrix;

/// The `a` vertices get the degree `d`, which is at most `b`. `b` must divide `a·d`.
pub fn draw(rng: &mut ChaCha8Rng, a: usize, b: usize, d: usize) -> Result<Matrix> {
    let m = a * d;
    if m == 0 {
        return Matrix::from_edges(a + b, []);
    } else if 2 * d > b {
        let complement = draw(rng, a, b, b - d)?;
        let mut missing = complement.edges().peekable();
        let all = (0..a).flat_map(|u| (a..a + b).map(move |v| (u, v)));
        return Matrix::from_edges(a + b, all.filter(|edge| missing.next_if_eq(edge).is_none()));
    }
    // A pairing is simple with probability near exp(−crowding/2).
    let crowding = (d - 1) * (m / b - 1);
    let edges = if crowding <= 10 || (crowding <= 16 && m <= 2500) {
        pairing(rng, a, b, d)
    } else {
        let mut edges = relabelled_blocks(rng, a, b, d);
        switch(rng, &mut edges, sweeps(m, d, b), true);
        edges
    };
    Matrix::from_edges(
        a + b,
        edges.into_iter().map(|(u, v)| (u as usize, v as usize)),
    )
}

/// Deals the stubs of the second side to the first, starting again at the first double edge.
fn pairing(rng: &mut ChaCha8Rng, a: usize, b: usize, d: usize) -> Vec<Edge> {
    let m = a * d;
    let mut stubs: Vec<u32> = (0..m).map(|stub| (a + stub % b) as u32).collect();
    // Where the second side has degree 1 nothing can be double, and `d` may be large.
    let can_repeat = m > b;
    let mut dealt = 0;
    while dealt < m {
        stubs.swap(dealt, dealt + below(rng, m - dealt));
        let is_double = can_repeat && stubs[dealt - dealt % d..dealt].contains(&stubs[dealt]);
        dealt = if is_double { 0 } else { dealt + 1 };
    }
    (0..m)
        .map(|stub| ((stub / d) as u32, stubs[stub]))
        .collect()
}

/// Joins each vertex of the first side to the next `d` of the second, both in a random cyclic order.
pub fn relabelled_blocks(rng: &mut ChaCha8Rng, a: usize, b: usize, d: usize) -> Vec<Edge> {
    let mut names: Vec<u32> = (0..(a + b) as u32).collect();
    let (left, right) = names.split_at_mut(a);
    shuffle(rng, left);
    shuffle(rng, right);
    (0..a * d)
        .map(|stub| (left[stub / d], right[stub % b]))
        .collect()
}
