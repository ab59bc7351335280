//! `minimize` and `maximize`: choose the search for an objective, and give the value of its signing.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Signed};

use super::check;
use super::effort::Effort;
use super::extreme::{frustration, search};
use super::objective::{Direction, Objective};
use super::spectral::{exact, maximize::greatest, minimize::least};
use crate::classes::function::ClassFunction;
use crate::error::Result;
use crate::graph::{Diagonal, Matrix};
use crate::prove::{self, Bound, Enclosure, Sides, magnitudes};

/// The best signing that [`minimize`] or [`maximize`] found.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Optimum {
    /// The signing, as [`Matrix::signed`] takes it: for each edge, whether its entry is negated.
    pub negative: Vec<bool>,
    /// Encloses the value of this signing. The matrix of order 0 has the eigenvalue 0.
    pub value: Enclosure,
    /// The same value exactly, unless the matrix is too large for that.
    pub value_exact: Option<Bound>,
    /// Whether it is proved that no signing has a better value.
    pub optimal: bool,
}

/// What [`minimize`] gives.
pub type Minimum = Optimum;

/// Finds the signing with the least value of an objective, or else the best within the budget.
///
/// Fails only if the signing does not pass its independent check.
///
/// ```
/// # use signings_engines::api as signings;
/// use signings::{BigInt, Diagonal, Effort, Matrix, Objective, minimize};
/// let k33 = Matrix::from_edges(6, (0..3).flat_map(|u| (3..6).map(move |v| (u, v))))?;
/// let best = minimize(&k33, Objective::Radius, Diagonal::Fixed, &Effort::default())?;
/// assert!(best.optimal && best.value.high == BigInt::from(2).into());
/// # Ok::<(), signings::Error>(())
/// ```
pub fn minimize(
    matrix: &Matrix,
    objective: Objective,
    diagonal: Diagonal,
    effort: &Effort,
) -> Result<Optimum> {
    optimize(matrix, objective, Direction::Least, diagonal, effort)
}

/// As [`minimize`], for the greatest value.
///
/// ```
/// # use signings_engines::api as signings;
/// use signings::{Diagonal, Effort, Matrix, Objective, maximize};
/// let ones = Matrix::from_edges(4, (0..4).flat_map(|u| (u..4).map(move |v| (u, v))))?;
/// let best = maximize(&ones, Objective::Determinant, Diagonal::Signed, &Effort::default())?;
/// assert!(best.optimal && best.value_exact == Some("16".parse()?));
/// # Ok::<(), signings::Error>(())
/// ```
pub fn maximize(
    matrix: &Matrix,
    objective: Objective,
    diagonal: Diagonal,
    effort: &Effort,
) -> Result<Optimum> {
    optimize(matrix, objective, Direction::Greatest, diagonal, effort)
}

fn optimize(
    matrix: &Matrix,
    objective: Objective,
    towards: Direction,
    diagonal: Diagonal,
    effort: &Effort,
) -> Result<Optimum> {
    let whole = |x: usize| BigRational::from(BigInt::from(x));
    let checking = &mut effort.checking_budget(matrix);
    let extreme = |function| search::best(matrix, function, towards, diagonal, effort);
    let (negative, value, optimal) = match (objective.sides(), objective) {
        (Some(sides), _) if towards == Direction::Least => least(matrix, sides, diagonal, effort),
        (Some(sides), _) => greatest(matrix, sides, diagonal, effort),
        (None, Objective::Determinant) => {
            let (negative, optimal) = extreme(ClassFunction::Determinant)?;
            let [low, high] = match prove::determinant(&matrix.signed(&negative), checking) {
                Ok(determinant) => [determinant.abs(), determinant.abs()],
                Err(_) => {
                    let radius = magnitudes::ceiling(matrix, Sides::Both, diagonal).ceil();
                    [whole(0), Pow::pow(radius, matrix.order())]
                }
            };
            (negative, Enclosure { low, high }, optimal)
        }
        (None, Objective::Frustration) => {
            let (negative, ends, optimal) = frustration::best(matrix, towards, diagonal, effort);
            let [low, high] = ends.map(whole);
            (negative, Enclosure { low, high }, optimal)
        }
        (None, _) => {
            let (negative, optimal) = extreme(ClassFunction::Rank)?;
            let rank = prove::rank(&matrix.signed(&negative), checking);
            let [low, high] = rank
                .map_or([0, matrix.order()], |rank| [rank; 2])
                .map(whole);
            (negative, Enclosure { low, high }, optimal)
        }
    };
    check::signing(matrix, diagonal, &negative)?;
    let value_exact = match objective.sides() {
        _ if value.low == value.high => Some(value.low.clone().into()),
        Some(sides) => exact::value(&matrix.signed(&negative), sides, &value, effort),
        None => None,
    };
    Ok(Optimum {
        negative,
        value,
        value_exact,
        optimal,
    })
}
