//! Exact counts over all signings.
//!
//! A [`Plan`] reduces the matrix and prices the work. Its [`Job`] is a list of units, fixed by the
//! matrix and the question alone, whose [`Tally`]s add up in any order.

mod frequencies;
mod infer;
mod job;
mod join;
mod outcome;
mod plan;
mod recipe;
mod reduce;
mod tally;
#[cfg(test)]
mod tests;

pub use crate::plan::engine::Engine;
pub use frequencies::Frequencies;
pub use job::Job;
pub use outcome::Outcome;
pub use outcome::{Count, Histogram};
pub use plan::Plan;
pub use recipe::Recipe;
pub use reduce::Asked;
pub use tally::Tally;

use num_bigint::BigUint;

pub use crate::classes::cost::MAX_CORE_SECONDS;
use crate::error::{Error, Result};
use crate::graph::{Diagonal, Matrix};
use crate::prove::{Quantity, Question, Statistic, Value};

/// Counts the signings of `matrix` that have a property, exactly and on all threads.
///
/// Fails at once if the count would take more than ten core-years.
///
/// ```
/// # use signings_engines::api as signings;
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
        _ => unreachable!("a count gives no histogram"),
    }
}

/// The exact distribution of the determinant, the rank or the frustration index over all signings.
///
/// The values of the other statistics are not numbers: for those, see [`frequencies`].
///
/// ```
/// # use signings_engines::api as signings;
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
    if !statistic.has_numbers() {
        return Err(Error::input(format!(
            "the values of `{statistic}` are not numbers; use `frequencies` for its distribution"
        )));
    }
    let rows = frequencies(matrix, &Quantity::new(statistic).with_diagonal(diagonal))?;
    let row = |(value, count)| match value {
        Value::Number(number) => (number, count),
        _ => unreachable!("its values are numbers"),
    };
    Ok(rows.into_iter().map(row).collect())
}

/// The exact distribution of a quantity: each value in increasing order, with the number of signings
/// of `matrix` that give it. Of bins, the empty ones are listed too.
///
/// Fails at once if that would take more than ten core-years, or its rows more than 2 GiB.
///
/// ```
/// # use signings_engines::api as signings;
/// use signings::{Matrix, Quantity, Statistic, frequencies};
/// let triangle = Matrix::from_edges(3, [(0, 1), (1, 2), (2, 0)])?;
/// let table = |quantity| -> signings::Result<Vec<String>> {
///     let rows = frequencies(&triangle, &quantity)?;
///     Ok(rows.iter().map(|(value, count)| format!("{value}: {count}")).collect())
/// };
/// assert_eq!(table(Quantity::new(Statistic::Spectrum))?, ["1 0 -3 -2: 4", "1 0 -3 2: 4"]);
/// let largest = Quantity::new(Statistic::Largest).with_bins(vec!["1".parse()?, "2".parse()?])?;
/// assert_eq!(table(largest)?, ["(-inf, 1]: 4", "(1, 2]: 4", "(2, inf): 0"]);
/// # Ok::<(), signings::Error>(())
/// ```
pub fn frequencies(matrix: &Matrix, quantity: &Quantity) -> Result<Vec<(Value, BigUint)>> {
    match Plan::frequencies(matrix, quantity, Engine::Auto)?
        .prepare()?
        .complete()?
    {
        Outcome::Frequencies(rows) => Ok(rows.into_rows()),
        _ => unreachable!("a distribution gives its rows"),
    }
}
