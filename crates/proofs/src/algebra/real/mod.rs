//! The real numbers that eigenvalues are compared with.
//!
//! Nearly all are algebraic, and then every comparison is exact: a tie is a common factor of two
//! polynomials. The others are known only by ever narrower intervals, and a comparison that the
//! narrowest does not settle fails with [`Spent`](crate::budget::Spent).

mod exact;
mod order;
mod value;
mod written;

pub use value::{Enclosed, Real, STAGES};
