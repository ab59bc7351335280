//! A good switching by simulated annealing. Its cost is an upper bound, and nothing more is claimed.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::graph::Graph;
use crate::budget::Budget;

/// The steps to look at a vertex, and to tell one neighbour that it was switched.
const STEPS: (u64, u64) = (6, 3);

/// The first temperature, as a multiple of the usual field on a vertex, and the last.
const TEMPERATURES: (f64, f64) = (0.6, 0.12);

/// The most temperatures, and the rise in cost from which no move is taken.
const LEVELS: u64 = 64;
const MAX_RISE: usize = 128;

/// Cools `switched` in about `steps`, and then descends until no vertex gains by a switch.
pub fn cool(
    graph: &Graph,
    switched: &mut [bool],
    steps: u64,
    budget: &mut Budget,
    rng: &mut ChaCha8Rng,
) {
    let n = graph.order();
    let (mut starts, mut arcs) = (vec![0], Vec::with_capacity(2 * graph.size()));
    let mut signs = Vec::from_iter(switched.iter().map(|&own| 1 - 2 * i32::from(own)));
    let mut fields = vec![0; n];
    for (v, field) in fields.iter_mut().enumerate() {
        arcs.extend(graph.arcs(v).map(|(u, weight)| (u as u32, weight)));
        starts.push(arcs.len());
        *field = graph.arcs(v).map(|(u, weight)| weight * signs[u]).sum();
    }
    let mut state: u64 = rng.random();
    // A move that raises the cost by r is taken with the chance `chances[r]` in 2^32.
    let mut sweep = |chances: &[u32]| {
        let (mut spent, mut has_gained) = (STEPS.0 * n as u64, false);
        for v in 0..n {
            let rise = signs[v] * fields[v];
            state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            if rise < 0
                || chances
                    .get(rise as usize)
                    .is_some_and(|&own| own > (state >> 32) as u32)
            {
                let own = &arcs[starts[v]..starts[v + 1]];
                signs[v] = -signs[v];
                (own.iter()).for_each(|&(u, weight)| fields[u as usize] += 2 * signs[v] * weight);
                spent += 2 * STEPS.0 + STEPS.1 * own.len() as u64;
                has_gained |= rise < 0;
            }
        }
        budget.charge(spent);
        (spent, has_gained)
    };
    let hot = TEMPERATURES.0 * (2.0 * graph.total() as f64 / n as f64).sqrt();
    let levels = LEVELS.min(steps / (2 * STEPS.1 * graph.size() as u64 + 3 * STEPS.0 * n as u64));
    let mut spent = 0;
    for level in 1..=levels {
        let temperature = hot + (TEMPERATURES.1 - hot) * level as f64 / levels as f64;
        let ratio = libm::exp(-1.0 / temperature);
        let chances = std::iter::successors(Some(0.9 * u32::MAX as f64), |own| Some(own * ratio));
        let chances = Vec::from_iter(chances.take(MAX_RISE).map(|chance| chance as u32));
        while spent < steps / levels * level {
            spent += sweep(&chances).0;
        }
    }
    while sweep(&[]).1 {}
    (switched.iter_mut().zip(signs)).for_each(|(own, sign)| *own = sign < 0);
}
