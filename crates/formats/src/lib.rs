//! Where the matrices of the crate `signings` come from and go to: file formats and graph families.
//!
//! This is a part of `signings`, and only what that crate exports is stable.

// These modules are public only so that the crates above can use them.
#![allow(missing_docs)]

pub mod family;
pub mod format;
#[cfg(test)]
#[path = "../../proofs/src/testing.rs"]
mod testing;

#[cfg(test)]
use signings_proofs::prove;
use signings_proofs::{algebra, choice, error, graph, random, stop};

/// The public API, as far as it concerns reading and generating matrices.
pub mod api {
    pub use signings_proofs::api::*;

    pub use crate::family::Family;
    pub use crate::format::{
        DecimalMark, Delimiter, Format, Labels, Opposite, ReadOptions, Reading, Record, Warning,
        open, signed_graph6,
    };
}
