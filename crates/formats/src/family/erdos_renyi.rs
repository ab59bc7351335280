//! Random graphs with independent edges, or with a given number, in time near n + m.
//!
//! Each numbers the possible edges and draws an increasing sequence of those numbers.

use rand_chacha::ChaCha8Rng;

use super::draw::{below, unit};
use super::keys::pairs;
use crate::error::Result;
use crate::graph::Matrix;

pub fn gnp(rng: &mut ChaCha8Rng, n: usize, p: f64) -> Result<Matrix> {
    from_pair_numbers(n, successes(rng, pairs(n), p))
}

pub fn bipartite_gnp(rng: &mut ChaCha8Rng, a: usize, b: usize, p: f64) -> Result<Matrix> {
    Matrix::from_edges(a + b, successes(rng, a * b, p).map(|i| (i / b, a + i % b)))
}

pub fn gnm(rng: &mut ChaCha8Rng, n: usize, m: usize) -> Result<Matrix> {
    let total = pairs(n);
    if 2 * m <= total {
        return from_pair_numbers(n, subset(rng, total, m).into_iter());
    }
    let mut missing = subset(rng, total, total - m).into_iter().peekable();
    from_pair_numbers(n, (0..total).filter(|i| missing.next_if_eq(i).is_none()))
}

/// Which of `trials` independent trials succeed, by jumping over the geometric gaps between them.
fn successes(rng: &mut ChaCha8Rng, trials: usize, p: f64) -> impl Iterator<Item = usize> {
    // `libm` gives the same bits on every CPU, which the platform's logarithm does not.
    let log_failure = libm::log1p(-p);
    let mut next = 0usize;
    std::iter::from_fn(move || {
        let hit = next.saturating_add((libm::log(unit(rng)) / log_failure) as usize);
        next = hit.saturating_add(1);
        (p > 0.0 && hit < trials).then_some(hit)
    })
}

/// A uniform subset of `0..total`, sorted. Each round at least halves what is missing, on average.
fn subset(rng: &mut ChaCha8Rng, total: usize, size: usize) -> Vec<usize> {
    let mut chosen = Vec::with_capacity(size);
    while chosen.len() < size {
        chosen.resize_with(size, || below(rng, total));
        // The stable sort merges the new draws into the sorted old ones.
        chosen.sort();
        chosen.dedup();
    }
    chosen
}

fn from_pair_numbers(n: usize, increasing: impl Iterator<Item = usize>) -> Result<Matrix> {
    let (mut u, mut first) = (0, 0);
    let edges = increasing.map(|number| {
        while number >= first + (n - 1 - u) {
            first += n - 1 - u;
            u += 1;
        }
        (u, u + 1 + number - first)
    });
    Matrix::from_edges(n, edges)
}
