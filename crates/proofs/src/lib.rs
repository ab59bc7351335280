//! What a verdict of the crate `signings` rests on: matrices, algebra, and the ladder of proofs.
//!
//! This is a part of `signings`, and only what that crate exports is stable.

// These modules are public only so that the crates above can use them.
#![allow(missing_docs)]

pub mod algebra;
pub mod budget;
pub mod choice;
#[cfg(test)]
mod coverage;
pub mod error;
pub mod graph;
pub mod integer;
pub mod prove;
pub mod random;
pub mod route;
pub mod simd;
pub mod stop;
#[cfg(test)]
mod testing;

/// This crate's share of the public API.
pub mod api {
    pub use num_bigint::{BigInt, BigUint};
    pub use num_rational::{BigRational, Ratio};

    pub use crate::algebra::bareiss::Inertia;
    pub use crate::algebra::spectrum::{Eigenvalue, Spectrum, spectrum};
    pub use crate::error::{Error, ErrorKind, Result};
    pub use crate::graph::{DeficientSet, Diagonal, Matrix};
    pub use crate::prove::{Bound, Enclosure, Property, Quantity, Question, Statistic, Value};
}
