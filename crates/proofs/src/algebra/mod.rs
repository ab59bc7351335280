//! Numbers, polynomials and linear algebra, which know nothing of signings.

pub mod bareiss;
pub mod berkowitz;
pub mod characteristic;
pub mod cholesky;
pub mod decimal;
pub mod echelon;
pub mod field;
mod hessenberg;
pub mod inverse;
pub mod kernel;
pub mod lanczos;
pub mod lanes;
pub mod modular;
pub(crate) mod number;
pub mod polynomial;
mod product;
pub mod real;
pub(crate) mod ring;
mod root;
pub mod spectrum;
#[cfg(test)]
mod tests;
pub(crate) mod tower;
mod tridiagonal;
