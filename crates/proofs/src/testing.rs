//! Seeded random matrices and brute force, for the property tests of every module.
//!
//! Each crate compiles this file into its own tests, and uses a part of it.

#![allow(dead_code)]

use std::sync::LazyLock;

use num_rational::BigRational;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::algebra::real::Real;
use crate::graph::{Diagonal, Matrix};
use crate::prove::{Criterion, Sides, Threshold};

/// Runs `check` on `count` streams that depend only on `name`.
pub fn cases(name: &str, count: u64, mut check: impl FnMut(&mut ChaCha8Rng)) {
    for case in 0..count {
        check(&mut crate::random::stream(
            case,
            &[b"test", name.as_bytes()],
        ));
    }
}

fn choose(
    rng: &mut ChaCha8Rng,
    n: usize,
    m: usize,
    allowed: impl Fn(usize, usize) -> bool,
) -> Matrix {
    let pairs = (0..n).flat_map(|u| (u..n).map(move |v| (u, v)));
    let mut pairs: Vec<_> = pairs.filter(|&(u, v)| allowed(u, v)).collect();
    pairs.shuffle(rng);
    pairs.truncate(m);
    Matrix::from_edges(n, pairs).unwrap()
}

/// A simple graph with `n` vertices and at most `m` edges.
pub fn graph(rng: &mut ChaCha8Rng, n: usize, m: usize) -> Matrix {
    choose(rng, n, m, |u, v| u != v)
}

/// The same, with every edge between an even and an odd vertex.
pub fn bipartite(rng: &mut ChaCha8Rng, n: usize, m: usize) -> Matrix {
    choose(rng, n, m, |u, v| (u + v) % 2 == 1)
}

/// The same, with loops allowed.
pub fn looped(rng: &mut ChaCha8Rng, n: usize, m: usize) -> Matrix {
    choose(rng, n, m, |_, _| true)
}

/// The support of `matrix`, with entries `±(1..=largest) / denominator`.
pub fn weighted(rng: &mut ChaCha8Rng, matrix: &Matrix, largest: i64, denominator: i64) -> Matrix {
    let entries = matrix.edges().map(|(u, v)| {
        let numerator = rng.random_range(1..=largest) * if rng.random() { 1 } else { -1 };
        (u, v, BigRational::new(numerator.into(), denominator.into()))
    });
    Matrix::from_entries(matrix.order(), entries).unwrap()
}

/// Any kind of matrix above, with at most `n` vertices and `m` edges.
pub fn any_matrix(rng: &mut ChaCha8Rng, n: usize, m: usize) -> Matrix {
    let n = rng.random_range(0..=n).max(rng.random_range(0..=n));
    let m = rng.random_range(0..=m).max(rng.random_range(0..=m));
    let support = [graph, bipartite, looped][rng.random_range(0..3)](rng, n, m);
    match rng.random_range(0..6) {
        0 => weighted(rng, &support, 2, 1),
        1 => weighted(rng, &support, 5, 2),
        _ => support,
    }
}

/// `matrix` under a random relabelling of its vertices.
pub fn relabelled(rng: &mut ChaCha8Rng, matrix: &Matrix) -> Matrix {
    let mut vertices: Vec<usize> = (0..matrix.order()).collect();
    vertices.shuffle(rng);
    matrix.induced(&vertices)
}

/// Every signed version of `matrix`, with no reduction at all.
pub fn all_signings(matrix: &Matrix, diagonal: Diagonal) -> impl Iterator<Item = Matrix> {
    let signable: Vec<usize> = diagonal.signable_edges(matrix).collect();
    (0..1u64 << signable.len()).map(move |bits| {
        let mut negative = vec![false; matrix.size()];
        for (bit, &edge) in signable.iter().enumerate() {
            negative[edge] = bits >> bit & 1 == 1;
        }
        matrix.signed(&negative)
    })
}

/// A number from its text.
pub fn real(text: &str) -> Real {
    let bound: crate::prove::Bound = text.parse().unwrap();
    bound.number().unwrap().clone()
}

