//! The verbs of the crate `signings`: strategies over many signings, and the kernels under them.
//!
//! This is a part of `signings`, and only what that crate exports is stable.

// These modules are public only so that the crates above can use them.
#![allow(missing_docs)]

pub mod canonical;
pub mod classes;
pub mod count;
#[cfg(test)]
#[path = "../../proofs/src/coverage.rs"]
mod coverage;
pub mod enumerate;
#[cfg(test)]
mod identities;
mod kernels;
pub mod lift;
mod plan;
mod routes;
pub mod sample;
pub mod solve;
#[cfg(test)]
#[path = "../../proofs/src/testing.rs"]
mod testing;
#[cfg(test)]
mod tests;

#[cfg(test)]
use signings_formats::family;
use signings_proofs::{
    algebra, budget, choice, error, graph, integer, prove, random, route, simd, stop,
};

/// The public API, as far as it concerns matrices in memory.
pub mod api {
    pub use signings_proofs::api::*;

    pub use crate::canonical::{Canonical, canonical};
    pub use crate::count::{Count, Histogram, count, distribution, frequencies};
    pub use crate::enumerate::{Class, Listing, UpTo, Wanted, enumerate};
    pub use crate::lift::{lift, two_lift};
    pub use crate::sample::{Design, Estimate, sample, sample_frequencies};
    pub use crate::solve::{
        Answer, Certificate, Effort, Finding, Frustration, Inspection, Minimum, Objective, Optimum,
        Proof, Solvability, certify, certify_minimum, find, frustration, inspect, maximize,
        minimize, recover_partition, solvability,
    };
}
