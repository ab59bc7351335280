//! Numbers, polynomials and linear algebra, which know nothing of signings.

pub(crate) mod bareiss;
pub(crate) mod characteristic;
pub(crate) mod cholesky;
pub(crate) mod decimal;
pub(crate) mod echelon;
pub(crate) mod field;
mod hessenberg;
pub(crate) mod inverse;
mod jacobi;
pub(crate) mod kernel;
pub(crate) mod lanczos;
pub(crate) mod lanes;
pub(crate) mod modular;
pub(crate) mod number;
pub(crate) mod polynomial;
mod product;
pub(crate) mod real;
pub(crate) mod ring;
mod root;
pub(crate) mod spectrum;
pub(crate) mod tower;