/// The eigenvalues in increasing order, by Householder's reflections and bisection. This shares no
/// code with what it checks.
pub fn eigenvalues(matrix: &Matrix) -> Vec<f64> {
    let n = matrix.order();
    let mut a = vec![vec![0.0; n]; n];
    for (u, v) in matrix.edges() {
        a[u][v] = num_traits::ToPrimitive::to_f64(&matrix.entry(u, v)).unwrap();
        a[v][u] = a[u][v];
    }
    let dot = |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(x, y)| x * y).sum::<f64>();
    let reach = 1.0 + a.iter().map(|row| dot(row, row)).sum::<f64>().sqrt();
    // Each diagonal entry, with the square of the entry that joins it to the next.
    let mut tridiagonal = Vec::new();
    while let Some(mut v) = a.pop() {
        let k = a.len();
        let (corner, square) = (v[k], dot(&v[..k], &v));
        tridiagonal.push((corner, square));
        v.truncate(k);
        if square > 1e-60 {
            v[k - 1] += square.sqrt().copysign(v[k - 1]);
            let half = dot(&v, &v) / 2.0;
            let p: Vec<f64> = a.iter().map(|row| dot(row, &v) / half).collect();
            let excess = dot(&p, &v) / half / 2.0;
            let q: Vec<f64> = p.iter().zip(&v).map(|(p, v)| p - excess * v).collect();
            for (i, row) in a.iter_mut().enumerate() {
                (0..k).for_each(|j| row[j] -= v[i] * q[j] + q[i] * v[j]);
            }
        }
    }
    let below = |t: f64| {
        let pivots = tridiagonal.iter().scan(0.0, |carried, &(corner, square)| {
            let pivot = Some(corner - t - *carried)
                .filter(|&pivot| pivot != 0.0)
                .unwrap_or(1e-100);
            *carried = square / pivot;
            Some(pivot)
        });
        pivots.filter(|&pivot| pivot < 0.0).count()
    };
    let halve = |k| {
        move |(low, high): (f64, f64), _| {
            let middle = (low + high) / 2.0;
            if below(middle) > k {
                (low, middle)
            } else {
                (middle, high)
            }
        }
    };
    (0..n)
        .map(|k| (0..60).fold((-reach, reach), halve(k)).0)
        .collect()
}

/// The thresholds are eigenvalues of many small graphs, so that ties are common.
pub fn any_criterion(rng: &mut ChaCha8Rng) -> Criterion {
    static POINTS: LazyLock<[Real; 12]> = LazyLock::new(|| {
        [
            "0",
            "1",
            "2",
            "5/2",
            "3",
            "4",
            "sqrt(2)",
            "sqrt(5)",
            "sqrt(8)",
            "-1",
            "(1+sqrt(5))/2",
            "1+sqrt(2)",
        ]
        .map(real)
    });
    let t = POINTS[rng.random_range(0..POINTS.len())].clone();
    let (t, sides) = match rng.random_range(0..7) {
        0 => return Criterion::Invertible,
        1 => return Criterion::Singular,
        2 => (Real::zero(), Sides::Lower),
        3 | 4 => (t, Sides::Upper),
        _ => (t, Sides::Both),
    };
    Criterion::Within(Threshold {
        strict: rng.random_ratio(1, 4),
        ..Threshold::at_most(t, sides)
    })
}

/// `matrix` with `count` times a random edge replaced by a path of two edges of its weight.
pub fn subdivided(rng: &mut ChaCha8Rng, matrix: &Matrix, count: usize) -> Matrix {
    let mut entries: Vec<_> = matrix
        .edges()
        .map(|(u, v)| (u, v, matrix.entry(u, v)))
        .collect();
    let mut order = matrix.order();
    for _ in 0..if entries.is_empty() { 0 } else { count } {
        let at = rng.random_range(0..entries.len());
        let (u, v, weight) = entries[at].clone();
        if u != v {
            entries[at].1 = order;
            entries.push((order, v, weight));
            order += 1;
        }
    }
    Matrix::from_entries(order, entries).unwrap()
}

/// The union of `degree` random perfect matchings between the even and the odd vertices.
pub fn matchings(rng: &mut ChaCha8Rng, n: usize, degree: usize) -> Vec<(usize, usize)> {
    let mut edges = std::collections::BTreeSet::new();
    for _ in 0..degree {
        let mut odd: Vec<usize> = (1..n).step_by(2).collect();
        odd.shuffle(rng);
        edges.extend((0..n).step_by(2).zip(odd));
    }
    edges.into_iter().collect()
}
