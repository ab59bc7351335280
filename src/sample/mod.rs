//! Estimates from uniformly random signings, with exact binomial intervals.
//!
//! A [`Sampler`] cuts the samples into units whose hits add up in any order. `signs` says what
//! sample k is, a [`Certifier`] proves its verdict, and `interval` turns the hits into an interval.

mod certifier;
mod cost;
mod design;
mod determinant;
mod group;
mod interval;
mod lanczos;
mod lanes;
mod product;
mod sampler;
mod signs;
mod spectral;
#[cfg(test)]
mod tests;

pub(crate) use certifier::Certifier;
pub(crate) use cost::{cost, dense_core};
pub use design::Design;
pub(crate) use interval::clopper_pearson;
pub(crate) use lanes::LANES;
pub(crate) use sampler::Sampler;
pub(crate) use signs::{Signs, ones, signing};

use crate::exact::Question;
use crate::graph::Matrix;
use crate::{Error, Result};

/// Changes whenever the signings drawn, the stages or the units do, so that work is never mixed.
pub(crate) const STREAM_VERSION: u32 = 1;

/// The most vectors that one thread's factorisation may hold: 2 GiB. It is the same on every
/// machine, so that what is refused does not depend on where it runs.
pub(crate) const MAX_CELLS: usize = 1 << 26;

fn too_large(matrix: &Matrix, advice: &str) -> Error {
    Error::input(format!(
        "proved verdicts on this matrix of order {} need more than 2 GiB for each thread; {advice}",
        matrix.order()
    ))
}

/// How many sampled signings have a property, and what that says of all signings.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The sampled signings that have the property.
    pub hits: u64,
    /// All sampled signings.
    pub samples: u64,
    /// The lower end of the Clopper–Pearson interval for the fraction of all signings.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
    /// Whether the verdict on every sample is proved.
    pub certified: bool,
}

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
    Ok(Sampler::new(matrix, question, design)?.complete())
}
