//! Exact counts over all signings.
//!
//! A [`Plan`] reduces the matrix and prices the work. Its [`Job`] is a list of units, fixed by the
//! matrix and the question alone, whose [`Tally`]s add up in any order.

mod engine;
mod factor;
mod job;
mod outcome;
mod plan;
mod reduce;
mod reference;
mod tally;
#[cfg(test)]
mod tests;

pub(crate) use engine::Engine;
pub(crate) use job::Job;
pub(crate) use outcome::Outcome;
pub use outcome::{Count, Histogram, Statistic};
pub(crate) use plan::{MAX_CORE_SECONDS, Plan};
pub(crate) use tally::Tally;

use crate::error::Result;
use crate::graph::{Diagonal, Matrix};
use crate::prove::Question;

/// Changes whenever the units or the meaning of their tallies do, so that work is never mixed.
pub(crate) const SPLIT_VERSION: u32 = 4;

/// Counts the signings of `matrix` that have a property, exactly and on all threads.
///
/// Fails at once if the count would take more than ten core-years.
///
/// ```
/// use signings::{Matrix, Property, Question, count};
/// let square = Matrix::from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])?;
/// let invertible = count(&square, &Question::new(Property::Invertible)?)?;
/// assert_eq!((invertible.count, invertible.total), (8u32.into(), 16u32.into()));
/// # Ok::<(), signings::Error>(())
/// ```
pub fn count(matrix: &Matrix, question: &Question) -> Result<Count> {
    match Plan::count(matrix, &question.pose(matrix)?, Engine::Auto)
        .prepare()?
        .complete()?
    {
        Outcome::Count(count) => Ok(count),
        Outcome::Histogram(_) => unreachable!("a count gives no histogram"),
    }
}

/// The exact distribution of the determinant or the rank over all signings of `matrix`.
///
/// ```
/// use signings::{Diagonal, Matrix, Statistic, distribution};
/// let triangle = Matrix::from_edges(3, [(0, 1), (1, 2), (2, 0)])?;
/// let determinants = distribution(&triangle, Statistic::Determinant, Diagonal::Signed)?;
/// let rows: Vec<_> = determinants.iter().map(|(value, count)| format!("{value}: {count}")).collect();
/// assert_eq!(rows, ["-2: 4", "2: 4"]);
/// # Ok::<(), signings::Error>(())
/// ```
pub fn distribution(
    matrix: &Matrix,
    statistic: Statistic,
    diagonal: Diagonal,
) -> Result<Histogram> {
    match Plan::distribution(matrix, statistic, diagonal, Engine::Auto)
        .prepare()?
        .complete()?
    {
        Outcome::Histogram(histogram) => Ok(histogram),
        Outcome::Count(_) => unreachable!("a distribution gives no count"),
    }
}
