//! A model of what sampling costs.

use super::design::Design;
use crate::graph::Matrix;
use crate::prove::{Criterion, Query, cost::verdict};

/// Modelled core-seconds for the most samples that the design may draw.
pub fn cost(matrix: &Matrix, query: &Query, design: &Design) -> f64 {
    let samples = design.check().map_or(design.samples, |()| {
        design.looks().into_iter().max().unwrap_or(0)
    });
    samples as f64 * per_sample(matrix, &query.criterion, design.lanczos)
}

pub fn per_sample(matrix: &Matrix, criterion: &Criterion, lanczos: bool) -> f64 {
    if !lanczos || criterion.threshold().is_none() {
        return verdict(matrix, criterion);
    }
    let (n, m) = (matrix.order() as f64, matrix.size() as f64);
    1e-9 * (10.0 + 15.0 * libm::cbrt(n) * (n + m))
}
