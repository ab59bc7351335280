//! Orders with a narrow frontier: a beam search for small graphs, and a quick random greedy order
//! for searches that try many.

use std::collections::HashSet;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::graph::adjacency::Adjacency;
use crate::integer::ones;

/// Vertices in an order in which few later ones neighbour the earlier ones, by a beam search.
/// For at most 128 vertices.
pub fn narrow_order(adjacency: &Adjacency, beam: usize) -> Vec<usize> {
    let n = adjacency.order();
    let around: Vec<u128> = (0..n)
        .map(|v| adjacency.neighbours(v).fold(0, |set, u| set | 1 << u))
        .collect();
    // Each prefix: the states it costs, its vertices, their neighbours, and their order.
    let mut prefixes = vec![(0u64, 0u128, 0u128, Vec::new())];
    for _ in 0..n {
        let mut longer = Vec::new();
        for (parent, &(cost, done, near, _)) in prefixes.iter().enumerate() {
            for v in ones(!done).take_while(|&v| v < n) {
                let frontier = ((near | around[v]) & !(done | 1 << v)).count_ones();
                longer.push((
                    frontier,
                    cost + (1 << (2 * frontier.min(26))),
                    done | 1 << v,
                    parent,
                    v,
                ));
            }
        }
        if longer.len() > 4 * beam {
            longer.select_nth_unstable(4 * beam);
            longer.truncate(4 * beam);
        }
        longer.sort_unstable();
        let mut seen = HashSet::new();
        let distinct = longer
            .into_iter()
            .filter(|prefix| seen.insert(prefix.2))
            .take(beam);
        let extend = |(_, cost, done, parent, v): (u32, u64, u128, usize, usize)| {
            (
                cost,
                done,
                prefixes[parent].2 | around[v],
                [prefixes[parent].3.as_slice(), &[v]].concat(),
            )
        };
        prefixes = distinct.map(extend).collect();
    }
    prefixes.swap_remove(0).3
}

/// Continues `prefix` to an order of all vertices, greedily.
///
/// Pruning is strongest when the eliminated vertices are many and dense for the signs chosen so
/// far. So a vertex is charged for each neighbour that it brings to the frontier, and somewhat less
/// for each that is there already. That balance is drawn at random, and so are the ties.
pub fn greedy_order(adjacency: &Adjacency, prefix: &[usize], rng: &mut ChaCha8Rng) -> Vec<usize> {
    const NEW: i32 = 8;
    let n = adjacency.order();
    let waiting = rng.random_range(2..NEW);
    let initial = |v| NEW * adjacency.degree(v) as i32 + rng.random_range(0..6);
    let mut charge: Vec<i32> = (0..n).map(initial).collect();
    let mut reached = vec![false; n];
    let (mut rest, mut order): (Vec<usize>, _) = ((0..n).collect(), Vec::with_capacity(n));
    while let Some(best) = (0..rest.len()).min_by_key(|&i| charge[rest[i]]) {
        crate::stop::check();
        let forced = prefix
            .get(order.len())
            .and_then(|v| rest.iter().position(|u| u == v));
        let vertex = rest.swap_remove(forced.unwrap_or(best));
        order.push(vertex);
        for v in std::iter::once(vertex).chain(adjacency.neighbours(vertex)) {
            if !std::mem::replace(&mut reached[v], true) {
                charge[v] -= NEW;
                adjacency
                    .neighbours(v)
                    .for_each(|w| charge[w] -= NEW - waiting);
            }
        }
        adjacency
            .neighbours(vertex)
            .for_each(|w| charge[w] -= waiting);
    }
    order
}
