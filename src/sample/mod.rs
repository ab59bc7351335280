//! Estimates from uniformly random signings, with exact binomial intervals.
//!
//! A [`Sampler`] cuts the samples into units whose hits add up in any order. `classes::draw` says what
//! sample k is, `prove` proves its verdict, and `interval` turns the hits into an interval.

mod cost;
mod design;
mod interval;
mod lanczos;
mod sampler;
#[cfg(test)]
mod tests;

pub(crate) use cost::cost;
pub use design::Design;
pub(crate) use interval::clopper_pearson;
pub use sampler::Estimate;
pub(crate) use sampler::{Hits, Sampler};

use crate::error::Result;
use crate::graph::Matrix;
use crate::prove::Question;

/// Changes whenever the signings drawn, the stages or the units do, so that work is never mixed.
pub(crate) const STREAM_VERSION: u32 = 1;

/// Estimates the fraction of signings of `matrix` that have a property, on all threads.
///
/// The result depends on the arguments alone. Fails on a design that makes no sense, and where
/// proved verdicts would not fit in memory.
///
/// ```
/// use signings::{Design, Matrix, Property, Question, sample};
/// let square = Matrix::from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])?;
/// let estimate = sample(&square, &Question::new(Property::Invertible)?, &Design::new(10_000))?;
/// assert!(estimate.low < 0.5 && 0.5 < estimate.high && estimate.certified);
/// # Ok::<(), signings::Error>(())
/// ```
pub fn sample(matrix: &Matrix, question: &Question, design: &Design) -> Result<Estimate> {
    Ok(Sampler::new(matrix, &question.pose(matrix)?, design)?.complete())
}
