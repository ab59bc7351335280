//! A model of what sampling costs.

use super::design::Design;
use crate::algebra::field::PRIME_BITS;
use crate::classes::cost::{STEP, ladder};
use crate::classes::{frustration, scaling};
use crate::graph::{Forest, Matrix};
use crate::prove::{
    BinCertifier, Criterion, Quantity, Query, Statistic,
    cost::{dense_core, verdict},
    polynomial,
};

/// Modelled core-seconds for the most samples that the design may draw.
pub fn cost(matrix: &Matrix, query: &Query, design: &Design) -> f64 {
    let samples = design.check().map_or(design.samples, |()| design.most());
    let core = dense_core(matrix.order() as f64, matrix.size() as f64);
    let in_fronts = query.criterion.threshold().is_some() && !design.lanczos && core > 400.0;
    // The price of a sample also sizes the units, which stored shards rely on, so it ignores fronts.
    let share = if in_fronts { 0.5 } else { 1.0 };
    share * samples as f64 * per_sample(matrix, &query.criterion, design.lanczos)
}

pub fn per_sample(matrix: &Matrix, criterion: &Criterion, lanczos: bool) -> f64 {
    if !lanczos || criterion.threshold().is_none() {
        return verdict(matrix, criterion);
    }
    by_lanczos(matrix)
}

fn by_lanczos(matrix: &Matrix) -> f64 {
    let (n, m) = (matrix.order() as f64, matrix.size() as f64);
    1e-9 * (10.0 + 15.0 * libm::cbrt(n) * (n + m))
}

/// The same for a sampled distribution. Bins that are yet to be chosen are taken to be twenty.
pub fn distribution_cost(matrix: &Matrix, quantity: &Quantity, design: &Design) -> f64 {
    let statistic = quantity.statistic();
    let rows = statistic
        .has_bins()
        .then(|| quantity.bins().map_or(20, |edges| edges.len() + 1));
    let samples = design.check().map_or(design.samples, |()| {
        design.looks_for(rows).into_iter().max().unwrap_or(0)
    });
    samples as f64 * per_value(&matrix.primitive().0, statistic, design.lanczos)
}

/// For one sample of an integer matrix. Half of all samples are taken to be singular.
pub fn per_value(matrix: &Matrix, statistic: Statistic, lanczos: bool) -> f64 {
    let rank = || verdict(matrix, &Criterion::Invertible) + ladder(matrix) / 2.0;
    match statistic {
        Statistic::Rank => rank(),
        Statistic::Frustration => STEP * frustration::tried_steps(matrix),
        Statistic::Inertia if Forest::new(matrix).bipartite => rank(),
        Statistic::Inertia => 2.0 * ladder(matrix),
        Statistic::Determinant => {
            ladder(matrix) * (1.0 + scaling::bits(matrix) / PRIME_BITS as f64)
        }
        Statistic::Spectrum => 2e-6 + STEP * polynomial::steps(matrix) as f64,
        _ if lanczos => 3.0 * by_lanczos(matrix),
        _ => BinCertifier::rate(matrix),
    }
}
