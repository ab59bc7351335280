//! Exact counts over all signings.
//!
//! A [`Plan`] reduces the matrix and prices the work. Its [`Job`] is a list of units, fixed by the
//! matrix and the question alone, whose [`Tally`]s add up in any order.

mod cost;

mod determinant;
mod factor;
mod kernel;
mod plan;

mod reference;
mod spectral;
mod symmetry;
mod tally;
#[cfg(test)]
mod tests;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

pub(crate) use plan::{Job, Plan};
pub(crate) use tally::Tally;

use crate::error::Result;
use crate::graph::{Diagonal, Matrix};
use crate::prove::{Criterion, Question, plain};

/// Changes whenever the units or the meaning of their tallies do, so that work is never mixed.
pub(crate) const SPLIT_VERSION: u32 = 4;

/// A count estimated to take longer than this, ten core-years, is refused.
pub(crate) const MAX_CORE_SECONDS: f64 = 10.0 * 365.25 * 86400.0;

/// How many signings have a property, of how many.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Count {
    /// The signings that have the property.
    pub count: BigUint,
    /// All signings.
    pub total: BigUint,
    /// The signings on which no verdict could be proved, as an eigenvalue cannot be told apart from
    /// the bound `cover`. They are not in `count`.
    pub undecided: BigUint,
}

/// A quantity whose distribution over all signings can be counted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Statistic {
    /// The determinant.
    Determinant,
    /// The rank.
    Rank,
}

/// Each value that occurs, in increasing order, with the number of signings that give it.
pub type Histogram = Vec<(BigRational, BigUint)>;

/// Which engines a plan may use. The answer is the same for all.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, clap::ValueEnum)]
pub(crate) enum Engine {
    /// The fastest by the cost model
    #[default]
    Auto,
    /// The kernels, with symmetry off
    NoSymmetry,
    /// Plain exact arithmetic on every switching class
    Reference,
}

/// What to tally over the signings.
#[derive(Debug, Clone, PartialEq, Eq)]
enum Goal {
    Count(Criterion),
    Distribution(Statistic),
}

impl Goal {
    /// By plain exact arithmetic: a verdict as 0 or 1, or 2 if there is none; the determinant of the
    /// numerators; or the rank.
    fn value(&self, signed: &Matrix) -> BigInt {
        match self {
            Self::Count(criterion) => plain::holds(signed, criterion).map_or(2, u8::from).into(),
            Self::Distribution(Statistic::Determinant) => plain::integer_determinant(signed),
            Self::Distribution(Statistic::Rank) => plain::inertia(signed).rank().into(),
        }
    }
}

/// What a finished job gives.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Outcome {
    Count(Count),
    Histogram(Histogram),
}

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
