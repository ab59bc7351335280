//! The matrices that reduce Partition to signing problems.
//!
//! For numbers b₁, …, b_k the matrix is the identity of order k, bordered by the vector b and the
//! vector of ones, with ⟨b,b⟩ and k ending the diagonal. Signing the borders to b′ and z leaves a
//! Schur complement with zeros on its diagonal and −⟨b′,z⟩ off it. That is singular, and
//! semidefinite, exactly when the products of the signs split the numbers into equal halves.

use num_bigint::BigInt;

use crate::error::Result;
use crate::graph::Matrix;

/// The matrix above, with its entries on and off the diagonal times the given signs.
pub fn build(numbers: &[BigInt], [on, off]: [i8; 2]) -> Result<Matrix> {
    let k = numbers.len();
    let norm: BigInt = numbers.iter().map(|b| b * b).sum();
    let rows = numbers.iter().enumerate();
    let rows = rows.flat_map(|(i, b)| [(i, i, on.into()), (i, k, b * off), (i, k + 1, off.into())]);
    let corner = [(k, k, norm * on), (k + 1, k + 1, BigInt::from(k) * on)];
    Matrix::from_entries(k + 2, rows.chain(corner))
}
