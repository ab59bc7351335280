//! Certificates: proofs of the answers of `find` and `minimize` that a page of Python can check.
//!
//! `docs/certificates.md` defines the format. Nothing here is trusted by that checker.

mod leaf;
mod plan;
#[cfg(test)]
mod tests;
mod tree;
mod write;

pub use write::{Certificate, certify, certify_minimum, certify_posed};
