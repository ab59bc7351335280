//! `find`: chooses the algorithm for a property, and checks what it found.

use super::check;
use super::determinant::{invertible, singular};
use super::effort::Effort;
use super::finding::Finding;
use super::spectral::bounded;
use crate::error::Result;
use crate::graph::Matrix;
use crate::prove::{Criterion, Query, Question};

/// Finds a signing of `matrix` that has a property, or proves that there is none.
///
/// Whether an invertible signing exists is decided by a matching, whatever the budget, unless a
/// non-zero diagonal is held fixed. So a budget of 0 decides that without looking for the signing.
///
/// Fails only if the bound `matching` is out of reach, or if a witness does not pass its independent check.
///
/// ```
/// # use signings_engines::api as signings;
/// use signings::{Answer, Effort, Matrix, Property, Question, find};
/// let square = Matrix::from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])?;
/// let question = Question::new(Property::Invertible)?;
/// let finding = find(&square, &question, &Effort::default())?;
/// assert_eq!(finding.answer, Answer::Yes);
/// assert!(question.holds(&square.signed(&finding.negative.unwrap())));
/// # Ok::<(), signings::Error>(())
/// ```
pub fn find(matrix: &Matrix, question: &Question, effort: &Effort) -> Result<Finding> {
    find_posed(matrix, &question.pose(matrix)?, effort)
}

/// [`find`], for a caller that has settled the threshold.
pub fn find_posed(matrix: &Matrix, query: &Query, effort: &Effort) -> Result<Finding> {
    let diagonal = query.diagonal;
    let finding = match &query.criterion {
        Criterion::Invertible => invertible::find(matrix, diagonal, effort)?,
        Criterion::Singular => singular::find(matrix, diagonal, effort)?,
        Criterion::Within(threshold) => bounded::find(matrix, threshold, diagonal, effort),
    };
    if let Some(negative) = &finding.negative {
        check::signing(matrix, diagonal, negative)?;
        check::plainly(&matrix.signed(negative), &query.criterion)?;
    }
    Ok(finding)
}
