//! Estimates from uniformly random signings, with exact binomial intervals.
//!
//! A [`Sampler`] cuts the samples into units whose hits add up in any order. `classes::draw` says what
//! sample k is, `prove` proves its verdict, and `interval` turns the hits into an interval. A
//! [`DistributionSampler`] does the same for a distribution.

mod cost;
mod design;
mod distribution;
mod interval;
mod lanczos;
mod sampler;
mod stages;
#[cfg(test)]
mod tests;

pub use cost::{cost, distribution_cost, distribution_cost as survey_cost};
pub use design::Design;
pub use distribution::DistributionSampler;
pub use interval::clopper_pearson;
pub use sampler::Estimate;
pub use sampler::{Hits, Sampler};

use crate::error::Result;
use crate::graph::Matrix;
use crate::prove::{Quantity, Question, Value};

/// Changes whenever the signings drawn, the stages or the units do, so that work is never mixed.
pub const STREAM_VERSION: u32 = 1;

/// Estimates the fraction of signings of `matrix` that have a property, on all threads.
///
/// The result depends on the arguments alone. Fails on a design that makes no sense, and where
/// proved verdicts would not fit in memory.
///
/// ```
/// # use signings_engines::api as signings;
/// use signings::{Design, Matrix, Property, Question, sample};
/// let square = Matrix::from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])?;
/// let estimate = sample(&square, &Question::new(Property::Invertible)?, &Design::new(10_000))?;
/// assert!(estimate.low < 0.5 && 0.5 < estimate.high && estimate.certified);
/// # Ok::<(), signings::Error>(())
/// ```
pub fn sample(matrix: &Matrix, question: &Question, design: &Design) -> Result<Estimate> {
    Ok(Sampler::new(matrix, &question.pose(matrix)?, design)?.complete())
}

/// Estimates the distribution of a quantity, from the signings that [`sample`] draws with this design.
///
/// There is a row for each bin, or else for each value that was seen, in increasing order. With
/// the design's confidence, the intervals of all rows hold at once. A `width` is asked of every row.
/// Fails as [`sample`] does, and on `lanczos` for a statistic without bins.
///
/// ```
/// # use signings_engines::api as signings;
/// use signings::{Design, Matrix, Quantity, Statistic, sample_frequencies};
/// let square = Matrix::from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])?;
/// let ranks = sample_frequencies(&square, &Quantity::new(Statistic::Rank), &Design::new(1000))?;
/// assert_eq!(ranks.len(), 2);
/// assert!(ranks.iter().all(|(_, estimate)| estimate.low < 0.5 && 0.5 < estimate.high));
/// # Ok::<(), signings::Error>(())
/// ```
pub fn sample_frequencies(
    matrix: &Matrix,
    quantity: &Quantity,
    design: &Design,
) -> Result<Vec<(Value, Estimate)>> {
    DistributionSampler::new(matrix, quantity, design)?.complete()
}
