//! What the Python binding needs beyond the public API. It may change in any release.
//!
//! `call` runs work so that it can be watched and stopped. `asking` turns keywords into a
//! request and hands back the fields of its replies, and the other files carry graphs and runs.

pub mod asking;
pub mod call;
pub mod graphs;
pub mod runs;
pub mod stream;

pub use crate::cli::main_with;
