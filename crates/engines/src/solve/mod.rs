//! Signings with a property, best signings, and what there is to know of one signed matrix.
//!
//! The searches live in `determinant`, `extreme` and `spectral`, an algorithm to a file. Whatever they find
//! passes through `check` before it is returned, and `effort` keeps them within a budget.

mod certificate;
mod check;
mod determinant;
mod effort;
mod extreme;
mod find;
mod finding;
mod frustration;
mod inspect;
mod objective;
mod optimum;
mod partition;
mod routes;
mod solvability;
mod spectral;
#[cfg(test)]
mod tests;

pub use certificate::{Certificate, certify, certify_minimum, certify_posed};
pub use effort::Effort;
pub use find::find;
pub use find::find_posed;
pub use finding::{Answer, Finding, Proof};
pub use frustration::{Frustration, frustration};
pub use inspect::inspect_with;
pub use inspect::{Inspection, inspect};
pub use objective::Objective;
pub use optimum::{Minimum, Optimum, maximize, minimize};
pub use partition::recover_partition;
pub use solvability::{Solvability, solvability};
