//! An unproved estimate of the extreme eigenpair of a large sparse matrix, by Lanczos's recurrence.
//! It keeps three vectors, and runs twice: once for the eigenvalue and once for the eigenvector.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::recurrence::{Rows, Vector};
use crate::algebra::lanes::dot;
use crate::budget::Budget;
use crate::graph::Adjacency;

/// The largest eigenvalue of `side`·A over the sides, from below, and its eigenvector.
pub struct Ritz {
    pub value: f64,
    pub side: f64,
    pub vector: Vec<f64>,
}

/// The steps of one iteration, in both runs.
pub fn cost(order: usize, size: usize) -> u64 {
    let (n, m) = (order as u64, size as u64);
    // Beyond the cache, each entry is a wait for memory.
    (3 * n + 5 * m) * if n > 200_000 { 3 } else { 1 }
}

/// Iterates until the value gains less than `tolerance` in a round, or the budget is spent.
pub fn extreme(
    adjacency: &Adjacency,
    weights: &[f64],
    sides: &[f64],
    tolerance: f64,
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> Ritz {
    let (n, mut rows) = (adjacency.order(), Rows::default());
    (0..n).for_each(|v| rows.push(adjacency, v, |u| u as u32));
    let entries: Vec<f64> = rows
        .edges
        .iter()
        .map(|&edge| weights[edge as usize])
        .collect();
    let step = |vectors: &mut _| rows.step(|places| entries[places].iter().copied(), true, vectors);
    // A positive mean suits an unsigned graph, and harms no other.
    let start: Vec<f64> = (0..n).map(|_| rng.random::<f64>() - 0.4).collect();
    let mut vectors = Vector::start(1.0, start.clone(), &rows);
    let mut tridiagonal = Vec::new();
    let (mut value, mut side) = (f64::NEG_INFINITY, 1.0);
    loop {
        let mut stopped = false;
        for _ in 0..8 + tridiagonal.len() / 8 {
            let (alpha, beta) = (step(&mut vectors), vectors[0].norm);
            tridiagonal.push((alpha, beta));
            stopped = beta < 1e-9 || budget.pay(cost(n, weights.len())).is_err();
            if stopped {
                break;
            }
        }
        let before = value;
        for &candidate in sides {
            budget.charge(300 * tridiagonal.len() as u64);
            let largest = largest_eigenvalue(&tridiagonal, candidate);
            if largest >= value {
                (value, side) = (largest, candidate);
            }
        }
        if stopped || value - before <= tolerance {
            break;
        }
    }
    let mut vectors = Vector::start(1.0, start.clone(), &rows);
    let mut vector = vec![0.0; start.len()];
    for coefficient in eigenvector(&tridiagonal, side, value) {
        let scale = coefficient / vectors[0].norm;
        vector
            .iter_mut()
            .zip(&vectors[0].cells)
            .for_each(|(x, q)| *x += scale * q);
        step(&mut vectors);
    }
    normalise(&mut vector);
    Ritz {
        value,
        side,
        vector,
    }
}

/// Scales the vector to length 1, unless it is zero.
fn normalise(vector: &mut [f64]) {
    let length = dot(vector, vector).sqrt();
    let scale = length.max(1e-300).recip();
    vector.iter_mut().for_each(|x| *x *= scale);
}

/// The pivots of tI − side·T.
fn pivots(tridiagonal: &[(f64, f64)], side: f64, t: f64) -> impl Iterator<Item = f64> {
    tridiagonal
        .iter()
        .scan(0.0, move |carried, &(alpha, beta)| {
            let pivot = t - side * alpha - *carried;
            *carried = beta * beta / pivot;
            Some(pivot)
        })
}

/// By bisection, from above.
fn largest_eigenvalue(tridiagonal: &[(f64, f64)], side: f64) -> f64 {
    let mut high = tridiagonal
        .iter()
        .fold(1.0, |reach: f64, (a, b)| reach.max(1.0 + a.abs() + 2.0 * b));
    let mut low = -high;
    for _ in 0..48 {
        let middle = (low + high) / 2.0;
        let above = pivots(tridiagonal, side, middle).all(|pivot| pivot > 0.0);
        *if above { &mut high } else { &mut low } = middle;
    }
    high
}

/// By inverse iteration just above the largest eigenvalue, where no pivoting is needed.
fn eigenvector(tridiagonal: &[(f64, f64)], side: f64, value: f64) -> Vec<f64> {
    let pivots: Vec<f64> = pivots(tridiagonal, side, value + 1e-11 * (1.0 + value.abs())).collect();
    let below = |i: usize| side * tridiagonal[i].1 / pivots[i];
    let mut x = vec![0.0; pivots.len()];
    x[0] = 1.0;
    for _ in 0..3 {
        (1..x.len()).for_each(|i| x[i] += below(i - 1) * x[i - 1]);
        x.iter_mut().zip(&pivots).for_each(|(x, pivot)| *x /= pivot);
        (1..x.len())
            .rev()
            .for_each(|i| x[i - 1] += below(i - 1) * x[i]);
        normalise(&mut x);
    }
    x
}
